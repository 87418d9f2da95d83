// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-arguments.h"

#include "eqpo-attributes.h"
#include "eqpo-files.h"
#include "eqpo-process.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/command-line.h"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <iterator>

namespace ns3::eqpo
{

namespace
{

bool
IsAttribute(const std::string& name)
{
    return name.rfind("ns3::", 0) == 0;
}

std::optional<uint64_t>
ParseWhole(const std::string& text, uint64_t least, uint64_t most)
{
    const auto number = ParseNumber(text);
    return number && *number == std::floor(*number) && *number >= static_cast<double>(least) &&
                   *number <= static_cast<double>(most)
               ? std::optional(static_cast<uint64_t>(*number))
               : std::nullopt;
}

std::string
DescribeRange(uint64_t least, uint64_t most)
{
    return "from " + std::to_string(least) + " to " + std::to_string(most);
}

/// @throws UserError unless @p name is one of ns-3's own options, or a global value
void
CheckOtherOption(const std::string& name,
                 const std::string& value,
                 const std::vector<Option>& options)
{
    if (name == "help" || name == "version" || name.rfind("Print", 0) == 0 ||
        CheckGlobalValue(name, value))
    {
        return;
    }
    std::vector<std::string> known{"--help"};
    for (const Option& option : options)
    {
        known.push_back("--" + option.name);
    }
    for (const auto& global : GlobalValues())
    {
        known.push_back("--" + global.first);
    }
    throw UserError("there is no option " + Cite("--" + name) +
                    DidYouMean("--" + name, known, "; see --help"));
}

bool
NamesFile(const std::string& word)
{
    std::error_code error;
    return std::filesystem::is_regular_file(word, error);
}

/// Registers the optimisers of --external. That comes first, since other options may name them.
void
RegisterExternals(const Row& words)
{
    Row given;
    Values limit;
    limit.Declare("external-timeout", FormatNumber(ExternalProgram().timeoutS));
    limit.DeclareUnit("external-timeout", "s");
    for (const std::string& word : words)
    {
        const std::string key = word.substr(0, word.find('=') + 1);
        if (key == "--external=" || key == "-external=")
        {
            given.push_back(word.substr(key.size()));
        }
        else if (key == "--external-timeout=" || key == "-external-timeout=")
        {
            limit.Set("external-timeout", word.substr(key.size()));
        }
    }
    for (const std::string& text : given)
    {
        const std::string name = text.substr(0, text.find('='));
        const std::string program = text.substr(std::min(name.size() + 1, text.size()));
        const auto command = NamesFile(program) ? Row{program} : SplitCells(program, ' ');
        const auto isAllowed = [](unsigned char c) {
            return std::isalnum(c) != 0 || c == '-' || c == '_';
        };
        if (name.empty() || !std::all_of(name.begin(), name.end(), isAllowed) || program.empty() ||
            !command)
        {
            throw UserError("--external is " + Cite(text) +
                            ", but must be NAME=PROGRAM, with letters, digits, - and _ in the "
                            "name, and its quotes closed");
        }
        RegisterExternalOptimizer(name, {*command, limit.Number("external-timeout", 0.001, 1e7)});
    }
}

Arguments
Parse(const std::string& name,
      const std::string& usage,
      const std::vector<Option>& options,
      const std::vector<std::string>& words)
{
    Arguments arguments{{}, words};
    std::error_code error;
    if (const auto self = std::filesystem::read_symlink("/proc/self/exe", error); !error)
    {
        arguments.words.front() = self.string();
    }
    CommandLine line(name);
    line.Usage(usage);
    std::map<std::string, std::string> defaults;
    for (const Option& option : options)
    {
        if (!defaults.emplace(option.name, option.value).second)
        {
            throw UserError("the option --" + option.name +
                            " is declared twice; give yours another name");
        }
        arguments.values.Declare(option.name, option.value);
        arguments.values.DeclareUnit(option.name, option.unit);
        line.AddValue(option.name, option.help, defaults[option.name]);
    }

    // CommandLine cuts a value at its first space, accepts some bad values and aborts on others. So
    // it gets only ns-3's own options, once they are checked.
    std::map<std::string, Row> given;
    std::vector<std::string> rest{words.front()};
    for (auto word = words.begin() + 1; word != words.end(); ++word)
    {
        const std::size_t start = word->find_first_not_of('-');
        if (start == 0 || start == std::string::npos)
        {
            throw UserError(Cite(*word) + " is no option; write --name=value, or see --help");
        }
        const std::size_t equals = std::min(word->find('='), word->size());
        const std::string key = word->substr(start, equals - start);
        const std::string value = word->substr(std::min(equals + 1, word->size()));
        if (IsAttribute(key))
        {
            arguments.values.Set(key, value);
        }
        else if (defaults.count(key) == 0)
        {
            CheckOtherOption(key, value, options);
            rest.push_back(*word);
        }
        else if (equals < word->size() || defaults[key] == "no")
        {
            given[key].push_back(equals < word->size() ? value : "yes");
        }
        else
        {
            throw UserError("--" + key + " needs a value, after an equals sign");
        }
    }
    line.Parse(rest);
    for (const auto& [key, all] : given)
    {
        arguments.values.Set(key, key == "sweep" || key == "input" ? Join(all, "\n") : all.back());
    }
    return arguments;
}

} // namespace

void
Values::Declare(const std::string& name, const std::string& value)
{
    m_values[name] = value;
}

void
Values::DeclareUnit(const std::string& name, const std::string& unit)
{
    m_units[name] = unit;
}

void
Values::Set(const std::string& name, const std::string& value)
{
    if (IsAttribute(name))
    {
        CheckAttribute(name, value);
    }
    else if (m_values.count(name) == 0)
    {
        throw UserError("there is no option " + Cite(name) + "; see --help");
    }
    m_values[name] = value;
    m_set.insert(name);
    m_bare.erase(name);
    const auto quantity = ParseQuantity(value);
    if (quantity && quantity->unit.empty())
    {
        m_bare.insert(name);
    }
    else if (const std::string& unit = m_units[name]; quantity && !unit.empty())
    {
        const auto number = InUnit(*quantity, unit);
        if (!number)
        {
            throw Error(name,
                        "must be a number in " + unit + ", or with one of the units " +
                            Join(UnitsLike(unit), ", "));
        }
        // Fewer digits than a double has, so that 0.15s is 150 ms exactly.
        m_values[name] = FormatNumber(*number, 14);
    }
}

bool
Values::IsBare(const std::string& name) const
{
    return m_bare.count(name) != 0;
}

bool
Values::IsSet(const std::string& name) const
{
    return m_set.count(name) != 0;
}

const std::string&
Values::Text(const std::string& name) const
{
    return m_values.at(name);
}

UserError
Values::Error(const std::string& name, const std::string& cause) const
{
    return UserError("--" + name + " is " + Cite(Text(name)) + ", but " + cause);
}

void
Values::RefuseWith(const std::vector<std::string>& names, const std::string& other) const
{
    for (const std::string& name : names)
    {
        if (IsSet(name))
        {
            throw Error(name, "has no meaning together with " + other);
        }
    }
}

double
Values::Number(const std::string& name, double least, double most) const
{
    const auto number = ParseNumber(Text(name));
    if (!number || *number < least || *number > most)
    {
        const std::string unit = m_units.count(name) != 0 ? m_units.at(name) : "";
        throw Error(name,
                    Trim("must be a number from " + FormatNumber(least) + " to " +
                         FormatNumber(most) + " " + unit));
    }
    return *number;
}

uint64_t
Values::Whole(const std::string& name, uint64_t least, uint64_t most) const
{
    const auto number = ParseWhole(Text(name), least, most);
    if (!number)
    {
        throw Error(name, "must be a whole number " + DescribeRange(least, most));
    }
    return *number;
}

const std::string&
Values::Choice(const std::string& name, const std::vector<std::string>& choices) const
{
    if (!Contains(choices, Text(name)))
    {
        throw Error(name,
                    "must be one of " + Join(choices, ", ") + DidYouMean(Text(name), choices));
    }
    return Text(name);
}

bool
Values::Flag(const std::string& name) const
{
    return Contains({"yes", "true", "1"}, Choice(name, {"yes", "no", "true", "false", "1", "0"}));
}

std::vector<std::string>
Values::Choices(const std::string& name, const std::vector<std::string>& choices) const
{
    std::vector<std::string> chosen;
    for (const std::string& item : Split(Text(name), ','))
    {
        if (!Contains(choices, item))
        {
            throw Error(name,
                        Cite(item) + " is not one of " + Join(choices, ", ") +
                            DidYouMean(item, choices));
        }
        if (!AddOnce(chosen, item))
        {
            throw Error(name, "must not name " + Cite(item) + " twice");
        }
    }
    return chosen;
}

std::vector<uint64_t>
Values::Wholes(const std::string& name, uint64_t least, uint64_t most) const
{
    std::set<uint64_t> numbers;
    for (const std::string& item : Split(Text(name), ','))
    {
        const std::vector<std::string> ends = Split(item, '-');
        const auto first = ParseWhole(ends.front(), least, most);
        const auto last = ParseWhole(ends.back(), least, most);
        if (ends.size() > 2 || !first || !last || *first > *last)
        {
            throw Error(name,
                        "must list whole numbers " + DescribeRange(least, most) + ", as in 5-7,9");
        }
        for (uint64_t number = *first; number <= *last; ++number)
        {
            numbers.insert(number);
        }
    }
    return {numbers.begin(), numbers.end()};
}

std::map<std::string, std::string>
Values::Attributes() const
{
    std::map<std::string, std::string> attributes;
    std::copy_if(m_values.begin(),
                 m_values.end(),
                 std::inserter(attributes, attributes.end()),
                 [](const auto& entry) { return IsAttribute(entry.first); });
    return attributes;
}

std::vector<Option>
WithExternalOptions(std::vector<Option> options)
{
    const std::string timeout = FormatNumber(ExternalProgram().timeoutS);
    options.push_back({"external",
                       "",
                       "An optimiser in another process, as in --external='mine=python3 mine.py'; "
                       "may be repeated"});
    options.push_back(
        {"external-timeout", timeout, "The real seconds that it may take for one answer"});
    return options;
}

std::string
DescribeExternal(const Row& command)
{
    Row words;
    for (const std::string& word : command)
    {
        // The program may be on the PATH, and an argument may have a file as its value.
        std::string file = NamesFile(word) ? word : word.substr(word.find('=') + 1);
        if (words.empty() && word.find('/') == std::string::npos && IsInstalled(word))
        {
            file = ProgramsNamed(word).front().string();
        }
        words.push_back(ShellWord(word) +
                        (NamesFile(file) ? " (" + FingerprintOfFile(file) + ")" : ""));
    }
    return Join(words, " ");
}

int
RunProgram(const std::string& name,
           const std::string& usage,
           const std::vector<Option>& options,
           int argc,
           char** argv,
           const std::function<void(const Arguments&)>& program)
{
    return RunProgram(
        name,
        usage,
        [&] { return options; },
        argc,
        argv,
        program);
}

int
RunProgram(const std::string& name,
           const std::string& usage,
           const std::function<std::vector<Option>()>& options,
           int argc,
           char** argv,
           const std::function<void(const Arguments&)>& program)
{
    // A write beyond ulimit -f then fails like any other. Unlike SIG_IGN, this is not inherited.
    std::signal(SIGXFSZ, [](int) {});
    try
    {
        RegisterExternals({argv, argv + argc});
        program(Parse(name, usage, options(), {argv, argv + argc}));
        if (!std::cout.flush())
        {
            throw UserError("the standard output cannot be written");
        }
        return 0;
    }
    catch (const std::bad_alloc&)
    {
        std::cerr << name << ": out of memory. Allow it more, or use fewer --nodes or --jobs\n";
        return 1;
    }
    catch (const std::exception& error)
    {
        std::cerr << name << ": " << error.what() << '\n';
        return 1;
    }
}

} // namespace ns3::eqpo

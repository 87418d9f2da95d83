// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-reuse.h"

#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/scenario/eqpo-scenario.h"
#include "helper/study/scenario/eqpo-simulation.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// @return whether the program's own code can run in a simulation with these attributes
bool
InvolvesProgram(const ProtocolVariant& variant,
                const Scenario& scenario,
                const AttributeTexts& attributes)
{
    // A program can register an optimiser, even in place of some of the module's, and any type.
    const bool namesCode =
        variant.type.name.find(':') != std::string::npos ||
        std::any_of(attributes.begin(), attributes.end(), [](const auto& attribute) {
            return attribute.first == "ns3::eqpo::RoutingProtocol::Optimizer" ||
                   attribute.second.find("::") != std::string::npos;
        });
    return namesCode || variant.own || Contains(Scenarios().own, scenario.name);
}

/// The keys that tasks had under an earlier build, by their keys under this one.
using RebuiltKeys = std::map<std::string, std::string>;

/// @return a note on what it has done
std::string
KeepRuns(const std::string& protocol,
         const Table& tasks,
         const RebuiltKeys& oldKeys,
         const ResultFolder& folder,
         const TaskRunner& run)
{
    std::size_t kept = 0;
    bool checked = false;
    for (const Row& task : tasks.Where("protocol", protocol).rows)
    {
        const std::string& key = tasks.Text(task, "key");
        auto old = oldKeys.count(key) != 0 ? folder.Load(oldKeys.at(key)) : std::nullopt;
        if (old && !checked)
        {
            run(static_cast<std::size_t>(tasks.Number(task, "task")));
            const auto again = folder.Load(key);
            checked = again && IsSameRun(*old, *again);
            if (!checked)
            {
                return "Run " + tasks.Text(task, "run") + " of " + protocol +
                       " gives another result with this build, so none of its earlier runs is "
                       "kept.";
            }
        }
        else if (old && !folder.Load(key))
        {
            (*old)[WARNINGS].push_back({"Warning: runs of " + protocol +
                                        " are from an earlier build, by --keep-runs-of. One was "
                                        "repeated with the same result."});
            folder.Store(key, *old);
            ++kept;
        }
    }
    return std::to_string(kept) + " runs of " + protocol + " are kept from the earlier build.";
}

/// A receipt has the key of the task, and then a line for each file of one kind of trace.
std::filesystem::path
ReceiptPath(const TraceReceipts& receipts, const std::string& kind)
{
    return receipts.folder.Path() / "parts" / "traced" / (receipts.name + "." + kind);
}

std::string
ReceiptLine(const ResultFolder& folder, const std::string& file)
{
    std::error_code missing;
    const auto size = std::filesystem::file_size(folder.Path() / "traces" / file, missing);
    return std::to_string(size) + ' ' + file;
}

} // namespace

Preamble
Preamble::Find()
{
    Preamble preamble;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (std::size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const TypeId::AttributeInformation about = type.GetAttribute(j);
            if (about.initialValue != about.originalInitialValue)
            {
                const auto text = TextOfValue(*about.initialValue, about.checker);
                preamble.defaults[type.GetName() + "::" + about.name] = text.value_or("an object");
                preamble.plain &= text.has_value();
            }
        }
    }
    // Asking for any of these changes ns-3's state.
    const auto state = AskApart([]() -> std::string {
        return NodeList::GetNNodes() > 0 || !Simulator::IsFinished()
                   ? ""
                   : std::to_string(RngSeedManager::GetNextStreamIndex()) + " " +
                         std::to_string(Time::GetResolution());
    });
    preamble.state = state.value_or("");
    preamble.plain &= !preamble.state.empty();
    return preamble;
}

RunsKey
RunsKey::Of(const ProtocolVariant& variant,
            const Scenario& scenario,
            StudySettings settings,
            const Preamble& preamble)
{
    for (const auto& attribute : scenario.attributes)
    {
        settings.erase(attribute.first);
    }
    const AttributeTexts set =
        variant.own ? variant.FootprintIn(scenario).value_or(Footprint()).set : AttributeTexts();
    AttributeTexts attributes = variant.Among(scenario.attributes, scenario);
    for (const auto& [name, value] : attributes)
    {
        // Over what a helper has set, even the default is a change.
        const std::string spelled = (variant.own ? SpelledValue : SpelledAttribute)(name, value);
        if (!spelled.empty())
        {
            settings[name] = spelled;
        }
    }
    for (const auto& [name, value] : variant.Among(preamble.defaults, scenario))
    {
        settings["default " + name] = value;
        attributes.emplace(name, value);
    }
    // eqpo gives its guarantees for that deadline.
    if (variant.type.ignoresDeadline &&
        !(scenario.HasGuaranteedFlow() && variant.name.rfind("eqpo", 0) == 0))
    {
        settings.erase("deadline");
        // Its helper is the same at every point, but may have been set up by the environment.
        for (const auto& [name, value] : set)
        {
            settings["set " + name] = value;
        }
    }
    if (!variant.own && variant.name.rfind("eqpo", 0) != 0 &&
        !Contains(Scenarios().own, scenario.name))
    {
        settings.erase("delay-bound");
    }
    settings["preamble"] = preamble.state;
    settings["protocol"] = variant.name;
    settings = WithEnvironment(settings);
    for (const char* name : {"RngRun", "module-build", "program-build"})
    {
        settings.erase(name);
    }
    const BuildIds& build = ThisBuild();
    const bool apart =
        build.apart && preamble.plain && !InvolvesProgram(variant, scenario, attributes);
    std::string code = build.libraries + (apart ? "" : build.program);
    // These can name an external optimiser, and the program's own code can choose any.
    const std::string naming = variant.name + ' ' + SettingOf(settings, "NS_ATTRIBUTE_DEFAULT") +
                               ' ' + SettingOf(attributes, "ns3::eqpo::RoutingProtocol::Optimizer");
    for (const auto& [name, program] : ExternalOptimizers())
    {
        if (naming.find(name) != std::string::npos || variant.own ||
            Contains(Scenarios().own, scenario.name))
        {
            code += name + DescribeExternal(program.command);
        }
    }
    return {FingerprintOf(settings), Fingerprint(code)};
}

bool
IsSameRun(Part one, Part other)
{
    ApplyDeadline(one, 0);
    ApplyDeadline(other, 0);
    return one["runs"] == other["runs"] && one[ARRIVALS] == other[ARRIVALS];
}

Row
CarryOver(const Table& before,
          const Table& now,
          const Row& unchanged,
          const ResultFolder& folder,
          const TaskRunner& run)
{
    const Row protocols = now.Distinct("protocol");
    Row dropped;
    std::map<std::string, std::string> keysBySettings;
    for (const Row& task : before.rows)
    {
        keysBySettings[before.Text(task, "settings")] = before.Text(task, "key");
        if (!Contains(protocols, before.Text(task, "protocol")))
        {
            AddOnce(dropped, before.Text(task, "protocol"));
        }
    }
    RebuiltKeys oldKeys;
    std::set<std::string> rebuilt;
    for (const Row& task : now.rows)
    {
        const auto old = keysBySettings.find(now.Text(task, "settings"));
        if (old != keysBySettings.end() && old->second != now.Text(task, "key"))
        {
            oldKeys[now.Text(task, "key")] = old->second;
            rebuilt.insert(now.Text(task, "protocol"));
        }
    }
    Row notes;
    if (!dropped.empty())
    {
        notes.push_back("The tables leave out " + Join(dropped, ", ") +
                        " now. Those runs are kept, and return when they are named again.");
    }
    if (!rebuilt.empty())
    {
        notes.push_back("The code has been rebuilt or edited, which can have changed " +
                        Join({rebuilt.begin(), rebuilt.end()}, ", ") +
                        ". Those runs are done again, unless --keep-runs-of names them.");
    }
    for (const std::string& protocol : unchanged)
    {
        notes.push_back(KeepRuns(protocol, now, oldKeys, folder, run));
    }
    return notes;
}

bool
TraceReceipts::Cover(const Row& kinds) const
{
    return std::all_of(kinds.begin(), kinds.end(), [&](const std::string& kind) {
        const Row lines = Split(ReadFileIfAny(ReceiptPath(*this, kind)), '\n');
        return lines.front() == key &&
               std::all_of(lines.begin() + 1, lines.end(), [&](const std::string& line) {
                   return line == ReceiptLine(folder, line.substr(line.find(' ') + 1));
               });
    });
}

void
TraceReceipts::Write(const Row& kinds, const std::vector<Row>& files) const
{
    for (const std::string& kind : kinds)
    {
        std::string receipt = key;
        for (const Row& file : files)
        {
            receipt += file.at(0) == kind ? '\n' + ReceiptLine(folder, file.at(1)) : "";
        }
        WriteFile(ReceiptPath(*this, kind), receipt);
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-settings.h"

#include "eqpo-mixed-load.h"
#include "eqpo-scenario-types.h"
#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-files.h"

namespace ns3::eqpo
{

namespace
{

constexpr int DIGITS = 15;

/// An option's default shows whether its text is a number or a flag. Any other text may be an id.
std::string
Spelled(const Values& values, const Option& option)
{
    const std::string& text = values.Text(option.name);
    if ((option.value == "yes" || option.value == "no") &&
        Contains({"true", "false", "1", "0"}, text))
    {
        return values.Flag(option.name) ? "yes" : "no";
    }
    const bool numeric = ParseNumber(option.value) || !option.unit.empty() ||
                         Contains({"flow-count", "guaranteed"}, option.name);
    return numeric && ParseNumber(text) ? FormatNumber(*ParseNumber(text), DIGITS) : text;
}

/// A study asks for each file once for each of its points.
const std::string&
ContentOf(const std::string& path)
{
    static std::map<std::string, std::string> known;
    if (known.count(path) == 0)
    {
        known[path] = FingerprintOfFile(path);
    }
    return known[path];
}

} // namespace

std::map<std::string, std::string>
SettingsOf(const Scenario& scenario)
{
    const Values& values = scenario.options;
    std::map<std::string, std::string> settings;
    std::vector<Option> options = CommonScenarioOptions();
    const std::vector<Option>& own = ScenarioTypeOf(scenario.name).options;
    options.insert(options.end(), own.begin(), own.end());
    for (const Option& option : options)
    {
        const std::string& text = values.Text(option.name);
        if (option.file && text != option.value && std::filesystem::is_regular_file(text))
        {
            settings["content of " + option.name] = ContentOf(text);
        }
        else
        {
            settings[option.name] = Spelled(values, option);
        }
    }
    const std::vector<std::string>& names = scenario.nodes.names;
    settings["nodes"] = std::to_string(scenario.nodeCount);
    settings["head"] = scenario.head ? names[*scenario.head] : "elect";
    settings["tx-power"] = FormatNumber(scenario.txPowerDbm.value_or(NAN), DIGITS);
    settings["class"] = ClassNamed(values.Text("class"), "--class").name;
    settings["traffic"] = scenario.mixedLoad
                              ? MIXED_TRAFFIC
                              : PatternNames().at(static_cast<std::size_t>(
                                    PatternNamed(values.Text("traffic"), "--traffic")));
    settings["flow-count"] = std::to_string(scenario.flows.size());
    const FlowPlan& first = scenario.flows.front();
    const bool one = scenario.flows.size() == 1 && first.startSpreadS == 0;
    settings["source"] = one ? names[first.source] : "";
    settings["destination"] = one ? names[first.destination] : "";
    // A type's own flows may be as many as those of --flow-count.
    settings["own flows"] = HasOwnFlows(scenario) ? "yes" : "";
    for (const auto& [name, value] : scenario.attributes)
    {
        settings[name] = SpelledAttribute(name, value);
    }
    for (auto entry = settings.begin(); entry != settings.end();)
    {
        entry = entry->second.empty() ? settings.erase(entry) : std::next(entry);
    }
    return settings;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"

#include "helper/study/input/eqpo-node-names.h"
#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-link-arguments.h"

#include <algorithm>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

constexpr double MAX_PACKETS = 2e7;

bool
Has(const std::vector<Option>& options, const std::string& name)
{
    return std::any_of(options.begin(), options.end(), [&](const Option& option) {
        return option.name == name;
    });
}

/// Fills in the defaults that depend on the scenario, and refuses the options of others.
Values
WithDefaults(Values values)
{
    const ScenarioType& type = Scenarios().Find(values.Choice("scenario", Scenarios().Names()));
    std::map<std::string, std::string> defaults = type.defaults;
    defaults.insert({{"nodes", "20"},
                     {"flow-count", "5"},
                     {"rate", "4"},
                     {"size", "512"},
                     {"start", "20"},
                     {"stop", "60"}});
    for (const Option& option : type.options)
    {
        defaults.emplace(option.name, option.value);
    }
    for (const auto& [name, value] : defaults)
    {
        if (!Has(ScenarioOptions(), name))
        {
            throw UserError("the scenario " + type.name + " has a default for " + Cite(name) +
                            ", which is no option of a scenario");
        }
        if (!values.IsSet(name))
        {
            values.Declare(name, value);
        }
    }
    const std::vector<Option> common = CommonScenarioOptions();
    for (const Option& option : ScenarioOptions())
    {
        if (values.IsSet(option.name) && !Has(common, option.name) &&
            !Has(type.options, option.name))
        {
            throw values.Error(option.name, "has no meaning together with --scenario=" + type.name);
        }
        std::error_code error;
        if (option.file && std::filesystem::is_other(values.Text(option.name), error))
        {
            throw values.Error(option.name, "must be a regular file, since every run reads it");
        }
    }
    if (values.IsSet("positions") && !values.IsSet("speed"))
    {
        values.Declare("speed", "0");
    }
    return values;
}

/// The bare numbers that are usual for an option. A unit says that another is meant as it stands.
struct Usual
{
    const char* option;
    const char* unit;
    double least;
    double most;
    /// What a number outside them was probably meant in.
    const char* meant;
};

constexpr std::array<Usual, 10> USUAL{{{"deadline", "ms", 5, HUGE_VAL, "s"},
                                       {"deadline", "ms", 0, 50000, "us"},
                                       {"delay-bound", "ms", 0.2, HUGE_VAL, "s"},
                                       {"start", "s", 0, 9999, "ms"},
                                       {"stop", "s", 0, 9999, "ms"},
                                       {"drain", "s", 0, 199, "ms"},
                                       {"on-time", "s", 0, 199, "ms"},
                                       {"off-time", "s", 0, 199, "ms"},
                                       {"speed", "m/s", 0, 79, "km/h"},
                                       {"tx-power", "dBm", -HUGE_VAL, 75, "mW"}}};

/// Warns of each value that is allowed, but was almost surely meant in another unit.
void
WarnOfUnits(Scenario& scenario)
{
    const Values& values = scenario.options;
    const auto warn = [&](const std::string& option,
                          const std::string& number,
                          const char* unit,
                          const char* meant) {
        scenario.notes.push_back("Warning: --" + option + "=" + number + " means " + number + " " +
                                 unit + ". Write " + number + meant +
                                 " if that was meant, and else " + number + unit + ".");
    };
    for (const Usual& usual : USUAL)
    {
        const std::string& text = values.Text(usual.option);
        const double number = ParseNumber(text).value_or(NAN);
        if (values.IsBare(usual.option) && (number < usual.least || number > usual.most))
        {
            warn(usual.option, text, usual.unit, usual.meant);
        }
    }
    for (const auto& [name, text] : scenario.attributes)
    {
        const auto usual = DynamicCast<const TimeValue>(AboutAttribute(name).initialValue);
        const double number = ParseNumber(text).value_or(0);
        if (usual && usual->Get().IsStrictlyPositive() && number >= 50 * usual->Get().GetSeconds())
        {
            warn(name, text, "s", "ms");
        }
    }
    constexpr double MOST_BITS_PER_S = 20e6;
    const double rate = ParseNumber(values.Text("rate")).value_or(0);
    if (values.IsBare("rate") &&
        8 * rate * ParseNumber(values.Text("size")).value_or(0) > MOST_BITS_PER_S)
    {
        scenario.notes.push_back("Warning: --rate=" + values.Text("rate") +
                                 " counts packets a second, not bits. Write " +
                                 values.Text("rate") + "pps if that was meant.");
    }
    if (values.IsSet("deadline") &&
        scenario.deadlineMs > 1000 * (scenario.endS - scenario.TrafficSpanS().second))
    {
        scenario.notes.emplace_back(
            "Warning: --deadline is longer than --drain, so the last packets count "
            "as lost before their time is up.");
    }
}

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

std::pair<double, double>
Scenario::TrafficSpanS() const
{
    std::pair<double, double> span{INFINITY, 0};
    for (const FlowPlan& flow : flows)
    {
        span = {std::min(span.first, flow.startS), std::max(span.second, flow.stopS)};
    }
    return span;
}

bool
Scenario::HasGuaranteedFlow() const
{
    return std::any_of(flows.begin(), flows.end(), [](const FlowPlan& flow) {
        return flow.trafficClass.name == GUARANTEED_CLASS;
    });
}

bool
IsCommonOptionSet(const Scenario& scenario, const std::string& name)
{
    return scenario.options.IsSet(name) && !Has(Scenarios().Find(scenario.name).options, name);
}

std::vector<Option>
CommonScenarioOptions()
{
    std::vector<Option> options{
        {"scenario",
         Scenarios().own.empty() ? "paper" : Scenarios().own.front(),
         "One of " + Join(Scenarios().Names(), ", ") +
             "; it gives the defaults of what is empty below"},
        {"nodes", "", "How many nodes"},
        {"positions",
         "",
         "A table with x,y or longitude,latitude and, optionally, id, z, interference_dbm and "
         "battery",
         true},
        {"mobility",
         "",
         "An ns-2 trace, SUMO's FCD, GPX, BonnMotion's movements, ns-3's mobility log, or a table "
         "of times and places",
         true},
        {"presence",
         "auto",
         "When a trace's nodes are there: auto, always, listed (from a node's first entry to its "
         "last), or SUMO's activity file",
         true},
        {"speed",
         "",
         "In m/s: the highest in manet and classic, else the mean; 0 with --positions",
         false,
         "m/s"},
        {"tx-power", "", "In dBm", false, "dBm"},
        {"power-control", "no", "yes sends each unicast frame with the power that its link needs"},
        {"battery", "", "The joules in each node's battery; by default there is none", false, "J"},
        {"mains", "", "The ids of nodes that need no battery; ends stands for all flows' ends"},
        {"arp", "filled", "filled (caches are filled in advance) or live"},
        {"head", "", "The cluster head's id, or elect; the last node in paper, else elect"},
        {"flows",
         "",
         "cbrgen's output, or a table with source,destination and, optionally, rate, interval, bit "
         "rate, size, class, start, stop, duration and traffic",
         true},
        {"flow-count", "", "How many flows, between nodes of the program's choice"},
        {"source", "", "The id of the one source; the first node in paper"},
        {"destination", "", "The id of the one destination; the last node in paper"},
        {"traffic",
         "cbr",
         "cbr (a constant rate), poisson, onoff, jittered, tcp (as fast as it goes), or mixed "
         "(calls, video and TCP)"},
        {"on-time", "1", "The mean time for which an onoff flow sends, in s", false, "s"},
        {"off-time", "1", "The mean time for which it pauses, in s", false, "s"},
        {"rate", "", "Packets a second in each UDP flow", false, "pps"},
        {"size", "", "Bytes of payload in a packet", false, "B"},
        {"class",
         "default",
         "The QoS class: default, delay, energy, reliable, power, hops, balanced, bounded, "
         "lifetime or guaranteed"},
        {"guaranteed",
         "",
         "How many of the flows, from the first on, have the class guaranteed instead"},
        {"delay-bound",
         "",
         "In ms: gives the flows' classes the least energy within this expected delay, and the "
         "class "
         "lifetime the longest life",
         false,
         "ms"},
        {"start", "", "When traffic starts, in s", false, "s"},
        {"stop", "", "When traffic stops, in s", false, "s"},
        {"until", "", "first-death stops the traffic sooner, when the first battery is empty"},
        {"drain", "2", "How long the simulation goes on after that, in s", false, "s"},
        {"deadline", "150", "The longest delay of a packet that is in time, in ms", false, "ms"}};
    options = WithLinkFileOptions(std::move(options));
    options.push_back({"link-signal",
                       "",
                       "A delivery ratio comes about by fading, which the signal shows, or at a "
                       "steady signal; fading"});
    return options;
}

std::vector<Option>
ScenarioOptions()
{
    std::vector<Option> options = CommonScenarioOptions();
    std::vector<Option> own;
    std::map<std::string, Row> owners;
    // The user's come first, so that theirs holds where a built-in option has the same name.
    Row names = Scenarios().Names();
    std::stable_partition(names.begin(), names.end(), [](const std::string& name) {
        return Contains(Scenarios().own, name);
    });
    for (const std::string& name : names)
    {
        for (const Option& option : Scenarios().Find(name).options)
        {
            if (!Has(own, option.name))
            {
                own.push_back(option);
            }
            owners[option.name].push_back(name);
        }
    }
    for (Option& option : own)
    {
        option.help += " (" + Join(owners[option.name], ", ") + ")";
        options.push_back(option);
    }
    return options;
}

Scenario
MakeScenario(const Values& given)
{
    Scenario scenario;
    const Values& values = scenario.options = WithDefaults(given);
    scenario.name = values.Text("scenario");
    ReadNodes(scenario);
    scenario.meanOnS = values.Number("on-time", 1e-3, LATEST_FLOW_S);
    scenario.meanOffS = values.Number("off-time", 0, LATEST_FLOW_S);
    scenario.liveArp = values.Choice("arp", {"filled", "live"}) == "live";
    scenario.powerControl = values.Flag("power-control");
    const auto has = [&](const char* name) {
        return values.IsSet(name) || !values.Text(name).empty();
    };
    scenario.speed = has("speed") ? values.Number("speed", 0, 1000) : 0;
    if (has("tx-power"))
    {
        scenario.txPowerDbm = values.Number("tx-power", -30, 97);
    }
    if (has("delay-bound"))
    {
        scenario.delayBoundMs = values.Number("delay-bound", 1e-3, 1e6);
    }
    if (has("head") && values.Text("head") != "elect")
    {
        scenario.head = IndexOfNode(scenario.nodes.names, values.Text("head"), "--head");
    }

    scenario.mixedLoad = Normalized(values.Text("traffic")) == MIXED_TRAFFIC;
    PlanFlows(scenario);
    double packets = 0;
    for (const FlowPlan& flow : scenario.flows)
    {
        packets +=
            (flow.pattern == Pattern::TCP ? 0 : flow.packetsPerSecond) * (flow.stopS - flow.startS);
        scenario.endS =
            std::max(scenario.endS, flow.stopS + values.Number("drain", 0, LATEST_FLOW_S));
    }
    if (packets > MAX_PACKETS)
    {
        throw UserError("the flows' rates and times give " + FormatNumber(packets) +
                        " packets in one run, and the limit is " + FormatNumber(MAX_PACKETS));
    }
    scenario.deadlineMs = values.Number("deadline", 1e-3, 1000 * LATEST_FLOW_S);
    scenario.attributes = values.Attributes();
    PlanBatteries(scenario);
    if (const auto& finish = Scenarios().Find(scenario.name).finish)
    {
        finish(scenario);
    }
    SettleNodes(scenario);
    WarnOfUnits(scenario);
    return scenario;
}

std::map<std::string, std::string>
SettingsOf(const Scenario& scenario)
{
    const Values& values = scenario.options;
    std::map<std::string, std::string> settings;
    std::vector<Option> options = CommonScenarioOptions();
    const std::vector<Option>& own = Scenarios().Find(scenario.name).options;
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

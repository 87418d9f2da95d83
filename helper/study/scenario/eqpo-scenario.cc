// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"

#include "eqpo-mixed-load.h"
#include "eqpo-scenario-flows.h"
#include "eqpo-scenario-links.h"
#include "eqpo-scenario-nodes.h"
#include "eqpo-scenario-types.h"
#include "eqpo-slips.h"
#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-spelling.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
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
    const ScenarioType& type = ScenarioTypeOf(values.Choice("scenario", ScenarioNames()));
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

/// Puts the nearest name into the message on a class or a pattern that there is not.
void
CheckSpelling(const Scenario& scenario)
{
    const Values& values = scenario.options;
    const auto check = [&](const std::string& option, const Row& names, auto read) {
        try
        {
            read(values.Text(option), "--" + option);
        }
        catch (const UserError& error)
        {
            throw UserError(error.what() + DidYouMean(values.Text(option), names));
        }
    };
    Row classes;
    for (const TrafficClass& known : TrafficClasses())
    {
        classes.push_back(known.name);
    }
    check("class", classes, ClassNamed);
    if (!scenario.mixedLoad)
    {
        Row patterns = PatternNames();
        patterns.emplace_back(MIXED_TRAFFIC);
        check("traffic", patterns, PatternNamed);
    }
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
HasOwnFlows(const Scenario& scenario)
{
    const Values& values = scenario.options;
    return ScenarioTypeOf(scenario.name).flows && !values.IsSet("flows") &&
           !values.IsSet("flow-count") && !values.IsSet("source") && !values.IsSet("destination");
}

std::vector<Option>
CommonScenarioOptions()
{
    std::vector<Option> options{
        {"scenario",
         OwnScenarioNames().empty() ? "paper" : OwnScenarioNames().front(),
         "One of " + Join(ScenarioNames(), ", ") +
             "; it gives the defaults of what is empty below"},
        {"nodes", "", "How many nodes"},
        {"positions",
         "",
         "A table with x,y or longitude,latitude and, optionally, id, z and interference_dbm",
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
         "The QoS class: default, delay, energy, reliable, power, hops, balanced, bounded or "
         "guaranteed"},
        {"guaranteed",
         "",
         "How many of the flows, from the first on, have the class guaranteed instead"},
        {"delay-bound",
         "",
         "In ms: gives the flows' classes the least energy within this expected delay",
         false,
         "ms"},
        {"start", "", "When traffic starts, in s", false, "s"},
        {"stop", "", "When traffic stops, in s", false, "s"},
        {"drain", "2", "How long the simulation goes on after that, in s", false, "s"},
        {"deadline", "150", "The longest delay of a packet that is in time, in ms", false, "ms"}};
    return WithLinkOptions(std::move(options));
}

std::vector<Option>
ScenarioOptions()
{
    std::vector<Option> options = CommonScenarioOptions();
    std::vector<Option> own;
    std::map<std::string, Row> owners;
    // The user's come first, since their options may have a name that a built-in one has taken
    // since.
    Row names = ScenarioNames();
    std::stable_partition(names.begin(), names.end(), [](const std::string& name) {
        return Contains(OwnScenarioNames(), name);
    });
    for (const std::string& name : names)
    {
        for (const Option& option : ScenarioTypeOf(name).options)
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

    scenario.mixedLoad = boost::iequals(values.Text("traffic"), MIXED_TRAFFIC);
    CheckSpelling(scenario);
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
    if (const auto& finish = ScenarioTypeOf(scenario.name).finish)
    {
        finish(scenario);
    }
    SettleNodes(scenario);
    for (const std::string& slip : SlipsIn(scenario))
    {
        scenario.notes.push_back(slip);
    }
    return scenario;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"

#include "eqpo-scenario-types.h"

#include "ns3/eqpo-user-table.h"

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

void
RefuseWith(const Values& values, const std::vector<std::string>& names, const std::string& other)
{
    for (const std::string& name : names)
    {
        if (values.IsSet(name))
        {
            throw values.Error(name, "has no meaning together with " + other);
        }
    }
}

void
ReadNodes(const Values& values, Scenario& scenario)
{
    const std::size_t count = values.Whole("nodes", 2, MAX_STUDY_NODES);
    scenario.nodes.names = NumberedNames(count);
    if (values.IsSet("mobility"))
    {
        RefuseWith(values, {"positions", "speed"}, "--mobility");
        MobilityTrace trace = ReadMobilityTrace(values.Text("mobility"));
        scenario.nodes.names = trace.names;
        scenario.mobilityTrace = std::move(trace.text);
        for (std::size_t number = 0; values.IsSet("nodes") && count > trace.names.size(); ++number)
        {
            if (!Contains(trace.names, std::to_string(number)))
            {
                throw values.Error("nodes",
                                   values.Text("mobility") + " leaves out node " +
                                       std::to_string(number));
            }
        }
    }
    else if (values.IsSet("positions"))
    {
        scenario.nodes = ReadPositions(values.Text("positions"));
    }
    if (values.IsSet("nodes") && count != scenario.nodes.names.size())
    {
        throw values.Error("nodes",
                           "the file has " + std::to_string(scenario.nodes.names.size()) +
                               " nodes");
    }
}

std::vector<FlowPlan>
ReadFlows(const std::string& path, const Row& names, const FlowPlan& usual)
{
    const UserTable table(path,
                          {{{"source", "src", "from"}, true, false},
                           {{"destination", "dst", "dest", "to"}, true, false},
                           {{"rate", "rate (pps)"}, false, true},
                           {{"size", "size (bytes)", "bytes"}, false, true},
                           {{"class", "dscp"}, false, false},
                           {{"start", "start (s)"}, false, true},
                           {{"stop", "stop (s)", "end"}, false, true},
                           {{"traffic"}, false, false}});
    if (table.Records().empty() || table.Records().size() > MAX_FLOWS)
    {
        throw UserError(path + ": there must be from 1 to " + std::to_string(MAX_FLOWS) +
                        " flows, and there are " + std::to_string(table.Records().size()));
    }
    std::vector<FlowPlan> flows;
    for (const UserTable::Record& record : table.Records())
    {
        const std::string where = path + ":" + std::to_string(record.line);
        const double bytes = table.Number(record, "size", 1, MOST_BYTES).value_or(usual.bytes);
        if (bytes != std::floor(bytes))
        {
            throw table.Error(record.line, "size must be a whole number of bytes");
        }
        flows.push_back(
            {IndexOfNode(names, record.cells.at("source"), where),
             IndexOfNode(names, record.cells.at("destination"), where),
             table.Number(record, "rate", LEAST_RATE, MOST_RATE).value_or(usual.packetsPerSecond),
             static_cast<uint32_t>(bytes),
             record.cells.count("class") != 0 ? ClassNamed(record.cells.at("class"), where)
                                              : usual.trafficClass,
             table.Number(record, "start", 0, LATEST_FLOW_S).value_or(usual.startS),
             table.Number(record, "stop", 0, LATEST_FLOW_S).value_or(usual.stopS),
             0,
             record.cells.count("traffic") != 0 ? PatternNamed(record.cells.at("traffic"), where)
                                                : usual.pattern});
        CheckFlow(flows.back(), names.size(), where);
    }
    return flows;
}

std::vector<FlowPlan>
PlanFlows(const Values& values, const Scenario& scenario)
{
    const Row& names = scenario.nodes.names;
    FlowPlan flow{0,
                  names.size() - 1,
                  values.Number("rate", LEAST_RATE, MOST_RATE),
                  static_cast<uint32_t>(values.Whole("size", 1, MOST_BYTES)),
                  ClassNamed(values.Text("class"), "--class"),
                  values.Number("start", 0, LATEST_FLOW_S),
                  values.Number("stop", 0, LATEST_FLOW_S),
                  0,
                  PatternNamed(values.Text("traffic"), "--traffic")};
    if (HasOwnFlows(scenario))
    {
        std::vector<FlowPlan> flows = ScenarioTypeOf(scenario.name).flows(scenario, flow);
        const std::string where = "the scenario " + scenario.name;
        if (flows.empty() || flows.size() > MAX_FLOWS)
        {
            throw UserError(where + " must give from 1 to " + std::to_string(MAX_FLOWS) +
                            " flows, and gives " + std::to_string(flows.size()));
        }
        for (const FlowPlan& own : flows)
        {
            CheckFlow(own, names.size(), where);
        }
        return flows;
    }
    if (values.IsSet("flows"))
    {
        RefuseWith(values, {"source", "destination", "flow-count"}, "--flows");
        return ReadFlows(values.Text("flows"), names, flow);
    }
    if (values.IsSet("source"))
    {
        flow.source = IndexOfNode(names, values.Text("source"), "--source");
    }
    if (values.IsSet("destination"))
    {
        flow.destination = IndexOfNode(names, values.Text("destination"), "--destination");
    }
    const std::size_t count = values.Whole("flow-count", 1, MAX_FLOWS);
    const bool named = values.IsSet("source") || values.IsSet("destination");
    if (named)
    {
        RefuseWith(values, {"flow-count"}, "--source or --destination");
    }
    // Where a type has one flow of itself, that runs from the first node to the last.
    const auto& defaults = ScenarioTypeOf(scenario.name).defaults;
    const bool one = named || (count == 1 && defaults.count("flow-count") != 0 &&
                               defaults.at("flow-count") == "1");
    flow.startSpreadS = one ? 0 : 1;
    CheckFlow(flow, names.size(), "--source, --destination, --start, --stop");
    if (one)
    {
        return {flow};
    }
    // While there are enough nodes, each is the end of one flow at most.
    const std::size_t nodes = names.size();
    std::vector<FlowPlan> flows(values.IsSet("flow-count") ? count : std::min(count, nodes / 2),
                                flow);
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        const std::size_t step =
            1 + (std::min(flows.size(), nodes / 2) - 1 + i / nodes) % (nodes - 1);
        flows[i].destination = i % nodes;
        flows[i].source = (i + step) % nodes;
    }
    return flows;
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
    return {
        {"scenario",
         OwnScenarioNames().empty() ? "paper" : OwnScenarioNames().front(),
         "One of " + Join(ScenarioNames(), ", ") +
             "; it gives the defaults of what is empty below"},
        {"nodes", "", "How many nodes"},
        {"positions",
         "",
         "A CSV file with the columns id,x,y and, optionally, interference_dbm",
         true},
        {"mobility", "", "An ns-2 mobility trace", true},
        {"speed",
         "",
         "In m/s: the highest in manet and classic, else the mean; 0 with --positions"},
        {"tx-power", "", "In dBm"},
        {"power-control", "no", "yes sends each unicast frame with the power that its link needs"},
        {"arp", "filled", "filled (caches are filled in advance) or live"},
        {"head", "", "The cluster head's id, or elect; the last node in paper, else elect"},
        {"flows",
         "",
         "A CSV file with the columns source,destination and, optionally, "
         "rate,size,class,start,stop,traffic",
         true},
        {"flow-count", "", "How many flows, between nodes of the program's choice"},
        {"source", "", "The id of the one source; the first node in paper"},
        {"destination", "", "The id of the one destination; the last node in paper"},
        {"traffic",
         "cbr",
         "cbr (a constant rate), poisson, onoff, jittered, or tcp (as fast as it goes)"},
        {"on-time", "1", "The mean time for which an onoff flow sends, in s"},
        {"off-time", "1", "The mean time for which it pauses, in s"},
        {"rate", "", "Packets a second in each UDP flow"},
        {"size", "", "Bytes of payload in a packet"},
        {"class",
         "default",
         "The QoS class: default, delay, energy, reliable, power, hops, balanced or bounded"},
        {"start", "", "When traffic starts, in s"},
        {"stop", "", "When traffic stops, in s"},
        {"drain", "2", "How long the simulation goes on after that, in s"},
        {"deadline", "150", "The longest delay of a packet that is in time, in ms"}};
}

std::vector<Option>
ScenarioOptions()
{
    std::vector<Option> options = CommonScenarioOptions();
    std::vector<Option> own;
    for (const std::string& name : ScenarioNames())
    {
        for (const Option& option : ScenarioTypeOf(name).options)
        {
            if (!Has(own, option.name))
            {
                own.push_back(option);
                own.back().help += " (" + name + ")";
            }
        }
    }
    options.insert(options.end(), own.begin(), own.end());
    return options;
}

Scenario
MakeScenario(const Values& given)
{
    Scenario scenario;
    const Values& values = scenario.options = WithDefaults(given);
    scenario.name = values.Text("scenario");
    ReadNodes(values, scenario);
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
    if (has("head") && values.Text("head") != "elect")
    {
        scenario.head = IndexOfNode(scenario.nodes.names, values.Text("head"), "--head");
    }

    scenario.flows = PlanFlows(values, scenario);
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
    return scenario;
}

} // namespace ns3::eqpo

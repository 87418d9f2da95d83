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

constexpr double LATEST_S = 1e6;
constexpr double LEAST_RATE = 1e-6;
constexpr double MOST_RATE = 1e6;
constexpr uint64_t MOST_BYTES = 65507;
constexpr std::size_t MAX_FLOWS = 4000;
constexpr double MAX_PACKETS = 2e7;

/// Fills in the defaults that depend on the scenario.
Values
WithDefaults(Values values)
{
    Row names;
    for (const ScenarioType& type : ScenarioTypes())
    {
        names.push_back(type.name);
    }
    for (const auto& [name, value] : ScenarioTypeOf(values.Choice("scenario", names)).defaults)
    {
        if (!values.IsSet(name))
        {
            values.Declare(name, value);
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

TrafficClass
ClassNamed(const std::string& name, const std::string& where)
{
    Row names;
    for (const TrafficClass& known : TRAFFIC_CLASSES)
    {
        if (name == known.name || name == std::to_string(known.dscp))
        {
            return known;
        }
        names.emplace_back(known.name);
    }
    throw UserError(where + ": the class " + Cite(name) + " is not one of " + Join(names, ", "));
}

void
Check(const FlowPlan& flow, const std::string& where)
{
    if (flow.source == flow.destination)
    {
        throw UserError(where + ": the source and the destination are the same node");
    }
    if (flow.startS + flow.startSpreadS >= flow.stopS)
    {
        throw UserError(where + ": the stop time must be after the start, " +
                        FormatNumber(flow.startS + flow.startSpreadS) + " s");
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
                           {{"stop", "stop (s)", "end"}, false, true}});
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
             table.Number(record, "start", 0, LATEST_S).value_or(usual.startS),
             table.Number(record, "stop", 0, LATEST_S).value_or(usual.stopS),
             0});
        Check(flows.back(), where);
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
                  values.Number("start", 0, LATEST_S),
                  values.Number("stop", 0, LATEST_S),
                  0};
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
    const bool one = named || (count == 1 && scenario.name == "paper");
    flow.startSpreadS = one ? 0 : 1;
    Check(flow, "--source, --destination, --start, --stop");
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

std::vector<Option>
ScenarioOptions()
{
    return {
        {"scenario",
         "paper",
         "paper, manet, classic, uav or highway; it gives the defaults of what is empty below"},
        {"nodes", "", "How many nodes"},
        {"positions", "", "A CSV file with the columns id,x,y and, optionally, interference_dbm"},
        {"mobility", "", "An ns-2 mobility trace"},
        {"speed",
         "",
         "In m/s: the highest in manet and classic, else the mean; 0 with --positions"},
        {"link", "block", "The paper scenario's fading: block (per frame) or symbol"},
        {"tx-power", "", "In dBm"},
        {"power-control", "no", "yes sends each unicast frame with the power that its link needs"},
        {"reference-loss", "", "The paper scenario's loss at 1 m, in dB; 60.07"},
        {"arp", "filled", "filled (caches are filled in advance) or live"},
        {"head", "", "The cluster head's id, or elect; the last node in paper, else elect"},
        {"flows",
         "",
         "A CSV file with the columns source,destination and, optionally, "
         "rate,size,class,start,stop"},
        {"flow-count", "", "How many flows, between nodes of the program's choice"},
        {"source", "", "The id of the one source; the first node in paper"},
        {"destination", "", "The id of the one destination; the last node in paper"},
        {"rate", "", "Packets a second in each flow"},
        {"size", "", "Bytes of UDP payload"},
        {"class",
         "default",
         "The QoS class: default, delay, energy, reliable, power, hops, balanced or bounded"},
        {"start", "", "When traffic starts, in s"},
        {"stop", "", "When traffic stops, in s"},
        {"drain", "2", "How long the simulation goes on after that, in s"},
        {"deadline", "150", "The longest delay of a packet that is in time, in ms"}};
}

Scenario
MakeScenario(const Values& given)
{
    const Values values = WithDefaults(given);
    Scenario scenario;
    scenario.name = values.Text("scenario");
    if (scenario.name != "paper")
    {
        RefuseWith(values, {"link", "reference-loss"}, "--scenario=" + scenario.name);
    }
    ReadNodes(values, scenario);
    scenario.link = values.Choice("link", {"block", "symbol"});
    scenario.liveArp = values.Choice("arp", {"filled", "live"}) == "live";
    scenario.powerControl = values.Flag("power-control");
    scenario.speed = values.Number("speed", 0, 1000);
    if (values.IsSet("tx-power"))
    {
        scenario.txPowerDbm = values.Number("tx-power", -30, 97);
    }
    if (values.IsSet("reference-loss"))
    {
        scenario.referenceLossDb = values.Number("reference-loss", 0, 200);
    }
    if (values.IsSet("head") && values.Text("head") != "elect")
    {
        scenario.head = IndexOfNode(scenario.nodes.names, values.Text("head"), "--head");
    }
    else if (!values.IsSet("head") && scenario.name == "paper")
    {
        scenario.head = scenario.nodes.names.size() - 1;
    }
    scenario.flows = PlanFlows(values, scenario);
    double packets = 0;
    for (const FlowPlan& flow : scenario.flows)
    {
        packets += flow.packetsPerSecond * (flow.stopS - flow.startS);
        scenario.endS = std::max(scenario.endS, flow.stopS + values.Number("drain", 0, LATEST_S));
    }
    if (packets > MAX_PACKETS)
    {
        throw UserError("the flows' rates and times give " + FormatNumber(packets) +
                        " packets in one run, and the limit is " + FormatNumber(MAX_PACKETS));
    }
    scenario.deadlineMs = values.Number("deadline", 1e-3, 1000 * LATEST_S);
    scenario.attributes = values.Attributes();
    return scenario;
}

} // namespace ns3::eqpo

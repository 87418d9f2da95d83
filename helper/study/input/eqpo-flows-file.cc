// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flows-file.h"

#include "eqpo-node-names.h"
#include "eqpo-table-reader.h"
#include "eqpo-tcl-reader.h"

#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// A smaller bit rate without a unit was hardly meant in bits a second.
constexpr double LEAST_BARE_BITS_PER_S = 1000;

Schema
FlowsSchema()
{
    const Units bits = UnitsOf({{"bps|b/s|bit/s|bits/s", 1},
                                {"kbps|kb/s|kbit/s|kbits/s", 1e3},
                                {"mbps|mb/s|mbit/s|mbits/s", 1e6},
                                {"gbps|gb/s|gbit/s|gbits/s", 1e9}});
    Schema schema(
        WithEnds({{"rate",
                   Titles({"rate|packet rate|pps|packets per second"}),
                   UnitsOf({{"pps|packets/s|pkt/s|pkts/s|1/s|hz", 1}})},
                  {"size",
                   Titles({"size|bytes|packet size|pkt size|payload|payload size"}),
                   UnitsOf({{"bytes|byte|b", 1}})},
                  {"class", Titles({"class|dscp|qos|qos class|traffic class"})},
                  {"start", Titles({"start|begin", "|time"}), TimeUnits()},
                  {"stop", Titles({"stop|end", "|time"}), TimeUnits()},
                  {"traffic", Titles({"traffic|pattern"})},
                  {"interval", Titles({"interval|packet interval|period"}), TimeUnits()},
                  {"bitrate", Titles({"bitrate|data rate|rate|bandwidth|throughput"}), bits},
                  {"duration", {"duration"}, TimeUnits()}}),
        {"source", "destination"});
    schema.watched = {"rate", "size", "class", "start", "stop", "interval", "duration"};
    Row names{"source", "destination", "rate", "size", "class", "start", "stop"};
    for (; names.size() > 1; names.pop_back())
    {
        schema.plain.push_back(Join(names, ","));
    }
    schema.option = "--flow-columns";
    schema.example = "source,destination,rate";
    return schema;
}

/// @return the one value that a row gives in several ways, which must agree to their rounding
double
Agreed(const std::vector<double>& values,
       double otherwise,
       const Columns& table,
       const char* complaint)
{
    double first = NAN;
    for (const double value : values)
    {
        first = std::isnan(first) ? value : first;
        if (std::abs(value - first) > 0.01 * first)
        {
            throw table.source.Error(complaint + FormatNumber(first) + " and " +
                                     FormatNumber(value));
        }
    }
    return std::isnan(first) ? otherwise : first;
}

FlowPlan
FlowInRow(Columns& table, const FlowContext& context)
{
    const std::string where = table.source.Where();
    const auto number = [&](const char* role, double least, double most) {
        return table.Number(table.Use(role), least, most);
    };
    FlowPlan flow = context.usual;
    flow.source = IndexOfNode(context.names, table.Text(table.Use("source")), where);
    flow.destination = IndexOfNode(context.names, table.Text(table.Use("destination")), where);
    const double bytes = Agreed({number("size", 1, MOST_BYTES)}, flow.bytes, table, "");
    if (bytes != std::floor(bytes))
    {
        throw table.source.Error("the size " + Cite(table.Text(table.Use("size"))) +
                                 " is no whole number of bytes");
    }
    flow.bytes = static_cast<uint32_t>(bytes);
    const double bitsPerS = number("bitrate", LEAST_RATE, 1e12);
    if (const Heading* heading = table.Use("bitrate");
        bitsPerS < LEAST_BARE_BITS_PER_S && CellValue(table.Text(heading), *heading).unit.empty())
    {
        throw table.source.Error(
            "the bit rate " + Cite(table.Text(heading)) + " has no unit; " +
            table.Choices(heading, {"bitrate_bps", "bitrate_kbps", "bitrate_mbps"}));
    }
    flow.packetsPerSecond =
        Agreed({number("rate", LEAST_RATE, MOST_RATE),
                1 / number("interval", 1 / MOST_RATE, 1 / LEAST_RATE),
                bitsPerS / 8 / bytes},
               flow.packetsPerSecond,
               table,
               "the rate, interval and bit rate give different packets a second: ");
    flow.startS = Agreed({number("start", 0, LATEST_FLOW_S)}, flow.startS, table, "");
    flow.stopS = Agreed(
        {number("stop", 0, LATEST_FLOW_S), flow.startS + number("duration", 0, LATEST_FLOW_S)},
        flow.stopS,
        table,
        "the stop and the duration give different ends: ");
    if (const std::string& name = table.Text(table.Use("class")); !name.empty())
    {
        flow.trafficClass = ClassNamed(name, where);
    }
    if (const std::string& name = table.Text(table.Use("traffic")); !name.empty())
    {
        flow.pattern = PatternNamed(name, where);
    }
    CheckFlow(flow, context.names.size(), where);
    return flow;
}

std::vector<FlowPlan>
ReadFlowTable(TextSource& source, const FlowContext& context)
{
    static const Schema schema = FlowsSchema();
    TableReader table(source, schema, context.columns);
    table.FindHeader();
    std::vector<FlowPlan> flows;
    bool pacedTcp = false;
    while (table.Next())
    {
        source.Limit(flows.size() + 1, MAX_FLOWS, "flows");
        flows.push_back(FlowInRow(table, context));
        pacedTcp = pacedTcp || (flows.back().pattern == Pattern::TCP &&
                                flows.back().packetsPerSecond != context.usual.packetsPerSecond);
    }
    if (flows.empty())
    {
        throw source.FileError("the file has no flows");
    }
    table.Finish();
    if (pacedTcp)
    {
        source.Note("a TCP flow sends as fast as it can, so its rate is not used");
    }
    return flows;
}

} // namespace

std::vector<FlowPlan>
ReadFlows(const std::filesystem::path& path,
          const FlowContext& context,
          std::vector<std::string>& notes)
{
    TextSource source(path, MAX_TABLE_BYTES);
    std::vector<FlowPlan> flows = context.columns.empty() && IsTcl(source.PeekLines().first)
                                      ? ReadCbrgen(source, context)
                                      : ReadFlowTable(source, context);
    notes.insert(notes.end(), source.notes.begin(), source.notes.end());
    return flows;
}

} // namespace ns3::eqpo

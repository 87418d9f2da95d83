// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flows-file.h"

#include "eqpo-files.h"
#include "eqpo-positions.h"
#include "eqpo-user-table.h"

#include <boost/algorithm/string/predicate.hpp>
#include <cmath>

namespace ns3::eqpo
{

namespace
{

UserTable::Shape
FlowsShape()
{
    using Need = Column::Need;
    const std::map<std::string, double> times{{"s", 1},
                                              {"sec", 1},
                                              {"seconds", 1},
                                              {"ms", 1e-3},
                                              {"us", 1e-6},
                                              {"min", 60}};
    std::map<std::string, double> bits;
    for (const auto& [prefix, factor] :
         {std::pair<std::string, double>{"", 1}, {"k", 1e3}, {"m", 1e6}, {"g", 1e9}})
    {
        for (const char* unit : {"bps", "bs", "bits", "bitss", "bitps"})
        {
            bits[prefix + unit] = factor;
        }
    }
    UserTable::Shape shape{
        {{{"source", "src", "from", "sender", "source id", "source node", "src id", "src node"},
          Need::REQUIRED},
         {{"destination",
           "dst",
           "dest",
           "to",
           "receiver",
           "target",
           "sink",
           "destination id",
           "destination node",
           "dst id",
           "dst node"},
          Need::REQUIRED},
         {{"rate", "packet rate", "pps", "packets per second"},
          Need::OPTIONAL,
          {{"pps", 1}, {"packetss", 1}, {"pkts", 1}, {"pktss", 1}, {"hz", 1}}},
         {{"size", "bytes", "packet size", "pkt size", "payload", "payload size"},
          Need::OPTIONAL,
          {{"bytes", 1}, {"byte", 1}, {"b", 1}}},
         {{"class", "dscp", "qos", "qos class", "traffic class"}, Need::OPTIONAL},
         {{"start", "start time", "begin"}, Need::OPTIONAL, times},
         {{"stop", "end", "stop time", "end time"}, Need::OPTIONAL, times},
         {{"traffic", "pattern"}, Need::EXTRA},
         {{"interval", "packet interval", "period"}, Need::OPTIONAL, times},
         {{"bit rate", "data rate", "rate", "bandwidth", "throughput", ""}, Need::OPTIONAL, bits},
         {{"duration"}, Need::OPTIONAL, times}},
        {{"source", "destination"}},
        MAX_FLOWS,
        "flows"};
    for (const char* name : {"rate", "size", "class", "start", "stop"})
    {
        shape.plainLayouts.emplace_back(Row(shape.plainLayouts.back())).emplace_back(name);
    }
    return shape;
}

bool
IsTcl(const std::filesystem::path& path)
{
    TextSource source(path, MAX_TABLE_BYTES);
    for (std::string_view line; source.NextLine(line, MAX_TABLE_BYTES);)
    {
        line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
        if (!line.empty() && line[0] != '#')
        {
            return boost::starts_with(line, "$ns") ||
                   (boost::starts_with(line, "set ") && line.find('[') != std::string_view::npos);
        }
    }
    return false;
}

/// @return the one value that a row gives in several ways, which must agree to their rounding
double
Agreed(const std::vector<std::optional<double>>& ways,
       double otherwise,
       const std::string& complaint)
{
    std::optional<double> first;
    for (const std::optional<double>& way : ways)
    {
        first = first ? first : way;
        if (way && std::abs(*way - *first) > 0.01 * *first)
        {
            throw UserError(complaint + ": " + FormatNumber(*first) + " and " + FormatNumber(*way));
        }
    }
    return first.value_or(otherwise);
}

FlowPlan
FlowOf(const UserTable& table,
       const UserTable::Record& record,
       const FlowContext& context,
       const std::string& where)
{
    FlowPlan flow = context.usual;
    flow.source = IndexOfNode(context.names, record.cells.at("source"), where);
    flow.destination = IndexOfNode(context.names, record.cells.at("destination"), where);
    const double bytes = table.Number(record, "size", 1, MOST_BYTES).value_or(flow.bytes);
    if (bytes != std::floor(bytes))
    {
        throw table.Error(record.line, "size must be a whole number of bytes");
    }
    flow.bytes = static_cast<uint32_t>(bytes);
    const auto interval = table.Number(record, "interval", 1 / MOST_RATE, 1 / LEAST_RATE);
    const auto bitRate = table.Number(record, "bit rate", LEAST_RATE, 1e12);
    flow.packetsPerSecond =
        Agreed({table.Number(record, "rate", LEAST_RATE, MOST_RATE),
                interval ? std::optional(1 / *interval) : std::nullopt,
                bitRate ? std::optional(*bitRate / 8 / bytes) : std::nullopt},
               flow.packetsPerSecond,
               where + ": the rate, interval and bit rate give different packets a second");
    flow.startS = table.Number(record, "start", 0, LATEST_FLOW_S).value_or(flow.startS);
    const auto duration = table.Number(record, "duration", 0, LATEST_FLOW_S);
    flow.stopS = Agreed({table.Number(record, "stop", 0, LATEST_FLOW_S),
                         duration ? std::optional(flow.startS + *duration) : std::nullopt},
                        flow.stopS,
                        where + ": the stop and the duration give different ends");
    if (record.cells.count("class") != 0)
    {
        flow.trafficClass = ClassNamed(record.cells.at("class"), where);
    }
    if (record.cells.count("traffic") != 0)
    {
        flow.pattern = PatternNamed(record.cells.at("traffic"), where);
    }
    CheckFlow(flow, context.names.size(), where);
    return flow;
}

} // namespace

std::vector<FlowPlan>
ReadFlows(const std::filesystem::path& path,
          const FlowContext& context,
          std::vector<std::string>& notes)
{
    if (IsTcl(path))
    {
        return ReadCbrgen(path, context, notes);
    }
    const UserTable table(path, FlowsShape());
    if (table.Records().empty())
    {
        throw UserError(path.string() + ": the file has no flows");
    }
    std::vector<FlowPlan> flows;
    bool bareBitRate = false;
    bool pacedTcp = false;
    for (const UserTable::Record& record : table.Records())
    {
        flows.push_back(
            FlowOf(table, record, context, path.string() + ":" + std::to_string(record.line)));
        const auto& cells = record.cells;
        bareBitRate =
            bareBitRate || (cells.count("bit rate") != 0 && cells.at("bit rate").back() <= '9' &&
                            !table.HeadingOf("bit rate").value().hasUnit);
        pacedTcp = pacedTcp ||
                   (flows.back().pattern == Pattern::TCP &&
                    cells.count("rate") + cells.count("interval") + cells.count("bit rate") > 0);
    }
    const Row own = table.Notes();
    notes.insert(notes.end(), own.begin(), own.end());
    if (bareBitRate)
    {
        notes.push_back(path.string() + ": " + Cite(table.TitleOf("bit rate")) +
                        " has no unit, and is taken as bits a second");
    }
    if (pacedTcp)
    {
        notes.push_back(path.string() +
                        ": a TCP flow sends as fast as it can, so its rate is not used");
    }
    return flows;
}

} // namespace ns3::eqpo

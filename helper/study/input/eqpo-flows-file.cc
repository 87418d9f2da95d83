// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flows-file.h"

#include "eqpo-node-names.h"
#include "eqpo-table-reader.h"
#include "eqpo-tcl-reader.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <deque>
#include <set>
#include <utility>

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

/// What ns-2 takes where a script says nothing.
constexpr double CBR_BYTES = 210;
constexpr double CBR_BITS_PER_SECOND = 448e3;
constexpr double TCP_BYTES = 1000;

/// An agent, an application, or one that is both.
struct TclObject
{
    std::string type;
    std::size_t line{0};
    std::optional<std::size_t> node{};
    /// Of an agent.
    const TclObject* peer{nullptr};
    /// Of an application.
    const TclObject* agent{nullptr};
    std::map<std::string, double> values{};
    std::optional<double> startS{};
    std::optional<double> stopS{};

    double Value(const std::string& name, double otherwise) const
    {
        return values.count(name) != 0 ? values.at(name) : otherwise;
    }
};

/// Reads the traffic scripts that ns-2's cbrgen.tcl writes.
class CbrgenReader
{
  public:
    CbrgenReader(TextSource& source, const FlowContext& context)
        : m_source(source),
          m_context(context),
          m_numbers(context.ns2Names ? context.names : NumberedNames(context.names.size(), 0))
    {
    }

    std::vector<FlowPlan> Run()
    {
        for (TclReader command(m_source); command.Next();)
        {
            Read(command);
        }
        std::vector<FlowPlan> flows;
        std::size_t late = 0;
        std::size_t idle = 0;
        for (const TclObject& object : m_objects)
        {
            const bool sends = object.agent != nullptr || boost::contains(object.type, "CBR");
            idle += sends && !object.startS ? 1 : 0;
            if (object.startS && *object.startS >= object.stopS.value_or(m_context.usual.stopS))
            {
                ++late;
            }
            else if (object.startS)
            {
                flows.push_back(FlowOf(object));
            }
        }
        if (flows.empty() || flows.size() > MAX_FLOWS)
        {
            throw m_source.FileError("from 1 to " + std::to_string(MAX_FLOWS) +
                                     " flows must start before the stop at " +
                                     FormatNumber(m_context.usual.stopS) + " s, and " +
                                     std::to_string(flows.size()) + " do");
        }
        m_source.NoteUnused(late, "flow", "that would start after the stop, which --stop sets");
        m_source.NoteUnused(idle, "flow", "without a start");
        if (!m_unused.empty())
        {
            m_source.Note("not used: " + Join({m_unused.begin(), m_unused.end()}, ", "));
        }
        if (!m_context.ns2Names)
        {
            m_source.Note("its node 0 is taken to be the first node, " + Cite(m_context.names[0]));
        }
        return flows;
    }

  private:
    void Read(const TclReader& words)
    {
        if (!words.time.empty())
        {
            const std::string verb(words[1]);
            if (words.words.size() != 2 || !Contains({"start", "stop", "shutdown"}, verb))
            {
                throw words.Unexpected("a start or a stop");
            }
            TclObject& object = Find(words[0]);
            if (std::exchange(verb == "start" ? object.startS : object.stopS, NumberOf(words.time)))
            {
                throw m_source.Error("it is told to " + verb + " twice; make it two flows");
            }
        }
        else if (words.Is({"set", "", "new", ""}))
        {
            Make(words[1], words[3]);
        }
        else if (words.Is({"set", "", "", "create-connection", "", "", "", "", ""}))
        {
            TclObject& agent = Make(words[1], words[4]);
            agent.node = NodeOf(words[5]);
            agent.peer = &m_objects.emplace_back(TclObject{"", m_source.line, NodeOf(words[7])});
        }
        else if (words.Is({"set", "", "", "attach-source", ""}) ||
                 words.Is({"set", "", "", "attach-app", ""}))
        {
            Make(words[1], words[4]).agent = &Find(words[2]);
        }
        else if (words.Is({"", "attach-agent", "", ""}))
        {
            Find(words[3]).node = NodeOf(words[2]);
        }
        else if (words.Is({"", "connect", "", ""}))
        {
            Find(words[2]).peer = &Find(words[3]);
        }
        else if (words.Is({"", "attach-agent", ""}))
        {
            Find(words[0]).agent = &Find(words[2]);
        }
        else if (words.Is({"", "set", "", ""}))
        {
            TclObject& object = Find(words[0]);
            const std::string name(words[2]);
            Contains({"packetSize_", "interval_", "rate_", "random_", "maxpkts_"}, name)
                ? void(object.values[name] = NumberOf(words[3]))
                : void(m_unused.insert(Cite(name)));
        }
        else
        {
            throw words.Unexpected("a command that cbrgen writes");
        }
        m_source.Limit(m_unused.size(), 100, "unknown variables and variants");
    }

    /// As ns-2 reads a number, a time or a bit rate.
    double NumberOf(std::string_view word) const
    {
        static const Units factors = UnitsOf({{"", 1}, {"ms", 1e-3}, {"k|kb", 1e3}, {"mb", 1e6}});
        const std::string text(word == "true" ? "1" : word == "false" ? "0" : word);
        const std::size_t digits = text.find_last_of("0123456789.") + 1;
        const auto number = ParseNumber(text.substr(0, digits));
        // A small m is a thousandth, and a capital B a byte.
        const std::string unit =
            text.substr(digits) == "M" ? "mb" : Normalized(text.substr(digits));
        if (!number || *number < 0 || factors.count(unit) == 0 || text.back() == 'B')
        {
            throw m_source.Error(Cite(text) + " is no number from 0 on");
        }
        return *number * factors.at(unit);
    }

    TclObject& Make(std::string_view name, std::string_view kind)
    {
        const std::string type(kind);
        static const Row known = Split("Agent/UDP Agent/Null Agent/LossMonitor "
                                       "Application/Traffic/CBR Application/FTP CBR FTP UDP",
                                       ' ');
        if (!Contains(known, type) && !boost::contains(type, "TCP"))
        {
            throw m_source.Error("only CBR over UDP and FTP over TCP are known, and not " +
                                 Cite(type));
        }
        TclObject& object = m_objects.emplace_back(TclObject{type, m_source.line});
        if (!m_variables.emplace("$" + std::string(name), &object).second)
        {
            throw m_source.Error(Cite(std::string(name)) + " is made twice");
        }
        // A flow has two agents and an application.
        m_source.Limit((m_objects.size() + 2) / 3, MAX_FLOWS, "flows");
        if (boost::contains(type, "TCP/"))
        {
            m_unused.insert("the variant " + Cite(type));
        }
        return object;
    }

    TclObject& Find(std::string_view word)
    {
        const auto found = m_variables.find(word);
        if (found == m_variables.end())
        {
            throw m_source.Error(Cite(std::string(word)) + " has not been made");
        }
        return *found->second;
    }

    std::size_t NodeOf(std::string_view word) const
    {
        if (!boost::starts_with(word, "$node_(") || word.back() != ')')
        {
            throw m_source.Error(Cite(std::string(word)) + " is no node such as $node_(0)");
        }
        return IndexOfNode(m_numbers,
                           std::string(word.substr(7, word.size() - 8)),
                           m_source.Where());
    }

    FlowPlan FlowOf(const TclObject& application) const
    {
        m_source.line = application.line;
        const TclObject& agent = application.agent != nullptr ? *application.agent : application;
        const bool tcp = boost::contains(agent.type, "TCP");
        if (!agent.node || agent.peer == nullptr || !agent.peer->node ||
            !boost::contains(application.type, tcp ? "FTP" : "CBR"))
        {
            throw m_source.Error(
                "this is started, but is neither CBR over UDP nor FTP over TCP between two nodes");
        }
        FlowPlan flow = m_context.usual;
        flow.source = *agent.node;
        flow.destination = *agent.peer->node;
        const double bytes = tcp ? agent.Value("packetSize_", TCP_BYTES)
                                 : application.Value("packetSize_", CBR_BYTES);
        flow.bytes = static_cast<uint32_t>(std::min<double>(bytes, MOST_BYTES + 1));
        flow.pattern = tcp                                    ? Pattern::TCP
                       : application.Value("random_", 0) != 0 ? Pattern::JITTERED
                                                              : Pattern::CONSTANT;
        flow.startS = application.startS.value();
        flow.stopS = application.stopS.value_or(flow.stopS);
        if (!tcp)
        {
            flow.packetsPerSecond =
                1 / application.Value("interval_",
                                      8 * bytes / application.Value("rate_", CBR_BITS_PER_SECOND));
            flow.stopS = std::min(flow.stopS,
                                  flow.startS + application.Value("maxpkts_", INFINITY) /
                                                    flow.packetsPerSecond);
        }
        CheckFlow(flow, m_context.names.size(), m_source.Where());
        return flow;
    }

    TextSource& m_source;
    const FlowContext& m_context;
    /// What the script calls the nodes.
    Row m_numbers;
    std::deque<TclObject> m_objects;
    std::map<std::string, TclObject*, std::less<>> m_variables;
    std::set<std::string> m_unused;
};

} // namespace

std::vector<FlowPlan>
ReadFlows(const std::filesystem::path& path,
          const FlowContext& context,
          std::vector<std::string>& notes)
{
    TextSource source(path, MAX_TABLE_BYTES);
    std::vector<FlowPlan> flows = context.columns.empty() && IsTcl(source.PeekLines().first)
                                      ? CbrgenReader(source, context).Run()
                                      : ReadFlowTable(source, context);
    notes.insert(notes.end(), source.notes.begin(), source.notes.end());
    return flows;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// The traffic scripts that ns-2's cbrgen.tcl writes.

#include "eqpo-flows-file.h"
#include "eqpo-node-names.h"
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
            if (!(command.time.empty() ? Read(command) : Schedule(command)))
            {
                throw command.Unexpected("a command that cbrgen writes");
            }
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
    /// Both return whether the command is known.
    bool Schedule(const TclReader& words)
    {
        const std::string verb(words[1]);
        if (words.words.size() != 2 || !Contains({"start", "stop", "shutdown"}, verb))
        {
            return false;
        }
        TclObject& object = Find(words[0]);
        if (std::exchange(verb == "start" ? object.startS : object.stopS, NumberOf(words.time)))
        {
            throw m_source.Error("it is told to " + verb + " twice; make it two flows");
        }
        return true;
    }

    bool Read(const TclReader& words)
    {
        if (words.Is({"set", "", "new", ""}))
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
            return false;
        }
        m_source.Limit(m_unused.size(), 100, "unknown variables and variants");
        return true;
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
ReadCbrgen(TextSource& source, const FlowContext& context)
{
    return CbrgenReader(source, context).Run();
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// The traffic scripts that ns-2's cbrgen.tcl writes.

#include "eqpo-flows-file.h"
#include "eqpo-node-names.h"
#include "eqpo-tcl-reader.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <cmath>
#include <set>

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
    /// Of an agent that was made with its peer.
    std::optional<std::size_t> peerNode{};
    std::string peer{};
    /// Of an application.
    std::string agent{};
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
          m_context(context)
    {
    }

    std::vector<FlowPlan> Run()
    {
        for (TclReader command(m_source); command.Next();)
        {
            Row words;
            for (const std::string_view word : command.words)
            {
                words.emplace_back(word.substr(word[0] == '$' ? 1 : 0));
            }
            if (words.empty() ||
                !(command.time.empty() ? Read(words) : Schedule(words, command.time)))
            {
                throw command.Unexpected("a command that cbrgen writes");
            }
        }
        std::vector<FlowPlan> flows;
        std::size_t late = 0;
        std::size_t idle = 0;
        for (const std::string& name : m_order)
        {
            const TclObject& object = m_objects.at(name);
            idle += !object.startS && (!object.agent.empty() || boost::contains(object.type, "CBR"))
                        ? 1
                        : 0;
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
        for (const auto& [wanted, note] :
             {std::pair{late > 0,
                        std::to_string(late) +
                            " flows start after the stop, and are left out; --stop sets it"},
              {idle > 0, std::to_string(idle) + " flows are never started"},
              {!m_unused.empty(), "not used: " + Join({m_unused.begin(), m_unused.end()}, ", ")},
              {!m_context.ns2Names,
               "its node 0 is taken to be the first node, " + Cite(m_context.names.front())}})
        {
            if (wanted)
            {
                m_source.Note(note);
            }
        }
        return flows;
    }

  private:
    /// Both return whether the command is known.
    bool Schedule(const Row& words, std::string_view time)
    {
        if (words.size() != 2 || !Contains({"start", "stop", "shutdown"}, words[1]))
        {
            return false;
        }
        std::optional<double>& timeS =
            words[1] == "start" ? Find(words[0]).startS : Find(words[0]).stopS;
        if (timeS)
        {
            throw m_source.Error(Cite(words[0]) + " is told to " + words[1] +
                                 " twice; make it two flows");
        }
        timeS = NumberOf(std::string(time));
        return true;
    }

    bool Read(const Row& words)
    {
        const auto is = [&](std::size_t count, std::size_t place, const char* word) {
            return words.size() == count && words[place] == word;
        };
        const bool simulator = words[0] == "ns_" || words[0] == "ns";
        if (words[0] == "set" && is(4, 2, "new"))
        {
            Make(words[1], words[3]);
        }
        else if (words[0] == "set" && is(9, 3, "create-connection"))
        {
            TclObject& agent = Make(words[1], words[4]);
            agent.node = NodeOf(words[5]);
            agent.peerNode = NodeOf(words[7]);
        }
        else if (words[0] == "set" && (is(5, 3, "attach-source") || is(5, 3, "attach-app")))
        {
            Find(words[2]);
            Make(words[1], words[4]).agent = words[2];
        }
        else if (simulator && is(4, 1, "attach-agent"))
        {
            Find(words[3]).node = NodeOf(words[2]);
        }
        else if (simulator && is(4, 1, "connect"))
        {
            Find(words[3]);
            Find(words[2]).peer = words[3];
        }
        else if (is(3, 1, "attach-agent"))
        {
            Find(words[2]);
            Find(words[0]).agent = words[2];
        }
        else if (is(4, 1, "set"))
        {
            Set(Find(words[0]), words[2], words[3]);
        }
        else
        {
            return false;
        }
        return true;
    }

    void Set(TclObject& object, const std::string& name, const std::string& value)
    {
        if (Contains({"packetSize_", "interval_", "rate_", "random_", "maxpkts_"}, name))
        {
            object.values[name] = NumberOf(value);
        }
        else
        {
            m_unused.insert(Cite(name));
            m_source.Limit(m_unused.size(), 100, "unknown variables");
        }
    }

    /// As ns-2 reads a number, a time or a bit rate.
    double NumberOf(const std::string& word) const
    {
        static const Units factors = UnitsOf({{"", 1}, {"ms", 1e-3}, {"k|kb", 1e3}, {"mb", 1e6}});
        const std::string text = word == "true" ? "1" : word == "false" ? "0" : word;
        const std::size_t digits = text.find_last_of("0123456789.") + 1;
        const auto number = ParseNumber(text.substr(0, digits));
        // A small m is a thousandth, and a capital B a byte.
        const std::string unit =
            text.substr(digits) == "M" ? "mb" : Normalized(text.substr(digits));
        if (!number || *number < 0 || factors.count(unit) == 0 || text.back() == 'B')
        {
            throw m_source.Error(Cite(word) + " is no number from 0 on");
        }
        return *number * factors.at(unit);
    }

    TclObject& Make(const std::string& name, const std::string& type)
    {
        static const Row known = Split("Agent/UDP Agent/Null Agent/LossMonitor "
                                       "Application/Traffic/CBR Application/FTP CBR FTP UDP",
                                       ' ');
        if (!Contains(known, type) && !boost::contains(type, "TCP"))
        {
            throw m_source.Error("only CBR over UDP and FTP over TCP are known, and not " +
                                 Cite(type));
        }
        if (!m_objects.emplace(name, TclObject{type, m_source.line}).second)
        {
            throw m_source.Error(Cite(name) + " is made twice");
        }
        // A flow has two agents and an application.
        m_source.Limit((m_objects.size() + 2) / 3, MAX_FLOWS, "flows");
        if (boost::contains(type, "TCP/") && m_unused.size() < 100)
        {
            m_unused.insert("the variant " + Cite(type));
        }
        m_order.push_back(name);
        return m_objects.at(name);
    }

    TclObject& Find(const std::string& name)
    {
        if (m_objects.count(name) == 0)
        {
            throw m_source.Error(Cite(name) + " has not been made");
        }
        return m_objects.at(name);
    }

    std::size_t NodeOf(const std::string& word) const
    {
        const std::string number = boost::starts_with(word, "node_(") && word.back() == ')'
                                       ? word.substr(6, word.size() - 7)
                                       : "";
        if (m_context.ns2Names && !number.empty())
        {
            return IndexOfNode(m_context.names, number, m_source.Where());
        }
        const double index = number.find_first_not_of("0123456789") == std::string::npos
                                 ? ParseNumber(number).value_or(-1)
                                 : -1;
        if (index < 0 || index >= static_cast<double>(m_context.names.size()))
        {
            throw m_source.Error(Cite(word) + " is not one of node_(0) to node_(" +
                                 std::to_string(m_context.names.size() - 1) + ")");
        }
        return static_cast<std::size_t>(index);
    }

    FlowPlan FlowOf(const TclObject& application) const
    {
        m_source.line = application.line;
        const TclObject& agent =
            application.agent.empty() ? application : m_objects.at(application.agent);
        const auto peerNode = agent.peer.empty() ? agent.peerNode : m_objects.at(agent.peer).node;
        const bool tcp = boost::contains(agent.type, "TCP");
        if (!agent.node || !peerNode || !boost::contains(application.type, tcp ? "FTP" : "CBR"))
        {
            throw m_source.Error(
                "this is started, but is neither CBR over UDP nor FTP over TCP between two nodes");
        }
        FlowPlan flow = m_context.usual;
        flow.source = *agent.node;
        flow.destination = *peerNode;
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
    std::map<std::string, TclObject> m_objects;
    Row m_order;
    std::set<std::string> m_unused;
};

} // namespace

std::vector<FlowPlan>
ReadCbrgen(TextSource& source, const FlowContext& context)
{
    return CbrgenReader(source, context).Run();
}

} // namespace ns3::eqpo

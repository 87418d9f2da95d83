// SPDX-License-Identifier: GPL-2.0-only

// Records one run for the report's replay, within fixed limits. It only listens to traces: it
// schedules no event, and asks for no position between changes of course, since that would change
// how a position is rounded. Nodes are indices, and count from 1 in the tables.

#include "eqpo-simulation.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <unordered_map>

namespace ns3::eqpo
{

namespace
{

/// How long before the traffic the record starts.
constexpr double REPLAY_LEAD_S = 1;
/// The longest silence within a link. OLSR's HELLOs are two seconds apart.
constexpr double LONGEST_GAP_S = 3;
constexpr std::size_t MOST_RECORDED_MOVES = 25000;
constexpr std::size_t MOST_RECORDED_ROUTES = 8000;
constexpr std::size_t MOST_RECORDED_PACKETS = 4000;
constexpr std::size_t MOST_RECORDED_LINKS = 12000;
constexpr std::size_t MOST_RECORDED_HOPS = 2000000;

/// @return @p value with at most three decimals
std::string
Thousandths(double value)
{
    return FormatNumber(std::round(1000 * value) / 1000, 12);
}

std::string
NumberFromOne(std::size_t index)
{
    return std::to_string(index + 1);
}

/// The times for which one of two nodes kept receiving the other's frames.
struct LinkLog
{
    struct Link
    {
        uint32_t node;
        uint32_t other;
        double fromS;
        double untilS; ///< the same for a lone frame, which makes no link
    };

    void Hear(uint32_t node, uint32_t sender)
    {
        if (endS)
        {
            return;
        }
        const double nowS = Simulator::Now().GetSeconds();
        const Link fresh{std::min(node, sender), std::max(node, sender), nowS, nowS};
        const auto [entry, isNew] = latest.try_emplace({fresh.node, fresh.other});
        Link* link = isNew ? nullptr : &links[entry->second];
        if (link != nullptr && nowS - link->untilS <= LONGEST_GAP_S)
        {
            link->untilS = nowS;
        }
        else if (link != nullptr && link->untilS == link->fromS)
        {
            *link = fresh;
        }
        else if (links.size() < MOST_RECORDED_LINKS)
        {
            entry->second = links.size();
            links.push_back(fresh);
        }
        else
        {
            endS = nowS;
        }
    }

    std::vector<Link> links;
    std::map<std::pair<uint32_t, uint32_t>, std::size_t> latest; ///< the index of each pair's
    std::optional<double> endS; ///< when there were too many, so that it has followed none since
};

/// Where packets go, by ns-3's own traces, and so under any protocol.
struct HopLog
{
    /// A packet reaches a node.
    struct Hop
    {
        uint32_t from;
        uint32_t to;
        Time at;
    };

    /// @param sender nothing if only IP has seen the packet, which does not tell
    void Arrive(uint64_t packet, uint32_t node, std::optional<uint32_t> sender)
    {
        if (endS)
        {
            return;
        }
        std::vector<Hop>& hops = byPacket[packet];
        // A frame comes again if its ACK was lost, and IP sees what the radio has seen.
        if (std::any_of(hops.begin(), hops.end(), [&](const Hop& hop) {
                return hop.to == node && sender.value_or(hop.from) == hop.from;
            }))
        {
            return;
        }
        hops.push_back(
            {sender.value_or(hops.empty() ? UINT32_MAX : hops.back().to), node, Simulator::Now()});
        if (++count >= MOST_RECORDED_HOPS)
        {
            endS = Simulator::Now().GetSeconds();
        }
    }

    /// @return the hops of a packet's first copy to reach @p destination, or else of its last copy
    std::deque<Hop> RouteOf(uint64_t packet, uint32_t destination)
    {
        const std::vector<Hop>& hops = byPacket[packet];
        const auto arrival = std::find_if(hops.begin(), hops.end(), [&](const Hop& hop) {
            return hop.to == destination;
        });
        std::deque<Hop> route;
        for (auto hop = std::make_reverse_iterator(arrival != hops.end() ? arrival + 1 : arrival);
             hop != hops.rend();
             ++hop)
        {
            if (route.empty() || hop->to == route.front().from)
            {
                route.push_front(*hop);
            }
        }
        return route;
    }

    std::unordered_map<uint64_t, std::vector<Hop>> byPacket; ///< with those of all its copies
    std::size_t count{0};
    std::optional<double> endS; ///< when there were too many
};

class ReplayRecorder : public Recorder
{
  public:
    explicit ReplayRecorder(const Simulation& simulation)
        : m_simulation(simulation),
          m_scenario(simulation.trial.scenario),
          m_fromS(ReplayStartS(m_scenario)),
          m_moves(simulation.nodes.GetN()),
          m_headPeriods(simulation.nodes.GetN())
    {
        for (uint32_t i = 0; i < simulation.nodes.GetN(); ++i)
        {
            const Ptr<Node> node = simulation.nodes.Get(i);
            const auto connect = [&](Ptr<Object> source, const char* name, auto sink) {
                return source &&
                       source->TraceConnectWithoutContext(name, MakeCallback(sink, this).Bind(i));
            };
            OnCourse(i, node->GetObject<MobilityModel>());
            connect(node->GetObject<MobilityModel>(), "CourseChange", &ReplayRecorder::OnCourse);
            connect(node->GetObject<Ipv4>(), "Rx", &ReplayRecorder::OnDatagram);
            const Ptr<Object> protocol = node->GetObject<RoutingProtocol>();
            connect(protocol, "HeadChanged", &ReplayRecorder::OnHead);
            connect(protocol, "FrontComputed", &ReplayRecorder::OnFront);
            connect(protocol, "RouteSelected", &ReplayRecorder::OnChoice);
            for (uint32_t j = 0; j < node->GetNDevices(); ++j)
            {
                const WifiParts parts = WifiParts::Of(node->GetDevice(j));
                for (const Ptr<WifiPhy>& phy : parts.phys)
                {
                    connect(phy, "MonitorSnifferRx", &ReplayRecorder::OnFrame);
                }
                for (const Ptr<WifiMac>& mac : parts.macs)
                {
                    m_radios[mac->GetAddress()] = i;
                }
            }
        }
    }

    void Finish(Part& part) override
    {
        const double endS = Simulator::Now().GetSeconds();
        const double untilS =
            std::max(m_fromS, std::min(m_endS.value_or(endS), m_hops.endS.value_or(endS)));
        Row leftOut;
        if (untilS < endS)
        {
            leftOut.push_back("It ends at " + FormatNumber(untilS, 4) + " s of " +
                              FormatNumber(endS) + " s, at its limit of " +
                              (m_endS == untilS ? m_limit : "hops") + ".");
        }
        if (m_links.endS && *m_links.endS < untilS)
        {
            leftOut.push_back("It has no links after " + FormatNumber(*m_links.endS, 4) +
                              " s, since there were too many.");
        }
        part["replay-routes"] = m_routes;
        AddNodes(part, untilS);
        for (std::size_t i = 0; i < m_scenario.flows.size(); ++i)
        {
            const FlowPlan& flow = m_scenario.flows[i];
            const std::string& policy = flow.trafficClass.policy;
            const bool measured =
                policy.empty() || ObjectFactory(policy).Create<Policy>()->UsesMeasuredObjectives();
            part["replay-flows"].push_back({NumberFromOne(i),
                                            NumberFromOne(flow.source),
                                            NumberFromOne(flow.destination),
                                            flow.trafficClass.name,
                                            std::to_string(flow.trafficClass.dscp),
                                            measured ? "measured" : "paper"});
        }
        AddPackets(part["replay-packets"], untilS, leftOut);
        part["replay-runs"] = {{Thousandths(m_fromS),
                                Thousandths(untilS),
                                FormatNumber(m_scenario.deadlineMs),
                                Join(leftOut, " ")}};
    }

  private:
    /// A node's place and velocity, which hold until its next.
    struct Move
    {
        double timeS;
        Vector place;
        Vector velocity;
    };

    /// Ends the record now if it holds too much of something.
    void EndIf(bool full, const char* what)
    {
        if (full && !m_endS)
        {
            m_endS = Simulator::Now().GetSeconds();
            m_limit = what;
        }
    }

    void OnFrame(uint32_t node,
                 Ptr<const Packet> frame,
                 uint16_t /* frequencyMhz */,
                 WifiTxVector /* vector */, // NOLINT(performance-unnecessary-value-param)
                 MpduInfo aggregation,
                 SignalNoiseDbm /* signal */,
                 uint16_t /* station */)
    {
        // A part of an aggregate has another header, and has lost its packet's identifier.
        if (aggregation.type != NORMAL_MPDU || !IsListening())
        {
            return;
        }
        WifiMacHeader header;
        frame->PeekHeader(header);
        const auto sender = header.IsCtl() ? m_radios.end() : m_radios.find(header.GetAddr2());
        if (sender == m_radios.end())
        {
            return;
        }
        m_links.Hear(node, sender->second);
        const auto receiver = m_radios.find(header.GetAddr1());
        if (header.IsData() && receiver != m_radios.end() && receiver->second == node)
        {
            m_hops.Arrive(frame->GetUid(), node, sender->second);
        }
    }

    /// For what OnFrame() cannot see: aggregates, and devices other than Wi-Fi.
    void OnDatagram(uint32_t node,
                    Ptr<const Packet> datagram,
                    Ptr<Ipv4> /* ipv4 */,
                    uint32_t interface)
    {
        Ipv4Header header;
        datagram->PeekHeader(header);
        if (interface != 0 && IsListening() &&
            m_simulation.IndexOf(header.GetDestination()) < m_simulation.nodes.GetN())
        {
            m_hops.Arrive(datagram->GetUid(), node, std::nullopt);
        }
    }

    /// It listens early enough to know the links when the record starts.
    bool IsListening() const
    {
        return Simulator::Now().GetSeconds() >= m_fromS - LONGEST_GAP_S;
    }

    void OnCourse(uint32_t node, Ptr<const MobilityModel> model)
    {
        if (m_endS)
        {
            return;
        }
        const Move move{Simulator::Now().GetSeconds(), model->GetPosition(), model->GetVelocity()};
        std::vector<Move>& moves = m_moves[node];
        // Of the moves before the start, and of those within a millisecond, the last one tells all.
        if (!moves.empty() && (move.timeS <= m_fromS || move.timeS - moves.back().timeS < 1e-3))
        {
            moves.back() = move;
            return;
        }
        moves.push_back(move);
        EndIf(++m_moveCount >= MOST_RECORDED_MOVES, "changes of course");
    }

    void OnHead(uint32_t node, Ipv4Address head)
    {
        std::vector<Period>& periods = m_headPeriods[node];
        const bool isHead = head == m_simulation.addresses[node];
        const bool wasHead = !periods.empty() && std::isinf(periods.back().untilS);
        if (!m_endS && isHead && !wasHead)
        {
            periods.push_back({Simulator::Now().GetSeconds()});
            EndIf(++m_moveCount >= MOST_RECORDED_MOVES, "changes of course and of head");
        }
        else if (!m_endS && wasHead && !isHead)
        {
            periods.back().untilS = Simulator::Now().GetSeconds();
        }
    }

    void OnFront(uint32_t head, const FrontRecord& record)
    {
        EndIf(m_routes.size() + record.front.size() > MOST_RECORDED_ROUTES, "routes on fronts");
        if (m_endS)
        {
            return;
        }
        // The trace tells of changes only, and a node may be its own head from the start.
        OnHead(head, m_simulation.addresses[head]);
        ++m_events;
        const Row start{"front",
                        NumberFromOne(head),
                        NumberAt(record.from),
                        NumberAt(record.to),
                        "",
                        record.measured ? "measured" : "paper"};
        for (const Candidate& route :
             record.front.empty() ? std::vector<Candidate>(1) : record.front)
        {
            NoteRoute(start, route);
        }
    }

    void OnChoice(uint32_t head, const Flow& flow, const Candidate& route)
    {
        EndIf(m_routes.size() >= MOST_RECORDED_ROUTES, "routes on fronts");
        if (!m_endS && !route.path.empty())
        {
            ++m_events;
            NoteRoute({"choice",
                       NumberFromOne(head),
                       NumberAt(route.path.front()),
                       NumberAt(route.path.back()),
                       std::to_string(flow.dscp),
                       ""},
                      route);
        }
    }

    std::string NumberAt(Ipv4Address address) const
    {
        return NumberFromOne(m_simulation.IndexOf(address));
    }

    /// @param start the row's cells from its kind up to the route
    void NoteRoute(Row start, const Candidate& route)
    {
        Row nodes;
        for (const Ipv4Address& node : route.path)
        {
            nodes.push_back(NumberAt(node));
        }
        start.insert(start.begin(),
                     {std::to_string(m_events), FormatNumber(Simulator::Now().GetSeconds())});
        start.push_back(Join(nodes, ">"));
        for (const double figure : {route.ber,
                                    route.lossDb,
                                    static_cast<double>(route.hops),
                                    route.lossChance,
                                    1000 * route.delayS,
                                    1000 * route.energyJ})
        {
            start.push_back(nodes.empty() ? "" : FormatNumber(figure, 5));
        }
        start.insert(start.end(), {route.fallback ? "1" : "0", AddedCell(route.added)});
        m_routes.push_back(std::move(start));
    }

    void AddNodes(Part& part, double untilS) const
    {
        const auto add = [&](const char* table, Row cells, const Period& period) {
            if (period.untilS > m_fromS && period.fromS < untilS)
            {
                cells.push_back(Thousandths(std::max(period.fromS, m_fromS)));
                cells.push_back(Thousandths(std::min(period.untilS, untilS)));
                part[table].push_back(std::move(cells));
            }
        };
        for (std::size_t node = 0; node < m_moves.size(); ++node)
        {
            const std::string number = NumberFromOne(node);
            part["replay-nodes"].push_back({number, m_scenario.nodes.names[node]});
            for (const Move& move : m_moves[node])
            {
                part["replay-moves"].push_back({number,
                                                Thousandths(move.timeS),
                                                Thousandths(move.place.x),
                                                Thousandths(move.place.y),
                                                FormatNumber(move.velocity.x, 6),
                                                FormatNumber(move.velocity.y, 6)});
            }
            for (const Period& period : m_headPeriods[node])
            {
                add("replay-heads", {number}, period);
            }
            for (const Period& stay : m_scenario.trace ? m_scenario.trace->tracks[node].presence
                                                       : std::vector<Period>(1))
            {
                add("replay-presence", {number}, stay);
            }
        }
        const double endS = m_links.endS.value_or(Simulator::Now().GetSeconds());
        for (const LinkLog::Link& link : m_links.links)
        {
            if (link.untilS > link.fromS)
            {
                // One that has not ended reaches to the end.
                add("replay-links",
                    {NumberFromOne(link.node), NumberFromOne(link.other)},
                    {link.fromS, endS - link.untilS <= LONGEST_GAP_S ? endS : link.untilS});
            }
        }
    }

    void AddPackets(std::vector<Row>& rows, double untilS, Row& leftOut)
    {
        std::vector<PacketFate> packets = m_simulation.collector.GetPackets();
        while (!packets.empty() && packets.back().offeredAt.GetSeconds() > untilS)
        {
            packets.pop_back();
        }
        const std::size_t every =
            (packets.size() + MOST_RECORDED_PACKETS - 1) / MOST_RECORDED_PACKETS;
        const Time deadline = Seconds(m_scenario.deadlineMs / 1000);
        std::vector<std::size_t> counts(m_scenario.flows.size());
        for (const PacketFate& packet : packets)
        {
            if (counts.at(packet.flow)++ % every != 0)
            {
                continue;
            }
            const FlowPlan& flow = m_scenario.flows[packet.flow];
            Row nodes{NumberFromOne(flow.source)};
            Row times{"0"};
            for (const HopLog::Hop& hop : m_hops.RouteOf(packet.uid, flow.destination))
            {
                nodes.push_back(NumberFromOne(hop.to));
                times.push_back(Thousandths(1000 * (hop.at - packet.offeredAt).GetSeconds()));
            }
            rows.push_back({NumberFromOne(packet.flow),
                            FormatNumber(packet.offeredAt.GetSeconds()),
                            !packet.delay ? LOSS_NAMES.at(static_cast<std::size_t>(packet.loss))
                            : *packet.delay <= deadline ? "in_time"
                                                        : "late",
                            packet.delay ? Thousandths(1000 * packet.delay->GetSeconds()) : "",
                            Join(nodes, ">"),
                            Join(times, ">")});
        }
        if (every > 1)
        {
            leftOut.push_back("It holds " + std::to_string(rows.size()) + " of " +
                              std::to_string(packets.size()) + " packets: one in " +
                              std::to_string(every) + " of each flow.");
        }
    }

    const Simulation& m_simulation;
    const Scenario& m_scenario;
    double m_fromS;
    std::optional<double> m_endS; ///< if it has reached a limit
    std::string m_limit;          ///< what there was too much of
    std::map<Mac48Address, uint32_t> m_radios;
    std::vector<std::vector<Move>> m_moves; ///< by node
    std::size_t m_moveCount{0};
    std::vector<std::vector<Period>> m_headPeriods; ///< in which each node acted as the head
    std::vector<Row> m_routes;
    std::size_t m_events{0}; ///< fronts and choices
    LinkLog m_links;
    HopLog m_hops;
};

} // namespace

double
ReplayStartS(const Scenario& scenario)
{
    return std::max(0.0, scenario.TrafficSpanS().first - REPLAY_LEAD_S);
}

std::unique_ptr<Recorder>
RecordReplay(const Simulation& simulation)
{
    return std::make_unique<ReplayRecorder>(simulation);
}

} // namespace ns3::eqpo

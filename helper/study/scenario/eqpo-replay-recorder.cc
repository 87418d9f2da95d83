// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-replay-recorder.h"

#include "model/eqpo-connections.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/object-factory.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// How long before the traffic the record starts.
constexpr double REPLAY_LEAD_S = 1;
constexpr std::size_t MOST_RECORDED_MOVES = 25000;
constexpr std::size_t MOST_RECORDED_ROUTES = 8000;
constexpr std::size_t MOST_RECORDED_PACKETS = 4000;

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

const char*
ObjectivesName(bool measured)
{
    return measured ? "measured" : "paper";
}

bool
UsesMeasuredFront(const TrafficClass& trafficClass)
{
    return trafficClass.policy.empty() ||
           ObjectFactory(trafficClass.policy).Create<Policy>()->UsesMeasuredObjectives();
}

} // namespace

/// The trace sinks of one node.
class ReplayRecorder::Watcher
{
  public:
    Watcher(ReplayRecorder& recorder, Ptr<Node> node, uint32_t index, Ipv4Address address)
        : m_recorder(recorder),
          m_index(index),
          m_address(address)
    {
        const auto mobility = node->GetObject<MobilityModel>();
        OnCourse(mobility);
        m_connections.Add(mobility, "CourseChange", &Watcher::OnCourse, this);
        const auto protocol = node->GetObject<RoutingProtocol>();
        m_connections.Add(protocol, "HeadChanged", &Watcher::OnHead, this);
        m_connections.Add(protocol, "FrontComputed", &Watcher::OnFront, this);
        m_connections.Add(protocol, "RouteSelected", &Watcher::OnChoice, this);
    }

  private:
    void OnCourse(Ptr<const MobilityModel> model)
    {
        m_recorder.NoteMove(m_index, *model);
    }

    void OnHead(Ipv4Address head)
    {
        m_recorder.NoteOffice(m_index, head == m_address);
    }

    void OnFront(const FrontRecord& record)
    {
        m_recorder.NoteFront(m_index, record);
    }

    void OnChoice(const Flow& flow, const Candidate& route)
    {
        m_recorder.NoteChoice(m_index, flow, route);
    }

    ReplayRecorder& m_recorder;
    uint32_t m_index;
    Ipv4Address m_address;
    Connections m_connections;
};

ReplayRecorder::ReplayRecorder(const Scenario& scenario,
                               const NodeContainer& nodes,
                               const Ipv4InterfaceContainer& addresses)
    : m_scenario(scenario),
      m_fromS(std::max(0.0, scenario.TrafficSpanS().first - REPLAY_LEAD_S)),
      m_moves(nodes.GetN()),
      m_offices(nodes.GetN()),
      m_hops(nodes, addresses, m_fromS - HopRecorder::LONGEST_GAP_S)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        m_indices[addresses.GetAddress(i)] = i;
        m_watchers.push_back(
            std::make_unique<Watcher>(*this, nodes.Get(i), i, addresses.GetAddress(i)));
    }
}

ReplayRecorder::~ReplayRecorder() = default;

void
ReplayRecorder::EndIf(bool full, const char* what)
{
    if (full && !m_endS)
    {
        m_endS = Simulator::Now().GetSeconds();
        m_limit = what;
    }
}

std::string
ReplayRecorder::NumberAt(Ipv4Address address) const
{
    return NumberFromOne(m_indices.at(address));
}

void
ReplayRecorder::NoteMove(uint32_t node, const MobilityModel& model)
{
    if (m_endS)
    {
        return;
    }
    const Move move{Simulator::Now().GetSeconds(), model.GetPosition(), model.GetVelocity()};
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

void
ReplayRecorder::NoteOffice(uint32_t node, bool isHead)
{
    std::vector<Period>& terms = m_offices[node];
    const bool wasHead = !terms.empty() && std::isinf(terms.back().untilS);
    if (m_endS || isHead == wasHead)
    {
        return;
    }
    if (isHead)
    {
        terms.push_back({Simulator::Now().GetSeconds()});
        EndIf(++m_moveCount >= MOST_RECORDED_MOVES, "changes of course and of head");
    }
    else
    {
        terms.back().untilS = Simulator::Now().GetSeconds();
    }
}

void
ReplayRecorder::NoteRoute(Row start, const Candidate& route)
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
    m_routes.push_back(std::move(start));
}

void
ReplayRecorder::NoteFront(uint32_t head, const FrontRecord& record)
{
    EndIf(m_routes.size() + record.front.size() > MOST_RECORDED_ROUTES, "routes on fronts");
    if (m_endS)
    {
        return;
    }
    // The trace tells of changes only, and a node may be its own head from the start.
    NoteOffice(head, true);
    ++m_events;
    const Row start{"front",
                    NumberFromOne(head),
                    NumberAt(record.from),
                    NumberAt(record.to),
                    "",
                    ObjectivesName(record.measured)};
    for (const Candidate& route : record.front.empty() ? std::vector<Candidate>(1) : record.front)
    {
        NoteRoute(start, route);
    }
}

void
ReplayRecorder::NoteChoice(uint32_t head, const Flow& flow, const Candidate& route)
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

void
ReplayRecorder::AddNodes(Part& part, double untilS) const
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
        for (const Period& term : m_offices[node])
        {
            add("replay-heads", {number}, term);
        }
        for (const Period& stay :
             m_scenario.trace ? m_scenario.trace->tracks[node].presence : std::vector<Period>(1))
        {
            add("replay-presence", {number}, stay);
        }
    }
    for (const HopRecorder::Link& link : m_hops.Links())
    {
        add("replay-links",
            {NumberFromOne(link.node), NumberFromOne(link.other)},
            {link.fromS, link.untilS});
    }
}

void
ReplayRecorder::AddPackets(Part& part, const std::vector<PacketFate>& packets, Row& leftOut) const
{
    const std::size_t every = (packets.size() + MOST_RECORDED_PACKETS - 1) / MOST_RECORDED_PACKETS;
    const Time deadline = Seconds(m_scenario.deadlineMs / 1000);
    std::vector<std::size_t> counts(m_scenario.flows.size());
    std::vector<Row>& rows = part["replay-packets"];
    for (const PacketFate& packet : packets)
    {
        if (counts.at(packet.flow)++ % every != 0)
        {
            continue;
        }
        const FlowPlan& flow = m_scenario.flows[packet.flow];
        Row nodes{NumberFromOne(flow.source)};
        Row times{"0"};
        for (const HopRecorder::Hop& hop : m_hops.RouteOf(packet.uid, flow.destination))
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

Part
ReplayRecorder::Finish(const std::vector<PacketFate>& packets) const
{
    const double untilS = std::max(
        m_fromS,
        std::min(m_endS.value_or(m_scenario.endS), m_hops.HopsEndS().value_or(m_scenario.endS)));
    Row leftOut;
    if (untilS < m_scenario.endS)
    {
        leftOut.push_back("It ends at " + FormatNumber(untilS, 4) + " s of " +
                          FormatNumber(m_scenario.endS) + " s, at its limit of " +
                          (m_endS == untilS ? m_limit : "hops") + ".");
    }
    if (const auto endS = m_hops.LinksEndS(); endS && *endS < untilS)
    {
        leftOut.push_back("It has no links after " + FormatNumber(*endS, 4) +
                          " s, since there were too many.");
    }
    Part part{{"replay-routes", m_routes}};
    AddNodes(part, untilS);
    for (std::size_t i = 0; i < m_scenario.flows.size(); ++i)
    {
        const FlowPlan& flow = m_scenario.flows[i];
        part["replay-flows"].push_back({NumberFromOne(i),
                                        NumberFromOne(flow.source),
                                        NumberFromOne(flow.destination),
                                        flow.trafficClass.name,
                                        std::to_string(flow.trafficClass.dscp),
                                        ObjectivesName(UsesMeasuredFront(flow.trafficClass))});
    }
    const auto end = std::find_if(packets.begin(), packets.end(), [&](const PacketFate& packet) {
        return packet.offeredAt.GetSeconds() > untilS;
    });
    AddPackets(part, {packets.begin(), end}, leftOut);
    part["replay-runs"] = {{Thousandths(m_fromS),
                            Thousandths(untilS),
                            FormatNumber(m_scenario.deadlineMs),
                            Join(leftOut, " ")}};
    return part;
}

} // namespace ns3::eqpo

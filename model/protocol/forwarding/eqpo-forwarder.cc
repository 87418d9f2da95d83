// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-forwarder.h"

#include "ns3/eqpo-compat.h"
#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/log.h"

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoForwarder");

namespace
{

/// A link's life is predicted to within about this, so a route is left that long before its end.
constexpr double LEAVING_S = 0.3;
/// A packet shares the air with those up to three hops ahead of it.
constexpr double PIPELINE_HOPS = 4;
/// In transmissions: twice the step in which HELLOs carry them.
constexpr double NOTABLE_SAVING = 0.25;
/// Where signals spread, a link does not break but wears out: it comes to cost this many times
/// more.
constexpr double WORN_OUT = 2;
/// About as long as the MAC's share of the queue lasts, in case it tells of no frame.
constexpr double PUMP_S = 0.005;
constexpr uint32_t IP_UDP_BYTES = 28;

} // namespace

Forwarder::Forwarder(Context& context,
                     Ptr<Ipv4> ipv4,
                     const Interfaces& interfaces,
                     Neighbors& neighbors,
                     Ways& ways,
                     Port& port,
                     Member& member)
    : m_context(context),
      m_ipv4(ipv4),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_ways(ways),
      m_member(member),
      m_flows(context),
      m_queue(context.settings,
              [this](const Datagram& datagram, DropCause cause) { Drop(datagram, cause); }),
      m_history(context.settings),
      m_monitor(context,
                neighbors,
                m_history,
                port,
                {[this](const Datagram& datagram) { Forward(datagram); },
                 [this](const Datagram& datagram, DropCause cause) { Drop(datagram, cause); }}),
      m_finder(context, neighbors, ways, m_flows, port, member, [this] { Reconsider(); }),
      m_throttle(context, port)
{
}

NodePath
Forwarder::VisitedBy(const Lane& lane) const
{
    if (!lane.previous)
    {
        return {};
    }
    const FlowEntry* entry = m_flows.Entries().Find(lane.flow);
    NodePath visited = entry != nullptr && entry->ComesFrom(lane.previous) && !entry->broken
                           ? entry->Before()
                           : NodePath{*lane.previous};
    if (PositionOn(visited, lane.flow.source) == visited.size())
    {
        visited.insert(visited.begin(), lane.flow.source);
    }
    return visited;
}

bool
Forwarder::HasWornOut(const Flow& flow, const FlowEntry& entry, const Link& link) const
{
    // Other classes may have chosen a poor link on purpose.
    return link.transmissions >
           WORN_OUT * (m_context.settings.WantsFewestTransmissions(flow.dscp) ? 1 : entry.planned);
}

std::optional<Forwarder::NextHop>
Forwarder::Choose(const Lane& lane, const NodePath& visited) const
{
    const FlowEntry* entry = m_flows.Entries().Find(lane.flow);
    std::optional<NextHop> installed;
    double toBeat = INFINITY;
    if (entry != nullptr)
    {
        const auto former =
            lane.previous ? m_flows.FormerNext(*entry, *lane.previous) : std::nullopt;
        if (const auto link = former ? m_neighbors.UsableLinkTo(*former) : std::nullopt)
        {
            return NextHop{*link, true, true, *former != entry->former.back()};
        }
        const auto link = !entry->broken && !entry->LeadsTo(visited)
                              ? m_neighbors.UsableLinkTo(entry->Next(), lane.interface)
                              : std::nullopt;
        if (link)
        {
            const bool onRoute = entry->ComesFrom(lane.previous);
            installed = {*link,
                         onRoute,
                         onRoute && entry->fromFront,
                         entry->Next() != entry->path.back()};
            if (onRoute && link->estimate.lifeS > LEAVING_S)
            {
                // Under congestion the head cannot keep its routes short. A class that only wants
                // few transmissions then takes a way that clearly saves some, as all do from a
                // link that has worn out.
                if (!HasWornOut(lane.flow, *entry, *link) &&
                    (link->verdict != Verdict::CONGESTED ||
                     !m_context.settings.WantsFewestTransmissions(lane.flow.dscp)))
                {
                    return installed;
                }
                toBeat = link->transmissions +
                         m_ways.AnnouncedBy(entry->Next(), lane.flow.destination) - NOTABLE_SAVING;
            }
        }
    }
    if (m_context.settings.localRepair && (lane.previous || !m_finder.IsNew(lane.flow)))
    {
        auto choice = m_ways.To(lane.flow.destination, visited, lane.interface);
        if (!choice && !installed)
        {
            choice = m_ways.OneWayTo(lane.flow.destination, visited, lane.interface);
        }
        if (choice && choice->way.transmissions < toBeat &&
            !(installed && installed->link.neighbor == choice->link.neighbor))
        {
            return NextHop{choice->link, false, false, !choice->way.relays.empty()};
        }
    }
    return installed;
}

bool
Forwarder::HasRoom(const Lane& lane, const NextHop& next) const
{
    const WifiTap* tap = m_interfaces.TapOf(next.link.neighbor->hop.interface);
    return tap == nullptr || tap->HasRoom(lane.flow.dscp);
}

void
Forwarder::NoteLeaving(const Lane& lane, bool stalled)
{
    FlowEntry* entry = m_flows.Find(lane.flow);
    if (entry == nullptr || !entry->ComesFrom(lane.previous))
    {
        return;
    }
    const auto link = m_neighbors.LinkTo(entry->Next());
    const bool ending =
        !link || link->estimate.lifeS <= LEAVING_S || HasWornOut(lane.flow, *entry, *link);
    if (!entry->broken && !ending)
    {
        if (IsUsable(link->verdict))
        {
            return;
        }
        if (link->estimate.heardAt > link->estimate.failedAt || stalled)
        {
            m_monitor.Retry(entry->Next());
        }
    }
    if (!entry->broken && !entry->givenUpAt)
    {
        NS_LOG_INFO(
            lane.flow << ": " << m_context.self << " gives up " << ToString(entry->path)
                      << ", since its link to " << entry->Next()
                      << (link ? Explain(link->evidence, link->estimate.lifeS) : " is gone"));
    }
    m_finder.GiveUp(lane.flow, *entry);
}

Ptr<Ipv4Route>
Forwarder::RouteOver(const Link& link, const Flow& flow) const
{
    return m_interfaces.MakeRoute(link.neighbor->hop.interface,
                                  link.neighbor->address,
                                  flow.destination,
                                  flow.source);
}

Ptr<Ipv4Route>
Forwarder::Depart(const Lane& lane,
                  const NextHop& next,
                  Ptr<const Packet> packet,
                  const Departure& departure)
{
    const Neighbor& neighbor = *next.link.neighbor;
    NS_LOG_LOGIC(lane.flow << ": " << m_context.self << " sends a packet to " << neighbor.node
                           << (next.onRoute ? " on its route" : " on a way of its own"));
    m_ways.NoteUse(lane.flow.destination);
    next.onRoute ? m_flows.Use(lane.flow) : NoteLeaving(lane, false);
    if (m_monitor.Sent(next.link, next.relay))
    {
        m_interfaces.TapOf(neighbor.hop.interface)
            ->Nudge(Mac48Address::ConvertFrom(neighbor.hop.mac), lane.flow.dscp);
    }
    // Packets that have had no next hop are let out slowly on purpose.
    if (departure.awaitingRoute.IsZero() && departure.inRepair.IsZero())
    {
        m_backlogS = BacklogS() + 0.1 * (departure.queued.GetSeconds() - BacklogS());
        m_backlogAt = Simulator::Now();
    }
    m_context.traces.forward(packet, departure);

    return RouteOver(next.link, lane.flow);
}

double
Forwarder::BacklogS() const
{
    return m_backlogS * std::exp(-(Simulator::Now() - m_backlogAt).GetSeconds());
}

Ptr<Ipv4Route>
Forwarder::RouteFor(const Lane& lane, Ptr<const Packet> packet)
{
    const bool waits = m_queue.Holds(lane) || m_throttle.Thins(lane.flow);
    const auto next = waits ? std::nullopt : Choose(lane, {});
    if (!next || !HasRoom(lane, *next))
    {
        return nullptr;
    }
    m_finder.NoteEntry(lane.flow, packet->GetSize() + IP_UDP_BYTES);
    return Depart(lane, *next, packet, {lane.flow, next->link.neighbor->node, next->onFront});
}

Ptr<Ipv4Route>
Forwarder::RouteInUse(const Lane& lane) const
{
    auto next = Choose(lane, {});
    m_flows.Entries().ForEach([&](const Flow& flow, const FlowEntry& entry) {
        if (!next && flow.destination == lane.flow.destination)
        {
            const NodePath before = entry.Before();
            next = Choose({flow,
                           before.empty() ? std::nullopt : std::optional(before.back()),
                           lane.interface},
                          before);
        }
    });
    if (next)
    {
        return RouteOver(next->link, lane.flow);
    }
    const auto way = m_ways.To(lane.flow.destination, {}, lane.interface);
    return way ? RouteOver(way->link, lane.flow) : nullptr;
}

void
Forwarder::Send(const Datagram& datagram, const NextHop& next)
{
    const Lane lane = LaneOf(datagram);
    Departure departure{lane.flow, next.link.neighbor->node, next.onFront};
    (datagram.first ? departure.awaitingRoute : departure.inRepair) = datagram.stalled;
    departure.queued = Simulator::Now() - datagram.waitingSince - datagram.stalled;
    WarnIfFlowMonitorHasGivenUp(datagram);
    const Ptr<Ipv4Route> route = Depart(lane, next, datagram.payload, departure);
    if (datagram.forward.IsNull())
    {
        m_ipv4->SendWithHeader(datagram.payload->Copy(), datagram.header, route);
    }
    else
    {
        datagram.forward(route, datagram.payload, datagram.header);
    }
}

void
Forwarder::Accept(Datagram datagram)
{
    // RFC 6864 lets such packets share one identification, by which nodes could not tell them
    // apart.
    if (!datagram.previous && datagram.header.IsDontFragment())
    {
        datagram.header.SetIdentification(++m_identification);
    }
    m_throttle.Admit(datagram) ? Forward(datagram) : Drop(datagram, DropCause::CONGESTION);
}

void
Forwarder::Forward(Datagram datagram)
{
    const Lane lane = LaneOf(datagram);
    if (!lane.previous)
    {
        m_finder.NoteEntry(lane.flow,
                           datagram.payload->GetSize() + datagram.header.GetSerializedSize());
        datagram.first = m_finder.IsNew(lane.flow);
    }
    datagram.congested = m_interfaces.Load() > CONGESTED_LOAD;
    datagram.visited = VisitedBy(lane);
    m_queue.Add(std::move(datagram));
    if (m_queue.IsStalled(lane))
    {
        m_ways.NoteUse(lane.flow.destination);
        // The previous hop has not heard that this node has no way.
        if (lane.previous && m_context.settings.localRepair)
        {
            m_member.HurryHello();
        }
        Serve(lane);
    }
    Pump();
}

void
Forwarder::Resume()
{
    if (m_queue.Size() > 0)
    {
        m_pump.RingWithin(Time());
    }
}

void
Forwarder::Reconsider()
{
    for (const Lane& lane : m_queue.Lanes(true))
    {
        if (Serve(lane) || !m_queue.IsStalled(lane))
        {
            Resume();
        }
    }
}

void
Forwarder::ForgetRoutes()
{
    m_flows.Clear();
}

void
Forwarder::Pump()
{
    for (bool sent = true; sent;)
    {
        sent = false;
        const std::vector<Lane> lanes = m_queue.Lanes(false);
        for (const Lane& lane : lanes)
        {
            sent = Serve(lane) || sent;
        }
        // Lanes may pause, and a MAC whose radio sleeps does not say when it has room again.
        if (!sent && !lanes.empty())
        {
            m_pump.RingWithin(Seconds(PUMP_S));
        }
    }
}

bool
Forwarder::Serve(const Lane& lane)
{
    if (!m_queue.IsStalled(lane) && !m_interfaces.HasRoom(lane.flow.dscp))
    {
        return false;
    }
    const Datagram* waiting = m_queue.Next(lane);
    if (waiting == nullptr)
    {
        return false;
    }
    const auto next = Choose(lane, waiting->visited);
    if (!next && lane.interface && Choose({lane.flow, lane.previous, {}}, waiting->visited))
    {
        Drop(m_queue.Take(lane, Time()), DropCause::NO_ROUTE);
        return true;
    }
    if (!next && !m_queue.IsStalled(lane))
    {
        m_searches[lane] = ++m_searchCount;
        m_agenda.After(Time(), [this, lane, search = m_searchCount] { Seek(lane, search, 0); });
    }
    m_queue.SetStalled(lane, !next);
    if (!next || !HasRoom(lane, *next))
    {
        return false;
    }
    const double airtimeS = m_interfaces.AirtimeS(next->link.neighbor->hop.interface,
                                                  waiting->payload->GetSize(),
                                                  next->link.estimate.bitsPerSecond);
    Send(m_queue.Take(lane,
                      Seconds(PIPELINE_HOPS * airtimeS * next->link.transmissions *
                              m_interfaces.Slowdown())),
         *next);
    return true;
}

void
Forwarder::Seek(const Lane& lane, uint64_t search, unsigned step)
{
    const auto found = m_searches.find(lane);
    if (found == m_searches.end() || found->second != search)
    {
        return;
    }
    const Settings& settings = m_context.settings;
    const bool callAtOnce = !settings.useHead && !lane.previous && m_finder.IsNew(lane.flow);
    // With a compute time, the wait for the head's first answer is what a study wants to see.
    if (callAtOnce || (step > 0 && !lane.previous && settings.cfeTime.IsZero()))
    {
        m_finder.StopWaiting(lane.flow);
    }
    Reconsider();
    if (!m_queue.IsStalled(lane))
    {
        m_searches.erase(lane);
        return;
    }
    const NodePath visited = VisitedBy(lane);
    const bool repair = settings.localRepair && (lane.previous || !m_finder.IsNew(lane.flow));
    m_ways.NoteUse(lane.flow.destination);
    NoteLeaving(lane, true);
    if (repair)
    {
        if (const auto doubted = m_ways.DoubtfulTo(lane.flow.destination, visited))
        {
            m_monitor.Retry(*doubted);
        }
        if (step == 0 && !callAtOnce)
        {
            NS_LOG_INFO(lane.flow << ": " << m_context.self
                                  << " has no next hop, and holds packets");
            m_member.HurryHello();
        }
        else if (!lane.previous)
        {
            m_finder.Flood(lane.flow);
        }
    }
    if (settings.useHead && step % 2 == 0 && (!lane.previous || !settings.localRepair))
    {
        m_finder.AskHead(lane.flow, visited);
    }
    // From the time for a neighbour's or the head's answer, up to a HELLO interval.
    const double waitS =
        std::min(std::ldexp(MAC_PERSISTENCE_S, static_cast<int>(std::min(step, 20U))),
                 std::max(settings.helloInterval.GetSeconds(), MAC_PERSISTENCE_S));
    m_agenda.After(Seconds(waitS * m_interfaces.Slowdown() * m_context.jitter->GetValue(0.9, 1.2)),
                   [this, lane, search, step] { Seek(lane, search, step + 1); });
}

void
Forwarder::Drop(const Datagram& datagram, DropCause cause)
{
    NS_LOG_INFO(FlowOf(datagram.header) << ": " << m_context.self << " drops a packet: " << cause);
    // "Network unreachable" would be untrue of any other drop, and add to the load that caused it.
    if (!m_error.IsNull() &&
        (cause == DropCause::NO_ROUTE || !compat::ErrorCallbackSendsIcmp<Icmpv4L4Protocol>(0)))
    {
        m_error(datagram.payload, datagram.header, Socket::ERROR_NOROUTETOHOST);
    }
    m_context.traces.drop(datagram.payload, datagram.header, cause);
    // On a congested channel it is collisions that use up the MAC's attempts.
    if (cause == DropCause::CONGESTION ||
        (cause == DropCause::RETRY_LIMIT && m_interfaces.Load() > CONGESTED_LOAD))
    {
        m_throttle.NoteShed(datagram);
    }
}

} // namespace ns3::eqpo

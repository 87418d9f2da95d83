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

/// A packet shares the air with those up to three hops ahead of it.
constexpr double PIPELINE_HOPS = 4;
constexpr uint32_t IP_UDP_BYTES = 28;

} // namespace

Forwarder::Forwarder(Context& context, Ptr<Ipv4> ipv4, const Layers& below)
    : m_context(context),
      m_ipv4(ipv4),
      m_below(below),
      m_queue(context.settings,
              [this](const Datagram& datagram, DropCause cause) { Drop(datagram, cause); })
{
}

std::optional<Forwarder::NextHop>
Forwarder::Choose(const Lane& lane) const
{
    const bool hasWays = m_context.settings.localRepair;
    const RouteEntry* route =
        lane.returned && hasWays ? nullptr : m_below.routes.For(lane.flow, lane.previous);
    if (const auto link = route != nullptr
                              ? m_below.links.UsableLinkTo(route->Next(), lane.interface)
                              : std::nullopt)
    {
        return NextHop{*link,
                       route,
                       route->Next() == route->path.back(),
                       static_cast<double>(route->path.size() - route->position - 2)};
    }
    if (const auto way =
            hasWays ? m_below.ways.To(lane.flow.destination, lane.interface) : std::nullopt)
    {
        return NextHop{way->link, nullptr, way->ends, way->transmissions - way->link.transmissions};
    }
    return std::nullopt;
}

std::optional<Forwarder::NextHop>
Forwarder::NoteAndChoose(const Lane& lane, uint32_t bytes)
{
    m_below.routes.NotePacket(lane.flow, lane.previous);
    auto next = Choose(lane);
    // Without ways for packets, a relay that is left with some has to ask for a route of its own.
    if (!lane.previous || (!next && !m_context.settings.localRepair))
    {
        m_below.finder.NoteEntry(lane.flow, bytes);
    }
    const Ipv4Address destination = lane.flow.destination;
    m_below.ways.NoteUse(destination, !next && !m_below.ways.To(destination), !lane.previous);
    return next;
}

Ptr<Ipv4Route>
Forwarder::RouteFor(const Lane& lane, Ptr<const Packet> packet, bool tcp)
{
    // Only Accept() can change the DSCP of a flow that has been refused.
    const bool waits = m_queue.Holds(lane) || IsGuaranteed(lane.flow);
    const uint32_t bytes = packet->GetSize() + IP_UDP_BYTES;
    const auto next = waits ? std::nullopt : NoteAndChoose(lane, bytes);
    return next && HasRoom(lane, *next) && Pay(lane.flow, *next, bytes, tcp)
               ? Depart(*next, packet, {lane.flow})
               : nullptr;
}

Ptr<Ipv4Route>
Forwarder::RouteInUse(const Lane& lane) const
{
    Lane asked = lane;
    m_below.routes.Entries().ForEach([&](const Flow& flow, const RouteEntry& entry) {
        if (flow.destination == lane.flow.destination && entry.position > 0 &&
            m_below.routes.For(asked.flow, asked.previous) == nullptr)
        {
            asked = {flow, entry.path[entry.position - 1], lane.interface};
        }
    });
    const auto next = Choose(asked);
    return next ? RouteOver(next->link, lane.flow) : nullptr;
}

void
Forwarder::Accept(Datagram datagram, bool enters)
{
    // RFC 6864 lets such packets share one identification, by which nodes could not tell them
    // apart.
    if (!datagram.previous && datagram.header.IsDontFragment())
    {
        datagram.header.SetIdentification(++m_identification);
    }
    if (const Flow flow = FlowOf(datagram.header); enters && IsGuaranteed(flow))
    {
        if (const uint8_t dscp = m_below.claims.Mark(flow); dscp != flow.dscp)
        {
            m_below.finder.NoteEntry(flow, SizeOf(datagram));
            datagram.header.SetDscp(static_cast<Ipv4Header::DscpType>(dscp));
        }
    }
    Forward(std::move(datagram));
}

void
Forwarder::NoteClass(uint8_t dscp)
{
    if (m_context.settings.GuaranteeOf(dscp) != nullptr && m_below.links.budget.NoteGuaranteed())
    {
        m_below.greeter.Hurry();
    }
}

bool
Forwarder::IsGuaranteed(const Flow& flow) const
{
    return m_context.settings.GuaranteeOf(flow.dscp) != nullptr;
}

void
Forwarder::Salvage(Datagram datagram, const std::optional<Link>& link, bool expired)
{
    const bool carries = link && Carries(link->verdict);
    // Where the channel is congested, further tries would only add to that.
    const unsigned resends =
        link && link->verdict == Verdict::CONGESTED && !IsGuaranteed(FlowOf(datagram.header))
            ? 0
            : m_context.settings.maxResends;
    if (carries && !expired && link->evidence.chanceOfArrival > 1 - NEGLIGIBLE_CHANCE)
    {
        return;
    }
    m_history.Trace(datagram);
    if (expired ? carries : m_history.CountFailure(datagram.header) > resends)
    {
        Drop(datagram, expired ? DropCause::CONGESTION : DropCause::RETRY_LIMIT);
        return;
    }
    Forward(std::move(datagram));
}

void
Forwarder::Forward(Datagram datagram)
{
    datagram.first = m_running.Find(FlowOf(datagram.header)) == nullptr && !datagram.previous;
    datagram.congested = m_below.links.budget.IsSpent();
    m_queue.Add(std::move(datagram));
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
Forwarder::Pump()
{
    for (const bool guaranteed : {true, false})
    {
        for (bool sent = true; sent;)
        {
            sent = false;
            for (const Lane& lane : m_queue.Lanes())
            {
                sent = (IsGuaranteed(lane.flow) == guaranteed && Serve(lane)) || sent;
            }
        }
    }
    // Searches go on, lanes may pause, and a MAC whose radio sleeps does not say when it has room.
    for (const Lane& lane : m_queue.Lanes())
    {
        m_pump.RingWithin(Seconds(MAC_PERSISTENCE_S / (m_queue.IsStalled(lane) ? 5 : 10)));
    }
}

bool
Forwarder::Serve(const Lane& lane)
{
    const Datagram* waiting = m_queue.Next(lane);
    if (waiting == nullptr ||
        (!m_queue.IsStalled(lane) && !m_below.interfaces.HasRoom(lane.flow.dscp)))
    {
        return false;
    }
    const uint32_t bytes = SizeOf(*waiting);
    const auto next = NoteAndChoose(lane, bytes);
    if (!next && lane.interface && Choose({lane.flow, lane.previous, {}}))
    {
        Drop(m_queue.Take(lane, Time()), DropCause::NO_ROUTE);
        return true;
    }
    m_queue.SetStalled(lane, !next);
    if (!next || !HasRoom(lane, *next))
    {
        return false;
    }
    if (!Pay(lane.flow, *next, bytes, IsTcp(*waiting)))
    {
        // TCP takes its pace from the wait, and a backlog is no overload.
        if (IsTcp(*waiting) || waiting->stalled > Seconds(MAC_LIFETIME_S))
        {
            return false;
        }
        Drop(m_queue.Take(lane, Time()), DropCause::CONGESTION);
        return true;
    }
    const double pauseS = PIPELINE_HOPS * AirtimeS(*next, bytes) * next->link.transmissions *
                          m_below.links.budget.Needed();
    Send(m_queue.Take(lane, Seconds(pauseS)), *next);
    return true;
}

double
Forwarder::AirtimeS(const NextHop& next, uint32_t bytes) const
{
    return m_below.interfaces.AirtimeS(next.link.neighbor->hop.interface,
                                       bytes,
                                       next.link.estimate.bitsPerSecond);
}

bool
Forwarder::Pay(const Flow& flow, const NextHop& next, uint32_t bytes, bool tcp)
{
    // Flows that start together would else choke the requests that are to sort them out.
    return (IsGuaranteed(flow) && !m_below.claims.IsOpen(flow)) ||
           m_below.links.budget.Spend(flow,
                                      {AirtimeS(next, bytes),
                                       next.link.transmissions,
                                       next.later,
                                       tcp,
                                       next.link.neighbor->load});
}

bool
Forwarder::HasRoom(const Lane& lane, const NextHop& next) const
{
    const WifiTap* tap = m_below.interfaces.TapOf(next.link.neighbor->hop.interface);
    return tap == nullptr || tap->HasRoom(lane.flow.dscp);
}

void
Forwarder::Send(const Datagram& datagram, const NextHop& next)
{
    Departure departure{FlowOf(datagram.header)};
    (datagram.first ? departure.awaitingRoute : departure.inRepair) = datagram.stalled;
    departure.queued = Simulator::Now() - datagram.waitingSince - datagram.stalled;
    WarnIfFlowMonitorHasGivenUp(datagram);
    const Ptr<Ipv4Route> route = Depart(next, datagram.payload, departure);
    if (datagram.forward.IsNull())
    {
        m_ipv4->SendWithHeader(datagram.payload->Copy(), datagram.header, route);
    }
    else
    {
        datagram.forward(route, datagram.payload, datagram.header);
    }
}

Ptr<Ipv4Route>
Forwarder::Depart(const NextHop& next, Ptr<const Packet> packet, Departure departure)
{
    const Flow& flow = departure.flow;
    const Neighbor& neighbor = *next.link.neighbor;
    departure.nextHop = neighbor.node;
    departure.onFront = next.route != nullptr;
    departure.route = departure.onFront ? next.route->path : NodePath{};
    NS_LOG_LOGIC(flow << ": " << m_context.self << " sends a packet to " << neighbor.node
                      << (departure.onFront ? " on its route" : " on a way of its own"));
    m_running.Keep(flow, m_context.settings.routeTimeout);
    NoteClass(flow.dscp);
    if (m_below.monitor.Sent(next.link, !next.ends))
    {
        m_below.interfaces.TapOf(neighbor.hop.interface)
            ->Nudge(Mac48Address::ConvertFrom(neighbor.hop.mac), flow.dscp);
    }
    // Packets that have had no next hop are let out slowly on purpose.
    if (departure.awaitingRoute.IsZero() && departure.inRepair.IsZero())
    {
        m_backlogS = BacklogS() + 0.1 * (departure.queued.GetSeconds() - BacklogS());
        m_backlogAt = Simulator::Now();
    }
    SetPowerMargin(*ConstCast<Packet>(packet),
                   departure.onFront ? next.route->margin : PowerMargin::USUAL);
    m_context.traces.forward(packet, departure);
    return RouteOver(next.link, flow);
}

Ptr<Ipv4Route>
Forwarder::RouteOver(const Link& link, const Flow& flow) const
{
    return m_below.interfaces.MakeRoute(link.neighbor->hop.interface,
                                        link.neighbor->address,
                                        flow.destination,
                                        flow.source);
}

double
Forwarder::BacklogS() const
{
    return m_backlogS * std::exp(-(Simulator::Now() - m_backlogAt).GetSeconds());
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
}

} // namespace ns3::eqpo

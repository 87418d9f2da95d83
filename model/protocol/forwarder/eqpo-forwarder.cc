// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-forwarder.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoForwarder");

namespace
{

/// A packet contends for the channel with those up to three hops ahead of it.
constexpr double PIPELINE_HOPS = 4;
/// The transmissions on those hops, with the retries of a busy channel.
constexpr double CHARGED_TRANSMISSIONS = 1.5 * PIPELINE_HOPS;

} // namespace

Forwarder::Forwarder(Context& context, Ptr<Ipv4> ipv4, const Layers& below)
    : m_context(context),
      m_ipv4(ipv4),
      m_below(below),
      m_drops(context, ipv4),
      m_queue(context.settings,
              [this](const Datagram& datagram, DropCause cause) { Shed(datagram, cause); })
{
}

std::optional<Forwarder::NextHop>
Forwarder::Choose(const Flow& flow, const Arrival& arrival) const
{
    const bool hasFallback = m_below.flowRoutes.AllowsLocalRepair(flow) ||
                             (arrival.returned && m_context.settings.localRepair);
    const FlowRoute* route =
        arrival.returned && hasFallback ? nullptr : m_below.flowRoutes.For(flow, arrival.previous);
    if (const auto link = route != nullptr
                              ? m_below.links.UsableLinkTo(route->Next(), arrival.boundInterface)
                              : std::nullopt;
        link && link->CarriesData())
    {
        return NextHop{*link,
                       route,
                       route->Next() == route->path.back(),
                       static_cast<double>(route->path.size() - route->position - 2)};
    }
    if (const auto fallback =
            hasFallback ? m_below.distanceVector.To(flow.destination, arrival.boundInterface)
                        : std::nullopt)
    {
        return NextHop{fallback->link, nullptr, fallback->ends, fallback->etx - fallback->link.etx};
    }
    return std::nullopt;
}

std::optional<Forwarder::NextHop>
Forwarder::NoteAndChoose(const Datagram& datagram)
{
    const Flow flow = FlowOf(datagram.header);
    const Arrival& arrival = datagram.arrival;
    m_below.flowRoutes.NotePacket(flow, arrival.previous);
    auto next = Choose(flow, arrival);
    // Without local repair, a relay that is left with packets has to request a flow route itself.
    if (!arrival.previous || (!next && !m_below.flowRoutes.AllowsLocalRepair(flow)))
    {
        m_below.finder.NoteEntry(flow, SizeOf(datagram));
    }
    m_below.distanceVector.NoteUse(flow.destination,
                                   !next && !m_below.distanceVector.To(flow.destination),
                                   !arrival.previous);
    return next;
}

Ptr<Ipv4Route>
Forwarder::RouteInUse(const Flow& flow, std::optional<uint32_t> interface) const
{
    Flow asked = flow;
    Arrival arrival;
    arrival.boundInterface = interface;
    m_below.flowRoutes.Entries().ForEach([&](const Flow& passing, const FlowRoute& entry) {
        if (passing.destination == flow.destination && entry.position > 0 &&
            m_below.flowRoutes.For(asked, arrival.previous) == nullptr)
        {
            asked = passing;
            arrival.previous = entry.path[entry.position - 1];
        }
    });
    const auto next = Choose(asked, arrival);
    return next ? RouteOver(next->link, flow) : nullptr;
}

void
Forwarder::Accept(Datagram datagram)
{
    datagram.arrival.at = Simulator::Now();
    datagram.arrival.microflow = MicroflowOf(datagram.header, *datagram.payload);
    datagram.arrival.order = ++m_arrivals;
    Enqueue(std::move(datagram));
    ServeQueues();
}

void
Forwarder::NoteDone(const Ipv4Header& header)
{
    if (const PacketHistory::Sent* sent = m_history.FindSent(header))
    {
        // A guarantee covers the earlier attempts too.
        const Microflow& microflow = sent->arrival.microflow;
        const bool whole =
            sent->failures > 0 && m_context.settings.HasPriority(microflow.flow.dscp);
        const Time waited = Simulator::Now() - (whole ? sent->arrival.at : sent->readyAt);
        const Time allowed = HopDelayOf(microflow, m_context.settings);
        m_below.links.fairShare.NoteDelay(microflow, waited.GetSeconds() / allowed.GetSeconds());
    }
}

void
Forwarder::Salvage(Datagram datagram, const std::optional<Link>& link, const MacFailure& failure)
{
    PacketHistory::Sent* sent = m_history.FindSent(datagram.header);
    // Another protocol of a routing list may have sent it.
    if (sent == nullptr)
    {
        return;
    }
    datagram.arrival = sent->arrival;
    DropReporter::MarkAsCopy(*datagram.payload);
    // On a busy channel a late packet would take airtime from one that can still be in time.
    const bool yields = m_below.links.fairShare.MustYield(sent->arrival.microflow) &&
                        Simulator::Now() - sent->arrival.at >
                            HopDelayOf(sent->arrival.microflow, m_context.settings);
    datagram.transmitted = sent->transmitted |= failure.transmitted;
    if (failure.cause == MacFailure::Cause::RETRY_LIMIT &&
        (++sent->failures > m_context.settings.maxResends || yields))
    {
        m_drops.Drop(datagram, DropCause::RETRY_LIMIT);
    }
    else if (failure.cause == MacFailure::Cause::EXPIRED && link && IsUsable(link->state))
    {
        m_drops.Drop(datagram, DropCause::CONGESTION);
    }
    else
    {
        Enqueue(std::move(datagram));
        Resume();
    }
}

void
Forwarder::Shed(const Datagram& datagram, DropCause cause)
{
    if (cause != DropCause::NO_ROUTE)
    {
        m_below.links.fairShare.NoteDelay(datagram.arrival.microflow, HUGE_VAL);
    }
    m_drops.Drop(datagram, cause);
}

void
Forwarder::Enqueue(Datagram datagram)
{
    datagram.first =
        m_running.Find(FlowOf(datagram.header)) == nullptr && !datagram.arrival.previous;
    m_queue.Add(std::move(datagram));
}

void
Forwarder::Resume()
{
    if (m_queue.Size() > 0)
    {
        // By then, all frames that the MAC returns at this instant are back in their queues.
        m_serveTimer.ExpireWithin(TimeStep(1));
    }
}

std::vector<QueueId>
Forwarder::QueuesInTurn() const
{
    const auto rank = [this](const QueueId& id) {
        return std::pair(!m_context.settings.HasPriority(id.first.flow.dscp),
                         m_below.links.fairShare.ShareOf(id.first));
    };
    std::vector<QueueId> ids = m_queue.Queues();
    std::stable_sort(ids.begin(), ids.end(), [&](const QueueId& a, const QueueId& b) {
        return rank(a) < rank(b);
    });
    return ids;
}

void
Forwarder::ServeQueues()
{
    m_queue.Expire(m_below.links.fairShare.IsBusy() ||
                   std::isfinite(m_below.links.fairShare.Limit()));
    for (bool sent = true; sent;)
    {
        const std::vector<QueueId> ids = QueuesInTurn();
        sent = std::any_of(ids.begin(), ids.end(), [this](const QueueId& id) { return Serve(id); });
    }
    // Poll: route discoveries must be repeated, paused queues resume, and a MAC whose radio sleeps
    // does not signal that it has room.
    for (const QueueId& id : m_queue.Queues())
    {
        m_serveTimer.ExpireWithin(Seconds(MAC_PERSISTENCE_S / (m_queue.IsStalled(id) ? 5 : 10)));
    }
}

bool
Forwarder::WaitsForWindow(const Datagram& datagram) const
{
    SleepGate* gate = m_below.links.sleepGate;
    const Flow flow = FlowOf(datagram.header);
    const auto next = gate != nullptr ? Choose(flow, datagram.arrival) : std::nullopt;
    return next && !gate->Passes(flow, datagram.arrival.at, *next->link.neighbor);
}

bool
Forwarder::Serve(const QueueId& id)
{
    const Flow& flow = id.first.flow;
    const Datagram* waiting = m_queue.Next(id);
    if (waiting == nullptr || (!m_queue.IsStalled(id) && !m_below.interfaces.HasRoom(flow.dscp)))
    {
        return false;
    }
    FairShare& fairShare = m_below.links.fairShare;
    if (!fairShare.MaySend(id.first))
    {
        // TCP slows down when its packets wait. Any other sender does not, so its excess is
        // dropped; otherwise all its packets would be late.
        if (!IsTcp(waiting->header) && waiting->stalled.IsZero())
        {
            m_drops.Drop(m_queue.Take(id, Time()), DropCause::CONGESTION);
            return true;
        }
        m_queue.HoldBack(id);
        return false;
    }
    if (WaitsForWindow(*waiting))
    {
        m_queue.SetStalled(id, false);
        m_queue.HoldBack(id);
        return false;
    }
    const auto next = NoteAndChoose(*waiting);
    if (!next && id.second && Choose(flow, {waiting->arrival.previous}))
    {
        m_drops.Drop(m_queue.Take(id, Time()), DropCause::NO_ROUTE);
        return true;
    }
    m_queue.SetStalled(id, !next);
    if (!next || !m_below.interfaces.HasRoom(flow.dscp, next->link.neighbor->hop.interface))
    {
        return false;
    }
    const double attemptS = m_below.interfaces.AirtimeS(next->link.neighbor->hop.interface,
                                                        SizeOf(*waiting),
                                                        next->link.estimate.bitsPerSecond);
    const double etx = next->link.etx + next->later;
    // A hidden terminal's victim is not charged for its collisions, or it would be the one to
    // yield.
    const double attempts = std::min(next->link.etx, 1 / next->link.estimate.QualityBySignal());
    fairShare.Charge(id.first, attemptS * std::min(attempts + next->later, CHARGED_TRANSMISSIONS));
    // Packets that have waited for a route leave no faster than the relays can pass them on.
    const double pauseS =
        waiting->stalled > HopDelayOf(id.first, m_context.settings)
            ? attemptS * std::min(etx, PIPELINE_HOPS * next->link.etx) * fairShare.Slowdown()
            : 0;
    Send(m_queue.Take(id, Seconds(pauseS)), *next);
    return true;
}

void
Forwarder::Send(Datagram datagram, const NextHop& next)
{
    // Done this late so that packets which are never sent use up no identification.
    if (std::exchange(datagram.arrival.enters, false))
    {
        m_history.MakeUnique(datagram.header);
    }
    m_history.Departed(datagram);
    NoteDeparture(datagram, next);
    const Ptr<Ipv4Route> route = RouteOver(next.link, FlowOf(datagram.header));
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
Forwarder::NoteDeparture(const Datagram& datagram, const NextHop& next)
{
    const Flow flow = FlowOf(datagram.header);
    Departure departure{flow};
    (datagram.first ? departure.awaitingRoute : departure.inRepair) = datagram.stalled;
    departure.queued = Simulator::Now() - datagram.queuedAt - datagram.stalled;
    const Neighbor& neighbor = *next.link.neighbor;
    departure.nextHop = neighbor.node;
    departure.onFront = next.route != nullptr && !next.route->fallback;
    departure.route = next.route != nullptr ? next.route->path : NodePath{};
    NS_LOG_LOGIC(
        flow << ": " << m_context.self << " sends a packet to " << neighbor.node
             << (next.route != nullptr ? " on its flow route" : " on a distance-vector route"));
    m_running.Keep(flow, m_context.settings.routeTimeout);
    m_below.monitor.Sent(next.link, !next.ends);
    // Packets that waited for a route are paced on purpose, so they do not count as backlog. Nor
    // does the wait for a wake window.
    if (datagram.stalled.IsZero())
    {
        const Time wait = m_below.links.sleepGate != nullptr
                              ? Simulator::Now() - std::max(datagram.readyAt, datagram.queuedAt)
                              : departure.queued;
        m_backlogS = BacklogS() + 0.1 * (wait.GetSeconds() - BacklogS());
        m_backlogAt = Simulator::Now();
    }
    SetPowerMargin(*ConstCast<Packet>(datagram.payload),
                   next.route != nullptr ? next.route->margin : PowerMargin::USUAL);
    m_context.traces.forward(datagram.payload, departure);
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

} // namespace ns3::eqpo

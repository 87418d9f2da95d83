// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flow-route-table.h"

#include "eqpo-hop-state.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// How long packets stay on a route that is given up, while the head sends another.
constexpr double MOST_GRACE_S = 2.5;

} // namespace

FlowRouteTable::FlowRouteTable(Context& context,
                               LinkLayer& links,
                               const DistanceVector& distanceVector,
                               std::function<void(const Flow&, const LinkRecord&)> onRouteError)
    : m_context(context),
      m_links(links),
      m_distanceVector(distanceVector),
      m_onRouteError(std::move(onRouteError))
{
}

FlowRoute&
FlowRouteTable::Keep(const Flow& flow, std::size_t position)
{
    return m_entries.Keep(flow, m_context.settings.routeTimeout * (position == 0 ? 1 : 2));
}

void
FlowRouteTable::Set(const Install& install)
{
    const std::size_t position = PositionOn(install.path, m_context.self);
    NS_ASSERT(position + 1 < install.path.size());
    const auto link = m_links.UsableLinkTo(install.path[position + 1]);
    FlowRoute& entry = Keep(install.flow, position);
    const bool changed = entry.path != install.path;
    entry = {install.path,
             position,
             install.pinned,
             link ? link->etx : 1,
             std::nullopt,
             MarginAt(install.margins, position),
             install.fallback};
    if (changed)
    {
        m_context.traces.routeChanged(install.flow, install.path);
    }
}

const FlowRoute*
FlowRouteTable::For(const Flow& flow, std::optional<Ipv4Address> previous) const
{
    const FlowRoute* entry = m_entries.Find(flow);
    // Without local repair, a packet that has left its route has nothing else to follow.
    return entry != nullptr && Simulator::Now() < entry->endsAt.value_or(Time::Max()) &&
                   (entry->ComesFrom(previous) || !AllowsLocalRepair(flow))
               ? entry
               : nullptr;
}

bool
FlowRouteTable::AllowsLocalRepair(const Flow& flow) const
{
    const Settings& settings = m_context.settings;
    const FlowRoute* entry = settings.KeepsToFlowRoutes(flow.dscp) ? m_entries.Find(flow) : nullptr;
    // If the head has not replaced a route by then, it cannot, and the packets still have to
    // arrive.
    return settings.localRepair &&
           (entry == nullptr ||
            (entry->endsAt &&
             Simulator::Now() >
                 *entry->endsAt + settings.Intervals(settings.headTimeoutIntervals)));
}

void
FlowRouteTable::NotePacket(const Flow& flow, std::optional<Ipv4Address> previous)
{
    const FlowRoute* followed = For(flow, previous);
    if (followed == nullptr)
    {
        return;
    }
    FlowRoute& entry = Keep(flow, followed->position);
    const auto link = m_links.LinkTo(entry.Next());
    const bool mayPass = entry.position == 0 || m_context.settings.relay;
    HopEvidence hop{mayPass && link && link->CarriesData()};
    if (hop.usable)
    {
        const auto fallback = entry.pinned ? std::nullopt : m_distanceVector.To(flow.destination);
        const double cost =
            link->etx + m_distanceVector.AdvertisedBy(entry.Next(), flow.destination);
        const double saving = fallback && std::isfinite(cost)
                                  ? (1 - m_context.settings.hysteresis) * cost - fallback->etx
                                  : 0;
        hop = {true,
               link->estimate.lifetimeS,
               link->etx,
               entry.plannedCost,
               saving,
               m_links.fairShare.IsBusy(),
               entry.pinned};
    }
    const HopState state = StateOfHop(hop);
    if (state == HopState::GOOD)
    {
        return;
    }
    if (!entry.endsAt)
    {
        // The log component that reports each packet's next hop.
        NS_LOG_STATIC_TEMPLATE_DEFINE("EqpoForwarder");
        NS_LOG_INFO(flow << ": " << m_context.self << " gives up " << ToString(entry.path)
                         << ", since its link to " << entry.Next()
                         << (link ? Explain(link->evidence) : " is gone") << ". It " << state);
    }
    GiveUp(
        flow,
        entry,
        {m_context.self, link && mayPass ? link->Describe() : ReportedLink{entry.Next(), 0, 0, 0}},
        state == HopState::DEGRADED && !entry.pinned);
}

void
FlowRouteTable::Receive(Ipv4Address sender, const RouteError& error)
{
    FlowRoute* entry = m_entries.Find(error.flow);
    if (entry != nullptr && entry->Next() == sender)
    {
        GiveUp(error.flow, *entry, error.cause, false);
    }
}

void
FlowRouteTable::GiveUp(const Flow& flow, FlowRoute& entry, const LinkRecord& cause, bool urgent)
{
    // While the link lasts, packets keep using it until a new route arrives. On a busy channel none
    // will, unless the route is pinned.
    const double graceS =
        urgent || (!entry.pinned && m_links.fairShare.IsBusy()) ? 0 : MOST_GRACE_S;
    const bool forbidden =
        std::count(cause.link.values.begin(), cause.link.values.end(), INFINITY) > 0;
    const Time end =
        Simulator::Now() + Seconds(forbidden ? 0 : std::min(cause.link.lifetimeS / 2, graceS));
    if (std::exchange(entry.endsAt, std::min(end, entry.endsAt.value_or(end))))
    {
        return;
    }
    entry.position > 0
        ? m_links.Send(m_links.Compose(RouteError{flow, cause}), entry.path[entry.position - 1])
        : m_onRouteError(flow, cause);
}

} // namespace ns3::eqpo

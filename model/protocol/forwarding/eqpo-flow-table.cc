// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flow-table.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A packet may have waited at this node's predecessor, and then in its MAC.
constexpr double IN_FLIGHT_S = 2 * MAC_LIFETIME_S;

} // namespace

bool
FlowEntry::LeadsTo(const NodePath& nodes) const
{
    return std::find_first_of(path.begin() + static_cast<std::ptrdiff_t>(position) + 1,
                              path.end(),
                              nodes.begin(),
                              nodes.end()) != path.end();
}

FlowTable::FlowTable(Context& context)
    : m_context(context)
{
}

Time
FlowTable::LifetimeAt(std::size_t position) const
{
    return m_context.settings.routeTimeout * (position == 0 ? 1 : 2);
}

void
FlowTable::Set(const Flow& flow, const NodePath& path, bool fromFront)
{
    const std::size_t position = PositionOn(path, m_context.self);
    NS_ASSERT(position + 1 < path.size());
    FlowEntry* entry = m_entries.Find(flow);
    // Only traffic keeps a flow alive at its first node, or the head would renew it for ever.
    if (entry == nullptr || position > 0 || entry->broken || entry->givenUpAt)
    {
        entry = &m_entries.Keep(flow, LifetimeAt(position));
    }
    entry->broken = false;
    entry->fromFront = fromFront;
    entry->givenUpAt.reset();
    entry->position = position;
    if (entry->path != path)
    {
        entry->former = std::exchange(entry->path, path);
        entry->changedAt = Simulator::Now();
        m_context.traces.routeChanged(flow, path);
    }
}

FlowEntry*
FlowTable::Find(const Flow& flow)
{
    return m_entries.Find(flow);
}

void
FlowTable::Use(const Flow& flow)
{
    if (const FlowEntry* entry = m_entries.Find(flow))
    {
        m_entries.Keep(flow, LifetimeAt(entry->position));
    }
}

std::optional<Ipv4Address>
FlowTable::FormerNext(const FlowEntry& entry, Ipv4Address previous) const
{
    const NodePath& former = entry.former;
    const std::size_t was = PositionOn(former, m_context.self);
    if (Simulator::Now() - entry.changedAt > Seconds(IN_FLIGHT_S) || was == 0 ||
        was >= former.size() || former[was - 1] != previous)
    {
        return std::nullopt;
    }
    const bool cameAnotherWay = entry.position == 0 || entry.path[entry.position - 1] != previous;
    const bool leadsBack =
        entry.LeadsTo({former.begin(), former.begin() + static_cast<std::ptrdiff_t>(was)});
    return cameAnotherWay || leadsBack ? std::optional(former[was + 1]) : std::nullopt;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-detours.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr double OFFER_WINDOW_S = 0.04;
constexpr double OFFER_JITTER_S = 0.005;
constexpr double RECENT_USE_S = 1;
constexpr double GOOD_CHANCE = 0.8;

/// The node behind the broken link may itself be dead, so rejoining further on is preferred.
constexpr double DOUBT_TRANSMISSIONS = 3;

NodePath
Join(const NodePath& path, std::size_t count, const NodePath& rest)
{
    NodePath joined(path.begin(), path.begin() + static_cast<std::ptrdiff_t>(count));
    joined.insert(joined.end(), rest.begin(), rest.end());
    return joined;
}

NodePath
From(const NodePath& path, std::size_t position)
{
    return {path.begin() + static_cast<std::ptrdiff_t>(position), path.end()};
}

} // namespace

Detours::Detours(const Context& context, const Neighbors& neighbors, FlowTable& flows, Port& port)
    : m_context(context),
      m_neighbors(neighbors),
      m_flows(flows),
      m_port(port)
{
}

Detours::Way
Detours::Rejoin(const NodePath& path, std::size_t first, double minQuality) const
{
    Way best;
    for (std::size_t position = first; position < path.size(); ++position)
    {
        const Neighbor* link = m_neighbors.LinkTo(path[position]);
        if (link == nullptr || !m_neighbors.IsPresent(*link) ||
            m_neighbors.Quality(*link) < minQuality)
        {
            continue;
        }
        const double transmissions =
            1 / m_neighbors.Quality(*link) + static_cast<double>(path.size() - 1 - position);
        if (transmissions < best.transmissions)
        {
            best = {From(path, position), transmissions};
        }
    }
    return best;
}

NodePath
Detours::Shortcut(const FlowEntry& entry) const
{
    const Way way = Rejoin(entry.path, entry.position + 2, m_context.settings.minLinkQuality);
    return way.rest.empty() ? NodePath{} : Join(entry.path, entry.position + 1, way.rest);
}

Time
Detours::Call(const Flow& flow, const FlowEntry& entry)
{
    m_port.Broadcast(m_port.Compose(Detour{flow, entry.path}));
    return Seconds(OFFER_WINDOW_S + 2 * OFFER_JITTER_S);
}

Detours::Way
Detours::WayOn(const Detour& detour, std::size_t visited) const
{
    const NodePath& path = detour.path;
    const std::size_t position = PositionOn(path, m_context.self);
    if (position + 1 == path.size())
    {
        return {{}, 0};
    }
    if (position < visited)
    {
        return {};
    }
    const FlowEntry* entry = m_flows.Find(detour.flow);
    if (entry != nullptr &&
        (position < path.size() || Simulator::Now() - entry->usedAt < Seconds(RECENT_USE_S)))
    {
        // A route in use is not changed, only offered as it is.
        const NodePath rest = From(entry->path, entry->position + 1);
        if (entry->LeadsTo(Join(path, visited, {})) || entry->broken ||
            m_neighbors.LinkTo(entry->Next()) == nullptr)
        {
            return {};
        }
        return {rest, static_cast<double>(rest.size())};
    }
    if (position < path.size())
    {
        return {};
    }
    const double minQuality = m_context.settings.minLinkQuality / 2;
    const Way behind = Rejoin(path, visited + 1, minQuality);
    Way any = Rejoin(path, visited, minQuality);
    any.transmissions += visited + 1 < path.size() ? DOUBT_TRANSMISSIONS : 0;
    return behind.transmissions < any.transmissions ? behind : any;
}

void
Detours::Receive(Ipv4Address origin, const Detour& detour)
{
    const std::size_t visited = PositionOn(detour.path, origin) + 1;
    const Neighbor* caller = m_neighbors.LinkTo(origin);
    Way way = WayOn(detour, visited);
    if (caller == nullptr || std::isinf(way.transmissions) ||
        visited + way.rest.size() >= MAX_PATH_NODES)
    {
        return;
    }
    way.rest.insert(way.rest.begin(), m_context.self);
    m_offers.Keep(detour.flow, Seconds(2 * OFFER_WINDOW_S)) = Join(detour.path, visited, way.rest);

    const double extra = std::max(0.0,
                                  1 / m_neighbors.Quality(*caller) + way.transmissions -
                                      static_cast<double>(detour.path.size() - visited));
    const double delay = OFFER_WINDOW_S * extra / (extra + DOUBT_TRANSMISSIONS) +
                         m_context.jitter->GetValue(0, OFFER_JITTER_S);
    m_agenda.After(Seconds(delay), [this, origin, flow = detour.flow] {
        if (const NodePath* path = m_offers.Find(flow))
        {
            if (PositionOn(*path, m_context.self) + 1 < path->size())
            {
                m_flows.Set(flow, *path);
            }
            // The broadcast silences the other helpers. A caller that hears badly needs the MAC's
            // retries as well.
            const Message offer = m_port.Compose(Offer{flow, *path});
            m_port.Broadcast(offer);
            if (const Neighbor* link = m_neighbors.LinkTo(origin);
                link != nullptr && m_neighbors.ChanceToReach(*link) < GOOD_CHANCE)
            {
                m_port.Send(offer, origin);
            }
            m_offers.Erase(flow);
        }
    });
}

void
Detours::Receive(const Offer& offer)
{
    m_offers.Erase(offer.flow);
}

} // namespace ns3::eqpo

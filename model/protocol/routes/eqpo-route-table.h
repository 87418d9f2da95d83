// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_TABLE_H
#define EQPO_ROUTE_TABLE_H

#include "model/protocol/ways/eqpo-ways.h"

namespace ns3::eqpo
{

/// A node's part in one flow's route.
struct RouteEntry
{
    NodePath path;           ///< the route
    std::size_t position{0}; ///< of this node on it
    bool pinned{false};      ///< see Install
    double plannedCost{1};   ///< the transmissions on its next link, when it came
    /// Set once it is given up: from when on packets no longer follow it.
    std::optional<Time> endsAt;
    PowerMargin margin{PowerMargin::USUAL}; ///< of its next hop

    /// @return the next hop
    Ipv4Address Next() const
    {
        return path[position + 1];
    }

    /// @return whether a packet from @p previous, or else from this node, is on the route
    bool ComesFrom(std::optional<Ipv4Address> previous) const
    {
        return position == 0 ? !previous : previous == path[position - 1];
    }
};

/// The head's routes that start at or pass this node. It gives up those that no longer serve.
class RouteTable
{
  public:
    /// The references must outlive the table. @p onLoss is called for each route that is given up
    /// at its first node, and @p links takes the news there.
    RouteTable(Context& context,
               LinkLayer& links,
               const Ways& ways,
               std::function<void(const Flow&, const Leg&)> onLoss);

    /// Sets a route, on which this node must have a successor.
    void Set(const Install& install);
    /// @return the route that a packet from @p previous, or else from this node, follows; or
    /// nullptr
    const RouteEntry* For(const Flow& flow, std::optional<Ipv4Address> previous) const;
    /// Notes such a packet. That keeps its route alive, and has the next hop judged.
    void NotePacket(const Flow& flow, std::optional<Ipv4Address> previous);
    void Receive(Ipv4Address sender, const Break& notice);

    /// Removes all routes.
    void Clear()
    {
        m_entries.Clear();
    }

    /// @return all of them
    const ExpiringMap<Flow, RouteEntry>& Entries() const
    {
        return m_entries;
    }

  private:
    /// Renews an entry. A route's first node forgets it before the relays do.
    RouteEntry& Keep(const Flow& flow, std::size_t position);
    /// Ends a route here, and tells the node before, once. @param urgent whether a way serves
    /// each packet far better
    void GiveUp(const Flow& flow, RouteEntry& entry, const Leg& cause, bool urgent);

    Context& m_context;
    LinkLayer& m_links;
    const Ways& m_ways;
    std::function<void(const Flow&, const Leg&)> m_onLoss;
    ExpiringMap<Flow, RouteEntry> m_entries{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_TABLE_H

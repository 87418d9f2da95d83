// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FLOW_TABLE_H
#define EQPO_FLOW_TABLE_H

#include "ns3/eqpo-context.h"
#include "ns3/eqpo-expiring-map.h"

namespace ns3::eqpo
{

/// A node's part in one flow's route.
struct FlowEntry
{
    NodePath path;                 ///< the route
    std::size_t position{0};       ///< of this node on it
    bool broken{false};            ///< whether the next hop has said that it cannot go on
    NodePath former;               ///< the route before
    Time changedAt;                ///< when that was replaced
    bool fromFront{true};          ///< whether the head chose it from a front
    std::optional<Time> givenUpAt; ///< when the previous hop was last told that it has broken
    double planned{1};             ///< the transmissions on its next link, when it was installed

    /// @return the next hop
    Ipv4Address Next() const
    {
        return path[position + 1];
    }

    /// @return whether the route goes on to one of @p nodes
    bool LeadsTo(const NodePath& nodes) const;

    /// @return whether a packet from @p previous, or else from this node, is on the route
    bool ComesFrom(std::optional<Ipv4Address> previous) const
    {
        return position == 0 ? !previous : previous == path[position - 1];
    }

    /// @return the nodes before this one
    NodePath Before() const
    {
        return {path.begin(), path.begin() + static_cast<std::ptrdiff_t>(position)};
    }
};

/// The routes that pass through or start at this node.
class FlowTable
{
  public:
    /// @param context must outlive the table
    explicit FlowTable(Context& context);

    /// Sets a flow's route, on which this node must have a successor.
    void Set(const Flow& flow, const NodePath& path, bool fromFront = true);
    /// @return the flow's entry, or nullptr
    FlowEntry* Find(const Flow& flow);
    /// Notes that a packet takes the flow's entry, which keeps that alive.
    void Use(const Flow& flow);

    /// Removes all entries.
    void Clear()
    {
        m_entries.Clear();
    }

    /**
     * A packet that set out before its route changed finishes the old one, since the new one may
     * lead back to where it has been.
     * @return its next hop on the former route, if that applies to a packet from @p previous
     */
    std::optional<Ipv4Address> FormerNext(const FlowEntry& entry, Ipv4Address previous) const;

    /// @return all entries
    const ExpiringMap<Flow, FlowEntry>& Entries() const
    {
        return m_entries;
    }

  private:
    /// @return how long an unused entry lasts; a route's first node forgets it before the relays do
    Time LifetimeAt(std::size_t position) const;

    Context& m_context;
    ExpiringMap<Flow, FlowEntry> m_entries{4096}; ///< by flow
};

} // namespace ns3::eqpo

#endif // EQPO_FLOW_TABLE_H

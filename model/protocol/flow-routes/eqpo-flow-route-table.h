// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FLOW_ROUTE_TABLE_H
#define EQPO_FLOW_ROUTE_TABLE_H

#include "model/protocol/distance-vector/eqpo-distance-vector.h"

namespace ns3::eqpo
{

/// A flow route, as one of its nodes stores it.
struct FlowRoute
{
    NodePath path;           ///< the route
    std::size_t position{0}; ///< of this node on it
    bool pinned{false};      ///< see Install
    double plannedCost{1};   ///< the ETX of the next link at installation
    /// Set once the route is given up: the time at which packets stop following it.
    std::optional<Time> endsAt;
    PowerMargin margin{PowerMargin::USUAL}; ///< of its next hop
    bool fallback{false};                   ///< see Install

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

/// The flow routes that start at or pass this node. It gives up those whose next hop fails.
class FlowRouteTable
{
  public:
    /// The references must outlive the table. Route errors travel upstream over @p links, and @p
    /// onRouteError is called at the route's first node.
    FlowRouteTable(Context& context,
                   LinkLayer& links,
                   const DistanceVector& distanceVector,
                   std::function<void(const Flow&, const LinkRecord&)> onRouteError);

    /// Sets a route, on which this node must have a successor.
    void Set(const Install& install);
    /// @return the route that a packet from @p previous, or else from this node, follows; or
    /// nullptr
    const FlowRoute* For(const Flow& flow, std::optional<Ipv4Address> previous) const;
    /// @return whether the flow's packets may take distance-vector routes from here
    bool AllowsLocalRepair(const Flow& flow) const;
    /// Notes such a packet: renews its route, and checks the state of the next hop.
    void NotePacket(const Flow& flow, std::optional<Ipv4Address> previous);
    void Receive(Ipv4Address sender, const RouteError& error);

    /// Removes all routes.
    void Clear()
    {
        m_entries.Clear();
    }

    /// @return all of them
    const ExpiringMap<Flow, FlowRoute>& Entries() const
    {
        return m_entries;
    }

  private:
    /// Renews an entry. A route's first node forgets it before the relays do.
    FlowRoute& Keep(const Flow& flow, std::size_t position);
    /// Gives a route up, and sends one RouteError upstream.
    /// @param urgent whether packets should switch to the distance-vector route at once
    void GiveUp(const Flow& flow, FlowRoute& entry, const LinkRecord& cause, bool urgent);

    Context& m_context;
    LinkLayer& m_links;
    const DistanceVector& m_distanceVector;
    std::function<void(const Flow&, const LinkRecord&)> m_onRouteError;
    ExpiringMap<Flow, FlowRoute> m_entries{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_FLOW_ROUTE_TABLE_H

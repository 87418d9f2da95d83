// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DETOURS_H
#define EQPO_DETOURS_H

#include "eqpo-flow-table.h"

#include "ns3/eqpo-port.h"

namespace ns3::eqpo
{

/// Local repair: ways round a broken link that need no word from the cluster head.
class Detours
{
  public:
    /// The references must outlive this object.
    Detours(const Context& context, const Neighbors& neighbors, FlowTable& flows, Port& port);

    /// @return the entry's route with a direct hop to a node behind its next hop; empty if no good
    /// one exists
    NodePath Shortcut(const FlowEntry& entry) const;
    /// Asks the neighbours for a way back onto the route. @return how long their offers take
    Time Call(const Flow& flow, const FlowEntry& entry);

    /// Prepares an offer, if this node can help. The better it is, the sooner it is sent.
    void Receive(Ipv4Address origin, const Detour& detour);
    /// Withdraws this node's own offer, since another was better.
    void Receive(const Offer& offer);

  private:
    /// A way to a route's end.
    struct Way
    {
        NodePath rest; ///< the nodes after this one
        double transmissions{
            INFINITY}; ///< expected, counting one for each hop that is not this node's
    };

    /// @return the best way to the end of @p path by a direct hop to a node at position @p first or
    /// later
    Way Rejoin(const NodePath& path, std::size_t first, double minQuality) const;
    /// @return this node's way on for a flow whose packets have been at the first @p visited nodes
    /// of @p detour
    Way WayOn(const Detour& detour, std::size_t visited) const;

    const Context& m_context;                  ///< shared by all parts
    const Neighbors& m_neighbors;              ///< the links
    FlowTable& m_flows;                        ///< gets the routes offered
    Port& m_port;                              ///< for calls and offers
    ExpiringMap<Flow, NodePath> m_offers{256}; ///< not yet sent
    Agenda m_agenda;                           ///< for the offers
};

} // namespace ns3::eqpo

#endif // EQPO_DETOURS_H

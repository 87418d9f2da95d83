// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_GATE_H
#define EQPO_ROUTE_GATE_H

#include "eqpo-network-view.h"

namespace ns3::eqpo
{

/// The hooks through which a component, such as admission control, has a say in the head's routes.
/// By itself it lets all routes pass.
class RouteGate
{
  public:
    /// A flow, and the node at which it enters the network.
    using Key = std::pair<Flow, Ipv4Address>;

    /// The routes that a flow may be given.
    struct Offered
    {
        std::vector<Candidate> front;
        /// The one that it has.
        std::optional<Candidate> current;
        uint32_t bytes{REFERENCE_PACKET_BYTES};
    };

    virtual ~RouteGate() = default;

    /// Sees each request. @return whether the head is to look at its flow at once
    virtual bool Heard(const Request& /* request */)
    {
        return false;
    }

    /// @return whether a flow is to have no route until it asks again
    virtual bool Bars(const Key& /* key */) const
    {
        return false;
    }

    /// Narrows down the routes of a flow, and may bar it.
    /// @return what its source is to be told in place of a route, if anything
    virtual std::optional<Ruling> Screen(const Key& /* key */,
                                         const NetworkView& /* view */,
                                         Offered& /* routes */)
    {
        return std::nullopt;
    }

    /// Sees the route that the policy has chosen, and may add to its message.
    virtual void Chosen(const NetworkView& /* view */, uint32_t /* bytes */, Install& /* install */)
    {
    }

    /// @return whether it needs the nodes' reports even before any flow has asked
    virtual bool NeedsReports() const
    {
        return false;
    }

    /// Forgets all flows.
    virtual void Clear()
    {
    }
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_GATE_H

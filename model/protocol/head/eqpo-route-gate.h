// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_GATE_H
#define EQPO_ROUTE_GATE_H

#include "eqpo-network-view.h"

namespace ns3::eqpo
{

/// The hooks through which a component, such as admission control, restricts the head's routes.
/// This base class accepts all routes.
class RouteGate
{
  public:
    /// A flow, and the node at which it enters the network.
    using Key = std::pair<Flow, Ipv4Address>;

    /// The routes that a flow may be given.
    struct Offered
    {
        std::vector<Candidate> front;
        /// The route in use.
        std::optional<Candidate> current;
        uint32_t bytes{REFERENCE_PACKET_BYTES};
    };

    virtual ~RouteGate() = default;

    /// Is called for each request.
    /// @return whether the head should review its flow at once
    virtual bool Heard(const FlowRequest& /* request */)
    {
        return false;
    }

    /// @return whether a flow is to have no route until it asks again
    virtual bool Blocks(const Key& /* key */) const
    {
        return false;
    }

    /// Removes the routes that a flow must not take, and may block the flow.
    /// @return the refusal to send to its source, if any
    virtual std::optional<Ruling> Filter(const Key& /* key */,
                                         const NetworkView& /* view */,
                                         Offered& /* routes */)
    {
        return std::nullopt;
    }

    /// Is called with the route that the policy has chosen, and may add to its message.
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

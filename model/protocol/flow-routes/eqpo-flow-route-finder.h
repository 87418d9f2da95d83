// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FLOW_ROUTE_FINDER_H
#define EQPO_FLOW_ROUTE_FINDER_H

#include "eqpo-flow-route-table.h"

namespace ns3::eqpo
{

/// Requests flow routes from the cluster head, and installs them.
class FlowRouteFinder
{
  public:
    /// The references must outlive the finder. @p toHead gets the requests that have reached this
    /// node as the head.
    FlowRouteFinder(const Context& context,
                    LinkLayer& links,
                    const DistanceVector& distanceVector,
                    FlowRouteTable& flowRoutes,
                    std::function<void(const FlowRequest&)> toHead);

    /// Notes a packet that enters the network here, and asks the head for a route when that is due.
    void NoteEntry(const Flow& flow, uint32_t bytes);
    /// Sends the head the demand of a flow that starts here, whether or not it needs a route.
    void ContactHead(const Flow& flow, uint32_t bytes, const Demand& demand);
    /// Notes that the route which starts here has been given up.
    void NoteRouteError(const Flow& flow, const LinkRecord& cause);

    /// Forwards a request, or hands it to this node's head.
    void Receive(const Message& message, FlowRequest request);
    /// Forwards a route, and installs it if this node is on it.
    void Receive(const Message& message, Install install);
    /// Reports to the head that its route could not be forwarded to @p neighbor.
    void NoteFailure(const Install& install, Ipv4Address neighbor);

    /// Lets a component, such as admission control, see an Install on each node of its path.
    /// It returns whether the message carries a route.
    std::function<bool(const Install&)> onInstall{
        [](const Install& /* install */) { return true; }};

  private:
    /// A flow whose route starts at this node.
    struct Source
    {
        /// The mean size of its packets.
        double bytes{0};
        /// When the head was last asked.
        Time askedAt{Time::Min() / 2};
        /// The tokens that are missing from a full bucket. A request is sent only while this is at
        /// most the bucket's depth.
        double tokensSpent{0};
        /// The ETX to the destination at the last request.
        double etx{0};
        /// Why its last route was given up.
        std::optional<LinkRecord> cause;
    };

    /// @return whether the flow's token bucket and timers allow a request now
    bool MayAsk(const Flow& flow, const Source& source) const;
    /// @return the tokens for a request and its answer; nothing without routes to the destination
    /// and the head
    std::optional<double> TokensForDiscovery(const Flow& flow) const;
    /// Notes the size of a packet. @return its flow's entry
    Source& Keep(const Flow& flow, uint32_t bytes);
    /// Schedules a request, which is sent if it is then allowed or has a @p demand.
    void AskSoon(const Flow& flow, const std::optional<Demand>& demand = {});
    void Ask(const Flow& flow, const std::optional<Demand>& demand);

    const Context& m_context;
    LinkLayer& m_links;
    const DistanceVector& m_distanceVector;
    FlowRouteTable& m_flowRoutes;
    std::function<void(const FlowRequest&)> m_toHead;
    ExpiringMap<Flow, Source> m_sources{4096};
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_FLOW_ROUTE_FINDER_H

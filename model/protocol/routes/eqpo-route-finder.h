// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_FINDER_H
#define EQPO_ROUTE_FINDER_H

#include "eqpo-route-table.h"

namespace ns3::eqpo
{

/// Gets routes from the cluster head, and installs them.
class RouteFinder
{
  public:
    /// The references must outlive the finder. @p toHead gets the requests that have reached this
    /// node as the head.
    RouteFinder(const Context& context,
                LinkLayer& links,
                const Ways& ways,
                RouteTable& routes,
                std::function<void(const Request&)> toHead);

    /// Notes a packet whose route is to start here. The head is asked for one when that is due.
    void NoteEntry(const Flow& flow, uint32_t bytes);
    /// Sends the head a request for a flow that starts here, whether or not it needs a route.
    void Consult(const Flow& flow, uint32_t bytes);
    /// Notes that the route which starts here has been given up.
    void NoteLoss(const Flow& flow, const Leg& cause);

    /// Takes a request one hop further.
    void Receive(const Message& message, Request request);
    /// Takes a route one hop further, and installs it once it has reached its nodes.
    void Receive(const Message& message, Install install);
    /// Tells the head that its route could not be passed on to @p neighbor.
    void NoteFailure(const Install& install, Ipv4Address neighbor);

    /// Through these a component, such as admission control, takes part in the exchange.
    struct Hooks
    {
        /// May add to a request from this node.
        std::function<void(Request&)> onRequest{[](Request& /* request */) {}};
        /// Sees a message from the head on a node of its path. @return whether it has a route
        std::function<bool(const Install&)> onInstall{
            [](const Install& /* install */) { return true; }};
    };

    Hooks hooks;

  private:
    /// A flow whose route starts at this node.
    struct Source
    {
        /// The mean size of its packets.
        double bytes{0};
        /// When the head was last asked.
        Time askedAt{Time::Min() / 2};
        /// The transmissions of requests and routes that its packets have not yet paid for.
        double debt{0};
        /// What one packet took when it last asked for a route.
        double transmissions{0};
        /// Why its last route was given up.
        std::optional<Leg> cause;
    };

    /// What a source wants of the head.
    enum class Errand
    {
        NONE,
        SURVEY, ///< a route; the request first follows the flow's packets
        CONFIRM ///< that its route, if it has one, is kept good; the request goes straight there
    };

    /// @return the errand that is due now
    Errand ErrandOf(const Flow& flow, const Source& source) const;
    /// @return what a survey and its answer add to the debt; nothing if no ways lead there
    std::optional<double> SurveyCost(const Flow& flow) const;
    /// Notes the size of a packet. @return its flow's entry
    Source& Keep(const Flow& flow, uint32_t bytes);
    /// Asks the head soon, if that is then due or @p insists.
    void AskSoon(const Flow& flow, bool insists = false);
    void Ask(const Flow& flow, bool insists);

    const Context& m_context;
    LinkLayer& m_links;
    const Ways& m_ways;
    RouteTable& m_routes;
    std::function<void(const Request&)> m_toHead;
    ExpiringMap<Flow, Source> m_sources{4096};
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_FINDER_H

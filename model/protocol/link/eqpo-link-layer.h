// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_LAYER_H
#define EQPO_LINK_LAYER_H

#include "eqpo-fair-share.h"
#include "eqpo-sleep-gate.h"
#include "model/link/eqpo-link-sensor.h"
#include "model/link/eqpo-link-state.h"
#include "model/protocol/base/eqpo-messages.h"

#include "ns3/address.h"

namespace ns3::eqpo
{

/// Where a packet came from, on its last hop.
struct Hop
{
    /// On this node.
    uint32_t interface = 0;
    /// Of the sender.
    Address mac;
};

/// One neighbour on one interface.
struct Neighbor
{
    /// Its main address, and its address on this link.
    Ipv4Address node{0U};
    Ipv4Address address{0U};
    Hop hop;
    /// From its latest HELLO; the interval is zero before the first.
    Time interval;
    double load{0};
    bool hasOtherInterfaces{false};
    Time helloAt;
    /// The first HELLO since its last absence.
    Time firstHelloAt;
    /// Recent HELLOs, and how many it has sent in the same time, judging by the gaps.
    double hellosHeard{0};
    double hellosSent{0};
    /// When its latest control message came.
    Time heardAt;
    /// When it was found not to answer probes.
    std::optional<Time> unresponsiveAt;
};

/// The link to a neighbour, as it stands at this instant.
struct Link : LinkCost
{
    const Neighbor* neighbor{nullptr};
    LinkEstimate estimate;
    LinkEvidence evidence;
    /// Of the added objectives.
    std::vector<float> values{};

    /// @return whether data packets may take it
    bool CarriesData() const
    {
        return IsUsable(state) && !evidence.forbidden;
    }

    /// @return the link as it is reported to the head
    ReportedLink Describe() const
    {
        return {neighbor->node,
                estimate.pathLossDb,
                IsUsable(state) ? quality : 0,
                IsUsable(state) ? estimate.lifetimeS : 0,
                estimate.bitsPerSecond,
                estimate.measured,
                values};
    }
};

/// The link layer as the distance vector, the flow routes and the head see it.
class LinkLayer
{
  public:
    /// @param settings must outlive the layer
    explicit LinkLayer(const Settings& settings)
        : fairShare(settings)
    {
    }

    virtual ~LinkLayer() = default;

    /// @return the best link to @p node, whatever its state
    virtual std::optional<Link> LinkTo(Ipv4Address node,
                                       std::optional<uint32_t> interface = {}) const = 0;
    /// @return a new message from this node
    virtual Message Compose(Body body) = 0;
    /// Sends to a neighbour, or to this node itself. Without a link nothing is sent.
    virtual void Send(const Message& message, Ipv4Address node) = 0;
    /// Broadcasts on one interface, or on all.
    virtual void Broadcast(const Message& message, std::optional<uint32_t> interface = {}) = 0;
    /// @return the neighbours from which a message has been received
    virtual NodePath SendersOf(const Message& message) const = 0;
    /// @return the best link to each neighbour, whatever its state
    virtual std::vector<Link> All() const = 0;

    /// @return the best link to @p node if it is usable
    std::optional<Link> UsableLinkTo(Ipv4Address node, std::optional<uint32_t> interface = {}) const
    {
        const auto link = LinkTo(node, interface);
        return link && IsUsable(link->state) ? link : std::nullopt;
    }

    FairShare fairShare;           ///< limits the airtime of flows and messages
    SleepGate* sleepGate{nullptr}; ///< null while no node is known to sleep
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_LAYER_H

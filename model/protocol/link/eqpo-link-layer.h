// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_LAYER_H
#define EQPO_LINK_LAYER_H

#include "eqpo-fair-share.h"
#include "model/link/eqpo-link-sensor.h"
#include "model/link/eqpo-link-verdict.h"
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
    /// The first since it was last away.
    Time firstHelloAt;
    /// Recent HELLOs, and how many it has sent in the same time, judging by the gaps.
    double hellosHeard{0};
    double hellosSent{0};
    /// When its latest control message came.
    Time heardAt;
    /// When it was found to answer no probes.
    std::optional<Time> muteAt;
};

/// The link to a neighbour, as it stands at this instant.
struct Link
{
    const Neighbor* neighbor{nullptr};
    LinkEstimate estimate;
    Evidence evidence;
    Verdict verdict{Verdict::GOOD};
    /// Expected for one packet; see TransmissionsOver().
    double transmissions{1};

    /// @return what the head is told of it
    ReportedLink Describe() const
    {
        // The load excuses failures here, but the head may not know of it: reports from a saturated
        // node are rare.
        const bool jammed = evidence.load > BUSY_LOAD && evidence.unanswered >= MAC_ATTEMPTS;
        return {neighbor->node,
                estimate.lossDb,
                IsUsable(verdict) ? estimate.quality / (jammed ? MAC_ATTEMPTS : 1) : 0,
                IsUsable(verdict) ? estimate.lifeS : 0,
                estimate.bitsPerSecond,
                estimate.measured};
    }
};

/// All that the ways, the routes and the head use of the link layer.
class LinkLayer
{
  public:
    /// @param settings must outlive the layer
    explicit LinkLayer(const Settings& settings)
        : fairShare(settings)
    {
    }

    virtual ~LinkLayer() = default;

    /// @return the best link to @p node, whatever its verdict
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
    /// @return for each neighbour the best link, whatever its verdict
    virtual std::vector<Link> All() const = 0;

    /// @return the best link to @p node if it takes packets
    std::optional<Link> UsableLinkTo(Ipv4Address node, std::optional<uint32_t> interface = {}) const
    {
        const auto link = LinkTo(node, interface);
        return link && IsUsable(link->verdict) ? link : std::nullopt;
    }

    FairShare fairShare; ///< how much of the air flows and messages may take
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_LAYER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACES_H
#define EQPO_TRACES_H

#include "eqpo-policy.h"

#include "ns3/eqpo-circuit-options.h"
#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <array>

namespace ns3::eqpo
{

/// Why the protocol drops a data packet.
enum class DropCause
{
    NO_ROUTE,       ///< none came in time, or none leaves by the socket's bound device
    QUEUE_FULL,     ///< too many packets were waiting
    RETRY_LIMIT,    ///< no attempt to send it was acknowledged; it may have arrived all the same
    TTL_EXPIRED,    ///< it had made as many hops as its TTL allows
    CONGESTION,     ///< it had a next hop, but waited too long for its turn
    INTERFACE_DOWN, ///< it came to an interface that is down
    ARP             ///< ARP did not find the next hop's MAC address
};

/// Writes the cause in words.
inline std::ostream&
operator<<(std::ostream& out, DropCause cause)
{
    constexpr std::array<const char*, 7> TEXTS{"no route came in time",
                                               "the queue is full",
                                               "the link failed it again and again",
                                               "its TTL has run out",
                                               "the channel is congested",
                                               "the interface is down",
                                               "ARP has failed"};
    return out << TEXTS.at(static_cast<std::size_t>(cause));
}

/// How a data packet leaves a node.
struct Departure
{
    Flow flow;
    Ipv4Address nextHop{0U};
    /// Whether it follows a route that the head chose from its optimiser's front.
    bool onFront{false};
    /// How long it has waited here: for its flow's first route, for a next hop after that had
    /// broken, and for its turn at the MAC.
    Time awaitingRoute{};
    Time inRepair{};
    Time queued{};
    /// The flow route that it follows; empty on a distance-vector route.
    NodePath route{};
};

/// One run of the cluster head's optimiser.
struct FrontRecord
{
    Ipv4Address from; ///< the routes' first node
    Ipv4Address to;   ///< the routes' last node
    std::vector<Candidate> front;
    double parallelCfe{0};   ///< the work, with comparators side by side
    double sequentialCfe{0}; ///< the work, one comparison after another
    Time computeTime;        ///< how long the head is busy with it
    bool oracle{false};      ///< whether the graph came from the oracle, and not over the air
    bool measured{false};    ///< whether the objectives are the measured ones, and not the paper's
    /// The qubits, Toffolis, gates and depth of its searches; zero unless they are circuits.
    circuit::Resources circuit{};
    /// Whether the optimiser found no route, so that these are each objective's optimum instead.
    bool fallback{false};
    /// The optimiser's own work in the count that CfeCount names, without that of a fallback.
    double ownCfe{0};
    /// The share of the exact front that the optimiser found. It is NaN outside a study, and where
    /// the exact solver reaches a limit.
    double completion{NAN};
};

/// What has become of a guaranteed flow, as its source learns it.
struct Fate
{
    Flow flow;
    Ruling reason{Ruling::FITS};
    /// Whether this reverses an earlier ruling: a withdrawal, or an admission after a refusal.
    bool reverses{false};
};

/// The signatures of RoutingProtocol's trace sources.
struct Traces
{
    /// Signature of Tx and Rx. The size is that of the UDP payload.
    using MessageCallback = void (*)(const Message& message, uint32_t bytes);
    /// Signature of ControlDrop.
    using FaultCallback = void (*)(MessageFault fault);
    /// Signature of Drop.
    using DropCallback = void (*)(Ptr<const Packet> payload,
                                  const Ipv4Header& header,
                                  DropCause cause);
    /// Signature of FrontComputed.
    using FrontCallback = void (*)(const FrontRecord& record);
    /// Signature of RouteSelected, RouteKept and BoundsMissed.
    using ChoiceCallback = void (*)(const Flow& flow, const Candidate& route);
    /// Signature of RouteChanged.
    using RouteCallback = void (*)(const Flow& flow, const NodePath& path);
    /// Signature of HeadChanged.
    using HeadCallback = void (*)(Ipv4Address head);
    /// Signature of Forward.
    using ForwardCallback = void (*)(Ptr<const Packet> packet, const Departure& departure);
    /// Signature of LimitReached.
    using LimitCallback = void (*)(const std::string& message);
    /// Signature of Admitted and Refused.
    using FateCallback = void (*)(const Fate& fate);
};

} // namespace ns3::eqpo

#endif // EQPO_TRACES_H

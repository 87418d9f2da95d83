// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DATAGRAM_H
#define EQPO_DATAGRAM_H

#include "model/protocol/link/eqpo-fair-share.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/packet.h"

namespace ns3::eqpo
{

/// How and when a packet came to this node. That stays the same when it is sent again.
struct Arrival
{
    /// The neighbour that it came from, if that is known.
    std::optional<Ipv4Address> previous{};
    /// Whether it enters the network here: from a socket, or over an excluded interface.
    bool enters{false};
    /// Whether it has been at this node before, which means that its flow route has failed.
    bool returned{false};
    /// Taken on arrival, since IP may later split the packet into fragments without ports.
    Microflow microflow{};
    /// The only interface that it may leave by.
    std::optional<uint32_t> boundInterface{};
    Time at{};
    /// Its position in the order of arrival at this node.
    uint64_t order{0};
};

/// A data packet that the protocol holds.
struct Datagram
{
    Ptr<const Packet> payload; ///< without the IP header
    Ipv4Header header;
    /// IP's forwarding callback, which lowers the TTL. Null if the header is ready to be sent.
    Ipv4RoutingProtocol::UnicastForwardCallback forward{};
    Arrival arrival{};
    Time queuedAt{};         ///< when it was last put into the queue
    Time readyAt{};          ///< since when it has waited for nothing but the channel
    Time stalled{};          ///< the part of its wait since then in which it had no next hop
    bool transmitted{false}; ///< whether it was sent unacknowledged, and so may have arrived
    bool first{false};       ///< whether its flow has not yet had a route
};

/// @return the flow that a packet belongs to
inline Flow
FlowOf(const Ipv4Header& header)
{
    return {header.GetSource(),
            header.GetDestination(),
            static_cast<uint8_t>(header.GetTos() >> 2)};
}

/// @return its microflow
Microflow MicroflowOf(const Ipv4Header& header, const Packet& payload);

/// @return its bytes, with the IP header
inline uint32_t
SizeOf(const Datagram& datagram)
{
    return datagram.payload->GetSize() + datagram.header.GetSerializedSize();
}

/// @return whether a packet is TCP's, whose sender slows down when packets wait or are lost
bool IsTcp(const Ipv4Header& header);

/// @return how long a packet may take at one hop before it is late
Time HopDelayOf(const Microflow& microflow, const Settings& settings);

/// @return whether an IP packet is one of this protocol's messages
bool IsControl(const Ipv4Header& header, const Packet& payload);

/// A WaveNetDevice tags each packet that it is given. The tag travels along to the next hop, and
/// ns-3 aborts on a second one of its type. @return the packet without it
Ptr<const Packet> WithoutDeviceTag(Ptr<const Packet> packet);

} // namespace ns3::eqpo

#endif // EQPO_DATAGRAM_H

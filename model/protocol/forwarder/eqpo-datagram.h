// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DATAGRAM_H
#define EQPO_DATAGRAM_H

#include "ns3/eqpo-messages.h"
#include "ns3/ipv4-header.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/packet.h"

namespace ns3::eqpo
{

/// A data packet in the protocol's hands.
struct Datagram
{
    Ptr<const Packet> payload; ///< without the IP header
    Ipv4Header header;
    /// For a packet in transit, which lowers its TTL. Null if the header is ready to be sent.
    Ipv4RoutingProtocol::UnicastForwardCallback forward{};
    std::optional<Ipv4Address> previous{}; ///< the neighbour that it came from
    /// The only one that it may leave by.
    std::optional<uint32_t> interface {
    };
    Time waitingSince{};   ///< when it was queued
    Time stalled{};        ///< the part of its wait in which it had no next hop
    bool first{false};     ///< whether its flow has not yet had a route
    bool congested{false}; ///< whether the channel was when it came
    bool returned{false};  ///< whether it has come back to this node
};

/// @return the flow that a packet belongs to
inline Flow
FlowOf(const Ipv4Header& header)
{
    return {header.GetSource(),
            header.GetDestination(),
            static_cast<uint8_t>(header.GetTos() >> 2)};
}

/// @return its bytes, with the IP header
inline uint32_t
SizeOf(const Datagram& datagram)
{
    return datagram.payload->GetSize() + datagram.header.GetSerializedSize();
}

/// @return whether a packet is TCP's, which has its own answers to loss and to a change of order
bool IsTcp(const Datagram& datagram);

/// Tells the user if a packet has waited so long that a FlowMonitor has counted it as lost.
void WarnIfFlowMonitorHasGivenUp(const Datagram& datagram);

/// @return a hash of the header fields that tell a packet from others and stay the same on its way
uint32_t DigestOf(const Ipv4Header& header);

} // namespace ns3::eqpo

#endif // EQPO_DATAGRAM_H

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-datagram.h"

#include "ns3/eqpo-protocol-numbers.h"
#include "ns3/udp-header.h"

#include <memory>

namespace ns3::eqpo
{

bool
IsControl(const Ipv4Header& header, const Packet& payload)
{
    UdpHeader udp;
    return header.GetProtocol() == UDP_PROTOCOL && header.GetFragmentOffset() == 0 &&
           payload.GetSize() >= udp.GetSerializedSize() && payload.PeekHeader(udp) > 0 &&
           udp.GetDestinationPort() == CONTROL_PORT;
}

Ptr<const Packet>
WithoutDeviceTag(Ptr<const Packet> packet)
{
    for (auto tags = packet->GetPacketTagIterator(); tags.HasNext();)
    {
        if (const TypeId type = tags.Next().GetTypeId();
            type.GetName() == "ns3::HigherLayerTxVectorTag")
        {
            const std::unique_ptr<ObjectBase> tag(type.GetConstructor()());
            const Ptr<Packet> copy = packet->Copy();
            copy->RemovePacketTag(dynamic_cast<Tag&>(*tag));
            return copy;
        }
    }
    return packet;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-datagram.h"

#include "model/eqpo-protocol-numbers.h"

#include "ns3/udp-header.h"

#include <array>
#include <memory>

namespace ns3::eqpo
{

bool
IsTcp(const Ipv4Header& header)
{
    return header.GetProtocol() == TCP_PROTOCOL;
}

Microflow
MicroflowOf(const Ipv4Header& header, const Packet& payload)
{
    Microflow microflow{FlowOf(header), header.GetProtocol()};
    if (std::array<uint8_t, 4> ports{};
        (IsTcp(header) || header.GetProtocol() == UDP_PROTOCOL) && header.IsLastFragment() &&
        header.GetFragmentOffset() == 0 && payload.CopyData(ports.data(), ports.size()) > 0)
    {
        for (const uint8_t byte : ports)
        {
            microflow.ports = microflow.ports << 8 | byte;
        }
    }
    return microflow;
}

Time
HopDelayOf(const Microflow& microflow, const Settings& settings)
{
    constexpr int64_t USUAL_HOPS = 3;
    const Policy* policy = settings.PolicyOf(microflow.flow.dscp);
    const Time deadline = policy != nullptr ? policy->GetDeadline() : Seconds(DEFAULT_DEADLINE_S);
    // TCP needs a backlog to fill its path, and is mostly late through no fault of others.
    return microflow.protocol == TCP_PROTOCOL ? deadline : deadline / USUAL_HOPS;
}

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

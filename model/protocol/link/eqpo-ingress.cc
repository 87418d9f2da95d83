// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-ingress.h"

#include "model/eqpo-protocol-numbers.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/traffic-control-layer.h"

#include <utility>

namespace ns3::eqpo
{

Ingress::Ingress(Ptr<Node> node, Filter filter)
    : m_node(node),
      m_filter(std::move(filter)),
      m_upward(MakeCallback(&TrafficControlLayer::Receive, node->GetObject<TrafficControlLayer>()))
{
}

void
Ingress::Update()
{
    // IPv4, ARP and IPv6 register one and the same handler, and a node removes handlers only by
    // their value. So all are removed, and IPv6's are put back.
    const Node::ProtocolHandler own = MakeCallback(&Ingress::Receive, this);
    for (uint32_t i = 0; i < 3 * m_node->GetNDevices(); ++i)
    {
        m_node->UnregisterProtocolHandler(m_upward);
        m_node->UnregisterProtocolHandler(own);
    }
    // Interface 0 is the loopback, whose packets take another path.
    const auto ipv4 = m_node->GetObject<Ipv4>();
    for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); ++interface)
    {
        m_node->RegisterProtocolHandler(own, IPV4_ETHERTYPE, ipv4->GetNetDevice(interface));
        m_node->RegisterProtocolHandler(own, ARP_ETHERTYPE, ipv4->GetNetDevice(interface));
    }
    const auto ipv6 = m_node->GetObject<Ipv6>();
    for (uint32_t interface = 1; ipv6 && interface < ipv6->GetNInterfaces(); ++interface)
    {
        m_node->RegisterProtocolHandler(m_upward, IPV6_ETHERTYPE, ipv6->GetNetDevice(interface));
    }
}

void
Ingress::Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type)
{
    const auto passUp = [&] { m_upward(device, packet, protocol, from, to, type); };
    if (protocol == IPV4_ETHERTYPE)
    {
        m_filter(device, packet, from, passUp);
    }
    // A reply would have ARP hand its waiting packets to an interface that discards them unseen.
    else if (const auto ipv4 = m_node->GetObject<Ipv4>();
             ipv4->IsUp(ipv4->GetInterfaceForDevice(device)))
    {
        passUp();
    }
}

} // namespace ns3::eqpo

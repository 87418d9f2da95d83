// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_INGRESS_H
#define EQPO_INGRESS_H

#include "ns3/node.h"

#include <functional>

namespace ns3::eqpo
{

/**
 * Stands between a node's devices and its IPv4 layer. Only here is a packet's last hop known, and
 * only here can a copy be kept from raw sockets and from a routing list, both of which deliver a
 * packet before any routing protocol sees it.
 */
class Ingress
{
  public:
    /// Takes an IPv4 packet and the MAC address of its sender. The IPv4 layer gets the packet if
    /// the filter calls @p passUp.
    using Filter = std::function<void(Ptr<NetDevice> device,
                                      Ptr<const Packet> packet,
                                      const Address& sender,
                                      const std::function<void()>& passUp)>;

    Ingress(Ptr<Node> node, Filter filter);

    /// Registers with new interfaces. It must not be called while the node receives a packet.
    void Update();

  private:
    /// The node's handler for IPv4 and ARP.
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 uint16_t protocol,
                 const Address& from,
                 const Address& to,
                 NetDevice::PacketType type);

    Ptr<Node> m_node;
    Filter m_filter;
    /// The handler that the IP layers have registered.
    Node::ProtocolHandler m_upward;
};

} // namespace ns3::eqpo

#endif // EQPO_INGRESS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STATIC_ROUTING_BYPASS_H
#define EQPO_STATIC_ROUTING_BYPASS_H

#include "eqpo-routing-protocol.h"

#include "ns3/ipv4-static-routing.h"

namespace ns3::eqpo
{

/**
 * Static routing adds a route to each interface's subnet, and so treats every node in it as a
 * neighbour. If it comes before the protocol in a routing list, this bypass is put above it, and
 * hands the protocol the packets that would take that route. Routes that the user has added keep
 * their priority.
 */
class StaticRoutingBypass : public Ipv4RoutingProtocol
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    /// Adds a bypass to the node's routing list if static routing comes before @p protocol there.
    static void InstallIfNeeded(Ptr<Ipv4> ipv4, Ptr<Ipv4RoutingProtocol> protocol);

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteInputParameter<3> ucb,
                    compat::RouteInputParameter<4> mcb,
                    compat::RouteInputParameter<5> lcb,
                    compat::RouteInputParameter<6> ecb) override;

    // The list itself notifies the two protocols, and has them print their tables.
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const override;

  private:
    void DoDispose() override;

    /// @return whether static routing would take @p destination for a neighbour because of its
    /// subnet
    bool Applies(Ipv4Address destination) const;

    Ptr<Ipv4StaticRouting> m_static;
    Ptr<Ipv4RoutingProtocol> m_protocol;
};

} // namespace ns3::eqpo

#endif // EQPO_STATIC_ROUTING_BYPASS_H

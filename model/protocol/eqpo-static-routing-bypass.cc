// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-static-routing-bypass.h"

#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-table-entry.h"

namespace ns3::eqpo
{

TypeId
StaticRoutingBypass::GetTypeId()
{
    static TypeId tid = TypeId("ns3::eqpo::StaticRoutingBypass")
                            .SetParent<Ipv4RoutingProtocol>()
                            .SetGroupName("Eqpo");
    return tid;
}

void
StaticRoutingBypass::InstallIfNeeded(Ptr<Ipv4> ipv4, Ptr<Ipv4RoutingProtocol> protocol)
{
    const auto list = DynamicCast<Ipv4ListRouting>(ipv4->GetRoutingProtocol());
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
    {
        int16_t priority = 0;
        const auto entry = list->GetRoutingProtocol(i, priority);
        if (entry == protocol || DynamicCast<StaticRoutingBypass>(entry))
        {
            return;
        }
        if (const auto earlier = DynamicCast<Ipv4StaticRouting>(entry))
        {
            NS_ABORT_MSG_IF(priority == INT16_MAX,
                            "eqpo: static routing needs a priority below " << INT16_MAX);
            const auto bypass = CreateObject<StaticRoutingBypass>();
            bypass->m_static = earlier;
            bypass->m_protocol = protocol;
            list->AddRoutingProtocol(bypass, static_cast<int16_t>(priority + 1));
            return;
        }
    }
}

bool
StaticRoutingBypass::Applies(Ipv4Address destination) const
{
    // Of two routes with one prefix, the one with a gateway is the user's.
    std::pair<int, bool> best{0, true};
    for (uint32_t i = 0; i < m_static->GetNRoutes(); ++i)
    {
        const Ipv4RoutingTableEntry route = m_static->GetRoute(i);
        if (route.GetDestNetworkMask().IsMatch(route.GetDestNetwork(), destination))
        {
            best = std::max(best,
                            {route.GetDestNetworkMask().GetPrefixLength(),
                             route.IsGateway() || route.IsHost() || route.GetInterface() == 0});
        }
    }
    return !best.second;
}

Ptr<Ipv4Route>
StaticRoutingBypass::RouteOutput(Ptr<Packet> p,
                                 const Ipv4Header& header,
                                 Ptr<NetDevice> oif,
                                 Socket::SocketErrno& sockerr)
{
    return Applies(header.GetDestination()) ? m_protocol->RouteOutput(p, header, oif, sockerr)
                                            : nullptr;
}

bool
StaticRoutingBypass::RouteInput(Ptr<const Packet> p,
                                const Ipv4Header& header,
                                Ptr<const NetDevice> idev,
                                compat::RouteInputParameter<3> ucb,
                                compat::RouteInputParameter<4> mcb,
                                compat::RouteInputParameter<5> lcb,
                                compat::RouteInputParameter<6> ecb)
{
    return Applies(header.GetDestination()) &&
           m_protocol->RouteInput(p, header, idev, ucb, mcb, lcb, ecb);
}

void
StaticRoutingBypass::NotifyInterfaceUp(uint32_t /* interface */)
{
}

void
StaticRoutingBypass::NotifyInterfaceDown(uint32_t /* interface */)
{
}

void
StaticRoutingBypass::NotifyAddAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
}

void
StaticRoutingBypass::NotifyRemoveAddress(uint32_t /* interface */,
                                         Ipv4InterfaceAddress /* address */)
{
}

void
StaticRoutingBypass::SetIpv4(Ptr<Ipv4> /* ipv4 */)
{
}

void
StaticRoutingBypass::PrintRoutingTable(Ptr<OutputStreamWrapper> /* stream */,
                                       Time::Unit /* unit */) const
{
}

void
StaticRoutingBypass::DoDispose()
{
    m_static = nullptr;
    m_protocol = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

} // namespace ns3::eqpo

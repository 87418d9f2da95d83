// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"

#include "eqpo-built-in.h"
#include "eqpo-registry.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"

namespace ns3::eqpo
{

namespace
{

Registry<ProtocolType>&
Protocols()
{
    static Registry<ProtocolType> protocols("protocol", RegisterBuiltInProtocols);
    return protocols;
}

} // namespace

void
RegisterProtocol(ProtocolType type)
{
    Protocols().Add(std::move(type));
}

void
InstallStack(const Ipv4RoutingHelper& routing, const NodeContainer& nodes)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    stack.AssignStreams(nodes, 2 * FIRST_FREE_STREAM);
}

std::vector<std::string>
ProtocolNames()
{
    return Protocols().Names();
}

std::vector<std::string>
OwnProtocolNames()
{
    return Protocols().Names(true);
}

const ProtocolType&
ProtocolTypeOf(const std::string& name)
{
    return Protocols().Find(name);
}

Ipv4InterfaceContainer
InstallProtocol(const ProtocolType& protocol, const Scenario& scenario, ScenarioNetwork& network)
{
    protocol.install(scenario, network);
    Ipv4InterfaceContainer addresses =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(network.devices);
    if (!scenario.liveArp)
    {
        FillArpCaches(network.nodes);
    }
    return addresses;
}

} // namespace ns3::eqpo

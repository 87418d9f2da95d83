// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"

#include "eqpo-ideal-routing.h"

#include "ns3/aodv-helper.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/eqpo-adhoc-setup.h"
#include "ns3/eqpo-helper.h"
#include "ns3/eqpo-optimizer.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"

namespace ns3::eqpo
{

namespace
{

EqpoHelper
ConfigureEqpo(const std::string& protocol, const Scenario& scenario, const ScenarioNetwork& network)
{
    EqpoHelper helper;
    const std::vector<std::string> pieces = Split(protocol, ':');
    if (pieces.front() == "eqpo-oracle")
    {
        helper.EnableOracle(network.meanLoss);
    }
    if (pieces.size() > 1)
    {
        helper.Set("Optimizer", StringValue(pieces.back()));
    }
    if (scenario.head)
    {
        helper.SetClusterHead(network.nodes.Get(*scenario.head));
    }
    for (const TrafficClass& known : TRAFFIC_CLASSES)
    {
        helper.SetPolicy(known.dscp, ObjectFactory(known.policy).Create<Policy>());
    }
    return helper;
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

template <typename Helper>
void
InstallWithStreams(Helper helper, const NodeContainer& nodes)
{
    InstallStack(helper, nodes);
    helper.AssignStreams(nodes, 3 * FIRST_FREE_STREAM);
}

} // namespace

std::vector<std::string>
ProtocolNames()
{
    std::vector<std::string>
        names{"aodv", "olsr", "olsr-quick", "dsdv", "ideal", "eqpo", "eqpo-oracle"};
    for (const char* prefix : {"eqpo:", "eqpo-oracle:"})
    {
        for (const std::string& optimizer : OptimizerNames())
        {
            names.push_back(prefix + optimizer);
        }
    }
    return names;
}

Ipv4InterfaceContainer
InstallProtocol(const std::string& protocol,
                const Scenario& scenario,
                const ScenarioNetwork& network)
{
    if (protocol == "aodv")
    {
        InstallWithStreams(AodvHelper(), network.nodes);
    }
    else if (protocol == "olsr")
    {
        InstallWithStreams(OlsrHelper(), network.nodes);
    }
    else if (protocol == "olsr-quick")
    {
        OlsrHelper quick;
        quick.Set("HelloInterval", TimeValue(Seconds(0.5)));
        quick.Set("TcInterval", TimeValue(Seconds(1)));
        InstallWithStreams(quick, network.nodes);
    }
    else if (protocol == "ideal")
    {
        InstallStack(IdealRoutingHelper(network), network.nodes);
    }
    else if (protocol == "dsdv")
    {
        InstallStack(DsdvHelper(), network.nodes);
        for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
        {
            network.nodes.Get(i)->GetObject<dsdv::RoutingProtocol>()->AssignStreams(
                3 * FIRST_FREE_STREAM + i);
        }
    }
    else
    {
        InstallWithStreams(ConfigureEqpo(protocol, scenario, network), network.nodes);
    }
    Ipv4InterfaceContainer addresses =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(network.devices);
    if (!scenario.liveArp)
    {
        FillArpCaches(network.nodes);
    }
    return addresses;
}

} // namespace ns3::eqpo

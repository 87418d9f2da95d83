// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-network.h"

#include "helper/eqpo-adhoc-setup.h"

#include "ns3/aodv-helper.h"
#include "ns3/config.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/udp-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::eqpo
{

void
NetworkTest::SetUp()
{
    RngSeedManager::SetRun(1);
}

void
NetworkTest::TearDown()
{
    Reset();
    Config::Reset();
}

void
NetworkTest::Reset()
{
    collector.reset();
    Simulator::Destroy();
    nodes = {};
    messages.clear();
    transmissions.clear();
    eqpo = EqpoHelper();
}

void
NetworkTest::AddNodes(uint32_t count)
{
    nodes.Create(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantVelocityMobilityModel>());
    }
    losses = CreateObject<MatrixPropagationLossModel>();
    losses->SetDefaultLoss(NO_LINK_DB);
}

void
NetworkTest::Place(const std::vector<Site>& sites)
{
    AddNodes(sites.size());
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition({sites[i].x, sites[i].y, 0});
    }
}

void
NetworkTest::SetVelocity(uint32_t node, const Vector& velocity) const
{
    nodes.Get(node)->GetObject<ConstantVelocityMobilityModel>()->SetVelocity(velocity);
}

void
NetworkTest::Link(uint32_t a, uint32_t b, double pathLossDb) const
{
    losses->SetLoss(nodes.Get(a)->GetObject<MobilityModel>(),
                    nodes.Get(b)->GetObject<MobilityModel>(),
                    pathLossDb);
}

void
NetworkTest::Chain(const std::vector<uint32_t>& path, double pathLossDb) const
{
    for (std::size_t i = 1; i < path.size(); ++i)
    {
        Link(path[i - 1], path[i], pathLossDb);
    }
}

void
NetworkTest::Line(uint32_t count)
{
    AddNodes(count);
    for (uint32_t i = 1; i < count; ++i)
    {
        Link(i - 1, i);
    }
    Build();
}

void
NetworkTest::Diamond()
{
    AddNodes(4);
    Chain({0, 1, 3});
    Chain({0, 2, 3}, GOOD_DB + 10);
    Build();
}

NetDeviceContainer
NetworkTest::AddWifi(const NodeContainer& members) const
{
    return setup.wifi.Install(members, setup.loss ? setup.loss : Ptr<PropagationLossModel>(losses));
}

void
NetworkTest::Build()
{
    devices = AddWifi(nodes);
    Ipv4ListRoutingHelper list;
    list.Add(Ipv4StaticRoutingHelper(), 0);
    list.Add(eqpo, 10);
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(setup.inList ? static_cast<Ipv4RoutingHelper&>(list) : eqpo);
    if (setup.baseline != nullptr)
    {
        stack.SetRoutingHelper(*setup.baseline);
    }
    stack.Install(nodes);
    stack.AssignStreams(nodes, 1000);
    eqpo.AssignStreams(nodes, 5000);
    AodvHelper().AssignStreams(nodes, 6000);
    OlsrHelper().AssignStreams(nodes, 7000);
    addresses = {};
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto ipv4 = nodes.Get(i)->GetObject<Ipv4>();
        const uint32_t interface = ipv4->AddInterface(devices.Get(i));
        ipv4->AddAddress(interface, {Ipv4Address(0x0a000001 + i), Ipv4Mask(setup.mask.c_str())});
        ipv4->SetUp(interface);
        addresses.Add(ipv4, interface);
        if (setup.baseline != nullptr)
        {
            continue;
        }
        Trace<const Message&, uint32_t>(
            AgentOf(i),
            "Tx",
            {[this](const Message& message, uint32_t) { messages.push_back(message); }});
    }
    if (setup.fillArp)
    {
        FillArpCaches(nodes);
    }
}

void
NetworkTest::Observe()
{
    collector = std::make_unique<QosCollector>(nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Trace(nodes.Get(i)->GetObject<Ipv4>(),
              "Tx",
              std::function([this, i](Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface) {
                  const Ptr<Packet> payload = packet->Copy();
                  Ipv4Header header;
                  payload->RemoveHeader(header);
                  UdpHeader udp;
                  if (interface != 0 && header.GetProtocol() == 17 &&
                      header.GetFragmentOffset() == 0 && payload->PeekHeader(udp) > 0 &&
                      udp.GetDestinationPort() != CONTROL_PORT)
                  {
                      transmissions[packet->GetUid()].push_back({i, header.GetTtl()});
                  }
              }));
    }
}

uint32_t
NetworkTest::Send(uint32_t from,
                  uint32_t to,
                  double startS,
                  double stopS,
                  double rate,
                  uint32_t bytes,
                  uint8_t dscp)
{
    if (!collector)
    {
        Observe();
    }
    return collector->AddFlow({nodes.Get(from),
                               AddressOf(to),
                               rate,
                               bytes,
                               dscp,
                               Seconds(startS) - Simulator::Now(),
                               Seconds(stopS) - Simulator::Now()});
}

void
NetworkTest::RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

void
NetworkTest::SetInterface(uint32_t node, bool up) const
{
    const auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
    timers.AfterAt(node, Time(), [ipv4, up] { up ? ipv4->SetUp(1) : ipv4->SetDown(1); });
}

void
NetworkTest::SwitchOff(uint32_t node) const
{
    DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy()->SetOffMode();
}

Ptr<RoutingProtocol>
NetworkTest::AgentOf(uint32_t node) const
{
    return nodes.Get(node)->GetObject<RoutingProtocol>();
}

Ipv4Address
NetworkTest::AddressOf(uint32_t node) const
{
    return addresses.GetAddress(node);
}

NodePath
NetworkTest::PathOf(const std::vector<uint32_t>& path) const
{
    NodePath named;
    for (const uint32_t node : path)
    {
        named.push_back(AddressOf(node));
    }
    return named;
}

Qos
NetworkTest::QosOf(std::optional<uint32_t> flow) const
{
    return collector->GetQos(flow);
}

std::map<std::vector<uint32_t>, int>
NetworkTest::Routes() const
{
    std::map<std::vector<uint32_t>, int> routes;
    for (const auto& packet : transmissions)
    {
        std::vector<uint32_t> route;
        for (const Transmission& hop : packet.second)
        {
            if (route.empty() || route.back() != hop.node)
            {
                route.push_back(hop.node);
            }
        }
        ++routes[route];
    }
    return routes;
}

} // namespace ns3::eqpo

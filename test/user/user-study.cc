// SPDX-License-Identifier: GPL-2.0-only

// What a user might bring: a protocol with random control traffic, and a scenario with its own
// devices.

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/eqpo-helper.h"
#include "ns3/eqpo-search.h"
#include "ns3/eqpo-study.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/node-list.h"
#include "ns3/olsr-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <csignal>

using namespace ns3;
using namespace ns3::eqpo;

namespace
{

constexpr uint16_t PORT = 6900;

void
Gossip(Ptr<Node> node)
{
    const auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    socket->SendTo(Create<Packet>(72), 0, InetSocketAddress(Ipv4Address::GetBroadcast(), PORT));
}

/// Reaches neighbours only. Each node sends one packet of 100 bytes, at a random time.
class GossipHelper : public Ipv4StaticRoutingHelper
{
  public:
    GossipHelper* Copy() const override
    {
        return new GossipHelper(*this);
    }

    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream)
    {
        const auto random = CreateObject<UniformRandomVariable>();
        random->SetStream(stream);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            Simulator::Schedule(Seconds(random->GetValue(0, 4)), Gossip, nodes.Get(i));
        }
        return 1;
    }
};

/// Reaches neighbours only, and does something to each packet between UDP and IP.
class ShimHelper : public Ipv4StaticRoutingHelper
{
  public:
    using Change = Ptr<Packet> (*)(Ptr<Packet>);

    explicit ShimHelper(Change change)
        : m_change(change)
    {
    }

    ShimHelper* Copy() const override
    {
        return new ShimHelper(*this);
    }

    void Install() const
    {
        for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
        {
            const auto udp = (*node)->GetObject<UdpL4Protocol>();
            udp->SetDownTarget(MakeBoundCallback(&Send, m_change, udp->GetDownTarget()));
        }
    }

  private:
    static void Send(Change change,
                     // NOLINTNEXTLINE(performance-unnecessary-value-param): it is bound by value
                     IpL4Protocol::DownTargetCallback down,
                     Ptr<Packet> packet,
                     Ipv4Address from,
                     Ipv4Address to,
                     uint8_t protocol,
                     Ptr<Ipv4Route> route)
    {
        down(change(packet), from, to, protocol, route);
    }

    Change m_change;
};

/// Reaches neighbours only. Each node sends one frame of 100 bytes that is not IP.
void
InstallBelowIp(const Scenario& /* scenario */, ScenarioNetwork& network)
{
    constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88b5;
    InstallStack(Ipv4StaticRoutingHelper(), network.nodes);
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        const Ptr<NetDevice> device = network.devices.Get(i);
        Simulator::Schedule(Seconds(i + 1),
                            &NetDevice::Send,
                            device,
                            Create<Packet>(100),
                            device->GetBroadcast(),
                            EXPERIMENTAL_ETHERTYPE);
    }
}

/// The ways in which a protocol can mislead a study.
void
RegisterAwkwardProtocols()
{
    RegisterProtocol("misdeclared", GossipHelper(), PORT + 1);
    RegisterProtocol("undeclared", GossipHelper());
    RegisterProtocol("padded", ShimHelper([](Ptr<Packet> packet) {
                         packet->AddPaddingAtEnd(54);
                         return packet;
                     }));
    RegisterProtocol("copied", ShimHelper([](Ptr<Packet> packet) {
                         std::vector<uint8_t> bytes(packet->GetSize());
                         packet->CopyData(bytes.data(), packet->GetSize());
                         return Create<Packet>(bytes.data(), packet->GetSize());
                     }));
    RegisterProtocol({"below-ip", InstallBelowIp});
    OlsrHelper slow;
    slow.Set("HelloInterval", TimeValue(Seconds(4)));
    RegisterProtocol("slow-olsr", slow, 698);
}

/// An optimiser that finds nothing, and a protocol with two objectives of its own.
void
RegisterOwnFronts()
{
    RegisterOptimizer("nothing", [](Search& search) { search.ChargeComparisons(7); });
    EqpoHelper helper;
    helper.AddObjective("toll", Combine::SUM, [](Ptr<Node>, Ipv4Address) { return 2.0; });
    helper.AddObjective("</script><b>\"risk\", \\", Combine::MAX, [](Ptr<Node>, Ipv4Address) {
        return 0.5;
    });
    RegisterProtocol("tolled", helper);
}

void
InstallLine(const Scenario& scenario, ScenarioNetwork& network)
{
    if (scenario.options.Whole("fatal-run", 0, 1000) == RngSeedManager::GetRun())
    {
        Simulator::Schedule(Seconds(1), [] { std::raise(SIGKILL); });
    }
    const auto places = CreateObject<GridPositionAllocator>();
    places->SetDeltaX(scenario.options.Number("gap", 1, 1000));
    MobilityHelper mobility;
    PlaceNodes(scenario, mobility, places, network);
    YansWifiChannelHelper channel = YansWifiChannelHelper::Default();
    if (scenario.options.Flag("fading"))
    {
        channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel");
    }
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    if (std::getenv("WEAK_RADIOS") != nullptr)
    {
        phy.Set("TxGain", DoubleValue(-20));
    }
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    network.devices = wifi.Install(phy, mac, network.nodes);
}

} // namespace

int
main(int argc, char** argv)
{
    const char* name = std::getenv("PROTOCOL_NAME");
    RegisterProtocol(name != nullptr ? name : "gossip", GossipHelper(), PORT);
    if (std::getenv("AWKWARD") != nullptr)
    {
        RegisterAwkwardProtocols();
    }
    if (std::getenv("OWN_FRONTS") != nullptr)
    {
        RegisterOwnFronts();
    }
    if (std::getenv("WITH_RTS") != nullptr)
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    }
    RegisterScenario({"line",
                      {{"nodes", "3"}, {"start", "5"}, {"stop", "10"}},
                      InstallLine,
                      {{"gap", "40", "Between neighbours, in m"},
                       {"fading", "no", "Whether the channel fades"},
                       {"fatal-run", "0", "The run that is killed"}},
                      [](const Scenario&, const FlowPlan& usual) {
                          FlowPlan near = usual;
                          near.destination = 1;
                          return std::vector{near, usual};
                      }});
    return CompareMain(argc, argv);
}

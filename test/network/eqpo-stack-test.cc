// SPDX-License-Identifier: GPL-2.0-only

// The protocol among the other parts of ns-3's stack.

#include "eqpo-test-network.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/flow-id-tag.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/icmpv4.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

using testing::ElementsAre;

class Stack : public NetworkTest
{
  public:
    Ptr<Socket> Udp(uint32_t node, uint16_t port = 0) const
    {
        const Ptr<Socket> socket =
            Socket::CreateSocket(nodes.Get(node), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
        socket->SetAllowBroadcast(true);
        return socket;
    }

    /// A flow with a relay's death in it, as a list of delays.
    std::vector<double> DelaysOfAStory(const std::function<void()>& meddle = [] {})
    {
        meddle();
        Diamond();
        Send(0, 3, 1, 8, 30);
        Send(2, 1, 2, 9, 30);
        Send(3, 1, 8.9, 9);
        RunUntil(5);
        SetInterface(1, false);
        RunUntil(9);
        EXPECT_GT(AgentOf(2)->GetQueueLength() + AgentOf(3)->GetQueueLength(), 0U);
        std::vector<double> delays = QosOf().delaysMs;
        Reset();
        return delays;
    }
};

} // namespace

TEST_F(Stack, ManyWaitingPacketsMakeOneRouteRequestWithBackOff)
{
    AddNodes(3);
    Link(0, 1);
    Build();
    Send(1, 2, 3, 23, 200);
    RunUntil(23);
    // About one in each interval, which the neighbour repeats.
    EXPECT_NEAR(Sent<RouteRequest>(), 2 * 21, 4);
    EXPECT_EQ(Sent<FlowRequest>(), 0);
}

TEST_F(Stack, ABurstAndALargeDatagramSurviveColdArpCaches)
{
    Line(4);
    const uint32_t burst = Send(0, 3, 0.1, 0.2, 500);
    const uint32_t large = Send(3, 0, 6, 6.01, 1, 8000);
    RunUntil(8);
    EXPECT_EQ(QosOf(burst).delivered, 50U);
    EXPECT_EQ(QosOf(large).delivered, 1U);
}

TEST_F(Stack, WorksWhenArpIsLeftToItself)
{
    eqpo.Set("LearnMacAddresses", BooleanValue(false));
    Line(3);
    Send(0, 2, 5, 6);
    RunUntil(7);
    EXPECT_EQ(QosOf().delivered, 20U);
}

TEST_F(Stack, NodesThatStartTogetherDoNotBroadcastTogether)
{
    AddNodes(8);
    for (uint32_t i = 0; i < 8; ++i)
    {
        for (uint32_t j = 0; j < i; ++j)
        {
            Link(i, j);
        }
    }
    Build();
    std::multiset<Time> times;
    for (uint32_t i = 0; i < 8; ++i)
    {
        Trace(AgentOf(i), "Tx", std::function([&](const Message& message, uint32_t) {
                  if (std::holds_alternative<Hello>(message.body))
                  {
                      times.insert(Simulator::Now());
                  }
              }));
    }
    RunUntil(10);
    EXPECT_GT(times.size(), 80U);
    EXPECT_EQ(std::adjacent_find(times.begin(), times.end()), times.end());
}

TEST_F(Stack, BroadcastsAreNeverDeferredAndHostMasksWork)
{
    for (const char* mask : {"255.255.255.0", "255.255.255.255"})
    {
        setup.mask = mask;
        Line(3);
        const Ptr<Socket> sink = Udp(1, 9);
        RunUntil(0.001);
        Udp(0)->SendTo(Create<Packet>(10), 0, InetSocketAddress(Ipv4Address::GetBroadcast(), 9));
        const bool subnet = setup.mask == "255.255.255.0";
        if (subnet)
        {
            Udp(0)->SendTo(Create<Packet>(10), 0, InetSocketAddress("10.0.0.255", 9));
        }
        RunUntil(0.02);
        EXPECT_EQ(sink->GetRxAvailable(), subnet ? 20U : 10U);
        Send(0, 2, 4, 5);
        RunUntil(6);
        EXPECT_EQ(QosOf().delivered, 20U) << mask;
        Reset();
    }
}

TEST_F(Stack, TcpConnectsBeforeARouteExistsOnEveryStandard)
{
    for (const char* standard : {"a", "b", "n", "default"})
    {
        setup.wifi.standard = standard;
        Line(4);
        BulkSendHelper source("ns3::TcpSocketFactory", InetSocketAddress(AddressOf(3), 80));
        source.SetAttribute("MaxBytes", UintegerValue(100000));
        source.Install(nodes.Get(0));
        const auto sink = DynamicCast<PacketSink>(
            PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), 80))
                .Install(nodes.Get(3))
                .Get(0));
        Address peer;
        Trace(sink, "Rx", std::function([&](Ptr<const Packet>, const Address& from) {
                  peer = from;
              }));
        RunUntil(30);
        ASSERT_EQ(sink->GetTotalRx(), 100000U) << standard;
        EXPECT_EQ(InetSocketAddress::ConvertFrom(peer).GetIpv4(), AddressOf(0));
        Reset();
    }
}

TEST_F(Stack, RepairsRoutesOnEveryStandard)
{
    for (const char* standard : {"a", "b", "n", "default"})
    {
        setup.wifi.standard = standard;
        Diamond();
        Send(0, 3, 5, 11, 100);
        RunUntil(10.005);
        SwitchOff(1);
        const uint32_t later = Send(0, 3, 11, 12);
        RunUntil(12.1);
        EXPECT_EQ(QosOf(later).delivered, 20U) << standard;
        EXPECT_LT(QosOf(later).DelayQuantileMs(0.5), 50) << standard;
        Reset();
    }
}

TEST_F(Stack, ASocketMayConnectAndSendBeforeTheSimulationStarts)
{
    Line(3);
    const Ptr<Socket> sink = Udp(2, 9);
    EXPECT_EQ(Udp(0)->SendTo(Create<Packet>(10), 0, InetSocketAddress(AddressOf(2), 9)), 10);
    RunUntil(5);
    EXPECT_EQ(sink->GetRxAvailable(), 10U);
}

TEST_F(Stack, ALongChainAtTheEdgeOfRangeDeliversSoonAfterTheStart)
{
    AddNodes(20);
    for (uint32_t i = 1; i < 20; ++i)
    {
        Link(i - 1, i, 97.6);
    }
    Build();
    Send(19, 0, 0, 10, 1);
    RunUntil(10);
    EXPECT_EQ(QosOf().delivered, 10U);
}

TEST_F(Stack, IcmpEchoIsAnswered)
{
    Line(3);
    RunUntil(3);
    const Ptr<Socket> socket =
        Socket::CreateSocket(nodes.Get(0), Ipv4RawSocketFactory::GetTypeId());
    socket->SetAttribute("Protocol", UintegerValue(1));
    const auto packet = Create<Packet>();
    packet->AddHeader(Icmpv4Echo());
    Icmpv4Header icmp;
    icmp.SetType(Icmpv4Header::ICMPV4_ECHO);
    icmp.SetCode(0);
    packet->AddHeader(icmp);
    socket->SendTo(packet, 0, InetSocketAddress(AddressOf(2), 0));
    RunUntil(4);
    // Some releases also show a raw socket its own request, as that passes through the loopback.
    Ptr<Packet> reply;
    while (const Ptr<Packet> received = socket->Recv())
    {
        reply = received;
    }
    ASSERT_TRUE(reply);
    Ipv4Header ip;
    reply->RemoveHeader(ip);
    reply->PeekHeader(icmp);
    EXPECT_EQ(icmp.GetType(), Icmpv4Header::ICMPV4_ECHO_REPLY);
    EXPECT_EQ(ip.GetSource(), AddressOf(2));
}

TEST_F(Stack, AMereQuestionStartsNoDiscovery)
{
    Line(3);
    RunUntil(3);
    Ipv4Header header;
    header.SetDestination(AddressOf(2));
    Socket::SocketErrno error{};
    for (const Ptr<Packet>& packet : {Ptr<Packet>(), Create<Packet>()})
    {
        EXPECT_EQ(AgentOf(0)->RouteOutput(packet, header, nullptr, error)->GetSource(),
                  AddressOf(0));
    }
    RunUntil(6);
    EXPECT_EQ(Sent<FlowRequest>() + Sent<Install>(), 0);
}

TEST_F(Stack, QuestionsFromHopToHopGiveThePathThatPacketsTake)
{
    for (const bool useHead : {true, false})
    {
        eqpo.Set("UseHead", BooleanValue(useHead));
        Line(4);
        Send(0, 3, 4, 8);
        RunUntil(7);
        // As NetAnim asks.
        Ipv4Header header;
        header.SetDestination(AddressOf(3));
        Socket::SocketErrno error{};
        for (const uint32_t node : {0, 1, 2})
        {
            const auto route = AgentOf(node)->RouteOutput(Create<Packet>(), header, nullptr, error);
            EXPECT_EQ(route->GetGateway(), AddressOf(node + 1)) << useHead;
            EXPECT_EQ(route->GetSource(), AddressOf(node)) << useHead;
        }
        Reset();
    }
}

TEST_F(Stack, DeferredPacketsKeepTheirTtlTagsAndFlowMonitorFigures)
{
    Config::SetDefault("ns3::Ipv4L3Protocol::DefaultTtl", UintegerValue(3));
    Line(4);
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(nodes);
    Send(0, 3, 0.1, 5.1);
    RunUntil(6);
    EXPECT_GT(QosOf().DelayQuantileMs(1), 50);
    EXPECT_EQ(QosOf().delivered, 100U);
    EXPECT_EQ(QosOf().hopsMean, 3);
    const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
    int checked = 0;
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        if (classifier->FindFlow(id).destinationPort == CONTROL_PORT)
        {
            continue;
        }
        ++checked;
        EXPECT_EQ(stats.txPackets, 100U);
        EXPECT_EQ(stats.rxPackets, 100U);
        EXPECT_EQ(stats.timesForwarded, 200U);
        EXPECT_NEAR(stats.delaySum.GetSeconds() * 10, QosOf().delayMeanMs, 1e-6);
    }
    EXPECT_EQ(checked, 1);

    const Ptr<Socket> sink = Udp(0, 9);
    const auto packet = Create<Packet>(10);
    packet->AddPacketTag(FlowIdTag(77));
    Udp(2)->SendTo(packet, 0, InetSocketAddress(AddressOf(0), 9));
    RunUntil(7);
    FlowIdTag tag;
    ASSERT_GT(sink->GetRxAvailable(), 0U);
    EXPECT_TRUE(sink->Recv()->PeekPacketTag(tag) && tag.GetFlowId() == 77);
}

TEST_F(Stack, RoutesChangeInMidFlightWithoutALoop)
{
    // The two relays change places.
    AddNodes(4);
    Chain({0, 1, 2, 3});
    Build();
    Send(0, 3, 3, 13, 100);
    RunUntil(10);
    Chain({0, 2, 1, 3});
    Link(0, 1, NO_LINK_DB);
    Link(2, 3, NO_LINK_DB);
    RunUntil(16);
    EXPECT_GT(Routes().size(), 1U);
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::LOOP)], 0U);
    EXPECT_EQ(QosOf().delivered, QosOf().offered);
}

TEST_F(Stack, GivesTheSameResultsInARoutingList)
{
    const auto alone = DelaysOfAStory();
    EXPECT_GT(alone.size(), 250U);
    EXPECT_EQ(DelaysOfAStory([this] { setup.inList = true; }), alone);
}

TEST_F(Stack, GivesTheSameResultsAgainAndBesideOtherRandomVariables)
{
    const auto first = DelaysOfAStory();
    EXPECT_EQ(DelaysOfAStory(), first);
    EXPECT_EQ(DelaysOfAStory([] { CreateObject<UniformRandomVariable>()->GetValue(); }), first);
}

TEST_F(Stack, HoldTimesFollowTheHelloInterval)
{
    for (const double interval : {0.1, 10.0})
    {
        eqpo.Set("HelloInterval", TimeValue(Seconds(interval)));
        Line(3);
        RunUntil(10 * interval);
        messages.clear();
        int changes = 0;
        Trace(AgentOf(2), "HeadChanged", std::function([&](Ipv4Address) { ++changes; }));
        RunUntil(50 * interval);
        EXPECT_NEAR(Sent<Hello>(), 120, 6);
        SwitchOff(0);
        RunUntil(52 * interval);
        EXPECT_EQ(changes, 0);
        RunUntil(60 * interval);
        EXPECT_EQ(AgentOf(2)->GetClusterHead(), AddressOf(1));
        Reset();
    }
}

TEST_F(Stack, CrossesTwoRadiosAndHonoursTheBoundDevice)
{
    for (const bool inList : {false, true})
    {
        setup.inList = inList;
        AddNodes(4);
        Chain({0, 1, 2});
        Build();
        // Node 3 is reached only over the second channel, which 0 and 1 share as well.
        nodes.Get(3)->GetObject<Ipv4>()->SetDown(1);
        Link(1, 3);
        const NetDeviceContainer second =
            AddWifi(NodeContainer(nodes.Get(0), nodes.Get(1), nodes.Get(3)));
        const auto far = Ipv4AddressHelper("10.1.0.0", "255.255.255.0").Assign(second);
        const Ptr<Socket> sink = Udp(3, 9);
        std::vector<uint32_t> interfaces;
        Trace(nodes.Get(1)->GetObject<Ipv4>(),
              "Rx",
              std::function([&](Ptr<const Packet> packet, Ptr<Ipv4>, uint32_t interface) {
                  if (packet->GetSize() > 500)
                  {
                      interfaces.push_back(interface);
                  }
              }));
        RunUntil(5);
        for (const Ptr<NetDevice>& device :
             {second.Get(0), second.Get(0), devices.Get(0), devices.Get(0)})
        {
            const Ptr<Socket> socket = Udp(0);
            socket->BindToNetDevice(device);
            socket->SendTo(Create<Packet>(500), 0, InetSocketAddress(far.GetAddress(2), 9));
            RunUntil(Simulator::Now().GetSeconds() + 1);
        }
        EXPECT_THAT(interfaces, ElementsAre(2, 2, 1, 1));
        Udp(2)->SendTo(Create<Packet>(100), 0, InetSocketAddress(far.GetAddress(2), 9));
        RunUntil(10);
        EXPECT_EQ(sink->GetRxAvailable(), 2100U);
        Reset();
    }
}

TEST_F(Stack, ReachesHostsBehindAWiredGateway)
{
    for (const bool inList : {false, true})
    {
        setup.inList = inList;
        AddNodes(3);
        Chain({0, 1, 2});
        eqpo.ExcludeInterface(nodes.Get(2), 2);
        Build();
        nodes.Create(1);
        InternetStackHelper().Install(nodes.Get(3));
        const auto wire = Ipv4AddressHelper("192.168.0.0", "255.255.255.0")
                              .Assign(PointToPointHelper().Install(nodes.Get(2), nodes.Get(3)));
        addresses.Add(wire.Get(1));
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(wire.Get(1).first)
            ->SetDefaultRoute(wire.GetAddress(0), 1);
        int onWire = 0;
        Trace(wire.Get(1).first, "Rx", std::function([&](Ptr<const Packet>, Ptr<Ipv4>, uint32_t) {
                  ++onWire;
              }));
        Send(0, 3, 4, 5);
        Send(3, 0, 6, 7);
        RunUntil(8);
        EXPECT_EQ(QosOf().delivered, 40U);
        EXPECT_EQ(QosOf().hopsMean, 3);
        EXPECT_EQ(onWire, 20);
        Reset();
    }
}

TEST_F(Stack, RunsOverWiresAndToAnAnnouncedNetwork)
{
    setup.inList = true;
    AddNodes(3);
    Link(0, 1);
    Build();
    Ipv4AddressHelper("10.2.0.0", "255.255.255.0")
        .Assign(PointToPointHelper().Install(nodes.Get(1), nodes.Get(2)));
    nodes.Create(1);
    InternetStackHelper().Install(nodes.Get(3));
    const auto uplink = Ipv4AddressHelper("192.168.0.0", "255.255.255.0")
                            .Assign(PointToPointHelper().Install(nodes.Get(2), nodes.Get(3)));
    uplink.Get(1).first->AddAddress(1, {Ipv4Address("198.51.100.7"), Ipv4Mask::GetOnes()});
    AgentOf(2)->ExcludeInterface(uplink.Get(0).second);
    AgentOf(2)->AddNetwork(Ipv4Address::GetZero(), Ipv4Mask::GetZero());
    Ipv4StaticRoutingHelper()
        .GetStaticRouting(uplink.Get(0).first)
        ->SetDefaultRoute(uplink.GetAddress(1), uplink.Get(0).second);
    Observe();
    collector->AddFlow(
        {nodes.Get(0), Ipv4Address("198.51.100.7"), 20, 100, 0, Seconds(4), Seconds(5)});
    Send(2, 0, 4, 5);
    RunUntil(6);
    EXPECT_EQ(QosOf().delivered, 40U);
}

TEST_F(Stack, TheNearestGatewayServesAndTheOtherTakesOver)
{
    for (const bool useHead : {true, false})
    {
        eqpo.Set("UseHead", BooleanValue(useHead));
        setup.inList = true;
        Line(5);
        nodes.Create(1);
        InternetStackHelper().Install(nodes.Get(5));
        const Ipv4Address far("198.51.100.7");
        Ipv4AddressHelper wires("192.168.0.0", "255.255.255.0");
        for (const uint32_t gateway : {0, 4})
        {
            const auto wire =
                wires.Assign(PointToPointHelper().Install(nodes.Get(gateway), nodes.Get(5)));
            wires.NewNetwork();
            AgentOf(gateway)->ExcludeInterface(wire.Get(0).second);
            AgentOf(gateway)->AddNetwork("198.51.100.0", "255.255.255.0");
            Ipv4StaticRoutingHelper()
                .GetStaticRouting(wire.Get(0).first)
                ->SetDefaultRoute(wire.GetAddress(1), wire.Get(0).second);
        }
        nodes.Get(5)->GetObject<Ipv4>()->AddAddress(1, {far, Ipv4Mask::GetOnes()});
        Observe();
        const auto send = [&](double afterS) {
            return collector->AddFlow(
                {nodes.Get(3), far, 20, 100, 0, Seconds(afterS), Seconds(afterS + 5)});
        };
        const uint32_t near = send(5);
        RunUntil(10);
        SwitchOff(4);
        const uint32_t around = send(0);
        RunUntil(20);
        // The wire is a hop too.
        EXPECT_EQ(QosOf(near).hopsMean, 2) << useHead;
        EXPECT_EQ(QosOf(around).hopsMean, 4) << useHead;
        EXPECT_EQ(QosOf().delivered, 200U) << useHead;
        Reset();
    }
}

TEST_F(Stack, PacketsThatOverloadShedsAreAccountedFor)
{
    Line(3);
    Send(0, 2, 3, 4, 4000, 1000);
    RunUntil(10);
    const Qos qos = QosOf();
    EXPECT_GT(qos.lost[static_cast<int>(Loss::ROUTING_QUEUE)], 1000U);
    EXPECT_EQ(qos.lost[static_cast<int>(Loss::IN_FLIGHT)], 0U);
    EXPECT_GT(qos.delivered, 400U);
}

TEST_F(Stack, TheCollectorFollowsAUsersOwnPacketsAndCountsRefusedOnes)
{
    Line(3);
    Observe();
    const Ptr<Socket> sink = Udp(2, 9);
    const auto offer = [this](uint32_t flow) {
        const auto packet = Create<Packet>(10);
        collector->Offer(packet, flow);
        Udp(0)->SendTo(packet, 0, InetSocketAddress(AddressOf(2), 9));
    };
    RunUntil(4);
    offer(7);
    RunUntil(5);
    SetInterface(0, false);
    RunUntil(6);
    offer(8);
    EXPECT_EQ(QosOf(7).hopsMean, 2);
    EXPECT_EQ(QosOf(8).lost[static_cast<int>(Loss::NO_ROUTE)], 1U);
}

TEST_F(Stack, ControlBytesAreEveryTransmissionWithItsHeaders)
{
    Line(4);
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < 4; ++i)
    {
        Trace(AgentOf(i), "Tx", std::function([&](const Message&, uint32_t size) {
                  bytes += size + 28;
              }));
    }
    Send(3, 0, 3, 4);
    RunUntil(5);
    EXPECT_EQ(collector->GetOverhead().bytes, bytes);
}

} // namespace ns3::eqpo

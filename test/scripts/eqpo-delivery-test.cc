// SPDX-License-Identifier: GPL-2.0-only

// Users' scripts in which a packet is easily lost, doubled or miscounted.

#include "eqpo-user-script.h"
#include "model/eqpo-connections.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-raw-socket-factory.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/udp-client-server-helper.h"
#include "ns3/udp-server.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-psdu.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

using Routing = UserScript::Routing;

const Vector FAR_AWAY{5000, 0, 0};

/// @return FlowMonitor's figures for the one flow of data
FlowMonitor::FlowStats
DataFlowIn(FlowMonitorHelper& helper)
{
    helper.GetMonitor()->CheckForLostPackets();
    const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
    for (const auto& [id, stats] : helper.GetMonitor()->GetFlowStats())
    {
        if (classifier->FindFlow(id).destinationPort != CONTROL_PORT)
        {
            return stats;
        }
    }
    return {};
}

/// Each frame gets from a node to the next with the chance 0.8, and no further.
class LossyChainModel : public PropagationLossModel
{
    double DoCalcRxPower(double txDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return txDbm - (a->GetDistanceFrom(b) < 50 && m_random->GetValue() < 0.8 ? 80 : 300);
    }

    int64_t DoAssignStreams(int64_t stream) override
    {
        m_random->SetStream(stream);
        return 1;
    }

    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
};

} // namespace

TEST(Delivery, AFastSwarmLosesHardlyAPacketAndNoneWithoutACause)
{
    for (uint32_t run = 1; run <= 3; ++run)
    {
        UserScript script(run);
        script.Swarm(16, 120, 20);
        script.Build();
        script.Send(0, 15, {5, 35});
        UserScript::RunUntil(45);
        EXPECT_GE(script.Count().arrived, 291U) << run;
        EXPECT_LE(script.Count().missing, script.Waiting()) << run;
    }
}

TEST(Delivery, FailedRtsFramesOfANearlyDeafSenderLoseNoPacket)
{
    UserScript script;
    script.wifi.rts = true;
    script.Line(2, 20);
    script.Fade(1);
    script.Build();
    script.PhyOf(0)->SetRxNoiseFigure(30);
    script.Send(0, 1, {5, 55});
    UserScript::RunUntil(60);
    EXPECT_GE(script.Count().arrived, 490U);
    EXPECT_LE(script.Count().missing, script.Waiting());
}

TEST(Delivery, EqualPacketsOfARawSocketAreNotTakenForCopies)
{
    constexpr uint8_t EXPERIMENTAL = 253;
    for (const bool mayFragment : {true, false})
    {
        UserScript script;
        script.Line(3);
        script.Build();
        const auto raw = [&](uint32_t node) {
            Ptr<Socket> socket =
                Socket::CreateSocket(script.nodes.Get(node), Ipv4RawSocketFactory::GetTypeId());
            socket->SetAttribute("Protocol", UintegerValue(EXPERIMENTAL));
            socket->SetAttribute("IpHeaderInclude", BooleanValue(true));
            return socket;
        };
        const Ptr<Socket> source = raw(0);
        const Ptr<Socket> sink = raw(2);
        Ipv4Header header;
        header.SetSource(script.addresses[0]);
        header.SetDestination(script.addresses[2]);
        header.SetProtocol(EXPERIMENTAL);
        header.SetPayloadSize(80);
        header.SetTtl(64);
        mayFragment ? header.SetMayFragment() : header.SetDontFragment();
        for (int i = 0; i < 100; ++i)
        {
            script.At(4 + 0.1 * i, 0, [&] {
                const auto packet = Create<Packet>(80);
                packet->AddHeader(header);
                source->SendTo(packet, 0, InetSocketAddress(header.GetDestination(), 0));
            });
        }
        UserScript::RunUntil(15);
        EXPECT_EQ(sink->GetRxAvailable(), 100U * 100) << mayFragment;
    }
}

TEST(Delivery, OnAFadingLinkPacketsArriveOnceAndInOrderAlsoInARoutingList)
{
    for (const Routing routing :
         {Routing::EQPO, Routing::EQPO_THEN_STATIC, Routing::STATIC_THEN_EQPO})
    {
        UserScript script;
        script.routing = routing;
        script.Line(3, 45);
        script.Fade(1.5);
        script.Build();
        FlowMonitorHelper monitor;
        monitor.Install(script.nodes);
        script.Send(0, 2, {5, 35, 20});
        UserScript::RunUntil(40);
        const UserScript::Tally tally = script.Count();
        EXPECT_GE(tally.arrived, 594U);
        EXPECT_EQ(tally.twice, 0U);
        EXPECT_EQ(tally.overtaken, 0U);
        EXPECT_EQ(DataFlowIn(monitor).rxPackets, tally.arrived);
    }
}

TEST(Delivery, FlowMonitorCountsWhatTheSocketsCount)
{
    // The destination is never there, leaves for good, or is away for 15 s.
    for (const auto& [leavesS, returnsS] : {std::pair(0, 99), std::pair(8, 99), std::pair(8, 23)})
    {
        UserScript script;
        script.Line(3);
        script.Build();
        FlowMonitorHelper monitor;
        monitor.Install(script.nodes);
        script.MoveAt(leavesS, 2, FAR_AWAY);
        script.MoveAt(returnsS, 2, {80, 0, 0});
        script.Send(0, 2, {5, 25});
        UserScript::RunUntil(90);
        const FlowMonitor::FlowStats stats = DataFlowIn(monitor);
        const uint32_t arrived = script.Count().arrived;
        EXPECT_EQ(arrived, returnsS < 99 ? 200U : leavesS > 0 ? 30U : 0U);
        EXPECT_EQ(stats.txPackets, 200U);
        EXPECT_EQ(stats.rxPackets, arrived);
        EXPECT_EQ(stats.lostPackets, 200 - arrived);
    }
}

TEST(Delivery, FlowMonitorKeepsItsOwnDefaultForTheNextSimulationAndTheUsersInAny)
{
    const auto patience = [] {
        TimeValue value;
        FlowMonitorHelper().GetMonitor()->GetAttribute("MaxPerHopDelay", value);
        return value.Get();
    };
    UserScript script;
    script.Line(2);
    script.Build();
    EXPECT_GT(patience(), Seconds(30));
    Simulator::Destroy();
    EXPECT_EQ(patience(), Seconds(10));
    UserScript other;
    Config::SetDefault("ns3::FlowMonitor::MaxPerHopDelay", TimeValue(Seconds(1)));
    other.Line(2);
    other.Build();
    EXPECT_EQ(patience(), Seconds(1));
}

TEST(Delivery, UdpServerCountsNoLossAfterItsNodeHasBeenAway)
{
    UserScript script;
    script.Line(4);
    script.Build();
    const auto server = UdpServerHelper(9).Install(script.nodes.Get(3)).Get(0);
    UdpClientHelper client(script.addresses[3], 9);
    client.SetAttribute("MaxPackets", UintegerValue(750));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(20)));
    client.Install(script.nodes.Get(0)).Start(Seconds(5));
    script.MoveAt(8, 3, FAR_AWAY);
    script.MoveAt(11, 3, {120, 0, 0});
    UserScript::RunUntil(25);
    EXPECT_EQ(DynamicCast<UdpServer>(server)->GetReceived(), 750U);
    EXPECT_EQ(DynamicCast<UdpServer>(server)->GetLost(), 0U);
}

TEST(Delivery, TwentyLossyHopsAreCrossedWhereverTheHeadIs)
{
    uint32_t inTime = 0;
    for (const int head : {-1, 0, 10, 20})
    {
        UserScript script(head + 2);
        script.loss = CreateObject<LossyChainModel>();
        script.loss->AssignStreams(1);
        script.Line(21);
        script.eqpo.Set("UseHead", BooleanValue(head >= 0));
        script.eqpo.SetClusterHead(script.nodes.Get(std::max(head, 0)));
        script.Build();
        script.Send(0, 20, {10, 30, 4});
        const uint32_t settled = script.Send(0, 20, {30, 50, 4});
        UserScript::RunUntil(52);
        EXPECT_GE(script.Count().arrived, 156U) << head;
        inTime += script.Count(settled).inTime;
    }
    EXPECT_GE(inTime, 0.95 * 4 * 80);
}

TEST(Delivery, ASearchCrossesTheOnlyBridgeOutOfACrowd)
{
    UserScript script;
    script.eqpo.Set("UseHead", BooleanValue(false));
    for (int i = 0; i < 12; ++i)
    {
        script.Place({{-1.0 * i, 0, 0}});
    }
    script.Place({{30, 0, 0}, {70, 0, 0}});
    for (int i = 0; i < 8; ++i)
    {
        script.Place({{110, 1.0 * i, 0}});
    }
    script.Build();
    for (uint32_t i = 0; i < 8; ++i)
    {
        script.Send(i, 14 + i, {5.0 + i, 6.0 + i});
        UserScript::RunUntil(6.0 + i);
        EXPECT_EQ(script.Count(i).arrived, 10U) << i;
    }
}

TEST(Delivery, TheLongerPrefixWinsOverADefaultGateway)
{
    for (const bool useHead : {true, false})
    {
        UserScript script;
        script.routing = Routing::EQPO_THEN_STATIC;
        script.eqpo.Set("UseHead", BooleanValue(useHead));
        script.Line(5);
        script.Build();
        const uint32_t server = script.AddHost(0, "198.51.100.7", "0.0.0.0", "/0");
        const uint32_t lan = script.AddHost(4, "192.168.1.7", "192.168.1.0", "/24");
        script.Send(server, lan, {});
        script.Send(1, lan, {});
        script.Send(lan, server, {});
        script.Send(server, 3, {});
        UserScript::RunUntil(16);
        EXPECT_EQ(script.Count().arrived, 400U) << useHead;
    }
}

TEST(Delivery, AStaticRouteThatTheUserAddsKeepsItsPriority)
{
    UserScript script;
    script.routing = Routing::STATIC_THEN_EQPO;
    script.Line(3);
    script.Build();
    // Node 2 is out of reach, so this route loses its packets.
    Ipv4StaticRoutingHelper()
        .GetStaticRouting(script.nodes.Get(0)->GetObject<Ipv4>())
        ->AddHostRouteTo(script.addresses[2], 1);
    const uint32_t overruled = script.Send(0, 2, {});
    const uint32_t routed = script.Send(2, 0, {});
    UserScript::RunUntil(16);
    EXPECT_EQ(script.Count(overruled).arrived, 0U);
    EXPECT_EQ(script.Count(routed).arrived, 100U);
}

TEST(Delivery, Ipv6GoesOnBesideTheProtocol)
{
    UserScript script;
    script.Line(2);
    script.Build();
    const auto addresses = Ipv6AddressHelper("2001:db8::", 64).Assign(script.devices);
    const auto server = UdpServerHelper(9).Install(script.nodes.Get(1)).Get(0);
    UdpClientHelper client(addresses.GetAddress(1, 1), 9);
    client.SetAttribute("MaxPackets", UintegerValue(3));
    client.Install(script.nodes.Get(0)).Start(Seconds(3));
    UserScript::RunUntil(7);
    EXPECT_EQ(DynamicCast<UdpServer>(server)->GetReceived(), 3U);
}

TEST(Delivery, TheRoutingTableNamesTheNextHopWithoutAHead)
{
    UserScript script;
    script.eqpo.Set("UseHead", BooleanValue(false));
    script.Line(4);
    script.Build();
    script.Send(0, 3, {});
    UserScript::RunUntil(10);
    std::ostringstream table;
    script.ProtocolOf(1)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    EXPECT_THAT(table.str(), testing::ContainsRegex("\n10.0.0.4 +10.0.0.3 +1 +2\\.[0-9]+\n"));
}

TEST(Delivery, ALostAggregateRaisesThePowerAsOneLostFrameDoes)
{
    // Loses the first data frame after 6 s, and notes the power of that and of the next.
    struct Spoiler
    {
        // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
        void OnSent(WifiConstPsduMap psdus, WifiTxVector /* vector */, double watts)
        {
            const auto& psdu = psdus.begin()->second;
            const bool counts = Simulator::Now() > Seconds(6) && psdu->GetSize() > 500 &&
                                (!dbm.empty() || psdu->GetNMpdus() >= leastFrames);
            losses->SetDefaultLoss(counts && dbm.empty() ? 300 : 65);
            if (counts)
            {
                dbm.push_back(10 * std::log10(watts) + 30);
            }
        }

        std::size_t leastFrames;
        Ptr<MatrixPropagationLossModel> losses{CreateObject<MatrixPropagationLossModel>()};
        std::vector<double> dbm{};
    };

    for (const auto& [standard, frames] : {std::pair("a", 1U), std::pair("n", 2U)})
    {
        UserScript script;
        Spoiler spoiler{frames};
        spoiler.losses->SetDefaultLoss(65);
        script.loss = spoiler.losses;
        script.wifi = {standard, "eqpo::PowerControlWifiManager"};
        script.Line(2);
        script.Build();
        Connections connections;
        connections.Add(script.PhyOf(0), "PhyTxPsduBegin", &Spoiler::OnSent, &spoiler);
        script.Send(0, 1, {4, 8, 100, 512, 0, 5});
        UserScript::RunUntil(9);
        ASSERT_GE(spoiler.dbm.size(), 2U);
        EXPECT_LT(spoiler.dbm[0], 0) << standard;
        EXPECT_LE(spoiler.dbm[1], spoiler.dbm[0] + 1.5) << standard;
    }
}

TEST(Delivery, AHelloIntervalAtWhichSequenceNumbersCouldWrapIsRefused)
{
    const auto protocol = CreateObject<RoutingProtocol>();
    EXPECT_FALSE(protocol->SetAttributeFailSafe("HelloInterval", TimeValue(MilliSeconds(76))));
    EXPECT_TRUE(protocol->SetAttributeFailSafe("HelloInterval", TimeValue(MilliSeconds(100))));
}

TEST(DeliveryDeathTest, MacFragmentationStopsTheSimulationWithItsCause)
{
    UserScript script;
    Config::SetDefault("ns3::WifiRemoteStationManager::FragmentationThreshold", UintegerValue(600));
    script.Line(2);
    script.Build();
    script.Send(0, 1, {1, 2, 10, 1400});
    EXPECT_DEATH(UserScript::RunUntil(3), "FragmentationThreshold");
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Scripts as users write them: unusual devices, orders of set-up and changes of address.

#include "eqpo-test-network.h"
#include "model/protocol/eqpo-agent.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/log.h"
#include "ns3/ssid.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

#include <gmock/gmock.h>

#ifdef EQPO_HAVE_WAVE
#include "ns3/frame-exchange-manager.h"
#include "ns3/wave-net-device.h"
#endif

namespace ns3::eqpo
{

namespace
{

using testing::HasSubstr;

class SetUps : public NetworkTest
{
  public:
    /// The last of three nodes leaves the first one's range at 20 s.
    void Walk(const std::string& standard)
    {
        setup.wifi.standard = standard;
        setup.loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(100));
        Place({{0, 0}, {40, 0}, {80, 0}});
        SetVelocity(2, {1, 0, 0});
        Build();
    }

    /// @return the link from node 0 to node 1, as node 0 last reported it
    ReportedLink FirstLink() const
    {
        for (auto message = messages.rbegin(); message != messages.rend(); ++message)
        {
            if (const auto* report = std::get_if<Report>(&message->body);
                report != nullptr && message->origin == AddressOf(0))
            {
                return report->links.at(0);
            }
        }
        return {};
    }

    void Rename(uint32_t node, const char* address) const
    {
        const auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
        ipv4->RemoveAddress(1, 0);
        ipv4->AddAddress(1, {Ipv4Address(address), Ipv4Mask("255.255.255.0")});
    }

    /// Installs the usual stack with its addresses, and no eqpo yet.
    void BuildWithoutEqpo()
    {
        AddNodes(3);
        Chain({0, 1, 2});
        devices = AddWifi(nodes);
        InternetStackHelper().Install(nodes);
        addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    }

    void AddToLists(int16_t priority) const
    {
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            DynamicCast<Ipv4ListRouting>(nodes.Get(i)->GetObject<Ipv4>()->GetRoutingProtocol())
                ->AddRoutingProtocol(eqpo.Create(nodes.Get(i)), priority);
        }
    }

    static std::string MessagesUntil(double seconds)
    {
        testing::internal::CaptureStderr();
        RunUntil(seconds);
        return testing::internal::GetCapturedStderr();
    }

    /// @return the share delivered on a road with fading
    double DeliveredOnARoad(const TestWifi& wifi)
    {
        setup.wifi = wifi;
        setup.loss = CreateObjectWithAttributes<LogDistancePropagationLossModel>("Exponent",
                                                                                 DoubleValue(2.2));
        setup.loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
        setup.loss->AssignStreams(1);
        std::vector<Site> sites(12);
        for (int i = 0; i < 12; ++i)
        {
            sites[i] = {70.0 * i, 4.0 * (i % 2)};
        }
        Place(sites);
        for (uint32_t i = 0; i < 12; ++i)
        {
            SetVelocity(i, {25.0 + 2 * (i % 3), 0, 0});
        }
        Build();
        Send(0, 11, 5, 25, 10, 512);
        Send(9, 2, 5.03, 25, 10, 512);
        RunUntil(26);
        const double share = static_cast<double>(QosOf().delivered) / 400;
        Reset();
        return share;
    }
};

using LongSetUps = SetUps;

} // namespace

TEST_F(SetUps, ABrokenLastHopIsRelayedOnTheDefaultWifi)
{
    Walk("default");
    for (int flow = 0; flow < 3; ++flow)
    {
        Send(0, 2, 10, 30, 10, 512);
    }
    RunUntil(31);
    EXPECT_EQ(QosOf().delivered, 600U);
    EXPECT_LT(QosOf().DelayQuantileMs(1), 1000);
}

TEST_F(SetUps, ABrokenLastHopIsRelayedOn80211p)
{
    Walk("p");
    Send(0, 2, 10, 30, 10, 512);
    RunUntil(31);
    EXPECT_EQ(QosOf().delivered, 200U);
}

TEST_F(SetUps, AFadingLinkIsRatedByItsAttemptsOn80211p)
{
    setup.wifi.standard = "p";
    AddNodes(2);
    Link(0, 1, 93);
    losses->SetNext(CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", DoubleValue(1)));
    losses->AssignStreams(1);
    // Without a pinned route, the last report would be from before the traffic.
    eqpo.SetPolicy(0, CreateObject<LeastDelayPolicy>());
    eqpo.SetClusterHead(nodes.Get(1));
    Build();
    Send(0, 1, 5, 40, 20, 512);
    RunUntil(40);
    const double measured =
        static_cast<double>(QosOf().delivered) / static_cast<double>(QosOf().dataFrames);
    EXPECT_LT(measured, 0.7);
    EXPECT_TRUE(FirstLink().measured);
    EXPECT_NEAR(FirstLink().quality, measured, 0.12);
}

TEST_F(SetUps, AnExpiredRequestForBlockAckDoesNotBlockItsClass)
{
    // The request expires before so many attempts have failed that the link is given up.
    Config::SetDefault("ns3::WifiMacQueue::MaxDelay", TimeValue(MilliSeconds(1)));
    setup.wifi = {"ac", "ConstantRateWifiManager"};
    Line(2);
    const uint32_t first = Send(0, 1, 5, 5.01, 20, 100, 8);
    const uint32_t later = Send(0, 1, 6, 8, 20, 100, 8);
    RunUntil(4.999);
    Link(0, 1, 200);
    RunUntil(5.01);
    Link(0, 1);
    RunUntil(9);
    EXPECT_EQ(QosOf(first).delivered, 0U);
    EXPECT_GE(QosOf(later).delivered, 38U);
}

TEST_F(SetUps, AnAggregateIsTakenAlthoughTheAckOfItsAgreementWasLost)
{
    setup.wifi = {"ac", "ConstantRateWifiManager"};
    Line(2);
    Send(0, 1, 5, 5.01, 5000);
    RunUntil(5);
    int lostAcks = 0;
    Trace<WifiConstPsduMap, WifiTxVector, double>(
        DynamicCast<WifiNetDevice>(devices.Get(0))->GetPhy(),
        "PhyTxPsduBegin",
        {[&](const WifiConstPsduMap& psdus, const WifiTxVector& /* vector */, double /* watts */) {
            const bool lost =
                psdus.begin()->second->GetHeader(0).IsAck() && Simulator::Now() < Seconds(5.05);
            lostAcks += lost ? 1 : 0;
            Link(0, 1, lost ? 200 : GOOD_DB);
        }});
    RunUntil(7);
    EXPECT_GT(lostAcks, 0);
    EXPECT_EQ(QosOf().delivered, 50U);
}

TEST_F(LongSetUps, OnARoadWithFading80211pDeliversAsTheAdHocMacDoes)
{
    const double adhoc = DeliveredOnARoad({"a", "ConstantRateWifiManager", "OfdmRate6Mbps"});
    const double ocb = DeliveredOnARoad({"p"});
    RecordProperty("delivered", testing::PrintToString(std::pair(adhoc, ocb)));
    EXPECT_GT(adhoc, 0.9);
    EXPECT_GE(ocb, 0.9 * adhoc);
}

#ifdef EQPO_HAVE_WAVE
TEST_F(SetUps, AWaveDeviceCarriesAndRepairsAFlowOnceItsMacsKnowTheirAddress)
{
    for (const bool mended : {false, true})
    {
        Walk("wave");
        for (uint32_t i = 0; i < 3; ++i)
        {
            timers.AfterAt(i,
                           Time(),
                           [mended, device = DynamicCast<WaveNetDevice>(devices.Get(i))] {
                               device->StartSch({SCH1, false, EXTENDED_CONTINUOUS});
                               device->RegisterTxProfile(TxProfile(SCH1));
                               if (const auto mac = device->GetMac(SCH1); mended)
                               {
                                   mac->GetFrameExchangeManager()->SetAddress(mac->GetAddress());
                               }
                           });
        }
        Send(0, 2, 10, 30, 10, 512);
        const std::string text = MessagesUntil(31);
        EXPECT_EQ(text.find("SetAddress()") == std::string::npos, mended) << text;
        EXPECT_EQ(QosOf().delivered, mended ? 200U : 0U);
        Reset();
    }
}

TEST_F(SetUps, AWaveDeviceWithoutAServiceChannelIsNamed)
{
    Walk("wave");
    EXPECT_THAT(MessagesUntil(6), HasSubstr("RegisterTxProfile"));
}
#endif

TEST_F(SetUps, ALinkThatCarriesOnlyBroadcastsIsNotChosenAt80Mhz)
{
    setup.wifi = {"ac", "ConstantRateWifiManager", "VhtMcs4"};
    setup.loss = CreateObject<LogDistancePropagationLossModel>();
    Place({{0, 0}, {17.5, 0}, {35, 0}});
    Build();
    Send(0, 2, 10, 30, 10, 512);
    RunUntil(31);
    EXPECT_EQ(QosOf().delivered, 200U);
    EXPECT_EQ((Routes()[{0, 1}]), 200);
}

TEST_F(SetUps, ThePathLossIsTrueWhateverThePowerLevelsAndGains)
{
    using Phy = std::map<std::string, std::string>;
    const Phy levels{{"TxPowerStart", "0"}, {"TxPowerEnd", "17"}, {"TxPowerLevels", "18"}};
    for (const auto& [manager, phy] :
         {std::pair("ConstantRateWifiManager", levels),
          std::pair("ParfWifiManager", levels),
          std::pair("eqpo::PowerControlWifiManager", levels),
          std::pair("IdealWifiManager", Phy{{"TxGain", "3"}, {"RxGain", "8"}})})
    {
        setup.wifi = {"a", manager, "", false, phy};
        eqpo.SetClusterHead((AddNodes(2), nodes.Get(1)));
        Link(0, 1, 70);
        Build();
        Send(0, 1, 3, 20);
        Send(1, 0, 3.01, 20);
        RunUntil(20);
        EXPECT_NEAR(FirstLink().pathLossDb, 70, 0.3) << manager;
        Reset();
    }
}

TEST_F(SetUps, TheProtocolMayJoinAListAfterTheAddressesOrInMidRun)
{
    for (const auto& [joinS, priority] : {std::pair(0, 10), std::pair(3, 10), std::pair(3, -5)})
    {
        BuildWithoutEqpo();
        if (joinS > 0)
        {
            RunUntil(joinS);
        }
        AddToLists(static_cast<int16_t>(priority));
        Send(0, 2, 6, 8);
        EXPECT_EQ(MessagesUntil(9), "");
        EXPECT_EQ(QosOf().delivered, 40U) << joinS;
        EXPECT_EQ(QosOf().onFront, 39U) << joinS;
        Reset();
    }
}

TEST_F(SetUps, AnAccessPointAndDisabledForwardingAreNamed)
{
    Line(2);
    nodes.Get(0)->GetObject<Ipv4>()->SetForwarding(1, false);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::ApWifiMac");
    Ipv4AddressHelper("10.1.0.0", "255.255.255.0")
        .Assign(WifiHelper().Install(phy, mac, nodes.Get(1)));
    const std::string text = MessagesUntil(6);
    EXPECT_THAT(text, HasSubstr("AdhocWifiMac"));
    EXPECT_THAT(text, HasSubstr("forwarding is off"));
}

TEST_F(SetUps, AnyNodeMayChangeItsAddress)
{
    // Node 0 is the source, node 2 the head, and node 3 the destination.
    for (const uint32_t node : {0, 1, 2, 3})
    {
        AddNodes(4);
        Chain({0, 1, 2, 3});
        eqpo.SetClusterHead(nodes.Get(2));
        Build();
        Send(0, 3, 3, 10);
        RunUntil(10);
        Rename(node, "10.0.0.77");
        Send(0, 3, 10, 12);
        const uint32_t soon = Send(0, 3, 12, 20);
        const uint32_t later = Send(0, 3, 20, 25);
        RunUntil(26);
        EXPECT_EQ(QosOf(soon).inTime, 160U) << node;
        EXPECT_EQ(QosOf(later).onFront, 100U) << node;
        EXPECT_EQ(AgentOf(0)->GetClusterHead(), AddressOf(2)) << node;
        Reset();
    }
}

TEST_F(SetUps, TwoNodesMaySwapTheirAddresses)
{
    Line(4);
    Send(0, 3, 3, 10);
    Send(3, 1, 3, 10);
    RunUntil(10);
    Rename(1, "10.0.0.4");
    Rename(3, "10.0.0.2");
    const uint32_t later = Send(0, 3, 16, 20);
    RunUntil(21);
    EXPECT_EQ(QosOf(later).delivered, 80U);
    EXPECT_EQ(QosOf(later).hopsMean, 3);
}

TEST_F(LongSetUps, SeveralRadiosCauseNoProbes)
{
    for (const int radios : {1, 2, 3})
    {
        AddNodes(9);
        for (uint32_t i = 0; i < 3; ++i)
        {
            Chain({3 * i, 3 * i + 1, 3 * i + 2});
            Chain({i, i + 3, i + 6});
        }
        Build();
        for (int radio = 1; radio < radios; ++radio)
        {
            Ipv4AddressHelper(Ipv4Address(0x0a000000 + (radio << 16)), "255.255.255.0")
                .Assign(AddWifi(nodes));
        }
        Send(0, 8, 5, 15, 100, 512);
        Send(2, 6, 5.004, 15, 100, 512);
        RunUntil(16);
        EXPECT_EQ(QosOf().delivered, 2000U) << radios;
        EXPECT_EQ(Sent<Probe>(), 0) << radios;
        Reset();
    }
}

TEST_F(SetUps, TheTutorialsWayGivesASocketItsClass)
{
    Line(2);
    std::vector<int> classes;
    Trace(AgentOf(0), "RouteSelected", std::function([&](const Flow& flow, const Candidate&) {
              classes.push_back(flow.dscp);
          }));
    RunUntil(3);
    const Ptr<Socket> socket = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    const InetSocketAddress peer(AddressOf(1), 9);
    const uint8_t dscp = 46;
    // [class]
    socket->Connect(peer);
    socket->SetIpTos(dscp << 2);
    socket->Send(Create<Packet>(100));
    // [end]
    RunUntil(4);
    EXPECT_THAT(classes, testing::Contains(46));
}

TEST_F(SetUps, TheManualsWayLeavesControlFlowsOutOfFlowMonitor)
{
    Line(3);
    FlowMonitorHelper helper;
    const Ptr<FlowMonitor> monitor = helper.Install(nodes);
    Send(2, 0, 3, 4);
    RunUntil(5);
    uint32_t received = 0;
    // [flowmon]
    const auto classifier = DynamicCast<Ipv4FlowClassifier>(helper.GetClassifier());
    for (const auto& [id, stats] : monitor->GetFlowStats())
    {
        if (classifier->FindFlow(id).destinationPort != eqpo::CONTROL_PORT)
        {
            received += stats.rxPackets;
        }
    }
    // [end]
    EXPECT_GT(monitor->GetFlowStats().size(), 2U);
    EXPECT_EQ(received, 20U);
}

TEST_F(SetUps, TheLogSaysWhyARouteWasChosenAndWhyItWasGivenUp)
{
    Diamond();
    Send(0, 3, 5, 8);
    for (const char* component : {"EqpoClusterHead", "EqpoForwarder"})
    {
        LogComponentEnable(component, LOG_INFO);
    }
    uint32_t relay = 0;
    timers.After(Seconds(6), [&] { SwitchOff(relay = Routes().begin()->first.at(1)); });
    const std::string log = MessagesUntil(9);
    LogComponentDisableAll(LOG_INFO);
    const std::string flow = "flow 10.0.0.1>10.0.0.4 DSCP 0: ";
    const std::string next = "10.0.0." + std::to_string(relay + 1);
    const std::string route = "10.0.0.1>" + next + ">10.0.0.4";
    EXPECT_THAT(log, HasSubstr(flow + "the head 10.0.0.1 chooses " + route + " from a front of"));
    EXPECT_THAT(log,
                HasSubstr(flow + "10.0.0.1 gives up " + route + ", since its link to " + next +
                          " is doubtful"));
}

} // namespace ns3::eqpo

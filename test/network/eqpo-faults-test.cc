// SPDX-License-Identifier: GPL-2.0-only

// Nodes and links that fail, and return.

#include "eqpo-test-network.h"
#include "helper/eqpo-paper-network-helper.h"
#include "helper/eqpo-radio-energy-helper.h"
#include "test/protocol/eqpo-test-bytes.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <numeric>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

using Faults = NetworkTest;

} // namespace

TEST_F(Faults, DeliveryIsBackWithinASecondOfARelaysDeath)
{
    for (const bool radioOff : {true, false})
    {
        for (const bool localRepair : {true, false})
        {
            for (const double rate : {4, 50})
            {
                eqpo.Set("LocalRepair", BooleanValue(localRepair));
                Diamond();
                Send(0, 3, 5, 11, rate);
                RunUntil(10.1);
                ASSERT_EQ(Routes().size(), 1U);
                const uint32_t relay = Routes().begin()->first.at(1);
                radioOff ? SwitchOff(relay) : SetInterface(relay, false);
                const uint64_t before = QosOf().delivered;
                RunUntil(11.1);
                EXPECT_GT(QosOf().delivered, before) << radioOff << localRepair << rate;
                // A node that is off acknowledges nothing, so every packet can be sent again.
                EXPECT_TRUE(!radioOff || QosOf().delivered == QosOf().offered)
                    << localRepair << rate;
                EXPECT_EQ(QosOf().duplicates, 0U);
                Reset();
            }
        }
    }
}

TEST_F(Faults, LocalRepairNeedsNoHead)
{
    AddNodes(6);
    Chain({0, 1, 2, 3});
    Chain({1, 4, 3}, GOOD_DB + 10);
    Link(5, 2);
    eqpo.SetClusterHead(nodes.Get(5));
    Build();
    Send(0, 3, 6, 11);
    RunUntil(10);
    SwitchOff(2);
    RunUntil(11.1);
    EXPECT_EQ(QosOf().delivered, 100U);
    EXPECT_GE((Routes()[{0, 1, 4}]), 19);
}

TEST_F(Faults, ADeadEndSendsTheFlowBackToItsSource)
{
    AddNodes(7);
    Chain({0, 1, 2, 3});
    Chain({0, 4, 5, 6, 3});
    Build();
    Send(0, 3, 6, 10);
    RunUntil(10);
    SwitchOff(2);
    Send(0, 3, 10, 10.7);
    const uint32_t later = Send(0, 3, 10.7, 12);
    RunUntil(12.1);
    EXPECT_EQ(QosOf(later).delivered, QosOf(later).offered);
}

TEST_F(Faults, FlowsOutliveTheHeadAndNewOnesStartWithinTenSeconds)
{
    AddNodes(6);
    Chain({5, 0, 1, 2, 3, 4});
    eqpo.SetClusterHead(nodes.Get(5));
    Build();
    const uint32_t running = Send(0, 4, 5, 30);
    RunUntil(10);
    EXPECT_EQ(AgentOf(4)->GetClusterHead(), AddressOf(5));
    SwitchOff(5);
    const uint32_t fresh = Send(4, 1, 10.01, 30);
    RunUntil(20);
    EXPECT_GT(QosOf(fresh).delivered, 190U);
    RunUntil(31);
    EXPECT_EQ(QosOf(running).delivered, 500U);
    EXPECT_LT(QosOf(running).DelayQuantileMs(0.95), 20);
    EXPECT_EQ(AgentOf(4)->GetClusterHead(), AddressOf(0));
}

TEST_F(Faults, EachPartitionHasOneHeadAndTheyMerge)
{
    Line(6);
    const auto heads = [this] {
        std::set<Ipv4Address> all;
        for (uint32_t i = 0; i < 6; ++i)
        {
            all.insert(AgentOf(i)->GetClusterHead());
        }
        return all;
    };
    RunUntil(5);
    EXPECT_EQ(heads(), std::set{AddressOf(0)});
    Link(2, 3, NO_LINK_DB);
    const uint32_t across = Send(5, 0, 6, 60, 10);
    const uint32_t within = Send(3, 5, 16, 20);
    RunUntil(50);
    EXPECT_EQ(heads(), (std::set{AddressOf(0), AddressOf(3)}));
    EXPECT_EQ(QosOf(within).delivered, 80U);
    EXPECT_EQ(QosOf(across).delivered, 0U);
    EXPECT_EQ(AgentOf(5)->GetQueueLength(), 256U);
    EXPECT_LT(messages.size(), 1000U);
    Link(2, 3);
    RunUntil(61);
    EXPECT_EQ(heads(), std::set{AddressOf(0)});
    EXPECT_GE(QosOf(across).delivered, 256U + 50);
}

TEST_F(Faults, ResumesHellosAfterInterfaceComesBack)
{
    for (const uint32_t node : {0, 1, 2})
    {
        Line(3);
        Send(0, 2, 3, 30);
        RunUntil(5);
        SetInterface(node, false);
        RunUntil(20);
        SetInterface(node, true);
        const uint32_t later = Send(0, 2, 24, 30);
        RunUntil(31);
        EXPECT_EQ(QosOf(later).delivered, 120U) << node;
        EXPECT_EQ(AgentOf(2)->GetClusterHead(), AddressOf(0)) << node;
        Reset();
    }
}

TEST_F(Faults, AnInterfaceThatHasJustComeBackDrawsNoWarning)
{
    Line(2);
    RunUntil(6);
    SetInterface(0, false);
    RunUntil(6 + LIVENESS_INTERVALS - 1e-6);
    SetInterface(0, true);
    testing::internal::CaptureStderr();
    RunUntil(20);
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST_F(Faults, AQueueThatDrainsAfterItsRouteHasGoneLosesNothing)
{
    AddNodes(4);
    Link(0, 1);
    Link(0, 2);
    Build();
    Send(0, 3, 3, 8);
    RunUntil(8);
    // The first route to appear fails with the first packets.
    Link(1, 3);
    Trace(AgentOf(0),
          "Forward",
          std::function([this](Ptr<const Packet>, const Departure& departure) {
              if (departure.nextHop == AddressOf(1))
              {
                  Link(0, 1, NO_LINK_DB);
                  Link(2, 3);
              }
          }));
    RunUntil(30);
    EXPECT_EQ(QosOf().delivered, 100U);
    EXPECT_EQ((Routes()[{0, 2}]), 100);
}

TEST_F(Faults, ARelayWhoseBatteryIsEmptyIsRoutedAround)
{
    Diamond();
    Send(0, 3, 5, 20);
    RunUntil(6);
    const uint32_t relay = Routes().begin()->first.at(1);
    RadioEnergyHelper().Install(devices.Get(relay),
                                BasicEnergySourceHelper().Install(nodes.Get(relay)).Get(0));
    RunUntil(21);

    ASSERT_TRUE(DynamicCast<WifiNetDevice>(devices.Get(relay))->GetPhy()->IsStateOff());
    EXPECT_GT((Routes()[{0, relay}]), 50);
    EXPECT_GT((Routes()[{0, 3 - relay}]), 20);
    EXPECT_GE(QosOf().delivered + 1, QosOf().offered);
}

TEST_F(Faults, PacketsForACornerThatIsAwayAreAllHeldAndArrive)
{
    for (uint32_t run = 1; run <= 6; ++run)
    {
        RngSeedManager::SetRun(run);
        eqpo.Set("UseHead", BooleanValue(run % 2 == 0));
        setup.loss = CreateObject<LogDistancePropagationLossModel>();
        Place({{0, 0}, {25, 0}, {50, 0}, {0, 25}, {25, 25}, {50, 25}});
        Build();
        Send(0, 5, 5, 15, 10);
        const auto corner = nodes.Get(5)->GetObject<MobilityModel>();
        RunUntil(8);
        corner->SetPosition({5000, 0, 0});
        RunUntil(11);
        corner->SetPosition({50, 25, 0});
        RunUntil(20);
        EXPECT_EQ(QosOf().delivered, 100U) << run;
        Reset();
    }
}

TEST_F(Faults, OneWayLinksAreNotUsed)
{
    Diamond();
    losses->SetLoss(nodes.Get(0)->GetObject<MobilityModel>(),
                    nodes.Get(3)->GetObject<MobilityModel>(),
                    GOOD_DB,
                    false);
    Send(0, 3, 5, 25);
    Send(3, 0, 5.01, 25);
    RunUntil(26);
    EXPECT_EQ(QosOf().delivered, 800U);
    EXPECT_GT(QosOf().hopsMean, 1.95);
}

TEST_F(Faults, ASpareCopyDoesNotHideWhereAPacketWasLost)
{
    Line(4);
    Send(0, 3, 5, 8, 1);
    const auto source = nodes.Get(0)->GetObject<Ipv4>();
    Ptr<Packet> copy;
    Trace(source,
          "Tx",
          std::function(
              [&](Ptr<const Packet> packet, Ptr<Ipv4> /* ipv4 */, uint32_t /* interface */) {
                  if (packet->GetSize() == 128 && transmissions.count(packet->GetUid()) != 0)
                  {
                      copy = packet->Copy();
                  }
              }));
    RunUntil(6.9);
    nodes.Get(2)->GetObject<Ipv4>()->SetForwarding(1, false);
    RunUntil(8);

    // Node 2 has dropped the last packet. As after a lost ACK, node 1 gets it again by a detour.
    ASSERT_TRUE(copy);
    Ipv4Header header;
    copy->RemoveHeader(header);
    header.SetTtl(header.GetTtl() - 1);
    const auto route = Create<Ipv4Route>();
    route->SetGateway(AddressOf(1));
    route->SetOutputDevice(devices.Get(0));
    source->SendWithHeader(copy, header, route);
    RunUntil(15);
    EXPECT_EQ(QosOf().delivered, 2U);
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::NO_ROUTE)], 1U);
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::IN_FLIGHT)], 0U);
}

TEST_F(Faults, BadControlMessagesAreCountedAndChangeNothing)
{
    Line(2);
    RunUntil(5);
    const Ptr<Socket> socket = Socket::CreateSocket(nodes.Get(1), UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    const auto inject = [&](const std::vector<uint8_t>& bytes) {
        socket->SendTo(bytes.data(),
                       bytes.size(),
                       0,
                       InetSocketAddress(Ipv4Address::GetBroadcast(), CONTROL_PORT));
    };
    // Each would make a stranger the head if it were believed.
    Message hello =
        *std::find_if(messages.rbegin(), messages.rend(), [this](const Message& message) {
            return message.origin == AddressOf(1) && message.body.index() == 0;
        });
    std::get<Hello>(hello.body).beacon = {{Ipv4Address("10.0.0.99"), 1, 0}, 0};
    inject(Encode(hello));
    hello.sequence -= 3;
    inject(Encode(hello));
    hello.sequence += 100;
    std::vector<uint8_t> bytes = Encode(hello);
    inject({bytes.begin(), bytes.begin() + 10});
    bytes.resize(MAX_MESSAGE_BYTES + 1);
    inject(bytes);
    bytes.resize(20);
    bytes[0] = 0x55;
    inject(bytes);
    RunUntil(5.02);
    for (const auto fault : {MessageFault::DUPLICATE,
                             MessageFault::STALE,
                             MessageFault::TRUNCATED,
                             MessageFault::OVERSIZED,
                             MessageFault::UNKNOWN_TYPE})
    {
        EXPECT_EQ(AgentOf(0)->GetControlDrops(fault), 1U) << static_cast<int>(fault);
    }
    EXPECT_EQ(AgentOf(0)->GetClusterHead(), AddressOf(0));
    inject(Encode(hello));
    RunUntil(5.04);
    EXPECT_EQ(AgentOf(0)->GetClusterHead(), Ipv4Address("10.0.0.99"));
}

/// Odd and even seeds are a test each, so that they can run side by side.
class RandomFaults : public Faults, public testing::WithParamInterface<int>
{
  public:
    /// The paper's network, or some standard on a steady channel with hidden terminals.
    void InstallSomeWifi(Random& random)
    {
        const double speed = random.Below(15);
        const std::vector<const char*> standards{"a", "b", "g", "n", "ac", "ax", "p"};
        if (const uint32_t kind = random.Below(10); kind < standards.size())
        {
            const std::vector<const char*> managers{"",
                                                    "ConstantRateWifiManager",
                                                    "eqpo::PowerControlWifiManager"};
            for (uint32_t i = 0; i < nodes.GetN(); ++i)
            {
                const auto walk = CreateObjectWithAttributes<RandomDirection2dMobilityModel>(
                    "Bounds",
                    RectangleValue({0, 150, 0, 100}),
                    "Speed",
                    StringValue("ns3::ConstantRandomVariable[Constant=" +
                                std::to_string(speed + 0.1) + "]"));
                walk->AssignStreams(30000 + 10 * i);
                walk->SetPosition({150 * random.Uniform(), 100 * random.Uniform(), 0});
                nodes.Get(i)->AggregateObject(walk);
            }
            const auto loss =
                CreateObjectWithAttributes<LogDistancePropagationLossModel>("Exponent",
                                                                            DoubleValue(2.7));
            const TestWifi wifi{standards[kind],
                                managers[random.Below(3)],
                                "",
                                random.Below(4) == 0};
            described = wifi.standard + " " + wifi.manager + (wifi.rts ? " with RTS" : "");
            devices = wifi.Install(nodes, loss);
            return;
        }
        PaperNetworkHelper paper(random.Below(2) == 0 ? LinkKind::BLOCK : LinkKind::SYMBOL);
        paper.SetSpeed(speed);
        const bool rts = random.Below(4) == 0;
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                           UintegerValue(rts ? 0 : 65535));
        devices = paper.Install(nodes);
        described = rts ? "paper with RTS" : "paper";
    }

    std::string described;
};

INSTANTIATE_TEST_SUITE_P(EvenSeeds, RandomFaults, testing::Values(2));
INSTANTIATE_TEST_SUITE_P(LongOddSeeds, RandomFaults, testing::Values(1));

/// EQPO_SCENARIOS sets the last seed, and EQPO_FIRST_SCENARIO the first.
TEST_P(RandomFaults, CauseNoLoopAndLeaveNoPacketUnaccounted)
{
    const char* wanted = std::getenv("EQPO_SCENARIOS");
    uint64_t delivered = 0;
    uint64_t offered = 0;
    uint64_t returns = 0;
    const char* first = std::getenv("EQPO_FIRST_SCENARIO");
    for (int seed = GetParam() + (first != nullptr ? std::stoi(first) - 1 : 0);
         seed <= (wanted != nullptr ? std::stoi(wanted) : 20);
         seed += 2)
    {
        RngSeedManager::SetRun(seed);
        Random random(seed);
        nodes.Create(4 + random.Below(9));
        const bool loaded = random.Below(4) == 0;
        InstallSomeWifi(random);
        eqpo.Set("MaxQueueTime", TimeValue(Seconds(3)));
        eqpo.SetPolicy(8,
                       seed % 3 == 0 ? Ptr<Policy>(CreateObject<GuaranteedPolicy>())
                                     : Ptr<Policy>(CreateObject<LeastPowerPolicy>()));
        InternetStackHelper stack;
        stack.SetRoutingHelper(eqpo);
        stack.Install(nodes);
        stack.AssignStreams(nodes, 10000);
        eqpo.AssignStreams(nodes, 20000);
        addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
        for (int flow = 0; flow < 3; ++flow)
        {
            const uint32_t from = random.Below(nodes.GetN());
            Send(from,
                 (from + 1 + random.Below(nodes.GetN() - 1)) % nodes.GetN(),
                 1 + 4 * random.Uniform(),
                 loaded && flow == 0 ? 8 : 20,
                 loaded && flow == 0 ? 100 : 5 + random.Below(10),
                 loaded ? 1400 : 200,
                 8 * random.Below(2));
        }
        for (int second = 4; second < 20; second += 2)
        {
            RunUntil(second + random.Uniform());
            SetInterface(random.Below(nodes.GetN()), random.Below(2) == 0);
        }
        RunUntil(35);

        const Qos qos = QosOf();
        EXPECT_EQ(std::accumulate(qos.lost.begin(), qos.lost.end(), qos.delivered), qos.offered)
            << seed;
        EXPECT_EQ(qos.lost[static_cast<int>(Loss::IN_FLIGHT)], 0U) << seed << ' ' << described;
        EXPECT_EQ(qos.lost[static_cast<int>(Loss::LOOP)], 0U) << seed << ' ' << described;
        for (const auto& packet : transmissions)
        {
            // A node that sends a packet again with a lower TTL has had it back.
            std::map<uint32_t, std::set<uint8_t>> ttls;
            bool returned = false;
            for (const Transmission& hop : packet.second)
            {
                ttls[hop.node].insert(hop.ttl);
                returned |= *ttls[hop.node].begin() + 1 < *ttls[hop.node].rbegin();
            }
            returns += returned ? 1 : 0;
        }
        delivered += qos.delivered;
        offered += qos.offered;
        Reset();
    }
    EXPECT_GT(delivered, offered / 2);
    EXPECT_LT(returns, offered / 50);
}

} // namespace ns3::eqpo

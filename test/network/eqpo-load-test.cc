// SPDX-License-Identifier: GPL-2.0-only

// Packets in time: links that are about to end, overload, and partitions.

#include "eqpo-test-network.h"
#include "model/optimizer/eqpo-random.h"

#include "ns3/aodv-helper.h"
#include "ns3/double.h"
#include "ns3/olsr-helper.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::eqpo
{

namespace
{

class Load : public NetworkTest
{
  public:
    /// 25 nodes on 700 m by 700 m at 2 Mb/s, with about three times the traffic that fits.
    void Overload(double speed)
    {
        setup.wifi.standard = "b";
        setup.fillArp = true;
        setup.loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(250));
        Random random(1);
        std::vector<Site> sites(25);
        for (Site& site : sites)
        {
            site = {700 * random.Uniform(), 700 * random.Uniform()};
        }
        Place(sites);
        for (uint32_t i = 0; i < 25; ++i)
        {
            SetVelocity(i, {speed * (random.Uniform() - 0.5), speed * (random.Uniform() - 0.5), 0});
        }
        Build();
        for (uint32_t i = 0; i < 10; ++i)
        {
            Send(10 + i, i, 12 + random.Uniform(), 32, 20, 512);
        }
        RunUntil(33);
    }

    /// Nodes 0 to 2 hear each other, and reach node 4 through node 3, which so gets a quarter of
    /// the airtime if all are busy.
    void Funnel()
    {
        setup.wifi.standard = "b";
        AddNodes(5);
        Chain({0, 1, 2, 0, 3, 4});
        Chain({1, 3, 2});
        Build();
    }
};

using LongLoad = Load;

} // namespace

TEST_F(Load, ARouteMovesBeforeItsLinkBreaks)
{
    setup.loss = CreateObject<LogDistancePropagationLossModel>();
    Place({{0, 0}, {35, 10}, {20, 0}});
    SetVelocity(2, {3, 0, 0});
    Build();
    Send(0, 2, 4, 18);
    RunUntil(19);
    EXPECT_GT((Routes()[{0}]), 50);
    EXPECT_GT((Routes()[{0, 1}]), 50);
    EXPECT_EQ(QosOf().delivered, 280U);
    EXPECT_LE(QosOf().retransmitted, 2U);
    EXPECT_EQ(QosOf().onFront, 279U);
}

TEST_F(LongLoad, OverloadFailsNoLinkWhereNothingMoves)
{
    Overload(0);
    EXPECT_LT(QosOf().delivered, 0.9 * QosOf().offered);
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::NO_ROUTE)], 0U);
    EXPECT_LT(QosOf().delayMeanMs, 500);
}

TEST_F(Load, AHiddenTerminalFailsNoLink)
{
    // Node 2 leaves node 1 hardly a gap in which to hear node 0.
    setup.wifi.standard = "b";
    Line(4);
    Send(0, 1, 3, 30, 50, 1400);
    Send(2, 3, 5, 25, 500, 1400);
    const uint32_t after = Send(0, 1, 28, 30);
    RunUntil(31);
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::NO_ROUTE)], 0U);
    EXPECT_EQ(QosOf(after).delivered, 40U);
}

TEST_F(LongLoad, AnOverloadedRelayHasTheSourcesShedUntilThereIsRoomAgain)
{
    Funnel();
    std::array<int, 4> shed{};
    for (uint32_t node = 0; node < shed.size(); ++node)
    {
        Trace(AgentOf(node),
              "Drop",
              std::function([&shed, node](Ptr<const Packet>, const Ipv4Header&, DropCause cause) {
                  shed.at(node) += cause == DropCause::CONGESTION ? 1 : 0;
              }));
    }
    for (uint32_t source = 0; source < 3; ++source)
    {
        Send(source, 4, 5, 20, 100, 512);
    }
    Send(0, 4, 20, 31, 100, 512);
    const uint32_t after = Send(0, 4, 31, 33, 100, 512);
    RunUntil(34);
    EXPECT_GT(shed[3], 0);
    EXPECT_GT(shed[0] + shed[1] + shed[2], 3 * shed[3]);
    // The channel holds about 320 frames a second, so a quarter of it would deliver 400 of each.
    for (uint32_t flow = 0; flow < 3; ++flow)
    {
        EXPECT_GT(QosOf(flow).delivered, 550U) << flow;
    }
    EXPECT_EQ(QosOf(after).delivered, 200U);
}

TEST_F(Load, FlowsOfOneHopShareAllOfTheAirtime)
{
    setup.wifi.standard = "b";
    AddNodes(6);
    for (uint32_t a = 0; a < 6; ++a)
    {
        for (uint32_t b = 0; b < a; ++b)
        {
            Link(a, b);
        }
    }
    Build();
    for (uint32_t source = 1; source < 6; ++source)
    {
        Send(source, 0, 4, 8, 100, 512);
    }
    RunUntil(9);
    // The channel holds about 320 frames a second.
    EXPECT_GT(QosOf().delivered, 4 * 280U);
}

TEST_F(LongLoad, OverloadDeliversAsManyAsTheBaselinesAndMoreInTime)
{
    Overload(5);
    const Qos own = QosOf();
    EXPECT_LT(own.delayMeanMs, 500);
    const AodvHelper aodv;
    const OlsrHelper olsr;
    for (const Ipv4RoutingHelper* baseline : std::vector<const Ipv4RoutingHelper*>{&aodv, &olsr})
    {
        Reset();
        setup.baseline = baseline;
        Overload(5);
        EXPECT_GE(own.delivered, QosOf().delivered);
        EXPECT_GE(own.inTime, QosOf().inTime);
    }
}

TEST_F(Load, TheDefaultBridgesAPartitionAndABoundedWaitDoesNot)
{
    eqpo.SetPolicy(
        10,
        CreateObjectWithAttributes<FewestTransmissionsPolicy>("MaxWait",
                                                              TimeValue(MilliSeconds(300))));
    eqpo.SetPolicy(34, CreateObject<LeastDelayPolicy>());
    Line(3);
    const uint32_t patient = Send(0, 2, 3, 20, 5);
    const uint32_t bounded = Send(0, 2, 3.01, 20, 5, 100, 10);
    const uint32_t quick = Send(0, 2, 3.02, 20, 5, 100, 34);
    RunUntil(6.1);
    Link(0, 1, NO_LINK_DB);
    RunUntil(14);
    Link(0, 1);
    RunUntil(21);
    EXPECT_EQ(QosOf(patient).delivered, 85U);
    EXPECT_GT(QosOf(patient).late.repairMs, 10 * QosOf(patient).late.macMs);
    EXPECT_LT(QosOf(bounded).DelayQuantileMs(1), 350);
    EXPECT_LT(QosOf(quick).DelayQuantileMs(1), 150);
    EXPECT_GE(QosOf(quick).delivered, 35U);
    EXPECT_GE(QosOf(quick).lost[static_cast<int>(Loss::NO_ROUTE)], 35U);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Guaranteed flows: admission, priority, and reservations that cannot be kept.

#include "eqpo-test-network.h"

#include "ns3/boolean.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3::eqpo
{

namespace
{

/// At 2 Mb/s, where a packet of 512 bytes takes 3.2 ms of airtime.
class Guarantees : public NetworkTest
{
  public:
    static constexpr uint8_t VOICE = 44;

    void SetUp() override
    {
        NetworkTest::SetUp();
        setup.wifi.standard = "b";
        eqpo.SetPolicy(VOICE, CreateObject<GuaranteedPolicy>());
    }

    /// Makes nodes that all hear each other.
    void Cell(uint32_t count)
    {
        AddNodes(count);
        for (uint32_t a = 0; a < count; ++a)
        {
            for (uint32_t b = 0; b < a; ++b)
            {
                Link(a, b);
            }
        }
        Build();
    }

    uint32_t Call(uint32_t from, uint32_t to, double startS, double stopS, double rate)
    {
        if (rulings.emplace(from, Reasons{}).second)
        {
            for (const bool admitted : {true, false})
            {
                Trace(AgentOf(from),
                      admitted ? "Admitted" : "Refused",
                      std::function([this, from, admitted](const Fate& fate) {
                          EXPECT_EQ(Admits(fate.reason), admitted);
                          EXPECT_EQ(fate.reverses,
                                    !rulings[from].empty() &&
                                        Admits(rulings[from].back()) != admitted);
                          rulings[from].push_back(fate.reason);
                      }));
            }
        }
        return Send(from, to, startS, stopS, rate, 512, VOICE);
    }

    double InTime(uint32_t flow) const
    {
        return static_cast<double>(QosOf(flow).inTime) / static_cast<double>(QosOf(flow).offered);
    }

    using Reasons = std::vector<Ruling>;
    /// By source.
    std::map<uint32_t, Reasons> rulings;
};

using LongGuarantees = Guarantees;

} // namespace

TEST_F(Guarantees, AHiddenTerminalMakesRoom)
{
    // Node 2 would leave node 1 hardly a gap in which to hear node 0.
    Line(4);
    const uint32_t bulk = Send(2, 3, 4, 20, 300, 1400);
    const uint32_t ordinary = Send(0, 1, 5, 8, 10, 512);
    const uint32_t call = Call(0, 1, 9, 20, 10);
    RunUntil(21);
    EXPECT_LT(InTime(ordinary), 0.5);
    EXPECT_EQ(rulings[0], Reasons{Ruling::FITS});
    EXPECT_GT(InTime(call), 0.8);
    EXPECT_GT(QosOf(bulk).delivered, 900U);
}

TEST_F(LongGuarantees, TcpMakesRoomAndGoesOn)
{
    Line(4);
    const auto sink =
        PacketSinkHelper("ns3::TcpSocketFactory", InetSocketAddress(Ipv4Address::GetAny(), 80))
            .Install(nodes.Get(0));
    BulkSendHelper("ns3::TcpSocketFactory", InetSocketAddress(AddressOf(0), 80))
        .Install(nodes.Get(3))
        .Start(Seconds(4));
    const uint32_t call = Call(0, 3, 6, 26, 10);
    RunUntil(16);
    const uint64_t before = DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx();
    RunUntil(26.5);
    EXPECT_EQ(rulings[0], Reasons{Ruling::FITS});
    EXPECT_GE(InTime(call), 0.95);
    EXPECT_GT(DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx() - before, 30000U);
}

TEST_F(LongGuarantees, ARefusedFlowGoesOnAndIsAdmittedWhenAnotherEnds)
{
    Cell(3);
    const uint32_t first = Call(1, 0, 4, 10, 100);
    const uint32_t second = Call(2, 0, 6, 10, 180);
    Call(2, 0, 10, 32, 180);
    RunUntil(10.5);
    EXPECT_EQ(rulings[1], Reasons{Ruling::FITS});
    EXPECT_EQ(rulings[2], Reasons{Ruling::NO_AIR});
    EXPECT_EQ(InTime(first), 1);
    EXPECT_GT(QosOf(second).delivered, 20U);
    RunUntil(32);
    EXPECT_EQ(rulings[2], (Reasons{Ruling::NO_AIR, Ruling::FITS}));
}

TEST_F(Guarantees, OnlyTheFlowThatDoublesItsRateLosesItsReservation)
{
    Cell(3);
    Call(1, 0, 4, 8, 100);
    const uint32_t newer = Call(2, 0, 5, 16, 110);
    Call(1, 0, 8, 16, 200);
    RunUntil(16.5);
    EXPECT_EQ(rulings[1], (Reasons{Ruling::FITS, Ruling::NO_AIR}));
    EXPECT_EQ(rulings[2], Reasons{Ruling::FITS});
    EXPECT_GE(InTime(newer), 0.95);
}

TEST_F(LongGuarantees, WhenFlowsMoveTogetherTheNewestIsWithdrawn)
{
    // The head, node 0, joins the cells 1-2 and 3-4.
    AddNodes(5);
    Chain({1, 2, 0, 4, 3});
    Build();
    Call(3, 4, 5, 22, 170);
    Call(1, 2, 6, 22, 170);
    RunUntil(8);
    EXPECT_EQ(rulings[1], Reasons{Ruling::FITS});
    Chain({1, 3, 2, 4, 1});
    RunUntil(22);
    EXPECT_EQ(rulings[3], Reasons{Ruling::FITS});
    EXPECT_EQ(rulings[1], (Reasons{Ruling::FITS, Ruling::NO_AIR}));
}

TEST_F(Guarantees, ANewHeadTakesTheReservationsOver)
{
    Cell(4);
    const uint32_t call = Call(2, 1, 4, 30, 100);
    Call(3, 1, 6, 30, 180);
    RunUntil(8);
    ASSERT_EQ(AgentOf(2)->GetClusterHead(), AddressOf(0));
    SwitchOff(0);
    RunUntil(30.5);
    EXPECT_EQ(AgentOf(2)->GetClusterHead(), AddressOf(1));
    EXPECT_EQ(rulings[2], Reasons{Ruling::FITS});
    EXPECT_EQ(rulings[3], Reasons{Ruling::NO_AIR});
    EXPECT_GE(InTime(call), 0.99);
}

TEST_F(Guarantees, ARefusalNamesItsReason)
{
    eqpo.SetPolicy(
        VOICE,
        CreateObjectWithAttributes<GuaranteedPolicy>("Deadline", TimeValue(MilliSeconds(5))));
    AddNodes(5);
    Chain({0, 1, 2, 3});
    Build();
    Call(1, 0, 5, 11, 10);
    const uint32_t far = Call(3, 0, 5, 11, 10);
    Call(2, 4, 5, 11, 10);
    RunUntil(11.5);
    EXPECT_EQ(rulings[1], Reasons{Ruling::FITS});
    EXPECT_EQ(rulings[3], Reasons{Ruling::TOO_SLOW});
    EXPECT_EQ(rulings[2], Reasons{Ruling::NO_ROUTE});
    EXPECT_EQ(QosOf(far).delivered, 60U);
}

TEST_F(Guarantees, WithoutAHeadOnlyUncheckedFlowsAreAdmitted)
{
    for (const bool admission : {true, false})
    {
        eqpo.SetPolicy(
            VOICE,
            CreateObjectWithAttributes<GuaranteedPolicy>("Admission", BooleanValue(admission)));
        eqpo.Set("UseHead", BooleanValue(false));
        Line(3);
        Call(0, 2, 3, 4, 10);
        RunUntil(5);
        EXPECT_EQ(rulings[0], Reasons{admission ? Ruling::NO_HEAD : Ruling::UNCHECKED});
        EXPECT_EQ(QosOf().delivered, 10U);
        rulings.clear();
        Reset();
    }
}

TEST_F(Guarantees, OnlyAnAdmittedFlowGetsItsAccessCategory)
{
    for (const bool admitted : {true, false})
    {
        setup.wifi.standard = "n";
        eqpo.SetPolicy(VOICE, CreateObject<GuaranteedPolicy>());
        eqpo.Set("UseHead", BooleanValue(admitted));
        Line(2);
        std::set<int> tids;
        Trace(DynamicCast<WifiNetDevice>(devices.Get(1))->GetPhy(),
              "PhyTxBegin",
              std::function([&](Ptr<const Packet> frame, double) {
                  WifiMacHeader header;
                  // The ruling has come by then.
                  if (Simulator::Now() > Seconds(4.5) && frame->GetSize() > 500 &&
                      frame->PeekHeader(header) > 0 && header.IsQosData())
                  {
                      tids.insert(header.GetQosTid());
                  }
              }));
        Call(1, 0, 4, 6, 10);
        RunUntil(6.5);
        EXPECT_EQ(tids, std::set{admitted ? VOICE >> 3 : 0});
        rulings.clear();
        Reset();
    }
}

} // namespace ns3::eqpo

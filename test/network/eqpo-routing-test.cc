// SPDX-License-Identifier: GPL-2.0-only

// Which routes packets take, and how the head learns of the network.

#include "eqpo-test-network.h"
#include "model/optimizer/eqpo-search.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

using Senders = std::vector<uint32_t>;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

/// Three routes from 0 to 4: a fair direct link, two good hops, and three excellent ones.
class Routing : public NetworkTest
{
  public:
    void Ladder(double directDb = 92)
    {
        AddNodes(5);
        Link(0, 4, directDb);
        Chain({0, 1, 4}, 80);
        Chain({0, 2, 3, 4}, 60);
        eqpo.SetClusterHead(nodes.Get(4));
        Build();
        Trace(AgentOf(4), "FrontComputed", std::function([this](const FrontRecord& record) {
                  fronts.push_back(record);
              }));
        Trace(AgentOf(4),
              "RouteSelected",
              std::function(
                  [this](const Flow&, const Candidate& route) { selected.push_back(route.path); }));
    }

    std::vector<FrontRecord> fronts;
    std::vector<NodePath> selected;
};

Ptr<Policy>
TwoHopsAtMost()
{
    return CreateObjectWithAttributes<BoundedPolicy>("MaxHops", UintegerValue(2));
}

/// Loses every frame that holds a control message.
class ControlBlocker : public ErrorModel
{
    bool DoCorrupt(Ptr<Packet> frame) override
    {
        std::string bytes(frame->GetSize(), '\0');
        frame->CopyData(reinterpret_cast<uint8_t*>(bytes.data()), frame->GetSize());
        const std::string port{static_cast<char>(CONTROL_PORT >> 8),
                               static_cast<char>(CONTROL_PORT & 0xff)};
        return bytes.find(port + port) != std::string::npos;
    }

    void DoReset() override
    {
    }
};

} // namespace

TEST_F(Routing, TheTimersAttributesSetHowOftenNodesReport)
{
    eqpo.SetPolicy(44, CreateObject<GuaranteedPolicy>());
    eqpo.Set("ReportIntervals", DoubleValue(4));
    Line(2);
    RunUntil(30);
    const auto reports = std::count_if(messages.begin(), messages.end(), [](const Message& sent) {
        return std::holds_alternative<Report>(sent.body);
    });
    EXPECT_NEAR(reports, 7, 1);
}

TEST_F(Routing, PacketsTakeTheRouteSelectedFromTheFrontThoughItIsNotTheShortest)
{
    eqpo.SetPolicy(0, TwoHopsAtMost());
    Ladder(95);
    Send(0, 4, 5, 10);
    RunUntil(11);
    ASSERT_FALSE(fronts.empty());
    std::vector<NodePath> front;
    for (const Candidate& route : fronts.front().front)
    {
        front.push_back(route.path);
    }
    EXPECT_THAT(front, ElementsAre(PathOf({0, 4}), PathOf({0, 1, 4}), PathOf({0, 2, 3, 4})));
    EXPECT_GT(fronts.front().sequentialCfe, fronts.front().parallelCfe);
    EXPECT_FALSE(fronts.front().oracle);
    EXPECT_THAT(selected, ElementsAre(PathOf({0, 1, 4})));
    // The first packet does not wait for the head.
    EXPECT_THAT(Routes(), ElementsAre(Pair(Senders{0}, 1), Pair(Senders{0, 1}, 99)));
    EXPECT_EQ(QosOf().delivered, 100U);
}

TEST_F(Routing, TheDefaultFrontIsOverTheMeasuredObjectivesUnlessThePapersAreChosen)
{
    for (const bool measured : {true, false})
    {
        eqpo.Set("Objectives", StringValue(measured ? "measured" : "paper"));
        Ladder();
        Send(0, 4, 8, 9);
        RunUntil(10);
        // On a steady channel the direct link is the best in all that a packet feels.
        EXPECT_EQ(fronts.at(0).measured, measured);
        EXPECT_EQ(fronts.at(0).front.size(), measured ? 1U : 3U);
        EXPECT_EQ(QosOf().hopsMean, 1);
        Reset();
        fronts.clear();
    }
}

TEST_F(Routing, LearnsNoRouteWhenControlMessagesAreBlocked)
{
    Ladder();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        DynamicCast<WifiNetDevice>(devices.Get(i))
            ->GetPhy()
            ->SetPostReceptionErrorModel(CreateObject<ControlBlocker>());
    }
    Send(0, 4, 5, 10);
    RunUntil(45);
    EXPECT_GT(Sent<Hello>(), 100);
    EXPECT_TRUE(fronts.empty());
    EXPECT_TRUE(transmissions.empty());
    EXPECT_EQ(QosOf().lost[static_cast<int>(Loss::NO_ROUTE)], 100U);
}

TEST_F(Routing, EachClassTakesItsOwnRoute)
{
    eqpo.SetPolicy(46, CreateObject<FewestHopsPolicy>());
    eqpo.SetPolicy(8, CreateObject<LeastPowerPolicy>());
    eqpo.SetPolicy(26, TwoHopsAtMost());
    Ladder();
    Send(0, 4, 5, 10, 2, 100, 46);
    Send(0, 4, 5.1, 10, 4, 100, 26);
    Send(0, 4, 5.2, 10, 5, 100, 8);
    RunUntil(6);
    EXPECT_EQ(fronts.size(), 1U);
    RunUntil(11);
    // Each flow's first packet takes the direct link.
    EXPECT_THAT(
        Routes(),
        ElementsAre(Pair(Senders{0}, 12), Pair(Senders{0, 1}, 19), Pair(Senders{0, 2, 3}, 23)));
    EXPECT_EQ(QosOf().delivered, 54U);
}

TEST_F(Routing, SaysWhenNoRouteFitsTheBoundsAndTakesTheNearest)
{
    eqpo.SetPolicy(0,
                   CreateObjectWithAttributes<BoundedPolicy>("Objective",
                                                             StringValue("hops"),
                                                             "MaxLoss",
                                                             DoubleValue(50)));
    Ladder();
    std::vector<NodePath> missed;
    Trace(AgentOf(4), "BoundsMissed", std::function([&](const Flow&, const Candidate& route) {
              missed.push_back(route.path);
          }));
    Send(0, 4, 5, 6);
    RunUntil(7);
    EXPECT_THAT(missed, ElementsAre(PathOf({0, 2, 3, 4})));
    EXPECT_EQ(QosOf().delivered, 20U);
}

TEST_F(Routing, EveryOptimiserServesTheHead)
{
    RegisterOptimizer("scenic", [](Search& search) {
        for (const Route& route : Solve("exact",
                                        search.Graph(),
                                        search.Source(),
                                        search.Destination(),
                                        {},
                                        search.GetRandom())
                                      .front)
        {
            if (route.Hops() == 3)
            {
                search.Offer(route);
            }
        }
    });
    for (const std::string name : {"bta-eqpo",
                                   "bta-eqpo-full",
                                   "eqpo",
                                   "ndqio",
                                   "ndqo",
                                   "cdp",
                                   "exact",
                                   "brute-force",
                                   "scenic"})
    {
        eqpo.Set("Optimizer", StringValue(name));
        eqpo.Set("LocalRepair", BooleanValue(false));
        eqpo.SetPolicy(26, TwoHopsAtMost());
        Ladder(95);
        const uint32_t paper = Send(0, 4, 4, 5, 20, 100, 26);
        const uint32_t measured = Send(0, 4, 4.02, 5);
        RunUntil(5.5);
        EXPECT_EQ(QosOf(paper).hopsMean, name == "scenic" ? 3 : 2) << name;
        EXPECT_EQ(QosOf(measured).hopsMean, 1) << name;
        // The measured front has no route of three hops, and a fallback is not on the front.
        EXPECT_EQ(QosOf().onFront, name == "scenic" ? 20U : 40U) << name;
        Reset();
    }
}

TEST_F(Routing, ComputeTimeDelaysTheAnswerByTheChosenCount)
{
    for (const std::string count : {"parallel", "sequential"})
    {
        eqpo.Set("CfeTime", TimeValue(MilliSeconds(2)));
        eqpo.Set("CfeCount", StringValue(count));
        eqpo.Set("LocalRepair", BooleanValue(false));
        Ladder();
        Send(0, 4, 5, 5.01);
        RunUntil(9);
        const double expectedMs =
            2 * (count == "parallel" ? fronts.at(0).parallelCfe : fronts.at(0).sequentialCfe);
        EXPECT_GT(expectedMs, 30);
        EXPECT_NEAR(QosOf().delayMeanMs, expectedMs + 3, 3) << count;
        Reset();
        fronts.clear();
    }
}

TEST_F(Routing, ToffolisDelayTheAnswerWhetherTheirGatesAreRunOrCounted)
{
    for (const std::string backend : {"formula", "circuit"})
    {
        eqpo.Set("Backend", StringValue(backend));
        eqpo.Set("CircuitBits", UintegerValue(backend == "formula" ? 16 : 8));
        eqpo.Set("ToffoliTime", TimeValue(MicroSeconds(2)));
        eqpo.Set("LocalRepair", BooleanValue(false));
        Ladder();
        Send(0, 4, 5, 5.01);
        RunUntil(9);
        const double expectedMs = 0.002 * static_cast<double>(fronts.back().circuit.toffolis);
        EXPECT_GT(expectedMs, 10);
        EXPECT_NEAR(QosOf().delayMeanMs, expectedMs + 3, 3) << backend;
        Reset();
    }
    EXPECT_LT(fronts.back().circuit.qubits, fronts.front().circuit.qubits);
}

TEST_F(Routing, NoFlowWaitsForASlowHead)
{
    eqpo.Set("CfeTime", TimeValue(MilliSeconds(50)));
    Ladder();
    Send(0, 4, 5, 10);
    RunUntil(11);
    EXPECT_EQ(QosOf().inTime, 100U);
    EXPECT_NEAR(QosOf().onFront, 100 - 20 * fronts.at(0).computeTime.GetSeconds(), 3);
}

TEST_F(Routing, TrafficFlowsWhenTheOptimiserReachesALimit)
{
    eqpo.Set("Optimizer", StringValue("ndqio"));
    Line(13);
    std::vector<std::string> limits;
    Trace(AgentOf(0), "LimitReached", std::function([&](const std::string& message) {
              limits.push_back(message);
          }));
    Send(0, 12, 10, 11);
    RunUntil(12);
    EXPECT_THAT(limits.at(0), HasSubstr("11 nodes"));
    EXPECT_EQ(QosOf().delivered, 20U);
}

TEST_F(Routing, TrafficFlowsOnTheFrontSoFar)
{
    for (const char* attribute : {"MaxFrontSize", "CfeBudget"})
    {
        eqpo.Set(attribute, StringValue("1"));
        Ladder();
        Send(0, 4, 5, 6);
        RunUntil(7);
        EXPECT_LT(fronts.at(0).front.size(), 3U) << attribute;
        EXPECT_EQ(QosOf().delivered, 20U) << attribute;
        Reset();
        fronts.clear();
    }
}

TEST_F(Routing, TheOracleNeedsNoReportsAndIsLabelled)
{
    AddNodes(3);
    Chain({0, 1, 2});
    eqpo.EnableOracle(losses);
    Build();
    Send(0, 2, 3, 4);
    RunUntil(5);
    EXPECT_EQ(QosOf().delivered, 20U);
    EXPECT_EQ(Sent<Report>(), 0);
    std::ostringstream table;
    AgentOf(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
    EXPECT_THAT(table.str(), HasSubstr("oracle"));
    EXPECT_THAT(table.str(), HasSubstr("10.0.0.1>10.0.0.2>10.0.0.3"));
}

TEST_F(Routing, MovesToARouteThatHasBecomeMuchBetterButNotToASlightlyBetterOne)
{
    Diamond();
    losses->SetNext(CreateObject<NakagamiPropagationLossModel>());
    losses->AssignStreams(1);
    Send(0, 3, 5, 40);
    RunUntil(10);
    transmissions.clear();
    Chain({0, 2, 3}, GOOD_DB - 10);
    RunUntil(25);
    EXPECT_EQ(Routes().size(), 1U);
    Chain({0, 1, 3}, 95);
    RunUntil(41);
    EXPECT_GT((Routes()[{0, 2}]), 150);
    EXPECT_EQ(QosOf().delivered, QosOf().offered);
}

TEST_F(Routing, WithoutAHeadTheDistanceVectorCarriesAndRepairsAFlow)
{
    eqpo.Set("UseHead", BooleanValue(false));
    Diamond();
    Send(0, 3, 5, 10);
    RunUntil(7.01);
    SwitchOff(Routes().rbegin()->first.back());
    RunUntil(11);
    EXPECT_EQ(QosOf().inTime, 100U);
    EXPECT_EQ(QosOf().onFront, 0U);
    EXPECT_EQ(Sent<Report>() + Sent<FlowRequest>() + Sent<Install>(), 0);
    EXPECT_EQ(AgentOf(3)->GetClusterHead(), Ipv4Address::GetZero());
}

TEST_F(Routing, NeitherHeadNorLocalRepairIsRefused)
{
    eqpo.Set("UseHead", BooleanValue(false));
    eqpo.Set("LocalRepair", BooleanValue(false));
    EXPECT_DEATH((Line(2), RunUntil(1)), "UseHead and LocalRepair");
}

TEST_F(Routing, ForgetsAFlowThatHasEnded)
{
    Line(3);
    Send(0, 2, 3, 4);
    RunUntil(30);
    messages.clear();
    RunUntil(60);
    EXPECT_EQ(Sent<FlowRequest>() + Sent<Install>(), 0);
    EXPECT_FALSE(std::get<Hello>(
                     std::find_if(messages.rbegin(),
                                  messages.rend(),
                                  [](const Message& message) { return message.body.index() == 0; })
                         ->body)
                     .beacon.reporting != Reporting::RARE);
}

} // namespace ns3::eqpo

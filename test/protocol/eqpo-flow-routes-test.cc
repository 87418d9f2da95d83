// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-links.h"
#include "helper/eqpo-packet-ledger.h"
#include "model/protocol/flow-routes/eqpo-flow-route-finder.h"
#include "model/protocol/flow-routes/eqpo-hop-state.h"
#include "model/protocol/head/eqpo-cluster-head.h"
#include "model/protocol/head/eqpo-member.h"

namespace ns3::eqpo
{

namespace
{

/// Node 1, with a route to node 9 over node 2, and one to the head, node 8, over node 3.
class FlowRoutesAlone : public LayerTest
{
  public:
    FlowRoutesAlone()
    {
        context.head = At(8);
        links.Set(2);
        links.Set(3);
        distanceVector.Heard(At(2), {{At(9), 1, 1}});
        distanceVector.Heard(At(3), {{At(8), 1, 1}});
    }

    const Flow flow{At(5), At(9)};
    DistanceVector distanceVector{context, links, {[](Ipv4Address) { return false; }, [] {}}};
    FlowRouteTable flowRoutes{
        context,
        links,
        distanceVector,
        [this](const Flow& lost, const LinkRecord& cause) { finder.NoteRouteError(lost, cause); }};
    FlowRouteFinder finder{context, links, distanceVector, flowRoutes, [](const FlowRequest&) {
                               FAIL();
                           }};
};

class HeadAlone : public FlowRoutesAlone
{
  public:
    HeadAlone()
    {
        Settings& settings = context.settings;
        settings.useHead = true;
        settings.optimizer = "exact";
        settings.dominance = "standard";
        settings.objectives = "measured";
        settings.maxFrontSize = 100;
        settings.backtraceStages = 2;
        settings.failedSearches = 2;
    }

    static LinkRecord RecordOf(uint32_t from, uint32_t to)
    {
        return {At(from), {At(to), 80, 0.9, HUGE_VAL, 6e6}};
    }

    std::vector<Install> installs;
    RouteGate gate;
    ClusterHead head{context, gate, [this](const Install& install) {
                         installs.push_back(install);
                     }};
};

} // namespace

TEST(HopState, NamesEachReasonToGiveUpARoute)
{
    EXPECT_EQ(StateOfHop({}), HopState::GOOD);
    EXPECT_EQ(StateOfHop({false}), HopState::BROKEN);
    EXPECT_EQ(StateOfHop({true, 0.3}), HopState::ENDING);
    EXPECT_EQ(StateOfHop({true, 9, 1, 1, 1}), HopState::GOOD);
    EXPECT_EQ(StateOfHop({true, 9, 1, 1, 1, true}), HopState::OUTPERFORMED);
    EXPECT_EQ(StateOfHop({true, 9, 3, 3, 1}), HopState::DEGRADED);
    EXPECT_EQ(StateOfHop({true, 9, 3, 3, 1, true, true}), HopState::GOOD);
    EXPECT_EQ(StateOfHop({true, 9, 3, 1, 0, false, true}), HopState::DEGRADED);
}

TEST_F(FlowRoutesAlone, ARouteIsInstalledInBothDirectionsFromWhereItArrives)
{
    finder.Receive({At(8), 1, {}, {}}, Install{flow, Via({5, 3, 1, 9}), 2});
    ASSERT_TRUE(links.sent.empty()) << "its last link is missing";
    finder.Receive({At(8), 1, {}, {}}, Install{flow, Via({5, 3, 1, 2, 9}), 2});
    ASSERT_EQ(links.sent.size(), 2U);
    EXPECT_EQ(links.sent[0].first, At(2));
    EXPECT_EQ(links.sent[1].first, At(3));
    EXPECT_EQ(flowRoutes.For(flow, At(3))->Next(), At(2));
    EXPECT_EQ(flowRoutes.For(flow, At(4)), nullptr)
        << "a packet that has left it stays on distance-vector routes";
}

TEST_F(FlowRoutesAlone, AnEndingLinkCausesOneRouteErrorAndIsUsedALittleLonger)
{
    flowRoutes.Set({flow, Via({5, 3, 1, 2, 9})});
    links.Set(2, 1, 0.5);
    flowRoutes.NotePacket(flow, At(3));
    flowRoutes.NotePacket(flow, At(3));
    ASSERT_EQ(links.sent.size(), 1U);
    EXPECT_EQ(links.sent[0].first, At(3));
    EXPECT_EQ(links.Last<RouteError>().cause.link.neighbor, At(2));
    EXPECT_NE(flowRoutes.For(flow, At(3)), nullptr);
    RunUntil(0.3);
    EXPECT_EQ(flowRoutes.For(flow, At(3)), nullptr);
}

TEST_F(FlowRoutesAlone, ADegradedLinkIsLeftAtOnceUnlessItsRouteIsPinned)
{
    distanceVector.Heard(At(3), {{At(9), 1, 1}});
    for (const bool pinned : {false, true})
    {
        links.Set(2);
        flowRoutes.Set({flow, Via({5, 1, 2, 9}), 0, pinned});
        links.Set(2, 5);
        flowRoutes.NotePacket(flow, At(5));
        EXPECT_TRUE(flowRoutes.Entries().Find(flow)->endsAt);
        EXPECT_EQ(flowRoutes.For(flow, At(5)) != nullptr, pinned);
    }
}

TEST_F(FlowRoutesAlone, ARequestFollowsThePacketsAndThenTurnsToTheHead)
{
    finder.NoteEntry(flow, 500);
    RunUntil(0.1);
    EXPECT_EQ(links.sent.at(0).first, At(2));
    EXPECT_TRUE(links.Last<FlowRequest>().last.IsAny());

    links.Set(9);
    finder.Receive(links.sent[0].second, FlowRequest{flow, {}, 500, At(5)});
    EXPECT_EQ(links.sent.at(1).first, At(3));
    EXPECT_EQ(links.Last<FlowRequest>().last, At(9));
    EXPECT_EQ(links.Last<FlowRequest>().records.size(), 2U);
}

TEST_F(FlowRoutesAlone, OnlyAClassThatNeedsTheHeadAsksItUnderLoad)
{
    context.settings.policies[8] = CreateObject<LeastEnergyPolicy>();
    Hello crowded{Seconds(1), {}, {}};
    crowded.channel.load = 0.7;
    links.fairShare.Heard(At(4), crowded);
    finder.NoteEntry(flow, 500);
    finder.NoteEntry({At(5), At(9), 8}, 500);
    RunUntil(0.1);
    EXPECT_EQ(links.sent.size(), 1U);
    EXPECT_EQ(links.Last<FlowRequest>().flow.dscp, 8);
}

TEST_F(HeadAlone, ARouteThatFailsAtTheHeadItselfDoesNotStopTheClock)
{
    context.head = context.self;
    unsigned failures = 0;
    const Install dead{flow, Via({5, 4, 1, 2, 9}), 2};
    FlowRouteFinder own{context,
                        links,
                        distanceVector,
                        flowRoutes,
                        [&](const FlowRequest& /* failure */) {
                            if (++failures < 1000)
                            {
                                own.Receive({At(1), 1, {}, {}}, dead);
                            }
                        }};
    own.Receive({At(1), 1, {}, {}}, dead);
    RunUntil(0.1);
    EXPECT_GT(failures, 0U);
    EXPECT_LE(failures, 100U);
}

TEST_F(HeadAlone, ARequestIsAllThatItNeedsForARoute)
{
    head.Receive(FlowRequest{flow,
                             {},
                             500,
                             At(5),
                             At(9),
                             {RecordOf(5, 6), RecordOf(6, 9), RecordOf(6, 7), RecordOf(7, 1)}});
    ASSERT_EQ(installs.size(), 1U);
    EXPECT_EQ(installs[0].path, Via({5, 6, 9}));
    EXPECT_EQ(installs[0].approach, Via({7, 6}));
    EXPECT_FALSE(installs[0].pinned);
    EXPECT_EQ(head.NeededReporting(), Reporting::RARE);
}

TEST_F(HeadAlone, ItDistrustsOldLinksWhereLinksEnd)
{
    for (const double lifetimeS : {HUGE_VAL, 5.0})
    {
        Topology topology(context.settings);
        topology.Update(At(5), {{}, {}, {RecordOf(5, 9).link, {At(4), 80, 0.9, lifetimeS}}});
        RunUntil(Simulator::Now().GetSeconds() + 10);
        EXPECT_EQ(topology.View(false).Evaluate(Via({5, 9})).has_value(), std::isinf(lifetimeS));
        EXPECT_TRUE(topology.View(true).Evaluate(Via({5, 9})));
    }
}

TEST_F(HeadAlone, AMemberReportsChangesOftenOnlyWhileRoutesArePinned)
{
    uint32_t second = 0;
    Member member(context,
                  links,
                  distanceVector,
                  {[] {},
                   [&] {
                       return Report{{}, {}, {RecordOf(1, 100 + second).link}};
                   },
                   [](Ipv4Address, const Report&) { FAIL(); }});
    for (const bool busy : {false, true})
    {
        links.sent.clear();
        for (const uint32_t end = second + 30; second < end; RunUntil(++second))
        {
            Hello hello{Seconds(1),
                        {},
                        {{At(8), static_cast<uint8_t>(second), 1},
                         0,
                         busy ? Reporting::ON_CHANGE : Reporting::RARE}};
            distanceVector.Heard(At(3), {hello.beacon.route});
            member.Heard(hello);
            member.Elect({});
            member.Announce(hello, Reporting::RARE);
        }
        EXPECT_NEAR(links.sent.size(), busy ? 10 : 1, busy ? 1 : 0);
    }
}

TEST_F(HeadAlone, OnlyTheNewestFinishedFrontCounts)
{
    NewestFronts fronts;
    fronts.Add({At(1), At(3), {{Via({1, 3})}}, 0, 0, Time()});
    fronts.Add({At(1), At(3), {{Via({1, 2, 3})}}, 0, 0, Seconds(1)});
    EXPECT_TRUE(fronts.Hold(Via({1, 3})));
    EXPECT_FALSE(fronts.Hold(Via({1, 2, 3})));
    RunUntil(1);
    EXPECT_FALSE(fronts.Hold(Via({1, 3})));
    EXPECT_TRUE(fronts.Hold(Via({1, 2, 3})));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// The protocol's parts, each on its own.

#include "eqpo-test-links.h"
#include "model/optimizer/eqpo-link-graph.h"
#include "model/protocol/forwarder/eqpo-packet-history.h"
#include "model/protocol/forwarder/eqpo-packet-queue.h"
#include "model/protocol/head/eqpo-election.h"
#include "model/protocol/head/eqpo-topology.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::eqpo
{

namespace
{

Report
ReportOf(const std::vector<std::pair<uint32_t, double>>& qualities)
{
    Report report{{16, -94, -82, -82}, {}, {}};
    for (const auto& [neighbor, quality] : qualities)
    {
        report.links.push_back({At(neighbor), 80, quality});
    }
    return report;
}

using Parts = LayerTest;

} // namespace

TEST_F(Parts, ATableIsBoundedAndForgets)
{
    ExpiringMap<int, int> table(3);
    for (const int key : {1, 2, 3, 4})
    {
        table.Keep(key, Seconds(key)) = key;
    }
    EXPECT_EQ(table.Keys(), (std::vector{2, 3, 4}));
    RunUntil(3);
    EXPECT_EQ(table.Keys(), std::vector{4});
    EXPECT_EQ(table.Keep(3, Seconds(1)), 0);
    table.Keep(3, Seconds(9));
    table.Keep(5, Seconds(2));
    table.Keep(6, Seconds(2));
    table.Keep(7, Seconds(2));
    EXPECT_EQ(table.Keys(), (std::vector{3, 6, 7}));
}

TEST_F(Parts, AFullQueueDropsFromTheLongestFlowAndOldPacketsExpire)
{
    context.settings.maxQueueLength = 4;
    std::vector<std::pair<uint16_t, DropCause>> drops;
    PacketQueue queue(context.settings, [&](const Datagram& datagram, DropCause cause) {
        drops.emplace_back(datagram.header.GetIdentification(), cause);
    });
    for (uint16_t id = 1; id <= 5; ++id)
    {
        RunUntil(id);
        Datagram datagram;
        datagram.header.SetIdentification(id);
        datagram.arrival.microflow.ports = id == 1 ? 1 : 2;
        datagram.arrival.at = Simulator::Now();
        queue.Add(datagram);
        queue.SetStalled(QueueOf(datagram), true);
    }
    RunUntil(6.5);
    queue.Expire(true);
    EXPECT_EQ(drops, (decltype(drops){{2, DropCause::QUEUE_FULL}, {1, DropCause::NO_ROUTE}}));
    EXPECT_EQ(queue.Size(), 3U);
}

TEST_F(Parts, TheElectionDropsAHeadWhoseSeqnoStandsStill)
{
    Election election(context.settings);
    const Hello hello{Seconds(1), {}, {{At(9), 255, 1}, 0}};
    election.Heard(hello);
    EXPECT_TRUE(election.Decide(At(1), 5));
    RunUntil(6);
    EXPECT_FALSE(election.Decide(At(1), 5)) << "hearing nothing is no news";
    election.Heard(hello);
    EXPECT_TRUE(election.Decide(At(1), 5));
    EXPECT_EQ(election.Head(), At(1));
    election.Heard({Seconds(1), {}, {{At(9), 0, 1}, 0}});
    EXPECT_TRUE(election.Decide(At(1), 5));
}

TEST_F(Parts, APacketThatIsSentAgainTakesItsOldPlace)
{
    PacketQueue queue(context.settings, [](const Datagram&, DropCause) { FAIL(); });
    Datagram datagram;
    for (const uint64_t order : {3, 4, 2, 1})
    {
        datagram.arrival.order = order;
        queue.Add(datagram);
    }
    for (const uint64_t order : {1, 2, 3, 4})
    {
        EXPECT_EQ(queue.Take(QueueOf(datagram), Time()).arrival.order, order);
    }
}

TEST_F(Parts, ABacklogThatDrainsLosesNothingAndOneThatStandsLosesItsLatePackets)
{
    // In each 10 ms one packet leaves, and so many come.
    for (const int arrivals : {0, 2})
    {
        int drops = 0;
        PacketQueue queue(context.settings, [&](const Datagram&, DropCause) { ++drops; });
        Datagram datagram;
        for (int step = 0; step < 99; ++step)
        {
            datagram.arrival.at = Simulator::Now();
            for (int i = 0; i < (step == 0 ? 100 : arrivals); ++i)
            {
                queue.Add(datagram);
            }
            queue.Expire(true);
            queue.Take(QueueOf(datagram), Time());
            RunUntil(Simulator::Now().GetSeconds() + 0.01);
        }
        EXPECT_EQ(drops > 0, arrivals > 0);
        EXPECT_LE(queue.Size(), 10U);
    }
}

TEST_F(Parts, TheHistoryTellsACopyFromAReturn)
{
    PacketHistory history(context.settings);
    const auto arrive = [&](uint8_t ttl, bool ends = false) {
        Ipv4Header header;
        header.SetTtl(ttl);
        return history.Arrived(header, ends);
    };
    EXPECT_EQ(arrive(60), Visit::FIRST);
    EXPECT_EQ(arrive(60), Visit::DUPLICATE);
    EXPECT_EQ(arrive(59), Visit::FIRST) << "the next hop may have discarded the first";
    EXPECT_EQ(arrive(57), Visit::RETURN);
    EXPECT_EQ(arrive(57), Visit::DUPLICATE);
    EXPECT_EQ(arrive(60, true), Visit::FIRST);
    RunUntil(6);
    EXPECT_EQ(arrive(60), Visit::FIRST) << "IP's identifications may have wrapped";
    EXPECT_EQ(arrive(50, true), Visit::DUPLICATE) << "a copy that has waited for a route";
}

TEST_F(Parts, NoPacketIsTakenForACopyWhenIdentificationsWrap)
{
    PacketHistory source(context.settings);
    PacketHistory destination(context.settings);
    // The source sheds all but one packet in 16, so the identifications come round soon.
    for (uint32_t count = 0; count < 200000; count += 16)
    {
        Ipv4Header header;
        header.SetIdentification(static_cast<uint16_t>(count));
        source.MakeUnique(header);
        ASSERT_EQ(destination.Arrived(header, true), Visit::FIRST) << count;
    }
}

TEST_F(Parts, TheHeadExpiresALinkAtItsReportedLifetime)
{
    Topology topology(context.settings);
    Report report = ReportOf({{2, 1}});
    report.links[0].lifetimeS = 5;
    topology.Update(At(1), report);
    RunUntil(3);
    EXPECT_EQ(topology.View().Evaluate(Via({2, 1}))->lifeS, 2);
    RunUntil(4.5);
    EXPECT_FALSE(topology.View().Evaluate(Via({2, 1})));
}

TEST_F(Parts, ANewerReportDeniesAGoodLinkButNotAFaintOne)
{
    Topology topology(context.settings);
    topology.Update(At(1), ReportOf({{2, 0.9}, {3, 0.05}}));
    EXPECT_TRUE(topology.View().Evaluate(Via({2, 1, 3})));
    RunUntil(1);
    topology.Update(At(2), ReportOf({}));
    topology.Update(At(3), ReportOf({}));
    EXPECT_FALSE(topology.View().Evaluate(Via({1, 2})));
    EXPECT_TRUE(topology.View().Evaluate(Via({1, 3})));
}

TEST_F(Parts, ALinkIsWorseTowardsTheNoisierEnd)
{
    Topology topology(context.settings);
    const Radio quiet{70, -95, -61, -77};
    const Radio noisy{70, -84, -50, -66};
    topology.Update(At(1), {quiet, {}, {{At(2), 124, LinkQuality(quiet, noisy, 124)}}});
    topology.Update(At(2), {noisy, {}, {}});
    EXPECT_NEAR(topology.View().Evaluate(Via({1, 2}))->transmissions,
                1 / LinkQuality(quiet, noisy, 124),
                1e-9);
    EXPECT_NEAR(topology.View().Evaluate(Via({2, 1}))->transmissions,
                1 / LinkQuality(noisy, quiet, 124),
                1e-9);
}

TEST_F(Parts, PoorLinksReachTheOptimiserOnlyWhereTheyAreNeeded)
{
    Topology topology(context.settings);
    topology.Update(At(2), ReportOf({{1, 0.9}, {3, 0.9}}));
    topology.Update(At(3), ReportOf({{1, 0.1}, {2, 0.9}, {4, 0.1}}));
    NodePath order;
    const LinkGraph graph = topology.View().GraphFor({At(1), At(4)}, 0.25, order);
    ASSERT_EQ(order, Via({1, 2, 3, 4}));
    EXPECT_TRUE(graph.CostOf({0, 1, 2, 3}));
    EXPECT_FALSE(graph.CostOf({0, 2}));
}

TEST_F(Parts, EachPolicyChoosesItsOwnRoute)
{
    const std::vector<Candidate> front{{Via({1}), 1e-2, 120, 1, 4},
                                       {Via({2}), 1e-3, 112, 2, 2.2},
                                       {Via({3}), 2e-4, 109, 3, 3.1},
                                       {Via({4}), 1.9e-4, 110, 5, 5},
                                       {Via({5}), 4e-4, 108, 6, 6}};
    const auto choice = [&](Ptr<Policy> policy, const Candidate* current = nullptr) {
        return policy->Select(front, current, 0.15).path.front().Get();
    };
    EXPECT_EQ(choice(CreateObject<FewestHopsPolicy>()), 1U);
    EXPECT_EQ(choice(CreateObject<FewestTransmissionsPolicy>()), 2U);
    EXPECT_EQ(choice(CreateObject<WeightedPolicy>()), 3U);
    EXPECT_EQ(choice(CreateObject<MostReliablePolicy>()), 4U);
    EXPECT_EQ(choice(CreateObject<LeastPowerPolicy>()), 5U);
    EXPECT_EQ(choice(CreateObjectWithAttributes<BoundedPolicy>("Objective",
                                                               StringValue("hops"),
                                                               "MaxBer",
                                                               DoubleValue(5e-4))),
              3U);
    EXPECT_EQ(choice(CreateObjectWithAttributes<BoundedPolicy>("Objective",
                                                               StringValue("loss"),
                                                               "MaxHops",
                                                               UintegerValue(2))),
              2U);
    EXPECT_EQ(choice(CreateObject<MostReliablePolicy>(), &front[2]), 3U);
    EXPECT_EQ(choice(CreateObject<MostReliablePolicy>(), &front[1]), 4U);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-graphs.h"
#include "model/optimizer/eqpo-accuracy.h"

#include <algorithm>
#include <gtest/gtest.h>
#include <set>

namespace ns3::eqpo
{

namespace
{

double
MissedShare(const std::string& optimizer,
            unsigned stages,
            unsigned networks,
            const char* truth = "exact")
{
    const Options options = With(Dominance::STRICT, stages);
    double missed = 0;
    for (uint64_t seed = 0; seed < networks; ++seed)
    {
        const LinkGraph graph = PaperGraph(8, seed);
        missed += 1 - CompareFronts(SolveAcross(optimizer, graph, options, seed).front,
                                    SolveAcross(truth, graph, options).front)
                          .completion;
    }
    return missed / networks;
}

double
Least(const std::vector<Route>& front, std::size_t objective)
{
    double least = INFINITY;
    for (const Route& route : front)
    {
        least = std::min(least, route.cost[objective]);
    }
    return least;
}

} // namespace

TEST(BtaEqpo, CompletesTheFrontOfEightNodes)
{
    EXPECT_LE(MissedShare("bta-eqpo", 2, 2000, "brute-force"), 1e-3);
}

TEST(LongBtaEqpo, GainsFromEachKindOfBackTracing)
{
    const double both = MissedShare("bta-eqpo", 2, 20000);
    const double singleObjective = MissedShare("bta-eqpo", 0, 20000);
    EXPECT_LE(both, 5e-4);
    EXPECT_LT(both, singleObjective);
    EXPECT_LT(singleObjective, MissedShare("eqpo", 0, 20000));
}

TEST(BtaEqpo, NeedsASeventhOfNdqiosParallelWork)
{
    double ours = 0;
    double theirs = 0;
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        const LinkGraph graph = PaperGraph(9, seed);
        ours += SolveAcross("bta-eqpo", graph, With(Dominance::STRICT), seed).spent.parallel;
        theirs += SolveAcross("ndqio", graph, With(Dominance::STRICT), seed).spent.parallel;
    }
    EXPECT_GE(theirs / ours, 7);
}

TEST(BtaEqpo, HoldsEachOptimumWhereLinksAreMissing)
{
    for (uint64_t seed = 0; seed < 1500; ++seed)
    {
        LinkGraph graph = PaperGraph(3 + seed % 25, seed);
        Random random(seed);
        RemoveLinks(graph, 0.4 + 0.5 * random.Uniform(), random);
        const auto truth = SolveAcross("exact", graph).front;
        const auto front = SolveAcross("bta-eqpo", graph, {}, seed).front;
        ASSERT_EQ(front.empty(), truth.empty()) << seed;
        if (!truth.empty())
        {
            EXPECT_EQ(front.front().Hops(), truth.front().Hops()) << seed;
            EXPECT_EQ(Least(front, 1), Least(truth, 1)) << seed;
            EXPECT_EQ(Least(front, 0), Least(truth, 0)) << seed;
        }
    }
}

TEST(Heuristics, ReturnOnlyRealRoutesAndAlwaysOne)
{
    for (uint64_t seed = 0; seed < 600; ++seed)
    {
        const LinkGraph graph = AwkwardGraph(2 + seed % 7, seed);
        const Options options = With(seed % 2 == 0 ? Dominance::STRICT : Dominance::STANDARD);
        const bool connected = !SolveAcross("brute-force", graph).front.empty();
        for (const char* name : {"bta-eqpo", "bta-eqpo-full", "eqpo", "ndqio", "ndqo"})
        {
            const auto front = SolveAcross(name, graph, options, seed).front;
            ASSERT_EQ(!front.empty(), connected) << name << seed;
            ASSERT_EQ(std::adjacent_find(front.begin(), front.end()), front.end()) << name << seed;
            for (const Route& route : front)
            {
                ASSERT_TRUE(graph.CostOf(route.nodes) == route.cost) << name << seed;
                ASSERT_EQ(std::set(route.nodes.begin(), route.nodes.end()).size(),
                          route.nodes.size());
            }
        }
    }
}

TEST(FullSearches, MissAlmostNothing)
{
    for (const char* name : {"bta-eqpo-full", "ndqio", "ndqo"})
    {
        EXPECT_LE(MissedShare(name, 2, 100), 1e-3) << name;
    }
}

TEST(Accuracy, ParetoDistanceCountsTheRoutesThatDominate)
{
    const LinkGraph graph = PaperGraph(6, 3);
    const auto truth = SolveAcross("exact", graph).front;
    const Route poor{{0, 4, 1, 3, 2, 5}, *graph.CostOf({0, 4, 1, 3, 2, 5})};
    double better = 0;
    ForEachRoute(graph, 0, 5, [&](const Route& route) {
        better += Dominates(route.cost, poor.cost, Dominance::STANDARD, 3) ? 1 : 0;
    });
    ASSERT_GT(better, 0);
    const std::vector<Route> reported{truth.front(), poor};
    EXPECT_DOUBLE_EQ(ParetoDistance(graph, reported, truth, Dominance::STANDARD), better / 65 / 2);
    EXPECT_DOUBLE_EQ(CompareFronts(reported, truth).falseShare, 0.5);
    EXPECT_DOUBLE_EQ(CompareFronts(reported, truth).completion, 1.0 / truth.size());
}

} // namespace ns3::eqpo

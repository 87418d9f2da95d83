// SPDX-License-Identifier: GPL-2.0-only

// The optimisers on graphs whose delay is no hop count.

#include "eqpo-test-graphs.h"

#include <algorithm>
#include <gtest/gtest.h>

namespace ns3::eqpo
{

TEST(Measured, TheExactSolversAgreeWithBruteForce)
{
    for (uint64_t seed = 0; seed < 3000; ++seed)
    {
        const LinkGraph graph = WithDelays(AwkwardGraph(2 + seed % 7, seed), seed);
        for (const Dominance dominance : {Dominance::STRICT, Dominance::STANDARD})
        {
            const auto truth = SolveAcross("brute-force", graph, With(dominance)).front;
            ASSERT_EQ(SolveAcross("exact", graph, With(dominance)).front, truth) << seed;
            ASSERT_EQ(SolveAcross("cdp", graph, With(dominance)).front, truth) << seed;
        }
    }
}

TEST(Measured, EveryOptimiserTakesTwoFastHopsOverASlowOne)
{
    LinkGraph graph(3);
    graph.SetMeasuredLink(0, 2, 3, 3, 0.010);
    graph.SetMeasuredLink(0, 1, 1, 1, 0.002);
    graph.SetMeasuredLink(1, 2, 1, 1, 0.002);
    for (const char* name :
         {"bta-eqpo", "bta-eqpo-full", "eqpo", "ndqio", "ndqo", "cdp", "exact", "brute-force"})
    {
        const auto front = SolveAcross(name, graph).front;
        ASSERT_EQ(front.size(), 1U) << name;
        EXPECT_EQ(front.front().nodes, (Path{0, 1, 2})) << name;
        EXPECT_EQ(front.front().cost.Delay(), 0.004) << name;
    }
}

TEST(Measured, BtaEqpoAlwaysHasTheQuickestRoute)
{
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        const LinkGraph graph = WithDelays(PaperGraph(12, seed), seed);
        EXPECT_EQ(SolveAcross("bta-eqpo", graph).front.at(0).cost.Delay(),
                  SolveAcross("exact", graph).front.at(0).cost.Delay());
    }
}

TEST(Measured, AGraphRefusesMixedLinksAndADelayOfZero)
{
    LinkGraph graph(2);
    EXPECT_THROW(graph.SetMeasuredLink(0, 1, 1, 1, 0), std::invalid_argument);
    EXPECT_THROW(graph.SetMeasuredLink(0, 1, 1, 1, NAN), std::invalid_argument);
    graph.SetMeasuredLink(0, 1, 1, 1, 1);
    EXPECT_THROW(graph.SetLink(1, 0, 1, 1), std::invalid_argument);
}

} // namespace ns3::eqpo

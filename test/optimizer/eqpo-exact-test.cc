// SPDX-License-Identifier: GPL-2.0-only

#include "../benchmark/eqpo-boost-front.h"
#include "eqpo-test-graphs.h"
#include "model/optimizer/eqpo-accuracy.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

TEST(Exact, AgreesWithCdpAndBruteForce)
{
    for (uint64_t seed = 0; seed < 4000; ++seed)
    {
        const LinkGraph graph = AwkwardGraph(2 + seed % 7, seed);
        for (const Dominance dominance : {Dominance::STRICT, Dominance::STANDARD})
        {
            const auto truth = SolveAcross("brute-force", graph, With(dominance)).front;
            ASSERT_EQ(SolveAcross("exact", graph, With(dominance)).front, truth) << seed;
            ASSERT_EQ(SolveAcross("cdp", graph, With(dominance)).front, truth) << seed;
        }
    }
}

TEST(LongExact, AgreesWithBoostUpToFiftyNodes)
{
    for (std::size_t nodes = 2; nodes <= 50; nodes += 3)
    {
        LinkGraph graph = PaperGraph(nodes, nodes);
        Random random(nodes);
        RemoveLinks(graph, nodes % 2 == 0 ? 0 : 0.5, random);
        std::vector<Cost> costs;
        for (const Route& route : SolveAcross("exact", graph).front)
        {
            costs.push_back(route.cost);
        }
        EXPECT_TRUE(costs == BoostFront<3>(graph).Solve(Dominance::STANDARD)) << nodes;
    }
}

TEST(AllRoutes, NumberAsInThePaper)
{
    for (const auto& [nodes, expected] : {std::pair{5, 16}, {8, 1957}, {9, 13700}})
    {
        int routes = 0;
        ForEachRoute(PaperGraph(nodes, 1), 0, nodes - 1, [&](const Route&) { ++routes; });
        EXPECT_EQ(routes, expected);
        EXPECT_EQ(CountRoutes(nodes), expected);
    }
}

TEST(Dominance, StrictNeedsAllThreeAndStandardOne)
{
    EXPECT_TRUE(Dominates({1, 1, 1}, {2, 2, 2}, Dominance::STRICT, 3));
    EXPECT_FALSE(Dominates({1, 1, 2}, {2, 2, 2}, Dominance::STRICT, 3));
    EXPECT_TRUE(Dominates({1, 2, 2}, {2, 2, 2}, Dominance::STANDARD, 3));
    EXPECT_FALSE(Dominates({2, 2, 2}, {2, 2, 2}, Dominance::STANDARD, 3));
    EXPECT_FALSE(Dominates({1, 1, 3}, {2, 2, 2}, Dominance::STANDARD, 3));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-graphs.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

using testing::HasSubstr;

TEST(Budget, StopsEachOptimiserWithItsFrontSoFar)
{
    const LinkGraph graph = PaperGraph(8, 5);
    for (const char* name :
         {"bta-eqpo", "bta-eqpo-full", "eqpo", "ndqio", "ndqo", "cdp", "exact", "brute-force"})
    {
        Options options = With(Dominance::STRICT);
        const Result whole = SolveAcross(name, graph, options);
        options.budget.parallel = whole.spent.parallel * 0.7;
        const Result part = SolveAcross(name, graph, options);
        EXPECT_EQ(whole.outcome, Outcome::FINISHED) << name;
        EXPECT_EQ(part.outcome, Outcome::BUDGET_SPENT) << name;
        EXPECT_LE(part.spent.parallel, options.budget.parallel) << name;
        EXPECT_FALSE(part.front.empty()) << name;
    }
}

TEST(Limits, FullSearchesRefuseLargeNetworksAndSayWhatToUse)
{
    for (const char* name : {"bta-eqpo-full", "ndqio", "ndqo", "brute-force"})
    {
        const Result result = SolveAcross(name, PaperGraph(13, 1));
        EXPECT_EQ(result.outcome, Outcome::LIMIT_REACHED) << name;
        EXPECT_THAT(result.limit, HasSubstr("exact")) << name;
    }
}

TEST(Limits, FrontsAndWorkingSetsAreBounded)
{
    for (const char* name : {"bta-eqpo", "cdp", "exact"})
    {
        Options options = With(Dominance::STRICT);
        options.maxFrontSize = 7;
        EXPECT_THAT(SolveAcross(name, PaperGraph(15, 1), options).limit, HasSubstr("7 routes"));
        options = With(Dominance::STRICT);
        options.maxRoutes = 20;
        EXPECT_THAT(SolveAcross(name, PaperGraph(15, 1), options).limit, HasSubstr("20 routes"));
    }
}

TEST(Registry, TakesAUsersOptimiserOnce)
{
    const auto direct = [](Search& search) {
        const Path path{search.Source(), search.Destination()};
        search.Offer({path, *search.Graph().CostOf(path)});
    };
    RegisterOptimizer("direct", direct);
    EXPECT_EQ(SolveAcross("direct", PaperGraph(5, 1)).front.at(0).nodes, (Path{0, 4}));
    EXPECT_THROW(RegisterOptimizer("direct", direct), std::invalid_argument);
    EXPECT_THROW(RegisterOptimizer("larac", direct), std::invalid_argument);
}

TEST(Solve, RefusesBadArguments)
{
    LinkGraph graph = PaperGraph(5, 1);
    Random random(1);
    EXPECT_THROW(Solve("simplex", graph, 0, 4, {}, random), std::invalid_argument);
    EXPECT_THROW(Solve("exact", graph, 0, 5, {}, random), std::invalid_argument);
    EXPECT_THROW(Solve("exact", graph, 2, 2, {}, random), std::invalid_argument);
    EXPECT_THROW(graph.SetLink(0, 1, NAN, 80), std::invalid_argument);
    EXPECT_THROW(LinkGraph(1), std::invalid_argument);
}

} // namespace ns3::eqpo

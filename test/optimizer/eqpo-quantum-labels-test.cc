// SPDX-License-Identifier: GPL-2.0-only

#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-accuracy.h"
#include "model/optimizer/eqpo-optimizer.h"

#include <cmath>
#include <gmock/gmock.h>
#include <numeric>
#include <set>

namespace ns3::eqpo
{

namespace
{

/// With some links missing. Few different costs make many ties.
LinkGraph
AnyGraph(std::size_t nodes, bool measured, bool ties, Random& random)
{
    LinkGraph graph(nodes, LossSum::DECIBEL);
    const auto cost = [&] { return ties ? 0.1 * (1 + random.Below(3)) : 0.01 + random.Uniform(); };
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (NodeIndex to = 0; to < graph.Size(); ++to)
        {
            const std::array costs{cost(), cost(), cost()};
            if (from != to && random.Uniform() < 0.7)
            {
                measured ? graph.SetMeasuredLink(from, to, costs[0], costs[1], costs[2])
                         : graph.SetLink(from, to, costs[0], costs[1]);
            }
        }
    }
    return graph;
}

std::vector<Route>
EveryRoute(const LinkGraph& graph, const Path& start, NodeIndex destination)
{
    if (start.back() == destination)
    {
        return {{start, graph.CostOf(start).value()}};
    }
    std::vector<Route> routes;
    for (NodeIndex next = 0; next < graph.Size(); ++next)
    {
        if (std::count(start.begin(), start.end(), next) == 0 &&
            graph.Link(start.back(), next) != nullptr)
        {
            Path longer = start;
            longer.push_back(next);
            const std::vector<Route> more = EveryRoute(graph, longer, destination);
            routes.insert(routes.end(), more.begin(), more.end());
        }
    }
    return routes;
}

/// The manual's p(N, t): the chance that a search fails, summed over all its possible rounds.
double
ChanceOfFailure(int entries, int marked)
{
    const double root = std::sqrt(entries);
    const double angle = std::asin(std::sqrt(static_cast<double>(marked) / entries));
    std::vector<double> going(static_cast<std::size_t>(std::ceil(4.5 * root)));
    going[0] = 1;
    double failure = 0;
    for (double range = 1; std::accumulate(going.begin(), going.end(), 0.0) > 1e-14;
         range = std::min(1.2 * range, root))
    {
        std::vector<double> next(going.size());
        for (std::size_t j = 0; static_cast<double>(j) < range; ++j)
        {
            const double miss =
                std::pow(std::cos(static_cast<double>(2 * j + 1) * angle), 2) / std::ceil(range);
            for (std::size_t done = 0; done < going.size(); ++done)
            {
                (done + j < next.size() ? next[done + j] : failure) += going[done] * miss;
            }
        }
        going = next;
    }
    return failure;
}

/// The manual's bound on the sum of p(N, t) over t.
constexpr double SUM_OF_FAILURES = 0.0031;

} // namespace

TEST(QuantumLabels, FindsTheFrontOfEveryKindOfGraph)
{
    for (int seed = 0; seed < 400; ++seed)
    {
        Random random(seed);
        const LinkGraph graph = AnyGraph(2 + seed % 7, (seed & 8) != 0, (seed & 16) != 0, random);
        Options options;
        options.dominance = (seed & 32) != 0 ? Dominance::STRICT : Dominance::STANDARD;
        options.failedSearches = 3;
        EXPECT_EQ(Solve("quantum-labels", graph, 0, 1, options, random).front,
                  Solve("brute-force", graph, 0, 1, options, random).front)
            << seed;
    }
}

TEST(QuantumLabels, TheChancesThatASearchFailsSumToLessThanTheManualSays)
{
    for (int entries = 2; entries <= 256; entries += entries < 40 ? 1 : 108)
    {
        double sum = 0;
        for (int marked = 1; marked <= entries; ++marked)
        {
            sum += ChanceOfFailure(entries, marked);
        }
        EXPECT_LT(sum, SUM_OF_FAILURES) << entries;
    }
}

TEST(QuantumLabels, MissesNoMoreRoutesThanItsBoundAllows)
{
    Options options;
    options.dominance = Dominance::STRICT;
    options.failedSearches = 1;
    double missed = 0;
    double bound = 0;
    for (int seed = 0; seed < 10000; ++seed)
    {
        Random random(seed);
        const LinkGraph graph = MakeLinkGraph(DrawPaperSites(6, random));
        const auto found = Solve("quantum-labels", graph, 0, 5, options, random).front;
        for (const Route& route : Solve("exact", graph, 0, 5, options, random).front)
        {
            missed += std::find(found.begin(), found.end(), route) == found.end() ? 1 : 0;
            bound += static_cast<double>(route.Hops()) * SUM_OF_FAILURES;
        }
    }
    EXPECT_GT(missed, 10);
    EXPECT_LT(missed, bound);
}

TEST(Shortest, TakesTheRouteWithTheFewestTransmissions)
{
    for (int seed = 0; seed < 50; ++seed)
    {
        Random random(seed);
        const LinkGraph graph = AnyGraph(6, true, false, random);
        std::map<double, Route> routes;
        for (const Route& route : EveryRoute(graph, {0}, 5))
        {
            double transmissions = 0;
            for (std::size_t i = 1; i < route.nodes.size(); ++i)
            {
                transmissions +=
                    std::exp(graph.Link(route.nodes[i - 1], route.nodes[i])->values[0]);
            }
            routes[transmissions] = route;
        }
        EXPECT_EQ(Solve("shortest", graph, 0, 5, {}, random).front,
                  routes.empty() ? std::vector<Route>{} : std::vector{routes.begin()->second});
    }
}

TEST(Modqo, GivesTheCombinationsOfAnExhaustiveSearch)
{
    std::size_t compared = 0;
    for (int seed = 0; seed < 40; ++seed)
    {
        Random random(seed);
        const LinkGraph graph = AnyGraph(5, seed % 2 == 0, false, random);
        Options options;
        options.dominance = seed % 4 < 2 ? Dominance::STRICT : Dominance::STANDARD;
        // Two flows between the same nodes can swap their routes.
        std::vector<std::pair<std::vector<Path>, Cost>> all;
        for (const Route& a : EveryRoute(graph, {0}, 4))
        {
            for (const Route& b : EveryRoute(graph, {0}, 4))
            {
                for (const Route& c : EveryRoute(graph, {3}, 1))
                {
                    Cost sum = a.cost;
                    graph.Extend(sum, b.cost);
                    graph.Extend(sum, c.cost);
                    sum.values[0] = sum[1];
                    all.emplace_back(std::vector{a.nodes, b.nodes, c.nodes}, sum);
                }
            }
        }
        std::set<std::vector<Path>> expected;
        for (const auto& one : all)
        {
            if (std::none_of(all.begin(), all.end(), [&](const auto& other) {
                    return Dominates(other.second, one.second, options.dominance, 3);
                }))
            {
                expected.insert(one.first);
            }
        }
        std::set<std::vector<Path>> found;
        for (const Combination& one :
             SolveJointly(graph, {{0, 4}, {0, 4}, {3, 1}}, options, random).front)
        {
            found.insert({one.routes[0].nodes, one.routes[1].nodes, one.routes[2].nodes});
        }
        EXPECT_EQ(found, expected) << seed;
        compared += expected.size();
    }
    EXPECT_GT(compared, 100U);
}

TEST(Modqo, SpreadsTheLoadAndFallsBackPastItsLimits)
{
    Random random(1);
    const LinkGraph graph(4);
    const std::vector<Route> front{{{0, 1, 3}, {0, 2, 1}}, {{0, 2, 3}, {0, 1, 2}}};
    const JointResult result = CombineFronts({front, front}, graph, {}, random);
    ASSERT_EQ(result.front.size(), 4U);
    EXPECT_NE(result.front[0].routes[0].nodes, result.front[0].routes[1].nodes);
    EXPECT_DOUBLE_EQ(result.front[0].balance, 0.5);
    EXPECT_EQ(result.front[3].balance, 0);

    Options small;
    small.maxFrontSize = 3;
    for (const JointResult& past : {CombineFronts({front, front}, graph, small, random),
                                    CombineFronts({MAX_JOINT_FLOWS + 1, front}, graph, {}, random)})
    {
        EXPECT_EQ(past.outcome, Outcome::LIMIT_REACHED);
        EXPECT_THAT(past.limit, testing::HasSubstr("chosen separately"));
        ASSERT_EQ(past.front.size(), 1U);
        EXPECT_THAT(past.front[0].routes, testing::Each(front[0]));
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// The optimisers on graphs with other objectives than three sums.

#include "../benchmark/eqpo-boost-front.h"
#include "../circuit/eqpo-equal-resources.h"
#include "eqpo-test-graphs.h"

#include <gmock/gmock.h>
#include <set>

namespace ns3::eqpo
{

namespace
{

/**
 * By turns the objectives are all the graph's own, or added to the paper's or the measured ones. A
 * third of those are bottlenecks. The values are any, or a few whole numbers, or tenths, whose sums
 * round; the last two include zero. Some links are missing, and some have a second choice.
 */
LinkGraph
GraphWithObjectives(std::size_t nodes, std::size_t count, uint64_t seed)
{
    Random random(seed, 4);
    const uint32_t builtIn = count > 3 ? random.Below(3) : 0;
    const uint32_t values = random.Below(3);
    const bool choices = builtIn != 1 && nodes < 6 && random.Below(3) == 0;
    const auto value = [&] {
        return values == 0 ? random.Uniform() : random.Below(3) * (values == 1 ? 1 : 0.1);
    };
    const auto objective = [&](std::size_t i) {
        return Objective{"x" + std::to_string(i),
                         random.Below(3) == 0 ? Combine::MAX : Combine::SUM};
    };
    LinkGraph graph =
        builtIn > 0 ? LinkGraph(nodes, LossSum::DECIBEL) : LinkGraph(nodes, {objective(0)});
    while (graph.Objectives().size() < count)
    {
        graph.AddObjective(objective(graph.Objectives().size()));
    }
    for (std::size_t pair = 0; pair < nodes * nodes; ++pair)
    {
        const auto from = static_cast<NodeIndex>(pair / nodes);
        const auto to = static_cast<NodeIndex>(pair % nodes);
        if (from == to || random.Below(4) == 0)
        {
            continue;
        }
        builtIn == 0   ? graph.SetCost(from, to, {})
        : builtIn == 1 ? graph.SetLink(from, to, 0, 0)
                       : graph.SetMeasuredLink(from, to, 0, 0, 1);
        const LinkChoice last =
            choices && random.Below(2) == 0 ? graph.AddChoice(from, to, *graph.Link(from, to)) : 0;
        for (std::size_t i = 0; i < count * (last + 1); ++i)
        {
            const bool delay = builtIn > 0 && i % count == DELAY_OBJECTIVE;
            graph.SetValue(from,
                           to,
                           i / count,
                           i % count,
                           !delay         ? value()
                           : builtIn == 1 ? 1
                                          : 0.1 + value());
        }
    }
    return graph;
}

/// Lists every route that continues @p start, with costs worked out here.
void
ListRoutes(const LinkGraph& graph,
           const Route& start,
           NodeIndex destination,
           std::vector<Route>& routes)
{
    if (start.nodes.back() == destination)
    {
        routes.push_back(start);
        return;
    }
    for (const NodeIndex next : graph.Successors(start.nodes.back()))
    {
        graph.ForEachChoice(start.nodes.back(), next, [&](LinkChoice choice, const Cost& link) {
            Route longer = start;
            longer.nodes.push_back(next);
            longer.choices.push_back(choice);
            for (std::size_t i = 0; i < graph.Objectives().size(); ++i)
            {
                const bool summed = graph.Objectives()[i].combine == Combine::SUM;
                longer.cost.values[i] =
                    summed ? start.cost[i] + link[i] : std::max(start.cost[i], link[i]);
            }
            if (std::count(start.nodes.begin(), start.nodes.end(), next) == 0)
            {
                ListRoutes(graph, longer, destination, routes);
            }
        });
    }
}

std::vector<Route>
RoutesAcross(const LinkGraph& graph)
{
    std::vector<Route> routes;
    ListRoutes(graph, {{0}}, graph.Size() - 1, routes);
    std::sort(routes.begin(), routes.end());
    return routes;
}

/// Keeps those that no other dominates in the objectives from @p first up to @p count.
std::vector<Route>
Undominated(const std::vector<Route>& routes,
            Dominance dominance,
            std::size_t count,
            std::size_t first = 0)
{
    std::vector<Route> front;
    std::copy_if(routes.begin(), routes.end(), std::back_inserter(front), [&](const Route& route) {
        return std::none_of(routes.begin(), routes.end(), [&](const Route& other) {
            std::size_t better = 0;
            for (std::size_t i = first; i < count; ++i)
            {
                if (other.cost[i] > route.cost[i])
                {
                    return false;
                }
                better += other.cost[i] < route.cost[i] ? 1 : 0;
            }
            return dominance == Dominance::STRICT ? better == count - first : better > 0;
        });
    });
    return front;
}

/// Both are sorted by cost first, so a route with a wrong cost is not found.
void
ExpectRealAndUndominated(const std::vector<Route>& front,
                         const LinkGraph& graph,
                         Dominance dominance)
{
    const std::vector<Route> all = RoutesAcross(graph);
    EXPECT_EQ(front.empty(), all.empty());
    EXPECT_TRUE(std::includes(all.begin(), all.end(), front.begin(), front.end()));
    EXPECT_EQ(Undominated(front, dominance, graph.Objectives().size()), front);
}

} // namespace

TEST(Objectives, TheExactSolversAgreeWithBruteForce)
{
    for (uint64_t seed = 0; seed < 4000; ++seed)
    {
        const std::size_t count = seed % 50 == 0 ? MAX_OBJECTIVES : 1 + seed % 6;
        const LinkGraph graph = GraphWithObjectives(2 + seed / 6 % 6, count, seed);
        const std::vector<Route> all = RoutesAcross(graph);
        for (const Dominance dominance : {Dominance::STRICT, Dominance::STANDARD})
        {
            Options options = With(dominance);
            options.failedSearches = 4;
            const auto truth = Undominated(all, dominance, count);
            const auto front = SolveAcross("exact", graph, options).front;
            ASSERT_EQ(front, truth) << seed;
            ASSERT_TRUE(std::includes(all.begin(), all.end(), front.begin(), front.end())) << seed;
            ASSERT_EQ(SolveAcross("quantum-labels", graph, options).front, truth) << seed;
            if (!graph.HasChoices())
            {
                ASSERT_EQ(SolveAcross("cdp", graph, options).front, truth) << seed;
                ASSERT_EQ(SolveAcross("brute-force", graph, options).front, truth) << seed;
            }
        }
    }
}

TEST(Objectives, ADominatedPartialRouteCanTieBehindABottleneck)
{
    LinkGraph graph(4, {{"risk", Combine::MAX}});
    graph.SetCost(0, 2, {1});
    graph.SetCost(0, 1, {2});
    graph.SetCost(1, 2, {2});
    graph.SetCost(2, 3, {5});
    EXPECT_EQ(SolveAcross("exact", graph).front.size(), 2U);
}

TEST(Objectives, ExactAgreesWithBoostOnFiveSums)
{
    const LinkGraph graph = WithAddedSums(PaperGraph(14, 1), 2, 1);
    const std::vector<Cost> costs = BoostFront<5>(graph).Solve(Dominance::STANDARD);
    ASSERT_GT(costs.size(), 2 * SolveAcross("exact", PaperGraph(14, 1)).front.size());
    EXPECT_THAT(SolveAcross("exact", graph).front,
                testing::Pointwise(testing::Truly([](const auto& both) {
                                       return std::get<0>(both).cost == std::get<1>(both);
                                   }),
                                   costs));
}

TEST(Objectives, EveryOptimiserReturnsRealRoutesOfWhichNoneDominatesAnother)
{
    for (uint64_t seed = 0; seed < 240; ++seed)
    {
        const LinkGraph graph = GraphWithObjectives(3 + seed / 6 % 4, 1 + seed % 6, seed);
        const Options options = With(seed / 24 % 2 == 0 ? Dominance::STRICT : Dominance::STANDARD);
        for (const char* name : {"bta-eqpo",
                                 "bta-eqpo-full",
                                 "eqpo",
                                 "ndqio",
                                 "ndqo",
                                 "cdp",
                                 "exact",
                                 "quantum-labels",
                                 "modqo",
                                 "shortest",
                                 "optima",
                                 "larac",
                                 "brute-force"})
        {
            SCOPED_TRACE(name + std::to_string(seed));
            ExpectRealAndUndominated(SolveAcross(name, graph, options, seed).front,
                                     graph,
                                     options.dominance);
        }
    }
}

TEST(Objectives, BtaEqpoHoldsTheOptimumOfEach)
{
    for (uint64_t seed = 0; seed < 200; ++seed)
    {
        const std::size_t count = 1 + seed % 6;
        const LinkGraph graph = GraphWithObjectives(6, count, seed);
        const std::vector<Route> all = RoutesAcross(graph);
        const std::vector<Route> front = SolveAcross("bta-eqpo", graph).front;
        for (std::size_t i = 0; i < count && !all.empty(); ++i)
        {
            EXPECT_EQ(Undominated(front, Dominance::STANDARD, i + 1, i).at(0).cost[i],
                      Undominated(all, Dominance::STANDARD, i + 1, i).at(0).cost[i])
                << seed;
        }
    }
}

TEST(Objectives, AllEnterTheCircuitWhetherItsGatesRunOrNot)
{
    for (uint64_t seed = 0; seed < 36; ++seed)
    {
        SCOPED_TRACE(seed);
        const LinkGraph graph = GraphWithObjectives(5, 1 + seed % 6, seed);
        Options options = With(seed / 6 % 2 == 0 ? Dominance::STRICT : Dominance::STANDARD);
        options.circuit = {CircuitOptions::Backend::CIRCUIT, 5};
        const Result run = SolveAcross("bta-eqpo", graph, options, seed);
        options.circuit.backend = CircuitOptions::Backend::COUNTED;
        const Result counted = SolveAcross("bta-eqpo", graph, options, seed);
        ExpectRealAndUndominated(run.front, graph, options.dominance);
        EXPECT_EQ(run.front, counted.front);
        EXPECT_EQ(run.circuit, counted.circuit);
    }
    const LinkGraph three = PaperGraph(5, 1);
    const LinkGraph five = WithAddedSums(three, 2, 1);
    Options options;
    options.circuit = {CircuitOptions::Backend::CIRCUIT, 20};
    const Result result = SolveAcross("bta-eqpo", five, options);
    EXPECT_EQ(result.front, SolveAcross("exact", five).front);
    EXPECT_GT(result.circuit.qubits, SolveAcross("bta-eqpo", three, options).circuit.qubits + 40);
}

TEST(Objectives, AnOracleCallCostsOneParallelComparisonInOneOfThem)
{
    const LinkGraph graph = WithAddedSums(PaperGraph(3, 1), 2, 1);
    const Options options;
    Random random(1);
    const Cfe spent = TrustedSearch(graph, 0, 2, options, random)
                          .Run([](Search& search) { search.ChargeOracle(10, 7); })
                          .spent;
    EXPECT_EQ(spent.parallel, 2);
    EXPECT_EQ(spent.sequential, 70);
}

TEST(Objectives, ModqoCombinesAllButTheFirstBuiltInOne)
{
    std::size_t compared = 0;
    for (uint64_t seed = 0; seed < 90; ++seed)
    {
        const std::size_t count = 1 + seed % 6;
        const LinkGraph graph = GraphWithObjectives(4, count, seed);
        const std::vector<Route> routes = RoutesAcross(graph);
        // The search rounds its sums exactly, which tenths do not.
        const auto inTenths = [](const Route& route) {
            return std::any_of(route.cost.values.begin(),
                               route.cost.values.end(),
                               [](double value) {
                                   return value != std::round(value) &&
                                          std::abs(std::remainder(value, 0.1)) < 1e-9;
                               });
        };
        if (std::any_of(routes.begin(), routes.end(), inTenths))
        {
            continue;
        }
        std::vector<Route> pairs;
        for (const Route& a : routes)
        {
            for (const Route& b : routes)
            {
                graph.Extend(pairs.emplace_back(a).cost, b.cost);
            }
        }
        std::multiset<std::array<double, MAX_OBJECTIVES>> expected;
        for (const Route& pair :
             Undominated(pairs, Dominance::STANDARD, count, graph.HasBuiltInObjectives() ? 1 : 0))
        {
            expected.insert(pair.cost.values);
        }
        Random random(seed);
        std::multiset<std::array<double, MAX_OBJECTIVES>> found;
        for (const Combination& one : CombineFronts({routes, routes}, graph, {}, random).front)
        {
            found.insert(one.cost.values);
        }
        EXPECT_EQ(found, expected) << seed;
        compared += expected.size();
    }
    EXPECT_GT(compared, 200U);
}

TEST(Objectives, ABadValueIsRefusedWithItsName)
{
    LinkGraph graph(2);
    const std::size_t trust = graph.AddObjective({"trust", Combine::MAX});
    graph.SetMeasuredLink(0, 1, 1, 1, 1);
    for (const double bad : {-1.0, double{NAN}, double{INFINITY}})
    {
        EXPECT_THAT([&] { graph.SetValue(0, 1, 0, trust, bad); },
                    testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("'trust'")));
        EXPECT_THAT([&] { graph.AddChoice(0, 1, 1, bad, 1); },
                    testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("'energy'")));
    }
    EXPECT_EQ(*graph.Link(0, 1), (Cost{1, 1, 1, 0}));
    EXPECT_THROW(graph.SetValue(1, 0, 0, trust, 1), std::invalid_argument);
    EXPECT_THROW(graph.SetValue(0, 1, 1, trust, 1), std::invalid_argument);
    EXPECT_THROW(graph.SetValue(0, 1, 0, trust + 1, 1), std::invalid_argument);
    EXPECT_THROW(graph.AddChoice(0, 1, {1, 1, 1, 1, 1}), std::invalid_argument);
    EXPECT_THROW(graph.SetCost(0, 1, {1, 1, 1}), std::invalid_argument);
}

TEST(Objectives, NeedNamesOfTheirOwnAndAreAtMostNine)
{
    EXPECT_THROW(LinkGraph(2, std::vector<Objective>()), std::invalid_argument);
    LinkGraph graph(2);
    for (const char* name : {"", "hops", "energy"})
    {
        EXPECT_THROW(graph.AddObjective({name}), std::invalid_argument);
    }
    for (std::size_t i = 3; i < 9; ++i)
    {
        EXPECT_EQ(graph.AddObjective({std::to_string(i)}), i);
    }
    EXPECT_THROW(graph.AddObjective({"tenth"}), std::invalid_argument);
}

TEST(Offer, WorksOutTheCostAndRefusesARouteThatDoesNotExist)
{
    static Route offered;
    RegisterOptimizer("boastful", [](Search& search) { search.Offer(offered); });
    LinkGraph graph = PaperGraph(4, 1);
    graph.RemoveLink(2, 3);
    offered = {{0, 1, 3}, {0, 0, 0}};
    EXPECT_EQ(SolveAcross("boastful", graph).front.at(0).cost, graph.CostOf({0, 1, 3}));
    for (const auto& [route, cause] : std::vector<std::pair<Route, std::string>>{
             {{}, "does not lead from node 0 to node 3"},
             {{{1, 3}}, "does not lead from node 0 to node 3"},
             {{{0, 1}}, "does not lead from node 0 to node 3"},
             {{{0, 1, 2, 1, 3}}, "visits node 1 twice"},
             {{{0, 2, 3}}, "takes a missing link from node 2 to node 3"},
             {{{0, 900, 3}}, "takes a missing link from node 0 to node 900"},
             {{{0, 3}, {}, {1}}, "takes a missing link from node 0 to node 3 with choice 1"},
             {{{0, 3}, {}, {0, 0}}, "has more choices than hops"}})
    {
        offered = route;
        EXPECT_THAT([&] { SolveAcross("boastful", graph); },
                    testing::ThrowsMessage<std::invalid_argument>(
                        "the optimiser 'boastful' offered a route that " + cause));
    }
}

} // namespace ns3::eqpo

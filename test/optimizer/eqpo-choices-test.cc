// SPDX-License-Identifier: GPL-2.0-only

// The optimisers on graphs whose links offer choices, and the two classical rivals.

#include "eqpo-test-graphs.h"
#include "model/optimizer/eqpo-accuracy.h"

#include <algorithm>
#include <gtest/gtest.h>

namespace ns3::eqpo
{

namespace
{

/// Gives each link up to two further choices, by turns with round factors, so that routes tie.
LinkGraph
WithChoices(LinkGraph graph, uint64_t seed)
{
    Random random(seed, 3);
    const auto factor = [&] {
        return seed % 2 == 0 ? 0.5 + random.Uniform() : 1 + random.Below(2);
    };
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            const Cost link = *graph.Link(from, to);
            for (uint32_t more = random.Below(3); more > 0; --more)
            {
                const double first = link[0] * factor();
                const double second = link[1] / factor();
                graph.AddChoice(from, to, first, second, link.Delay() * factor());
            }
        }
    }
    return graph;
}

/// The paper's network under Rayleigh fading, where each hop aims at 80%, 60% or 95%.
LinkGraph
PoweredGraph(std::size_t nodes, uint64_t seed)
{
    const LinkGraph paper = PaperGraph(nodes, seed);
    LinkGraph graph(nodes);
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : paper.Successors(from))
        {
            const double floor = paper.Link(from, to)->values[0];
            graph.SetMeasuredLink(from, to, 0.22, floor / 0.22 / 0.8, 1 / 0.8 + floor);
            graph.AddChoice(from, to, 0.51, floor / 0.51 / 0.6, 1 / 0.6 + floor);
            graph.AddChoice(from, to, 0.05, floor / 0.05 / 0.95, 1 / 0.95 + floor);
        }
    }
    return graph;
}

/// Offers every path with every combination of choices.
std::vector<Route>
FrontOfAllChoices(const LinkGraph& graph, const Options& options)
{
    Random random(1);
    const auto offerAll = [&](Search& search) {
        ForEachRoute(graph, 0, graph.Size() - 1, [&](const Route& route) {
            const Path& path = route.nodes;
            LinkChoices choices(route.Hops());
            for (std::size_t hop = 0; hop < route.Hops();)
            {
                search.Offer(graph.RouteAlong(path, choices).value());
                for (hop = 0; hop < route.Hops() &&
                              graph.Link(path[hop], path[hop + 1], ++choices[hop]) == nullptr;
                     ++hop)
                {
                    choices[hop] = 0;
                }
            }
        });
    };
    return TrustedSearch(graph, 0, graph.Size() - 1, options, random).Run(offerAll).front;
}

double
LeastBlend(const std::vector<Route>& front, double energyPerDelay)
{
    double least = INFINITY;
    for (const Route& route : front)
    {
        least = std::min(least, route.cost.EnergyJ() + energyPerDelay * route.cost.Delay());
    }
    return least;
}

} // namespace

TEST(Choices, TheLabelMethodsFindTheFrontOverAllCombinations)
{
    for (uint64_t seed = 0; seed < 300; ++seed)
    {
        const LinkGraph graph =
            WithChoices(WithDelays(AwkwardGraph(2 + seed % 4, seed), seed), seed / 4);
        for (const Dominance dominance : {Dominance::STRICT, Dominance::STANDARD})
        {
            Options options = With(dominance);
            options.failedSearches = 4;
            const auto truth = FrontOfAllChoices(graph, options);
            ASSERT_EQ(SolveAcross("exact", graph, options).front, truth) << seed;
            ASSERT_EQ(SolveAcross("quantum-labels", graph, options).front, truth) << seed;
        }
    }
}

TEST(Choices, EveryOptimiserGivesRoutesThatCostWhatTheirChoicesDo)
{
    for (uint64_t seed = 0; seed < 20; ++seed)
    {
        const LinkGraph graph = WithChoices(WithDelays(AwkwardGraph(6, seed), seed), seed);
        const bool connected = !SolveAcross("exact", graph).front.empty();
        for (const char* name : {"bta-eqpo",
                                 "bta-eqpo-full",
                                 "eqpo",
                                 "exact",
                                 "quantum-labels",
                                 "optima",
                                 "larac",
                                 "shortest",
                                 "cdp",
                                 "ndqio",
                                 "brute-force"})
        {
            const auto front = SolveAcross(name, graph).front;
            EXPECT_EQ(!front.empty(), connected) << name << seed;
            EXPECT_EQ(std::adjacent_find(front.begin(), front.end()), front.end()) << name << seed;
            for (const Route& route : front)
            {
                ASSERT_EQ(graph.CostOf(route.nodes, route.choices), route.cost) << name << seed;
            }
        }
    }
}

TEST(Choices, BtaEqpoFindsNearlyAllOfTheFrontOverPowers)
{
    constexpr unsigned NETWORKS = 10;
    double completion = 0;
    for (uint64_t seed = 0; seed < NETWORKS; ++seed)
    {
        const LinkGraph graph = PoweredGraph(9, seed);
        const auto truth = SolveAcross("exact", graph).front;
        ASSERT_GT(truth.size(), 3 * SolveAcross("optima", graph).front.size());
        completion += CompareFronts(SolveAcross("bta-eqpo", graph).front, truth).completion;
    }
    EXPECT_GT(completion / NETWORKS, 0.95);
}

TEST(Choices, ACircuitLooksUpRoutesWithTheirChoices)
{
    const LinkGraph graph = PoweredGraph(5, 1);
    Options options;
    options.circuit.backend = CircuitOptions::Backend::COUNTED;
    options.circuit.bits = 30;
    EXPECT_EQ(SolveAcross("bta-eqpo", graph, options).front, SolveAcross("exact", graph).front);
}

TEST(Choices, OptimaHasTheEndsOfTheFrontAndLaracItsHull)
{
    for (uint64_t seed = 0; seed < 10; ++seed)
    {
        const LinkGraph graph = PoweredGraph(9, seed);
        const auto truth = SolveAcross("exact", graph).front;
        const auto optima = SolveAcross("optima", graph).front;
        const auto hull = SolveAcross("larac", graph).front;
        EXPECT_LE(optima.size(), 3U);
        EXPECT_EQ(optima.front().cost.Delay(), truth.front().cost.Delay());
        EXPECT_EQ(LeastBlend(optima, 0), LeastBlend(truth, 0));
        EXPECT_LT(hull.size(), truth.size());
        for (int step = -40; step <= 20; ++step)
        {
            const double price = LeastBlend(truth, 0) * std::pow(1.3, step);
            EXPECT_DOUBLE_EQ(LeastBlend(hull, price), LeastBlend(truth, price)) << seed;
        }
    }
}

TEST(Choices, LaracMissesARouteAboveTheHull)
{
    LinkGraph graph(2);
    graph.SetMeasuredLink(0, 1, 0, 9, 1);
    graph.AddChoice(0, 1, 0, 8, 2);
    graph.AddChoice(0, 1, 0, 2, 3);
    graph.AddChoice(0, 1, 0, 1, 5);
    std::vector<LinkChoices> found;
    for (const Route& route : SolveAcross("larac", graph).front)
    {
        found.push_back(route.choices);
    }
    EXPECT_EQ(found, (std::vector<LinkChoices>{{0}, {2}, {3}}));
    EXPECT_EQ(SolveAcross("bta-eqpo", graph).front.size(), 4U);
}

TEST(Choices, GoWithTheirLinkAndAreCheckedLikeIt)
{
    LinkGraph graph(3);
    EXPECT_THROW(graph.AddChoice(0, 1, 1, 1, 1), std::invalid_argument);
    graph.SetMeasuredLink(0, 2, 1, 2, 3);
    graph.SetMeasuredLink(0, 1, 1, 2, 3);
    EXPECT_THROW(graph.AddChoice(0, 1, -1, 1, 1), std::invalid_argument);
    EXPECT_THROW(graph.AddChoice(0, 1, 1, 1, 0), std::invalid_argument);
    EXPECT_THROW(graph.AddChoice(0, 3, 1, 1, 1), std::invalid_argument);
    for (unsigned choice = 1; choice < LinkGraph::MAX_CHOICES; ++choice)
    {
        EXPECT_EQ(graph.AddChoice(0, 1, std::log(2), choice, 1), choice);
    }
    EXPECT_THROW(graph.AddChoice(0, 1, 1, 1, 1), std::invalid_argument);
    EXPECT_EQ(graph.Link(0, 1)->EnergyJ(), 2);
    EXPECT_EQ(graph.Link(0, 1, 7)->EnergyJ(), 7);
    EXPECT_DOUBLE_EQ(graph.Link(0, 1, 7)->LossChance(), 0.5);
    EXPECT_EQ(graph.Successors(0), (Path{1, 2}));

    graph.SetMeasuredLink(0, 1, 1, 2, 3);
    EXPECT_EQ(graph.Link(0, 1, 1), nullptr);
    graph.AddChoice(0, 1, 1, 1, 1);
    graph.RemoveLink(0, 1);
    EXPECT_EQ(graph.Link(0, 1, 1), nullptr);
    EXPECT_TRUE(graph.Choices(0, 1).empty());
    EXPECT_EQ(graph.Successors(0), Path{2});

    LinkGraph paper = PaperGraph(3, 1);
    EXPECT_THROW(paper.AddChoice(0, 1, 1, 1, 1), std::invalid_argument);
}

} // namespace ns3::eqpo

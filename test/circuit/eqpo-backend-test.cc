// SPDX-License-Identifier: GPL-2.0-only

#include "../optimizer/eqpo-test-graphs.h"
#include "eqpo-equal-resources.h"
#include "model/optimizer/eqpo-accuracy.h"
#include "model/optimizer/eqpo-circuit-backend.h"
#include "model/optimizer/eqpo-quantum-search.h"

#include <gtest/gtest.h>
#include <set>

namespace ns3::eqpo
{

namespace
{

using Backend = CircuitOptions::Backend;

Options
WithCircuit(Backend backend, unsigned bits, uint64_t seed = 0, double gateError = 0)
{
    Options options = With(seed % 2 == 0 ? Dominance::STANDARD : Dominance::STRICT);
    options.circuit = {backend, bits, gateError};
    return options;
}

/// The links get delays, and most of them one or two choices that are slower and thriftier.
LinkGraph
WithSlowerChoices(const LinkGraph& plain, uint64_t seed)
{
    const LinkGraph timed = WithDelays(plain, seed);
    LinkGraph graph = timed;
    Random random(seed);
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : timed.Successors(from))
        {
            Cost link = *timed.Link(from, to);
            for (uint32_t left = random.Below(3); left > 0; --left)
            {
                link.values[1] *= random.Uniform();
                link.values[DELAY_OBJECTIVE] += random.Uniform();
                graph.AddChoice(from, to, link);
            }
        }
    }
    return graph;
}

double
MeanCompletion(const Options& options)
{
    constexpr int NETWORKS = 12;
    double sum = 0;
    for (uint64_t seed = 0; seed < NETWORKS; ++seed)
    {
        const LinkGraph graph = PaperGraph(7, seed);
        sum += CompareFronts(SolveAcross("bta-eqpo", graph, options, seed).front,
                             SolveAcross("exact", graph).front)
                   .completion;
    }
    return sum / NETWORKS;
}

} // namespace

TEST(CircuitBackend, GivesTheSameFrontAndCountsWhetherItRunsTheGatesOrNot)
{
    for (uint64_t seed = 0; seed < 24; ++seed)
    {
        const LinkGraph plain = AwkwardGraph(2 + seed % 5, seed);
        const LinkGraph graph = seed % 4 < 2   ? plain
                                : seed % 8 < 4 ? WithDelays(plain, seed)
                                               : WithSlowerChoices(plain, seed);
        const char* optimizer = std::array{"bta-eqpo", "eqpo", "bta-eqpo-full"}.at(seed / 8);
        Options options = WithCircuit(Backend::CIRCUIT, 1 + seed % 7, seed);
        options.circuit.plainLookup = seed % 6 == 5;
        const Result run = SolveAcross(optimizer, graph, options, seed);
        options.circuit.backend = Backend::COUNTED;
        const Result counted = SolveAcross(optimizer, graph, options, seed);
        EXPECT_EQ(run.front, counted.front) << seed;
        EXPECT_EQ(run.circuit, counted.circuit) << seed;
        EXPECT_EQ(run.spent.sequential, counted.spent.sequential) << seed;
    }
}

TEST(CircuitBackend, SearchesTheRoutesOfEachStageBetweenAnyTwoNodes)
{
    std::array<std::set<circuit::SearchSpace::Move>, 2> moves;
    for (uint64_t seed = 0; seed < 12; ++seed)
    {
        Random random(seed);
        LinkGraph graph = PaperGraph(7, seed);
        RemoveLinks(graph, 0.2 * static_cast<double>(seed % 3), random);
        graph = seed % 4 == 2 ? WithSlowerChoices(graph, seed) : graph;
        const auto source = static_cast<NodeIndex>(seed % 7);
        const auto destination = static_cast<NodeIndex>((source + 1 + seed % 5) % 7);
        std::array<std::set<Route>, 2> searched;
        for (const bool plain : {false, true})
        {
            Options options = WithCircuit(Backend::COUNTED, 32, seed);
            options.circuit.plainLookup = plain;
            options.circuit.onSearch = [&](const CircuitSearch& search) {
                moves.at(plain).insert(search.circuits->Space().move);
                for (const uint32_t index : search.marked)
                {
                    searched.at(plain).insert(search.routeAt(index));
                }
            };
            Solve("bta-eqpo", graph, source, destination, options, random);
        }
        EXPECT_EQ(searched[0], searched[1]) << seed;
    }
    EXPECT_EQ(moves[0].size(), 3U);
    EXPECT_EQ(moves[1], std::set{circuit::SearchSpace::Move::NONE});
}

TEST(CircuitBackend, FindsWhatTheFormulaDoesWithManyBitsAndLessWithFewOrWithErrors)
{
    const double formula = MeanCompletion({});
    EXPECT_NEAR(MeanCompletion(WithCircuit(Backend::COUNTED, 24)), formula, 0.01);
    EXPECT_LT(MeanCompletion(WithCircuit(Backend::COUNTED, 2)), formula - 0.1);
    EXPECT_LT(MeanCompletion(WithCircuit(Backend::COUNTED, 24, 0, 0.01)), formula - 0.05);
}

TEST(CircuitBackend, ReturnsOnlyRealRoutesOfWhichNoneDominatesAnother)
{
    for (uint64_t seed = 0; seed < 30; ++seed)
    {
        const LinkGraph graph = AwkwardGraph(7, seed);
        const Options options =
            WithCircuit(Backend::COUNTED, 1 + seed % 5, seed, 0.5 * static_cast<double>(seed % 3));
        const std::vector<Route> front = SolveAcross("bta-eqpo", graph, options, seed).front;
        EXPECT_EQ(front.empty(), SolveAcross("exact", graph).front.empty());
        for (const Route& route : front)
        {
            EXPECT_EQ(graph.CostOf(route.nodes), route.cost);
            EXPECT_EQ(std::set(route.nodes.begin(), route.nodes.end()).size(), route.nodes.size());
            EXPECT_EQ(std::count(front.begin(), front.end(), route), 1);
            for (const Route& other : front)
            {
                EXPECT_FALSE(Dominates(other.cost, route.cost, options.dominance, 3));
            }
        }
    }
}

TEST(CircuitBackend, CountsAPreparationForEachRoundAndTheIterationsInIt)
{
    const LinkGraph graph(2);
    const Options options = WithCircuit(Backend::COUNTED, 8);
    const Rounds rounds{{5, 0, 1, 1}, {9, 1, 0, 1}};
    Random random(1);
    const Result result =
        TrustedSearch(graph, 0, 1, options, random).Run([&](TrustedSearch& search) {
            Bbht({100, {}, 1, &rounds}, search);
        });
    EXPECT_EQ(result.circuit.qubits, 9U);
    EXPECT_GE(result.circuit.toffolis, 45U);
    EXPECT_LT(result.circuit.toffolis, 55U);
    EXPECT_EQ(result.circuit.toffolis + result.circuit.gates, result.spent.sequential);
    EXPECT_EQ(result.circuit.depth, result.spent.sequential);
}

TEST(CircuitBackend, LosesTheGainOfARoundInWhichAGateFails)
{
    Rounds rounds{{3, 0, 10, 1}, {9, 1, 90, 1}, 0.01};
    EXPECT_NEAR(ChanceOfMarked(0.25, 1, &rounds), 0.25 + 0.75 * std::pow(0.99, 100), 1e-12);
    rounds.gateError = 1;
    EXPECT_EQ(ChanceOfMarked(0.25, 1, &rounds), 0.25);
}

TEST(CircuitBackend, RefusesWhatItCannotDo)
{
    const LinkGraph graph = PaperGraph(5, 1);
    for (const char* optimizer : {"ndqo", "ndqio", "quantum-labels"})
    {
        EXPECT_THROW(SolveAcross(optimizer, graph, WithCircuit(Backend::CIRCUIT, 8)),
                     std::invalid_argument);
    }
    for (const Options& options : {WithCircuit(Backend::CIRCUIT, 0),
                                   WithCircuit(Backend::CIRCUIT, 33),
                                   WithCircuit(Backend::CIRCUIT, 8, 0, NAN),
                                   WithCircuit(Backend::FORMULA, 8, 0, 0.1)})
    {
        EXPECT_THROW(SolveAcross("bta-eqpo", graph, options), std::invalid_argument);
    }
    EXPECT_EQ(SolveAcross("exact", graph, WithCircuit(Backend::CIRCUIT, 8)).circuit.gates, 0U);
}

} // namespace ns3::eqpo

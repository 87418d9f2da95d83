// SPDX-License-Identifier: GPL-2.0-only

// Times the optimisers against boost::r_c_shortest_paths on the same networks, turn by turn. The
// counter `speedup` is Boost's processor time over the optimiser's.

#include "../optimizer/eqpo-test-graphs.h"
#include "eqpo-boost-front.h"
#include "eqpo-seconds-for.h"
#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-accuracy.h"
#include "model/optimizer/eqpo-optimizer.h"

#include <benchmark/benchmark.h>

using namespace ns3::eqpo;

namespace
{

/// The paper's network. If @p measured, a hop takes from 1 to 2 units of time, at random.
LinkGraph
Network(int64_t nodes, int64_t number, bool measured)
{
    Random random(1, number);
    LinkGraph paper = MakeLinkGraph(DrawPaperSites(nodes, random));
    LinkGraph timed(nodes);
    for (NodeIndex from = 0; from < paper.Size() && measured; ++from)
    {
        for (NodeIndex to = 0; to < paper.Size(); ++to)
        {
            if (const Cost* link = paper.Link(from, to))
            {
                timed.SetMeasuredLink(from, to, (*link)[0], (*link)[1], 1 + random.Uniform());
            }
        }
    }
    return measured ? timed : paper;
}

/// The arguments are the number of nodes and of networks.
template <std::size_t N = 3, typename Work>
void
Race(benchmark::State& state, Dominance boostDominance, Work work, bool measured = false)
{
    std::vector<LinkGraph> graphs;
    std::vector<BoostFront<N>> references;
    for (int64_t network = 0; network < state.range(1); ++network)
    {
        graphs.push_back(WithAddedSums(Network(state.range(0), network, measured), N - 3, network));
        references.emplace_back(graphs.back());
    }
    double ours = 0;
    double theirs = 0;
    while (state.KeepRunning())
    {
        ours += SecondsFor([&] {
            for (std::size_t network = 0; network < graphs.size(); ++network)
            {
                work(graphs[network], network);
            }
        });
        theirs += SecondsFor([&] {
            for (const BoostFront<N>& reference : references)
            {
                benchmark::DoNotOptimize(reference.Solve(boostDominance));
            }
        });
    }
    const auto solves = static_cast<double>(state.iterations() * graphs.size());
    state.counters["eqpo_us"] = 1e6 * ours / solves;
    state.counters["boost_us"] = 1e6 * theirs / solves;
    state.counters["speedup"] = theirs / ours;
}

void
Standard(benchmark::State& state, const char* optimizer, bool measured = false)
{
    Race(
        state,
        Dominance::STANDARD,
        [&](const LinkGraph& graph, std::size_t network) {
            Random random(2, network);
            const Result result = Solve(optimizer, graph, 0, graph.Size() - 1, {}, random);
            if (result.outcome != Outcome::FINISHED)
            {
                state.SkipWithError(result.limit.c_str());
            }
        },
        measured);
}

/// `slowdown` is the simulation's processor time over that of `exact`. A quantum computer would
/// match `exact` if one CFE took `parallel_cfe_ns`, or by the other count `sequential_cfe_ns`.
void
AgainstExact(benchmark::State& state, const char* optimizer)
{
    double ours = 0;
    double exact = 0;
    Cfe spent;
    while (state.KeepRunning())
    {
        for (int64_t network = 0; network < state.range(1); ++network)
        {
            const LinkGraph graph = Network(state.range(0), network, false);
            Random random(2, network);
            const auto solve = [&](const char* name) {
                return Solve(name, graph, 0, graph.Size() - 1, {}, random).spent;
            };
            Cfe own;
            ours += SecondsFor([&] { own = solve(optimizer); });
            // Once is too short for the clock.
            constexpr int REPEATS = 10;
            exact += SecondsFor([&] {
                         for (int repeat = 0; repeat < REPEATS; ++repeat)
                         {
                             solve("exact");
                         }
                     }) /
                     REPEATS;
            spent = {spent.parallel + own.parallel, spent.sequential + own.sequential};
        }
    }
    state.counters["slowdown"] = ours / exact;
    state.counters["parallel_cfe_ns"] = 1e9 * exact / spent.parallel;
    state.counters["sequential_cfe_ns"] = 1e9 * exact / spent.sequential;
}

/// `exact` with delays, and with added objectives up to @p N in all. `routes` is the front's size.
template <std::size_t N>
void
Objectives(benchmark::State& state)
{
    double routes = 0;
    const auto solve = [&](const LinkGraph& graph, std::size_t /* network */) {
        const Result result = SolveAcross("exact", graph);
        routes += static_cast<double>(result.front.size());
        if (result.outcome != Outcome::FINISHED)
        {
            state.SkipWithError(result.limit.c_str());
        }
    };
    Race<N>(state, Dominance::STANDARD, solve, true);
    state.counters["routes"] = routes / static_cast<double>(state.iterations() * state.range(1));
}

/// A whole run of eqpo-paper: draw the network, find the true front, run BTA-EQPO, compare.
void
MonteCarloRun(benchmark::State& state, Dominance boostDominance)
{
    Options options;
    options.dominance = Dominance::STRICT;
    Race(state, boostDominance, [&](const LinkGraph& drawn, std::size_t network) {
        Random random(1, network);
        const LinkGraph graph = MakeLinkGraph(DrawPaperSites(drawn.Size(), random));
        const auto truth = Solve("exact", graph, 0, graph.Size() - 1, options, random).front;
        const auto found = Solve("bta-eqpo", graph, 0, graph.Size() - 1, options, random).front;
        benchmark::DoNotOptimize(CompareFronts(found, truth));
        benchmark::DoNotOptimize(ParetoDistance(graph, found, truth, options.dominance));
    });
}

} // namespace

BENCHMARK_CAPTURE(Standard, exact, "exact")
    ->Args({50, 40})
    ->Args({100, 10})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(Standard, exact_measured, "exact", true)
    ->Args({100, 3})
    ->Unit(benchmark::kSecond);
BENCHMARK_TEMPLATE(Objectives, 4)->Args({20, 20})->Args({40, 3})->Unit(benchmark::kSecond);
BENCHMARK_TEMPLATE(Objectives, 5)->Args({20, 20})->Args({40, 3})->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, quantum_labels, "quantum-labels")
    ->Args({9, 500})
    ->Args({100, 10})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, bta_eqpo, "bta-eqpo")
    ->Args({9, 500})
    ->Args({100, 10})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, bta_eqpo_full, "bta-eqpo-full")
    ->Args({9, 50})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, eqpo, "eqpo")
    ->Args({9, 500})
    ->Args({100, 10})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, ndqio, "ndqio")->Args({9, 50})->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(AgainstExact, ndqo, "ndqo")->Args({9, 50})->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(Standard, bta_eqpo, "bta-eqpo")
    ->Args({20, 200})
    ->Args({50, 40})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(MonteCarloRun, boost_strict, Dominance::STRICT)
    ->Args({8, 2000})
    ->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(MonteCarloRun, boost_standard, Dominance::STANDARD)
    ->Args({8, 2000})
    ->Unit(benchmark::kSecond);
BENCHMARK_MAIN();

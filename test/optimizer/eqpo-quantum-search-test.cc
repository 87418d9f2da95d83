// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-graphs.h"
#include "model/optimizer/eqpo-quantum-search.h"

#include <gtest/gtest.h>
#include <numeric>

namespace ns3::eqpo
{

namespace
{

/// The chance of measuring one of the first @p marked entries, from the amplitudes themselves.
double
StateVectorSuccess(uint32_t entries, uint32_t marked, uint32_t iterations)
{
    std::vector<double> state(entries, 1 / std::sqrt(entries));
    for (uint32_t j = 0; j < iterations; ++j)
    {
        std::transform(state.begin(), state.begin() + marked, state.begin(), std::negate<>());
        const double mean = std::accumulate(state.begin(), state.end(), 0.0) / entries;
        for (double& amplitude : state)
        {
            amplitude = 2 * mean - amplitude;
        }
    }
    return std::inner_product(state.begin(), state.begin() + marked, state.begin(), 0.0);
}

/// Runs one BBHT search over @p entries, against five reference routes.
std::pair<bool, Cfe>
RunBbht(uint32_t entries, const std::vector<uint32_t>& marked, Random& random)
{
    const LinkGraph graph(2);
    const Options options;
    bool found = false;
    const Result result =
        TrustedSearch(graph, 0, 1, options, random).Run([&](TrustedSearch& search) {
            found = Bbht({entries, marked, 5}, search).has_value();
        });
    return {found, result.spent};
}

} // namespace

TEST(Grover, AgreesWithAStateVectorSimulation)
{
    constexpr int TRIALS = 20000;
    Random random(1);
    for (const auto& [entries, count] :
         {std::pair{1U, 1U}, {4, 1}, {16, 0}, {65, 7}, {64, 50}, {1957, 2}})
    {
        std::vector<uint32_t> marked(count);
        std::iota(marked.begin(), marked.end(), 0);
        for (const uint32_t iterations : {0, 1, 2, 5, 16, 17, 40})
        {
            double hits = 0;
            for (int trial = 0; trial < TRIALS; ++trial)
            {
                hits += MeasureAfterGrover({entries, marked, 1}, iterations, random) ? 1 : 0;
            }
            const double expected = StateVectorSuccess(entries, count, iterations);
            const double deviation = std::sqrt(std::abs(expected * (1 - expected)) / TRIALS);
            EXPECT_NEAR(hits / TRIALS, expected, 4 * deviation + 1e-4)
                << entries << ' ' << iterations;
        }
    }
}

TEST(Bbht, FindsOneAmongManyInAboutRootNCalls)
{
    Random random(1);
    double found = 0;
    double calls = 0;
    for (int trial = 0; trial < 2000; ++trial)
    {
        const auto [hit, spent] = RunBbht(10000, {17}, random);
        found += hit ? 1 : 0;
        calls += 3 * spent.parallel;
        ASSERT_NEAR(spent.sequential, 15 * spent.parallel, 1e-6);
    }
    EXPECT_GT(found / 2000, 0.98);
    EXPECT_GT(calls / 2000, 50);
    EXPECT_LT(calls / 2000, 225);
}

TEST(Bbht, GivesUpWhenNothingIsMarked)
{
    Random random(1);
    EXPECT_FALSE(RunBbht(1, {}, random).first);
    EXPECT_TRUE(RunBbht(1, {0}, random).first);
    EXPECT_GE(3 * RunBbht(10000, {}, random).second.parallel, 450);
}

} // namespace ns3::eqpo

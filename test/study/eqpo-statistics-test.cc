// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/eqpo-comparison-text.h"
#include "ns3/eqpo-random.h"
#include "ns3/eqpo-text.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

using testing::HasSubstr;

/// Each protocol is offered 100 packets in each run, and delivers so many.
Comparison
Delivering(const std::vector<std::pair<std::string, std::vector<int>>>& protocols)
{
    Table runs{{"protocol",
                "run",
                "offered",
                "delivered",
                "goodput_kbps",
                "delay_mean_ms",
                "delay_p95_ms",
                "jitter_ms",
                "hops_mean",
                "control_bytes"},
               {}};
    for (const auto& [protocol, counts] : protocols)
    {
        for (std::size_t run = 0; run < counts.size(); ++run)
        {
            const std::string count = std::to_string(counts[run]);
            const std::string delay =
                counts[run] > 0 ? FormatNumber(1e4 / counts[run] / counts[run]) : "";
            runs.rows.push_back({protocol,
                                 std::to_string(run),
                                 "100",
                                 count,
                                 count,
                                 delay,
                                 delay,
                                 delay,
                                 delay,
                                 "1000"});
        }
    }
    return Comparison(runs);
}

const Metric&
Named(const Comparison& comparison, const std::string& name)
{
    return *std::find_if(comparison.Metrics().begin(),
                         comparison.Metrics().end(),
                         [&](const Metric& metric) { return metric.name == name; });
}

} // namespace

TEST(Statistics, AMeanHasStudentsInterval)
{
    const Estimate estimate = EstimateMean({1, 2, 6, NAN}, {});
    EXPECT_EQ(estimate.mean, 3);
    EXPECT_NEAR(estimate.high - 3, 4.302653 * std::sqrt(7.0 / 3), 1e-5);
    EXPECT_EQ(EstimateMean({1, 2, 6}, {0, INFINITY}).Text(1), "3.0 [0.0, 9.6]");
    EXPECT_EQ(EstimateMean({-0.01}, {}).Text(1), "0.0");
}

TEST(Statistics, RunsThatAgreeLeaveRoomForOneThatFails)
{
    EXPECT_EQ(EstimateShare(std::vector(9, 100.0), {0, 100}).Text(0), "100 [90, 100]");
}

TEST(Statistics, TheSignTestIsTwoSided)
{
    EXPECT_NEAR(ChanceOfSplit(9, 1), 22.0 / 1024, 1e-12);
    EXPECT_EQ(ChanceOfSplit(0, 0), 1);
}

TEST(Statistics, NoIntervalLeavesItsRange)
{
    Random random(1);
    for (int trial = 0; trial < 100; ++trial)
    {
        std::vector<int> counts(2 + trial % 9);
        for (int& count : counts)
        {
            count = random.Uniform() < 0.7 ? 100 : static_cast<int>(5 * random.Uniform());
        }
        counts[0] = 100;
        const Comparison comparison = Delivering({{"eqpo", counts}});
        for (const Metric& metric : comparison.Metrics())
        {
            const Estimate estimate = comparison.Measure(metric, {}, "eqpo").estimate;
            EXPECT_FALSE(estimate.low < metric.range.least) << metric.name;
            EXPECT_FALSE(estimate.high > (metric.name == "goodput" ? 100 : metric.range.most))
                << metric.name;
        }
    }
}

TEST(Statistics, AHopelessNetworkNeitherHidesADifferenceNorIsLeftOut)
{
    const Comparison comparison = Delivering({{"eqpo", {100, 100, 100, 100, 100, 100, 0}},
                                              {"aodv", {90, 91, 89, 90, 90, 90, 0}},
                                              {"ideal", {100, 100, 100, 100, 100, 100, 0}}});
    const Estimate ratio =
        comparison.Measure(Named(comparison, "delivery-of-ideal"), {}, "aodv").estimate;
    EXPECT_EQ(ratio.Text(2), "0.90 [0.89, 0.91]");
    EXPECT_EQ(ratio.runs, 7U);
    EXPECT_NEAR(comparison.Measure(Named(comparison, "routing-load"), {}, "eqpo").estimate.mean,
                7000.0 / 600,
                1e-9);
    const std::string text = Join(FindingsOf(comparison), " ");
    EXPECT_THAT(text, HasSubstr("Against aodv, eqpo is better in delivery (6 runs to 0)"));
    EXPECT_THAT(text, HasSubstr("In 1 of 7 runs even it delivers less than half"));
    EXPECT_THAT(text, HasSubstr("7 runs are too few"));
    EXPECT_THAT(TextOf(comparison), HasSubstr(" 6/1/0"));
}

TEST(Statistics, LessIsBetterForDelayAndFewRunsTellNothing)
{
    const Comparison comparison = Delivering({{"mine", {50, 50, 100}}, {"aodv", {100, 100, 90}}});
    const Measured delay =
        comparison.Difference(Named(comparison, "delay-mean"), {}, "mine", "aodv");
    EXPECT_EQ(std::tuple(delay.better, delay.equal, delay.worse), std::tuple(1U, 0U, 2U));
    EXPECT_THAT(FindingsOf(comparison).front(), HasSubstr("cannot be told apart"));
}

} // namespace ns3::eqpo

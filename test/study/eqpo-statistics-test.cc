// SPDX-License-Identifier: GPL-2.0-only

#include "helper/study/report/eqpo-report.h"
#include "helper/study/text/eqpo-text.h"
#include "helper/study/tools/eqpo-sample.h"
#include "model/optimizer/eqpo-random.h"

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

} // namespace

TEST(Statistics, OnlySharesAndMediansHaveAnInterval)
{
    EXPECT_EQ(EstimateMean({1, 2, 6, NAN}).Text(1), "3.0");
    EXPECT_EQ(EstimateMean({-0.01}).Text(1), "0.0");
    const Comparison comparison =
        Delivering({{"eqpo", {100, 99, 98, 97, 96, 95, 40}}, {"ideal", std::vector(7, 100)}});
    Row measured;
    Row differences;
    for (const Metric& metric : comparison.metrics)
    {
        if (!std::isnan(comparison.Measure(metric, {}, "eqpo").estimate.low))
        {
            measured.push_back(metric.name);
        }
        if (!std::isnan(comparison.Measure(metric, {}, "eqpo", "ideal").estimate.low))
        {
            differences.push_back(metric.name);
        }
    }
    EXPECT_EQ(measured,
              (Row{"delivery", "goodput-median", "delay-mean-median", "delay-p95-median"}));
    EXPECT_EQ(differences, measured);
}

TEST(Statistics, AMarginIsStudents)
{
    EXPECT_NEAR((Sample{3, 1 + 2 + 6, 1 + 4 + 36}.Margin()), 4.302653 * std::sqrt(7.0 / 3), 1e-5);
}

TEST(Statistics, BettingOnRunsThatAgreeGivesTheExactBinomialBound)
{
    // Ten runs all succeed with a chance of 2.5% if each does with this one.
    const Estimate estimate = EstimateBounded(std::vector(10, 100.0), {0, 100});
    EXPECT_NEAR(estimate.low, 100 * std::pow(0.025, 0.1), 1e-5);
    EXPECT_EQ(estimate.high, 100);
    EXPECT_EQ(EstimateBounded({50, NAN}, {0, 100}).Text(0), "50");
    EXPECT_EQ(EstimateBounded({-3, 70, 20}, {-100, 100}).Text(6),
              EstimateBounded({70, 20, -3}, {-100, 100}).Text(6));
}

TEST(Statistics, BettingHoldsTheMeanHoweverRareTheBadNetworks)
{
    // A run gives one of two values, so the chance of a miss can be summed over all samples.
    for (const int runs : {10, 40})
    {
        for (const double bad : {0.0, 60.0})
        {
            std::vector<Estimate> estimates;
            std::vector<double> values(runs, 98);
            for (int count = 0; count <= runs; ++count)
            {
                std::fill_n(values.begin(), count, bad);
                estimates.push_back(EstimateBounded(values, {0, 100}));
            }
            for (int percent = 1; percent < 100; ++percent)
            {
                const double chance = percent / 100.0;
                const double mean = 98 + chance * (bad - 98);
                double missed = 0;
                double weight = std::pow(1 - chance, runs);
                for (int count = 0; count <= runs; ++count)
                {
                    missed +=
                        estimates[count].low > mean || estimates[count].high < mean ? weight : 0;
                    weight *= (runs - count) / (count + 1.0) * chance / (1 - chance);
                }
                EXPECT_LE(missed, 0.05) << runs << " runs, " << percent << "% give " << bad;
            }
        }
    }
}

TEST(Statistics, AMediansIntervalLiesBetweenTwoRuns)
{
    EXPECT_EQ(EstimateMedian({9, 2, 3, 4, 5, 6, 7, 8, 1, 1000, NAN}).Text(1), "5.5 [2.0, 9.0]");
    EXPECT_EQ(EstimateMedian({1, 2, 3, 4, 5, 6}).Text(1), "3.5 [1.0, 6.0]");
    EXPECT_EQ(EstimateMedian({1, 2, 3, 4, 50}).Text(1), "3.0");
    EXPECT_EQ(EstimateMedian({}).Text(1), "-");
}

TEST(Statistics, ASharesPairedDifferenceLeavesRoomForANetworkThatHasNotTurnedUp)
{
    const Comparison comparison =
        Delivering({{"eqpo", std::vector(10, 100)}, {"aodv", std::vector(10, 80)}});
    EXPECT_EQ(comparison.Measure(*comparison.Find("delivery"), {}, "eqpo", "aodv").estimate.Text(0),
              "20 [-17, 45]");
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
        for (const Metric& metric : comparison.metrics)
        {
            const Estimate estimate = comparison.Measure(metric, {}, "eqpo").estimate;
            EXPECT_FALSE(estimate.low < metric.range.least) << metric.name;
            EXPECT_FALSE(estimate.high >
                         (metric.name.rfind("goodput", 0) == 0 ? 100 : metric.range.most))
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
        comparison.Measure(*comparison.Find("delivery-of-ideal"), {}, "aodv").estimate;
    EXPECT_EQ(ratio.Text(2), "0.90");
    EXPECT_EQ(ratio.runs, 7U);
    EXPECT_NEAR(comparison.Measure(*comparison.Find("routing-load"), {}, "eqpo").estimate.mean,
                7000.0 / 600,
                1e-9);
    const std::string text = Join(FindingsOf(comparison), " ");
    EXPECT_THAT(text, HasSubstr("Against aodv, eqpo is better in delivery (by 8.6 points ["));
    EXPECT_THAT(text, HasSubstr("]; 6 runs to 0) and "));
    EXPECT_THAT(text, HasSubstr("In 1 of 7 runs even it delivers less than half"));
    EXPECT_THAT(TextOf(comparison), HasSubstr(" 6/1/0"));
}

TEST(Statistics, LessIsBetterForDelayAndFewRunsTellNothing)
{
    const Comparison comparison = Delivering({{"mine", {50, 50, 100}}, {"aodv", {100, 100, 90}}});
    const Measured delay = comparison.Measure(*comparison.Find("delay-mean"), {}, "mine", "aodv");
    EXPECT_EQ(std::tuple(delay.better, delay.equal, delay.worse), std::tuple(1U, 0U, 2U));
    EXPECT_THAT(FindingsOf(comparison).front(),
                HasSubstr("no verdict: that takes 6 runs, and they share 3."));
}

TEST(Statistics, NoneIsBetterWhereTheCountAndTheMeanDisagree)
{
    std::vector<int> mostlyAhead(12, 91);
    mostlyAhead[0] = 10;
    const Comparison comparison =
        Delivering({{"mine", mostlyAhead}, {"aodv", std::vector(12, 90)}});
    EXPECT_THAT(FindingsOf(comparison).front(), HasSubstr("no clear difference in delivery"));
}

TEST(Statistics, ProtocolsAreComparedOnlyOnTheRunsThatTheyShare)
{
    const Comparison comparison = Delivering({{"eqpo", {100, 100, 0}}, {"olsr", {90, 90}}});
    EXPECT_EQ(comparison.Measure(*comparison.Find("delivery"), {}, "eqpo").estimate.mean, 100);
    EXPECT_EQ(comparison.Select(comparison.table, {}, "eqpo").rows.size(), 2U);
    EXPECT_THAT(comparison.missing, HasSubstr("eqpo keeps 2 of its 3 runs"));
}

} // namespace ns3::eqpo

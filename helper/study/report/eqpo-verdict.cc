// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-verdict.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr double SIGNIFICANCE = 0.05;

/// @param gap positive
std::string
AmountOf(const Estimate& gap, const Metric& metric)
{
    const std::size_t open = metric.label.find('(');
    const std::string unit = open == std::string::npos
                                 ? ""
                                 : metric.label.substr(open + 1, metric.label.find(')') - open - 1);
    // A small gap keeps its first digit.
    const int decimals =
        std::max(metric.decimals, static_cast<int>(std::ceil(-std::log10(gap.mean))));
    std::string text = gap.Text(decimals);
    return text.insert(std::min(text.find(' '), text.size()),
                       unit.empty() ? "" : " " + (unit == "%" ? "points" : unit));
}

} // namespace

Verdict
Judge(const Comparison& comparison,
      const Metric& metric,
      const Row& point,
      const std::string& protocol,
      const std::string& other)
{
    const Measured measured = comparison.Difference(metric, point, protocol, other);
    if (measured.estimate.runs < RUNS_FOR_VERDICT)
    {
        return {Verdict::Outcome::TOO_FEW, ""};
    }
    const bool better = measured.better > measured.worse;
    Estimate gap = measured.estimate;
    if (better != (metric.better == Metric::Better::HIGHER))
    {
        gap = {-gap.mean, -gap.high, -gap.low, gap.runs};
    }
    if (ChanceOfSplit(measured.better, measured.worse) > SIGNIFICANCE || gap.mean <= 0)
    {
        return {Verdict::Outcome::OPEN, ""};
    }
    const auto [fewer, more] = std::minmax(measured.better, measured.worse);
    return {better ? Verdict::Outcome::BETTER : Verdict::Outcome::WORSE,
            "by " + AmountOf(gap, metric) + "; " + std::to_string(more) + " runs to " +
                std::to_string(fewer)};
}

std::map<Verdict::Outcome, std::size_t>
JudgeAllPoints(const Comparison& comparison,
               const Metric& metric,
               const std::string& protocol,
               const std::string& other)
{
    std::map<Verdict::Outcome, std::size_t> counts;
    for (const Row& point : comparison.Points())
    {
        ++counts[Judge(comparison, metric, point, protocol, other).outcome];
    }
    return counts;
}

std::size_t
SharedRuns(const Comparison& comparison,
           const std::vector<Row>& points,
           const std::string& protocol,
           const std::string& other)
{
    std::size_t most = 0;
    for (const Row& point : points)
    {
        most = std::max(most,
                        std::min(comparison.Runs(point, protocol), comparison.Runs(point, other)));
    }
    return most;
}

std::string
WhyNoVerdict(std::size_t shared)
{
    if (shared == 0)
    {
        return "they share no run.";
    }
    return "that takes " + std::to_string(RUNS_FOR_VERDICT) + " runs" +
           (shared < RUNS_FOR_VERDICT ? ", and they share " + std::to_string(shared) + "."
                                      : " in which both have a value.");
}

} // namespace ns3::eqpo

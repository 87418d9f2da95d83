// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-statistics.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

/// The chance that an interval misses on one side.
constexpr double MISS_ON_ONE_SIDE = 0.025;

std::vector<double>
SortedNumbers(std::vector<double> values)
{
    values.erase(
        std::remove_if(values.begin(), values.end(), [](double v) { return std::isnan(v); }),
        values.end());
    std::sort(values.begin(), values.end());
    return values;
}

/// @return the last point of [0, @p end] at which @p holds, which does at 0 and stops only once
template <typename Test>
double
LastWhere(Test holds, double end)
{
    Range around{0, end};
    while (around.most - around.least >= 1e-9 * end)
    {
        const double middle = (around.least + around.most) / 2;
        (holds(middle) ? around.least : around.most) = middle;
    }
    return around.least;
}

/**
 * A gambler stakes the same part of the wealth on each run, and a stake comes back times the run's
 * value over @p mean. That is fair if it is the true mean.
 * @return the logarithm of what the best part would have made of a wealth of 1
 */
double
BestLogWealth(const std::vector<double>& values, double mean)
{
    const double part = LastWhere(
        [&](double staked) {
            double slope = 0;
            for (const double value : values)
            {
                slope += (value - mean) / (mean + staked * (value - mean));
            }
            return slope > 0;
        },
        1.0);
    double logWealth = 0;
    for (const double value : values)
    {
        logWealth += std::log1p(part * (value / mean - 1));
    }
    return logWealth;
}

/**
 * @return the greatest mean of @p values, none negative, against which the gambler gets rich
 *
 * Choosing the part afterwards costs nothing. Let E be a run's value over the true mean, and A(k)
 * the average product of k different E. Any part's wealth is a binomial average of the A(k), and so
 * at most their maximum. A(k + 1) - A(k) is a sum of terms (E - 1) times products of the other
 * runs' E. Up to the first k at which A(k) reaches w, each term has an expectation of at most 0,
 * since a greater E can only bring that k sooner. By Markov's inequality, the chance of getting
 * there is at most 1 / w.
 */
double
LowerBoundByBetting(const std::vector<double>& values)
{
    const double most = *std::max_element(values.begin(), values.end());
    const auto refuted = [&](double mean) {
        return BestLogWealth(values, mean) >= -std::log(MISS_ON_ONE_SIDE);
    };
    return most > 0 ? LastWhere(refuted, most) : 0;
}

/// @return the chance of exactly so many heads in so many tosses of a fair coin
double
ChanceOfHeads(std::size_t heads, std::size_t tosses)
{
    const double logWays =
        std::lgamma(tosses + 1) - std::lgamma(heads + 1) - std::lgamma(tosses - heads + 1);
    return std::exp(logWays - static_cast<double>(tosses) * std::log(2));
}

} // namespace

std::string
Estimate::Text(int decimals) const
{
    if (std::isnan(mean))
    {
        return "-";
    }
    const auto fixed = [decimals](double value) {
        std::ostringstream text;
        text << std::fixed << std::setprecision(decimals) << value;
        return text.str().substr(value < 0 && std::stod(text.str()) == 0 ? 1 : 0);
    };
    return fixed(mean) + (std::isnan(low) ? "" : " [" + fixed(low) + ", " + fixed(high) + "]");
}

std::vector<std::string>
Estimate::Cells() const
{
    return {FormatNumber(mean), FormatNumber(low), FormatNumber(high)};
}

Estimate
EstimateMean(const std::vector<double>& values)
{
    const auto add = [](double sum, double value) { return std::isnan(value) ? sum : sum + value; };
    const double sum = std::accumulate(values.begin(), values.end(), 0.0, add);
    const std::size_t runs = SortedNumbers(values).size();
    return {sum / static_cast<double>(runs), NAN, NAN, runs};
}

Estimate
EstimateBounded(const std::vector<double>& values, const Range& range)
{
    Estimate estimate = EstimateMean(values);
    if (estimate.runs < 2)
    {
        return estimate;
    }
    std::vector<double> aboveLeast;
    std::vector<double> belowMost;
    for (const double value : SortedNumbers(values))
    {
        aboveLeast.push_back(std::max(0.0, value - range.least));
        belowMost.push_back(std::max(0.0, range.most - value));
    }
    estimate.low = range.least + LowerBoundByBetting(aboveLeast);
    estimate.high = range.most - LowerBoundByBetting(belowMost);
    return estimate;
}

Estimate
EstimateMedian(const std::vector<double>& values)
{
    const std::vector<double> sorted = SortedNumbers(values);
    const std::size_t runs = sorted.size();
    if (runs == 0)
    {
        return {};
    }
    Estimate estimate{(sorted[(runs - 1) / 2] + sorted[runs / 2]) / 2, NAN, NAN, runs};
    // The median lies below a value only if no more runs are below it than that value has.
    double chance = 0;
    for (std::size_t i = 0; (chance += ChanceOfHeads(i, runs)) <= MISS_ON_ONE_SIDE; ++i)
    {
        estimate.low = sorted[i];
        estimate.high = sorted[runs - 1 - i];
    }
    return estimate;
}

double
ChanceOfSplit(std::size_t some, std::size_t others)
{
    double chance = 0;
    for (std::size_t heads = 0; heads <= std::min(some, others); ++heads)
    {
        chance += 2 * ChanceOfHeads(heads, some + others);
    }
    return std::min(1.0, chance);
}

} // namespace ns3::eqpo

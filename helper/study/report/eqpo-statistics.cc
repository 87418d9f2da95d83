// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-statistics.h"

#include <algorithm>
#include <boost/math/distributions/binomial.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <iomanip>
#include <sstream>

namespace ns3::eqpo
{

void
Sample::Add(double value)
{
    if (!std::isnan(value))
    {
        Add({1, value, value * value});
    }
}

void
Sample::Add(const Sample& other)
{
    count += other.count;
    sum += other.sum;
    squares += other.squares;
}

double
Sample::Mean() const
{
    return count > 0 ? sum / count : NAN;
}

double
Sample::Margin() const
{
    if (count < 2)
    {
        return NAN;
    }
    const double variance = std::max(0.0, squares - sum * sum / count) / (count - 1);
    return boost::math::quantile(boost::math::students_t(count - 1), 0.975) *
           std::sqrt(variance / count);
}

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

Estimate
EstimateMean(const std::vector<double>& values, const Range& range)
{
    Sample sample;
    for (const double value : values)
    {
        sample.Add(value);
    }
    const auto within = [&](double value) { return std::clamp(value, range.least, range.most); };
    const double margin = sample.Margin();
    return {within(sample.Mean()),
            within(sample.Mean() - margin),
            within(sample.Mean() + margin),
            static_cast<std::size_t>(sample.count)};
}

Estimate
EstimateShare(const std::vector<double>& values, const Range& range)
{
    Estimate estimate = EstimateMean(values, range);
    const auto with = [&](double value) {
        return estimate.mean + (value - estimate.mean) / static_cast<double>(estimate.runs + 1);
    };
    if (estimate.runs > 1)
    {
        estimate.low = std::min(estimate.low, with(range.least));
        estimate.high = std::max(estimate.high, with(range.most));
    }
    return estimate;
}

double
ChanceOfSplit(std::size_t some, std::size_t others)
{
    const boost::math::binomial tosses(static_cast<double>(some + others), 0.5);
    return std::min(1.0, 2 * boost::math::cdf(tosses, static_cast<double>(std::min(some, others))));
}

} // namespace ns3::eqpo

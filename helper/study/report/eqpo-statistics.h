// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STATISTICS_H
#define EQPO_STATISTICS_H

#include <cmath>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// The values that a quantity can take.
struct Range
{
    double least{-HUGE_VAL};
    double most{HUGE_VAL};
};

/// A mean or a median over runs. Its 95% interval is NaN where no method can promise one.
struct Estimate
{
    double mean{NAN};
    double low{NAN};
    double high{NAN};
    std::size_t runs{0};

    /// @return "mean [low, high]", for people
    std::string Text(int decimals) const;
    /// @return the same three numbers for a CSV file
    std::vector<std::string> Cells() const;
};

/// @return the mean of @p values, without an interval: one run that has not turned up could move it
/// by any amount
Estimate EstimateMean(const std::vector<double>& values);

/**
 * @return the mean of @p values, with an interval by betting. It holds the true mean in at least
 * 95% of all samples, for any distribution within @p range and any number of independent runs. The
 * order of the values does not matter. One run gives no interval.
 * @param range both of its ends must be finite
 */
Estimate EstimateBounded(const std::vector<double>& values, const Range& range);

/**
 * @return the median of @p values, in Estimate::mean, with an interval between two of the values.
 * It holds the true median in at least 95% of all samples, for any distribution. That takes six
 * runs.
 */
Estimate EstimateMedian(const std::vector<double>& values);

/// @return the chance of a split as uneven as this one, if either outcome is as likely (sign test)
double ChanceOfSplit(std::size_t some, std::size_t others);

} // namespace ns3::eqpo

#endif // EQPO_STATISTICS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_METRICS_H
#define EQPO_METRICS_H

#include "eqpo-statistics.h"
#include "helper/study/program/eqpo-csv.h"

namespace ns3::eqpo
{

/// The protocol that shows what a network allows.
constexpr const char* BOUND = "ideal";

/// A quantity that each run gives, and how the runs are combined.
struct Metric
{
    /// The report's section. More is better in the first two, and less in the others.
    enum Section
    {
        MIXED,
        DELIVERY,
        DELAY,
        COST
    };

    /// In a ratio of sums, a run whose denominator is zero need not be left out.
    enum Statistic
    {
        MEAN,
        MEDIAN,   ///< which, unlike a mean, no rare network can decide
        RATIO,    ///< the sum of the column over the sum of the base
        OF_BOUND, ///< the sum of the shares over that of BOUND's in the same networks
    };

    std::string name;  ///< in file names
    std::string label; ///< for the terminal, with the unit
    int decimals;      ///< in tables
    Section section;
    Statistic statistic;
    std::string column;       ///< of runs.csv
    std::string base{};       ///< if set, and this is no RATIO, the column is a percentage of it
    Range range{0, HUGE_VAL}; ///< where both ends are finite, the mean has an interval
    double factor{1};         ///< from the column's unit to the label's
    std::string title{};      ///< for the page, with the unit

    /// @param deadline for the titles, such as "150 ms"
    /// @return the metrics that the columns and protocols of @p runs give, delivery first
    static std::vector<Metric> AllIn(const Table& runs, const std::string& deadline);

    bool IsMoreBetter() const
    {
        return section == MIXED || section == DELIVERY;
    }
};

constexpr Range PERCENT{0, 100};

/// @return the metric over the runs, with an interval if it is a median or its range is bounded
Estimate EstimateOf(const Metric& metric, const std::vector<double>& values);

/// @return the same for the differences of two protocols, run by run
Estimate EstimateDifferenceOf(const Metric& metric, const std::vector<double>& differences);

} // namespace ns3::eqpo

#endif // EQPO_METRICS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_METRICS_H
#define EQPO_METRICS_H

#include "eqpo-statistics.h"
#include "helper/study/program/eqpo-csv.h"

#include <functional>

namespace ns3::eqpo
{

/// The protocol that shows what a network allows.
constexpr const char* BOUND = "ideal";

/// A figure that each run gives.
struct Metric
{
    /// Of a run's row, and of the bound's in the same network, which may be null. NaN if it has
    /// none.
    using Value = std::function<double(const Table& runs, const Row& run, const Row* bound)>;

    /// Which way is better.
    enum class Better
    {
        HIGHER,
        LOWER
    };

    /// In file names.
    std::string name;
    /// For people, with the unit.
    std::string label;
    /// In tables.
    int decimals;
    Better better;
    /// Where both ends are finite, it is estimated as a share.
    Range range;
    Value of;
    /// If set, the figure is the sum of @c of over the sum of this. A run in which this is zero
    /// then needs no leaving out.
    Value per{};
    /// Whether the figure over the runs is their median, and not their mean.
    bool median{false};
    /// The column of runs.csv that it shows, in whatever unit; empty if it is none.
    std::string column{};
};

/**
 * @return the figure over the runs, with the interval that suits the metric: by betting where its
 * range is bounded, between two runs for a median, and else none
 */
Estimate EstimateOf(const Metric& metric, const std::vector<double>& values);

/// @return the same for the differences of two protocols, run by run
Estimate EstimateDifferenceOf(const Metric& metric, const std::vector<double>& differences);

/// @return a column as a percentage of the packets offered
Metric ShareOfOffered(const std::string& name, const std::string& label, const std::string& column);

/// @return the figures that the columns and protocols of @p runs give, delivery first
std::vector<Metric> MetricsOf(const Table& runs);

} // namespace ns3::eqpo

#endif // EQPO_METRICS_H

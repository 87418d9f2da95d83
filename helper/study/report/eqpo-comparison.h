// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARISON_H
#define EQPO_COMPARISON_H

#include "eqpo-statistics.h"
#include "helper/study/program/eqpo-csv.h"

#include <map>

namespace ns3::eqpo
{

/// The protocol that shows what a network allows.
constexpr const char* BOUND = "ideal";

/// A quantity that each run gives, and how the runs are combined.
struct Metric
{
    /// The report's section. More is better in the first three, and less in the others.
    enum Section
    {
        LIFETIME,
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
        RATIO,    ///< the sum of the column over that of the delivered packets
        OF_BOUND, ///< the sum of the shares over that of BOUND's in the same networks
    };

    std::string name;  ///< in file names
    std::string label; ///< for the terminal, with the unit
    int decimals;      ///< in tables
    Section section;
    Statistic statistic;
    std::string column;       ///< of runs.csv
    std::string base{};       ///< if set, the column is taken as a percentage of this one
    Range range{0, HUGE_VAL}; ///< where both ends are finite, the mean has an interval
    double factor{1};         ///< from the column's unit to the label's
    std::string title{};      ///< for the page, with the unit

    /// @return the metrics that the columns and protocols of @p runs give, delivery first
    static std::vector<Metric> AllIn(const Table& runs, const std::string& deadline);

    bool IsMoreBetter() const
    {
        return section <= DELIVERY;
    }

    /// @return whether it is the time of an event, before which a run may end. It has no mean.
    bool IsCensored() const
    {
        return section == LIFETIME && base.empty();
    }
};

constexpr Range PERCENT{0, 100};

/// @return the metric over the runs, with an interval if it is a median or its range is bounded
Estimate EstimateOf(const Metric& metric, const std::vector<double>& values);

/// @return the same for the differences of two protocols, run by run
Estimate EstimateDifferenceOf(const Metric& metric, const std::vector<double>& differences);

/// Starts the name of a swept option's column.
constexpr const char* SWEEP_PREFIX = "sweep_";

/// A metric, or a difference in one, over the runs.
struct Measured
{
    Estimate estimate;
    std::vector<double> values; ///< of the single runs
    /// For a difference: in how many runs the first protocol was better, equal and worse.
    std::size_t better{0};
    std::size_t equal{0};
    std::size_t worse{0};
    /// The runs that ended before the event of a censored metric; for a difference, either's event.
    std::size_t censored{0};
    /// What the median can be, whenever those events would have come. If that is not one value,
    /// the estimate has none.
    Range possible{};
};

/**
 * The statistics of a runs.csv. At each point of the sweep it keeps to the runs that the protocols
 * share. A protocol that shares none with those before it is left out there.
 */
class Comparison
{
  public:
    /// A protocol, and the baseline that is subtracted from it, if any.
    using Pair = std::pair<std::string, std::string>;

    /// What one run gave.
    struct Observation
    {
        double value; ///< may be infinite or NaN for a ratio
        double term;  ///< what it adds to the mean: the value, or its part in a ratio of sums
        bool censored{false}; ///< whether the value is the run's end, and the true one is later
    };

    /// @param named the protocol that the others are compared with; empty leaves that open
    /// @throws UserError if @p runs has no rows, or none of @p named
    explicit Comparison(Table runs,
                        const std::string& named = "",
                        std::string due = "the deadline");

    /// @return the metric of this name, or null
    const Metric* Find(const std::string& name) const;
    /// @return whether every run has the mixed load of calls, video and TCP
    bool IsMixed() const;
    /// @return the metric of the first death, or null if no battery ran out in any run
    const Metric* Lifetime() const;
    /// @return the metric of the packets in time, or the nearest that there is
    const Metric& Timeliness() const;
    /// @return the few metrics that a verdict rests on, the most important first
    std::vector<Metric> ChiefMetrics() const;

    /// @return the point of a row of the table
    Row PointOf(const Row& run) const;
    /// @return a point as "name=value, ..."
    std::string Describe(const Row& point) const;
    /// @return how many runs a protocol has at a point, and shares with any @p baseline
    std::size_t Runs(const Row& point,
                     const std::string& protocol,
                     const std::string& baseline = "") const;
    /// @return the rows of any table by run that belong to a protocol's shared runs at one point
    Table Select(const Table& byRun, const Row& point, const std::string& protocol) const;
    /// @return a metric in each run that gave it, by the run's number
    std::map<double, Observation> Observe(const Metric& metric,
                                          const Row& point,
                                          const std::string& protocol) const;
    /// @return a metric over the runs; with a @p baseline, the difference from it, paired by run
    Measured Measure(const Metric& metric,
                     const Row& point,
                     const std::string& protocol,
                     const std::string& baseline = "") const;

    Table table;                 ///< runs.csv
    std::string deadline;        ///< for titles and sentences, such as "150 ms"
    Row protocols;               ///< in the user's order
    std::vector<Metric> metrics; ///< that the columns give, delivery first
    Row swept;                   ///< the options that vary
    std::vector<Row> points;     ///< for each point, the values of those options
    std::string reference;       ///< the named protocol, or else the first that is no baseline
    std::vector<Pair> singles;   ///< each protocol, with no baseline
    /// Each other protocol with a named reference. Otherwise each protocol under study with each
    /// baseline and with each other, but a variant of eqpo only with the first.
    std::vector<Pair> pairs;
    std::vector<std::pair<Row, std::string>> cases; ///< each point with each protocol
    std::string missing; ///< which runs are left out or lacking, in sentences

  private:
    /// Rows of the table, by their run's number.
    using Group = std::map<double, std::size_t>;

    /// Does what Measure() does, for a censored metric.
    Measured MeasureCensored(const Metric& metric, const Row& point, const Pair& pair) const;
    /// Also enters the cases. @return how the protocols differed in their runs
    Row KeepSharedRuns(const Row& point);
    const Group& GroupOf(const Row& point, const std::string& protocol) const;

    std::map<std::pair<Row, std::string>, Group> m_groups;
};

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_H

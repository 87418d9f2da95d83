// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARISON_H
#define EQPO_COMPARISON_H

#include "eqpo-metrics.h"

#include <map>

namespace ns3::eqpo
{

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
    };

    /// @param reference the protocol that the others are compared with; empty leaves that open
    /// @param deadline for titles and sentences, such as "150 ms"
    /// @throws UserError if @p runs has no rows, or none of @p reference
    explicit Comparison(Table runs,
                        std::string reference = "",
                        std::string deadline = "the deadline");

    const Table& Rows() const
    {
        return m_runs;
    }

    /// @return the options that vary
    const Row& Swept() const
    {
        return m_swept;
    }

    /// @return for each point, the values of those options
    const std::vector<Row>& Points() const
    {
        return m_points;
    }

    /// @return the protocols, in the user's order
    const Row& Protocols() const
    {
        return m_protocols;
    }

    /// @return the metrics that its columns give, delivery first
    const std::vector<Metric>& Metrics() const
    {
        return m_metrics;
    }

    const std::string& Deadline() const
    {
        return m_deadline;
    }

    /// @return the metric of this name, or null
    const Metric* Find(const std::string& name) const;
    /// @return whether every run has the mixed load of calls, video and TCP
    bool IsMixed() const;
    /// @return the few metrics that a verdict rests on, the most important first
    std::vector<Metric> ChiefMetrics() const;

    /// @return the protocol that was named as such, or else the first that is no baseline
    std::string Reference() const;
    /// @return each other protocol with a named reference. Otherwise each protocol under study
    /// with each baseline and with each other, but a variant of eqpo only with the first.
    std::vector<Pair> Pairs() const;
    /// @return each point with each protocol
    std::vector<std::pair<Row, std::string>> Cases() const;
    /// @return the point of a row of Rows()
    Row PointOf(const Row& run) const;
    /// @return a point as "name=value, ..."
    std::string Describe(const Row& point) const;
    /// @return how many runs a protocol has at a point, and shares with any @p baseline
    std::size_t Runs(const Row& point,
                     const std::string& protocol,
                     const std::string& baseline = "") const;
    /// @return which runs are left out or lacking, in sentences; nothing if all protocols have all
    std::string Missing() const;

    /// @return the rows of any table by run that belong to a protocol's shared runs at one point
    Table Select(const Table& table, const Row& point, const std::string& protocol) const;
    /// @return a metric in each run that gave it, by the run's number
    std::map<double, Observation> Observe(const Metric& metric,
                                          const Row& point,
                                          const std::string& protocol) const;
    /// @return a metric over the runs; with a @p baseline, the difference from it, paired by run
    Measured Measure(const Metric& metric,
                     const Row& point,
                     const std::string& protocol,
                     const std::string& baseline = "") const;

  private:
    /// Rows of the table, by their run's number.
    using Group = std::map<double, std::size_t>;

    void KeepSharedRuns(const Row& point);
    const Group& GroupOf(const Row& point, const std::string& protocol) const;

    Table m_runs;
    std::string m_reference;
    std::string m_deadline;
    Row m_protocols;
    std::vector<Metric> m_metrics;
    Row m_swept;
    std::vector<Row> m_points;
    std::map<std::pair<Row, std::string>, Group> m_groups;
    Row m_gaps; ///< for each point at which the protocols differ in their runs, how
};

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_H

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
    /// Of the single runs.
    std::vector<double> values;
    /// For a difference: in how many runs the first protocol was better, equal and worse.
    std::size_t better{0};
    std::size_t equal{0};
    std::size_t worse{0};
};

/**
 * The statistics of a runs.csv. At each point it keeps to the runs that the protocols share. One
 * that shares none with those before it is left out there.
 */
class Comparison
{
  public:
    /// What one run gave.
    struct Observation
    {
        /// It may be infinite or NaN for a ratio.
        double value;
        /// What the run adds to the mean: its value, or for a ratio of sums its part in that.
        double term;
    };

    /// @throws UserError if @p runs has no rows
    explicit Comparison(Table runs);

    /// @param reference the protocol that the others are compared with; empty leaves that open
    /// @throws UserError also if there is no such protocol
    Comparison(Table runs, std::string reference);

    /// @return the table that it was made from
    const Table& Rows() const
    {
        return m_runs;
    }

    /// @return the protocol that was named for it, or else the first that is no baseline
    std::string Reference() const;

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

    /// @return the figures that its columns give, delivery first
    const std::vector<Metric>& Metrics() const
    {
        return m_metrics;
    }

    /// @return the metric of this name, or null
    const Metric* Find(const std::string& name) const;

    /// @return whether every run has the mixed load, and so a measure for each kind of flow
    bool IsMixed() const;

    /// @return the few metrics that a verdict rests on, the weightiest first
    std::vector<const Metric*> ChiefMetrics() const;

    /// @return which runs are left out or lacking, in sentences; nothing if all protocols have all
    std::string Missing() const;

    /**
     * @return each other protocol with a reference that was named. Otherwise each protocol under
     * study with each baseline and with each other, but a variant of eqpo only with the first.
     */
    std::vector<std::pair<std::string, std::string>> Pairs() const;
    /// @return those pairs as "a - b"
    Row PairNames() const;
    /// @return a point as "name=value, ..."; with @p from, only from that option on
    std::string Describe(const Row& point, std::size_t from = 0) const;
    /// @return how many runs a protocol has at a point
    std::size_t Runs(const Row& point, const std::string& protocol) const;

    /// @return the rows of any table by run that belong to a protocol's shared runs at one point
    Table Select(const Table& table, const Row& point, const std::string& protocol) const;
    /// @return a metric over the runs
    Measured Measure(const Metric& metric, const Row& point, const std::string& protocol) const;
    /// @return what two protocols gave, in each run in which both gave something
    std::vector<std::pair<Observation, Observation>> Paired(const Metric& metric,
                                                            const Row& point,
                                                            const std::string& protocol,
                                                            const std::string& other) const;
    /// @return a metric of one protocol less that of another, paired by run
    Measured Difference(const Metric& metric,
                        const Row& point,
                        const std::string& protocol,
                        const std::string& baseline) const;

  private:
    /// Rows of the table, by their run's number.
    using Group = std::map<double, std::size_t>;

    void KeepSharedRuns(const Row& point);
    const Group& GroupOf(const Row& point, const std::string& protocol) const;
    std::map<double, Observation> Observe(const Metric& metric,
                                          const Row& point,
                                          const std::string& protocol) const;

    Table m_runs;
    std::string m_reference;
    std::vector<Metric> m_metrics;
    Row m_swept;
    std::vector<Row> m_points;
    Row m_protocols;
    std::map<std::pair<Row, std::string>, Group> m_groups;
    /// For each point at which the protocols differ in their runs, how.
    Row m_gaps;
};

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARISON_H
#define EQPO_COMPARISON_H

#include "eqpo-statistics.h"

#include "ns3/eqpo-csv.h"

#include <functional>
#include <map>

namespace ns3::eqpo
{

/// A figure that each run gives.
struct Metric
{
    std::string name;                                            ///< in file names
    std::string label;                                           ///< for people, with the unit
    int decimals;                                                ///< in tables
    std::function<double(const Table& runs, const Row& run)> of; ///< NaN if the run has none
    /// A column that it needs, and that older folders lack.
    std::string needs{};
};

/// The statistics of a runs.csv.
class Comparison
{
  public:
    /// @throws UserError if @p runs has no rows
    explicit Comparison(Table runs);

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

    /// @return each of this module's variants with each baseline; where one kind is missing, the
    /// first with the others
    std::vector<std::pair<std::string, std::string>> Pairs() const;
    /// @return those pairs as "a - b"
    Row PairNames() const;
    /// @return a sentence on each of the protocols that is only a bound
    Row BoundNotes() const;
    /// @return a point as "name=value, ..."; with @p from, only from that option on
    std::string Describe(const Row& point, std::size_t from = 0) const;

    /// @return the rows of any table with the sweep's columns that belong to one point and protocol
    Table Select(const Table& table, const Row& point, const std::string& protocol) const;
    /// @return a metric over the runs
    Sample Measure(const Metric& metric, const Row& point, const std::string& protocol) const;
    /// @return a metric of one protocol less that of another, paired by run
    Sample Difference(const Metric& metric,
                      const Row& point,
                      const std::string& protocol,
                      const std::string& baseline) const;

    /// @return means with their intervals, for people
    Table Means() const;
    /// @return paired differences with their intervals, for people
    Table Differences() const;
    /// @return both tables with their headings, for a terminal
    std::string Text() const;

  private:
    /// @return a table with a row for each point and each of @p names
    Table Tabulate(const std::string& heading,
                   const Row& names,
                   const std::function<Sample(const Metric&, const Row& point, std::size_t name)>&
                       measure) const;

    Table m_runs;                                          ///< all of them
    std::vector<Metric> m_metrics;                         ///< see Metrics()
    Row m_swept;                                           ///< see Swept()
    std::vector<Row> m_points;                             ///< see Points()
    Row m_protocols;                                       ///< see Protocols()
    std::map<std::pair<Row, std::string>, Table> m_groups; ///< the runs, by point and protocol
};

/// Starts the name of a swept option's column.
constexpr const char* SWEEP_PREFIX = "sweep_";

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_H

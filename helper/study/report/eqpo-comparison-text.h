// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARISON_TEXT_H
#define EQPO_COMPARISON_TEXT_H

// A comparison in tables and sentences.

#include "eqpo-comparison.h"

namespace ns3::eqpo
{

/// What a table's brackets hold.
constexpr const char* INTERVALS_NOTE =
    "Brackets hold 95% intervals. Only shares and medians have one.";

/// @return each protocol, paired with no baseline
std::vector<Comparison::Pair> SinglesOf(const Comparison& comparison);

/// @return an empty table with a column for each swept option, and then @p columns
Table TableByPoint(const Comparison& comparison, const Row& columns);

/// @return the name of @p pair, its number of runs, and a cell for each metric
Row MetricCells(const Comparison& comparison,
                const std::vector<Metric>& metrics,
                const Row& point,
                const Comparison::Pair& pair);

/// @return a row for each point and each of @p pairs, with the number of runs and the metrics
Table MetricTable(const Comparison& comparison,
                  const std::vector<Metric>& metrics,
                  const std::vector<Comparison::Pair>& pairs);

/// @return the metrics of a first table: the chief ones and delivery, or those of a mixed load
std::vector<Metric> OpeningMetrics(const Comparison& comparison);

/// @return the table of summary.csv: a row for each point, protocol and metric
Table SummaryOf(const Comparison& comparison);

/// @return a few sentences on how the reference did against all others, in @p metrics
std::string OverallVerdict(const Comparison& comparison, const std::vector<Metric>& metrics);

/// @return a paragraph for each point and pair, and then what limits the verdicts
Row FindingsOf(const Comparison& comparison);

/// @return the same for the first few pairs, each over all points
Row BriefFindingsOf(const Comparison& comparison);

/// @return a note on those protocols that are only bounds; nothing if there is none
std::string BoundsNote(const Comparison& comparison);

/// @return @p paragraphs in lines that fit a terminal
std::string Wrapped(const Row& paragraphs);

/// @return for a terminal: the means, the differences and the findings
std::string TextOf(const Comparison& comparison);

/// @return what fits on a screen: what was simulated, one small table, and the verdict
std::string BriefOf(const Comparison& comparison, std::map<std::string, std::string> settings);

/// @return each QoS class's delay and energy under the reference, and their routes
std::string TextOnClasses(const Comparison& comparison, const Table& flows);

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_TEXT_H

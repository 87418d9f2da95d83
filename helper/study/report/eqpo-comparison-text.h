// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPARISON_TEXT_H
#define EQPO_COMPARISON_TEXT_H

// A comparison in tables and sentences.

#include "eqpo-comparison.h"

namespace ns3::eqpo
{

/// @return the means with their intervals, in a row for each point and protocol
Table MeansOf(const Comparison& comparison);

/// @return the paired differences with their intervals and counts, in a row for each point and pair
Table DifferencesOf(const Comparison& comparison);

/// @return paragraphs on what differs and by how much, and on what cannot be told
Row FindingsOf(const Comparison& comparison);

/// @return what those of the protocols are that are only bounds; nothing if there is none
std::string BoundsNote(const Comparison& comparison);

/// @return the metrics of a first table: the chief ones and the packets delivered, or those of a
/// mixed load's kinds
std::vector<const Metric*> OpeningMetrics(const Comparison& comparison);

/// What a table's brackets hold.
constexpr const char* INTERVALS_NOTE =
    "Brackets hold 95% intervals. Only shares and medians have one.";

/// @return the means, the differences and the findings for a terminal of 100 columns
std::string TextOf(const Comparison& comparison);

/**
 * @param settings of the study, from which it says what was simulated
 * @return what fits on a screen: that, one small table, and the verdict
 */
std::string BriefOf(const Comparison& comparison,
                    const std::map<std::string, std::string>& settings);

} // namespace ns3::eqpo

#endif // EQPO_COMPARISON_TEXT_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_OPENING_H
#define EQPO_OPENING_H

// The first screen of a report.

#include "eqpo-metric-views.h"

namespace ns3::eqpo
{

/// @return what was simulated, from a study's settings and its runs
std::string SubjectOf(const Comparison& comparison, std::map<std::string, std::string> settings);

/// Adds a table of at most five columns, the verdict, and what is missing.
void AddOpening(const MetricViews& views, StudyReport& report);

} // namespace ns3::eqpo

#endif // EQPO_OPENING_H

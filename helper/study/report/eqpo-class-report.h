// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CLASS_REPORT_H
#define EQPO_CLASS_REPORT_H

#include "eqpo-comparison.h"
#include "eqpo-report.h"

namespace ns3::eqpo
{

/// @return for a terminal: each class's delay and energy under the reference, and their routes
std::string TextOnClasses(const Comparison& comparison, const Table& flows);

/// Adds the results by QoS class, and the head's predictions beside them, if the folder has them.
void AddClasses(const Comparison& comparison,
                const std::filesystem::path& folder,
                StudyReport& report);

} // namespace ns3::eqpo

#endif // EQPO_CLASS_REPORT_H

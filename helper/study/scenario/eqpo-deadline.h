// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DEADLINE_H
#define EQPO_DEADLINE_H

// A task's result keeps each packet's delay, so that any deadline can be applied to it afterwards.

#include "helper/eqpo-qos-collector.h"
#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// The table of a task's result that has the delays.
constexpr const char* ARRIVALS = "arrivals";

/// @return its rows, for a timeline whose steps have the length @p step from @p start on
std::vector<Row> ArrivalsOf(const std::vector<PacketFate>& packets, Time start, Time step);

/// Fills in the cells of a result of Simulate() that depend on the deadline.
void ApplyDeadline(Part& part, double deadlineMs);

} // namespace ns3::eqpo

#endif // EQPO_DEADLINE_H

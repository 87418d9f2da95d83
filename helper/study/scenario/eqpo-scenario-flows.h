// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_FLOWS_H
#define EQPO_SCENARIO_FLOWS_H

#include "eqpo-scenario.h"

namespace ns3::eqpo
{

/// Gives a scenario that has its nodes the flows of its file, its type or its options.
/// @throws UserError that names the option, or the file and line
void PlanFlows(Scenario& scenario);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_FLOWS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_NODES_H
#define EQPO_SCENARIO_NODES_H

#include "eqpo-scenario.h"

namespace ns3::eqpo
{

/// Gives a scenario the nodes of its files or its options.
void ReadNodes(Scenario& scenario);

/**
 * Once the flows and the end are known: notes what was read and who is absent when it is needed,
 * and leaves out the nodes of a trace that take no part.
 * @throws UserError if too many do
 */
void SettleNodes(Scenario& scenario);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_NODES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_LINKS_H
#define EQPO_SCENARIO_LINKS_H

// The option --links: a measured network in place of positions.

#include "eqpo-scenario-network.h"

namespace ns3::eqpo
{

/// @return @p options with --links, and those on its file and its channel
std::vector<Option> WithLinkOptions(std::vector<Option> options);

/// @return whether the user has set an option of files, and not one that the scenario's type has
/// had under that name
bool IsFileOptionSet(const Scenario& scenario, const std::string& name);

/// @return the columns of --flows, as far as the user has named them
std::string FlowColumnsOf(const Scenario& scenario);

/// Gives a scenario the nodes and links of --links. @return false if that is not set
bool ReadLinks(Scenario& scenario);

/// Once the flows are known: notes what was read, and which flows have no route.
/// @throws UserError if none has one, or if links that are too faint leave one without
void SettleLinks(Scenario& scenario);

/// Makes the links the channel of a network that is otherwise complete.
/// @throws UserError if its devices have no such channel
void InstallLinks(const Scenario& scenario, ScenarioNetwork& network);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_LINKS_H

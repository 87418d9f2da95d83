// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_H
#define EQPO_SCENARIO_H

// Scenarios as the library's programs use them.

#include "helper/study/eqpo-study.h"
#include "helper/study/text/eqpo-text.h"

namespace ns3::eqpo
{

/// @return the names of all scenarios, those of the user last
/// @throws UserError if one is malformed, or there twice
std::vector<std::string> ScenarioNames();

/// @return the names of those that the user has registered
std::vector<std::string> OwnScenarioNames();

/// @return the one with this name, which must exist
const ScenarioType& ScenarioTypeOf(const std::string& name);

/// @return the options that MakeScenario() reads, those of all types included
std::vector<Option> ScenarioOptions();

/// Reads the options, and the files that they name.
/// @throws UserError that names the option, or the file and line
Scenario MakeScenario(const Values& given);

/**
 * @return the options and attributes of @p scenario in one spelling, with the defaults written out.
 * An input file stands for its content, under "content of " and the option's name. Two scenarios
 * with the same settings give the same results.
 */
std::map<std::string, std::string> SettingsOf(const Scenario& scenario);

/**
 * @param maker the protocol's, if it has one
 * @throws UserError if the scenario's type leaves the network incomplete
 */
ScenarioNetwork BuildNetwork(const Scenario& scenario, const DeviceMaker& maker = {});

/// Does what TraceMobilityHelper::Install() does, with a trace that has been read.
void InstallTrace(const std::shared_ptr<const MobilityTrace>& trace, const NodeContainer& nodes);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_H

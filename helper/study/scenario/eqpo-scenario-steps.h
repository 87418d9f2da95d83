// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_STEPS_H
#define EQPO_SCENARIO_STEPS_H

// The steps of MakeScenario() and BuildNetwork(). Each throws a UserError that names the option, or
// the file and line.

#include "eqpo-scenario.h"
#include "helper/study/input/eqpo-mobility-trace.h"

namespace ns3::eqpo
{

/// The value of --traffic whose flows are a call, a video and a TCP download in turn.
constexpr const char* MIXED_TRAFFIC = "mixed";

/// @return paper, manet, classic, uav and highway
std::vector<ScenarioType> BuiltInScenarios();

/// @return the options that every type has
std::vector<Option> CommonScenarioOptions();

/// @return whether the user has set a common option, and not one of the scenario's type by that
/// name
bool IsCommonOptionSet(const Scenario& scenario, const std::string& name);

/// Gives a scenario the nodes of its files or its options.
void ReadNodes(Scenario& scenario);

/// Gives a scenario the nodes and links of --links. @return false if that is not set
bool ReadLinks(Scenario& scenario);

/// @return whether a node is present for all of @p period
bool IsPresent(const Scenario& scenario, std::size_t node, const Period& period);

/// Gives a scenario that has its nodes the flows of its file, its type or its options.
void PlanFlows(Scenario& scenario);

/// @return whether the flows are those of the scenario's type, and not the options'
bool HasOwnFlows(const Scenario& scenario);

/// @return the kind of the flow with this index in a mixed load: call, video or tcp
std::string KindInMixedLoad(std::size_t flow);

/// Once the flows and the end are known: notes what was read and who is absent when it is needed,
/// and leaves out the nodes of a trace that take no part.
void SettleNodes(Scenario& scenario);

/// The same for measured links: notes which flows have no route.
void SettleLinks(Scenario& scenario);

/// Checks --fading, --shadowing and --phy, and that ns-3 can give them to such devices.
void CheckChannel(const Scenario& scenario, const AdhocWifi& wifi);

/**
 * Calls InstallWifi() with the channel and the PHY that those options ask for, and tells the
 * bounds.
 * @param wifi whose loss is left out
 * @param meanLoss the scenario's loss without fading
 * @param ownFading what the scenario adds to that unless --fading is given
 */
void InstallWifiOnChannel(const Scenario& scenario,
                          AdhocWifi wifi,
                          Ptr<PropagationLossModel> meanLoss,
                          ScenarioNetwork& network,
                          int64_t firstStream = FIRST_DEVICE_STREAM,
                          Ptr<PropagationLossModel> ownFading = nullptr);

/// Makes the measured links the channel of a network that is otherwise complete.
void InstallLinks(const Scenario& scenario, ScenarioNetwork& network);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_STEPS_H

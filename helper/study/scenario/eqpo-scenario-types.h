// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_TYPES_H
#define EQPO_SCENARIO_TYPES_H

#include "eqpo-scenario-network.h"

namespace ns3::eqpo
{

/// A kind of network, with the traffic that is usual in it.
struct ScenarioType
{
    std::string name;
    /// Of the options nodes, speed, flow-count, rate, size, start and stop.
    std::map<std::string, std::string> defaults;
    /// Gives the nodes their devices, and their movement unless they have one.
    std::function<void(const Scenario&, ScenarioNetwork&)> install;
};

/// @return all of them
const std::vector<ScenarioType>& ScenarioTypes();

/// @return the one with this name, which must exist
const ScenarioType& ScenarioTypeOf(const std::string& name);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_TYPES_H

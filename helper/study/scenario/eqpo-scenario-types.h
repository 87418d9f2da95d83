// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_TYPES_H
#define EQPO_SCENARIO_TYPES_H

#include "eqpo-scenario-network.h"

namespace ns3::eqpo
{

/// A kind of network, with the traffic that is usual in it.
struct ScenarioType
{
    /// For --scenario: letters, digits and any of - _ . : +
    std::string name;
    /// Of any of eqpo-compare's options, such as nodes, speed, flow-count, rate, size and start.
    std::map<std::string, std::string> defaults;
    /**
     * Gives each node its movement and one device, and no IP stack. PlaceNodes() and InstallWifi()
     * do that with regard to the options. A UserError that it throws is shown before any run.
     */
    std::function<void(const Scenario&, ScenarioNetwork&)> install;
    /// Its own options, to be read from Scenario::options. They can be swept like any other.
    std::vector<Option> options{};
    /// If set, it gives the flows unless the user does. @c usual has what the options say.
    std::function<std::vector<FlowPlan>(const Scenario&, const FlowPlan& usual)> flows{};
    /// If set, it may change the scenario once all else has been read.
    std::function<void(Scenario&)> finish{};
};

/// Adds a scenario. CompareMain() reports a name that is malformed or taken.
void RegisterScenario(ScenarioType type);

/// @return the names of all scenarios, those of the user last
/// @throws UserError if one is malformed, or there twice
std::vector<std::string> ScenarioNames();

/// @return the names of those that the user has registered
std::vector<std::string> OwnScenarioNames();

/// @return the one with this name, which must exist
const ScenarioType& ScenarioTypeOf(const std::string& name);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_TYPES_H

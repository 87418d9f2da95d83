// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-types.h"

#include "eqpo-built-in.h"
#include "eqpo-registry.h"

namespace ns3::eqpo
{

namespace
{

Registry<ScenarioType>&
Scenarios()
{
    static Registry<ScenarioType> scenarios("scenario", RegisterBuiltInScenarios);
    return scenarios;
}

} // namespace

void
RegisterScenario(ScenarioType type)
{
    Scenarios().Add(std::move(type));
}

std::vector<std::string>
ScenarioNames()
{
    return Scenarios().Names();
}

std::vector<std::string>
OwnScenarioNames()
{
    return Scenarios().Names(true);
}

const ScenarioType&
ScenarioTypeOf(const std::string& name)
{
    return Scenarios().Find(name);
}

} // namespace ns3::eqpo

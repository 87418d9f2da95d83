// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-task-keys.h"

#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-build-id.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/scenario/eqpo-scenario.h"

#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// @return whether the program's own code can run in a simulation with these attributes
bool
InvolvesProgram(const ProtocolVariant& variant,
                const Scenario& scenario,
                const AttributeTexts& attributes)
{
    // A program can register an optimiser, even in place of some of the module's, and any type.
    const bool namesCode =
        variant.Type().name.find(':') != std::string::npos ||
        std::any_of(attributes.begin(), attributes.end(), [](const auto& attribute) {
            return attribute.first == "ns3::eqpo::RoutingProtocol::Optimizer" ||
                   attribute.second.find("::") != std::string::npos;
        });
    return namesCode || variant.IsOwn() || Contains(OwnScenarioNames(), scenario.name);
}

} // namespace

Preamble
Preamble::Find()
{
    Preamble preamble;
    for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (std::size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const TypeId::AttributeInformation about = type.GetAttribute(j);
            if (about.initialValue != about.originalInitialValue)
            {
                const auto text = TextOfValue(*about.initialValue, about.checker);
                preamble.defaults[type.GetName() + "::" + about.name] = text.value_or("an object");
                preamble.plain &= text.has_value();
            }
        }
    }
    // Asking for any of these changes ns-3's state.
    const auto state = AskApart([]() -> std::string {
        return NodeList::GetNNodes() > 0 || !Simulator::IsFinished()
                   ? ""
                   : std::to_string(RngSeedManager::GetNextStreamIndex()) + " " +
                         std::to_string(Time::GetResolution());
    });
    preamble.state = state.value_or("");
    preamble.plain &= !preamble.state.empty();
    return preamble;
}

RunsKey
RunsKey::Of(const ProtocolVariant& variant,
            const Scenario& scenario,
            StudySettings settings,
            const Preamble& preamble)
{
    for (const auto& attribute : scenario.attributes)
    {
        settings.erase(attribute.first);
    }
    const AttributeTexts set = variant.IsOwn()
                                   ? variant.FootprintIn(scenario).value_or(Footprint()).set
                                   : AttributeTexts();
    AttributeTexts attributes = variant.Among(scenario.attributes, scenario);
    for (const auto& [name, value] : attributes)
    {
        // Over what a helper has set, even the default is a change.
        const std::string spelled =
            (variant.IsOwn() ? SpelledValue : SpelledAttribute)(name, value);
        if (!spelled.empty())
        {
            settings[name] = spelled;
        }
    }
    for (const auto& [name, value] : variant.Among(preamble.defaults, scenario))
    {
        settings["default " + name] = value;
        attributes.emplace(name, value);
    }
    // eqpo gives its guarantees for that deadline.
    if (variant.Type().ignoresDeadline &&
        !(scenario.HasGuaranteedFlow() && variant.Name().rfind("eqpo", 0) == 0))
    {
        settings.erase("deadline");
        // Its helper is the same at every point, but may have been set up by the environment.
        for (const auto& [name, value] : set)
        {
            settings["set " + name] = value;
        }
    }
    if (!variant.IsOwn() && variant.Name().rfind("eqpo", 0) != 0 &&
        !Contains(OwnScenarioNames(), scenario.name))
    {
        settings.erase("delay-bound");
    }
    settings["preamble"] = preamble.state;
    settings["protocol"] = variant.Name();
    settings = WithEnvironment(settings);
    for (const char* name : {"RngRun", "module-build", "program-build"})
    {
        settings.erase(name);
    }
    const BuildIds& build = ThisBuild();
    const bool apart =
        build.apart && preamble.plain && !InvolvesProgram(variant, scenario, attributes);
    return {FingerprintOf(settings), Fingerprint(build.libraries + (apart ? "" : build.program))};
}

} // namespace ns3::eqpo

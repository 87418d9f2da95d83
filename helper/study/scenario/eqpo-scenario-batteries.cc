// SPDX-License-Identifier: GPL-2.0-only

// The options --battery, --mains and --until, and the energy sources that they give the nodes.

#include "eqpo-scenario.h"
#include "helper/eqpo-radio-energy-helper.h"
#include "helper/study/input/eqpo-positions.h"
#include "helper/study/program/eqpo-attributes.h"

#include "ns3/double.h"

#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// In --mains, it stands for the sources and destinations of all flows.
constexpr const char* FLOW_ENDS = "ends";

void
ConnectToMains(Scenario& scenario)
{
    const Row& names = scenario.nodes.names;
    std::vector<double>& batteriesJ = scenario.nodes.batteriesJ;
    for (const std::string& item : Split(scenario.options.Text("mains"), ','))
    {
        if (item != FLOW_ENDS)
        {
            batteriesJ[IndexOfNode(names, item, "--mains")] = HUGE_VAL;
            continue;
        }
        if (Contains(names, item))
        {
            throw scenario.options.Error("mains", "a node has that id too; give it another");
        }
        for (const FlowPlan& flow : scenario.flows)
        {
            batteriesJ[flow.source] = batteriesJ[flow.destination] = HUGE_VAL;
        }
    }
}

std::string
NoteOnBatteries(const std::vector<double>& batteriesJ)
{
    std::multiset<double> finite(batteriesJ.begin(), batteriesJ.end());
    finite.erase(HUGE_VAL);
    if (finite.empty())
    {
        return "Warning: all nodes are on mains, so no battery is simulated.";
    }
    const double least = *finite.begin();
    const double most = *finite.rbegin();
    return "Batteries: " + (least < most ? FormatNumber(least) + " J to " : "") +
           FormatNumber(most) + " J, in " + std::to_string(finite.size()) + " of " +
           Counted(batteriesJ.size(), "node") + ".";
}

} // namespace

bool
Scenario::HasBattery(std::size_t node) const
{
    return node < nodes.batteriesJ.size() && std::isfinite(nodes.batteriesJ[node]);
}

void
PlanBatteries(Scenario& scenario)
{
    const Values& values = scenario.options;
    std::vector<double>& batteriesJ = scenario.nodes.batteriesJ;
    const std::string& usual = values.Text("battery");
    const bool given = values.IsSet("battery") || !usual.empty();
    const auto has = [&](const char* name) {
        return values.IsSet(name) || !values.Text(name).empty();
    };
    scenario.untilFirstDeath =
        has("until") && values.Choice("until", {"stop", "first-death"}) == "first-death";
    if (!given && batteriesJ.empty())
    {
        if (has("mains") || scenario.untilFirstDeath)
        {
            throw values.Error(has("mains") ? "mains" : "until",
                               "has no meaning without --battery, or a positions file with "
                               "that column");
        }
        return;
    }
    const double usualJ = !given || Normalized(usual) == MAINS
                              ? HUGE_VAL
                              : values.Number("battery", LEAST_BATTERY_J, MOST_BATTERY_J);
    batteriesJ.resize(scenario.nodes.names.size(), NAN);
    for (double& joules : batteriesJ)
    {
        joules = std::isnan(joules) ? usualJ : joules;
    }
    if (has("mains"))
    {
        ConnectToMains(scenario);
    }
    scenario.notes.push_back(NoteOnBatteries(batteriesJ));
}

void
InstallBatteries(const Scenario& scenario, const ScenarioNetwork& network)
{
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0));
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        if (!scenario.HasBattery(i))
        {
            continue;
        }
        const Ptr<Node> node = network.nodes.Get(i);
        if (node->GetObject<compat::EnergySourceContainer>())
        {
            throw UserError("the scenario " + scenario.name +
                            " has energy sources of its own, so it cannot take batteries");
        }
        battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(scenario.nodes.batteriesJ[i]));
        const Ptr<compat::EnergySource> source = battery.Install(node).Get(0);
        Override(source, scenario.attributes);
        RadioEnergyHelper().Install(network.devices.Get(i), source);
    }
}

} // namespace ns3::eqpo

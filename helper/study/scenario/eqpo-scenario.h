// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_H
#define EQPO_SCENARIO_H

#include "ns3/eqpo-arguments.h"
#include "ns3/eqpo-flow-plan.h"
#include "ns3/eqpo-measured-network.h"
#include "ns3/eqpo-mobility-trace.h"
#include "ns3/eqpo-positions.h"

#include <algorithm>
#include <memory>

namespace ns3::eqpo
{

/// All that is the same for every protocol and run at one point of a study, checked.
struct Scenario
{
    /// Of its ScenarioType.
    std::string name;
    /// All options, those of its type among them, with the type's defaults filled in.
    Values options;
    /// Their names, and their sites if the user gave them.
    Positions nodes;
    /// How many there are, with those of a trace that never take part and are not simulated.
    std::size_t nodeCount{0};
    /// With a track for each of the names; null if there is none.
    std::shared_ptr<MobilityTrace> trace;
    bool liveArp{false};
    /// In m/s; its type says whose.
    double speed{0};
    /// Nothing leaves it to the type.
    std::optional<double> txPowerDbm;
    /// The designated head's index.
    std::optional<std::size_t> head;
    std::vector<FlowPlan> flows;
    /// The mean periods of on/off traffic.
    double meanOnS{1};
    double meanOffS{1};
    /// Of the simulation.
    double endS{0};
    /// From the command line.
    std::map<std::string, std::string> attributes;
    /// Whether the rate manager is PowerControlWifiManager.
    bool powerControl{false};
    /// A later packet is not in time. The network and its traffic must not depend on it.
    double deadlineMs{0};

    /// For the user, once before the runs: what was read, what has no effect, and warnings.
    std::vector<std::string> notes;
    /// Between the names, whose sites then are only a sketch; null without --links.
    std::shared_ptr<const MeasuredNetwork> links{};

    /// If set, eqpo gives the flows' classes the least energy within this expected delay.
    std::optional<double> delayBoundMs{};

    /// Whether the nodes' addresses are far apart, and not in a row.
    bool scatteredAddresses{false};

    /// Whether the flows are those of --traffic=mixed.
    bool mixedLoad{false};

    /// @return whether a node is present for all of @p period
    bool IsThere(std::size_t node, const Period& period) const
    {
        return !trace || trace->tracks[node].IsThere(period);
    }

    /// @return whether a flow asks for admission
    bool HasGuaranteedFlow() const
    {
        return std::any_of(flows.begin(), flows.end(), [](const FlowPlan& flow) {
            return flow.trafficClass.name == GUARANTEED_CLASS;
        });
    }

    /// @return when the first flow starts, and when the last one stops
    std::pair<double, double> TrafficSpanS() const;
};

/// @return the options that every type has
std::vector<Option> CommonScenarioOptions();

/// @return the options that MakeScenario() reads, those of all types included
std::vector<Option> ScenarioOptions();

/// Reads the options, and the files that they name.
/// @throws UserError that names the option, or the file and line
Scenario MakeScenario(const Values& given);

/// @return whether the flows are those of the scenario's type, and not the options'
bool HasOwnFlows(const Scenario& scenario);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_H

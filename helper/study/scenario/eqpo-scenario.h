// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_H
#define EQPO_SCENARIO_H

#include "ns3/eqpo-arguments.h"
#include "ns3/eqpo-mobility-trace.h"
#include "ns3/eqpo-positions.h"

#include <array>
#include <memory>

namespace ns3::eqpo
{

/// A QoS class that flows can name.
struct TrafficClass
{
    const char* name;   ///< in options and flows files
    uint8_t dscp;       ///< in the packets
    const char* policy; ///< the TypeId of eqpo's policy for it
};

/// All classes.
constexpr std::array<TrafficClass, 8> TRAFFIC_CLASSES{
    {{"default", 0, "ns3::eqpo::FewestTransmissionsPolicy"},
     {"reliable", 10, "ns3::eqpo::MostReliablePolicy"},
     {"power", 8, "ns3::eqpo::LeastPowerPolicy"},
     {"hops", 46, "ns3::eqpo::FewestHopsPolicy"},
     {"balanced", 18, "ns3::eqpo::WeightedPolicy"},
     {"bounded", 26, "ns3::eqpo::BoundedPolicy"},
     {"delay", 34, "ns3::eqpo::LeastDelayPolicy"},
     {"energy", 2, "ns3::eqpo::LeastEnergyPolicy"}}};

/// UDP packets at a constant rate.
struct FlowPlan
{
    std::size_t source{0};       ///< a node's index
    std::size_t destination{0};  ///< a node's index
    double packetsPerSecond{0};  ///< the rate
    uint32_t bytes{0};           ///< of payload
    TrafficClass trafficClass{}; ///< its class
    double startS{0};            ///< of the first packet
    double stopS{0};             ///< no packet is sent from then on
    double startSpreadS{0};      ///< the start is drawn up to this much later
};

/// All that is the same for every protocol and run at one point of a study, checked.
struct Scenario
{
    std::string name;                      ///< of its ScenarioType
    Positions nodes;                       ///< their names, and their sites if the user gave them
    std::string mobilityTrace;             ///< for Ns2MobilityHelper; empty if there is none
    std::string link;                      ///< the paper's link kind
    bool liveArp{false};                   ///< whether ARP runs
    double speed{0};                       ///< in m/s; its type says whose
    std::optional<double> txPowerDbm;      ///< if not the scenario's own
    std::optional<double> referenceLossDb; ///< if not the paper's
    std::optional<std::size_t> head;       ///< the designated head's index
    std::vector<FlowPlan> flows;           ///< the traffic
    double endS{0};                        ///< of the simulation
    std::map<std::string, std::string> attributes; ///< from the command line
    bool powerControl{false}; ///< whether the rate manager is PowerControlWifiManager
    double deadlineMs{0};     ///< a later packet is not in time
};

/// @return the options that MakeScenario() reads
std::vector<Option> ScenarioOptions();

/// Reads the options, and the files that they name.
/// @throws UserError that names the option, or the file and line
Scenario MakeScenario(const Values& given);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_H

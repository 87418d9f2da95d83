// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FLOW_PLAN_H
#define EQPO_FLOW_PLAN_H

#include "ns3/eqpo-options.h"
#include "ns3/eqpo-qos-collector.h"

namespace ns3::eqpo
{

constexpr std::size_t MAX_FLOWS = 4000;
/// The latest time of a flow, in seconds.
constexpr double LATEST_FLOW_S = 1e6;
/// In packets a second.
constexpr double LEAST_RATE = 1e-6;
constexpr double MOST_RATE = 1e6;
/// The largest UDP payload.
constexpr uint64_t MOST_BYTES = 65507;

/// A QoS class that flows can name.
struct TrafficClass
{
    /// In options and flows files.
    std::string name{"default"};
    uint8_t dscp{0};
    /// The TypeId of eqpo's policy for it.
    std::string policy{};
};

/// The name of the class whose flows ask for admission.
constexpr const char* GUARANTEED_CLASS = "guaranteed";
/// The name of the class whose routes spare the batteries.
constexpr const char* LIFETIME_CLASS = "lifetime";

/// @return the classes that have a policy
const std::vector<TrafficClass>& TrafficClasses();

/// @return the class of this name or DSCP, in any case. A DSCP may be a name such as EF or AF41.
/// @throws UserError that starts with @p where, if it is neither
TrafficClass ClassNamed(const std::string& name, const std::string& where);

/// @return the names of the patterns, in the order of Pattern
const std::vector<std::string>& PatternNames();

/// @throws UserError that starts with @p where, if no pattern has this name in any case
Pattern PatternNamed(const std::string& name, const std::string& where);

/// The traffic from one node to another.
struct FlowPlan
{
    /// Indices of nodes.
    std::size_t source{0};
    std::size_t destination{0};
    double packetsPerSecond{0};
    /// Of a packet's payload.
    uint32_t bytes{0};
    TrafficClass trafficClass{};
    double startS{0};
    /// No packet is sent from then on.
    double stopS{0};
    /// The start is drawn up to this much later.
    double startSpreadS{0};
    Pattern pattern{Pattern::CONSTANT};
};

/// @throws UserError that starts with @p where, unless @p flow is valid among @p nodes
void CheckFlow(const FlowPlan& flow, std::size_t nodes, const std::string& where);

} // namespace ns3::eqpo

#endif // EQPO_FLOW_PLAN_H

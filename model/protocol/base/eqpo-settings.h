// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SETTINGS_H
#define EQPO_SETTINGS_H

#include "eqpo-guaranteed-policy.h"
#include "model/eqpo-times.h"

#include <functional>
#include <map>
#include <set>

namespace ns3::eqpo
{

/// Returns every node's true link state, by main address. It is used only in the oracle mode.
using TrueLinkState = std::function<std::map<Ipv4Address, Report>()>;

/// How one agent is configured. RoutingProtocol's attributes set these, and hold the defaults.
struct Settings
{
    Time helloInterval;            ///< attribute HelloInterval
    Time routeTimeout;             ///< attribute RouteTimeout
    Time maxQueueTime;             ///< attribute MaxQueueTime
    uint32_t maxQueueLength{0};    ///< attribute MaxQueueLength
    bool designatedHead{false};    ///< attribute DesignatedHead
    bool localRepair{false};       ///< attribute LocalRepair
    bool learnMacAddresses{false}; ///< attribute LearnMacAddresses
    std::string optimizer;         ///< attribute Optimizer
    std::string dominance;         ///< attribute Dominance
    uint32_t backtraceStages{0};   ///< attribute BacktraceStages
    std::string cfeCount;          ///< attribute CfeCount
    Time cfeTime;                  ///< attribute CfeTime
    double cfeBudget{0};           ///< attribute CfeBudget
    uint32_t maxFrontSize{0};      ///< attribute MaxFrontSize
    double minLinkQuality{0};      ///< attribute MinLinkQuality
    double hysteresis{0};          ///< attribute Hysteresis

    std::map<uint8_t, Ptr<Policy>> policies; ///< by DSCP
    std::set<uint32_t> excludedInterfaces;   ///< where the protocol does not run
    std::set<uint32_t> earlyQueueDiscs;      ///< the interfaces that had one before their address
    std::vector<Network> networks;           ///< what this node is a gateway to
    TrueLinkState oracle;                    ///< if set, replaces the reports

    uint32_t maxResends{0};     ///< attribute MaxResends
    std::string objectives;     ///< attribute Objectives
    uint32_t failedSearches{0}; ///< attribute FailedSearches
    double signalErrorDb{0};    ///< attribute SignalError
    double signalBiasDb{0};     ///< attribute SignalBias
    double signalStepDb{0};     ///< attribute SignalStep
    bool readsNoise{true};      ///< attribute ReadsNoise
    bool useHead{true};         ///< attribute UseHead

    std::string backend{"formula"}; ///< attribute Backend
    uint32_t circuitBits{16};       ///< attribute CircuitBits
    double gateError{0};            ///< attribute GateError
    Time toffoliTime{};             ///< attribute ToffoliTime

    /// @return the policy that has been set for a class, or nullptr
    const Policy* PolicyOf(uint8_t dscp) const
    {
        const auto found = policies.find(dscp);
        return found != policies.end() ? PeekPointer(found->second) : nullptr;
    }

    /// @return that policy if it is a GuaranteedPolicy, or nullptr
    const GuaranteedPolicy* GuaranteeOf(uint8_t dscp) const
    {
        return dynamic_cast<const GuaranteedPolicy*>(PolicyOf(dscp));
    }

    /// @return whether packets of this class are sent first, and never policed. Only the packets of
    /// admitted flows carry such a DSCP.
    bool HasPriority(uint8_t dscp) const
    {
        return GuaranteeOf(dscp) != nullptr;
    }

    /// @return whether this class has the default policy
    bool WantsFewestTransmissions(uint8_t dscp) const
    {
        const Policy* policy = PolicyOf(dscp);
        return policy == nullptr || typeid(*policy) == typeid(FewestTransmissionsPolicy);
    }

    /// @return whether the routes of this class are pinned; see Install
    bool Pins(uint8_t dscp) const
    {
        return !(WantsFewestTransmissions(dscp) || HasPriority(dscp)) || optimizer == "modqo" ||
               !localRepair;
    }

    /// @return how long a packet of this class waits at one node
    Time MaxWaitOf(uint8_t dscp) const
    {
        const Time bound = PolicyOf(dscp) != nullptr ? PolicyOf(dscp)->GetMaxWait() : Time();
        return bound.IsZero() ? maxQueueTime : std::min(bound, maxQueueTime);
    }

    /// @return a multiple of the HELLO interval, the unit of the protocol's hold times
    Time Intervals(double count) const
    {
        return Seconds(count * helloInterval.GetSeconds());
    }
};

} // namespace ns3::eqpo

#endif // EQPO_SETTINGS_H

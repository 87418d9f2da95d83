// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SETTINGS_H
#define EQPO_SETTINGS_H

#include "eqpo-policy.h"
#include "model/eqpo-times.h"
#include "model/optimizer/eqpo-link-graph.h"

#include "ns3/node.h"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

namespace ns3::eqpo
{

/// Returns every node's true link state, by main address. It is used only in the oracle mode.
using TrueLinkState = std::function<std::map<Ipv4Address, Report>()>;

/// An objective of the user's.
struct AddedObjective : Objective
{
    std::function<double(Ptr<Node>, Ipv4Address)> measure;
};

/// How one agent is configured. RoutingProtocol's attributes set these, and hold the defaults.
struct Settings
{
    // The attributes of these names.
    Time helloInterval;
    Time routeTimeout;
    Time maxQueueTime;
    Time floodJitter;
    Time wakeInterval;
    Time wakeWindow;
    double headTimeoutIntervals{0};
    double confirmIntervals{0};
    double reportIntervals{0};
    double minReportIntervals{0};
    double frontAgeIntervals{0};
    uint32_t maxQueueLength{0};
    uint32_t maxResends{0};
    double signalErrorDb{0};
    double signalBiasDb{0};
    double signalStepDb{0};
    bool readsNoise{false};
    bool relay{false};
    bool powerSave{false};
    bool useHead{false};
    bool designatedHead{false};
    bool localRepair{false};
    bool learnMacAddresses{false};
    std::string optimizer;
    std::string objectives;
    std::string dominance;
    uint32_t backtraceStages{0};
    uint32_t failedSearches{0};
    std::string cfeCount;
    Time cfeTime;
    double cfeBudget{0};
    std::string backend;
    uint32_t circuitBits{0};
    double gateError{0};
    Time toffoliTime;
    double wallTimeFactor{0};
    uint32_t maxFrontSize{0};
    double minLinkQuality{0};
    double hysteresis{0};

    std::map<uint8_t, Ptr<Policy>> policies; ///< by DSCP
    std::vector<AddedObjective> added;       ///< in the order of their values on the wire
    std::set<uint32_t> excludedInterfaces;   ///< where the protocol does not run
    std::set<uint32_t> earlyQueueDiscs;      ///< the interfaces that had one before their address
    std::vector<Network> networks;           ///< what this node is a gateway to
    TrueLinkState oracle;                    ///< if set, replaces the reports
    bool measuresCompletion{false};          ///< whether FrontRecord::completion is worked out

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

    /// @return whether any class has a GuaranteedPolicy
    bool HasGuarantees() const
    {
        return std::any_of(policies.begin(), policies.end(), [this](const auto& set) {
            return HasPriority(set.first);
        });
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

    /// @return whether packets of this class wait for the head once they have had a flow route
    bool KeepsToFlowRoutes(uint8_t dscp) const
    {
        return !added.empty() && PolicyOf(dscp) != nullptr && PolicyOf(dscp)->UsesAddedObjectives();
    }

    /// @return how many links fit into a report, beside the most networks
    std::size_t MaxReportedLinks() const
    {
        constexpr std::size_t BYTES_FOR_LINKS = MAX_MESSAGE_BYTES - 6 * MAX_NETWORKS - 60;
        return std::min(MAX_REPORTED_LINKS, BYTES_FOR_LINKS / (9 + 5 * added.size()));
    }

    /// @return how long a packet of this class waits at one node
    Time MaxWaitOf(uint8_t dscp) const
    {
        const Time bound = PolicyOf(dscp) != nullptr ? PolicyOf(dscp)->GetMaxWait() : Time();
        return bound.IsZero() ? maxQueueTime : std::min(bound, maxQueueTime);
    }

    /// @return how long the head remembers a flow. One confirmation may be lost.
    Time FlowLifetime() const
    {
        return Intervals(2 * (confirmIntervals + 1));
    }

    /// @return a multiple of the HELLO interval, the unit of the protocol's hold times
    Time Intervals(double count) const
    {
        return Seconds(count * helloInterval.GetSeconds());
    }
};

} // namespace ns3::eqpo

#endif // EQPO_SETTINGS_H

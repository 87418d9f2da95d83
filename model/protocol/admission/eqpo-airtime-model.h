// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_AIRTIME_MODEL_H
#define EQPO_AIRTIME_MODEL_H

#include "model/protocol/head/eqpo-network-view.h"

namespace ns3::eqpo
{

/// A flow's demand for airtime along its route.
struct AirtimeUse
{
    struct Hop
    {
        Ipv4Address from;
        Ipv4Address to;
        /// See NetworkView::Link.
        double attemptS{0};
        double clearAttempts{1};
    };

    std::vector<Hop> hops;
    double packetsPerSecond{0};
    /// The deadline, and the share of packets that must meet it.
    double deadlineS{0};
    double share{0};
};

/// @return the hops of a path, all of whose links are in @p view
std::vector<AirtimeUse::Hop> HopsOf(const NetworkView& view, const NodePath& path, uint32_t bytes);

/// The predicted load and delays of a set of flows.
struct AirtimeForecast
{
    /// The share of time for which each sender finds the channel busy, its own frames included.
    std::map<Ipv4Address, double> load;
    /// For each flow, the delay that its share of packets stays within; infinite past saturation.
    std::vector<double> delayS;
};

/**
 * The airtime model. An attempt occupies the channel at its sender and at all nodes that hear it.
 * It collides if a hidden terminal starts to send within an attempt's time before or after it. A
 * packet waits for the channel in proportion to the sender's load, and that wait is exponentially
 * distributed.
 */
AirtimeForecast Forecast(const NetworkView& view, const std::vector<AirtimeUse>& flows);

} // namespace ns3::eqpo

#endif // EQPO_AIRTIME_MODEL_H

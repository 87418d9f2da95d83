// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_AIR_MODEL_H
#define EQPO_AIR_MODEL_H

#include "model/protocol/head/eqpo-network-view.h"

namespace ns3::eqpo
{

/// A flow on its route, as far as the air is concerned.
struct AirUse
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
    /// What it is to be given.
    double deadlineS{0};
    double share{0};
};

/// @return the hops of a path, all of whose links are in @p view
std::vector<AirUse::Hop> HopsOf(const NetworkView& view, const NodePath& path, uint32_t bytes);

/// What the air does with a set of flows.
struct AirForecast
{
    /// The share of time that each sender finds taken, by its own frames too.
    std::map<Ipv4Address, double> load;
    /// For each flow, the delay that its share of the packets keeps; infinite past saturation.
    std::vector<double> delayS;
};

/**
 * The model of the air. An attempt takes the air at its sender and at all who hear it. It collides
 * if a node that the receiver hears, and the sender does not, starts one within an attempt's time
 * before or after it. A packet waits for the air in proportion to the sender's load, and that part
 * of its delay has an exponential distribution.
 *
 * @param caution the factor on the collisions between different flows
 */
AirForecast Forecast(const NetworkView& view, const std::vector<AirUse>& flows, double caution = 1);

} // namespace ns3::eqpo

#endif // EQPO_AIR_MODEL_H

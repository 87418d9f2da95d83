// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_NETWORK_H
#define EQPO_SCENARIO_NETWORK_H

#include "eqpo-scenario.h"

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

namespace ns3::eqpo
{

/// A scenario's nodes, with their movement and Wi-Fi devices, and no IP stack yet.
struct ScenarioNetwork
{
    NodeContainer nodes;                ///< in the order of the scenario's names
    NetDeviceContainer devices;         ///< one for each node
    Ptr<PropagationLossModel> meanLoss; ///< without fading
    /// Whether the channel adds fading to that.
    bool fades{false};
    /// Of each node, since a PHY does not tell.
    std::vector<double> noiseFiguresDb;
};

/// The random streams from this one on are left for what is installed on the network.
constexpr int64_t FIRST_FREE_STREAM = 1000000;

/**
 * @param scratch a file name that may be used while the network is built
 * @param pcapPrefix if not empty, starts the names of the devices' pcap files
 */
ScenarioNetwork BuildNetwork(const Scenario& scenario,
                             const std::filesystem::path& scratch,
                             const std::string& pcapPrefix);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_NETWORK_H

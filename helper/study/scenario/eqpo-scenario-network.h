// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_NETWORK_H
#define EQPO_SCENARIO_NETWORK_H

#include "eqpo-scenario.h"

#include "ns3/eqpo-adhoc-setup.h"
#include "ns3/mobility-helper.h"

namespace ns3::eqpo
{

/// A scenario's nodes, with their movement and devices, and no IP stack yet.
struct ScenarioNetwork
{
    /// In the order of the scenario's names.
    NodeContainer nodes;
    /// One for each node.
    NetDeviceContainer devices;
    /// The loss without fading, for the bounds. If it is left null, the channel's own model is
    /// taken, unless that is random.
    Ptr<PropagationLossModel> meanLoss;
    /// Whether the channel adds fading to that.
    bool fades{false};
    /// Of each node, since a PHY does not tell; empty if all have ns-3's default.
    std::vector<double> noiseFiguresDb;
    /// Set if the protocol needs other devices than ad hoc ones. InstallWifi() sees to it.
    DeviceMaker maker;
    /// Where the channel fades: the chance that a frame is above a level which the mean passes by
    /// this margin. If it is not set, the bound ideal takes the fading for Rayleigh's.
    std::function<double(double marginDb)> chanceAbove{};
    /// Whether the mean loss has shadows, and so can end a link from one moment to the next.
    bool shadowed{false};
};

/// The random streams from this one on are left for what is installed on the network.
constexpr int64_t FIRST_FREE_STREAM = 1000000;
/// Of the devices. Those below it are for the places and the channel.
constexpr int64_t FIRST_DEVICE_STREAM = 100;

/**
 * Installs @p mobility with the first positions from @p field. The user's positions or mobility
 * trace take their place, and at --speed=0 the nodes stand still.
 */
void PlaceNodes(const Scenario& scenario,
                MobilityHelper& mobility,
                Ptr<PositionAllocator> field,
                const ScenarioNetwork& network);

/// Gives the nodes these devices, changed as --tx-power, --power-control and the protocol ask.
void InstallWifi(const Scenario& scenario,
                 AdhocWifi wifi,
                 ScenarioNetwork& network,
                 int64_t firstStream = FIRST_DEVICE_STREAM);

/**
 * @param maker the protocol's, if it has one
 * @throws UserError if the scenario's type leaves the network incomplete
 */
ScenarioNetwork BuildNetwork(const Scenario& scenario, const DeviceMaker& maker = {});

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_NETWORK_H

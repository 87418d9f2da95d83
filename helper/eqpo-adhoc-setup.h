// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ADHOC_SETUP_H
#define EQPO_ADHOC_SETUP_H

// Steps that any comparison of routing protocols on ad hoc Wi-Fi takes alike for all of them.

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-helper.h"

#include <functional>

namespace ns3::eqpo
{

/// Gives nodes Wi-Fi devices with another MAC than the ad hoc one, and returns those devices.
using DeviceMaker = std::function<
    NetDeviceContainer(const WifiHelper&, const WifiPhyHelper&, const NodeContainer&)>;

/// Ad hoc Wi-Fi that sends at a constant rate.
struct AdhocWifi
{
    WifiStandard standard;          ///< of all devices
    std::string rate;               ///< the name of a WifiMode
    double txPowerDbm;              ///< of all devices
    Ptr<PropagationLossModel> loss; ///< of their channel
    /// Of broadcasts and RTS frames; empty if it is that of the data.
    std::string basicRate{};
    /// Whether unicast frames get only the power that their link needs.
    bool powerControl{false};
    /// If set, it makes the devices, and sees to their random streams.
    DeviceMaker maker{};
    /// Whether the PHY is SpectrumWifiPhy and not YansWifiPhy, unless a helper is given.
    bool spectrum{false};

    /// Gives each node a device, with the random streams from @p firstStream on.
    NetDeviceContainer Install(const NodeContainer& nodes, int64_t firstStream) const;

    /// Gives each node a device from @p phy, with the random streams from @p firstStream on.
    NetDeviceContainer Install(YansWifiPhyHelper& phy,
                               const NodeContainer& nodes,
                               int64_t firstStream) const;
};

/// Fills every node's ARP caches with all other addresses on the same channel, for good.
void FillArpCaches(const NodeContainer& nodes);

} // namespace ns3::eqpo

#endif // EQPO_ADHOC_SETUP_H

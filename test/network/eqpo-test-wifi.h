// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_WIFI_H
#define EQPO_TEST_WIFI_H

#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

#include <map>

namespace ns3::eqpo
{

/// A Wi-Fi set-up as a user would write it.
struct TestWifi
{
    /// "a", "b", "g", "n", "ac", "ax", "be", "p"; "wave" for WaveHelper; "default" for a bare
    /// WifiHelper.
    std::string standard{"a"};
    /// The rate manager's TypeId without "ns3::"; empty for the standard's usual adaptive one.
    std::string manager{"ConstantRateWifiManager"};
    /// Empty for a robust rate of the standard.
    std::string rate{};
    bool rts{false};
    /// Attributes of the PHY.
    std::map<std::string, std::string> phy{};
    /// Whether "p" has the ad hoc MAC even where ns-3 has the wave module.
    bool adhocMac{false};

    /// Gives @p nodes devices on a channel of their own.
    NetDeviceContainer Install(const NodeContainer& nodes, Ptr<PropagationLossModel> loss) const;
};

} // namespace ns3::eqpo

#endif // EQPO_TEST_WIFI_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WIFI_PARTS_H
#define EQPO_WIFI_PARTS_H

#include "model/eqpo-compat.h"

#include "ns3/net-device.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy.h"

#include <vector>

namespace ns3::eqpo
{

/**
 * The PHYs and MACs of a device. A WaveNetDevice derives from WifiNetDevice, but has several of
 * each, which its base class does not show.
 */
struct WifiParts
{
    /// @return the parts of @p device; none unless it is a complete Wi-Fi device
    static WifiParts Of(Ptr<NetDevice> device);

    std::vector<Ptr<WifiPhy>> phys;
    std::vector<Ptr<WifiMac>> macs;
};

/// @return whether @p device is an 802.11s mesh point, which routes below IP
inline bool
IsMeshPoint(Ptr<const NetDevice> device)
{
    return device->GetInstanceTypeId().GetName() == "ns3::MeshPointDevice";
}

/// @return the channel access functions of @p mac in the order of AcIndex; one without QoS
std::vector<Ptr<Txop>> TxopsOf(Ptr<WifiMac> mac);

/// @return the packets in a data frame, each with its LLC header; several in an A-MSDU
std::vector<Ptr<const Packet>> PacketsIn(const compat::Mpdu& mpdu);

} // namespace ns3::eqpo

#endif // EQPO_WIFI_PARTS_H

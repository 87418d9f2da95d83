// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WIFI_TAP_H
#define EQPO_WIFI_TAP_H

#include "eqpo-link-sensor.h"

#include "ns3/net-device.h"

#include <functional>
#include <memory>

namespace ns3::eqpo
{

/// A unicast IPv4 packet that the MAC has given up on.
struct MacFailure
{
    Mac48Address receiver; ///< the next hop
    Ptr<Packet> packet;    ///< with its IP header
    bool expired;          ///< whether it waited too long, rather than failed too often
};

/// Feeds a LinkSensor from the trace sources of the node's own Wi-Fi device, while it exists.
class WifiTap
{
  public:
    /// Hears of each packet that the MAC has given up on.
    using FailureHandler = std::function<void(const MacFailure&)>;

    /// @return a tap on @p device, or nullptr if that is no Wi-Fi device
    static std::unique_ptr<WifiTap> Attach(Ptr<NetDevice> device,
                                           Time memory,
                                           FailureHandler onFailure);

    virtual ~WifiTap() = default;

    /// @return the measurements
    virtual const LinkSensor& Sensor() const = 0;
};

} // namespace ns3::eqpo

#endif // EQPO_WIFI_TAP_H

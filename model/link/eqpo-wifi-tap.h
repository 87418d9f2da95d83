// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WIFI_TAP_H
#define EQPO_WIFI_TAP_H

#include "eqpo-link-sensor.h"

#include "ns3/ipv4-address.h"
#include "ns3/net-device.h"

#include <functional>
#include <memory>
#include <vector>

namespace ns3::eqpo
{

/// A unicast IPv4 packet that the MAC has given up on.
struct MacFailure
{
    enum class Cause
    {
        RETRY_LIMIT,
        /// It has waited too long in the MAC's queue, or found that full.
        EXPIRED,
        /// It has been taken back, or the radio has been switched off.
        RECALLED
    };

    Mac48Address receiver;
    /// With its IP header.
    Ptr<Packet> packet;
    Cause cause;
    /// Whether the frame is known to have been transmitted. If not, only its RTS may have been.
    bool transmitted;
};

/**
 * Feeds a LinkSensor from the node's own Wi-Fi device, while it exists. It takes attempts and their
 * answers from the PHY, because what the MAC reports differs between standards and releases.
 */
class WifiTap
{
  public:
    /// The first two are called once the MAC's own event has ended.
    struct Handlers
    {
        std::function<void(const MacFailure&)> failed;
        /// An attempt to reach this neighbour has had no answer.
        std::function<void(Mac48Address)> unanswered;
        /// Called at once, and so must not send: a frame has left the MAC's queue, with these
        /// unicast IPv4 packets.
        std::function<void(const std::vector<Ptr<Packet>>&)> drained;
        /// Called at once with the source and destination of each overheard unicast packet.
        std::function<void(Ipv4Address, Ipv4Address)> overheard;
        /// Called at once to add the meter's errors to a level.
        std::function<double(double)> read{[](double levelDbm) { return levelDbm; }};
        /// Whether the card reports the noise at all.
        bool readsNoise{true};
    };

    /// @return a tap on @p device, or nullptr if that is no ad hoc Wi-Fi device
    static std::unique_ptr<WifiTap> Attach(Ptr<NetDevice> device, Time memory, Handlers handlers);

    virtual ~WifiTap() = default;

    /// @return the measurements
    virtual LinkSensor& Sensor() = 0;
    /// @return whether the MAC should be given another packet of this class
    virtual bool HasRoom(uint8_t dscp) const = 0;
    /// @return whether the MAC has no frame to send
    virtual bool IsDrained() const = 0;

    /// @return whether the radio is switched off
    virtual bool IsOff() const = 0;
    /// @return the time that an attempt takes whatever its length; none where frames are aggregated
    virtual double FrameS() const = 0;
    /// Takes back the frames for @p receiver, unless one is on the air.
    virtual void Recall(Mac48Address receiver) = 0;
    /// @return why the device cannot carry packets, if its behaviour so far shows that; or nullptr
    virtual const char* Fault() const = 0;
};

} // namespace ns3::eqpo

#endif // EQPO_WIFI_TAP_H

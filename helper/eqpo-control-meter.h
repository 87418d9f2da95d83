// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CONTROL_METER_H
#define EQPO_CONTROL_METER_H

#include "model/eqpo-connections.h"

#include "ns3/ipv4-header.h"
#include "ns3/node.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-tx-vector.h"

#include <optional>
#include <set>

namespace ns3::eqpo
{

/// The IP protocol number of DSR, which wraps data packets as well as its own.
constexpr uint8_t DSR_PROTOCOL = 48;

/// What an 802.11s mesh puts before a data frame's body: flags, TTL and sequence number.
constexpr uint32_t MESH_HEADER_BYTES = 6;

/// @return whether @p device is an 802.11s mesh point, which routes below IP
bool IsMeshPoint(Ptr<const NetDevice> device);

/**
 * Counts what the routing protocols that it knows hand to any device, at every hop: whole control
 * packets, and DSR's and a mesh's headers on data packets. It suits a script with other traffic
 * beside the flows. OverheadMeter needs to know no protocol.
 */
class ControlMeter
{
  public:
    ControlMeter();

    /// Counts the UDP packets to this port too.
    void AddPort(uint16_t port);
    /// Counts the management frames and the mesh headers that a mesh point's PHY sends.
    void WatchMesh(Ptr<Object> phy);
    /// Takes a packet, without its @p header, that IP hands to a device.
    void OnHandedDown(const Ipv4Header& header, const Packet& payload);

    /// @return the bytes so far
    uint64_t Bytes() const
    {
        return m_bytes;
    }

    /// @return the control packets so far
    uint64_t Packets() const
    {
        return m_packets;
    }

  private:
    void OnMeshFrame(WifiConstPsduMap psdus, WifiTxVector vector, double powerW);

    std::set<uint16_t> m_ports;
    uint64_t m_bytes{0};
    uint64_t m_packets{0};
    /// The control packet whose further fragments may follow.
    std::optional<uint64_t> m_last;
    Connections m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_CONTROL_METER_H

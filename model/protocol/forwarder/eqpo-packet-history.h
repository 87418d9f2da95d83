// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_HISTORY_H
#define EQPO_PACKET_HISTORY_H

#include "eqpo-datagram.h"

#include "ns3/eqpo-expiring-map.h"
#include "ns3/eqpo-last-hop.h"
#include "ns3/eqpo-settings.h"

namespace ns3::eqpo
{

/// The data packets that have lately been at this node, by their digests.
class PacketHistory
{
  public:
    /// @param settings must outlive the history
    explicit PacketHistory(const Settings& settings);

    /// Notes a packet that the neighbour @p previous has sent to this node.
    Visit Arrived(const Ipv4Header& header, std::optional<Ipv4Address> previous);
    /// Fills in where a packet has come from, and whether it has come back.
    void Trace(Datagram& datagram) const;
    /// Notes that the MAC has given up on a packet. @return how often it has by now
    unsigned CountFailure(const Ipv4Header& header);

  private:
    struct Arrival
    {
        uint8_t ttl{0};
        Time at;
        std::optional<Ipv4Address> previous;
        bool returned{false};
    };

    const Settings& m_settings;
    ExpiringMap<uint32_t, Arrival> m_arrivals{8192};
    ExpiringMap<uint32_t, unsigned> m_failures{1024};
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_HISTORY_H

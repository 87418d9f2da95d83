// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_HISTORY_H
#define EQPO_PACKET_HISTORY_H

#include "eqpo-datagram.h"
#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"

namespace ns3::eqpo
{

/// Whether a packet has been at a node before.
enum class Visit
{
    FIRST,
    /// It was sent again although it had arrived.
    DUPLICATE,
    /// It has gone on from here, and come back.
    RETURN
};

/**
 * Detects duplicates and packets that return to this node.
 *
 * A packet is identified by its addresses, protocol, identification and fragment offset. The node
 * where it enters the network makes these unique. For that, it remembers more packets, and for
 * longer, than any node downstream.
 */
class PacketHistory
{
  public:
    /// What is kept of a packet while a device has it.
    struct Sent
    {
        Arrival arrival;
        /// How often the MAC has given up on it.
        unsigned failures{0};
        /// Since when it has waited for nothing but the channel.
        Time readyAt{};
        /// See MacFailure.
        bool transmitted{false};
    };

    /// @param settings must outlive the history
    explicit PacketHistory(const Settings& settings);

    /// Gives a packet that enters the network another identification, if its own is in use.
    void MakeUnique(Ipv4Header& header);
    /// Notes a packet from a neighbour. @param ends whether it leaves the network here
    Visit Arrived(const Ipv4Header& header, bool ends);
    /// Notes a packet that is handed to a device.
    void Departed(const Datagram& datagram);
    /// @return what Departed() has stored, also for a fragment of the packet; or nullptr
    Sent* FindSent(const Ipv4Header& header);

  private:
    /// Source, destination, protocol, identification and fragment offset.
    using Id = std::tuple<uint32_t, uint32_t, uint8_t, uint16_t, uint16_t>;

    static Id IdOf(const Ipv4Header& header, uint16_t offset);

    const Settings& m_settings;
    /// The identifications in use, each with the one that its latest packet was given.
    ExpiringMap<Id, uint16_t> m_entered{32768};
    uint16_t m_spareIdentification{0};
    ExpiringMap<Id, bool> m_ended{8192};
    /// With the lowest TTL, and when that came.
    ExpiringMap<Id, std::pair<uint8_t, Time>> m_relayed{8192};
    ExpiringMap<Id, Sent> m_sent{8192};
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_HISTORY_H

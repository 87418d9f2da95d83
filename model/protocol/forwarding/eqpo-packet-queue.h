// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_QUEUE_H
#define EQPO_PACKET_QUEUE_H

#include "eqpo-datagram.h"

#include "ns3/eqpo-agenda.h"
#include "ns3/eqpo-settings.h"
#include "ns3/eqpo-traces.h"

#include <deque>

namespace ns3::eqpo
{

/// The packets that wait for a route, bounded in number and in time.
class PacketQueue
{
  public:
    /// Gets each packet that is given up.
    using DropHandler = std::function<void(const Datagram&, DropCause)>;

    /// @param settings must outlive the queue
    PacketQueue(const Settings& settings, DropHandler onDrop);

    /// Adds a packet. When the queue is full, the flow with the most packets loses its oldest.
    void Add(Datagram datagram);
    /// Removes a flow's packets. @return them, oldest first
    std::deque<Datagram> Take(const Flow& flow);
    /// @return the flow's oldest packet, or nullptr
    const Datagram* Oldest(const Flow& flow) const;

    /// @return the number of packets
    std::size_t Size() const
    {
        return m_size;
    }

  private:
    /// Packets by flow; no flow is empty.
    using Flows = std::map<Flow, std::deque<Datagram>>;

    /// Gives up a flow's oldest packet.
    void DropOldest(Flows::iterator flow, DropCause cause);
    /// Gives up the packets that have waited too long.
    void Expire();

    const Settings& m_settings;           ///< for the limits
    DropHandler m_onDrop;                 ///< see the constructor
    Flows m_flows;                        ///< the packets
    std::size_t m_size{0};                ///< their number
    Alarm m_expiry{[this] { Expire(); }}; ///< rings when the oldest is due
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_QUEUE_H

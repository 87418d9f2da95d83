// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_QUEUE_H
#define EQPO_PACKET_QUEUE_H

#include "eqpo-datagram.h"
#include "model/eqpo-expiring-map.h"
#include "model/eqpo-timers.h"
#include "model/protocol/base/eqpo-settings.h"
#include "model/protocol/base/eqpo-traces.h"

#include <deque>

namespace ns3::eqpo
{

/// Names the queue of a microflow. Packets that are bound to an interface have one of their own.
using QueueId = std::pair<Microflow, std::optional<uint32_t>>;

/// @return the queue that a packet waits in
inline QueueId
QueueOf(const Datagram& datagram)
{
    return {datagram.arrival.microflow, datagram.arrival.boundInterface};
}

/**
 * The packets that wait for a next hop, or for their turn at the MAC. Each flow has a queue, which
 * its packets leave in the order in which they came to the node.
 *
 * A queue that has a next hop and still does not get shorter is a *standing queue*, as in CoDel
 * (RFC 8289). On a congested channel it loses one late packet at a time, which is enough for TCP.
 * Any other flow that still stands loses all its late packets. On any channel, a packet that may
 * have arrived already makes way for those behind it.
 */
class PacketQueue
{
  public:
    /// Gets each packet that is given up.
    using DropHandler = std::function<void(const Datagram&, DropCause)>;

    /// @param settings must outlive the queue
    PacketQueue(const Settings& settings, DropHandler onDrop);

    /// Adds a packet at its place in the order. When all queues together are full, the longest
    /// loses its oldest packet, and a guaranteed one only if there is no other.
    void Add(Datagram datagram);
    /// Notes whether a queue is stalled: whether it lacks a next hop.
    void SetStalled(const QueueId& id, bool stalled);
    /// Notes that a queue's oldest packet waits for something else than the channel.
    void HoldBack(const QueueId& id);
    /// Drops the packets that have waited too long, and those of standing queues.
    /// @param congested whether late packets would take air that others need
    void Expire(bool congested);
    /// @return the queue's oldest packet, or nullptr if it is empty or has to pause
    const Datagram* Next(const QueueId& id) const;
    /// Removes that packet. The next has to wait for @p pause.
    Datagram Take(const QueueId& id, Time pause);

    /// @return the queues that hold packets, in turn from the one last served
    std::vector<QueueId> Queues() const;
    /// @return whether the queue holds packets, and is stalled
    bool IsStalled(const QueueId& id) const;

    /// @return the number of packets
    std::size_t Size() const
    {
        return m_size;
    }

  private:
    /// A flow's packets, oldest first; never none.
    struct Line
    {
        std::deque<Datagram> packets;
        std::optional<Time> stalledAt;
        Time pausedUntil;
        /// See Datagram.
        Time readyAt{Simulator::Now()};
        /// When its length was last looked at, and what it was then.
        Time checkedAt{Simulator::Now()};
        std::size_t checkedLength{0};
        /// How often in a row it has been found standing.
        unsigned stood{0};
        /// Whether it has stood at all since it was last empty or stalled.
        bool hasStood{false};
    };

    using Lines = std::map<QueueId, Line>;

    /// Counts whether a queue stands. @return whether it has just been found to
    static bool Check(Line& line);
    /// @return why the queue's oldest packet has to go, if it has
    std::optional<DropCause> Overdue(const QueueId& id, Line& line, bool congested);
    Datagram RemoveOldest(Lines::iterator line);

    const Settings& m_settings;
    DropHandler m_onDrop;
    Lines m_lines;
    /// The queues that lose their late packets. That outlasts a moment in which one is empty.
    ExpiringMap<QueueId, bool> m_overloaded{4096};
    QueueId m_served;
    std::size_t m_size{0};
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_QUEUE_H

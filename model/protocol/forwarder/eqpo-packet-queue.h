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
 * The packets that wait for a next hop, or for room in the MAC. Each flow has a queue, which its
 * packets leave in the order of their arrival at the node.
 *
 * A queue that has a next hop and still does not get shorter is a *standing queue*, as in CoDel
 * (RFC 8289). On a congested channel it drops one late packet per check, which is enough to slow
 * TCP. Any other flow whose queue still stands loses all its late packets. On any channel, a
 * standing queue drops a packet that may already have arrived.
 */
class PacketQueue
{
  public:
    /// Gets each packet that is given up.
    using DropHandler = std::function<void(const Datagram&, DropCause)>;

    /// @param settings must outlive the queue
    PacketQueue(const Settings& settings, DropHandler onDrop);

    /// Inserts a packet in the order of arrival. If the queues together are full, the longest drops
    /// its oldest packet; a guaranteed flow does so only if there is no other.
    void Add(Datagram datagram);
    /// Notes whether a queue is stalled: whether it lacks a next hop.
    void SetStalled(const QueueId& id, bool stalled);
    /// Notes that a queue's oldest packet waits for something else than the channel.
    void HoldBack(const QueueId& id);
    /// Drops the packets that have waited too long, and those of standing queues.
    /// @param congested whether late packets would take airtime that others need
    void Expire(bool congested);
    /// @return the queue's oldest packet, or nullptr if it is empty or has to pause
    const Datagram* Next(const QueueId& id) const;
    /// Removes that packet. The next has to wait for @p pause.
    Datagram Take(const QueueId& id, Time pause);

    /// @return the queues that hold packets
    std::vector<QueueId> Queues() const;
    /// @return whether the queue holds packets, and is stalled
    bool IsStalled(const QueueId& id) const;

    /// @return the number of packets
    std::size_t Size() const
    {
        return m_size;
    }

  private:
    /// A flow's packets, oldest first. An empty queue is removed.
    struct FlowQueue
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

    using FlowQueues = std::map<QueueId, FlowQueue>;

    /// Checks a queue if that is due.
    /// @return whether it has just been found standing
    static bool Check(FlowQueue& queue);
    /// @return why the queue's oldest packet has to go, if it has
    std::optional<DropCause> Overdue(const QueueId& id, FlowQueue& queue, bool congested);
    Datagram RemoveOldest(FlowQueues::iterator queue);

    const Settings& m_settings;
    DropHandler m_onDrop;
    FlowQueues m_queues;
    /// The queues that drop all late packets. The mark survives if a queue is briefly empty.
    ExpiringMap<QueueId, bool> m_overloaded{4096};
    std::size_t m_size{0};
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_QUEUE_H

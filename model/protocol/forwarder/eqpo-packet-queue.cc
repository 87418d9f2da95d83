// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-queue.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The interval at which queues are checked. By then a burst has begun to drain, and TCP has
/// reacted to a loss.
constexpr double STANDING_S = 0.25;

} // namespace

PacketQueue::PacketQueue(const Settings& settings, DropHandler onDrop)
    : m_settings(settings),
      m_onDrop(std::move(onDrop))
{
}

void
PacketQueue::Add(Datagram datagram)
{
    datagram.queuedAt = Simulator::Now();
    FlowQueue& queue = m_queues[QueueOf(datagram)];
    auto& packets = queue.packets;
    // Packets that arrive at the instant of the check do not count as growth.
    queue.checkedLength += queue.checkedAt == Simulator::Now() ? 1 : 0;
    const auto place = std::partition_point(packets.begin(), packets.end(), [&](const auto& some) {
        return some.arrival.order <= datagram.arrival.order;
    });
    packets.insert(place, std::move(datagram));
    if (++m_size > m_settings.maxQueueLength)
    {
        const auto rank = [this](const auto& some) {
            return std::pair(!m_settings.HasPriority(some.first.first.flow.dscp),
                             some.second.packets.size());
        };
        const auto longest =
            std::max_element(m_queues.begin(), m_queues.end(), [&](const auto& a, const auto& b) {
                return rank(a) < rank(b);
            });
        m_onDrop(RemoveOldest(longest), DropCause::QUEUE_FULL);
    }
}

void
PacketQueue::SetStalled(const QueueId& id, bool stalled)
{
    const Time now = Simulator::Now();
    FlowQueue& queue = m_queues.at(id);
    if (stalled)
    {
        queue.stalledAt = queue.stalledAt.value_or(now);
    }
    else if (const auto since = std::exchange(queue.stalledAt, std::nullopt))
    {
        for (Datagram& datagram : queue.packets)
        {
            datagram.stalled += now - std::max(*since, datagram.queuedAt);
        }
        queue.readyAt = now;
        queue.checkedAt = now;
        queue.checkedLength = queue.packets.size();
        queue.stood = 0;
        queue.hasStood = false;
    }
}

void
PacketQueue::HoldBack(const QueueId& id)
{
    m_queues.at(id).readyAt = Simulator::Now();
}

bool
PacketQueue::Check(FlowQueue& queue)
{
    if (Simulator::Now() - queue.checkedAt < Seconds(STANDING_S))
    {
        return false;
    }
    queue.checkedAt = Simulator::Now();
    const bool stands =
        std::exchange(queue.checkedLength, queue.packets.size()) <= queue.packets.size();
    queue.stood = stands ? queue.stood + 1 : 0;
    queue.hasStood |= stands;
    return stands;
}

std::optional<DropCause>
PacketQueue::Overdue(const QueueId& id, FlowQueue& queue, bool congested)
{
    const Datagram& oldest = queue.packets.front();
    const Time wait = Simulator::Now() - oldest.arrival.at;
    if (wait >= m_settings.MaxWaitOf(id.first.flow.dscp))
    {
        return queue.stalledAt || 2 * oldest.stalled > wait ? DropCause::NO_ROUTE
                                                            : DropCause::CONGESTION;
    }
    if (queue.stalledAt)
    {
        return std::nullopt;
    }
    const bool stands = Check(queue);
    const bool overloaded =
        !IsTcp(oldest.header) && (queue.stood > 1 || m_overloaded.Find(id) != nullptr);
    if (wait < HopDelayOf(id.first, m_settings))
    {
        return std::nullopt;
    }
    if (oldest.transmitted && queue.hasStood && wait > Seconds(STANDING_S))
    {
        return DropCause::RETRY_LIMIT;
    }
    if (!congested || !(stands || overloaded))
    {
        return std::nullopt;
    }
    if (overloaded)
    {
        m_overloaded.Keep(id, Seconds(STANDING_S));
    }
    return DropCause::CONGESTION;
}

void
PacketQueue::Expire(bool congested)
{
    // The handler may add packets, such as an ICMP error.
    for (const QueueId& id : Queues())
    {
        for (auto queue = m_queues.find(id); queue != m_queues.end(); queue = m_queues.find(id))
        {
            const auto cause = Overdue(id, queue->second, congested);
            if (!cause)
            {
                break;
            }
            m_onDrop(RemoveOldest(queue), *cause);
        }
    }
}

const Datagram*
PacketQueue::Next(const QueueId& id) const
{
    const auto found = m_queues.find(id);
    return found != m_queues.end() && Simulator::Now() >= found->second.pausedUntil
               ? &found->second.packets.front()
               : nullptr;
}

Datagram
PacketQueue::Take(const QueueId& id, Time pause)
{
    const auto queue = m_queues.find(id);
    FlowQueue& served = queue->second;
    served.pausedUntil = Simulator::Now() + pause;
    served.packets.front().readyAt = std::exchange(served.readyAt, served.pausedUntil);
    return RemoveOldest(queue);
}

std::vector<QueueId>
PacketQueue::Queues() const
{
    std::vector<QueueId> ids;
    for (const auto& queue : m_queues)
    {
        ids.push_back(queue.first);
    }
    return ids;
}

bool
PacketQueue::IsStalled(const QueueId& id) const
{
    const auto found = m_queues.find(id);
    return found != m_queues.end() && found->second.stalledAt;
}

Datagram
PacketQueue::RemoveOldest(FlowQueues::iterator queue)
{
    auto& packets = queue->second.packets;
    Datagram datagram = std::move(packets.front());
    packets.pop_front();
    --m_size;
    if (packets.empty())
    {
        m_queues.erase(queue);
    }
    return datagram;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-queue.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// In so long a burst has begun to drain, and TCP has answered a loss.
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
    Line& line = m_lines[QueueOf(datagram)];
    auto& packets = line.packets;
    // A burst is no growth.
    line.checkedLength += line.checkedAt == Simulator::Now() ? 1 : 0;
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
            std::max_element(m_lines.begin(), m_lines.end(), [&](const auto& a, const auto& b) {
                return rank(a) < rank(b);
            });
        m_onDrop(RemoveOldest(longest), DropCause::QUEUE_FULL);
    }
}

void
PacketQueue::SetStalled(const QueueId& id, bool stalled)
{
    const Time now = Simulator::Now();
    Line& line = m_lines.at(id);
    if (stalled)
    {
        line.stalledAt = line.stalledAt.value_or(now);
    }
    else if (const auto since = std::exchange(line.stalledAt, std::nullopt))
    {
        for (Datagram& datagram : line.packets)
        {
            datagram.stalled += now - std::max(*since, datagram.queuedAt);
        }
        line.readyAt = now;
        line.checkedAt = now;
        line.checkedLength = line.packets.size();
        line.stood = 0;
        line.hasStood = false;
    }
}

void
PacketQueue::HoldBack(const QueueId& id)
{
    m_lines.at(id).readyAt = Simulator::Now();
}

bool
PacketQueue::Check(Line& line)
{
    if (Simulator::Now() - line.checkedAt < Seconds(STANDING_S))
    {
        return false;
    }
    line.checkedAt = Simulator::Now();
    const bool stands =
        std::exchange(line.checkedLength, line.packets.size()) <= line.packets.size();
    line.stood = stands ? line.stood + 1 : 0;
    line.hasStood |= stands;
    return stands;
}

std::optional<DropCause>
PacketQueue::Overdue(const QueueId& id, Line& line, bool congested)
{
    const Datagram& oldest = line.packets.front();
    const Time wait = Simulator::Now() - oldest.arrival.at;
    if (wait >= m_settings.MaxWaitOf(id.first.flow.dscp))
    {
        return line.stalledAt || 2 * oldest.stalled > wait ? DropCause::NO_ROUTE
                                                           : DropCause::CONGESTION;
    }
    if (line.stalledAt)
    {
        return std::nullopt;
    }
    const bool stands = Check(line);
    const bool overloaded =
        !IsTcp(oldest.header) && (line.stood > 1 || m_overloaded.Find(id) != nullptr);
    if (wait < HopDelayOf(id.first, m_settings))
    {
        return std::nullopt;
    }
    if (oldest.aired && line.hasStood && wait > Seconds(STANDING_S))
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
        for (auto line = m_lines.find(id); line != m_lines.end(); line = m_lines.find(id))
        {
            const auto cause = Overdue(id, line->second, congested);
            if (!cause)
            {
                break;
            }
            m_onDrop(RemoveOldest(line), *cause);
        }
    }
}

const Datagram*
PacketQueue::Next(const QueueId& id) const
{
    const auto found = m_lines.find(id);
    return found != m_lines.end() && Simulator::Now() >= found->second.pausedUntil
               ? &found->second.packets.front()
               : nullptr;
}

Datagram
PacketQueue::Take(const QueueId& id, Time pause)
{
    const auto line = m_lines.find(id);
    Line& served = line->second;
    served.pausedUntil = Simulator::Now() + pause;
    served.packets.front().readyAt = std::exchange(served.readyAt, served.pausedUntil);
    m_served = id;
    return RemoveOldest(line);
}

std::vector<QueueId>
PacketQueue::Queues() const
{
    std::vector<QueueId> ids;
    for (const auto& line : m_lines)
    {
        ids.push_back(line.first);
    }
    std::rotate(ids.begin(), std::upper_bound(ids.begin(), ids.end(), m_served), ids.end());
    return ids;
}

bool
PacketQueue::IsStalled(const QueueId& id) const
{
    const auto found = m_lines.find(id);
    return found != m_lines.end() && found->second.stalledAt;
}

Datagram
PacketQueue::RemoveOldest(Lines::iterator line)
{
    auto& packets = line->second.packets;
    Datagram datagram = std::move(packets.front());
    packets.pop_front();
    --m_size;
    if (packets.empty())
    {
        m_lines.erase(line);
    }
    return datagram;
}

} // namespace ns3::eqpo

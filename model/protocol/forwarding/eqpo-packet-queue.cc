// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-queue.h"

#include <algorithm>

namespace ns3::eqpo
{

PacketQueue::PacketQueue(const Settings& settings, DropHandler onDrop)
    : m_settings(settings),
      m_onDrop(std::move(onDrop))
{
}

void
PacketQueue::Add(Datagram datagram)
{
    if (datagram.waitingSince.IsZero())
    {
        datagram.waitingSince = Simulator::Now();
    }
    m_expiry.RingWithin(
        std::max(Time(), datagram.waitingSince + m_settings.maxQueueTime - Simulator::Now()));
    m_flows[FlowOf(datagram.header)].push_back(std::move(datagram));
    if (++m_size > m_settings.maxQueueLength)
    {
        DropOldest(std::max_element(m_flows.begin(),
                                    m_flows.end(),
                                    [](const auto& a, const auto& b) {
                                        return a.second.size() < b.second.size();
                                    }),
                   DropCause::QUEUE_FULL);
    }
}

std::deque<Datagram>
PacketQueue::Take(const Flow& flow)
{
    auto node = m_flows.extract(flow);
    if (!node)
    {
        return {};
    }
    m_size -= node.mapped().size();
    return std::move(node.mapped());
}

const Datagram*
PacketQueue::Oldest(const Flow& flow) const
{
    const auto found = m_flows.find(flow);
    return found != m_flows.end() ? &found->second.front() : nullptr;
}

void
PacketQueue::DropOldest(Flows::iterator flow, DropCause cause)
{
    const Datagram datagram = std::move(flow->second.front());
    flow->second.pop_front();
    --m_size;
    if (flow->second.empty())
    {
        m_flows.erase(flow);
    }
    m_onDrop(datagram, cause);
}

void
PacketQueue::Expire()
{
    while (!m_flows.empty())
    {
        const auto oldest =
            std::min_element(m_flows.begin(), m_flows.end(), [](const auto& a, const auto& b) {
                return a.second.front().waitingSince < b.second.front().waitingSince;
            });
        const Time left =
            oldest->second.front().waitingSince + m_settings.maxQueueTime - Simulator::Now();
        if (left.IsStrictlyPositive())
        {
            m_expiry.RingWithin(left);
            return;
        }
        DropOldest(oldest, DropCause::NO_ROUTE);
    }
}

} // namespace ns3::eqpo

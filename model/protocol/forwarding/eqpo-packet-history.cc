// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-history.h"

namespace ns3::eqpo
{

namespace
{

/// All attempts at one hop end within this time, and IP's identifiers do not wrap in it.
constexpr double HOP_S = 2;

} // namespace

PacketHistory::PacketHistory(const Settings& settings)
    : m_settings(settings)
{
}

Visit
PacketHistory::Arrived(const Ipv4Header& header, std::optional<Ipv4Address> previous)
{
    Arrival& arrival = m_arrivals.Keep(DigestOf(header), m_settings.maxQueueTime + Seconds(HOP_S));
    // A copy that took another way has a TTL that is lower by one at most; a loop takes two hops.
    if (header.GetTtl() + 1 < arrival.ttl)
    {
        return Visit::LOOP;
    }
    if (arrival.ttl != 0 && Simulator::Now() - arrival.at < Seconds(HOP_S))
    {
        return Visit::DUPLICATE;
    }
    if (header.GetTtl() < arrival.ttl)
    {
        return Visit::LOOP;
    }
    arrival = {header.GetTtl(), Simulator::Now(), previous};
    return Visit::FIRST;
}

bool
PacketHistory::HasArrived(uint32_t digest) const
{
    return m_arrivals.Find(digest) != nullptr;
}

std::optional<Ipv4Address>
PacketHistory::PreviousOf(const Ipv4Header& header) const
{
    const Arrival* arrival = m_arrivals.Find(DigestOf(header));
    return arrival != nullptr ? arrival->previous : std::nullopt;
}

unsigned
PacketHistory::CountFailure(const Ipv4Header& header)
{
    return ++m_failures.Keep(DigestOf(header), Seconds(2 * HOP_S));
}

} // namespace ns3::eqpo

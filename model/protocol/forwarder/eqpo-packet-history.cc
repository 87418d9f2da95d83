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
    // A copy that took another way has a TTL that is lower by one at most; a return takes two hops.
    const bool recent = arrival.ttl != 0 && Simulator::Now() - arrival.at < Seconds(HOP_S);
    const bool lower = header.GetTtl() + (recent ? 1 : 0) < arrival.ttl;
    if (recent && !lower)
    {
        return Visit::DUPLICATE;
    }
    arrival = {header.GetTtl(), Simulator::Now(), previous, lower};
    return lower ? Visit::RETURN : Visit::FIRST;
}

void
PacketHistory::Trace(Datagram& datagram) const
{
    if (const Arrival* arrival = m_arrivals.Find(DigestOf(datagram.header)))
    {
        datagram.previous = arrival->previous;
        datagram.returned = arrival->returned;
    }
}

unsigned
PacketHistory::CountFailure(const Ipv4Header& header)
{
    return ++m_failures.Keep(DigestOf(header), Seconds(2 * HOP_S));
}

} // namespace ns3::eqpo

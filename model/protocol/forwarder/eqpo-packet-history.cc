// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-history.h"

namespace ns3::eqpo
{

namespace
{

/// All attempts at one hop end within this time, and IP's identifications do not wrap in it.
constexpr double HOP_S = 2;

} // namespace

PacketHistory::PacketHistory(const Settings& settings)
    : m_settings(settings)
{
}

PacketHistory::Id
PacketHistory::IdOf(const Ipv4Header& header, uint16_t offset)
{
    return {header.GetSource().Get(),
            header.GetDestination().Get(),
            header.GetProtocol(),
            header.GetIdentification(),
            offset};
}

void
PacketHistory::MakeUnique(Ipv4Header& header)
{
    const Id original = IdOf(header, 0);
    if (header.GetFragmentOffset() > 0)
    {
        const uint16_t* given = m_entered.Find(original);
        header.SetIdentification(given != nullptr ? *given : header.GetIdentification());
        return;
    }
    while (m_entered.Find(IdOf(header, 0)) != nullptr)
    {
        header.SetIdentification(++m_spareIdentification);
    }
    for (const Id& id : {original, IdOf(header, 0)})
    {
        m_entered.Keep(id, 8 * (m_settings.maxQueueTime + Seconds(HOP_S))) =
            header.GetIdentification();
    }
}

Visit
PacketHistory::Arrived(const Ipv4Header& header, bool ends)
{
    const Id id = IdOf(header, header.GetFragmentOffset());
    const Time wait = m_settings.maxQueueTime + Seconds(HOP_S);
    if (ends)
    {
        // A copy may have waited for a route at several nodes.
        return std::exchange(m_ended.Keep(id, 4 * wait), true) ? Visit::DUPLICATE : Visit::FIRST;
    }
    // A relay never discards the copy with the lowest TTL, or two that cross could both vanish.
    auto& [ttl, at] = m_relayed.Keep(id, wait);
    if (ttl != 0 && header.GetTtl() >= ttl && Simulator::Now() - at < Seconds(HOP_S))
    {
        return Visit::DUPLICATE;
    }
    at = Simulator::Now();
    return std::exchange(ttl, header.GetTtl()) > header.GetTtl() + 1 ? Visit::RETURN : Visit::FIRST;
}

void
PacketHistory::Departed(const Datagram& datagram)
{
    Sent& sent = m_sent.Keep(IdOf(datagram.header, datagram.header.GetFragmentOffset()),
                             m_settings.maxQueueTime + Seconds(HOP_S));
    sent = sent.arrival.order == datagram.arrival.order ? sent : Sent{datagram.arrival};
    sent.readyAt = datagram.readyAt;
}

PacketHistory::Sent*
PacketHistory::FindSent(const Ipv4Header& header)
{
    Sent* sent = m_sent.Find(IdOf(header, header.GetFragmentOffset()));
    return sent != nullptr ? sent : m_sent.Find(IdOf(header, 0));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-monitor.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoLinkMonitor");

namespace
{

// These follow from the 802.11 MAC's timing and retry limit, not from the HELLO interval.
constexpr double PROBE_SPACING_S = 0.1;
constexpr double SILENCE_S = 0.2;
constexpr double PACKET_MEMORY_S = 5;
constexpr double MAC_ATTEMPTS = 7;

constexpr unsigned MOST_PROBES = 40;
constexpr unsigned MOST_UNHEARD_PACKETS = 40;
constexpr unsigned MOST_RESENDS = 4;
constexpr double NEGLIGIBLE = 0.01;

double
ChanceThatAllAttemptsFail(double chance)
{
    return std::pow(1 - chance, MAC_ATTEMPTS);
}

} // namespace

LinkMonitor::LinkMonitor(const Context& context,
                         Neighbors& neighbors,
                         Port& port,
                         Handlers handlers)
    : m_context(context),
      m_neighbors(neighbors),
      m_port(port),
      m_handlers(std::move(handlers))
{
}

bool
LinkMonitor::Arrived(const Ipv4Header& header)
{
    uint8_t& ttl = m_arrivals.Keep(DigestOf(header), Seconds(PACKET_MEMORY_S));
    return header.GetTtl() < std::exchange(ttl, std::max(ttl, header.GetTtl()));
}

void
LinkMonitor::SentToRelay(const Neighbor& relay)
{
    // A node whose IP interface is down still acknowledges frames, so only its silence gives it
    // away.
    if (!m_neighbors.IsWireless(relay))
    {
        return;
    }
    const Time now = Simulator::Now();
    Silence& silence = m_silences.Keep(relay.node, m_context.settings.routeTimeout);
    if (silence.packets == 0 || m_neighbors.LastHeard(relay) > silence.since)
    {
        silence = {now, 0};
    }
    if (++silence.packets >=
            MissesToBeSure(m_neighbors.ChanceToHear(relay), MOST_UNHEARD_PACKETS) &&
        now - silence.since >= Seconds(SILENCE_S))
    {
        Inquire(relay.node);
    }
}

bool
LinkMonitor::LostOnlyAcks(const Neighbor& link) const
{
    const double noAck =
        ChanceThatAllAttemptsFail(m_neighbors.ChanceToReach(link) * m_neighbors.ChanceToHear(link));
    // If the failure was unlikely in itself, the link has changed and the estimates say nothing.
    return noAck > 10 * NEGLIGIBLE &&
           ChanceThatAllAttemptsFail(m_neighbors.ChanceToReach(link)) < NEGLIGIBLE * noAck &&
           m_neighbors.IsPresent(link);
}

void
LinkMonitor::Unacknowledged(Ipv4Address node, const Datagram& datagram)
{
    const Neighbor* link = m_neighbors.LinkTo(node);
    if (link == nullptr)
    {
        Resend(datagram);
    }
    else if (!LostOnlyAcks(*link))
    {
        Inquiry& inquiry = Inquire(node);
        if (inquiry.packets.size() < MAX_PROBED_PACKETS)
        {
            inquiry.packets.push_back(datagram);
        }
        else
        {
            m_handlers.drop(datagram, DropCause::QUEUE_FULL);
        }
    }
}

void
LinkMonitor::Doubt(Ipv4Address node)
{
    const Neighbor* link = m_neighbors.LinkTo(node);
    if (link != nullptr && !LostOnlyAcks(*link))
    {
        Inquire(node);
    }
}

LinkMonitor::Inquiry&
LinkMonitor::Inquire(Ipv4Address node)
{
    const auto [inquiry, isNew] = m_inquiries.try_emplace(node);
    if (isNew)
    {
        m_agenda.After(Time(), [this, node] { Ask(node); });
    }
    return inquiry->second;
}

void
LinkMonitor::Ask(Ipv4Address node)
{
    Inquiry& inquiry = m_inquiries.at(node);
    if (inquiry.answered && inquiry.packets.empty())
    {
        m_inquiries.erase(node);
        return;
    }
    inquiry.answered = false;
    const Neighbor* link = m_neighbors.LinkTo(node);
    if (link != nullptr)
    {
        const double chance = (1 - ChanceThatAllAttemptsFail(m_neighbors.ChanceToReach(*link))) *
                              (1 - ChanceThatAllAttemptsFail(m_neighbors.ChanceToHear(*link)));
        if (inquiry.unanswered++ < MissesToBeSure(chance, MOST_PROBES))
        {
            Probe probe;
            for (const Datagram& datagram : inquiry.packets)
            {
                probe.digests.push_back(DigestOf(datagram.header));
            }
            m_port.Send(m_port.Compose(probe), node);
            m_agenda.After(Seconds(PROBE_SPACING_S), [this, node] { Ask(node); });
            return;
        }
        NS_LOG_INFO(m_context.self << " gets no answer from " << node);
        m_neighbors.Fail(node);
        m_handlers.failed(node);
    }
    const auto ended = m_inquiries.extract(node);
    m_silences.Erase(node);
    for (const Datagram& datagram : ended.mapped().packets)
    {
        Resend(datagram);
    }
}

void
LinkMonitor::Receive(Ipv4Address origin, const Probe& probe)
{
    Answer answer;
    for (const uint32_t digest : probe.digests)
    {
        (m_arrivals.Find(digest) != nullptr ? answer.arrived : answer.missing).push_back(digest);
    }
    m_port.Send(m_port.Compose(answer), origin);
}

void
LinkMonitor::Receive(Ipv4Address origin, const Answer& answer)
{
    const auto found = m_inquiries.find(origin);
    if (found == m_inquiries.end())
    {
        return;
    }
    Inquiry& inquiry = found->second;
    inquiry.answered = true;
    inquiry.unanswered = 0;
    for (const Datagram& datagram : std::exchange(inquiry.packets, {}))
    {
        const auto among = [digest =
                                DigestOf(datagram.header)](const std::vector<uint32_t>& digests) {
            return std::find(digests.begin(), digests.end(), digest) != digests.end();
        };
        if (among(answer.missing))
        {
            Resend(datagram);
        }
        else if (!among(answer.arrived))
        {
            inquiry.packets.push_back(datagram);
        }
    }
}

void
LinkMonitor::Resend(const Datagram& datagram)
{
    if (++m_resends.Keep(DigestOf(datagram.header), Seconds(PACKET_MEMORY_S)) > MOST_RESENDS)
    {
        m_handlers.drop(datagram, DropCause::RETRY_LIMIT);
    }
    else
    {
        m_handlers.resend(datagram);
    }
}

} // namespace ns3::eqpo

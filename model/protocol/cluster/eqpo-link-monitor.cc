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
constexpr double PROBE_PAUSE_S = 0.015;
constexpr double SILENCE_S = 0.2;
constexpr double PACKET_MEMORY_S = 5;
constexpr double BLOCKING_S = 1;
constexpr double MAC_ATTEMPTS = 7;

constexpr unsigned MOST_PROBES = 40;
constexpr unsigned MOST_UNHEARD_PACKETS = 40;
constexpr unsigned MOST_RESENDS = 8;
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
    uint8_t& ttl = m_arrivals.Keep(DigestOf(header),
                                   m_context.settings.maxQueueTime + Seconds(PACKET_MEMORY_S));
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
        Inquire(relay);
    }
}

bool
LinkMonitor::LostOnlyAcks(const Neighbor& link) const
{
    const double noAck =
        ChanceThatAllAttemptsFail(m_neighbors.ChanceToReach(link) * m_neighbors.ChanceToAck(link));
    // If the failure was unlikely in itself, the link has changed and the estimates say nothing.
    return noAck > 10 * NEGLIGIBLE &&
           ChanceThatAllAttemptsFail(m_neighbors.ChanceToReach(link)) < NEGLIGIBLE * noAck &&
           m_neighbors.IsPresent(link);
}

bool
LinkMonitor::LostData(const Neighbor& link) const
{
    const double reach = m_neighbors.ChanceToReach(link);
    const double noAck = ChanceThatAllAttemptsFail(reach * m_neighbors.ChanceToAck(link));
    return link.hello && m_neighbors.ChanceToAck(link) > 0.5 && noAck > NEGLIGIBLE &&
           ChanceThatAllAttemptsFail(reach) > (1 - 5 * NEGLIGIBLE) * noAck;
}

unsigned
LinkMonitor::ProbesFor(const Neighbor& link) const
{
    // Failures come in bursts, with collisions and with errors of the estimate, so the count is
    // doubled on a weak link.
    const double chance = 1 - ChanceThatAllAttemptsFail(
                                  std::min(m_neighbors.Fades(link) ? m_neighbors.Quality(link) : 1,
                                           m_neighbors.ChanceToHear(link)));
    return chance > 1 - NEGLIGIBLE ? 2 : 2 * MissesToBeSure(chance * chance, MOST_PROBES / 2);
}

void
LinkMonitor::Unacknowledged(Ipv4Address node, const Datagram& datagram)
{
    const Neighbor* link = m_neighbors.LinkTo(node);
    m_blocked.Keep(node, Seconds(BLOCKING_S));
    if (link == nullptr)
    {
        Resend(datagram);
    }
    else if (LostData(*link))
    {
        if (m_resends.Find(DigestOf(datagram.header)) != nullptr)
        {
            Inquire(*link);
        }
        Resend(datagram);
    }
    else if (!LostOnlyAcks(*link))
    {
        Inquiry& inquiry = Inquire(*link);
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
LinkMonitor::Expired(Ipv4Address node, const Datagram& datagram)
{
    // Under plain overload another try would only add to it.
    if (m_blocked.Find(node) != nullptr)
    {
        Resend(datagram);
    }
}

void
LinkMonitor::Doubt(Ipv4Address node)
{
    const Neighbor* link = m_neighbors.LinkTo(node);
    if (link != nullptr && !LostOnlyAcks(*link))
    {
        Inquire(*link);
    }
}

void
LinkMonitor::ProbeFailed(Ipv4Address node)
{
    if (const auto found = m_inquiries.find(node); found != m_inquiries.end())
    {
        AskAfter(node, found->second, Seconds(PROBE_PAUSE_S));
    }
}

LinkMonitor::Inquiry&
LinkMonitor::Inquire(const Neighbor& link)
{
    const auto [inquiry, isNew] = m_inquiries.try_emplace(link.node);
    if (isNew)
    {
        inquiry->second.patience = ProbesFor(link);
        AskAfter(link.node, inquiry->second, Time());
    }
    return inquiry->second;
}

void
LinkMonitor::AskAfter(Ipv4Address node, Inquiry& inquiry, Time delay)
{
    inquiry.step = ++m_steps;
    m_agenda.After(std::move(delay), [this, node, step = m_steps] {
        if (const auto found = m_inquiries.find(node);
            found != m_inquiries.end() && found->second.step == step)
        {
            Ask(node);
        }
    });
}

void
LinkMonitor::Ask(Ipv4Address node)
{
    Inquiry& inquiry = m_inquiries.at(node);
    if (m_neighbors.LinkTo(node) != nullptr)
    {
        if (inquiry.unanswered++ < inquiry.patience)
        {
            Probe probe;
            for (const Datagram& datagram : inquiry.packets)
            {
                probe.digests.push_back(DigestOf(datagram.header));
            }
            m_port.Send(m_port.Compose(probe), node);
            AskAfter(node, inquiry, Seconds(PROBE_SPACING_S));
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
    std::vector<Datagram> missing;
    for (const Datagram& datagram : std::exchange(inquiry.packets, {}))
    {
        const auto among = [digest =
                                DigestOf(datagram.header)](const std::vector<uint32_t>& digests) {
            return std::find(digests.begin(), digests.end(), digest) != digests.end();
        };
        if (!among(answer.arrived))
        {
            (among(answer.missing) ? missing : inquiry.packets).push_back(datagram);
        }
    }
    inquiry.unanswered = 0;
    if (inquiry.packets.empty())
    {
        m_inquiries.erase(found);
    }
    else
    {
        AskAfter(origin, inquiry, Seconds(PROBE_PAUSE_S));
    }
    for (const Datagram& datagram : missing)
    {
        Resend(datagram);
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

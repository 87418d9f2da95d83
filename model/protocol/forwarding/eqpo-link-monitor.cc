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

/// A relay passes a packet on within its MAC's attempts.
constexpr double LEAST_SILENCE_S = 2 * MAC_PERSISTENCE_S;
/// By then the MAC has let the frame expire, and so told of it.
constexpr double MOST_SILENCE_S = 0.5;
/// The pause before a failed neighbour is tried again doubles from a few frame times to a few
/// HELLOs.
constexpr double FIRST_RETRY_INTERVALS = 0.05;
constexpr double LAST_RETRY_INTERVALS = 4;

} // namespace

LinkMonitor::LinkMonitor(const Context& context,
                         Neighbors& neighbors,
                         PacketHistory& history,
                         Port& port,
                         Handlers handlers)
    : m_context(context),
      m_neighbors(neighbors),
      m_history(history),
      m_port(port),
      m_handlers(std::move(handlers))
{
}

bool
LinkMonitor::Sent(const Link& link, bool relay)
{
    // A node whose IP interface is down still acknowledges frames, so only its silence gives it
    // away.
    const Neighbor& neighbor = *link.neighbor;
    if (link.estimate.bitsPerSecond == 0 || link.evidence.unanswered > 0)
    {
        return false;
    }
    const Time now = Simulator::Now();
    const Time spokeAt =
        neighbor.hasOtherInterfaces ? m_neighbors.LastSpoke(neighbor.node) : link.estimate.spokeAt;
    Silence& silence = m_silences.Keep(neighbor.node, m_context.settings.routeTimeout);
    if (silence.packets == 0 || spokeAt > silence.since)
    {
        silence = {now, 0, std::max(silence.patienceS, LEAST_SILENCE_S)};
    }
    const unsigned misses = MissesToBeSure(link.evidence);
    // Only its HELLOs are to be expected if it may pass packets on where this node cannot listen.
    const bool overheard =
        relay && (!neighbor.hasOtherInterfaces || m_neighbors.CountLinksTo(neighbor.node) > 1);
    if (overheard ? ++silence.packets >= misses && now - silence.since >= Seconds(silence.patienceS)
                  : now - spokeAt > m_context.settings.Intervals(misses + 0.5))
    {
        Inquire(neighbor.node);
        return true;
    }
    return false;
}

void
LinkMonitor::Lost(const std::optional<Link>& link, const Datagram& datagram, bool expired)
{
    const bool carries = link && Carries(link->verdict);
    const double arrived = carries && !expired ? link->evidence.chanceOfArrival : 0;
    if (arrived > 1 - NEGLIGIBLE_CHANCE)
    {
        return;
    }
    // Where the channel is congested, further tries would only add to that.
    const unsigned resends =
        link && link->verdict == Verdict::CONGESTED ? 0 : m_context.settings.maxResends;
    if (carries && expired)
    {
        m_handlers.drop(datagram, DropCause::CONGESTION);
    }
    else if (!expired && m_history.CountFailure(datagram.header) > resends)
    {
        m_handlers.drop(datagram, DropCause::RETRY_LIMIT);
    }
    else if (arrived < 5 * NEGLIGIBLE_CHANCE)
    {
        m_handlers.resend(datagram);
    }
    else if (Inquiry& inquiry = Inquire(link->neighbor->node);
             inquiry.packets.size() < MAX_PROBED_PACKETS)
    {
        inquiry.packets.push_back(datagram);
    }
    else
    {
        m_handlers.drop(datagram, DropCause::QUEUE_FULL);
    }
}

void
LinkMonitor::Retry(Ipv4Address node)
{
    // A neighbour that has just come back deserves a fresh start.
    if (const auto link = m_neighbors.LinkTo(node);
        link && link->neighbor->firstHelloAt == Simulator::Now())
    {
        m_backoffs.Erase(node);
    }
    Backoff& backoff =
        m_backoffs.Keep(node, m_context.settings.Intervals(2 * LAST_RETRY_INTERVALS));
    if (Simulator::Now() >= backoff.until)
    {
        backoff.intervals =
            std::clamp(2 * backoff.intervals, FIRST_RETRY_INTERVALS, LAST_RETRY_INTERVALS);
        backoff.until = Simulator::Now() + m_context.settings.Intervals(backoff.intervals);
        NS_LOG_INFO(m_context.self << " probes the doubtful link to " << node);
        m_port.Send(m_port.Compose(Probe{}), node);
    }
}

LinkMonitor::Inquiry&
LinkMonitor::Inquire(Ipv4Address node)
{
    const auto [inquiry, isNew] = m_inquiries.try_emplace(node);
    if (isNew)
    {
        inquiry->second.since = Simulator::Now();
        m_agenda.After(Time(), [this, node] { Ask(node); });
    }
    return inquiry->second;
}

void
LinkMonitor::Ask(Ipv4Address node)
{
    Inquiry& inquiry = m_inquiries.at(node);
    const auto link = m_neighbors.UsableLinkTo(node);
    const bool silent = m_neighbors.LastSpoke(node) < inquiry.since;
    if (link && (silent || !inquiry.packets.empty()))
    {
        const double chance = 1 - ChanceThatAllFail(link->estimate.quality);
        if (inquiry.probes++ < MissesToBeSure(chance * chance))
        {
            Probe probe;
            for (const Datagram& datagram : inquiry.packets)
            {
                probe.digests.push_back(DigestOf(datagram.header));
            }
            m_port.Send(m_port.Compose(probe), node);
            m_agenda.After(Seconds(MAC_PERSISTENCE_S / std::max(1 - link->evidence.load, 0.1)),
                           [this, node] { Ask(node); });
            return;
        }
        if (silent)
        {
            NS_LOG_INFO(m_context.self << " gets no answer from " << node);
            m_neighbors.NoteMute(node);
        }
    }
    const auto ended = m_inquiries.extract(node);
    for (const Datagram& datagram : ended.mapped().packets)
    {
        m_handlers.resend(datagram);
    }
}

void
LinkMonitor::Receive(Ipv4Address origin, const Probe& probe)
{
    Answer answer;
    for (const uint32_t digest : probe.digests)
    {
        (m_history.HasArrived(digest) ? answer.arrived : answer.missing).push_back(digest);
    }
    m_port.Send(m_port.Compose(answer), origin);
}

void
LinkMonitor::Receive(Ipv4Address origin, const Answer& answer)
{
    m_backoffs.Erase(origin);
    const auto found = m_inquiries.find(origin);
    if (found == m_inquiries.end())
    {
        return;
    }
    Inquiry& inquiry = found->second;
    if (Silence* silence = m_silences.Find(origin); silence != nullptr && inquiry.packets.empty())
    {
        silence->patienceS = std::min(2 * silence->patienceS, MOST_SILENCE_S);
    }
    inquiry.probes = 0;
    inquiry.since = Simulator::Now();
    for (const Datagram& datagram : std::exchange(inquiry.packets, {}))
    {
        const auto among = [digest =
                                DigestOf(datagram.header)](const std::vector<uint32_t>& digests) {
            return std::find(digests.begin(), digests.end(), digest) != digests.end();
        };
        if (among(answer.missing))
        {
            m_handlers.resend(datagram);
        }
        else if (!among(answer.arrived))
        {
            inquiry.packets.push_back(datagram);
        }
    }
}

} // namespace ns3::eqpo

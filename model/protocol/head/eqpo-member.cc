// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-member.h"

#include "model/link/eqpo-link-model.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoMember");

namespace
{

/// Without pinned routes, requests bring the head the links that matter. A node then reports no
/// changes, and all else so many times more rarely.
constexpr double IDLE_SLOWDOWN = 16;
/// Of a link's quality, over that of the best link, and of the channel's load.
constexpr double NOTABLE_CHANGE = 0.3;

/// A link in use is known far better than the others, and a route depends on it.
bool
Corrects(const ReportedLink& link, const Report& before)
{
    constexpr double NOTABLE_DB = 1;
    const auto apart = [](double a, double b) { return std::abs(ToDb(a / b)) > NOTABLE_DB; };
    return std::none_of(before.links.begin(), before.links.end(), [&](const ReportedLink& told) {
        return told.neighbor == link.neighbor && !apart(told.quality, link.quality) &&
               !apart(told.bitsPerSecond, link.bitsPerSecond) &&
               (before.powerRangeDb == 0 || std::abs(told.lossDb - link.lossDb) < NOTABLE_DB);
    });
}

} // namespace

Member::Member(Context& context, LinkLayer& links, const Ways& ways, Handlers handlers)
    : m_context(context),
      m_links(links),
      m_ways(ways),
      m_handlers(std::move(handlers)),
      m_election(context.settings)
{
}

void
Member::Heard(const Hello& hello)
{
    m_election.Heard(hello);
}

bool
Member::Outranks(const Beacon& beacon) const
{
    const Beacon& own = m_election.GetBeacon();
    return beacon.head != own.head &&
           std::tie(own.rank, own.head) < std::tie(beacon.rank, beacon.head);
}

void
Member::Elect(const Radio& radio)
{
    const Settings& settings = m_context.settings;
    if (settings.useHead &&
        m_election.Decide(m_context.self, Election::RankOf(settings.designatedHead, radio)))
    {
        m_context.head = m_election.Head();
        m_electedAt = Simulator::Now();
        NS_LOG_INFO(m_context.self << " takes " << m_context.head << " for the head");
        m_context.traces.headChanged(m_context.head);
        m_handlers.headChanged();
    }
}

void
Member::Announce(Hello& hello, bool busy)
{
    hello.beacon = m_election.GetBeacon();
    hello.beacon.busy |= busy;
    const auto way = std::find_if(hello.ways.begin(), hello.ways.end(), [this](const Way& some) {
        return some.destination == m_context.head;
    });
    if (way != hello.ways.end())
    {
        SetWay(hello.beacon, *way);
        hello.ways.erase(way);
    }
    if (m_context.settings.useHead && !m_context.settings.oracle)
    {
        m_reportTimer.ExpireWithin(m_context.Jitter(0.05, 0.25));
    }
}

void
Member::Receive(const Message& message, const Report& report)
{
    if (m_context.head == m_context.self)
    {
        m_handlers.toHead(message.origin, report);
    }
    else if (const auto way = m_ways.To(m_context.head))
    {
        m_links.Send(message, way->link.neighbor->node);
    }
}

void
Member::ReportIfDue()
{
    const Beacon& beacon = m_election.GetBeacon();
    const auto way = m_ways.To(m_context.head);
    const auto intervalsSince = [this](Time then) {
        return (Simulator::Now() - then).GetSeconds() /
               m_context.settings.helloInterval.GetSeconds();
    };
    // A report costs as many transmissions as the head is away, so far nodes report less often.
    // The load spaces out all reports but the one that tells of it.
    const bool loadIsNews =
        std::abs(m_links.fairShare.load().others - m_reported.channel.load) > NOTABLE_CHANGE;
    const double pace = !beacon.busy ? IDLE_SLOWDOWN * m_links.fairShare.Slowdown()
                        : loadIsNews ? 1
                                     : m_links.fairShare.Slowdown();
    const double turn = std::max(way ? way->transmissions : HUGE_VAL, CHANGED_REPORT_INTERVALS);
    const double age = m_reportedAt ? intervalsSince(*m_reportedAt) / pace : HUGE_VAL;
    const bool isHead = m_context.head == m_context.self;
    const bool hasTurn = way && age > turn - 0.5 && intervalsSince(m_electedAt) > 1;
    if (!isHead && !hasTurn)
    {
        return;
    }
    Report report = m_handlers.measure();
    const bool unknown = m_reportedTo.head != beacon.head || (beacon.busy && !m_reportedTo.busy);
    if (isHead)
    {
        m_handlers.toHead(m_context.self, report);
    }
    else if (unknown || age > REPORT_INTERVALS || (beacon.busy && Differs(report)))
    {
        Receive(m_links.Compose(report), report);
        m_reported = std::move(report);
        m_reportedAt = Simulator::Now();
        m_reportedTo = beacon;
    }
}

bool
Member::Differs(const Report& report) const
{
    // The head lets a link end at the time that it was told, so only a change from that is news.
    const double ageS = (Simulator::Now() - *m_reportedAt).GetSeconds();
    std::map<Ipv4Address, double> change;
    for (const ReportedLink& link : m_reported.links)
    {
        change[link.neighbor] =
            link.lifeS > ageS ? 1 / TransmissionsOver(link.quality, link.lifeS - ageS) : 0;
    }
    double best = 0;
    for (const ReportedLink& link : report.links)
    {
        if (link.measured && Corrects(link, m_reported))
        {
            return true;
        }
        change[link.neighbor] -= 1 / TransmissionsOver(link.quality, link.lifeS);
        best = std::max(best, link.quality);
    }
    if (std::abs(report.channel.load - m_reported.channel.load) > NOTABLE_CHANGE)
    {
        return true;
    }
    // Measured against the best link, so that a node with only poor links reports changes too.
    return std::any_of(change.begin(), change.end(), [best](const auto& link) {
        return std::abs(link.second) > NOTABLE_CHANGE * best;
    });
}

} // namespace ns3::eqpo

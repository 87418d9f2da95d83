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

/// Rare reports are rarer than periodic ones by this factor.
constexpr double IDLE_SLOWDOWN = 16;
/// The change that is worth a report: in the channel's load, or in a link's quality relative to the
/// best link.
constexpr double NOTABLE_CHANGE = 0.3;

/// @return whether a link in use differs from what was reported. The threshold is low, since such a
/// link is measured precisely, and a route depends on it.
bool
Corrects(const ReportedLink& link, const Report& before)
{
    constexpr double NOTABLE_DB = 1;
    const auto apart = [](double a, double b) { return std::abs(ToDb(a / b)) > NOTABLE_DB; };
    return std::none_of(before.links.begin(),
                        before.links.end(),
                        [&](const ReportedLink& reported) {
                            return reported.neighbor == link.neighbor &&
                                   !apart(reported.quality, link.quality) &&
                                   !apart(reported.bitsPerSecond, link.bitsPerSecond) &&
                                   (before.powerRangeDb == 0 ||
                                    std::abs(reported.pathLossDb - link.pathLossDb) < NOTABLE_DB);
                        });
}

/// @return whether a link's value in an added objective has changed notably since @p before
bool
HasOtherValues(const ReportedLink& link, const Report& before)
{
    constexpr float NOTABLE_FACTOR = 1.1;
    const auto isClose = [](float a, float b) {
        return std::max(a, b) <= NOTABLE_FACTOR * std::min(a, b);
    };
    return std::any_of(before.links.begin(), before.links.end(), [&](const ReportedLink& old) {
        return old.neighbor == link.neighbor && !std::equal(old.values.begin(),
                                                            old.values.end(),
                                                            link.values.begin(),
                                                            link.values.end(),
                                                            isClose);
    });
}

} // namespace

Member::Member(Context& context,
               LinkLayer& links,
               const DistanceVector& distanceVector,
               Handlers handlers)
    : m_context(context),
      m_links(links),
      m_distanceVector(distanceVector),
      m_handlers(std::move(handlers)),
      m_election(context.settings)
{
}

void
Member::Heard(const Hello& hello)
{
    m_election.Heard(hello);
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
        NS_LOG_INFO(m_context.self << " elects " << m_context.head << " as its head");
        m_context.traces.headChanged(m_context.head);
        m_handlers.headChanged();
    }
}

void
Member::Announce(Hello& hello, Reporting reporting)
{
    hello.beacon = m_election.GetBeacon();
    hello.beacon.reporting = m_context.head == m_context.self ? reporting : hello.beacon.reporting;
    const auto route =
        std::find_if(hello.updates.begin(), hello.updates.end(), [this](const RouteUpdate& some) {
            return some.destination == m_context.head;
        });
    if (route != hello.updates.end())
    {
        hello.beacon.route = *route;
        hello.updates.erase(route);
    }
    // Nodes behind one that does not relay need a head that they can reach.
    if (!m_context.settings.relay && m_context.head != m_context.self)
    {
        hello.beacon = {};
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
    else if (const auto route = m_distanceVector.To(m_context.head))
    {
        m_links.Send(message, route->link.neighbor->node);
    }
}

void
Member::ReportIfDue()
{
    const Beacon& beacon = m_election.GetBeacon();
    const auto route = m_distanceVector.To(m_context.head);
    const auto intervalsSince = [this](Time then) {
        return (Simulator::Now() - then).GetSeconds() /
               m_context.settings.helloInterval.GetSeconds();
    };
    // A report costs the ETX to the head, so distant nodes report less often. A high load spaces
    // out all reports except the one that announces it.
    const bool onChange = beacon.reporting == Reporting::ON_CHANGE;
    const bool loadIsNews = onChange && std::abs(m_links.fairShare.load().others -
                                                 m_reported.channel.load) > NOTABLE_CHANGE;
    const double slowdown = (loadIsNews ? 1 : m_links.fairShare.Slowdown()) *
                            (beacon.reporting == Reporting::RARE ? IDLE_SLOWDOWN : 1);
    const double minAge =
        std::max(route ? route->etx : HUGE_VAL, m_context.settings.minReportIntervals);
    const double age = m_reportedAt ? intervalsSince(*m_reportedAt) / slowdown : HUGE_VAL;
    const bool isHead = m_context.head == m_context.self;
    const bool mayReport = route && age > minAge - 0.5 && intervalsSince(m_electedAt) > 1;
    if (!isHead && !mayReport)
    {
        return;
    }
    Report report = m_handlers.measure();
    const bool unknown = m_reportedTo.Head() != beacon.Head() ||
                         (onChange && m_reportedTo.reporting != Reporting::ON_CHANGE);
    if (isHead)
    {
        m_handlers.toHead(m_context.self, report);
    }
    else if (unknown || report.relays != m_reported.relays ||
             age > m_context.settings.reportIntervals || loadIsNews ||
             (onChange && Differs(report)))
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
    // The head expires a link at its reported lifetime, so only a deviation from that is a change.
    const double ageS = (Simulator::Now() - *m_reportedAt).GetSeconds();
    std::map<Ipv4Address, double> change;
    for (const ReportedLink& link : m_reported.links)
    {
        change[link.neighbor] =
            link.lifetimeS > ageS ? 1 / EtxOf(link.quality, link.lifetimeS - ageS) : 0;
    }
    double best = 0;
    for (const ReportedLink& link : report.links)
    {
        if ((link.measured && Corrects(link, m_reported)) || HasOtherValues(link, m_reported))
        {
            return true;
        }
        change[link.neighbor] -= 1 / EtxOf(link.quality, link.lifetimeS);
        best = std::max(best, link.quality);
    }
    // Measured against the best link, so that a node with only poor links reports changes too.
    return std::any_of(change.begin(), change.end(), [best](const auto& link) {
        return std::abs(link.second) > NOTABLE_CHANGE * best;
    });
}

} // namespace ns3::eqpo

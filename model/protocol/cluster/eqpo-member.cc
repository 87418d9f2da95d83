// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-member.h"

#include "ns3/eqpo-link-model.h"
#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoMember");

namespace
{

/// Enough for a first estimate of each link, and to tell fading from movement.
constexpr unsigned QUICK_HELLOS = 4;
/// Urgent HELLOs and reports keep these distances, so that a burst of changes costs one of each.
constexpr double URGENT_HELLO_INTERVALS = 0.1;
/// Links tend to fail together, and one report then tells of all.
constexpr double URGENT_REPORT_INTERVALS = 0.5;
/// Without flows, the picture only has to be good enough for a first route.
constexpr double IDLE_SLOWDOWN = 2;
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

uint8_t
HalvingsAt(double load)
{
    return static_cast<uint8_t>(std::min<double>(std::log2(SlowdownAt(load)), MAX_HALVINGS));
}

} // namespace

Member::Member(Context& context,
               const Interfaces& interfaces,
               const Neighbors& neighbors,
               Ways& ways,
               Port& port,
               Handlers handlers)
    : m_context(context),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_ways(ways),
      m_port(port),
      m_handlers(std::move(handlers)),
      m_election(context.settings)
{
}

double
Member::Slowdown() const
{
    return std::max(m_interfaces.Slowdown(), m_election.Slowdown());
}

void
Member::Introduce()
{
    m_quickHellos = QUICK_HELLOS;
    m_allEchoesAt = m_hellos + QUICK_HELLOS + 3;
    m_introducedAt = Simulator::Now();
    m_reportedAt.reset();
    m_helloAlarm.RingWithin(m_context.Jitter(0, 0.25));
}

void
Member::HurryHello()
{
    const Time earliest =
        m_helloAt + m_context.settings.Intervals(URGENT_HELLO_INTERVALS * m_interfaces.Slowdown());
    m_helloAlarm.RingWithin(std::max(earliest - Simulator::Now(), Time()) +
                            m_context.Jitter(0.001, 0.015));
}

void
Member::HurryReport()
{
    m_reportIsUrgent = true;
    m_reportAlarm.RingWithin(m_context.Jitter(0.005, 0.02));
}

void
Member::SendHello()
{
    m_helloAt = Simulator::Now();
    ++m_hellos;
    m_quickHellos -= m_quickHellos > 0 ? 1 : 0;
    if (!m_interfaces.All().empty())
    {
        Elect();
        Hello hello{m_context.settings.helloInterval,
                    {},
                    m_election.Announce(m_handlers.isBusy(),
                                        IsHead() ? HalvingsAt(m_handlers.peakLoad()) : 0)};
        m_distance = 0;
        if (!IsHead())
        {
            const auto choice = m_ways.ToHead(Head());
            m_distance = choice ? choice->way.transmissions : INFINITY;
            SetWay(hello.beacon, choice ? choice->way : Way{});
        }
        hello.hasOtherInterfaces = m_interfaces.CountUp() > 1;
        if (m_context.settings.localRepair)
        {
            m_ways.Announce(hello, Slowdown() >= 2);
        }
        for (const auto& [index, active] : m_interfaces.All())
        {
            hello.radio = m_interfaces.RadioOf(index);
            hello.channel = active.tap ? active.tap->Sensor().GetChannel() : ChannelState{};
            hello.echoes = m_neighbors.EchoesFor(index, m_hellos, m_hellos == m_allEchoesAt);
            m_port.Broadcast(m_port.Compose(hello), index);
        }
        m_reportAlarm.RingWithin(m_context.Jitter(0.05, 0.25));
    }
    m_helloAlarm.RingWithin(m_quickHellos > 0 ? m_context.Jitter(0.15, 0.35)
                                              : m_context.Jitter(0.85, 1.15));
}

void
Member::Receive(Ipv4Address sender, const Hello& hello)
{
    m_election.Heard(hello);
    Elect();
    if (m_ways.Heard(sender, hello))
    {
        HurryHello();
    }
}

void
Member::Elect()
{
    if (m_context.settings.useHead &&
        m_election.Decide(m_context.self,
                          Election::RankOf(m_context.settings.designatedHead,
                                           m_interfaces.MainRadio().value_or(WIRED_RADIO))))
    {
        NS_LOG_INFO(m_context.self << " takes " << Head() << " for the head");
        m_reportedAt.reset();
        m_helloAlarm.RingWithin(m_context.Jitter(0.02, 0.2));
        m_context.traces.headChanged(Head());
        m_handlers.headChanged();
    }
}

void
Member::SendUp(const Message& message, std::optional<Ipv4Address> sender)
{
    if (IsHead())
    {
        m_port.Send(message, m_context.self);
    }
    else if (const auto choice = m_ways.ToHead(Head(), sender ? NodePath{*sender} : NodePath{}))
    {
        m_port.Send(message, choice->link.neighbor->node);
    }
}

void
Member::ReportFailures(const std::vector<Link>& links)
{
    const std::set<Ipv4Address> known = std::exchange(m_failed, {});
    for (const Link& link : links)
    {
        const Ipv4Address node = link.neighbor->node;
        const bool isKnown = known.count(node) != 0;
        if (isKnown ? !IsUsable(link.verdict)
                    : link.verdict == Verdict::GONE && link.evidence.unanswered >= MAC_ATTEMPTS)
        {
            m_failed.insert(node);
            if (!isKnown)
            {
                NS_LOG_INFO(m_context.self << " reports that " << node << " is gone");
                SendUp(m_port.Compose(Failure{node}));
            }
        }
    }
}

void
Member::ReportIfDue()
{
    if (!m_context.settings.useHead || m_context.settings.oracle || m_interfaces.All().empty() ||
        std::isinf(m_distance))
    {
        return;
    }
    const std::vector<Link> links = m_neighbors.All();
    ReportFailures(links);
    const double slowdown = (m_election.IsBusy() ? 1 : IDLE_SLOWDOWN);
    const Time age = m_reportedAt ? Simulator::Now() - *m_reportedAt : Time::Max();
    // The first estimates are rough, so at first the wait is no longer than the node's age.
    const auto older = [&](double intervals) {
        return !m_reportedAt ||
               age > std::min(m_context.settings.Intervals(slowdown * intervals - 0.5),
                              *m_reportedAt - m_introducedAt + m_context.settings.helloInterval);
    };
    const bool urgent =
        m_reportIsUrgent &&
        age > m_context.settings.Intervals(URGENT_REPORT_INTERVALS * Slowdown() * Slowdown());
    // A report costs as many transmissions as the head is away, so far nodes report less often, and
    // the head's own is free.
    const bool loadChanged =
        std::abs(m_interfaces.Load() - m_reported.channel.load) > NOTABLE_CHANGE;
    if (!IsHead() && !urgent &&
        !older(std::min(std::max(m_distance, CHANGED_REPORT_INTERVALS) *
                            (loadChanged ? 1 : Slowdown()),
                        (Slowdown() > 2 ? 2 : 1) * REPORT_INTERVALS / slowdown)))
    {
        return;
    }
    Report report = Measure(links);
    if (IsHead() || urgent || loadChanged || older(REPORT_INTERVALS) || Differs(report))
    {
        m_reportIsUrgent = false;
        m_reportedAt = Simulator::Now();
        m_reported = report;
        SendUp(m_port.Compose(std::move(report)));
    }
}

Report
Member::Measure(const std::vector<Link>& links) const
{
    Report report = m_interfaces.Describe();
    report.backlogS = m_handlers.backlogS();
    for (const Link& link : links)
    {
        if (IsUsable(link.verdict) && !link.neighbor->interval.IsZero())
        {
            const LinkEstimate& estimate = link.estimate;
            report.links.push_back({link.neighbor->node,
                                    estimate.lossDb,
                                    estimate.quality,
                                    estimate.lifeS,
                                    estimate.bitsPerSecond,
                                    estimate.measured});
        }
    }
    std::stable_sort(report.links.begin(),
                     report.links.end(),
                     [](const ReportedLink& a, const ReportedLink& b) {
                         return std::pair(a.quality, -a.lossDb) > std::pair(b.quality, -b.lossDb);
                     });
    report.links.resize(std::min(report.links.size(), MAX_REPORTED_LINKS));
    return report;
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
    // Measured against the best link, so that a node with only poor links reports changes too.
    return std::any_of(change.begin(), change.end(), [best](const auto& link) {
        return std::abs(link.second) > NOTABLE_CHANGE * best;
    });
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-member.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoMember");

namespace
{

constexpr unsigned QUICK_HELLOS = 4;
constexpr double CHANGED_REPORT_INTERVALS = 3;
constexpr double PERIODIC_REPORT_INTERVALS = 15;
constexpr double IDLE_SLOWDOWN = 2;
constexpr double NOTABLE_QUALITY_CHANGE = 0.3;

} // namespace

Member::Member(Context& context,
               const Interfaces& interfaces,
               const Neighbors& neighbors,
               Port& port,
               Handlers handlers)
    : m_context(context),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_port(port),
      m_handlers(std::move(handlers)),
      m_election(context.settings)
{
}

void
Member::Introduce()
{
    m_quickHellos = QUICK_HELLOS;
    m_introducedAt = Simulator::Now();
    m_reportedAt.reset();
    m_helloAlarm.RingWithin(m_context.Jitter(0, 0.25));
}

void
Member::SendHello()
{
    m_quickHellos -= m_quickHellos > 0 ? 1 : 0;
    if (!m_interfaces.All().empty())
    {
        Elect();
        ChooseParent();
        const Beacon beacon = m_election.Announce(m_handlers.isBusy());
        for (const auto& active : m_interfaces.All())
        {
            m_port.Broadcast(m_port.Compose(Hello{m_context.settings.helloInterval,
                                                  m_interfaces.RadioOf(active.first),
                                                  beacon}),
                             active.first);
        }
        m_reportAlarm.RingWithin(m_context.Jitter(0.05, 0.25));
    }
    m_helloAlarm.RingWithin(m_quickHellos > 0 ? m_context.Jitter(0.15, 0.35)
                                              : m_context.Jitter(0.85, 1.15));
}

void
Member::Receive(const Hello& hello)
{
    m_election.Heard(hello);
    Elect();
}

void
Member::Elect()
{
    if (m_election.Decide(m_context.self,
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
Member::ChooseParent()
{
    std::vector<Election::Way> ways;
    for (const Neighbor* neighbor : m_neighbors.Present())
    {
        ways.push_back(
            {neighbor->node, neighbor->hello->beacon, 1 / m_neighbors.Quality(*neighbor)});
    }
    m_election.ChooseParent(ways);
}

void
Member::SendUp(const Message& message)
{
    ChooseParent();
    if (const auto parent = m_election.Parent())
    {
        m_port.Send(message, *parent);
    }
}

void
Member::ReportFailure(Ipv4Address neighbor)
{
    m_reported.erase(neighbor);
    SendUp(m_port.Compose(Failure{neighbor}));
}

void
Member::ReportIfDue()
{
    if (m_context.settings.oracle || m_interfaces.All().empty() || !m_election.Parent())
    {
        return;
    }
    const double slowdown = m_election.IsBusy() ? 1 : IDLE_SLOWDOWN;
    // The first estimates are rough, so at first the wait is no longer than the node's age.
    const auto older = [&](double intervals) {
        return !m_reportedAt ||
               Simulator::Now() - *m_reportedAt >
                   std::min(m_context.settings.Intervals(slowdown * intervals - 0.5),
                            *m_reportedAt - m_introducedAt + m_context.settings.helloInterval);
    };
    // A report costs as many transmissions as the head is away, so far nodes report less often, and
    // the head's own is free.
    if (!IsHead() &&
        !older(
            std::clamp(m_election.Distance(), CHANGED_REPORT_INTERVALS, PERIODIC_REPORT_INTERVALS)))
    {
        return;
    }
    const Report report = Measure();
    if (IsHead() || older(PERIODIC_REPORT_INTERVALS) || Differs(report))
    {
        m_reportedAt = Simulator::Now();
        m_reported.clear();
        for (const ReportedLink& link : report.links)
        {
            m_reported[link.neighbor] = link.quality;
        }
        SendUp(m_port.Compose(report));
    }
}

Report
Member::Measure() const
{
    Report report{m_interfaces.MainRadio().value_or(WIRED_RADIO), m_interfaces.Networks(), {}};
    for (const Neighbor* neighbor : m_neighbors.Present())
    {
        report.links.push_back(
            {neighbor->node, m_neighbors.LossDb(*neighbor), m_neighbors.Quality(*neighbor)});
    }
    std::stable_sort(
        report.links.begin(),
        report.links.end(),
        [](const ReportedLink& a, const ReportedLink& b) { return a.quality > b.quality; });
    report.links.resize(std::min(report.links.size(), MAX_REPORTED_LINKS));
    return report;
}

bool
Member::Differs(const Report& report) const
{
    std::map<Ipv4Address, double> change = m_reported;
    double best = 0;
    for (const ReportedLink& link : report.links)
    {
        change[link.neighbor] -= link.quality;
        best = std::max(best, link.quality);
    }
    // Measured against the best link, so that a node with only poor links reports changes too.
    return std::any_of(change.begin(), change.end(), [best](const auto& link) {
        return std::abs(link.second) > NOTABLE_QUALITY_CHANGE * best;
    });
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-topology.h"

#include "eqpo-link-costs.h"
#include "model/link/eqpo-link-model.h"

namespace ns3::eqpo
{

namespace
{

/// A report is kept for so many periods, which is longer than the gap between rare reports.
constexpr double REPORTS_PER_LIFETIME = 20;
/// The weight of a link's age. A route has about this many links, and fails with any of them.
constexpr double AGE_PENALTY_FACTOR = 3;
/// The least ln(ETX) that a report can express. The head's own links are rated no better.
constexpr double MIN_LOG_ETX = 1.0 / 256;
/// A link with a higher ln(ETX) is useless anyway, so the cost is capped here.
constexpr double MAX_LOG_ETX = 20;

/// On a link that is worse than this, one end may well hear nothing.
constexpr double AUDIBLE_QUALITY = 0.1;

} // namespace

Topology::Topology(const Settings& settings)
    : m_settings(settings)
{
}

void
Topology::Update(Ipv4Address node, const Report& report)
{
    m_usual = report;
    m_usual.links = {};
    m_reports.Keep(node, m_settings.Intervals(REPORTS_PER_LIFETIME * m_settings.reportIntervals)) =
        {m_usual, report.links.size() >= m_settings.MaxReportedLinks(), Simulator::Now()};
    for (const ReportedLink& link : report.links)
    {
        Update({node, link});
        m_endRate.Add(1 / std::max(link.lifetimeS, MIN_ROUTE_LIFETIME_S), 8 * MAX_REPORTED_LINKS);
    }
}

void
Topology::Update(const LinkRecord& record)
{
    m_links.Keep({record.from, record.link.neighbor},
                 m_settings.Intervals(REPORTS_PER_LIFETIME * m_settings.reportIntervals)) = {
        record.link,
        Simulator::Now()};
}

void
Topology::Clear()
{
    m_reports.Clear();
    m_links.Clear();
}

NodePath
Topology::OwnersOf(Ipv4Address destination) const
{
    if (m_reports.Find(destination) != nullptr)
    {
        return {destination};
    }
    std::map<uint8_t, NodePath> owners;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        for (const Network& network : entry.report.networks)
        {
            if (network.Contains(destination))
            {
                owners[network.prefixLength].push_back(node);
            }
        }
    });
    return owners.empty() ? NodePath{} : owners.rbegin()->second;
}

bool
Topology::HasUniformRadios() const
{
    // Reports round both figures, and the head's own are exact.
    constexpr double ROUNDING = 1.1;
    bool uniform = !m_reports.Keys().empty();
    m_reports.ForEach([&](Ipv4Address /* node */, const Entry& entry) {
        uniform = uniform && entry.report.powerRangeDb == 0 &&
                  std::abs(entry.report.radio.txPowerDbm - m_usual.radio.txPowerDbm) < ROUNDING_DB;
    });
    double slowest = HUGE_VAL;
    double fastest = 0;
    m_links.ForEach([&](const auto& /* ends */, const Reported& reported) {
        if (reported.link.lifetimeS > 0)
        {
            slowest = std::min(slowest, reported.link.bitsPerSecond);
            fastest = std::max(fastest, reported.link.bitsPerSecond);
        }
    });
    return uniform && fastest <= ROUNDING * slowest;
}

const Topology::Reported*
Topology::Find(Ipv4Address from, Ipv4Address to) const
{
    const Reported* reported = m_links.Find({from, to});
    const Entry* entry = m_reports.Find(from);
    return reported != nullptr && (entry == nullptr || reported->at >= entry->at) ? reported
                                                                                  : nullptr;
}

bool
Topology::IsDenied(Ipv4Address node, const Reported& reported) const
{
    const Entry* other = m_reports.Find(reported.link.neighbor);
    return other != nullptr && other->at > reported.at && !other->full &&
           reported.link.quality > AUDIBLE_QUALITY && Find(reported.link.neighbor, node) == nullptr;
}

std::optional<NetworkView::Link>
Topology::Direction(Ipv4Address from, Ipv4Address to, bool reportsChanges) const
{
    const Reported* forward = Find(from, to);
    const Reported* reverse = Find(to, from);
    // Only the sender knows a link's added objectives.
    if (!m_settings.added.empty() &&
        (forward == nullptr || forward->link.lifetimeS == 0 ||
         std::count(forward->link.values.begin(), forward->link.values.end(), INFINITY) > 0))
    {
        return std::nullopt;
    }
    const Reported& newer = forward == nullptr || (reverse != nullptr && reverse->at > forward->at)
                                ? *reverse
                                : *forward;
    const double ageS = (Simulator::Now() - newer.at).GetSeconds();
    const double agePenalty = reportsChanges ? 0 : AGE_PENALTY_FACTOR * m_endRate.value * ageS;
    if (newer.link.lifetimeS - ageS <= MIN_ROUTE_LIFETIME_S || agePenalty > 1)
    {
        return std::nullopt;
    }
    // The sender's report is ignored if it is much older than the receiver's, or if the link has
    // since come back.
    const bool bySender = forward != nullptr && forward->link.lifetimeS > 0 &&
                          newer.at - forward->at <=
                              m_settings.Intervals(reportsChanges ? m_settings.reportIntervals : 1);
    // A node that has not reported is assumed to be like its neighbour.
    const auto reportOf = [this](Ipv4Address node, Ipv4Address neighbor) -> const Report& {
        const Entry* entry = m_reports.Find(m_reports.Find(node) != nullptr ? node : neighbor);
        return entry != nullptr ? entry->report : m_usual;
    };
    const Report& sending = reportOf(from, to);
    const Report& receiving = reportOf(to, from);

    ReportedLink link = (bySender ? *forward : newer).link;
    link.lifetimeS = newer.link.lifetimeS - ageS;
    double logEtx = -std::log(link.quality);
    if (!bySender)
    {
        // The receiver has reported the opposite direction, in which data and ACK change places.
        const auto logEtxOf = [&](const Report& first, const Report& second) {
            return std::min(
                LinkLogEtx(first.radio, second.radio, link.pathLossDb, sending.channel.spreadDb),
                MAX_LOG_ETX);
        };
        logEtx =
            std::max(0.0, logEtx + logEtxOf(sending, receiving) - logEtxOf(receiving, sending));
    }
    // An old link is worth less, the more likely it is to have ended.
    logEtx += agePenalty;
    link.quality = std::exp(-std::clamp(logEtx, MIN_LOG_ETX, MAX_LOG_ETX));
    NetworkView::Link costs = CostsOf(sending, receiving, link);
    if (!m_settings.added.empty())
    {
        costs.values = forward->link.values;
        costs.values.resize(m_settings.added.size());
    }
    return costs;
}

NetworkView
Topology::View(bool reportsChanges) const
{
    NetworkView view({m_settings.added.begin(), m_settings.added.end()});
    view.linkEndRate = m_endRate.value;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        if (!entry.report.relays)
        {
            view.SetNoRelay(node);
        }
    });
    const auto add = [&](Ipv4Address from, Ipv4Address to) {
        if (const auto link = Direction(from, to, reportsChanges))
        {
            view.SetLink(from, to, *link);
        }
    };
    m_links.ForEach([&](const auto& ends, const Reported& reported) {
        const auto& [from, to] = ends;
        if (Find(from, to) != nullptr && !IsDenied(from, reported))
        {
            view.SetNeighbors(from, to);
            add(from, to);
            // A link that both ends have reported is visited twice.
            if (Find(to, from) == nullptr)
            {
                add(to, from);
            }
        }
    });
    return view;
}

} // namespace ns3::eqpo

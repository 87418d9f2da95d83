// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-topology.h"

#include "eqpo-link-costs.h"
#include "model/link/eqpo-link-model.h"

namespace ns3::eqpo
{

namespace
{

/// Longer than a node whose links have not changed stays silent.
constexpr double REPORT_LIFETIME_INTERVALS = 20 * REPORT_INTERVALS;
/// A route has about so many links, and fails with any of them.
constexpr double DISTRUST = 3;
/// A link that needs more attempts than this is as good as gone, and is no dearer for more.
constexpr double GREATEST_STRAIN = 20;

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
    m_reports.Keep(node, m_settings.Intervals(REPORT_LIFETIME_INTERVALS)) = {m_usual,
                                                                             report.links.size() >=
                                                                                 MAX_REPORTED_LINKS,
                                                                             Simulator::Now()};
    for (const ReportedLink& link : report.links)
    {
        Update({node, link});
        m_endRate.Add(1 / std::max(link.lifeS, LEAST_ROUTE_LIFE_S), 8 * MAX_REPORTED_LINKS);
    }
}

void
Topology::Update(const Leg& leg)
{
    m_links.Keep({leg.from, leg.link.neighbor},
                 m_settings.Intervals(REPORT_LIFETIME_INTERVALS)) = {leg.link, Simulator::Now()};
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
    m_links.ForEach([&](const auto& /* ends */, const Told& told) {
        if (told.link.lifeS > 0)
        {
            slowest = std::min(slowest, told.link.bitsPerSecond);
            fastest = std::max(fastest, told.link.bitsPerSecond);
        }
    });
    return uniform && fastest <= ROUNDING * slowest;
}

const Topology::Told*
Topology::Find(Ipv4Address from, Ipv4Address to) const
{
    const Told* told = m_links.Find({from, to});
    const Entry* entry = m_reports.Find(from);
    return told != nullptr && (entry == nullptr || told->at >= entry->at) ? told : nullptr;
}

bool
Topology::IsDenied(Ipv4Address node, const Told& told) const
{
    const Entry* other = m_reports.Find(told.link.neighbor);
    return other != nullptr && other->at > told.at && !other->full &&
           told.link.quality > AUDIBLE_QUALITY && Find(told.link.neighbor, node) == nullptr;
}

std::optional<NetworkView::Link>
Topology::Direction(Ipv4Address from, Ipv4Address to, bool watched) const
{
    const Told* toldForth = Find(from, to);
    const Told* toldBack = Find(to, from);
    const Told& newer =
        toldForth == nullptr || (toldBack != nullptr && toldBack->at > toldForth->at) ? *toldBack
                                                                                      : *toldForth;
    const double ageS = (Simulator::Now() - newer.at).GetSeconds();
    const double doubt = watched ? 0 : DISTRUST * m_endRate.value * ageS;
    if (newer.link.lifeS - ageS <= LEAST_ROUTE_LIFE_S || doubt > 1)
    {
        return std::nullopt;
    }
    // What the sender has told long before the receiver, or of a link that has since come back, is
    // void.
    const bool bySender =
        toldForth != nullptr && toldForth->link.lifeS > 0 &&
        newer.at - toldForth->at <= m_settings.Intervals(watched ? REPORT_INTERVALS : 1);
    // A node that has not reported is taken to be like its neighbour.
    const auto reportOf = [this](Ipv4Address node, Ipv4Address neighbor) -> const Report& {
        const Entry* entry = m_reports.Find(m_reports.Find(node) != nullptr ? node : neighbor);
        return entry != nullptr ? entry->report : m_usual;
    };
    const Report& sending = reportOf(from, to);
    const Report& receiving = reportOf(to, from);

    ReportedLink link = (bySender ? *toldForth : newer).link;
    link.lifeS = newer.link.lifeS - ageS;
    double strain = -std::log(link.quality);
    if (!bySender)
    {
        // The receiver has reported the opposite direction, in which data and ACK change places.
        const auto strainOf = [&](const Report& first, const Report& second) {
            return std::min(
                LinkStrain(first.radio, second.radio, link.lossDb, sending.channel.spreadDb),
                GREATEST_STRAIN);
        };
        strain =
            std::max(0.0, strain + strainOf(sending, receiving) - strainOf(receiving, sending));
    }
    // An old link is worth less, the more likely it is to have ended.
    strain += doubt;
    link.quality = std::exp(-std::min(strain, GREATEST_STRAIN));
    return CostsOf(sending, receiving, link);
}

NetworkView
Topology::View(bool watched) const
{
    NetworkView view;
    const auto add = [&](Ipv4Address from, Ipv4Address to) {
        if (const auto link = Direction(from, to, watched))
        {
            view.SetLink(from, to, *link);
        }
    };
    m_links.ForEach([&](const auto& ends, const Told& told) {
        const auto& [from, to] = ends;
        if (Find(from, to) != nullptr && !IsDenied(from, told))
        {
            add(from, to);
            // A link that both ends have told of comes up twice.
            if (Find(to, from) == nullptr)
            {
                add(to, from);
            }
        }
    });
    return view;
}

} // namespace ns3::eqpo

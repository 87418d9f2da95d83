// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-topology.h"

#include "eqpo-link-costs.h"

#include "ns3/eqpo-link-model.h"

namespace ns3::eqpo
{

namespace
{

/// An idle network reports half as often, and one of its reports may be lost.
constexpr double REPORT_LIFETIME_INTERVALS = 4 * REPORT_INTERVALS + LIVENESS_INTERVALS;
/// Until the report that follows a failure has had time to come.
constexpr double FAILURE_LIFETIME_INTERVALS = 3;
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
    Entry& entry = m_reports.Keep(node, m_settings.Intervals(REPORT_LIFETIME_INTERVALS));
    entry = {report, {}, Simulator::Now()};
    entry.report.links = {};
    for (const ReportedLink& link : report.links)
    {
        entry.links[link.neighbor] = link;
    }
}

void
Topology::Clear()
{
    m_reports.Clear();
}

void
Topology::Fail(Ipv4Address node, Ipv4Address neighbor)
{
    m_failures.Keep({node, neighbor}, m_settings.Intervals(FAILURE_LIFETIME_INTERVALS));
    for (const auto& [end, other] : {std::pair(node, neighbor), std::pair(neighbor, node)})
    {
        if (Entry* entry = m_reports.Find(end))
        {
            entry->links.erase(other);
        }
    }
}

Ipv4Address
Topology::OwnerOf(Ipv4Address destination) const
{
    Ipv4Address owner = destination;
    int longest = m_reports.Find(destination) != nullptr ? 32 : -1;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        for (const Network& network : entry.report.networks)
        {
            if (network.prefixLength > longest && network.Contains(destination))
            {
                longest = network.prefixLength;
                owner = node;
            }
        }
    });
    return owner;
}

double
Topology::PeakLoad() const
{
    // A loaded node that has left the cluster does not take its report back.
    const Time oldest = Simulator::Now() - m_settings.Intervals(2 * REPORT_INTERVALS);
    double load = 0;
    m_reports.ForEach([&](Ipv4Address /* node */, const Entry& entry) {
        load = std::max(load, entry.receivedAt > oldest ? entry.report.channel.load : 0);
    });
    return load;
}

bool
Topology::IsDenied(Ipv4Address node, const Entry& entry, const ReportedLink& link) const
{
    const Entry* other = m_reports.Find(link.neighbor);
    if (other != nullptr && other->links.count(node) != 0)
    {
        return false;
    }
    return m_failures.Find({link.neighbor, node}) != nullptr ||
           (other != nullptr && other->receivedAt > entry.receivedAt &&
            link.quality > AUDIBLE_QUALITY && other->links.size() < MAX_REPORTED_LINKS);
}

std::optional<NetworkView::Link>
Topology::Direction(Ipv4Address from, Ipv4Address to) const
{
    const Entry* sender = m_reports.Find(from);
    const Entry* receiver = m_reports.Find(to);
    const auto reported = [](const Entry* end, Ipv4Address neighbor) -> const ReportedLink* {
        return end != nullptr && end->links.count(neighbor) != 0 ? &end->links.at(neighbor)
                                                                 : nullptr;
    };
    const ReportedLink* forth = reported(sender, to);
    const ReportedLink* back = reported(receiver, from);
    // A node that has not reported is taken to be like its neighbour.
    const Report& sending = (sender != nullptr ? sender : receiver)->report;
    const Report& receiving = (receiver != nullptr ? receiver : sender)->report;

    const bool backIsNewer =
        forth == nullptr || (back != nullptr && receiver->receivedAt > sender->receivedAt);
    ReportedLink link = forth != nullptr ? *forth : *back;
    link.lifeS = (backIsNewer ? back : forth)->lifeS -
                 (Simulator::Now() - (backIsNewer ? receiver : sender)->receivedAt).GetSeconds();
    double strain = -std::log(link.quality);
    if (back != nullptr && (forth == nullptr || !forth->measured))
    {
        // The receiver has reported the opposite direction, in which data and ACK change places.
        const double spreadDb = sending.channel.spreadDb;
        const auto strainOf = [&](const Report& first, const Report& second) {
            return std::min(LinkStrain(first.radio, second.radio, back->lossDb, spreadDb),
                            GREATEST_STRAIN);
        };
        const double turned = std::max(0.0,
                                       -std::log(back->quality) + strainOf(sending, receiving) -
                                           strainOf(receiving, sending));
        // The more signals spread, the rougher each end's estimate is, and the more the other's
        // adds.
        const double weight =
            forth == nullptr ? 1 : std::min(spreadDb / RAYLEIGH_SPREAD_DB, 1.0) / 2;
        link.lossDb += weight * (back->lossDb - link.lossDb);
        if (forth == nullptr || sending.powerRangeDb == 0)
        {
            strain += weight * (turned - strain);
        }
    }
    link.quality = std::exp(-std::min(strain, GREATEST_STRAIN));
    return link.lifeS > LEAST_ROUTE_LIFE_S ? std::optional(CostsOf(sending, receiving, link))
                                           : std::nullopt;
}

NetworkView
Topology::View() const
{
    NetworkView view;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        for (const auto& [neighbor, link] : entry.links)
        {
            if (IsDenied(node, entry, link))
            {
                continue;
            }
            // A link that both ends have reported comes up twice.
            const Entry* other = m_reports.Find(neighbor);
            const bool mutual = other != nullptr && other->links.count(node) != 0;
            if (const auto forth = Direction(node, neighbor))
            {
                view.SetLink(node, neighbor, *forth);
            }
            if (const auto back = mutual ? std::nullopt : Direction(neighbor, node))
            {
                view.SetLink(neighbor, node, *back);
            }
        }
    });
    return view;
}

} // namespace ns3::eqpo

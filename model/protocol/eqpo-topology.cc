// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-topology.h"

#include "ns3/eqpo-link-model.h"

namespace ns3::eqpo
{

namespace
{

constexpr double REPORT_LIFETIME_INTERVALS = 25;
constexpr double FAILURE_LIFETIME_INTERVALS = 3;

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
    entry = {{report.txPowerDbm, report.noiseDbm, report.networks, {}}, {}, Simulator::Now()};
    for (const ReportedLink& link : report.links)
    {
        entry.links[link.neighbor] = link;
    }
}

void
Topology::Clear()
{
    for (const Ipv4Address& node : m_reports.Keys())
    {
        m_reports.Erase(node);
    }
}

void
Topology::Fail(Ipv4Address node, Ipv4Address neighbor)
{
    m_failures.Keep({node, neighbor}, m_settings.Intervals(FAILURE_LIFETIME_INTERVALS)) =
        Simulator::Now();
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

std::optional<ReportedLink>
Topology::Reconcile(Ipv4Address node, const Entry& entry, const ReportedLink& link) const
{
    const Entry* other = m_reports.Find(link.neighbor);
    if (other != nullptr && other->links.count(node) != 0)
    {
        const ReportedLink& back = other->links.at(node);
        // Both are estimates of a loss, which enters the quality's exponent as a factor.
        return ReportedLink{link.neighbor,
                            (link.lossDb + back.lossDb) / 2,
                            std::exp(-std::sqrt(std::log(link.quality) * std::log(back.quality)))};
    }
    const bool denied = other != nullptr && other->receivedAt > entry.receivedAt &&
                        link.quality > AUDIBLE_QUALITY && other->links.size() < MAX_REPORTED_LINKS;
    if (denied || m_failures.Find({link.neighbor, node}) != nullptr)
    {
        return std::nullopt;
    }
    return link;
}

NetworkView
Topology::View() const
{
    NetworkView view;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        for (const auto& [neighbor, reported] : entry.links)
        {
            const auto link = Reconcile(node, entry, reported);
            if (!link)
            {
                continue;
            }
            const auto direction = [&](const Report& sender, const Report& receiver) {
                return NetworkView::Link{
                    link->lossDb,
                    BerWeight(FromDb(sender.txPowerDbm - link->lossDb - receiver.noiseDbm)),
                    1 / link->quality};
            };
            const Entry* other = m_reports.Find(neighbor);
            const Report& far = other != nullptr ? other->report : entry.report;
            view.SetLink(node, neighbor, direction(entry.report, far));
            view.SetLink(neighbor, node, direction(far, entry.report));
        }
    });
    m_failures.ForEach([&](const auto& ends, const Time& failedAt) {
        const Entry* silent = m_reports.Find(ends.second);
        if (silent == nullptr || silent->receivedAt <= failedAt)
        {
            view.Suspect(ends.second);
        }
    });
    return view;
}

} // namespace ns3::eqpo

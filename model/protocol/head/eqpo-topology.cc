// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-topology.h"

#include "ns3/eqpo-link-model.h"

namespace ns3::eqpo
{

namespace
{

constexpr double REPORT_LIFETIME_INTERVALS = 65;
constexpr double FAILURE_LIFETIME_INTERVALS = 3;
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
    entry = {report.radio, report.networks, {}, Simulator::Now()};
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
        for (const Network& network : entry.networks)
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

NetworkView::Link
Topology::Direction(Ipv4Address from, Ipv4Address to) const
{
    const Entry* sender = m_reports.Find(from);
    const Entry* receiver = m_reports.Find(to);
    // A node that has not reported is taken to be like its neighbour.
    const Radio& sending = (sender != nullptr ? sender : receiver)->radio;
    const Radio& receiving = (receiver != nullptr ? receiver : sender)->radio;
    double reports = 0;
    double lossDb = 0;
    double strainDb = 0;
    const auto add = [&](const Entry* end, Ipv4Address neighbor, double factor) {
        if (end != nullptr && end->links.count(neighbor) != 0)
        {
            ++reports;
            lossDb += end->links.at(neighbor).lossDb;
            strainDb += ToDb(-std::log(end->links.at(neighbor).quality) * factor);
        }
    };
    add(sender, to, 1);
    // The receiver has reported the opposite direction, in which data and ACK change places.
    add(receiver, from, LinkStrain(sending, receiving, 0) / LinkStrain(receiving, sending, 0));
    lossDb /= reports;
    return {lossDb,
            BerWeight(FromDb(sending.txPowerDbm - lossDb - receiving.noiseDbm)),
            std::exp(std::min(FromDb(strainDb / reports), GREATEST_STRAIN))};
}

NetworkView
Topology::View() const
{
    NetworkView view;
    m_reports.ForEach([&](Ipv4Address node, const Entry& entry) {
        for (const auto& [neighbor, link] : entry.links)
        {
            if (!IsDenied(node, entry, link))
            {
                view.SetLink(node, neighbor, Direction(node, neighbor));
                view.SetLink(neighbor, node, Direction(neighbor, node));
            }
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

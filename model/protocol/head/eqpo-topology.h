// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TOPOLOGY_H
#define EQPO_TOPOLOGY_H

#include "eqpo-network-view.h"

#include "ns3/eqpo-expiring-map.h"
#include "ns3/eqpo-settings.h"

namespace ns3::eqpo
{

/// The reports that the cluster head holds, and the picture that they give.
class Topology
{
  public:
    /// @param settings must outlive the topology
    explicit Topology(const Settings& settings);

    /// Replaces what @p node has reported.
    void Update(Ipv4Address node, const Report& report);
    /// Forgets all reports.
    void Clear();
    /// Removes the link on which @p node gets no answer.
    void Fail(Ipv4Address node, Ipv4Address neighbor);

    /// @return the node through which @p destination is reached: the one with the longest matching
    /// prefix, else itself
    Ipv4Address OwnerOf(Ipv4Address destination) const;
    /// @return the highest load that a node has lately reported
    double PeakLoad() const;
    /// @return the network as it is now believed to be
    NetworkView View() const;

  private:
    /// A node's latest report.
    struct Entry
    {
        Report report;                             ///< without its links
        std::map<Ipv4Address, ReportedLink> links; ///< by neighbour
        Time receivedAt;                           ///< when it came
    };

    /// @return whether the other end has since denied a link that @p node has reported
    bool IsDenied(Ipv4Address node, const Entry& entry, const ReportedLink& link) const;
    /// @return one direction of a link, from what either end or both have reported of it; nothing
    /// if it has ended by now
    std::optional<NetworkView::Link> Direction(Ipv4Address from, Ipv4Address to) const;

    const Settings& m_settings;                      ///< for the interval
    ExpiringMap<Ipv4Address, Entry> m_reports{4096}; ///< by node
    /// By node and silent neighbour.
    ExpiringMap<std::pair<Ipv4Address, Ipv4Address>, bool> m_failures{1024};
};

} // namespace ns3::eqpo

#endif // EQPO_TOPOLOGY_H

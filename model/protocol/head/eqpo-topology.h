// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TOPOLOGY_H
#define EQPO_TOPOLOGY_H

#include "eqpo-network-view.h"
#include "model/eqpo-expiring-map.h"
#include "model/link/eqpo-signal-track.h"
#include "model/protocol/base/eqpo-settings.h"

namespace ns3::eqpo
{

/// The link-state database of the cluster head.
class Topology
{
  public:
    /// @param settings must outlive the topology
    explicit Topology(const Settings& settings);

    /// Replaces what @p node has reported.
    void Update(Ipv4Address node, const Report& report);
    /// Replaces what is known of one direction of a link.
    void Update(const LinkRecord& record);
    /// Forgets all reports.
    void Clear();

    /// @return the nodes that announce @p destination with the longest matching prefix
    NodePath OwnersOf(Ipv4Address destination) const;
    /// @return whether all nodes are known to send at one fixed power, and all links at one rate
    bool HasUniformRadios() const;
    /// @param reportsChanges whether nodes report their changes, so that silence means no change
    /// @return the network as it is now believed to be
    NetworkView View(bool reportsChanges = true) const;

  private:
    /// A node's latest report, without its links.
    struct Entry
    {
        Report report;
        bool full{false}; ///< whether it may have left links out
        Time at;
    };

    /// One direction of a link.
    struct Reported
    {
        ReportedLink link;
        Time at;
    };

    /// @return what @p from has reported of the link, unless its latest report left the link out
    const Reported* Find(Ipv4Address from, Ipv4Address to) const;
    /// @return whether a newer report of the other end lacks a link that @p node has reported
    bool IsDenied(Ipv4Address node, const Reported& reported) const;
    /// @return one direction of a link, as its sender has reported it, or else its receiver;
    /// nothing if it has expired
    std::optional<NetworkView::Link> Direction(Ipv4Address from,
                                               Ipv4Address to,
                                               bool reportsChanges) const;

    const Settings& m_settings;                      ///< for the interval
    ExpiringMap<Ipv4Address, Entry> m_reports{4096}; ///< by node
    ExpiringMap<std::pair<Ipv4Address, Ipv4Address>, Reported> m_links{4096 * MAX_REPORTED_LINKS};
    /// The latest report of any node, which stands in for those that have sent none.
    Report m_usual;
    /// The share of links that break per second.
    RunningMean m_endRate;
};

} // namespace ns3::eqpo

#endif // EQPO_TOPOLOGY_H

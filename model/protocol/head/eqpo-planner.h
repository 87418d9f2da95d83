// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLANNER_H
#define EQPO_PLANNER_H

#include "eqpo-network-view.h"

#include "ns3/eqpo-context.h"
#include "ns3/eqpo-expiring-map.h"

namespace ns3::eqpo
{

/// Runs the cluster head's optimiser, one problem at a time, and keeps each front while it serves.
class Planner
{
  public:
    /// @param onReady asked to look again after the given time, when a computation ends
    Planner(Context& context, std::function<void(Time)> onReady);

    /**
     * @return the front between two nodes, at the costs of @p view. It is empty if there is no
     * route, and while the first front is being computed.
     */
    std::vector<Candidate> FrontOf(const NetworkView& view, Ipv4Address from, Ipv4Address to);

  private:
    /// What is kept for a pair of nodes.
    struct Plan
    {
        std::vector<NodePath> paths;               ///< the front in use
        std::optional<std::vector<NodePath>> next; ///< the front being computed
        Time readyAt;                              ///< when the latest computation ends
        double stretch{1}; ///< the front's fewest transmissions, over those of the cheapest route
    };

    /// Runs the optimiser, and occupies the head for the time that this takes.
    void Compute(const NetworkView& view, const Candidate& cheapest, Plan& plan);

    Context& m_context;                                                   ///< shared by all parts
    std::function<void(Time)> m_onReady;                                  ///< see the constructor
    ExpiringMap<std::pair<Ipv4Address, Ipv4Address>, Plan> m_plans{4096}; ///< by both ends
    Time m_busyUntil; ///< when all computations end
};

} // namespace ns3::eqpo

#endif // EQPO_PLANNER_H

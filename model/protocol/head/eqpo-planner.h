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
    std::vector<Candidate> FrontOf(const NetworkView& view, const NetworkView::Problem& problem);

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
    void Compute(const NetworkView& view,
                 const NetworkView::Problem& problem,
                 const Candidate& cheapest,
                 Plan& plan);

    Context& m_context;
    std::function<void(Time)> m_onReady;
    /// By both ends, and whether the objectives are the measured ones.
    ExpiringMap<std::tuple<Ipv4Address, Ipv4Address, bool>, Plan> m_plans{4096};
    /// When all computations end.
    Time m_busyUntil;
};

} // namespace ns3::eqpo

#endif // EQPO_PLANNER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLANNER_H
#define EQPO_PLANNER_H

#include "eqpo-network-view.h"
#include "model/eqpo-expiring-map.h"
#include "model/optimizer/eqpo-optimizer.h"
#include "model/protocol/base/eqpo-context.h"

namespace ns3::eqpo
{

/// @return the optimiser's options, from the attributes
Options OptionsFrom(const Settings& settings);

/// Runs the cluster head's optimiser, one problem at a time, and caches each front until it is
/// outdated.
class Planner
{
  public:
    /// @param onReady is given the time until a pending computation ends
    Planner(Context& context, std::function<void(Time)> onReady);

    /**
     * @return the front between two nodes, at the costs of @p view. It is empty if there is no
     * route, and while the first front is being computed.
     */
    std::vector<Candidate> FrontOf(const NetworkView& view, const NetworkView::Problem& problem);

    /// Keeps the head busy for as long as @p work, the @p toffolis and the optimiser's real seconds
    /// take.
    /// @return when it is done
    Time Occupy(const Cfe& work, uint64_t toffolis = 0, double wallS = 0);

  private:
    /// What is kept for a pair of nodes.
    struct Plan
    {
        std::vector<Candidate> routes;              ///< the front in use, at the costs of its time
        std::optional<std::vector<Candidate>> next; ///< the front being computed
        Time readyAt;                               ///< when the latest computation ends
        double stretch{1};       ///< the front's lowest ETX, over that of the cheapest route
        double energyStretch{1}; ///< likewise its least energy, where powers are chosen
        double addedValues{0};   ///< NetworkView::SumOfAddedValues() at the time
    };

    Time TimeFor(const Cfe& work, uint64_t toffolis, double wallS) const;
    /// Runs the optimiser, and occupies the head for the time that this takes.
    void Compute(const NetworkView& view,
                 const NetworkView::Problem& problem,
                 const Candidate& cheapest,
                 Plan& plan);

    Context& m_context;
    std::function<void(Time)> m_onReady;
    /// By both ends, whether the objectives are the measured ones, and whether powers are chosen.
    ExpiringMap<std::tuple<Ipv4Address, Ipv4Address, bool, bool>, Plan> m_plans{4096};
    /// When all computations end.
    Time m_busyUntil;
};

} // namespace ns3::eqpo

#endif // EQPO_PLANNER_H

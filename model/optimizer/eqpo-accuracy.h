// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ACCURACY_H
#define EQPO_ACCURACY_H

#include "eqpo-link-graph.h"

#include <functional>

namespace ns3::eqpo
{

/// The most nodes for which every route is visited (9,864,101 routes).
constexpr NodeIndex MAX_EXHAUSTIVE_NODES = 12;

/// The most nodes for which every route is put into a database (986,410 routes).
constexpr NodeIndex MAX_FULL_DATABASE_NODES = 11;

/// @return the number of loop-free routes between two nodes of a complete graph
double CountRoutes(unsigned nodes);

/// Visits every loop-free route between two nodes, with each link's first choice.
/// @param pursue if set, decides from a partial route's cost whether to go on with it
void ForEachRoute(const LinkGraph& graph,
                  NodeIndex source,
                  NodeIndex destination,
                  const std::function<void(const Route&)>& visit,
                  const std::function<bool(const Cost&)>& pursue = {});

/// How close a reported front is to the true one.
struct Accuracy
{
    double completion{0}; ///< the share of the true front that was found
    double falseShare{0}; ///< the share of the reported routes that are not on the true front
};

/// Compares a front with the true one, which must be sorted as Solve() returns it.
Accuracy CompareFronts(const std::vector<Route>& reported, const std::vector<Route>& truth);

/**
 * The Pareto distance: the share of a complete graph's routes that dominate a reported route,
 * averaged over the reported routes. The work grows with the number of those routes.
 * @param truth the true front, sorted as Solve() returns it
 */
double ParetoDistance(const LinkGraph& graph,
                      const std::vector<Route>& reported,
                      const std::vector<Route>& truth,
                      Dominance dominance);

} // namespace ns3::eqpo

#endif // EQPO_ACCURACY_H

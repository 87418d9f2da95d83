// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SINGLE_OBJECTIVE_H
#define EQPO_SINGLE_OBJECTIVE_H

#include "eqpo-search.h"

namespace ns3::eqpo
{

/**
 * Finds the routes with the fewest hops. Where there are several, as without a direct link, these
 * are the most reliable of them and the one with the least loss.
 * @return no route if there is none, else one or two
 */
std::vector<Route> FewestHopRoutes(Search& search);

/**
 * Finds each objective's optimum by dynamic programming. The other objectives break ties, so the
 * routes are Pareto-optimal. A comparison of one objective is charged a third of a CFE.
 * @return the distinct optima; none if there is no route
 */
std::vector<Route> SingleObjectiveOptima(Search& search);

} // namespace ns3::eqpo

#endif // EQPO_SINGLE_OBJECTIVE_H

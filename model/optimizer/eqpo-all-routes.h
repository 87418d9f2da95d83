// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ALL_ROUTES_H
#define EQPO_ALL_ROUTES_H

#include "eqpo-route-database.h"

namespace ns3::eqpo
{

/// The most nodes for which every route is visited (9,864,101 routes).
constexpr NodeIndex MAX_EXHAUSTIVE_NODES = 12;

/// The most nodes for which every route is put into a database (986,410 routes).
constexpr NodeIndex MAX_FULL_DATABASE_NODES = 11;

/// @return the number of loop-free routes between two nodes of a complete graph
double CountRoutes(unsigned nodes);

/**
 * Visits every loop-free route between two nodes.
 * @param pursue if set, decides from a partial route's cost whether to go on with it
 */
void ForEachRoute(const LinkGraph& graph,
                  NodeIndex source,
                  NodeIndex destination,
                  const std::function<void(const Path&, const Cost&)>& visit,
                  const std::function<bool(const Cost&)>& pursue = {});

/// Stops @p search if its graph has more than @p limit nodes.
void RequireAtMostNodes(Search& search, NodeIndex limit);

/// @return every route of the search's problem; stops the search past MAX_FULL_DATABASE_NODES
RouteDatabase AllRoutes(Search& search);

} // namespace ns3::eqpo

#endif // EQPO_ALL_ROUTES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PNDQIO_H
#define EQPO_PNDQIO_H

#include "eqpo-route-database.h"

namespace ns3::eqpo
{

/**
 * Searches for a route that dominates @p start, then for one that dominates that, until a search
 * gives up.
 * @param candidates entries among which are all that dominate @p start
 * @return the routes visited, from @p start on; the last is very probably Pareto-optimal
 */
std::vector<uint32_t> Chain(const RouteDatabase& database,
                            uint32_t start,
                            const std::vector<uint32_t>& candidates,
                            Search& search);

/// Pre-initialised NDQIO: extends the search's front with the optimal routes of @p database.
void Pndqio(const RouteDatabase& database, Search& search);

} // namespace ns3::eqpo

#endif // EQPO_PNDQIO_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_NETWORK_FIGURE_H
#define EQPO_NETWORK_FIGURE_H

#include "eqpo-chart.h"

namespace ns3::eqpo
{

/**
 * Draws a network with its routes, beside their front.
 * @param nodes has the columns id, x and y
 * @param front has the columns rows (a route, as numbers of rows of @p nodes from 1), ber, loss_db,
 * hops and chosen_for (empty, or a label under which the route stands out)
 */
Figure NetworkFigure(const Table& nodes, const Table& front);

/// @return its map alone
Figure MapFigure(const Table& nodes, const Table& front);

/// @return its front alone; over delay_ms, energy_mj and loss_chance if objectives says "measured"
Figure FrontFigure(const Table& front);

/// @return the indices in @p nodes along a row of @p front
std::vector<std::size_t> NodesOnRoute(const Table& nodes, const Table& front, const Row& route);

} // namespace ns3::eqpo

#endif // EQPO_NETWORK_FIGURE_H

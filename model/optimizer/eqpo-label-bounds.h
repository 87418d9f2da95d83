// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LABEL_BOUNDS_H
#define EQPO_LABEL_BOUNDS_H

// What the label methods prune with. A label is a partial route from the source.

#include "eqpo-search.h"

namespace ns3::eqpo
{

constexpr double INFINITE = std::numeric_limits<double>::infinity();

/// @return the least that one objective can cost from each node to the destination; charged
std::vector<double> BoundsToDestination(Search& search, double Cost::*objective);

/// @return the most by which rounding can change a sum over a route, as a share of it
double RoundingOf(const LinkGraph& graph);

/**
 * @return how far one label must lead another to be sure of still leading at the destination. A
 * smaller lead can be rounded away by the links that follow, and two routes that tie are both
 * optimal.
 */
Cost SafeLead(const LinkGraph& graph);

} // namespace ns3::eqpo

#endif // EQPO_LABEL_BOUNDS_H

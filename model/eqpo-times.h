// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TIMES_H
#define EQPO_TIMES_H

// The fixed times that several parts of the protocol must agree on.

namespace ns3::eqpo
{

/// About how long 802.11's seven attempts take with their growing back-offs, on its slowest PHY.
constexpr double MAC_PERSISTENCE_S = 0.05;

/// How long ns-3's MAC keeps a packet by default.
constexpr double MAC_LIFETIME_S = 0.5;

/// A route with no longer a lifetime than this is not worth installing.
constexpr double MIN_ROUTE_LIFETIME_S = 1;

/// By this many HELLO intervals, a neighbour has been heard if it is there at all.
constexpr double LIVENESS_INTERVALS = 5;

/// A guaranteed flow that has grown by this factor is judged as a new one.
constexpr double NOTABLE_GROWTH = 1.5;

/// How long a silent neighbour is remembered: three times the longest silence that a weak link is
/// allowed.
constexpr double NEIGHBOR_MEMORY_INTERVALS = 60;

} // namespace ns3::eqpo

#endif // EQPO_TIMES_H

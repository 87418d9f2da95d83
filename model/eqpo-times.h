// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TIMES_H
#define EQPO_TIMES_H

// The times that several parts of the protocol must agree on. All others derive from these, from
// the HELLO interval, or from the MAC.

namespace ns3::eqpo
{

/// About how long 802.11's seven attempts take with their growing back-offs, on its slowest PHY.
constexpr double MAC_PERSISTENCE_S = 0.05;

/// How long ns-3's MAC keeps a packet by default.
constexpr double MAC_LIFETIME_S = 0.5;

/// A route with no longer a lifetime than this is not worth installing.
constexpr double MIN_ROUTE_LIFETIME_S = 1;

/// A head is unreachable once its sequence number has not changed for this many HELLO intervals; a
/// distant head gets more. It is twice the time for a silent neighbour.
constexpr double LIVENESS_INTERVALS = 5;

/// A source confirms to the head this often that its pinned route is still in use.
constexpr double CONFIRM_INTERVALS = 5;

/// The head forgets a flow after so long. One confirmation may be lost.
constexpr double CLIENT_LIFETIME_INTERVALS = 2 * (CONFIRM_INTERVALS + 1);

/// A guaranteed flow that has grown by this factor is judged as a new one.
constexpr double NOTABLE_GROWTH = 1.5;

/// A node reports a change no sooner than this after its last report.
constexpr double CHANGED_REPORT_INTERVALS = 3;

/// While the head has pinned routes, a node reports this often even if nothing has changed.
constexpr double REPORT_INTERVALS = 15;

/// How long a silent neighbour is remembered: three times the longest silence that a weak link is
/// allowed.
constexpr double NEIGHBOR_MEMORY_INTERVALS = 60;

} // namespace ns3::eqpo

#endif // EQPO_TIMES_H

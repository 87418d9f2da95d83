// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_HOP_STATE_H
#define EQPO_HOP_STATE_H

#include <cmath>
#include <ostream>

namespace ns3::eqpo
{

/// What a node on a flow route knows of its next hop. Costs are in ETX.
struct HopEvidence
{
    /// Whether the link is usable, and its predicted lifetime.
    bool usable{true};
    double lifetimeS{INFINITY};
    /// The link's cost now, and when the route was installed.
    double cost{1};
    double plannedCost{1};
    /// What the distance-vector route would save, beyond the hysteresis.
    double saving{0};
    /// Whether the channel is so busy that each transmission counts.
    bool busy{false};
    /// See Install.
    bool pinned{false};
};

/// The state of one hop of a flow route.
enum class HopState
{
    GOOD,
    /// The link is not usable.
    BROKEN,
    /// Its signal is about to fall below the sensitivity.
    ENDING,
    /// On a pinned route, it costs far more than at installation. On any other, it is poor and the
    /// distance-vector route is cheaper.
    DEGRADED,
    /// The route is not pinned, the channel is busy, and the distance-vector route is cheaper.
    OUTPERFORMED
};

/// @return the state of a hop. A flow route is given up unless it is GOOD.
HopState StateOfHop(const HopEvidence& hop);

/// Writes the state as the end of a sentence about the link.
std::ostream& operator<<(std::ostream& out, HopState state);

} // namespace ns3::eqpo

#endif // EQPO_HOP_STATE_H

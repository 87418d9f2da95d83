// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-hop-state.h"

#include "model/eqpo-times.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

/// Under fading a link degrades rather than breaks. It counts as degraded at this multiple of its
/// ETX.
constexpr double DEGRADED_FACTOR = 2;

} // namespace

HopState
StateOfHop(const HopEvidence& hop)
{
    if (!hop.usable)
    {
        return HopState::BROKEN;
    }
    // Well below the lifetime that the head requires, or a route might end as soon as it is
    // installed.
    if (hop.lifetimeS <= 0.6 * MIN_ROUTE_LIFETIME_S)
    {
        return HopState::ENDING;
    }
    if (hop.pinned ? hop.cost > DEGRADED_FACTOR * hop.plannedCost
                   : hop.cost > DEGRADED_FACTOR && hop.saving > 0)
    {
        return HopState::DEGRADED;
    }
    return !hop.pinned && hop.busy && hop.saving > 0 ? HopState::OUTPERFORMED : HopState::GOOD;
}

std::ostream&
operator<<(std::ostream& out, HopState state)
{
    constexpr std::array<const char*, 5> TEXTS{"is good",
                                               "takes no packets",
                                               "is about to end",
                                               "has degraded",
                                               "costs more than the distance-vector route"};
    return out << TEXTS.at(static_cast<std::size_t>(state));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-hop-verdict.h"

#include "model/protocol/base/eqpo-times.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

/// Where signals spread, a link does not break but wears out: it comes to cost this many times
/// more.
constexpr double WORN_OUT = 2;

} // namespace

HopVerdict
JudgeHop(const HopEvidence& hop)
{
    if (!hop.usable)
    {
        return HopVerdict::BROKEN;
    }
    // Well below the life that the head asks of a link, or a route might end as it comes.
    if (hop.lifeS <= 0.6 * LEAST_ROUTE_LIFE_S)
    {
        return HopVerdict::ENDING;
    }
    if (hop.pinned ? hop.cost > WORN_OUT * hop.plannedCost : hop.cost > WORN_OUT && hop.saving > 0)
    {
        return HopVerdict::WORN;
    }
    return !hop.pinned && hop.busy && hop.saving > 0 ? HopVerdict::BEATEN : HopVerdict::SOUND;
}

std::ostream&
operator<<(std::ostream& out, HopVerdict verdict)
{
    constexpr std::array<const char*, 5> TEXTS{"is sound",
                                               "takes no packets",
                                               "is about to end",
                                               "has worn out",
                                               "is dearer than a way"};
    return out << TEXTS.at(static_cast<std::size_t>(verdict));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_HOP_VERDICT_H
#define EQPO_HOP_VERDICT_H

#include <cmath>
#include <ostream>

namespace ns3::eqpo
{

/// What a node on a route knows of its next hop. Costs are in transmissions.
struct HopEvidence
{
    /// Whether the link takes packets, and for how much longer.
    bool usable{true};
    double lifeS{INFINITY};
    /// Of the link: now, and when the route came.
    double cost{1};
    double plannedCost{1};
    /// What the node's own way would save a packet, beyond the hysteresis.
    double saving{0};
    /// Whether the channel is so busy that each transmission counts.
    bool busy{false};
    /// See Install.
    bool pinned{false};
};

/// Whether a route still serves at one hop.
enum class HopVerdict
{
    SOUND,
    /// The link takes no packets.
    BROKEN,
    /// Its signal is about to run out.
    ENDING,
    /// It costs far more than the head can have meant it to, or than a good link where a way is
    /// cheaper.
    WORN,
    /// The node's own way serves the same aim, and is cheaper on a busy channel.
    BEATEN
};

/// The one place that decides whether a route is given up.
HopVerdict JudgeHop(const HopEvidence& hop);

/// Writes the verdict as the end of a sentence about the link.
std::ostream& operator<<(std::ostream& out, HopVerdict verdict);

} // namespace ns3::eqpo

#endif // EQPO_HOP_VERDICT_H

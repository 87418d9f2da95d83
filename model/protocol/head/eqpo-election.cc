// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-election.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A node that hears nothing at all keeps its head for this long.
constexpr int64_t ISOLATION_INTERVALS = 30;
/// Each lossy hop bunches the head's rounds further, and so widens the gaps between them.
constexpr double INTERVALS_PER_TRANSMISSION = 0.25;
/// Smaller differences in hearing would let noise change the head.
constexpr double RANK_STEP_DB = 6;

} // namespace

Election::Election(const Settings& settings)
    : m_settings(settings)
{
}

uint8_t
Election::RankOf(bool designated, const Radio& radio)
{
    return designated
               ? 0
               : static_cast<uint8_t>(std::clamp((radio.dataSensitivityDbm + 140) / RANK_STEP_DB,
                                                 1.0,
                                                 MAX_RANK - 1.0));
}

void
Election::Heard(const Hello& hello)
{
    if (hello.beacon.head.IsAny())
    {
        return;
    }
    m_lastHello = Simulator::Now();
    const Claim* known = m_claims.Find(hello.beacon.head);
    // Neighbours lag by a few rounds. A node that speaks for itself has taken over the address.
    if (known == nullptr || IsLaterRound(hello.beacon.round, known->newest.round) ||
        (hello.beacon.distance == 0 && !IsAlive(*known)))
    {
        const Time interval = std::max(hello.interval, m_settings.helloInterval);
        // A dead claim is remembered for longer than anyone repeats it, so that it cannot rise
        // again.
        Claim& claim = m_claims.Keep(hello.beacon.head, 2 * ISOLATION_INTERVALS * interval);
        claim.newest = hello.beacon;
        claim.renewedAt = m_lastHello;
        claim.interval = interval;
        const double distance = WayOf(hello.beacon).transmissions;
        claim.distance = std::isfinite(distance) ? distance : claim.distance;
    }
}

bool
Election::IsAlive(const Claim& claim) const
{
    // Hearing nothing at all is no news of the head: this node's own receiver may be jammed.
    return (m_lastHello - claim.renewedAt).GetSeconds() <
               (LIVENESS_INTERVALS + INTERVALS_PER_TRANSMISSION * claim.distance) *
                   claim.interval.GetSeconds() &&
           Simulator::Now() - claim.renewedAt < ISOLATION_INTERVALS * claim.interval;
}

bool
Election::Decide(Ipv4Address self, uint8_t rank)
{
    Beacon best{self, rank};
    m_claims.ForEach([&](Ipv4Address claimant, const Claim& claim) {
        if (claimant != self && IsAlive(claim) &&
            std::tie(claim.newest.rank, claimant) < std::tie(best.rank, best.head))
        {
            best = claim.newest;
        }
    });
    SetWay(best, {best.head, static_cast<uint8_t>(best.round)});
    return std::exchange(m_beacon, best).head != best.head;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-election.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr int64_t HEAD_TIMEOUT_INTERVALS = 5;
constexpr int64_t ISOLATION_INTERVALS = 30;
constexpr double RANK_STEP_DB = 6;
constexpr double DISTANCE_STEPS = 8;

bool
IsCloser(const Beacon& a, const Beacon& b)
{
    return IsNewer(a.round, b.round) || (a.round == b.round && a.distance < b.distance);
}

} // namespace

Election::Election(const Settings& settings)
    : m_settings(settings)
{
}

uint8_t
Election::RankOf(bool designated, const Radio& radio)
{
    return designated ? 0
                      : static_cast<uint8_t>(
                            std::clamp((radio.dataFloorDbm + 140) / RANK_STEP_DB, 1.0, 127.0));
}

void
Election::Heard(const Hello& hello)
{
    m_lastHello = Simulator::Now();
    const Claim* known = m_claims.Find(hello.beacon.head);
    if (known == nullptr || IsNewer(hello.beacon.round, known->newest.round))
    {
        const Time interval = std::max(hello.interval, m_settings.helloInterval);
        // A dead claim is remembered for longer than anyone repeats it, so that it cannot rise
        // again.
        Claim& claim = m_claims.Keep(hello.beacon.head, 2 * ISOLATION_INTERVALS * interval);
        claim.newest = hello.beacon;
        claim.renewedAt = m_lastHello;
        claim.interval = interval;
    }
}

bool
Election::IsAlive(const Claim& claim) const
{
    // Hearing nothing at all is no news of the head: this node's own receiver may be jammed.
    return m_lastHello - claim.renewedAt < HEAD_TIMEOUT_INTERVALS * claim.interval &&
           Simulator::Now() - claim.renewedAt < ISOLATION_INTERVALS * claim.interval;
}

bool
Election::Decide(Ipv4Address self, uint8_t rank)
{
    Beacon best{self, rank, m_round, 0, false};
    m_claims.ForEach([&](Ipv4Address claimant, const Claim& claim) {
        if (claimant != self && IsAlive(claim) &&
            std::tie(claim.newest.rank, claimant) < std::tie(best.rank, best.head))
        {
            best = claim.newest;
        }
    });
    const bool changed = best.head != m_beacon.head;
    m_isHead = best.head == self;
    if (m_isHead)
    {
        m_beacon = best;
        m_parent = self;
    }
    else if (changed)
    {
        m_beacon = best;
        m_beacon.distance = UINT16_MAX;
        m_parent.reset();
    }
    return changed;
}

void
Election::ChooseParent(const std::vector<Way>& ways)
{
    const Claim* claim = m_claims.Find(Head());
    if (m_isHead || claim == nullptr)
    {
        return;
    }
    double shortest = UINT16_MAX;
    for (const Way& way : ways)
    {
        const double distance =
            std::min(way.beacon.distance + DISTANCE_STEPS * way.transmissions, UINT16_MAX - 1.0);
        // A neighbour that lags far behind has lost its own way.
        const bool current =
            static_cast<uint16_t>(claim->newest.round - way.beacon.round) < HEAD_TIMEOUT_INTERVALS;
        if (way.beacon.head == Head() && way.beacon.distance != UINT16_MAX && current &&
            distance < shortest && (!claim->announced || IsCloser(way.beacon, *claim->announced)))
        {
            shortest = distance;
            m_parent = way.neighbor;
            m_beacon = way.beacon;
        }
    }
    m_beacon.distance = static_cast<uint16_t>(std::ceil(shortest));
}

double
Election::Distance() const
{
    return m_beacon.distance / DISTANCE_STEPS;
}

Beacon
Election::Announce(bool busy)
{
    if (m_isHead)
    {
        m_beacon.busy = busy;
        m_beacon.round = ++m_round;
    }
    else if (Claim* claim = m_claims.Find(Head());
             claim != nullptr && m_beacon.distance != UINT16_MAX &&
             (!claim->announced || IsCloser(m_beacon, *claim->announced)))
    {
        claim->announced = m_beacon;
    }
    return m_beacon;
}

} // namespace ns3::eqpo

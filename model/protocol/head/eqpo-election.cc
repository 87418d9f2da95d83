// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-election.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Lossy hops deliver the head's sequence numbers in bursts, so a distant head gets a longer
/// timeout.
constexpr double INTERVALS_PER_TRANSMISSION = 0.25;
/// With smaller steps of sensitivity, noise would change the head.
constexpr double RANK_STEP_DB = 6;

/// @return how long a node that hears nothing at all keeps its head
Time
IsolationOf(Time interval, const Settings& settings)
{
    return Seconds(6 * settings.headTimeoutIntervals * interval.GetSeconds());
}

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
    if (hello.beacon.Head().IsAny())
    {
        return;
    }
    m_lastHello = Simulator::Now();
    const Candidacy* known = m_candidacies.Find(hello.beacon.Head());
    // Neighbours lag by a few sequence numbers. An old one from the candidate itself means that
    // another node has taken over the address.
    if (known == nullptr || IsNewerSeqno(hello.beacon.route.seqno, known->newest.route.seqno) ||
        (hello.beacon.route.etx == 0 && !IsAlive(*known)))
    {
        const Time interval = std::max(hello.interval, m_settings.helloInterval);
        // An expired candidacy is remembered for longer than any node repeats it, so that it is not
        // revived.
        Candidacy& candidacy =
            m_candidacies.Keep(hello.beacon.Head(), 2 * IsolationOf(interval, m_settings));
        candidacy.newest = hello.beacon;
        candidacy.renewedAt = m_lastHello;
        candidacy.interval = interval;
        const double distance = hello.beacon.route.etx;
        candidacy.distance = std::isfinite(distance) ? distance : candidacy.distance;
    }
}

bool
Election::IsAlive(const Candidacy& candidacy) const
{
    // Time in which no HELLO at all is heard does not count: this node's receiver may be jammed.
    return (m_lastHello - candidacy.renewedAt).GetSeconds() <
               (m_settings.headTimeoutIntervals + INTERVALS_PER_TRANSMISSION * candidacy.distance) *
                   candidacy.interval.GetSeconds() &&
           Simulator::Now() - candidacy.renewedAt < IsolationOf(candidacy.interval, m_settings);
}

bool
Election::Decide(Ipv4Address self, uint8_t rank)
{
    Beacon best{{self}, rank};
    m_candidacies.ForEach([&](Ipv4Address candidate, const Candidacy& candidacy) {
        if (candidate != self && IsAlive(candidacy) &&
            std::pair(candidacy.newest.rank, candidate) < std::pair(best.rank, best.Head()))
        {
            best = candidacy.newest;
        }
    });
    best.route.etx = INFINITY;
    return std::exchange(m_beacon, best).Head() != best.Head();
}

} // namespace ns3::eqpo

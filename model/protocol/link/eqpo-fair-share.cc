// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-fair-share.h"

#include "model/link/eqpo-link-state.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoThrottle");

namespace
{

/// The time constant over which a share is averaged.
constexpr double SHARE_MEMORY_S = 1;
/// Shares within this factor of each other count as equal.
constexpr double SHARE_MARGIN = 1.5;
/// A flow that takes more causes its own delay, and a limit would only slow its own upstream hops.
constexpr double HALF_THE_AIRTIME = 0.5;
/// The share that ordinary flows keep when guaranteed flows are late.
constexpr double LEAST_LIMIT = 0.01;
/// While packets are late, the limit is lowered once per step. A step is also the longest burst.
constexpr double STEP_S = 0.2;
/// Each step lowers the limit by this part of its distance from the minimum, on a logarithmic
/// scale, and at least by the factor LEAST_FALL. It falls faster for a guaranteed flow.
constexpr double ORDINARY_FALL = 0.25;
constexpr double GUARANTEED_FALL = 0.6;
constexpr double LEAST_FALL = 0.85;
/// The limit doubles in this time, which is several times what it takes to spread over two hops.
constexpr double DOUBLING_S = 5;

} // namespace

FairShare::FairShare(const Settings& settings)
    : m_settings(settings)
{
}

void
FairShare::Heard(Ipv4Address neighbor, const Hello& hello)
{
    m_neighbors.Keep(neighbor, Seconds(LIVENESS_INTERVALS * hello.interval.GetSeconds())) = {
        hello.channel.load,
        hello.limits};
}

void
FairShare::Overheard(Ipv4Address source, Ipv4Address destination)
{
    m_pairs.Keep(std::minmax(source, destination), Seconds(2 * SHARE_MEMORY_S));
}

void
FairShare::Announce(Hello& hello)
{
    hello.limits.own = m_advertisedLimit = OwnLimit();
    m_neighbors.ForEach([&](Ipv4Address /* neighbor */, const Report& report) {
        hello.limits.nearby = std::min(hello.limits.nearby, report.limits.own);
    });
}

double
FairShare::OwnLimit() const
{
    const double limit =
        m_limit * std::exp2((Simulator::Now() - m_loweredAt).GetSeconds() / DOUBLING_S);
    // A flow that keeps its neighbourhood busy on its own has a share of about one.
    return limit < SHARE_MARGIN ? limit : HUGE_VAL;
}

double
FairShare::Limit() const
{
    double limit = OwnLimit();
    m_neighbors.ForEach([&](Ipv4Address /* neighbor */, const Report& report) {
        limit = std::min({limit, report.limits.own, report.limits.nearby});
    });
    return limit;
}

double
FairShare::ShareOf(const Usage& usage)
{
    return usage.share *
           std::exp(-(Simulator::Now() - usage.chargedAt).GetSeconds() / SHARE_MEMORY_S);
}

bool
FairShare::MaySend(const Microflow& microflow) const
{
    const Usage* usage = m_flows.Find(microflow);
    return usage == nullptr || Simulator::Now() >= usage->nextSendAt;
}

void
FairShare::Charge(const Microflow& microflow, double airtimeS)
{
    const Time now = Simulator::Now();
    Overheard(microflow.flow.source, microflow.flow.destination);
    Usage& usage = m_flows.Keep(microflow, Seconds(5 * SHARE_MEMORY_S));
    usage.share = ShareOf(usage) + airtimeS / SHARE_MEMORY_S;
    usage.chargedAt = now;
    if (!m_settings.HasPriority(microflow.flow.dscp))
    {
        usage.nextSendAt =
            std::max(usage.nextSendAt, now - Seconds(STEP_S)) + Seconds(airtimeS / Limit());
    }
}

void
FairShare::NoteLate(const Microflow& microflow)
{
    const Usage* usage = m_flows.Find(microflow);
    const bool guaranteed = m_settings.HasPriority(microflow.flow.dscp);
    // On a quiet channel it is the link that makes packets late, and no limit would help.
    const bool contended = IsBusy() || (guaranteed && load().others + load().own > NOISY_LOAD);
    if (usage == nullptr || Simulator::Now() - m_loweredAt < Seconds(STEP_S) || !contended)
    {
        return;
    }
    // A node that hears no other pair is late because of a hidden one.
    const double equalShare = 1 / std::max(2.0, static_cast<double>(m_pairs.Keys().size()));
    const double least =
        guaranteed ? LEAST_LIMIT : std::max(equalShare, SHARE_MARGIN * ShareOf(*usage));
    // Adopt a neighbour's lower limit first, and go below it only in a later step.
    const double from = std::min({OwnLimit(), Limit() / LEAST_FALL, 1.0});
    const double lowered = std::max(
        least,
        from * std::min(LEAST_FALL,
                        std::pow(least / from, guaranteed ? GUARANTEED_FALL : ORDINARY_FALL)));
    if (lowered >= OwnLimit() || least > SHARE_MARGIN * HALF_THE_AIRTIME)
    {
        return;
    }
    NS_LOG_INFO(microflow.flow << ": it is late, so flows are limited to an airtime share of "
                               << lowered);
    m_limit = lowered;
    m_loweredAt = Simulator::Now();
    if (SHARE_MARGIN * m_limit < m_advertisedLimit)
    {
        limitFell();
    }
}

bool
FairShare::IsBusy() const
{
    const ChannelLoad here = load();
    bool busy = here.others + here.own > BUSY_LOAD;
    m_neighbors.ForEach([&](Ipv4Address /* neighbor */, const Report& report) {
        busy = busy || report.load > BUSY_LOAD;
    });
    return busy;
}

double
FairShare::Slowdown() const
{
    return std::max(1.0, std::pow(load().others / NOISY_LOAD, 2));
}

} // namespace ns3::eqpo

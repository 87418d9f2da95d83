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
/// The share of an ordinary flow's packets that may be late.
constexpr double TOLERATED_SHARE = 0.05;
/// The multiple of its allowed delay at which a packet has used most of its deadline at this hop
/// alone.
constexpr double MISSED_DEADLINE = 2.5;
/// A broken link makes so many of a flow's packets miss their deadline, whatever others send.
constexpr double MISSES_OF_A_BREAK = 3;
/// Up to so many pairs of hosts share the channel with few collisions. Twice as many are a crowd.
constexpr double FEW_FLOWS = 4;
/// While packets are late, the limit is lowered once per step. A step is also the longest burst.
constexpr double STEP_S = 0.2;
/// Each step lowers the limit by this part of its distance from the minimum, on a logarithmic
/// scale, and at least by the factor LEAST_FALL. It falls faster for a guaranteed flow.
constexpr double ORDINARY_FALL = 0.25;
constexpr double GUARANTEED_FALL = 0.8;
constexpr double LEAST_FALL = 0.85;
/// Only a guarantee lowers the limit by more than this factor in one step.
constexpr double STEEP_FALL = 4;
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
    // A guarantee cannot wait for the next regular HELLO to reach the hidden terminals.
    if (m_settings.HasGuarantees() && hello.limits.own < std::min(Limit(), 1.0) / STEEP_FALL)
    {
        limitFell(true);
    }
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
FairShare::Announce(Hello& hello) const
{
    hello.limits.own = OwnLimit();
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

double
FairShare::ShareOf(const Microflow& microflow) const
{
    const Usage* usage = m_flows.Find(microflow);
    return usage != nullptr ? ShareOf(*usage) : 0;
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
    const GuaranteedPolicy* policy = m_settings.GuaranteeOf(microflow.flow.dscp);
    const double tolerated = policy != nullptr ? 1 - policy->GetShare() : TOLERATED_SHARE;
    usage.excessLate = std::max(0.0, usage.excessLate - tolerated);
    usage.excessMissed = std::max(0.0, usage.excessMissed - tolerated);
    if (policy == nullptr)
    {
        usage.nextSendAt =
            std::max(usage.nextSendAt, now - Seconds(STEP_S)) + Seconds(airtimeS / Limit());
    }
}

double
FairShare::EqualShare(bool missed) const
{
    // Many flows lose more and more airtime to collisions.
    constexpr double COLLISION_EXPONENT = 1.8;
    const auto heard = static_cast<double>(m_pairs.Keys().size());
    // A few flows seldom all want their share. A missed deadline shows that they do.
    return std::min(HALF_THE_AIRTIME * std::pow(FEW_FLOWS / heard, COLLISION_EXPONENT),
                    missed ? 1 / FEW_FLOWS : HALF_THE_AIRTIME);
}

void
FairShare::NoteDelay(const Microflow& microflow, double delay)
{
    Usage* usage = m_flows.Find(microflow);
    if (usage == nullptr || delay <= 1)
    {
        return;
    }
    const bool guaranteed = m_settings.HasPriority(microflow.flow.dscp);
    const bool missed = delay >= MISSED_DEADLINE;
    const bool persists = usage->excessLate > 1;
    usage->excessLate = std::min(usage->excessLate, 1.0) + 1;
    usage->excessMissed = std::min(usage->excessMissed, MISSES_OF_A_BREAK) + (missed ? 1 : 0);
    // On a quiet channel it is the link that makes packets late, and no limit would help.
    const bool contended = IsBusy() || (guaranteed && load().others + load().own > NOISY_LOAD);
    if (!persists || !contended || Simulator::Now() - m_loweredAt < Seconds(STEP_S))
    {
        return;
    }
    const double fair = std::max(EqualShare(missed), SHARE_MARGIN * ShareOf(*usage));
    // The others are left less than an equal share only for a guarantee that is being broken. A
    // crowd breaks it within a second, so there the first sign is enough.
    const bool crowd = static_cast<double>(m_pairs.Keys().size()) > 2 * FEW_FLOWS;
    const bool broken = usage->excessMissed > MISSES_OF_A_BREAK ||
                        (crowd && (missed || Limit() < LEAST_FALL * fair));
    Lower(microflow.flow, !guaranteed ? fair : broken ? LEAST_LIMIT : EqualShare(missed));
}

void
FairShare::Lower(const Flow& flow, double least)
{
    const bool guaranteed = m_settings.HasPriority(flow.dscp);
    // Adopt a neighbour's lower limit first, and go below it only in a later step.
    const double from = std::min({OwnLimit(), Limit() / LEAST_FALL, 1.0});
    const double fall = std::pow(least / from, guaranteed ? GUARANTEED_FALL : ORDINARY_FALL);
    const double lowered = std::max(least, from * std::min(LEAST_FALL, fall));
    if (lowered >= OwnLimit() || least > SHARE_MARGIN * HALF_THE_AIRTIME)
    {
        return;
    }
    NS_LOG_INFO(flow << ": it is late, so flows are limited to an airtime share of " << lowered);
    m_limit = lowered;
    m_loweredAt = Simulator::Now();
    // The flow that causes the trouble may destroy the HELLOs too, so they are repeated until a
    // neighbour passes the limit on.
    bool passedOn = false;
    m_neighbors.ForEach([&](Ipv4Address /* neighbor */, const Report& report) {
        passedOn = passedOn || report.limits.nearby <= SHARE_MARGIN * m_limit;
    });
    if (!passedOn)
    {
        limitFell(guaranteed);
    }
}

bool
FairShare::MustYield(const Microflow& microflow) const
{
    return ShareOf(microflow) > LEAST_LIMIT && IsBusy() &&
           !m_settings.HasPriority(microflow.flow.dscp);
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
    return std::max(1.0, std::pow(std::min(1.0, load().others / dutyCycle) / NOISY_LOAD, 2));
}

} // namespace ns3::eqpo

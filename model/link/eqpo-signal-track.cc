// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-signal-track.h"

#include "eqpo-link-model.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

// Relative variances. Rayleigh fading makes the power exponential, whose variance is 1. The drift
// lets the mean move by about 1 dB in a second.
constexpr double FADING_VARIANCE = 1;
constexpr double DRIFT_PER_SECOND = 0.05;

constexpr double ZIGZAG_STEP_DB = 1;
/// A slope over a shorter time would magnify any small change.
constexpr double SLOPE_SPAN_S = 0.2;
/// A fall may double and gain this much from one slope to the next. More is a step, not a trend.
constexpr double SUDDEN_DB_PER_S = 0.5;
/// The steepest usual path-loss exponent. With a lower one, links outlast their predicted life.
constexpr double EXPONENT = 4;

} // namespace

double
SignalTrack::Add(double signalDbm, double floorDbm, bool fades)
{
    // An exponential variable has no memory, so under fading what the frames that were heard have
    // above the floor has the true mean.
    const double signalMw = FromDb(signalDbm);
    const double floorMw = FromDb(floorDbm);
    const double excessMw = std::max(signalMw - floorMw, floorMw / 20);
    const double excessDbm = ToDb(excessMw);
    const double stepDb = excessDbm - std::exchange(m_lastDbm, excessDbm);
    const double lastStepDb = std::exchange(m_lastStepDb, stepDb);

    const Time now = Simulator::Now();
    m_variance += DRIFT_PER_SECOND * (now - std::exchange(m_sampledAt, now)).GetSeconds();
    const double gain = IsKnown() ? m_variance / (m_variance + FADING_VARIANCE) : 1;
    m_variance = gain * FADING_VARIANCE;
    m_meanMw = fades ? m_meanMw + gain * (excessMw - m_meanMw) : signalMw;
    m_meanDbm = fades ? ToDb(m_meanMw) : signalDbm;
    FollowTrend(signalDbm);

    if (std::isnan(lastStepDb))
    {
        return NAN;
    }
    return stepDb * lastStepDb < 0 &&
                   std::min(std::abs(stepDb), std::abs(lastStepDb)) > ZIGZAG_STEP_DB
               ? 1
               : 0;
}

void
SignalTrack::FollowTrend(double signalDbm)
{
    const double spanS = (m_sampledAt - m_anchorAt).GetSeconds();
    if (!std::isnan(m_anchorDbm))
    {
        if (spanS < SLOPE_SPAN_S)
        {
            return;
        }
        const double limit = 2 * std::max(0.0, m_measuredDbPerS) + SUDDEN_DB_PER_S;
        m_measuredDbPerS = (m_anchorDbm - signalDbm) / spanS;
        m_fallDbPerS = std::min(m_measuredDbPerS, limit);
    }
    m_anchorDbm = signalDbm;
    m_anchorAt = m_sampledAt;
}

double
SignalTrack::LifeS(double marginDb) const
{
    if (m_fallDbPerS < 1e-6)
    {
        return INFINITY;
    }
    // It is the distance that grows steadily, and its logarithm ever more slowly.
    const double nepersPerDb = std::log(10) / (10 * EXPONENT);
    return std::expm1(std::max(0.0, marginDb) * nepersPerDb) / (m_fallDbPerS * nepersPerDb) -
           (Simulator::Now() - m_sampledAt).GetSeconds();
}

} // namespace ns3::eqpo

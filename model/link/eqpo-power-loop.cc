// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-power-loop.h"

namespace ns3::eqpo
{

namespace
{

/// The variance that the correction is taken to have. More follows faster, and jitters more.
constexpr double CORRECTION_VARIANCE_DB2 = 2;
/// The time constant with which a correction decays, since the estimate's error changes.
constexpr double CORRECTION_MEMORY_S = 5;
/// Beyond this, the cause is not the estimate: frames collide, or the neighbour has gone.
constexpr double GREATEST_CORRECTION_DB = 8;

} // namespace

double
PowerLoop::CorrectionDb(double nowS) const
{
    return m_correctionDb * std::exp((m_learntAtS - nowS) / CORRECTION_MEMORY_S);
}

PowerNeed
PowerLoop::Corrected(PowerNeed need, double nowS) const
{
    need.thresholdDbm += CorrectionDb(nowS);
    return need;
}

void
PowerLoop::Learn(bool answered, double logEtx, double quality, double spreadDb, double nowS)
{
    // A step along the gradient of the outcome's log-likelihood, which is zero on average if the
    // path loss is right. An attempt that could hardly fail by fading therefore moves it little.
    const double logEtxPerDb = std::min(logEtx, 1.0) * std::log(10) / DbPerDecade(spreadDb);
    const double slope = logEtxPerDb * (answered ? -1 : quality / std::max(1 - quality, 1e-9));
    m_correctionDb = std::clamp(CorrectionDb(nowS) + CORRECTION_VARIANCE_DB2 * slope,
                                -GREATEST_CORRECTION_DB,
                                GREATEST_CORRECTION_DB);
    m_learntAtS = nowS;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_LOOP_H
#define EQPO_POWER_LOOP_H

#include "eqpo-power-margin.h"

#include <algorithm>
#include <cmath>

namespace ns3::eqpo
{

/**
 * Learns from the attempts on a fading link how far off the estimate of its path loss is. With
 * power-controlled ACKs that estimate rests on one HELLO a second, while a flow makes dozens of
 * attempts.
 */
class PowerLoop
{
  public:
    /// @return @p need as corrected at this time
    PowerNeed Corrected(PowerNeed need, double nowS) const
    {
        need.thresholdDbm += CorrectionDb(nowS);
        return need;
    }

    /**
     * Learns from the outcome of an attempt.
     * @param logEtx the part of the link's ln(ETX) that grows with its path loss
     * @param quality the probability that the attempt would be answered
     */
    void Learn(bool answered, double logEtx, double quality, double spreadDb, double nowS)
    {
        // A step along the gradient of the outcome's log-likelihood, which is zero on average if
        // the path loss is right. An attempt that could hardly fail by fading therefore moves it
        // little.
        const double logEtxPerDb = std::min(logEtx, 1.0) * std::log(10) / DbPerDecade(spreadDb);
        const double slope = logEtxPerDb * (answered ? -1 : quality / std::max(1 - quality, 1e-9));
        m_correctionDb = std::clamp(CorrectionDb(nowS) + VARIANCE_DB2 * slope, -LIMIT_DB, LIMIT_DB);
        m_learntAtS = nowS;
    }

    /// @return the path loss beyond the estimate
    double CorrectionDb(double nowS) const
    {
        return m_correctionDb * std::exp((m_learntAtS - nowS) / MEMORY_S);
    }

  private:
    /// The variance that the correction is taken to have. More follows faster, and jitters more.
    static constexpr double VARIANCE_DB2 = 2;
    /// The time constant with which a correction decays, since the estimate's error changes.
    static constexpr double MEMORY_S = 5;
    /// Beyond this, the cause is not the estimate: frames collide, or the neighbour has gone.
    static constexpr double LIMIT_DB = 8;

    double m_correctionDb{0};
    double m_learntAtS{0};
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_LOOP_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_LOOP_H
#define EQPO_POWER_LOOP_H

#include "eqpo-power-margin.h"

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
    PowerNeed Corrected(PowerNeed need, double nowS) const;

    /**
     * Learns from the outcome of an attempt.
     * @param logEtx the part of the link's ln(ETX) that grows with its path loss
     * @param quality the probability that the attempt would be answered
     */
    void Learn(bool answered, double logEtx, double quality, double spreadDb, double nowS);

    /// @return the path loss beyond the estimate
    double CorrectionDb(double nowS) const;

  private:
    double m_correctionDb{0};
    double m_learntAtS{0};
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_LOOP_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_QPSK_RAYLEIGH_ERROR_RATE_MODEL_H
#define EQPO_QPSK_RAYLEIGH_ERROR_RATE_MODEL_H

#include "ns3/error-rate-model.h"

namespace ns3::eqpo
{

/**
 * The paper's link for ns-3's Wi-Fi: uncoded QPSK under Rayleigh fading that is independent from
 * symbol to symbol, whatever the Wi-Fi mode. The fading is averaged in the formula, so the channel
 * must not fade as well.
 */
class QpskRayleighErrorRateModel : public ErrorRateModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    bool IsAwgn() const override;

  private:
    double DoGetChunkSuccessRate(WifiMode mode,
                                 const WifiTxVector& txVector,
                                 double snr,
                                 uint64_t nbits,
                                 uint8_t numRxAntennas,
                                 WifiPpduField field,
                                 uint16_t staId) const override;
};

} // namespace ns3::eqpo

#endif // EQPO_QPSK_RAYLEIGH_ERROR_RATE_MODEL_H

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-model.h"

#include "ns3/error-rate-model.h"
#include "ns3/wifi-tx-vector.h"

#include <cmath>

namespace ns3::eqpo
{

/**
 * The paper's link for ns-3's Wi-Fi: uncoded QPSK under Rayleigh fading that is independent from
 * symbol to symbol, whatever the Wi-Fi mode. The fading is averaged in the formula, so the channel
 * must not fade as well. Scripts select it by its TypeId.
 */
class QpskRayleighErrorRateModel : public ErrorRateModel
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::eqpo::QpskRayleighErrorRateModel")
                                .SetParent<ErrorRateModel>()
                                .SetGroupName("Eqpo")
                                .AddConstructor<QpskRayleighErrorRateModel>();
        return tid;
    }

    bool IsAwgn() const override
    {
        return false;
    }

  private:
    double DoGetChunkSuccessRate(WifiMode /* mode */,
                                 const WifiTxVector& /* txVector */,
                                 double snr,
                                 uint64_t nbits,
                                 uint8_t /* numRxAntennas */,
                                 WifiPpduField /* field */,
                                 uint16_t /* staId */) const override
    {
        return std::exp(static_cast<double>(nbits) * std::log1p(-BerOf(BerWeight(snr))));
    }
};

NS_OBJECT_ENSURE_REGISTERED(QpskRayleighErrorRateModel);

} // namespace ns3::eqpo

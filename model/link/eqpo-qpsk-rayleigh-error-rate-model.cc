// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-qpsk-rayleigh-error-rate-model.h"

#include "eqpo-link-model.h"

#include "ns3/wifi-tx-vector.h"

#include <cmath>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(QpskRayleighErrorRateModel);

TypeId
QpskRayleighErrorRateModel::GetTypeId()
{
    static TypeId tid = TypeId("ns3::eqpo::QpskRayleighErrorRateModel")
                            .SetParent<ErrorRateModel>()
                            .SetGroupName("Eqpo")
                            .AddConstructor<QpskRayleighErrorRateModel>();
    return tid;
}

bool
QpskRayleighErrorRateModel::IsAwgn() const
{
    return false;
}

double
QpskRayleighErrorRateModel::DoGetChunkSuccessRate(WifiMode /* mode */,
                                                  const WifiTxVector& /* txVector */,
                                                  double snr,
                                                  uint64_t nbits,
                                                  uint8_t /* numRxAntennas */,
                                                  WifiPpduField /* field */,
                                                  uint16_t /* staId */) const
{
    return std::exp(static_cast<double>(nbits) * std::log1p(-BerOf(BerWeight(snr))));
}

} // namespace ns3::eqpo

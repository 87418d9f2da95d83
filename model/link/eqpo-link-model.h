// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_MODEL_H
#define EQPO_LINK_MODEL_H

#include "eqpo-site.h"

#include "ns3/eqpo-link-graph.h"
#include "ns3/eqpo-random.h"

namespace ns3::eqpo
{

constexpr double PATH_LOSS_EXPONENT = 3;         ///< the paper's α
constexpr double WAVELENGTH_M = 0.125;           ///< the paper's carrier
constexpr double SQUARE_SIDE_M = 100;            ///< the paper's field
constexpr double INTERFERENCE_DEVIATION_DB = 10; ///< the standard deviation over nodes
constexpr double SYMBOL_TX_POWER_DBM = 70;       ///< the default power on the paper's link

/// @return a level in dB (or dBm) as a ratio (or mW)
double FromDb(double db);

/// @return a ratio (or mW) in dB (or dBm)
double ToDb(double ratio);

/// @return the paper's path loss in dB; constant below 1 m, as in ns-3
double PathLossDb(double distanceM);

/// @return -ln(1 - 2 BER) of QPSK under Rayleigh fading, at a mean linear SNR per symbol
double BerWeight(double snr);

/// @return the bit error ratio of a link or decode-and-forward route with this weight
double BerOf(double berWeight);

/// @return the paper's network: the first and last node in opposite corners, the rest anywhere
std::vector<Site> DrawPaperSites(std::size_t nodes, Random& random);

/// @return the complete graph between @p sites under the paper's link model
LinkGraph MakeLinkGraph(const std::vector<Site>& sites,
                        double txPowerDbm = SYMBOL_TX_POWER_DBM,
                        LossSum lossSum = LossSum::LINEAR);

} // namespace ns3::eqpo

#endif // EQPO_LINK_MODEL_H

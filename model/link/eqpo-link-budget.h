// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_BUDGET_H
#define EQPO_LINK_BUDGET_H

// From powers, path losses and sensitivities to the chance that a frame arrives.

#include "eqpo-radio.h"

#include <algorithm>
#include <cmath>

namespace ns3::eqpo
{

/**
 * The received power of a link's frames. It is modelled by a Weibull distribution, which includes a
 * steady signal and Rayleigh fading, and is close to the usual models between them.
 */
struct Signal
{
    /// The distribution's scale: within 0.6 dB of the mean power, and equal to it in those cases.
    double levelDbm{0};
    /// The standard deviation from frame to frame.
    double spreadDb{0};
};

/// @return the margin that reduces frame losses tenfold at this spread
inline double
DbPerDecade(double spreadDb)
{
    return 10 * spreadDb / RAYLEIGH_SPREAD_DB;
}

/// HELLOs carry levels in steps of half a dB, so they may be off by nearly this much.
constexpr double ROUNDING_DB = 0.3;

/**
 * @param rangeDb how far the sender can go below its full power; zero without power control
 * @param thresholdDbm the power with which a frame would arrive at the receiver's sensitivity
 * @return the power of a data frame. Its margin lets 80% of the attempts through at this spread,
 * and is at least 4 dB, for movement and interference.
 */
inline double
ControlledPowerDbm(double fullDbm, double rangeDb, double thresholdDbm, double spreadDb)
{
    return std::clamp(thresholdDbm + std::max(0.65 * DbPerDecade(spreadDb), 4.0),
                      fullDbm - rangeDb,
                      fullDbm);
}

/**
 * @param quality the probability that an attempt is acknowledged
 * @param lifetimeS the link's predicted lifetime
 * @return the ETX of a link: a packet's attempts, plus its share of the control messages that
 * replace the link when it breaks
 */
inline double
EtxOf(double quality, double lifetimeS)
{
    // The flows on a link send about as many frames in this time as a new route takes.
    constexpr double REPAIR_S = 0.5;
    return 1 / quality + REPAIR_S / std::max(lifetimeS, REPAIR_S / 2);
}

/// Stands for the radio of any device other than Wi-Fi. Its links have no path loss.
constexpr Radio WIRED_RADIO{0, -100, -100, -100};

/// @return the ln(ETX) of a frame with this margin over the sensitivity: -ln of the probability
/// that it arrives
inline double
LogEtxAt(double marginDb, double dbPerDecade)
{
    constexpr double SHARPEST_DB = 0.01;
    return std::pow(10, std::min(-marginDb / std::max(dbPerDecade, SHARPEST_DB), 10.0));
}

/// @return the ln(ETX) of a link, on which the data frame must arrive and its ACK come back
inline double
LinkLogEtx(const Radio& sender,
           const Radio& receiver,
           double pathLossDb,
           double spreadDb = RAYLEIGH_SPREAD_DB)
{
    return LogEtxAt(sender.txPowerDbm - pathLossDb - receiver.dataSensitivityDbm,
                    DbPerDecade(spreadDb)) +
           LogEtxAt(receiver.txPowerDbm - pathLossDb - sender.ackSensitivityDbm,
                    DbPerDecade(spreadDb));
}

/// @return the probability that one attempt succeeds, under Rayleigh fading
inline double
LinkQuality(const Radio& sender, const Radio& receiver, double pathLossDb)
{
    return std::exp(-LinkLogEtx(sender, receiver, pathLossDb));
}

} // namespace ns3::eqpo

#endif // EQPO_LINK_BUDGET_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_H
#define EQPO_RADIO_H

#include <cmath>
#include <cstdint>

namespace ns3::eqpo
{

/// What a node knows of its own transceiver. The defaults describe one that has heard nothing.
struct Radio
{
    double txPowerDbm{0};       ///< what it sends with
    double noiseDbm{-12.5};     ///< noise and steady interference at its receiver
    double dataFloorDbm{-12.5}; ///< the weakest data frame that it decodes
    double ackFloorDbm{-12.5};  ///< the weakest short frame that it decodes
};

/// The frame that floors and link qualities are given for: 512 bytes of UDP payload with all
/// headers.
constexpr uint32_t REFERENCE_FRAME_BYTES = 576;

/// The parts of an attempt that do not depend on the frame's length, in seconds.
struct Timing
{
    /// Of the data frame.
    double preambleS{0};
    /// The ACK, and the RTS and CTS where they are used.
    double controlS{0};
    /// The silences before and between the frames.
    double gapsS{0};
    /// The mean of the first back-off.
    double backoffS{0};
};

/// Stands for the transceiver of any device other than Wi-Fi. Its links have no loss.
constexpr Radio WIRED_RADIO{0, -100, -100, -100};

/**
 * The chance that a frame arrives under Rayleigh fading, per frame or per symbol. On a steady
 * channel the same figure measures the link's margin against movement.
 */
inline double
ChanceAbove(double floorDbm, double meanSignalDbm)
{
    return std::exp(-std::pow(10, (floorDbm - meanSignalDbm) / 10));
}

/// @return -ln of the chance that one attempt succeeds: the data frame arrives, and its ACK comes
/// back
inline double
LinkStrain(const Radio& sender, const Radio& receiver, double lossDb)
{
    return std::pow(10, (receiver.dataFloorDbm - sender.txPowerDbm + lossDb) / 10) +
           std::pow(10, (sender.ackFloorDbm - receiver.txPowerDbm + lossDb) / 10);
}

/// @return that chance itself
inline double
LinkQuality(const Radio& sender, const Radio& receiver, double lossDb)
{
    return std::exp(-LinkStrain(sender, receiver, lossDb));
}

} // namespace ns3::eqpo

#endif // EQPO_RADIO_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_H
#define EQPO_RADIO_H

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::eqpo
{

/// What a node knows of its own transceiver. The defaults describe one that has heard nothing.
struct Radio
{
    double txPowerDbm{0};             ///< what it sends with
    double noiseDbm{-12.5};           ///< noise and steady interference at its receiver
    double dataSensitivityDbm{-12.5}; ///< the weakest data frame that it decodes
    double ackSensitivityDbm{-12.5};  ///< the weakest short frame that it decodes
};

/// The frame that floors and link qualities are given for: 512 bytes of UDP payload with all
/// headers.
constexpr uint32_t REFERENCE_FRAME_BYTES = 576;
/// The IP packet in it.
constexpr uint16_t REFERENCE_PACKET_BYTES = 540;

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

/// The standard deviation of the signal under Rayleigh fading.
constexpr double RAYLEIGH_SPREAD_DB = 5.57;

/**
 * How a link's frames arrive. Their power is taken to have a Weibull distribution, of which a
 * steady signal and Rayleigh fading are two cases, and which is close to the usual ones between
 * them.
 */
struct Signal
{
    /// The distribution's scale: within 0.6 dB of the mean power, and equal to it in those cases.
    double levelDbm{0};
    /// The standard deviation from frame to frame.
    double spreadDb{0};
};

/// @return the margin that divides the losses by ten at this spread
inline double
DbPerDecade(double spreadDb)
{
    return 10 * spreadDb / RAYLEIGH_SPREAD_DB;
}

/// What else a node tells its neighbours of an interface.
struct ChannelState
{
    /// The share of the last second for which it received or sensed the frames of others.
    double load{0};
    /// Whether the spread is nearer to that of Rayleigh fading than to none.
    bool fades{true};
    /// Whether the level of its unicast frames, and of its ACKs, tells the loss.
    bool dataAtHelloPower{false};
    bool acksAtHelloPower{false};
    /// The usual spread of its links, with that of an error model which has the fading in it. Only
    /// reports carry it.
    double spreadDb{RAYLEIGH_SPREAD_DB};
};

/// HELLOs carry levels in steps of half a dB, so they may be off by nearly this much.
constexpr double ROUNDING_DB = 0.3;

/**
 * @param rangeDb how far the sender can go below its full power; zero without power control
 * @param floorPowerDbm with which a frame would arrive at the receiver's floor
 * @return the power of a data frame. Its margin lets 80% of the attempts through at this spread,
 * and in any case allows for movement and for some interference.
 */
inline double
ControlledPowerDbm(double fullDbm, double rangeDb, double floorPowerDbm, double spreadDb)
{
    return std::clamp(floorPowerDbm + std::max(0.65 * DbPerDecade(spreadDb), 4.0),
                      fullDbm - rangeDb,
                      fullDbm);
}

/**
 * @param quality the chance that an attempt is acknowledged
 * @param lifeS for which the link is expected to last
 * @return the transmissions that a packet costs on a link: its attempts, and its share of the
 * control messages that replace the link at its end
 */
inline double
TransmissionsOver(double quality, double lifeS)
{
    // The flows on a link send about as many frames in this time as a new route takes.
    constexpr double REPAIR_S = 0.5;
    return 1 / quality + REPAIR_S / std::max(lifeS, REPAIR_S / 2);
}

/// Stands for the transceiver of any device other than Wi-Fi. Its links have no loss.
constexpr Radio WIRED_RADIO{0, -100, -100, -100};

/// @return -ln of the chance that a frame arrives with this margin over its floor
inline double
StrainAt(double marginDb, double dbPerDecade)
{
    constexpr double SHARPEST_DB = 0.01;
    return std::pow(10, std::min(-marginDb / std::max(dbPerDecade, SHARPEST_DB), 10.0));
}

/// @return -ln of the chance that one attempt succeeds: the data frame arrives, and its ACK comes
/// back
inline double
LinkStrain(const Radio& sender,
           const Radio& receiver,
           double lossDb,
           double spreadDb = RAYLEIGH_SPREAD_DB)
{
    return StrainAt(sender.txPowerDbm - lossDb - receiver.dataSensitivityDbm,
                    DbPerDecade(spreadDb)) +
           StrainAt(receiver.txPowerDbm - lossDb - sender.ackSensitivityDbm, DbPerDecade(spreadDb));
}

/// @return that chance itself, under Rayleigh fading
inline double
LinkQuality(const Radio& sender, const Radio& receiver, double lossDb)
{
    return std::exp(-LinkStrain(sender, receiver, lossDb));
}

} // namespace ns3::eqpo

#endif // EQPO_RADIO_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_H
#define EQPO_RADIO_H

#include <cstdint>
#include <vector>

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

/// The frame that sensitivities and link qualities refer to: 512 bytes of UDP payload with all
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
    /// The inter-frame spaces.
    double gapsS{0};
    /// The mean of the first back-off.
    double backoffS{0};
};

/// The standard deviation of the signal under Rayleigh fading.
constexpr double RAYLEIGH_SPREAD_DB = 5.57;

/// The state of an interface's channel, as HELLOs and reports carry it.
struct ChannelState
{
    /// The share of the last second for which it received or sensed the frames of others.
    double load{0};
    /// Whether the spread is nearer to that of Rayleigh fading than to none.
    bool fades{true};
    /// Whether its unicast frames, and its ACKs, have the power of a HELLO, and so reveal the path
    /// loss.
    bool dataAtHelloPower{false};
    bool acksAtHelloPower{false};
    /// The usual spread of its links, including fading that is built into the error model. Only
    /// reports carry it.
    double spreadDb{RAYLEIGH_SPREAD_DB};
};

/**
 * How far above the receiver's sensitivity a hop sends. A route fixes the margin and not the power,
 * so that each sender can follow its link as it changes. Without fading, all three are 4 dB.
 */
enum class PowerMargin : uint8_t
{
    USUAL, ///< lets 80% of the frames through
    QUIET, ///< 60%
    LOUD   ///< 95%; also that of ACKs, RTS and CTS
};

/// The margin at each hop of a route; empty if all are the usual one.
using PowerMargins = std::vector<PowerMargin>;

} // namespace ns3::eqpo

#endif // EQPO_RADIO_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WIFI_PROFILE_H
#define EQPO_WIFI_PROFILE_H

#include "eqpo-link-budget.h"

#include "ns3/ptr.h"

#include <vector>

namespace ns3
{
class WifiMac;
class WifiMode;
class WifiPhy;
class WifiTxVector;
} // namespace ns3

namespace ns3::eqpo
{

/// @return how a rate manager usually sends in @p mode: as wide, and with as many streams, as it
/// can
WifiTxVector UsualVector(Ptr<WifiPhy> phy, WifiMode mode);

/**
 * What follows from a Wi-Fi interface's configuration and its own error model. Levels are those at
 * the antenna, outside its gain, so a path loss is the same in both directions. Noise is that in
 * the width of a broadcast.
 */
struct WifiProfile
{
    /// A data rate.
    struct Rate
    {
        /// At which a frame of REFERENCE_FRAME_BYTES has one wrong bit on average.
        double snrDb{0};
        double bitsPerSecond{1e6};
    };

    /// The probability that a frame is decoded.
    struct Odds
    {
        double chance{1};
        /// How far the signal may fall until that probability has dropped by a factor of e. For a
        /// good link it is the margin over the sensitivity.
        double reserveDb{0};
    };

    /// Reads the configuration of @p phy, and of the rate manager of @p mac.
    static WifiProfile Of(Ptr<WifiPhy> phy, Ptr<WifiMac> mac);

    /// @return the rate of @p vector, and the SNR that it needs
    Rate RateOf(Ptr<WifiPhy> phy, const WifiTxVector& vector) const;
    /// @return the interface's power and sensitivities at this noise
    Radio RadioAt(double noiseDbm) const;
    /// @return the noise of a receiver with this noise figure
    double NoiseDbm(double noiseFigureDb) const;
    /// @return the fastest rate that leaves a safe margin at this SNR, or else the slowest
    const Rate& RateAt(double snrDb) const;

    /// @return the spread that would lose as many frames as the error model does. It is Rayleigh's
    /// if fading is built into that model, and so does not show in the signal.
    double ErrorSpreadDb() const
    {
        return dbPerDecade * RAYLEIGH_SPREAD_DB / 10;
    }

    /// @return the weakest data frame of this interface that @p receiver decodes
    double DataSensitivityAt(const Radio& receiver) const;
    /// @return the odds that @p receiver decodes a data frame of this interface
    Odds OddsOfData(const Radio& receiver, const Signal& signal) const;
    /// @return the odds that @p receiver decodes an ACK or a HELLO
    Odds OddsOfAck(const Radio& receiver, const Signal& signal) const;

    /// Of broadcasts and ACKs, with the antenna's gain.
    double txPowerDbm{0};
    double txGainDb{0};
    double rxGainDb{0};
    double broadcastWidthMhz{20};
    /// From the most robust to the fastest; one if the rate is constant.
    std::vector<Rate> rates{1};
    /// By how much the SNR must rise for a tenth of the errors: about 1 with a code, 10 where the
    /// error model averages over fading.
    double dbPerDecade{1};
    double ackSnrDb{0};
    /// Below this the PHY notices no frame.
    double detectionSnrDb{0};
    /// The weakest broadcast that the PHY notices, however low the noise.
    double sensitivityDbm{-140};
    /// How much stronger a data frame must be to be noticed, because it is wider.
    double wideningDb{0};
    Timing timing;
    /// See ChannelState.
    bool dataAtHelloPower{true};
    bool acksAtHelloPower{true};
    /// How far PowerControlWifiManager can lower the power; zero under any other manager.
    double powerRangeDb{0};
};

} // namespace ns3::eqpo

#endif // EQPO_WIFI_PROFILE_H

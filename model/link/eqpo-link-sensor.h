// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_SENSOR_H
#define EQPO_LINK_SENSOR_H

#include "eqpo-radio.h"

#include "ns3/eqpo-expiring-map.h"
#include "ns3/mac48-address.h"

#include <optional>

namespace ns3::eqpo
{

/// What one Wi-Fi interface has measured: its own noise, and each sender's mean signal.
class LinkSensor
{
  public:
    /// What the receiver needs in order to decode a frame.
    struct Needs
    {
        double dataSnrDb{0};    ///< for a data frame
        double ackSnrDb{0};     ///< for a short frame at the basic rate
        double signalDbm{-140}; ///< for any frame, however low the noise
    };

    /// @param memory how long a silent sender's measurements are kept
    explicit LinkSensor(Time memory);

    /// Sets what is known from the interface's configuration.
    void Configure(double txPowerDbm, const Needs& needs);
    /// Takes in a decoded frame.
    void Heard(Mac48Address sender, double signalDbm, double noiseDbm);
    /// Takes in the outcome of one attempt to send a unicast frame.
    void Attempted(Mac48Address receiver, bool acknowledged);

    /// @return the interface's own figures
    Radio GetRadio() const;
    /// @return whether signals change from frame to frame
    bool Fades() const;
    /// @return the mean signal from @p sender, if it has been heard
    std::optional<double> SignalDbm(Mac48Address sender) const;
    /// @return when @p sender was last heard, or zero
    Time LastHeard(Mac48Address sender) const;
    /// @return @p quality, lowered where recent attempts to reach @p receiver did worse
    double Correct(Mac48Address receiver, double quality) const;

  private:
    /// The measurements of one sender.
    struct Peer
    {
        double meanMw{0};       ///< a Kalman filter's estimate of the mean signal
        double variance{0};     ///< its variance, relative to its square
        double lastDbm{NAN};    ///< the latest sample
        double lastStepDb{NAN}; ///< the change that led to it
        Time heard;             ///< when it came
        double attempts{0};     ///< recent attempts, fading with age
        double successes{0};    ///< those that were acknowledged
        Time attempted;         ///< when both counts were last aged
    };

    /// Follows the lowest recent noise; higher values are other frames on the air.
    void TrackNoise(double noiseDbm);
    /// Learns whether the channel fades: then samples zigzag, while movement changes them steadily.
    void TrackFading(Peer& peer, double signalDbm);

    Time m_memory;                           ///< how long a peer is kept
    ExpiringMap<Mac48Address, Peer> m_peers; ///< by sender
    double m_txPowerDbm{0};                  ///< from the configuration
    Needs m_needs;                           ///< from the configuration
    uint64_t m_frames{0};                    ///< heard so far
    double m_noiseDbm{INFINITY};             ///< the lowest in this block of frames and the last
    double m_blockNoiseDbm{INFINITY};        ///< the lowest in this block
    double m_zigzagShare;                    ///< of recent samples
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_SENSOR_H

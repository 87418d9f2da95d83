// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_SENSOR_H
#define EQPO_LINK_SENSOR_H

#include "eqpo-signal-track.h"
#include "eqpo-wifi-profile.h"

#include "ns3/eqpo-expiring-map.h"
#include "ns3/mac48-address.h"

#include <optional>

namespace ns3::eqpo
{

/// Above this load a HELLO collides often enough for several in a row to go missing.
constexpr double NOISY_LOAD = 0.25;

/// @return by how much control messages are spaced out at this load: not at all up to NOISY_LOAD,
/// and then in step with the collisions, which grow with the square of the load
inline double
SlowdownAt(double load)
{
    return std::max(1.0, std::pow(load / NOISY_LOAD, 2));
}

/// What is known of one direction of a link. The defaults describe a wire.
struct LinkEstimate
{
    double lossDb{0};
    /// The chance that a data frame arrives, and that an ACK or a HELLO comes back, by the signal.
    double chanceOfData{1};
    double chanceOfAck{1};
    /// The chance that an attempt is acknowledged, with collisions.
    double quality{1};
    /// Until the signal reaches the floor, if its trend holds.
    double lifeS{INFINITY};
    /// Of data frames; zero if it is not known.
    double bitsPerSecond{0};
    /// Of data frames, with the antenna's gain.
    double powerDbm{0};
    /// Whether a HELLO has told the neighbour's power and floors; else they are taken to be this
    /// node's.
    bool introduced{false};
    /// Whether the figures rest on recent traffic over the link.
    bool measured{false};
    /// Attempts since the last acknowledged data frame.
    unsigned unanswered{0};
    /// When any of the neighbour's frames was last heard.
    Time heardAt;
    /// When one was that it sent of its own accord, and so not an ACK.
    Time spokeAt;
    Time failedAt;
};

/// What one Wi-Fi interface has measured: its noise and load, and its links.
class LinkSensor
{
  public:
    /// What kind of frame was heard.
    enum class Frame
    {
        BROADCAST,
        UNICAST,
        /// An ACK, a block ack or a CTS.
        RESPONSE
    };

    /// @param memory how long a silent sender's measurements are kept
    explicit LinkSensor(Time memory);

    /// Takes in a decoded frame. Its levels are as WifiProfile defines them.
    void Heard(Mac48Address sender, Frame frame, double signalDbm, double noiseDbm);
    /// Takes in what a neighbour's HELLO says of its interface.
    void Introduce(Mac48Address sender, const Radio& radio, const ChannelState& channel);
    /// Takes in an attempt that has had no answer.
    void Failed(Mac48Address receiver);
    /// Takes in a data frame that has been acknowledged.
    void Delivered(Mac48Address receiver, double bitsPerSecond);
    /// Takes in a time for which the interface has received or sensed a frame, or sent its @p own.
    void Occupied(Time duration, bool own);

    /// @return the interface's own figures
    Radio GetRadio() const;
    /// @return how busy the channel is, and which frames go out at the power of a HELLO
    ChannelState GetChannel() const;
    /// @return whether signals change from frame to frame
    bool Fades() const;
    /// @return when the channel was last busy enough to hide a neighbour's HELLOs
    Time LastBusy() const;
    /// @return a link with this loss to this receiver, by the signal alone
    LinkEstimate Predict(const Radio& receiver, double lossDb) const;
    /// @return the link to @p neighbor, if its signal is known
    std::optional<LinkEstimate> Estimate(Mac48Address neighbor) const;

    /// What follows from the interface's configuration.
    WifiProfile profile;

  private:
    /// The measurements of one neighbour.
    struct Peer
    {
        SignalTrack signal;
        /// From its latest HELLO.
        std::optional<Radio> radio;
        ChannelState channel;
        Time heardAt;
        Time spokeAt;
        Time failedAt;
        unsigned unanswered{0};
        /// The attempts before those, and how many succeeded, both fading with age.
        double attempts{0};
        double successes{0};
        /// The time that a bit took in the latter, summed.
        double bitTimesS{0};
        Time countedAt;
    };

    /// Follows the lowest recent noise; higher values are other frames on the air.
    void TrackNoise(double noiseDbm);
    double Load() const;

    Time m_memory;
    ExpiringMap<Mac48Address, Peer> m_peers;
    uint64_t m_frames{0};
    /// The lowest in this block of frames and the last, and in this block alone.
    double m_noiseDbm{INFINITY};
    double m_blockNoiseDbm{INFINITY};
    /// Of recent samples.
    double m_zigzagShare;
    /// The share of time taken by the frames of others, and by those of this node.
    double m_load{0};
    double m_ownLoad{0};
    Time m_loadAt;
    Time m_lastBusy;
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_SENSOR_H

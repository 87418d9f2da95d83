// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_SENSOR_H
#define EQPO_LINK_SENSOR_H

#include "eqpo-power-margin.h"
#include "eqpo-signal-track.h"
#include "eqpo-wifi-profile.h"
#include "model/eqpo-expiring-map.h"

#include "ns3/mac48-address.h"

#include <optional>

namespace ns3::eqpo
{

/// Above this load a HELLO collides often enough for several in a row to go missing.
constexpr double NOISY_LOAD = 0.25;

/// The share of time that frames have taken in the last second.
struct ChannelLoad
{
    double others{0};
    double own{0};
};

/// What is known of one direction of a link. The defaults describe a wire.
struct LinkEstimate
{
    /// Towards the neighbour.
    double pathLossDb{0};
    /// The chance that a data frame arrives, and that an ACK or a HELLO comes back, by the signal.
    double chanceOfData{1};
    double chanceOfAck{1};
    /// The chance that an attempt is acknowledged, with collisions.
    double quality{1};
    /// The link's lifetime, predicted from the signal's trend.
    double lifetimeS{INFINITY};
    /// Of data frames; zero if it is not known.
    double bitsPerSecond{0};
    /// Of data frames, with the antenna's gain.
    double powerDbm{0};
    /// Whether a HELLO has given the neighbour's power and sensitivities. Otherwise they are
    /// assumed to equal this node's.
    bool helloHeard{false};
    /// Whether the estimate is based on recent traffic over the link.
    bool measured{false};
    /// See LinkEvidence.
    unsigned unanswered{0};
    unsigned unheard{0};
    /// When any of the neighbour's frames was last heard.
    Time heardAt;
    /// When a frame other than an ACK or a CTS was last heard from it.
    Time activeAt;
    /// From the neighbour.
    double reversePathLossDb{0};
    /// The power needed by data frames; by ACKs, RTS and CTS; and by the neighbour's ACKs.
    PowerNeed dataNeed{};
    PowerNeed shortNeed{};
    PowerNeed responseNeed{};

    /// @return the chance that an attempt would be acknowledged if no frames collided
    double QualityBySignal() const
    {
        return chanceOfData * chanceOfAck;
    }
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

    /// Records a decoded frame. Its levels are as WifiProfile defines them.
    /// @param neededSnrDb the SNR that its rate and length need
    void Heard(Mac48Address sender,
               Frame frame,
               double signalDbm,
               double noiseDbm,
               double neededSnrDb = -HUGE_VAL);
    /// Records what a neighbour's HELLO says of its interface.
    void ReceiveHello(Mac48Address sender, const Radio& radio, const ChannelState& channel);
    /// Records the path loss in a neighbour's IHU; nothing if the neighbour does not hear this
    /// node.
    void ReceiveIhu(Mac48Address sender, std::optional<double> pathLossDb);
    /// Records an unanswered attempt.
    /// @param data whether it was a data frame, and not an RTS or a block-ack request
    void Failed(Mac48Address receiver, bool data = true);
    /// Records an acknowledged data frame.
    /// @param chanceRatio the success probability of its attempts, over that with the usual power
    /// @param excessDb the path loss that power control has found beyond the estimate
    void Delivered(Mac48Address receiver,
                   double bitsPerSecond,
                   double chanceRatio = 1,
                   double excessDb = 0);
    /// Records a time for which the interface has received or sensed a frame, or sent its @p own.
    void Occupied(Time duration, bool own);

    /// @return the interface's power, noise and sensitivities
    Radio GetRadio() const;
    /// @return how busy the channel is, and which frames go out at the power of a HELLO
    ChannelState GetChannel() const;
    ChannelLoad GetLoad() const;
    /// @return whether signals spread nearer to Rayleigh fading than to not at all
    bool Fades() const;
    /// @return whether the path loss of some link is known to differ notably by direction
    bool HasAsymmetricLink() const;
    /// @return when the channel was last busy enough to hide a neighbour's HELLOs
    Time LastBusy() const;
    /// @return a link with this path loss to this receiver, by the signal alone
    LinkEstimate Predict(const Radio& receiver, double pathLossDb) const;
    /// @return the link to @p neighbor, if any of its frames has been heard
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
        /// Of the latest frame, whatever its power.
        double heardDbm{0};
        Time activeAt;
        Time failedAt;
        /// See LinkEvidence. The requests are the unanswered attempts that were not data frames.
        unsigned unanswered{0};
        unsigned unheard{0};
        unsigned requests{0};
        /// All failures since the last acknowledged data frame.
        unsigned failures{0};
        /// The earlier attempts, their successes, and the successes that the signal predicted, all
        /// with exponential decay.
        double attempts{0};
        double successes{0};
        double expected{0};
        /// The time that a bit took in the latest successes.
        RunningMean bitTimeS;
        Time countedAt;
        /// As of the latest success; see Delivered().
        double excessDb{0};
        /// The forward path loss, from its IHUs, minus the reverse path loss, and the variance of
        /// one such sample.
        RunningMean asymmetryDb;
        double asymmetryVariance{0};

        /// @return the part of the asymmetry that is statistically significant
        double AsymmetryDb() const;
    };

    /// @return a link with the signal @p reverse, and @p asymmetryDb more path loss forward
    LinkEstimate Predict(const Radio& receiver,
                         const SignalForecast& reverse,
                         double asymmetryDb) const;
    /// @return the link to a peer, by the signal alone
    LinkEstimate Predict(const Peer& peer) const;

    /// Tracks the lower quartile. Higher readings include interference from other frames, and lower
    /// ones are meter errors.
    void TrackNoise(double noiseDbm);
    /// @return the usual spread of its signals
    double SpreadDb() const;

    Time m_memory;
    ExpiringMap<Mac48Address, Peer> m_peers;
    uint64_t m_frames{0};
    /// The noise readings of the latest frames, and the estimate from them.
    std::array<double, 32> m_noisesDbm{};
    double m_noiseDbm{INFINITY};
    ChannelStatistics m_statistics;
    ChannelLoad m_load;
    Time m_loadAt;
    Time m_lastBusy;
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_SENSOR_H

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
    /// On the way to the neighbour.
    double lossDb{0};
    /// The chance that a data frame arrives, and that an ACK or a HELLO comes back, by the signal.
    double chanceOfData{1};
    double chanceOfAck{1};
    /// The chance that an attempt is acknowledged, with collisions.
    double quality{1};
    /// Until the signal has used up its reserve, if its trend holds.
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
    /// See Evidence.
    unsigned unanswered{0};
    unsigned unheard{0};
    /// When any of the neighbour's frames was last heard.
    Time heardAt;
    /// When one was that it sent of its own accord, and so not an ACK.
    Time spokeAt;
    /// On the way from the neighbour.
    double returnLossDb{0};
    /// What power control has to give data frames; ACKs, RTS and CTS; and the neighbour's ACKs.
    PowerNeed dataNeed{};
    PowerNeed shortNeed{};
    PowerNeed answerNeed{};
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
    /// @param neededSnrDb what its rate and length need
    void Heard(Mac48Address sender,
               Frame frame,
               double signalDbm,
               double noiseDbm,
               double neededSnrDb = -HUGE_VAL);
    /// Takes in what a neighbour's HELLO says of its interface.
    void Introduce(Mac48Address sender, const Radio& radio, const ChannelState& channel);
    /// Takes in the loss with which a neighbour hears this node; nothing if it does not.
    void Echoed(Mac48Address sender, std::optional<double> lossDb);
    /// Takes in an attempt that has had no answer.
    /// @param data whether it was a data frame, and not an RTS or a block-ack request
    void Failed(Mac48Address receiver, bool data = true);
    /// Takes in a data frame that has been acknowledged.
    /// @param lift the chance that its attempts had, over that with the usual power
    /// @param excessDb how much more the link loses than its signal says, going by power control
    void Delivered(Mac48Address receiver,
                   double bitsPerSecond,
                   double lift = 1,
                   double excessDb = 0);
    /// Takes in a time for which the interface has received or sensed a frame, or sent its @p own.
    void Occupied(Time duration, bool own);

    /// @return the interface's own figures
    Radio GetRadio() const;
    /// @return how busy the channel is, and which frames go out at the power of a HELLO
    ChannelState GetChannel() const;
    ChannelLoad GetLoad() const;
    /// @return whether signals spread nearer to Rayleigh fading than to not at all
    bool Fades() const;
    /// @return whether the loss of some link is known to differ notably by direction
    bool HasSkewedLink() const;
    /// @return when the channel was last busy enough to hide a neighbour's HELLOs
    Time LastBusy() const;
    /// @return a link with this loss to this receiver, by the signal alone
    LinkEstimate Predict(const Radio& receiver, double lossDb) const;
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
        Time spokeAt;
        Time failedAt;
        /// See Evidence, and how many of the unanswered attempts were no data frames.
        unsigned unanswered{0};
        unsigned unheard{0};
        unsigned requests{0};
        /// All failures since the last acknowledged data frame.
        unsigned failures{0};
        /// The attempts before those, how many succeeded, and how many the signal would have let
        /// succeed, all fading with age.
        double attempts{0};
        double successes{0};
        double expected{0};
        /// The time that a bit took in the latest successes.
        RunningMean bitTimeS;
        Time countedAt;
        /// As of the latest success; see Delivered().
        double excessDb{0};
        /// How much more loss it finds towards itself than this node finds on the way back, and
        /// the variance that one such difference has by chance.
        RunningMean skewDb;
        double skewVariance{0};

        /// @return the part of that difference which chance does not explain
        double SkewDb() const;
    };

    /// @return a link whose frames come @p back so, and lose @p skewDb more on their way out
    LinkEstimate Predict(const Radio& receiver, const SignalForecast& back, double skewDb) const;
    /// @return the link to a peer, by the signal alone
    LinkEstimate Predict(const Peer& peer) const;

    /// Follows the lower quartile. Higher values are other frames on the air, and lower ones
    /// misread.
    void TrackNoise(double noiseDbm);
    /// @return the usual spread of its signals
    double SpreadDb() const;

    Time m_memory;
    ExpiringMap<Mac48Address, Peer> m_peers;
    uint64_t m_frames{0};
    /// The noise of the latest frames, and what is made of it.
    std::array<double, 32> m_noisesDbm{};
    double m_noiseDbm{INFINITY};
    ChannelLore m_lore;
    ChannelLoad m_load;
    Time m_loadAt;
    Time m_lastBusy;
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_SENSOR_H

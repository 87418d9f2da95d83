// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-sensor.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_PEERS = 2048;
/// The time constant for attempts: about twenty packets of a light flow.
constexpr double ATTEMPT_MEMORY_S = 5;
/// The signal's prediction counts as this many attempts.
constexpr double MODEL_WEIGHT_ATTEMPTS = 8;
/// One default HELLO interval, since the HELLOs carry the load.
constexpr double LOAD_MEMORY_S = 1;
constexpr double LEAST_QUALITY = 1e-9;
/// A link's asymmetry is averaged over this many IHUs.
constexpr double ASYMMETRY_MEMORY = 4;
/// Uncertainty at most doubles a link's ETX, since a route around the link has two hops.
constexpr double GREATEST_CAUTION = 2;
/// About this share of attempts collides on any link.
constexpr double COLLISION_LOG_ETX = 0.05;
/// A factor of two in power.
constexpr double NOTABLE_ASYMMETRY_DB = 3;

double
Ageing(Time since, double memoryS)
{
    return std::exp(-(Simulator::Now() - since).GetSeconds() / memoryS);
}

} // namespace

LinkSensor::LinkSensor(Time memory)
    : m_memory(std::move(memory)),
      m_peers(MAX_PEERS)
{
}

void
LinkSensor::Heard(Mac48Address sender,
                  Frame frame,
                  double signalDbm,
                  double noiseDbm,
                  double neededSnrDb)
{
    TrackNoise(noiseDbm);
    Peer& peer = m_peers.Keep(sender, m_memory);
    peer.heardAt = Simulator::Now();
    peer.heardDbm = signalDbm;
    if (frame != Frame::RESPONSE)
    {
        peer.activeAt = peer.heardAt;
    }
    else
    {
        peer.unanswered -= std::exchange(peer.requests, 0);
    }
    peer.unheard = 0;
    // A frame that was sent with less power than a HELLO would suggest too high a path loss.
    if (frame == Frame::BROADCAST ||
        (frame == Frame::UNICAST ? peer.channel.dataAtHelloPower : peer.channel.acksAtHelloPower))
    {
        const Radio own = GetRadio();
        peer.signal.Add(
            Simulator::Now().GetSeconds(),
            signalDbm,
            std::max(own.ackSensitivityDbm + (frame == Frame::UNICAST ? profile.wideningDb : 0),
                     own.noiseDbm + neededSnrDb),
            m_statistics);
    }
}

void
LinkSensor::ReceiveHello(Mac48Address sender, const Radio& radio, const ChannelState& channel)
{
    if (Peer* peer = m_peers.Find(sender))
    {
        peer->radio = radio;
        peer->channel = channel;
    }
}

void
LinkSensor::ReceiveIhu(Mac48Address sender, std::optional<double> pathLossDb)
{
    Peer* peer = m_peers.Find(sender);
    if (peer == nullptr || !peer->radio || !peer->signal.IsKnown())
    {
        return;
    }
    const SignalForecast reverse = peer->signal.At(Simulator::Now().GetSeconds(), m_statistics);
    const double reversePathLossDb = peer->radio->txPowerDbm - reverse.signal.levelDbm;
    if (!pathLossDb)
    {
        // This node's frames arrive below the neighbour's sensitivity. It is not known how far, so
        // the next IHU or ACK replaces this guess.
        constexpr double BELOW_SENSITIVITY_DB = 3;
        const double leastDb =
            profile.txPowerDbm - peer->radio->ackSensitivityDbm + BELOW_SENSITIVITY_DB;
        peer->asymmetryDb = {std::max(0.0, leastDb - reversePathLossDb), 0};
        return;
    }
    // The neighbour's estimate is assumed to be as precise as this node's.
    peer->asymmetryVariance =
        2 * reverse.standardErrorDb * reverse.standardErrorDb + ROUNDING_DB * ROUNDING_DB;
    peer->asymmetryDb.Add(*pathLossDb - reversePathLossDb, ASYMMETRY_MEMORY);
}

double
LinkSensor::Peer::AsymmetryDb() const
{
    // A difference of up to two standard errors counts as none, and a larger one is shrunk.
    const double chance = asymmetryDb.count > 0 ? 4 * asymmetryVariance / asymmetryDb.count : 0;
    return asymmetryDb.value * asymmetryDb.value > chance
               ? asymmetryDb.value - chance / asymmetryDb.value
               : 0;
}

void
LinkSensor::TrackNoise(double noiseDbm)
{
    constexpr unsigned FRAMES_PER_LOOK = 8;
    m_noisesDbm[m_frames++ % m_noisesDbm.size()] = noiseDbm;
    if (m_frames < FRAMES_PER_LOOK || m_frames % FRAMES_PER_LOOK == 0)
    {
        auto sorted = m_noisesDbm;
        const std::size_t count = std::min<std::size_t>(m_frames, sorted.size());
        std::nth_element(sorted.begin(), sorted.begin() + count / 4, sorted.begin() + count);
        m_noiseDbm = sorted[count / 4];
    }
}

void
LinkSensor::Failed(Mac48Address receiver, bool data)
{
    if (Peer* peer = m_peers.Find(receiver))
    {
        ++peer->unanswered;
        ++peer->unheard;
        ++peer->failures;
        peer->requests += data ? 0 : 1;
        peer->failedAt = Simulator::Now();
    }
}

void
LinkSensor::Delivered(Mac48Address receiver,
                      double bitsPerSecond,
                      double chanceRatio,
                      double excessDb)
{
    if (Peer* peer = m_peers.Find(receiver))
    {
        const double ageing =
            Ageing(std::exchange(peer->countedAt, Simulator::Now()), ATTEMPT_MEMORY_S);
        const double attempts =
            1 + std::exchange(peer->failures, 0) * Ageing(peer->failedAt, ATTEMPT_MEMORY_S);
        peer->unanswered = peer->unheard = peer->requests = 0;
        peer->asymmetryDb.value = peer->asymmetryDb.count > 0 ? peer->asymmetryDb.value : 0;
        peer->attempts = peer->attempts * ageing + attempts;
        peer->expected = peer->expected * ageing +
                         attempts * std::min(chanceRatio * Predict(*peer).quality, 1.0);
        peer->excessDb = excessDb;
        peer->successes = peer->successes * ageing + 1;
        peer->bitTimeS.Add(1 / bitsPerSecond, MODEL_WEIGHT_ATTEMPTS);
    }
}

void
LinkSensor::Occupied(Time duration, bool own)
{
    m_load = GetLoad();
    m_loadAt = Simulator::Now();
    double& load = own ? m_load.own : m_load.others;
    load = std::min(1.0, load + duration.GetSeconds() / LOAD_MEMORY_S);
    if (m_load.others + m_load.own > NOISY_LOAD)
    {
        m_lastBusy = m_loadAt;
    }
}

ChannelLoad
LinkSensor::GetLoad() const
{
    const double ageing = Ageing(m_loadAt, LOAD_MEMORY_S);
    return {m_load.others * ageing, m_load.own * ageing};
}

Time
LinkSensor::LastBusy() const
{
    return m_lastBusy;
}

double
LinkSensor::SpreadDb() const
{
    return m_statistics.RealSpreadDb(m_statistics.spreadDb.value);
}

bool
LinkSensor::HasAsymmetricLink() const
{
    bool found = false;
    m_peers.ForEach([&](Mac48Address /* address */, const Peer& peer) {
        found = found || std::abs(peer.AsymmetryDb()) > NOTABLE_ASYMMETRY_DB;
    });
    return found;
}

bool
LinkSensor::Fades() const
{
    return SpreadDb() > RAYLEIGH_SPREAD_DB / 2;
}

Radio
LinkSensor::GetRadio() const
{
    return m_frames == 0 ? Radio{profile.txPowerDbm} : profile.RadioAt(m_noiseDbm);
}

ChannelState
LinkSensor::GetChannel() const
{
    const double spreadDb = std::max(SpreadDb(), profile.ErrorSpreadDb());
    return {GetLoad().others,
            spreadDb > RAYLEIGH_SPREAD_DB / 2,
            profile.dataAtHelloPower,
            profile.acksAtHelloPower,
            spreadDb};
}

LinkEstimate
LinkSensor::Predict(const Radio& receiver, double pathLossDb) const
{
    return Predict(receiver, {{receiver.txPowerDbm - pathLossDb, SpreadDb()}}, 0);
}

LinkEstimate
LinkSensor::Predict(const Peer& peer) const
{
    // Until a HELLO is heard, use a frame of unknown power. A HELLO would be at least as strong.
    return Predict(peer.radio.value_or(GetRadio()),
                   peer.signal.IsKnown()
                       ? peer.signal.At(Simulator::Now().GetSeconds(), m_statistics)
                       : SignalForecast{{peer.heardDbm, SpreadDb()}, SpreadDb()},
                   peer.AsymmetryDb());
}

LinkEstimate
LinkSensor::Predict(const Radio& receiver, const SignalForecast& reverse, double asymmetryDb) const
{
    LinkEstimate link;
    link.reversePathLossDb = receiver.txPowerDbm - reverse.signal.levelDbm;
    link.pathLossDb = link.reversePathLossDb + asymmetryDb;
    link.dataNeed = {profile.txPowerDbm,
                     profile.powerRangeDb,
                     profile.DataSensitivityAt(receiver) + link.pathLossDb,
                     std::max(reverse.signal.spreadDb, profile.ErrorSpreadDb())};
    link.shortNeed = link.dataNeed;
    link.shortNeed.thresholdDbm = receiver.ackSensitivityDbm + link.pathLossDb;
    link.powerDbm = link.dataNeed.PowerDbm(PowerMargin::USUAL);
    // The neighbour's values have been rounded, so assume the favourable case.
    const double fullGainDb = profile.txPowerDbm - receiver.txPowerDbm - asymmetryDb + ROUNDING_DB;
    const double gainDb = fullGainDb + link.powerDbm - profile.txPowerDbm;
    const Radio own = GetRadio();
    link.responseNeed = {receiver.txPowerDbm,
                         profile.powerRangeDb,
                         own.ackSensitivityDbm + link.reversePathLossDb,
                         link.dataNeed.spreadDb};
    const auto data = profile.OddsOfData(receiver, reverse.Expected(gainDb));
    const auto ack = profile.OddsOfAck(own, reverse.Expected(0));
    link.chanceOfData = data.chance;
    link.chanceOfAck = ack.chance;
    // Routing prefers the links that look best, which are often overestimated. So uncertainty
    // raises a link's ETX, but by a limited factor.
    link.quality = std::max(data.chance * ack.chance / GREATEST_CAUTION,
                            profile.OddsOfData(receiver, reverse.Cautious(gainDb)).chance *
                                profile.OddsOfAck(own, reverse.Cautious(0)).chance);
    const auto full =
        gainDb < fullGainDb ? profile.OddsOfData(receiver, reverse.Expected(fullGainDb)) : data;
    link.lifetimeS = reverse.LifetimeS(std::min(ack.reserveDb, full.reserveDb));
    link.bitsPerSecond =
        profile.RateAt(link.powerDbm - link.pathLossDb - receiver.noiseDbm).bitsPerSecond;
    return link;
}

std::optional<LinkEstimate>
LinkSensor::Estimate(Mac48Address neighbor) const
{
    const Peer* peer = m_peers.Find(neighbor);
    if (peer == nullptr)
    {
        return std::nullopt;
    }
    LinkEstimate link = Predict(*peer);

    // Recent attempts scale down whichever the signal has overestimated, successes or failures.
    // This accounts for collisions and a meter's offset, while the estimate still follows the
    // signal at once.
    const double ageing = Ageing(peer->countedAt, ATTEMPT_MEMORY_S);
    const auto scale = [ageing](double seen, double expected) {
        return (seen * ageing + MODEL_WEIGHT_ATTEMPTS) /
               (expected * ageing + MODEL_WEIGHT_ATTEMPTS);
    };
    link.quality = std::max(LEAST_QUALITY,
                            peer->successes < peer->expected
                                ? link.quality * scale(peer->successes, peer->expected)
                                : 1 - (1 - link.quality) * scale(peer->attempts - peer->successes,
                                                                 peer->attempts - peer->expected));
    // Attribute the failures to data frames and ACKs in the proportion that the signal predicts.
    const double ackLogEtx = -std::log(std::max(link.chanceOfAck, LEAST_QUALITY));
    const double share =
        ackLogEtx /
        (ackLogEtx - std::log(std::max(link.chanceOfData, LEAST_QUALITY)) + COLLISION_LOG_ETX);
    link.chanceOfAck = std::min(link.chanceOfAck, std::pow(link.quality, share));
    link.pathLossDb += peer->excessDb * ageing;
    link.shortNeed.thresholdDbm += peer->excessDb * ageing;
    // The rate needs several frames, since rate managers start slowly and probe other rates.
    link.helloHeard = peer->radio.has_value();
    link.measured = peer->successes * ageing > MODEL_WEIGHT_ATTEMPTS;
    if (link.measured)
    {
        link.bitsPerSecond = 1 / peer->bitTimeS.value;
    }
    link.unanswered = peer->unanswered;
    link.heardAt = peer->heardAt;
    link.activeAt = peer->activeAt;
    link.unheard = peer->unheard;
    return link;
}

} // namespace ns3::eqpo

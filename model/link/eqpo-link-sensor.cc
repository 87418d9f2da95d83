// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-sensor.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_PEERS = 2048;
/// Among so many frames, one is likely to have met no interference.
constexpr unsigned NOISE_BLOCK_FRAMES = 16;

// Under Rayleigh fading about half of all samples reverse a step of more than 1 dB by another.
constexpr double FADING_ZIGZAG_SHARE = 0.15;
constexpr double ZIGZAG_GAIN = 0.05;

/// Long enough to hold some twenty packets of a light flow.
constexpr double ATTEMPT_MEMORY_S = 5;
/// The signal's prediction counts as this many attempts.
constexpr double MODEL_WEIGHT_ATTEMPTS = 8;
/// One default HELLO interval, since the HELLOs carry the load.
constexpr double LOAD_MEMORY_S = 1;
constexpr double LEAST_QUALITY = 1e-9;

double
Ageing(Time since, double memoryS)
{
    return std::exp(-(Simulator::Now() - since).GetSeconds() / memoryS);
}

} // namespace

LinkSensor::LinkSensor(Time memory)
    : m_memory(std::move(memory)),
      m_peers(MAX_PEERS),
      m_zigzagShare(1.5 * FADING_ZIGZAG_SHARE)
{
}

void
LinkSensor::Heard(Mac48Address sender, Frame frame, double signalDbm, double noiseDbm)
{
    TrackNoise(noiseDbm);
    Peer& peer = m_peers.Keep(sender, m_memory);
    peer.heardAt = Simulator::Now();
    if (frame != Frame::RESPONSE)
    {
        peer.spokeAt = peer.heardAt;
    }
    // A frame that was sent with less power would pass for a longer link.
    if (frame == Frame::BROADCAST ||
        (frame == Frame::UNICAST ? peer.channel.dataAtHelloPower : peer.channel.acksAtHelloPower))
    {
        const Radio own = GetRadio();
        const double zigzag =
            peer.signal.Add(signalDbm,
                            frame == Frame::UNICAST ? own.dataFloorDbm : own.ackFloorDbm,
                            Fades());
        m_zigzagShare += std::isnan(zigzag) ? 0 : ZIGZAG_GAIN * (zigzag - m_zigzagShare);
    }
}

void
LinkSensor::Introduce(Mac48Address sender, const Radio& radio, const ChannelState& channel)
{
    if (Peer* peer = m_peers.Find(sender))
    {
        peer->radio = radio;
        peer->channel = channel;
    }
}

void
LinkSensor::TrackNoise(double noiseDbm)
{
    if (m_frames++ % NOISE_BLOCK_FRAMES == 0)
    {
        m_noiseDbm = std::exchange(m_blockNoiseDbm, noiseDbm);
    }
    m_blockNoiseDbm = std::min(m_blockNoiseDbm, noiseDbm);
    m_noiseDbm = std::min(m_noiseDbm, noiseDbm);
}

void
LinkSensor::Failed(Mac48Address receiver)
{
    if (Peer* peer = m_peers.Find(receiver))
    {
        ++peer->unanswered;
        peer->failedAt = Simulator::Now();
    }
}

void
LinkSensor::Delivered(Mac48Address receiver, double bitsPerSecond)
{
    if (Peer* peer = m_peers.Find(receiver))
    {
        const double ageing =
            Ageing(std::exchange(peer->countedAt, Simulator::Now()), ATTEMPT_MEMORY_S);
        peer->attempts =
            peer->attempts * ageing + 1 +
            std::exchange(peer->unanswered, 0) * Ageing(peer->failedAt, ATTEMPT_MEMORY_S);
        peer->successes = peer->successes * ageing + 1;
        peer->bitTimesS = peer->bitTimesS * ageing + 1 / bitsPerSecond;
    }
}

void
LinkSensor::Occupied(Time duration, bool own)
{
    const double ageing = Ageing(std::exchange(m_loadAt, Simulator::Now()), LOAD_MEMORY_S);
    m_load *= ageing;
    m_ownLoad *= ageing;
    double& load = own ? m_ownLoad : m_load;
    load = std::min(1.0, load + duration.GetSeconds() / LOAD_MEMORY_S);
    if (m_load + m_ownLoad > NOISY_LOAD)
    {
        m_lastBusy = m_loadAt;
    }
}

double
LinkSensor::Load() const
{
    return m_load * Ageing(m_loadAt, LOAD_MEMORY_S);
}

Time
LinkSensor::LastBusy() const
{
    return m_lastBusy;
}

bool
LinkSensor::Fades() const
{
    return m_zigzagShare > FADING_ZIGZAG_SHARE;
}

Radio
LinkSensor::GetRadio() const
{
    return m_frames == 0 ? Radio{profile.txPowerDbm} : profile.RadioAt(m_noiseDbm);
}

ChannelState
LinkSensor::GetChannel() const
{
    return {Load(),
            Fades() || profile.AveragesFading(),
            profile.dataAtHelloPower,
            profile.acksAtHelloPower};
}

LinkEstimate
LinkSensor::Predict(const Radio& receiver, double lossDb) const
{
    LinkEstimate link;
    link.lossDb = lossDb;
    link.powerDbm = ControlledPowerDbm(profile.txPowerDbm,
                                       profile.powerRangeDb,
                                       profile.DataFloorAt(receiver) + lossDb,
                                       Fades() || profile.AveragesFading());
    const double outDbm = link.powerDbm - lossDb;
    link.chanceOfData = profile.ChanceOfData(receiver, outDbm, Fades());
    link.chanceOfAck = profile.ChanceOfAck(GetRadio(), receiver.txPowerDbm - lossDb, Fades());
    link.quality = link.chanceOfData * link.chanceOfAck;
    link.bitsPerSecond = profile.RateAt(outDbm - receiver.noiseDbm).bitsPerSecond;
    return link;
}

std::optional<LinkEstimate>
LinkSensor::Estimate(Mac48Address neighbor) const
{
    const Peer* peer = m_peers.Find(neighbor);
    if (peer == nullptr || !peer->signal.IsKnown())
    {
        return std::nullopt;
    }
    const Radio own = GetRadio();
    const Radio other = peer->radio.value_or(own);
    const double inDbm = peer->signal.MeanDbm();
    LinkEstimate link = Predict(other, other.txPowerDbm - inDbm);

    const double ageing = Ageing(peer->countedAt, ATTEMPT_MEMORY_S);
    link.quality = std::max(LEAST_QUALITY,
                            (peer->successes * ageing + MODEL_WEIGHT_ATTEMPTS * link.quality) /
                                (peer->attempts * ageing + MODEL_WEIGHT_ATTEMPTS));

    if (!Fades() && !profile.AveragesFading())
    {
        link.lifeS = peer->signal.LifeS(
            std::min(inDbm - own.ackFloorDbm,
                     own.txPowerDbm - link.lossDb - profile.DataFloorAt(other) + ROUNDING_DB));
    }
    // One frame says little, since managers start slowly and try other rates now and then.
    link.introduced = peer->radio.has_value();
    link.measured = peer->successes * ageing > MODEL_WEIGHT_ATTEMPTS;
    if (link.measured)
    {
        link.bitsPerSecond = peer->successes / peer->bitTimesS;
    }
    link.unanswered = peer->unanswered;
    link.heardAt = peer->heardAt;
    link.spokeAt = peer->spokeAt;
    link.failedAt = peer->failedAt;
    return link;
}

} // namespace ns3::eqpo

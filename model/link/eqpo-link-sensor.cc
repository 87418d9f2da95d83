// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-sensor.h"

#include "eqpo-link-model.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_PEERS = 2048;
constexpr unsigned NOISE_BLOCK_FRAMES = 16;

// Relative variances. Rayleigh fading makes the power exponential, whose variance is 1. The drift
// lets the mean move by about 1 dB in a second.
constexpr double FADING_VARIANCE = 1;
constexpr double STEADY_VARIANCE = 0.01;
constexpr double DRIFT_PER_SECOND = 0.05;

// Under Rayleigh fading about half of all samples reverse a step of more than 1 dB by another.
constexpr double ZIGZAG_STEP_DB = 1;
constexpr double FADING_ZIGZAG_SHARE = 0.15;
constexpr double ZIGZAG_GAIN = 0.05;

constexpr double FEEDBACK_MEMORY_S = 5;
constexpr double MODEL_WEIGHT_ATTEMPTS = 8;

double
Ageing(Time since)
{
    return std::exp(-(Simulator::Now() - since).GetSeconds() / FEEDBACK_MEMORY_S);
}

} // namespace

LinkSensor::LinkSensor(Time memory)
    : m_memory(std::move(memory)),
      m_peers(MAX_PEERS),
      m_zigzagShare(1.5 * FADING_ZIGZAG_SHARE)
{
}

void
LinkSensor::Configure(double txPowerDbm, const Needs& needs)
{
    m_txPowerDbm = txPowerDbm;
    m_needs = needs;
}

void
LinkSensor::Heard(Mac48Address sender, double signalDbm, double noiseDbm)
{
    TrackNoise(noiseDbm);
    Peer& peer = m_peers.Keep(sender, m_memory);
    // Frames below the floor go missing. An exponential variable has no memory, so under fading
    // what the others have above the floor has the true mean.
    const double floorMw = FromDb(GetRadio().ackFloorDbm);
    const double excessMw = std::max(FromDb(signalDbm) - floorMw, floorMw / 20);
    TrackFading(peer, ToDb(excessMw));

    const double sampleMw = Fades() ? excessMw : FromDb(signalDbm);
    const double sampleVariance = Fades() ? FADING_VARIANCE : STEADY_VARIANCE;
    peer.variance += DRIFT_PER_SECOND * (Simulator::Now() - peer.heard).GetSeconds();
    const double gain = peer.meanMw == 0 ? 1 : peer.variance / (peer.variance + sampleVariance);
    peer.meanMw += gain * (sampleMw - peer.meanMw);
    peer.variance = gain * sampleVariance;
    peer.heard = Simulator::Now();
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
LinkSensor::TrackFading(Peer& peer, double signalDbm)
{
    const double stepDb = signalDbm - std::exchange(peer.lastDbm, signalDbm);
    const double lastStepDb = std::exchange(peer.lastStepDb, stepDb);
    if (!std::isnan(lastStepDb))
    {
        const bool zigzag = stepDb * lastStepDb < 0 &&
                            std::min(std::abs(stepDb), std::abs(lastStepDb)) > ZIGZAG_STEP_DB;
        m_zigzagShare += ZIGZAG_GAIN * ((zigzag ? 1 : 0) - m_zigzagShare);
    }
}

void
LinkSensor::Attempted(Mac48Address receiver, bool acknowledged)
{
    if (m_peers.Find(receiver) == nullptr)
    {
        return;
    }
    Peer& peer = m_peers.Keep(receiver, m_memory);
    const double ageing = Ageing(std::exchange(peer.attempted, Simulator::Now()));
    peer.attempts = peer.attempts * ageing + 1;
    peer.successes = peer.successes * ageing + (acknowledged ? 1 : 0);
}

bool
LinkSensor::Fades() const
{
    return m_zigzagShare > FADING_ZIGZAG_SHARE;
}

Radio
LinkSensor::GetRadio() const
{
    if (m_frames == 0)
    {
        return {m_txPowerDbm};
    }
    return {m_txPowerDbm,
            m_noiseDbm,
            std::max(m_noiseDbm + m_needs.dataSnrDb, m_needs.signalDbm),
            std::max(m_noiseDbm + m_needs.ackSnrDb, m_needs.signalDbm)};
}

std::optional<double>
LinkSensor::SignalDbm(Mac48Address sender) const
{
    const Peer* peer = m_peers.Find(sender);
    return peer != nullptr ? std::optional(ToDb(peer->meanMw)) : std::nullopt;
}

Time
LinkSensor::LastHeard(Mac48Address sender) const
{
    const Peer* peer = m_peers.Find(sender);
    return peer != nullptr ? peer->heard : Time();
}

double
LinkSensor::Correct(Mac48Address receiver, double quality) const
{
    const Peer* peer = m_peers.Find(receiver);
    if (peer == nullptr)
    {
        return quality;
    }
    const double ageing = Ageing(peer->attempted);
    return std::min(quality,
                    (peer->successes * ageing + MODEL_WEIGHT_ATTEMPTS * quality) /
                        (peer->attempts * ageing + MODEL_WEIGHT_ATTEMPTS));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-sensor.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_PEERS = 2048;
/// Long enough to hold some twenty packets of a light flow.
constexpr double ATTEMPT_MEMORY_S = 5;
/// The signal's prediction counts as this many attempts.
constexpr double MODEL_WEIGHT_ATTEMPTS = 8;
/// One default HELLO interval, since the HELLOs carry the load.
constexpr double LOAD_MEMORY_S = 1;
constexpr double LEAST_QUALITY = 1e-9;
/// The difference between a link's directions is the mean over so many echoes.
constexpr double SKEW_MEMORY = 4;
/// A detour around one link takes two.
constexpr double GREATEST_CAUTION = 2;
/// About so many attempts collide on any link.
constexpr double COLLISION_STRAIN = 0.05;
/// Half of a power.
constexpr double NOTABLE_SKEW_DB = 3;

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
        peer.spokeAt = peer.heardAt;
    }
    else
    {
        peer.unanswered -= std::exchange(peer.requests, 0);
    }
    peer.unheard = 0;
    // A frame that was sent with less power would pass for a longer link.
    if (frame == Frame::BROADCAST ||
        (frame == Frame::UNICAST ? peer.channel.dataAtHelloPower : peer.channel.acksAtHelloPower))
    {
        const Radio own = GetRadio();
        peer.signal.Add(
            Simulator::Now().GetSeconds(),
            signalDbm,
            std::max(own.ackSensitivityDbm + (frame == Frame::UNICAST ? profile.wideningDb : 0),
                     own.noiseDbm + neededSnrDb),
            m_lore);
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
LinkSensor::Echoed(Mac48Address sender, std::optional<double> lossDb)
{
    Peer* peer = m_peers.Find(sender);
    if (peer == nullptr || !peer->radio || !peer->signal.IsKnown())
    {
        return;
    }
    const SignalForecast back = peer->signal.At(Simulator::Now().GetSeconds(), m_lore);
    const double returnLossDb = peer->radio->txPowerDbm - back.signal.levelDbm;
    if (!lossDb)
    {
        // This node's frames are below the neighbour's floor. How far is not known, so the next
        // echo or ACK takes the place of this guess.
        constexpr double BELOW_FLOOR_DB = 3;
        const double leastDb = profile.txPowerDbm - peer->radio->ackSensitivityDbm + BELOW_FLOOR_DB;
        peer->skewDb = {std::max(0.0, leastDb - returnLossDb), 0};
        return;
    }
    // The neighbour is taken to be as sure of its figure as this node is of its own.
    peer->skewVariance = 2 * back.doubtDb * back.doubtDb + ROUNDING_DB * ROUNDING_DB;
    peer->skewDb.Add(*lossDb - returnLossDb, SKEW_MEMORY);
}

double
LinkSensor::Peer::SkewDb() const
{
    // Up to two standard errors are put down to chance, and less of a larger difference.
    const double chance = skewDb.count > 0 ? 4 * skewVariance / skewDb.count : 0;
    return skewDb.value * skewDb.value > chance ? skewDb.value - chance / skewDb.value : 0;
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
LinkSensor::Delivered(Mac48Address receiver, double bitsPerSecond, double lift, double excessDb)
{
    if (Peer* peer = m_peers.Find(receiver))
    {
        const double ageing =
            Ageing(std::exchange(peer->countedAt, Simulator::Now()), ATTEMPT_MEMORY_S);
        const double attempts =
            1 + std::exchange(peer->failures, 0) * Ageing(peer->failedAt, ATTEMPT_MEMORY_S);
        peer->unanswered = peer->unheard = peer->requests = 0;
        peer->skewDb.value = peer->skewDb.count > 0 ? peer->skewDb.value : 0;
        peer->attempts = peer->attempts * ageing + attempts;
        peer->expected =
            peer->expected * ageing + attempts * std::min(lift * Predict(*peer).quality, 1.0);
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
    return m_lore.RealSpreadDb(m_lore.spreadDb.value);
}

bool
LinkSensor::HasSkewedLink() const
{
    bool found = false;
    m_peers.ForEach([&](Mac48Address /* address */, const Peer& peer) {
        found = found || std::abs(peer.SkewDb()) > NOTABLE_SKEW_DB;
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
LinkSensor::Predict(const Radio& receiver, double lossDb) const
{
    return Predict(receiver, {{receiver.txPowerDbm - lossDb, SpreadDb()}}, 0);
}

LinkEstimate
LinkSensor::Predict(const Peer& peer) const
{
    // Until a HELLO is heard, a frame of unknown power stands for one, which cannot be quieter.
    return Predict(peer.radio.value_or(GetRadio()),
                   peer.signal.IsKnown() ? peer.signal.At(Simulator::Now().GetSeconds(), m_lore)
                                         : SignalForecast{{peer.heardDbm, SpreadDb()}, SpreadDb()},
                   peer.SkewDb());
}

LinkEstimate
LinkSensor::Predict(const Radio& receiver, const SignalForecast& back, double skewDb) const
{
    LinkEstimate link;
    link.returnLossDb = receiver.txPowerDbm - back.signal.levelDbm;
    link.lossDb = link.returnLossDb + skewDb;
    link.dataNeed = {profile.txPowerDbm,
                     profile.powerRangeDb,
                     profile.DataSensitivityAt(receiver) + link.lossDb,
                     std::max(back.signal.spreadDb, profile.ErrorSpreadDb())};
    link.shortNeed = link.dataNeed;
    link.shortNeed.floorDbm = receiver.ackSensitivityDbm + link.lossDb;
    link.powerDbm = link.dataNeed.PowerDbm(PowerMargin::USUAL);
    // The neighbour's figures have been rounded, and get the benefit of that.
    const double fullGainDb = profile.txPowerDbm - receiver.txPowerDbm - skewDb + ROUNDING_DB;
    const double gainDb = fullGainDb + link.powerDbm - profile.txPowerDbm;
    const Radio own = GetRadio();
    link.answerNeed = {receiver.txPowerDbm,
                       profile.powerRangeDb,
                       own.ackSensitivityDbm + link.returnLossDb,
                       link.dataNeed.spreadDb};
    const auto data = profile.OddsOfData(receiver, back.Expected(gainDb));
    const auto ack = profile.OddsOfAck(own, back.Expected(0));
    link.chanceOfData = data.chance;
    link.chanceOfAck = ack.chance;
    // Routes seek out the links that look best, and so those that are overrated. But a doubt only
    // makes a link dear, and does not rule it out.
    link.quality = std::max(data.chance * ack.chance / GREATEST_CAUTION,
                            profile.OddsOfData(receiver, back.Cautious(gainDb)).chance *
                                profile.OddsOfAck(own, back.Cautious(0)).chance);
    const auto full =
        gainDb < fullGainDb ? profile.OddsOfData(receiver, back.Expected(fullGainDb)) : data;
    link.lifeS = back.LifeS(std::min(ack.reserveDb, full.reserveDb));
    link.bitsPerSecond =
        profile.RateAt(link.powerDbm - link.lossDb - receiver.noiseDbm).bitsPerSecond;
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

    // Recent attempts scale whichever the signal has overrated, successes or failures. So they
    // bring in collisions and a meter's offset, and the estimate still follows the signal at once.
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
    // Where it is the ACKs that the signal makes doubtful, they are what has been overrated.
    const double ackStrain = -std::log(std::max(link.chanceOfAck, LEAST_QUALITY));
    const double share =
        ackStrain /
        (ackStrain - std::log(std::max(link.chanceOfData, LEAST_QUALITY)) + COLLISION_STRAIN);
    link.chanceOfAck = std::min(link.chanceOfAck, std::pow(link.quality, share));
    link.lossDb += peer->excessDb * ageing;
    link.shortNeed.floorDbm += peer->excessDb * ageing;
    // One frame says little, since managers start slowly and try other rates now and then.
    link.introduced = peer->radio.has_value();
    link.measured = peer->successes * ageing > MODEL_WEIGHT_ATTEMPTS;
    if (link.measured)
    {
        link.bitsPerSecond = 1 / peer->bitTimeS.value;
    }
    link.unanswered = peer->unanswered;
    link.heardAt = peer->heardAt;
    link.spokeAt = peer->spokeAt;
    link.unheard = peer->unheard;
    return link;
}

} // namespace ns3::eqpo

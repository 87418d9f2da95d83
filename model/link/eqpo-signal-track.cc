// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-signal-track.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// How quickly a signal changes: the variances that its mean and its slope gain in a second.
struct Pace
{
    double wanderDb2;
    double turnDb2PerS2;
};

/// From still nodes to vehicles, and from open ground to shadows that change within a second.
constexpr std::array<Pace, PACES> PACE_GUESSES{
    {{0.01, 0.1}, {0.3, 0.1}, {10, 0.1}, {0.01, 0.003}, {0.3, 0.003}, {10, 0.003}}};
/// About how long a node keeps its course, which gives the slopes that a new link may have.
constexpr double COURSE_S = 10;

/// The frames of one exchange, and its retries, share a fade. So they count as one reading.
constexpr double READING_GAP_S = 0.05;
/// In readings: what gives a spread to a tenth, and the channel's to a twentieth.
constexpr double LINK_MEMORY = 100;
constexpr double CHANNEL_MEMORY = 400;
/// A link's own spread outweighs the channel's from so many readings on.
constexpr double CHANNEL_WEIGHT = 30;
/// A reading that is more deviations off than this is neither spread nor trend.
constexpr double OUTLIER = 4;
/// No spread is taken to be smaller when a reading is weighed, so that it can grow from nothing.
constexpr double LEAST_SPREAD_DB = 0.1;
/// The steepest usual path-loss exponent. With a lower one, links outlast their predicted life.
constexpr double NEPERS_PER_DB = 2.302585 / (10 * 4);

/// In dB the power has a Gumbel distribution. @return its scale
double
GumbelScaleDb(double spreadDb)
{
    return DbPerDecade(spreadDb) / std::log(10);
}

/// @return how far the level is above the mean in dB
double
LevelOverMeanDb(double spreadDb)
{
    constexpr double EULER = 0.5772157;
    return EULER * GumbelScaleDb(spreadDb);
}

} // namespace

double
ChannelLore::RealSpreadDb(double readingsDb) const
{
    const double squareDb2 = readingsDb * readingsDb - errorDb.value * errorDb.value;
    return spreadDb.count > 0 ? std::sqrt(std::max(squareDb2, 0.0)) : 0;
}

Signal
SignalForecast::Expected(double gainDb) const
{
    const double spreadDb = std::hypot(signal.spreadDb, doubtDb);
    return {signal.levelDbm + gainDb + LevelOverMeanDb(spreadDb - signal.spreadDb), spreadDb};
}

Signal
SignalForecast::Cautious(double gainDb) const
{
    return {signal.levelDbm + gainDb - doubtDb, signal.spreadDb};
}

double
SignalForecast::LifeS(double reserveDb) const
{
    // It is the distance that grows steadily, and its logarithm ever more slowly.
    return fallDbPerS < 1e-6 ? INFINITY
                             : std::expm1(reserveDb * NEPERS_PER_DB) / (fallDbPerS * NEPERS_PER_DB);
}

double
SignalTrack::Reading::UnbiasedDbm(double spreadDb) const
{
    // A power of a Weibull variable is exponential, and so has no memory: what the frames that were
    // heard have above the floor is distributed as all frames are. A misread one may be below it.
    constexpr double LEAST_EXCESS = 0.01;
    // Far below the floor any spread fits the readings, so none beyond Rayleigh's is believed here.
    const double scaleDb = GumbelScaleDb(std::clamp(spreadDb, 1e-9, RAYLEIGH_SPREAD_DB));
    return signalDbm +
           scaleDb * std::log(std::max(-std::expm1(-std::abs(signalDbm - floorDbm) / scaleDb),
                                       LEAST_EXCESS));
}

SignalTrack::Filter
SignalTrack::Filter::After(double seconds, std::size_t pace) const
{
    const auto [wander, turn] = PACE_GUESSES.at(pace);
    return {meanDbm + slopeDbPerS * seconds,
            slopeDbPerS,
            meanVariance + seconds * (wander + 2 * covariance +
                                      seconds * (slopeVariance + seconds * turn / 3)),
            covariance + seconds * (slopeVariance + seconds * turn / 2),
            slopeVariance + seconds * turn};
}

double
SignalTrack::Filter::Correct(double valueDbm, double variance, std::size_t pace)
{
    const double surpriseDb = valueDbm - meanDbm;
    const double total = meanVariance + variance;
    meanDbm += surpriseDb * meanVariance / total;
    if (surpriseDb * surpriseDb < OUTLIER * OUTLIER * total)
    {
        slopeDbPerS += surpriseDb * covariance / total;
        slopeVariance -= covariance * covariance / total;
    }
    else
    {
        // It is a step or a new course, and the next reading will tell which.
        slopeVariance += COURSE_S * PACE_GUESSES.at(pace).turnDb2PerS2;
    }
    covariance *= variance / total;
    meanVariance *= variance / total;
    // Student's t with four degrees of freedom, so that one step does not decide between the paces.
    return -0.5 * std::log(total) - 2.5 * std::log1p(surpriseDb * surpriseDb / (4 * total));
}

double
SignalTrack::SpreadDb(const ChannelLore& lore) const
{
    return (m_spreadDb.count * m_spreadDb.value + CHANNEL_WEIGHT * lore.spreadDb.value) /
           (m_spreadDb.count + CHANNEL_WEIGHT);
}

void
SignalTrack::LearnSpread(const Reading& next, ChannelLore& lore)
{
    // The deviation of Gumbel's distribution over the mean distance from its mean.
    constexpr double DEVIATION_PER_DISTANCE = 1.3;
    const double spreadDb = SpreadDb(lore);
    // Near the floor, too small a spread confirms itself. So the search for it starts from above.
    const double realDb = std::max(lore.RealSpreadDb(spreadDb),
                                   RAYLEIGH_SPREAD_DB * (1 - lore.spreadDb.count / LINK_MEMORY));
    const double late = (m_last.timeS - m_beforeLast.timeS) / (next.timeS - m_beforeLast.timeS);
    const double early = 1 - late;
    const double offLineDb = m_last.UnbiasedDbm(realDb) - early * m_beforeLast.UnbiasedDbm(realDb) -
                             late * next.UnbiasedDbm(realDb);
    const double sampleDb = std::min(DEVIATION_PER_DISTANCE * std::abs(offLineDb) /
                                         std::sqrt(1 + early * early + late * late),
                                     OUTLIER * std::max(spreadDb, LEAST_SPREAD_DB));
    m_spreadDb.Add(sampleDb, LINK_MEMORY);
    lore.spreadDb.Add(sampleDb, CHANNEL_MEMORY);
}

void
SignalTrack::Add(double timeS, double signalDbm, double floorDbm, ChannelLore& lore)
{
    if (IsKnown() && timeS - m_last.timeS < READING_GAP_S)
    {
        return;
    }
    const Reading reading{timeS, signalDbm, floorDbm};
    if (signalDbm < floorDbm)
    {
        // Where links are about evenly spread above the floor, the mean depth is so many errors.
        constexpr double DEPTH_PER_ERROR = 0.627;
        lore.errorDb.Add((floorDbm - signalDbm) / DEPTH_PER_ERROR, CHANNEL_MEMORY);
    }
    if (m_count >= 2)
    {
        LearnSpread(reading, lore);
    }
    const double spreadDb = SpreadDb(lore);
    const double valueDbm = reading.UnbiasedDbm(lore.RealSpreadDb(spreadDb));
    const double variance = spreadDb * spreadDb;
    for (std::size_t pace = 0; pace < PACES; ++pace)
    {
        Filter& filter = m_filters[pace];
        if (!IsKnown())
        {
            filter = {valueDbm, 0, variance, 0, COURSE_S * PACE_GUESSES[pace].turnDb2PerS2};
            continue;
        }
        filter = filter.After(timeS - m_last.timeS, pace);
        lore.scores[pace] +=
            filter.Correct(valueDbm, variance, pace) - lore.scores[pace] / CHANNEL_MEMORY;
    }
    lore.pace = std::max_element(lore.scores.begin(), lore.scores.end()) - lore.scores.begin();
    m_beforeLast = std::exchange(m_last, reading);
    ++m_count;
}

SignalForecast
SignalTrack::At(double timeS, const ChannelLore& lore) const
{
    const Filter& last = m_filters[lore.pace];
    const Filter now = last.After(timeS - m_last.timeS, lore.pace);
    const double spreadDb = lore.RealSpreadDb(SpreadDb(lore));
    // A rise is not counted on.
    return {{std::min(now.meanDbm, last.meanDbm) + LevelOverMeanDb(spreadDb), spreadDb},
            std::sqrt(now.meanVariance),
            std::max(0.0, -now.slopeDbPerS)};
}

} // namespace ns3::eqpo

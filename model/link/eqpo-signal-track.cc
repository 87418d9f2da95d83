// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-signal-track.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The process noise of a Kalman filter: the variances that the level and the slope gain per
/// second.
struct ProcessNoise
{
    double levelDb2;
    double slopeDb2PerS2;
};

/// From still nodes to vehicles, and from open ground to shadows that change within a second.
constexpr std::array<ProcessNoise, MODELS> PROCESS_NOISES{
    {{0.01, 0.1}, {0.3, 0.1}, {10, 0.1}, {0.01, 0.003}, {0.3, 0.003}, {10, 0.003}}};
/// About how long a node keeps its course, which gives the slopes that a new link may have.
constexpr double COURSE_S = 10;

/// The frames of one exchange, and its retries, share a fade. So they count as one reading.
constexpr double READING_GAP_S = 0.05;
/// In readings: enough to estimate a link's spread within 10%, and the channel's within 5%.
constexpr double LINK_MEMORY = 100;
constexpr double CHANNEL_MEMORY = 400;
/// A link's own spread outweighs the channel's from so many readings on.
constexpr double CHANNEL_WEIGHT = 30;
/// A reading that is off by more standard deviations than this is an outlier.
constexpr double OUTLIER = 4;
/// The least spread for clipping outliers, so that the estimate can grow from zero.
constexpr double LEAST_SPREAD_DB = 0.1;
/// For the steepest usual path-loss exponent. With a lower one, links outlast their predicted
/// lifetime.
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
ChannelStatistics::RealSpreadDb(double readingsDb) const
{
    const double squareDb2 = readingsDb * readingsDb - errorDb.value * errorDb.value;
    return spreadDb.count > 0 ? std::sqrt(std::max(squareDb2, 0.0)) : 0;
}

Signal
SignalForecast::Expected(double gainDb) const
{
    const double spreadDb = std::hypot(signal.spreadDb, standardErrorDb);
    return {signal.levelDbm + gainDb + LevelOverMeanDb(spreadDb - signal.spreadDb), spreadDb};
}

Signal
SignalForecast::Cautious(double gainDb) const
{
    return {signal.levelDbm + gainDb - standardErrorDb, signal.spreadDb};
}

double
SignalForecast::LifetimeS(double reserveDb) const
{
    // It is the distance that grows steadily, and its logarithm ever more slowly.
    return fallDbPerS < 1e-6 ? INFINITY
                             : std::expm1(reserveDb * NEPERS_PER_DB) / (fallDbPerS * NEPERS_PER_DB);
}

double
SignalTrack::Reading::UnbiasedDbm(double spreadDb) const
{
    // A power of a Weibull variable is exponential, and so memoryless: the excess of the received
    // frames over the sensitivity is distributed as all frames are. A misread frame may be below
    // it.
    constexpr double LEAST_EXCESS = 0.01;
    // Far below the sensitivity any spread fits the readings, so it is capped at Rayleigh's.
    const double scaleDb = GumbelScaleDb(std::clamp(spreadDb, 1e-9, RAYLEIGH_SPREAD_DB));
    return signalDbm +
           scaleDb * std::log(std::max(-std::expm1(-std::abs(signalDbm - sensitivityDbm) / scaleDb),
                                       LEAST_EXCESS));
}

SignalTrack::Filter
SignalTrack::Filter::After(double seconds, std::size_t model) const
{
    const auto [levelNoise, slopeNoise] = PROCESS_NOISES.at(model);
    return {meanDbm + slopeDbPerS * seconds,
            slopeDbPerS,
            meanVariance + seconds * (levelNoise + 2 * covariance +
                                      seconds * (slopeVariance + seconds * slopeNoise / 3)),
            covariance + seconds * (slopeVariance + seconds * slopeNoise / 2),
            slopeVariance + seconds * slopeNoise};
}

double
SignalTrack::Filter::Correct(double valueDbm, double variance, std::size_t model)
{
    const double innovationDb = valueDbm - meanDbm;
    const double total = meanVariance + variance;
    meanDbm += innovationDb * meanVariance / total;
    if (innovationDb * innovationDb < OUTLIER * OUTLIER * total)
    {
        slopeDbPerS += innovationDb * covariance / total;
        slopeVariance -= covariance * covariance / total;
    }
    else
    {
        // An outlier is a step or a new course. The next reading will show which.
        slopeVariance += COURSE_S * PROCESS_NOISES.at(model).slopeDb2PerS2;
    }
    covariance *= variance / total;
    meanVariance *= variance / total;
    // Student's t with four degrees of freedom, so that one step does not decide between the
    // models.
    return -0.5 * std::log(total) - 2.5 * std::log1p(innovationDb * innovationDb / (4 * total));
}

double
SignalTrack::SpreadDb(const ChannelStatistics& statistics) const
{
    return (m_spreadDb.count * m_spreadDb.value + CHANNEL_WEIGHT * statistics.spreadDb.value) /
           (m_spreadDb.count + CHANNEL_WEIGHT);
}

void
SignalTrack::LearnSpread(const Reading& next, ChannelStatistics& statistics)
{
    // The deviation of Gumbel's distribution over the mean distance from its mean.
    constexpr double DEVIATION_PER_DISTANCE = 1.3;
    const double spreadDb = SpreadDb(statistics);
    // Near the sensitivity, too small a spread would confirm itself. So the estimate starts from
    // above.
    const double realDb =
        std::max(statistics.RealSpreadDb(spreadDb),
                 RAYLEIGH_SPREAD_DB * (1 - statistics.spreadDb.count / LINK_MEMORY));
    const double late = (m_last.timeS - m_beforeLast.timeS) / (next.timeS - m_beforeLast.timeS);
    const double early = 1 - late;
    const double offLineDb = m_last.UnbiasedDbm(realDb) - early * m_beforeLast.UnbiasedDbm(realDb) -
                             late * next.UnbiasedDbm(realDb);
    const double sampleDb = std::min(DEVIATION_PER_DISTANCE * std::abs(offLineDb) /
                                         std::sqrt(1 + early * early + late * late),
                                     OUTLIER * std::max(spreadDb, LEAST_SPREAD_DB));
    m_spreadDb.Add(sampleDb, LINK_MEMORY);
    statistics.spreadDb.Add(sampleDb, CHANNEL_MEMORY);
}

void
SignalTrack::Add(double timeS,
                 double signalDbm,
                 double sensitivityDbm,
                 ChannelStatistics& statistics)
{
    if (IsKnown() && timeS - m_last.timeS < READING_GAP_S)
    {
        return;
    }
    const Reading reading{timeS, signalDbm, sensitivityDbm};
    if (signalDbm < sensitivityDbm)
    {
        // If links are about evenly spread above the sensitivity, this is the mean depth below it,
        // in meter errors.
        constexpr double DEPTH_PER_ERROR = 0.627;
        statistics.errorDb.Add((sensitivityDbm - signalDbm) / DEPTH_PER_ERROR, CHANNEL_MEMORY);
    }
    if (m_count >= 2)
    {
        LearnSpread(reading, statistics);
    }
    const double spreadDb = SpreadDb(statistics);
    const double valueDbm = reading.UnbiasedDbm(statistics.RealSpreadDb(spreadDb));
    const double variance = spreadDb * spreadDb;
    for (std::size_t model = 0; model < MODELS; ++model)
    {
        Filter& filter = m_filters[model];
        if (!IsKnown())
        {
            filter = {valueDbm, 0, variance, 0, COURSE_S * PROCESS_NOISES[model].slopeDb2PerS2};
            continue;
        }
        filter = filter.After(timeS - m_last.timeS, model);
        statistics.scores[model] +=
            filter.Correct(valueDbm, variance, model) - statistics.scores[model] / CHANNEL_MEMORY;
    }
    statistics.model = std::max_element(statistics.scores.begin(), statistics.scores.end()) -
                       statistics.scores.begin();
    m_beforeLast = std::exchange(m_last, reading);
    ++m_count;
}

SignalForecast
SignalTrack::At(double timeS, const ChannelStatistics& statistics) const
{
    const Filter& last = m_filters[statistics.model];
    const Filter now = last.After(timeS - m_last.timeS, statistics.model);
    const double spreadDb = statistics.RealSpreadDb(SpreadDb(statistics));
    // A fall is extrapolated, but a rise is not.
    return {{std::min(now.meanDbm, last.meanDbm) + LevelOverMeanDb(spreadDb), spreadDb},
            std::sqrt(now.meanVariance),
            std::max(0.0, -now.slopeDbPerS)};
}

} // namespace ns3::eqpo

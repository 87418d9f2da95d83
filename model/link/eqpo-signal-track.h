// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIGNAL_TRACK_H
#define EQPO_SIGNAL_TRACK_H

#include "eqpo-link-budget.h"

#include <array>

namespace ns3::eqpo
{

/// The arithmetic mean of the first samples, and then an exponentially weighted one.
struct RunningMean
{
    /// @param memory the most samples that it stands for
    void Add(double sample, double memory)
    {
        count = std::min(count + 1, memory);
        value += (sample - value) / count;
    }

    double value{0};
    double count{0};
};

/// The number of process-noise models.
constexpr std::size_t MODELS = 6;

/// What all links of one interface show about its channel. A new link starts from it.
struct ChannelStatistics
{
    /// Of the readings. Until the third reading of some link, it is between none and Rayleigh's.
    RunningMean spreadDb{RAYLEIGH_SPREAD_DB / 2};
    /// The meter's error, estimated from readings below the sensitivity, where no real frame is
    /// received.
    RunningMean errorDb;
    /// The recent log-likelihood of each process-noise model, and the index of the best.
    std::array<double, MODELS> scores{};
    std::size_t model{0};

    /// @return the spread of the signal, given that of its readings, without the meter's error
    double RealSpreadDb(double readingsDb) const;
};

/// What the readings of one sender say of its signal at some instant.
struct SignalForecast
{
    Signal signal;
    /// The standard error of the level.
    double standardErrorDb{0};
    /// Zero if it rises.
    double fallDbPerS{0};

    /// @return the signal @p gainDb stronger, with the standard error added to its spread
    Signal Expected(double gainDb) const;
    /// @return the signal @p gainDb stronger, and a standard error weaker
    Signal Cautious(double gainDb) const;
    /// @return the seconds until it has fallen by @p reserveDb
    double LifetimeS(double reserveDb) const;
};

/**
 * Estimates the level, the trend and the spread of one sender's signal. The spread comes from how
 * far each reading is off the line between its neighbours. One Kalman filter per process-noise
 * model tracks the level and its slope.
 */
class SignalTrack
{
  public:
    /// Records the level of a frame.
    /// @param sensitivityDbm below which frames are not received
    void Add(double timeS, double signalDbm, double sensitivityDbm, ChannelStatistics& statistics);

    /// @return whether there has been a reading
    bool IsKnown() const
    {
        return m_count > 0;
    }

    /// @return the signal at a time from the last reading on
    SignalForecast At(double timeS, const ChannelStatistics& statistics) const;

  private:
    struct Reading
    {
        double timeS{0};
        double signalDbm{0};
        double sensitivityDbm{0};

        /// @return the reading, corrected for the frames that were too weak to be received
        double UnbiasedDbm(double spreadDb) const;
    };

    /// The mean of the signal in dB, its slope, and their covariance.
    struct Filter
    {
        double meanDbm{0};
        double slopeDbPerS{0};
        double meanVariance{0};
        double covariance{0};
        double slopeVariance{0};

        /// @return the filter's prediction this much later
        Filter After(double seconds, std::size_t model) const;
        /// Updates the filter with a measurement.
        /// @return the measurement's log-likelihood
        double Correct(double valueDbm, double variance, std::size_t model);
    };

    /// @return the spread of the readings
    double SpreadDb(const ChannelStatistics& statistics) const;
    void LearnSpread(const Reading& next, ChannelStatistics& statistics);

    uint64_t m_count{0};
    Reading m_last;
    Reading m_beforeLast;
    RunningMean m_spreadDb;
    std::array<Filter, MODELS> m_filters{};
};

} // namespace ns3::eqpo

#endif // EQPO_SIGNAL_TRACK_H

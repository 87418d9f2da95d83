// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIGNAL_TRACK_H
#define EQPO_SIGNAL_TRACK_H

#include "eqpo-radio.h"

#include <array>

namespace ns3::eqpo
{

/// A mean that weighs its first samples alike, and later ones by their age.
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

/// How many guesses there are at how quickly signals change.
constexpr std::size_t PACES = 6;

/// What all links of one interface teach about its channel. A new link starts from it.
struct ChannelLore
{
    /// Of the readings. Until the third reading of some link, it is between none and Rayleigh's.
    RunningMean spreadDb{RAYLEIGH_SPREAD_DB / 2};
    /// The part of that which is the meter's, going by readings below the floor. No frame is there.
    RunningMean errorDb;
    /// How well each guess has lately predicted the readings, as a log-likelihood, and the best.
    std::array<double, PACES> scores{};
    std::size_t pace{0};

    /// @return how far signals spread whose readings spread by @p readingsDb
    double RealSpreadDb(double readingsDb) const;
};

/// What the readings of one sender say of its signal at some instant.
struct SignalForecast
{
    Signal signal;
    /// The standard error of the level.
    double doubtDb{0};
    /// Zero if it rises.
    double fallDbPerS{0};

    /// @return the signal that a frame has to expect, @p gainDb stronger: spread by the doubt too
    Signal Expected(double gainDb) const;
    /// @return the signal @p gainDb stronger, and a standard error weaker
    Signal Cautious(double gainDb) const;
    /// @return the seconds until it has fallen by @p reserveDb
    double LifeS(double reserveDb) const;
};

/**
 * Learns the level, the trend and the spread of one sender's signal. The spread comes from how far
 * each reading is off the line between its neighbours. A Kalman filter for each pace follows the
 * level and its slope.
 */
class SignalTrack
{
  public:
    /// Takes in the level of a frame. @param floorDbm below which frames go missing
    void Add(double timeS, double signalDbm, double floorDbm, ChannelLore& lore);

    /// @return whether there has been a reading
    bool IsKnown() const
    {
        return m_count > 0;
    }

    /// @return the signal at a time from the last reading on
    SignalForecast At(double timeS, const ChannelLore& lore) const;

  private:
    struct Reading
    {
        double timeS{0};
        double signalDbm{0};
        double floorDbm{0};

        /// @return a value that is spread as if no frame went missing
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

        /// @return the filter so much later, under one pace
        Filter After(double seconds, std::size_t pace) const;
        /// Takes in a value with this variance. @return the log-likelihood that it had
        double Correct(double valueDbm, double variance, std::size_t pace);
    };

    /// @return the spread of the readings
    double SpreadDb(const ChannelLore& lore) const;
    void LearnSpread(const Reading& next, ChannelLore& lore);

    uint64_t m_count{0};
    Reading m_last;
    Reading m_beforeLast;
    RunningMean m_spreadDb;
    std::array<Filter, PACES> m_filters{};
};

} // namespace ns3::eqpo

#endif // EQPO_SIGNAL_TRACK_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIGNAL_TRACK_H
#define EQPO_SIGNAL_TRACK_H

#include "ns3/nstime.h"

#include <cmath>

namespace ns3::eqpo
{

/// The mean and the trend of one sender's signal.
class SignalTrack
{
  public:
    /**
     * Takes in the level of a frame.
     * @param floorDbm below which frames go missing
     * @param fades whether the channel is believed to fade
     * @return 1 if the samples have zigzagged, as under fading; 0 if they changed steadily, as with
     * movement; NaN if they are too few to tell
     */
    double Add(double signalDbm, double floorDbm, bool fades);

    /// @return whether there has been a sample
    bool IsKnown() const
    {
        return m_meanMw > 0;
    }

    /// @return the mean signal
    double MeanDbm() const
    {
        return m_meanDbm;
    }

    /// @return the seconds from now until a steady signal has lost @p marginDb since its last
    /// sample
    double LifeS(double marginDb) const;

  private:
    void FollowTrend(double signalDbm);

    /// A Kalman filter's estimate, and its variance relative to its square.
    double m_meanMw{0};
    double m_meanDbm{0};
    double m_variance{0};
    Time m_sampledAt;
    /// The latest sample's excess over the floor, and the change that led to it.
    double m_lastDbm{NAN};
    double m_lastStepDb{NAN};
    /// The sample from which the next slope is taken.
    double m_anchorDbm{NAN};
    Time m_anchorAt;
    /// How fast the signal fell up to the anchor, and how much of that is believed.
    double m_measuredDbPerS{0};
    double m_fallDbPerS{0};
};

} // namespace ns3::eqpo

#endif // EQPO_SIGNAL_TRACK_H

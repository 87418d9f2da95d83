// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WAKE_SCHEDULE_H
#define EQPO_WAKE_SCHEDULE_H

#include "ns3/simulator.h"

namespace ns3::eqpo
{

/// A node's clock, and the wake windows by it. A window opens at each multiple of the interval.
struct WakeSchedule
{
    /// The clock's lead over the simulator's, which the node has no other use for.
    Time lead;
    Time interval;
    Time window;

    Time Clock() const
    {
        return Simulator::Now() + lead;
    }

    /// @return the time since the latest window opened
    Time Phase() const
    {
        return TimeStep(Clock().GetTimeStep() % interval.GetTimeStep());
    }

    /// @return the time until the phase next reaches @p phase; never zero
    Time Until(Time phase) const
    {
        return phase - Phase() + (phase > Phase() ? Time() : interval);
    }

    /// @return the share of the time that the windows take
    double DutyCycle() const
    {
        return window.GetSeconds() / interval.GetSeconds();
    }
};

} // namespace ns3::eqpo

#endif // EQPO_WAKE_SCHEDULE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TIMERS_H
#define EQPO_TIMERS_H

#include "ns3/simulator.h"

#include <functional>
#include <memory>

namespace ns3::eqpo
{

/// Runs tasks later, unless it has been destroyed by then. Tasks can so refer to its owner.
class TimerSet
{
  public:
    TimerSet() = default;
    TimerSet(const TimerSet&) = delete;
    TimerSet& operator=(const TimerSet&) = delete;

    /// Schedules @p task.
    void After(Time delay, std::function<void()> task) const
    {
        Simulator::Schedule(delay, &TimerSet::Run, std::weak_ptr<bool>(m_alive), std::move(task));
    }

    /// Schedules @p task as an event of the node with this id.
    void AfterAt(uint32_t node, Time delay, std::function<void()> task) const
    {
        Simulator::ScheduleWithContext(node,
                                       delay,
                                       &TimerSet::Run,
                                       std::weak_ptr<bool>(m_alive),
                                       std::move(task));
    }

  private:
    /// Runs @p task if its set still exists.
    static void Run(const std::weak_ptr<bool>& alive, const std::function<void()>& task)
    {
        if (!alive.expired())
        {
            task();
        }
    }

    std::shared_ptr<bool> m_alive{std::make_shared<bool>()}; ///< ends with the set
};

/// One task, pending at most once.
class OneShotTimer
{
  public:
    /// @param task what to do when the timer expires
    explicit OneShotTimer(std::function<void()> task)
        : m_task(std::move(task))
    {
    }

    /// Makes the timer expire after @p delay, unless it is set to expire sooner.
    void ExpireWithin(Time delay)
    {
        const Time due = Simulator::Now() + delay;
        if (due < m_due)
        {
            m_due = due;
            m_timers.After(delay, [this] {
                if (m_due == Simulator::Now())
                {
                    m_due = Time::Max();
                    m_task();
                }
            });
        }
    }

  private:
    std::function<void()> m_task;
    Time m_due{Time::Max()};
    TimerSet m_timers; ///< holds the pending event
};

} // namespace ns3::eqpo

#endif // EQPO_TIMERS_H

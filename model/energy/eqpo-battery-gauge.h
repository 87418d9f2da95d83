// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BATTERY_GAUGE_H
#define EQPO_BATTERY_GAUGE_H

#include "eqpo-radio-energy-model.h"
#include "model/eqpo-timers.h"

namespace ns3::eqpo
{

/// Reads a node's own energy sources, for the objective of LongestLifePolicy.
class BatteryGauge
{
  public:
    /// @param age after which a reading is renewed
    BatteryGauge(Ptr<Node> node, Time age)
        : m_node(node),
          m_age(std::move(age))
    {
        m_timer.ExpireWithin(Time());
    }

    /// @return one over the joules that are left; zero for a node without an energy source
    double Scarcity()
    {
        // Asking a source can switch the radio off, so it is done in an event of its own.
        m_timer.ExpireWithin(m_age);
        return m_scarcity;
    }

  private:
    void Read()
    {
        // An empty battery is only very scarce: infinity would forbid the node's own packets.
        constexpr double LEAST_J = 1e-6;
        const auto sources = m_node->GetObject<compat::EnergySourceContainer>();
        double remainingJ = 0;
        for (uint32_t i = 0; sources && i < sources->GetN(); ++i)
        {
            remainingJ += sources->Get(i)->GetRemainingEnergy();
        }
        m_scarcity = sources ? 1 / std::max(remainingJ, LEAST_J) : 0;
    }

    Ptr<Node> m_node;
    Time m_age;
    double m_scarcity{0};
    OneShotTimer m_timer{[this] { Read(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_BATTERY_GAUGE_H

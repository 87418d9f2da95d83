// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SHADOWING_LOSS_MODEL_H
#define EQPO_SHADOWING_LOSS_MODEL_H

#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/vector.h"

#include <vector>

namespace ns3::eqpo
{

/**
 * Log-normal shadows that are a function of where a link's two nodes are, and the same both ways.
 * The shadows of ns-3's 3GPP models depend on when they are asked for, so they would differ from
 * protocol to protocol.
 */
class ShadowingLossModel : public PropagationLossModel
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

  private:
    /// A plane wave over the places of both nodes, in radians per metre.
    struct Wave
    {
        Vector2D first;
        Vector2D second;
    };

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;
    void DrawWaves() const;

    double m_deviationDb{0};
    double m_distanceM{0};
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    /// Drawn when first needed, and so after AssignStreams().
    mutable std::vector<Wave> m_waves;
    mutable uint64_t m_seed{0};
};

} // namespace ns3::eqpo

#endif // EQPO_SHADOWING_LOSS_MODEL_H

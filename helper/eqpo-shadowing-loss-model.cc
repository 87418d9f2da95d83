// SPDX-License-Identifier: GPL-2.0-only

#include "model/optimizer/eqpo-random.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"

#include <cmath>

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
    static TypeId GetTypeId()
    {
        static TypeId tid =
            TypeId("ns3::eqpo::ShadowingLossModel")
                .SetParent<PropagationLossModel>()
                .SetGroupName("Eqpo")
                .AddConstructor<ShadowingLossModel>()
                .AddAttribute("Deviation",
                              "The standard deviation of the shadows, in dB.",
                              DoubleValue(6),
                              MakeDoubleAccessor(&ShadowingLossModel::m_deviationDb),
                              MakeDoubleChecker<double>(0))
                .AddAttribute(
                    "Distance",
                    "How far one end of a link moves until the correlation of its shadow has "
                    "fallen to 1/e, in metres.",
                    DoubleValue(50),
                    MakeDoubleAccessor(&ShadowingLossModel::m_distanceM),
                    MakeDoubleChecker<double>(0.01));
        return tid;
    }

  private:
    /// The sum of so many is close to normal out to three deviations.
    static constexpr std::size_t SHADOW_WAVES = 32;
    static constexpr double FULL_TURN = 6.283185307179586;

    /// A plane wave over the places of both nodes, in radians per metre.
    struct Wave
    {
        Vector2D first;
        Vector2D second;
    };

    static uint64_t NodeIdOf(const MobilityModel& place)
    {
        const auto node = place.GetObject<Node>();
        NS_ABORT_MSG_IF(!node, "ns3::eqpo::ShadowingLossModel: a mobility model is on no node");
        return node->GetId();
    }

    void DrawWaves() const
    {
        const auto draw = [this] {
            // The inverse of the spectrum that an exponential correlation has in a plane.
            const double rest = 1 - m_random->GetValue();
            const double radiansPerM = std::sqrt(1 / (rest * rest) - 1) / m_distanceM;
            const double direction = FULL_TURN * m_random->GetValue();
            return Vector2D(radiansPerM * std::cos(direction), radiansPerM * std::sin(direction));
        };
        m_seed = m_random->GetInteger(0, UINT32_MAX - 1);
        while (m_waves.size() < SHADOW_WAVES)
        {
            m_waves.push_back({draw(), draw()});
        }
    }

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        if (m_waves.empty())
        {
            DrawWaves();
        }
        const uint64_t idA = NodeIdOf(*a);
        const uint64_t idB = NodeIdOf(*b);
        const Vector first = (idA < idB ? a : b)->GetPosition();
        const Vector second = (idA < idB ? b : a)->GetPosition();
        Random phases(m_seed, std::min(idA, idB) << 32 | std::max(idA, idB));
        double sum = 0;
        for (const Wave& wave : m_waves)
        {
            sum += std::cos(wave.first.x * first.x + wave.first.y * first.y +
                            wave.second.x * second.x + wave.second.y * second.y +
                            FULL_TURN * phases.Uniform());
        }
        return txPowerDbm - m_deviationDb * std::sqrt(2.0 / SHADOW_WAVES) * sum;
    }

    int64_t DoAssignStreams(int64_t stream) override
    {
        m_random->SetStream(stream);
        m_waves.clear();
        return 1;
    }

    double m_deviationDb{0};
    double m_distanceM{0};
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
    /// Drawn when first needed, and so after AssignStreams().
    mutable std::vector<Wave> m_waves;
    mutable uint64_t m_seed{0};
};

NS_OBJECT_ENSURE_REGISTERED(ShadowingLossModel);

} // namespace ns3::eqpo

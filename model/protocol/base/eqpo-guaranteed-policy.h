// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_GUARANTEED_POLICY_H
#define EQPO_GUARANTEED_POLICY_H

#include "eqpo-policy.h"

namespace ns3::eqpo
{

/**
 * Asks the head to admit each flow of the class. Admitted flows have priority over other packets.
 * Of the routes that meet the deadline, it takes the one with the lowest ETX.
 */
class GuaranteedPolicy : public Policy
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();
    double CostOf(const Candidate& route) const override;
    bool UsesMeasuredObjectives() const override;
    Time GetMaxWait() const override;
    Time GetDeadline() const override;

    /// @return the share of a flow's packets that must meet the deadline
    double GetShare() const;
    /// @return whether the head is asked; otherwise every flow has priority
    bool HasAdmission() const;

  private:
    Time m_deadline;        ///< attribute Deadline
    double m_share{0};      ///< attribute Share
    bool m_admission{true}; ///< attribute Admission
};

} // namespace ns3::eqpo

#endif // EQPO_GUARANTEED_POLICY_H

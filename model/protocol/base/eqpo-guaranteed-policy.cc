// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-guaranteed-policy.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(GuaranteedPolicy);

TypeId
GuaranteedPolicy::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::eqpo::GuaranteedPolicy")
            .SetParent<Policy>()
            .SetGroupName("Eqpo")
            .AddConstructor<GuaranteedPolicy>()
            .AddAttribute("Deadline",
                          "The longest delay of a packet that is in time.",
                          TimeValue(Seconds(DEFAULT_DEADLINE_S)),
                          MakeTimeAccessor(&GuaranteedPolicy::m_deadline),
                          MakeTimeChecker(MicroSeconds(1), Days(1)))
            .AddAttribute("Share",
                          "The share of a flow's packets that is to be in time.",
                          DoubleValue(0.95),
                          MakeDoubleAccessor(&GuaranteedPolicy::m_share),
                          MakeDoubleChecker<double>(0, 0.999999))
            .AddAttribute("Admission",
                          "Whether the head decides which flows get priority. If not, all do.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&GuaranteedPolicy::m_admission),
                          MakeBooleanChecker());
    return tid;
}

double
GuaranteedPolicy::CostOf(const Candidate& route) const
{
    return route.transmissions;
}

bool
GuaranteedPolicy::UsesMeasuredObjectives() const
{
    return true;
}

Time
GuaranteedPolicy::GetMaxWait() const
{
    return Policy::GetMaxWait().IsZero() ? m_deadline : Policy::GetMaxWait();
}

Time
GuaranteedPolicy::GetDeadline() const
{
    return m_deadline;
}

double
GuaranteedPolicy::GetShare() const
{
    return m_share;
}

bool
GuaranteedPolicy::HasAdmission() const
{
    return m_admission;
}

} // namespace ns3::eqpo

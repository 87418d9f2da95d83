// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_JOINT_CHOICE_H
#define EQPO_JOINT_CHOICE_H

#include "eqpo-planner.h"

namespace ns3::eqpo
{

/// The routes that MODQO has chosen together for the flows of the default class.
class JointChoice
{
  public:
    /// A flow, and the node at which it enters the network.
    using Key = std::pair<Flow, Ipv4Address>;

    /// The arguments must outlive it.
    JointChoice(Context& context, Planner& planner);

    /// @return whether the optimiser is MODQO, and the last choice is old enough to redo
    bool IsDue() const;
    /// Chooses from these fronts, none of which is empty. The choice holds once it is computed.
    void Choose(const std::map<Key, std::vector<Candidate>>& fronts);
    /// @return the flow's route, if there is one and it is still on @p front
    const Candidate* Find(const Key& key, const std::vector<Candidate>& front) const;

  private:
    Context& m_context;
    Planner& m_planner;
    std::map<Key, NodePath> m_paths;
    std::optional<Time> m_readyAt;
};

} // namespace ns3::eqpo

#endif // EQPO_JOINT_CHOICE_H

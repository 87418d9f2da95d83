// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-joint-choice.h"

#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/log.h"

#include <algorithm>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoJointChoice");

JointChoice::JointChoice(Context& context, Planner& planner)
    : m_context(context),
      m_planner(planner)
{
}

bool
JointChoice::IsDue() const
{
    // There is no hysteresis here, so a choice is kept for as long as a front is, to avoid
    // flapping.
    return m_context.settings.optimizer == "modqo" &&
           (!m_readyAt || Simulator::Now() - *m_readyAt >
                              m_context.settings.Intervals(m_context.settings.frontAgeIntervals));
}

void
JointChoice::Choose(const std::map<Key, std::vector<Candidate>>& fronts)
{
    m_paths.clear();
    if (fronts.size() < 2)
    {
        return;
    }
    const bool measured = m_context.settings.objectives == "measured";
    const std::vector<AddedObjective>& added = m_context.settings.added;
    std::map<Ipv4Address, NodeIndex> indices;
    NodePath nodes;
    std::vector<std::vector<Route>> routes;
    for (const auto& [key, front] : fronts)
    {
        routes.emplace_back();
        for (const Candidate& candidate : front)
        {
            Route& route = routes.back().emplace_back();
            route.cost = {0,
                          measured ? candidate.energyJ : FromDb(candidate.lossDb),
                          measured ? candidate.delayS : candidate.hops};
            for (std::size_t i = 0; i < added.size(); ++i)
            {
                route.cost.values.at(DELAY_OBJECTIVE + 1 + i) = candidate.ValueOf(added[i].name);
            }
            for (const Ipv4Address node : candidate.path)
            {
                const auto [entry, isNew] = indices.emplace(node, nodes.size());
                nodes.insert(nodes.end(), isNew ? 1 : 0, node);
                route.nodes.push_back(entry->second);
            }
        }
    }
    LinkGraph graph(nodes.size());
    for (const Objective& objective : added)
    {
        graph.AddObjective(objective);
    }
    Random random(m_context.searchSeeds->GetInteger(0, UINT32_MAX - 1));
    const JointResult result =
        CombineFronts(routes, graph, OptionsFrom(m_context.settings), random);
    m_readyAt = m_planner.Occupy(result.spent);
    if (result.outcome == Outcome::LIMIT_REACHED)
    {
        NS_LOG_WARN(result.limit);
        m_context.traces.limitReached(result.limit);
    }
    if (result.outcome != Outcome::FINISHED)
    {
        return;
    }
    NS_LOG_INFO("the routes of " << fronts.size() << " flows are the best balanced of "
                                 << result.front.size() << " combinations, at "
                                 << result.front.front().balance);
    auto route = result.front.front().routes.begin();
    for (const auto& entry : fronts)
    {
        for (const NodeIndex node : (route++)->nodes)
        {
            m_paths[entry.first].push_back(nodes[node]);
        }
    }
}

const Candidate*
JointChoice::Find(const Key& key, const std::vector<Candidate>& front) const
{
    const auto path = m_paths.find(key);
    if (path == m_paths.end() || Simulator::Now() < m_readyAt)
    {
        return nullptr;
    }
    const auto found = std::find_if(front.begin(), front.end(), [&](const Candidate& route) {
        return route.path == path->second;
    });
    return found != front.end() ? &*found : nullptr;
}

} // namespace ns3::eqpo

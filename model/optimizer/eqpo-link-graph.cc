// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-graph.h"

#include <stdexcept>
#include <string>

namespace ns3::eqpo
{

namespace
{

[[noreturn]] void
RefuseLink(NodeIndex from, NodeIndex to, const std::string& cause)
{
    throw std::invalid_argument("the link from node " + std::to_string(from) + " to node " +
                                std::to_string(to) + " " + cause);
}

} // namespace

LinkGraph::LinkGraph(std::size_t nodes, LossSum lossSum)
    : m_size(static_cast<NodeIndex>(nodes)),
      m_lossSum(lossSum)
{
    if (nodes < 2 || nodes > MAX_NODES)
    {
        throw std::invalid_argument("a link graph takes 2 to " + std::to_string(MAX_NODES) +
                                    " nodes, not " + std::to_string(nodes));
    }
    m_links.resize(nodes * nodes);
    m_successors.resize(nodes);
}

void
LinkGraph::SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb)
{
    const double pathLoss = m_lossSum == LossSum::LINEAR ? std::pow(10.0, lossDb / 10) : lossDb;
    Put(from, to, {berWeight, pathLoss, 1}, false);
}

void
LinkGraph::SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay)
{
    Put(from, to, {first, second, delay}, true);
}

LinkChoice
LinkGraph::AddChoice(NodeIndex from, NodeIndex to, double first, double second, double delay)
{
    const Cost cost{first, second, delay};
    std::vector<Cost>& choices = At(from, to);
    if (choices.empty())
    {
        RefuseLink(from, to, "has to be set before it gets a choice");
    }
    if (choices.size() == MAX_CHOICES)
    {
        RefuseLink(from, to, "can have at most " + std::to_string(MAX_CHOICES) + " choices");
    }
    Check(from, to, cost, true);
    choices.push_back(cost);
    m_mostChoices = std::max(m_mostChoices, static_cast<unsigned>(choices.size()));
    return static_cast<LinkChoice>(choices.size() - 1);
}

void
LinkGraph::RemoveLink(NodeIndex from, NodeIndex to)
{
    At(from, to).clear();
    std::vector<NodeIndex>& successors = m_successors[from];
    successors.erase(std::remove(successors.begin(), successors.end(), to), successors.end());
}

std::vector<Cost>&
LinkGraph::At(NodeIndex from, NodeIndex to)
{
    if (from >= m_size || to >= m_size || from == to)
    {
        RefuseLink(from, to, "cannot exist in a graph of " + std::to_string(m_size) + " nodes");
    }
    return m_links[std::size_t{from} * m_size + to];
}

void
LinkGraph::Check(NodeIndex from, NodeIndex to, const Cost& cost, bool measured) const
{
    if (m_measured.value_or(measured) != measured)
    {
        RefuseLink(from, to, "would mix measured delays with hop counts in one graph");
    }
    // The sum over the longest route must be finite too.
    if (!(cost[0] >= 0 && cost[1] >= 0 && std::isfinite((cost[0] + cost[1] + cost[2]) * m_size)))
    {
        RefuseLink(from, to, "has a negative or infinite cost");
    }
    if (cost.Delay() <= 0)
    {
        RefuseLink(from, to, "needs a delay above zero");
    }
}

void
LinkGraph::Put(NodeIndex from, NodeIndex to, const Cost& cost, bool measured)
{
    std::vector<Cost>& choices = At(from, to);
    Check(from, to, cost, measured);
    m_measured = measured;
    if (choices.empty())
    {
        constexpr std::size_t USUAL_NEIGHBORS = 16;
        std::vector<NodeIndex>& successors = m_successors[from];
        successors.reserve(USUAL_NEIGHBORS);
        successors.insert(std::lower_bound(successors.begin(), successors.end(), to), to);
    }
    choices.assign(1, cost);
}

std::optional<Cost>
LinkGraph::CostOf(const Path& path, const LinkChoices& choices) const
{
    Cost total;
    for (std::size_t hop = 0; hop + 1 < path.size(); ++hop)
    {
        const Cost* link = Link(path[hop], path[hop + 1], ChoiceAt(choices, hop));
        if (link == nullptr)
        {
            return std::nullopt;
        }
        total = total + *link;
    }
    return total;
}

std::optional<Route>
LinkGraph::RouteAlong(const Path& path, const LinkChoices& choices) const
{
    const auto cost = CostOf(path, choices);
    if (!cost)
    {
        return std::nullopt;
    }
    Route route{path, *cost, choices};
    route.choices.resize(HasChoices() && !path.empty() ? route.Hops() : 0);
    return route;
}

double
LinkGraph::LossDb(const Cost& cost) const
{
    return m_lossSum == LossSum::LINEAR ? 10 * std::log10(cost[1]) : cost[1];
}

} // namespace ns3::eqpo

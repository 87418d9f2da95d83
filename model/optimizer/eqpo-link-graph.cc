// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-graph.h"

#include <stdexcept>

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

LinkGraph::LinkGraph(std::size_t nodes, const std::vector<Objective>& objectives)
    : m_size(static_cast<NodeIndex>(nodes))
{
    if (nodes < 2 || nodes > MAX_NODES)
    {
        throw std::invalid_argument("a link graph takes 2 to " + std::to_string(MAX_NODES) +
                                    " nodes, not " + std::to_string(nodes));
    }
    if (objectives.empty())
    {
        throw std::invalid_argument("a link graph needs an objective");
    }
    for (const Objective& objective : objectives)
    {
        AddObjective(objective);
    }
    m_links.resize(nodes * nodes);
    m_successors.resize(nodes);
}

LinkGraph::LinkGraph(std::size_t nodes, LossSum lossSum)
    : LinkGraph(nodes,
                {{"ber", Combine::SUM, "-ln(1 - 2 BER)"},
                 {"path_loss", Combine::SUM, lossSum == LossSum::LINEAR ? "" : "dB"},
                 {"hops"}})
{
    m_lossSum = lossSum;
    m_kind = Kind::UNSETTLED;
}

std::size_t
LinkGraph::AddObjective(const Objective& objective)
{
    const std::string& name = objective.name;
    const auto same = [&](const Objective& other) { return other.name == name; };
    // The first link may yet bring the measured objectives.
    if (name.empty() || std::any_of(m_objectives.begin(), m_objectives.end(), same) ||
        (m_kind == Kind::UNSETTLED && (name == "loss" || name == "energy" || name == "delay")))
    {
        throw std::invalid_argument("the objective '" + name + "' needs a name of its own");
    }
    if (m_objectives.size() == MAX_OBJECTIVES)
    {
        throw std::invalid_argument("the objective '" + name + "' passes the limit of " +
                                    std::to_string(MAX_OBJECTIVES) + " in a graph");
    }
    m_objectives.push_back(objective);
    const auto summed = [](const Objective& one) { return one.combine == Combine::SUM; };
    m_threeSums =
        m_objectives.size() == 3 && std::all_of(m_objectives.begin(), m_objectives.end(), summed);
    return m_objectives.size() - 1;
}

void
LinkGraph::SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb)
{
    const double pathLoss = m_lossSum == LossSum::LINEAR ? std::pow(10.0, lossDb / 10) : lossDb;
    m_kind = m_kind == Kind::UNSETTLED ? Kind::PAPER : m_kind;
    Put(from, to, {berWeight, pathLoss, 1}, Kind::PAPER);
}

void
LinkGraph::SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay)
{
    if (m_kind == Kind::UNSETTLED)
    {
        m_kind = Kind::MEASURED;
        m_objectives[0] = {"loss", Combine::SUM, "ln(ETX)"};
        m_objectives[1] = {"energy", Combine::SUM, "J"};
        m_objectives[2] = {"delay", Combine::SUM, "s"};
    }
    Put(from, to, {first, second, delay}, Kind::MEASURED);
}

void
LinkGraph::SetCost(NodeIndex from, NodeIndex to, const Cost& cost)
{
    Put(from, to, cost, Kind::OWN);
}

LinkChoice
LinkGraph::AddChoice(NodeIndex from, NodeIndex to, const Cost& cost)
{
    std::vector<Cost>& choices = At(from, to);
    if (choices.empty() || CountsHops())
    {
        RefuseLink(from, to, "has to be set, and not as the paper's, before it gets a choice");
    }
    if (choices.size() == MAX_CHOICES)
    {
        RefuseLink(from, to, "can have at most " + std::to_string(MAX_CHOICES) + " choices");
    }
    Check(from, to, cost, m_kind);
    choices.push_back(cost);
    m_mostChoices = std::max(m_mostChoices, static_cast<unsigned>(choices.size()));
    return static_cast<LinkChoice>(choices.size() - 1);
}

void
LinkGraph::SetValue(NodeIndex from,
                    NodeIndex to,
                    LinkChoice choice,
                    std::size_t objective,
                    double value)
{
    std::vector<Cost>& choices = At(from, to);
    if (choice >= choices.size() || objective >= m_objectives.size())
    {
        RefuseLink(from, to, "is missing, or lacks that choice or objective");
    }
    Cost cost = choices[choice];
    cost.values[objective] = value;
    Check(from, to, cost, m_kind);
    choices[choice] = cost;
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
LinkGraph::Check(NodeIndex from, NodeIndex to, const Cost& cost, Kind kind) const
{
    if (kind != m_kind)
    {
        RefuseLink(from, to, "would mix the paper's, measured or own objectives in one graph");
    }
    for (std::size_t i = 0; i < m_objectives.size(); ++i)
    {
        // The sum over the longest route must be finite too.
        if (!(cost[i] >= 0 && std::isfinite(cost[i] * m_size)))
        {
            RefuseLink(from,
                       to,
                       "has a negative, infinite or NaN value of '" + m_objectives[i].name + "'");
        }
    }
    const auto* const unused = cost.values.begin() + m_objectives.size();
    if (std::any_of(unused, cost.values.end(), [](double value) { return value != 0; }))
    {
        RefuseLink(from, to, "has more values than the graph has objectives");
    }
    if ((kind == Kind::MEASURED && cost.Delay() == 0) || (kind == Kind::PAPER && cost.Delay() != 1))
    {
        RefuseLink(from, to, kind == Kind::PAPER ? "is one hop" : "needs a delay above zero");
    }
}

void
LinkGraph::Put(NodeIndex from, NodeIndex to, const Cost& cost, Kind kind)
{
    std::vector<Cost>& choices = At(from, to);
    Check(from, to, cost, kind);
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
    // Three sums stay in registers, and a whole Cost would not.
    std::array<double, 3> sums{};
    std::optional<Cost> total = Cost();
    for (std::size_t hop = 0; hop + 1 < path.size(); ++hop)
    {
        const Cost* link = Link(path[hop], path[hop + 1], ChoiceAt(choices, hop));
        if (link == nullptr)
        {
            total.reset();
            return total;
        }
        sums = {sums[0] + (*link)[0], sums[1] + (*link)[1], sums[2] + (*link)[2]};
        if (!m_threeSums)
        {
            Extend(*total, *link);
        }
    }
    if (m_threeSums)
    {
        std::copy(sums.begin(), sums.end(), total->values.begin());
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

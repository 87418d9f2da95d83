// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-graph.h"

#include <cmath>
#include <stdexcept>

namespace ns3::eqpo
{

namespace
{

NodeIndex
CheckedSize(std::size_t nodes)
{
    if (nodes < 2 || nodes > LinkGraph::MAX_NODES)
    {
        throw std::invalid_argument("a link graph takes 2 to " +
                                    std::to_string(LinkGraph::MAX_NODES) + " nodes, not " +
                                    std::to_string(nodes));
    }
    return static_cast<NodeIndex>(nodes);
}

} // namespace

LinkGraph::LinkGraph(std::size_t nodes, LossSum lossSum)
    : m_size(CheckedSize(nodes)),
      m_lossSum(lossSum),
      m_graph(m_size)
{
}

void
LinkGraph::SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb)
{
    const double loss = m_lossSum == LossSum::LINEAR ? std::pow(10.0, lossDb / 10) : lossDb;
    Put(from, to, {berWeight, loss, 1}, false);
}

void
LinkGraph::SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay)
{
    Put(from, to, {first, second, 1, delay}, true);
}

void
LinkGraph::Put(NodeIndex from, NodeIndex to, const Cost& cost, bool measured)
{
    CheckEnds(from, to);
    const auto refuse = [&](const char* cause) {
        throw std::invalid_argument("the link from node " + std::to_string(from) + " to node " +
                                    std::to_string(to) + cause);
    };
    if (!(cost.berWeight >= 0 && cost.loss >= 0 &&
          std::isfinite((cost.berWeight + cost.loss + cost.delay) * m_size)))
    {
        refuse(" has a negative or infinite cost");
    }
    if (measured && cost.delay <= 0)
    {
        refuse(" needs a delay above zero");
    }
    if (m_measured.value_or(measured) != measured)
    {
        refuse(" would mix measured delays with hop counts in one graph");
    }
    m_measured = measured;
    m_graph[boost::add_edge(from, to, m_graph).first] = cost;
}

void
LinkGraph::RemoveLink(NodeIndex from, NodeIndex to)
{
    CheckEnds(from, to);
    boost::remove_edge(from, to, m_graph);
}

std::optional<Cost>
LinkGraph::CostOf(const Path& path) const
{
    Cost total;
    for (std::size_t i = 1; i < path.size(); ++i)
    {
        const Cost* link = Link(path[i - 1], path[i]);
        if (link == nullptr)
        {
            return std::nullopt;
        }
        total = total + *link;
    }
    return total;
}

double
LinkGraph::LossDb(const Cost& cost) const
{
    return m_lossSum == LossSum::LINEAR ? 10 * std::log10(cost.loss) : cost.loss;
}

void
LinkGraph::CheckEnds(NodeIndex from, NodeIndex to) const
{
    if (from >= m_size || to >= m_size || from == to)
    {
        throw std::invalid_argument("no link can lead from node " + std::to_string(from) +
                                    " to node " + std::to_string(to) + " in a graph of " +
                                    std::to_string(m_size) + " nodes");
    }
}

} // namespace ns3::eqpo

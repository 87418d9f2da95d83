// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_GRAPH_H
#define EQPO_LINK_GRAPH_H

#include "eqpo-route.h"

#include <boost/graph/adjacency_matrix.hpp>
#include <optional>

namespace ns3::eqpo
{

/// How the losses of a route's links combine.
enum class LossSum
{
    LINEAR, ///< linear losses add, as transmit powers do
    DECIBEL ///< dB values add
};

/// Directed links between nodes, with their costs. Any link may be missing.
class LinkGraph
{
  public:
    /// The Boost graph underneath; an edge's bundled property is its Cost.
    using Graph = boost::adjacency_matrix<boost::directedS, boost::no_property, Cost>;

    /// The most nodes that a graph may have.
    static constexpr std::size_t MAX_NODES = 2000;

    /// Makes a graph without links.
    /// @throws std::invalid_argument unless there are 2 to MAX_NODES nodes
    explicit LinkGraph(std::size_t nodes, LossSum lossSum = LossSum::LINEAR);

    /// Adds or replaces the link in one direction.
    /// @throws std::invalid_argument for an unknown node, or a negative or infinite cost
    void SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb);

    /**
     * Adds or replaces a link whose delay is no hop count. All three costs are summed as they are.
     * @throws std::invalid_argument as SetLink() does, for a delay that is not above zero, or if
     * SetLink() has been used on this graph
     */
    void SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay);

    /// @return whether the links have delays of their own
    bool IsMeasured() const
    {
        return m_measured.value_or(false);
    }

    /// Removes the link in one direction, if it exists.
    void RemoveLink(NodeIndex from, NodeIndex to);

    /// @return the link's cost, or nullptr if it is missing. Both nodes must exist.
    const Cost* Link(NodeIndex from, NodeIndex to) const
    {
        const auto [edge, exists] = boost::edge(from, to, m_graph);
        return exists ? &m_graph[edge] : nullptr;
    }

    /// @return the cost along @p path, or nothing if one of its links is missing
    std::optional<Cost> CostOf(const Path& path) const;

    /// @return the loss of @p cost in dB
    double LossDb(const Cost& cost) const;

    /// @return the number of nodes
    NodeIndex Size() const
    {
        return m_size;
    }

    /// @return the graph, for Boost's algorithms
    const Graph& Boost() const
    {
        return m_graph;
    }

  private:
    /// @throws std::invalid_argument unless these are two different nodes of the graph
    void CheckEnds(NodeIndex from, NodeIndex to) const;

    /// Checks and stores a link.
    void Put(NodeIndex from, NodeIndex to, const Cost& cost, bool measured);

    NodeIndex m_size;  ///< number of nodes
    LossSum m_lossSum; ///< the unit of Cost::loss
    Graph m_graph;
    std::optional<bool> m_measured; ///< settled by the first link
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_GRAPH_H

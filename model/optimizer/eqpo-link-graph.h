// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_GRAPH_H
#define EQPO_LINK_GRAPH_H

#include "eqpo-route.h"

#include <optional>

namespace ns3::eqpo
{

/// How the path losses of a route's links combine.
enum class LossSum
{
    LINEAR, ///< linear path losses add, as transmit powers do
    DECIBEL ///< dB values add
};

/**
 * Directed links between nodes, with their costs. Any link may be missing. Except on the paper's
 * links, one may offer further choices of cost; whatever takes no LinkChoice sees only its first.
 *
 * All that changes a graph throws std::invalid_argument for an unknown node, and for a value that
 * is negative, infinite or NaN.
 */
class LinkGraph
{
  public:
    static constexpr std::size_t MAX_NODES = 2000; ///< in a graph, which has at least 2
    static constexpr unsigned MAX_CHOICES = 16;    ///< of a link

    /// Makes a graph without links. The first settles whether they are the paper's or measured.
    explicit LinkGraph(std::size_t nodes, LossSum lossSum = LossSum::LINEAR);

    /// Adds or replaces a link with the paper's objectives: BER weight, path loss and hops.
    void SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb);

    /// Adds or replaces a link with any three costs, of which the delay must be above zero.
    void SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay);

    /// Adds another choice to a link that exists. Replacing or removing the link drops it again.
    /// @return its number, from 1 on
    LinkChoice AddChoice(NodeIndex from, NodeIndex to, double first, double second, double delay);

    /// Removes the link in one direction, if it exists.
    void RemoveLink(NodeIndex from, NodeIndex to);

    /// @return whether the links are the paper's, whose delay is the number of hops
    bool CountsHops() const
    {
        return !m_measured.value_or(false);
    }

    /// @return the cost of each choice of a link; none if it is missing. Both nodes must exist.
    const std::vector<Cost>& Choices(NodeIndex from, NodeIndex to) const
    {
        return m_links[std::size_t{from} * m_size + to];
    }

    /// @return the cost of one choice of a link, or nullptr if either is missing
    const Cost* Link(NodeIndex from, NodeIndex to, LinkChoice choice = 0) const
    {
        const std::vector<Cost>& choices = Choices(from, to);
        return (choice == 0 ? !choices.empty() : choice < choices.size()) ? &choices[choice]
                                                                          : nullptr;
    }

    /// Calls @p visit with each LinkChoice of a link and its Cost; never, if the link is missing.
    template <typename Visit>
    void ForEachChoice(NodeIndex from, NodeIndex to, Visit visit) const
    {
        LinkChoice choice = 0;
        for (const Cost& link : Choices(from, to))
        {
            visit(choice++, link);
        }
    }

    /// @return whether AddChoice() has been used
    bool HasChoices() const
    {
        return m_mostChoices > 1;
    }

    /// @return a number of choices that no link exceeds
    unsigned MostChoices() const
    {
        return m_mostChoices;
    }

    /// @return the nodes to which @p from has a link, in rising order
    const std::vector<NodeIndex>& Successors(NodeIndex from) const
    {
        return m_successors[from];
    }

    /// @return the cost along @p path with these @p choices, or nothing if one of them is missing
    std::optional<Cost> CostOf(const Path& path, const LinkChoices& choices = {}) const;

    /// @return the route along @p path with these @p choices, or nothing if one of them is missing
    std::optional<Route> RouteAlong(const Path& path, const LinkChoices& choices) const;

    /// @return the path loss of a @p cost in the paper's objectives, in dB
    double LossDb(const Cost& cost) const;

    /// @return the number of nodes
    NodeIndex Size() const
    {
        return m_size;
    }

  private:
    /// @return the choices of a link, after checking its ends
    std::vector<Cost>& At(NodeIndex from, NodeIndex to);

    /// @throws std::invalid_argument unless a link of this graph may have this @p cost
    void Check(NodeIndex from, NodeIndex to, const Cost& cost, bool measured) const;

    /// Checks and stores a link.
    void Put(NodeIndex from, NodeIndex to, const Cost& cost, bool measured);

    NodeIndex m_size;                                 ///< number of nodes
    LossSum m_lossSum;                                ///< the unit of the paper's path loss
    std::optional<bool> m_measured;                   ///< settled by the first link
    std::vector<std::vector<Cost>> m_links;           ///< a matrix of each link's choices
    std::vector<std::vector<NodeIndex>> m_successors; ///< by node
    unsigned m_mostChoices{1};                        ///< that a link has had
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_GRAPH_H

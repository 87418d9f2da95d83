// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_GRAPH_H
#define EQPO_LINK_GRAPH_H

#include "eqpo-route.h"

#include <optional>
#include <string>

namespace ns3::eqpo
{

/// How the values of a route's links make the route's.
enum class Combine
{
    SUM, ///< they add up
    MAX  ///< the worst link counts
};

/// One entry of each Cost in a graph.
struct Objective
{
    std::string name;              ///< unique in its graph
    Combine combine{Combine::SUM}; ///< along a route
    std::string unit{};            ///< for people to read
};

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
 * is negative, infinite or NaN. The message then names the objective.
 */
class LinkGraph
{
  public:
    static constexpr std::size_t MAX_NODES = 2000; ///< in a graph, which has at least 2
    static constexpr unsigned MAX_CHOICES = 16;    ///< of a link

    /// Makes a graph with three built-in objectives. Its first link settles whether they are the
    /// paper's or the measured ones, and the two cannot be mixed.
    explicit LinkGraph(std::size_t nodes, LossSum lossSum = LossSum::LINEAR);

    /// Makes a graph with these objectives alone, whose links SetCost() adds.
    LinkGraph(std::size_t nodes, const std::vector<Objective>& objectives);

    /// Adds an objective, which is zero on each link until SetValue() is called.
    /// @return its index in a Cost
    /// @throws std::invalid_argument if the name is empty or taken, or past MAX_OBJECTIVES
    std::size_t AddObjective(const Objective& objective);

    /// Adds or replaces a link with the paper's objectives: "ber", "path_loss" and "hops".
    void SetLink(NodeIndex from, NodeIndex to, double berWeight, double lossDb);

    /// Adds or replaces a link with the measured objectives "loss", "energy" and "delay", which may
    /// stand for any three sums. The delay must be above zero.
    void SetMeasuredLink(NodeIndex from, NodeIndex to, double first, double second, double delay);

    /// Adds or replaces a link of a graph that has no built-in objectives.
    void SetCost(NodeIndex from, NodeIndex to, const Cost& cost);

    /// Adds another choice to a link that exists. Replacing or removing the link drops it again.
    /// @return its number, from 1 on
    LinkChoice AddChoice(NodeIndex from, NodeIndex to, const Cost& cost);

    /// @copydoc AddChoice
    LinkChoice AddChoice(NodeIndex from, NodeIndex to, double first, double second, double delay)
    {
        return AddChoice(from, to, {first, second, delay});
    }

    /// Sets the value in one @p objective of a link's @p choice, which must exist.
    void SetValue(NodeIndex from,
                  NodeIndex to,
                  LinkChoice choice,
                  std::size_t objective,
                  double value);

    /// Removes the link in one direction, if it exists.
    void RemoveLink(NodeIndex from, NodeIndex to);

    /// @return what the entries of each Cost stand for
    const std::vector<Objective>& Objectives() const
    {
        return m_objectives;
    }

    /// @return whether the first three objectives are the paper's or the measured ones
    bool HasBuiltInObjectives() const
    {
        return m_kind != Kind::OWN;
    }

    /// @return whether they are the paper's, whose delay is the number of hops
    bool CountsHops() const
    {
        return m_kind == Kind::PAPER;
    }

    /// @return whether there are just three objectives, all summed; the solvers are fastest then
    bool HasThreeSums() const
    {
        return m_threeSums;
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

    /// @return the value in one @p objective of a stretch followed by another
    double Join(std::size_t objective, double a, double b) const
    {
        return m_objectives[objective].combine == Combine::SUM ? a + b : std::max(a, b);
    }

    /// Makes @p total the cost of its stretch followed by another, which costs @p more.
    void Extend(Cost& total, const Cost& more) const
    {
        if (m_threeSums)
        {
            total.values[0] += more[0];
            total.values[1] += more[1];
            total.values[2] += more[2];
            return;
        }
        for (std::size_t i = 0; i < m_objectives.size(); ++i)
        {
            total.values[i] = Join(i, total[i], more[i]);
        }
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
    /// Whose the first objectives are.
    enum class Kind
    {
        UNSETTLED,
        PAPER,
        MEASURED,
        OWN
    };

    /// @return the choices of a link, after checking its ends
    std::vector<Cost>& At(NodeIndex from, NodeIndex to);

    /// @throws std::invalid_argument unless a link of this @p kind may have this @p cost
    void Check(NodeIndex from, NodeIndex to, const Cost& cost, Kind kind) const;

    /// Checks and stores a link.
    void Put(NodeIndex from, NodeIndex to, const Cost& cost, Kind kind);

    NodeIndex m_size;                                 ///< number of nodes
    LossSum m_lossSum{LossSum::LINEAR};               ///< the unit of the paper's path loss
    Kind m_kind{Kind::OWN};                           ///< of all links
    std::vector<Objective> m_objectives;              ///< in the order of a Cost
    bool m_threeSums{false};                          ///< see HasThreeSums()
    std::vector<std::vector<Cost>> m_links;           ///< a matrix of each link's choices
    std::vector<std::vector<NodeIndex>> m_successors; ///< by node
    unsigned m_mostChoices{1};                        ///< that a link has had
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_GRAPH_H

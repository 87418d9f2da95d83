// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LABELS_H
#define EQPO_LABELS_H

// What the label methods share. A label is a partial route from the source.

#include "eqpo-solvers.h"

#include <numeric>
#include <queue>
#include <utility>

namespace ns3::eqpo
{

constexpr double INFINITE = std::numeric_limits<double>::infinity(); ///< what no route costs

/// One choice of a link, as one of its ends lists it.
struct Arc
{
    Cost cost;         ///< the link's
    NodeIndex node;    ///< the other end
    LinkChoice choice; ///< how the link is used
};

/// A graph's arcs, packed for scans, by the node to which they lead.
using IncomingArcs = std::vector<std::vector<Arc>>;

/// @return the arcs of @p graph
inline IncomingArcs
ArcsInto(const LinkGraph& graph)
{
    IncomingArcs arcs(graph.Size());
    for (NodeIndex node = 0; node < graph.Size(); ++node)
    {
        arcs[node].reserve(graph.Successors(node).size() * graph.MostChoices());
    }
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            graph.ForEachChoice(from, to, [&](LinkChoice choice, const Cost& link) {
                arcs[to].push_back({link, from, choice});
            });
        }
    }
    return arcs;
}

/// The first hop of a node's shortest path to the destination.
struct NextHop
{
    double distance{INFINITE}; ///< of the whole path
    NodeIndex node{0};         ///< where the hop leads
    LinkChoice choice{0};      ///< how its link is used
};

/**
 * Dijkstra's algorithm, charged one comparison in one objective for each arc.
 * @param extend gives a distance, and the cost of an arc before it, a distance that is no less
 * @return the shortest path from each node to the destination
 */
template <typename Extend>
std::vector<NextHop>
ShortestPaths(TrustedSearch& search, const IncomingArcs& arcs, Extend extend)
{
    std::vector<NextHop> paths(arcs.size());
    using Entry = std::pair<double, NodeIndex>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    paths[search.Destination()].distance = 0;
    for (open.emplace(0, search.Destination()); !open.empty();)
    {
        const auto [reached, node] = open.top();
        open.pop();
        if (reached > paths[node].distance)
        {
            continue;
        }
        for (const Arc& arc : arcs[node])
        {
            if (const double distance = extend(reached, arc.cost);
                distance < paths[arc.node].distance)
            {
                paths[arc.node] = {distance, node, arc.choice};
                open.emplace(distance, arc.node);
            }
        }
    }
    const auto count = [](std::size_t sum, const auto& list) { return sum + list.size(); };
    search.ChargeInOneObjective(std::accumulate(arcs.begin(), arcs.end(), std::size_t{0}, count));
    return paths;
}

/// How a label came to its node.
struct Trail
{
    uint32_t previous; ///< the label that it extends; the source's is the first
    NodeIndex node;    ///< where it ends
    LinkChoice choice; ///< at its last hop
};

/// @return the route that ends with @p last, after some of the @p trails, and has this @p cost
inline Route
RouteOf(const std::vector<Trail>& trails,
        const Trail& last,
        const Cost& cost,
        const LinkGraph& graph)
{
    std::size_t hops = 1;
    for (uint32_t label = last.previous; label != 0; label = trails[label].previous)
    {
        ++hops;
    }
    Route route{Path(hops + 1, trails.front().node),
                cost,
                LinkChoices(graph.HasChoices() ? hops : 0)};
    for (Trail trail = last; hops > 0; --hops, trail = trails[trail.previous])
    {
        route.nodes[hops] = trail.node;
        if (graph.HasChoices())
        {
            route.choices[hops - 1] = trail.choice;
        }
    }
    return route;
}

/// The labels of one search, and the rules by which one prunes another.
struct Labels
{
    /// A label that others are compared with.
    struct Reference
    {
        Cost cost;      ///< the label's
        uint32_t label; ///< among the trails
    };

    /// Finds the bounds, which is charged, and the margins.
    explicit Labels(TrustedSearch& trusted)
        : search(trusted),
          graph(search.Graph()),
          strict(search.GetOptions().dominance == Dominance::STRICT),
          incoming(ArcsInto(graph)),
          bounds(graph.Size())
    {
        // The most by which rounding can change a sum over a route, as a share of it.
        const double rounding = 2 * graph.Size() * std::numeric_limits<double>::epsilon();
        std::vector<Cost> worst(graph.Size());
        for (const std::vector<Arc>& arcs : incoming)
        {
            for (const Arc& arc : arcs)
            {
                Cost& most = worst[arc.node];
                most = {std::max(most[0], arc.cost[0]),
                        std::max(most[1], arc.cost[1]),
                        std::max(most[2], arc.cost[2])};
            }
        }
        for (std::size_t i = 0; i < OBJECTIVES; ++i)
        {
            const bool hops = graph.CountsHops() && i == DELAY_OBJECTIVE;
            const auto extend = [&](double rest, const Cost& arc) { return rest + arc[i]; };
            const auto paths = hops ? std::vector<NextHop>(graph.Size(), {1})
                                    : ShortestPaths(search, incoming, extend);
            double longest = 0;
            for (NodeIndex node = 0; node < graph.Size(); ++node)
            {
                bounds[node].values[i] = paths[node].distance;
                longest += worst[node][i];
            }
            margin.values[i] = longest * rounding + std::numeric_limits<double>::min();
            shrink.values[i] = hops ? 1 : 1 - rounding;
        }
    }

    /// @return the least that a route can cost which reaches @p node at this @p cost
    Cost BestCase(const Cost& cost, NodeIndex node) const
    {
        const Cost best = cost + bounds[node];
        return {best[0] * shrink[0], best[1] * shrink[1], best[2] * shrink[2]};
    }

    /// @return whether a route may pass through @p node
    bool IsRelay(NodeIndex node) const
    {
        return node != search.Source() && node != search.Destination() &&
               bounds[node][0] != INFINITE;
    }

    /// @return whether all that becomes of @p a at @p node dominates the same of @p b
    bool Beats(const Cost& a, const Cost& b, NodeIndex node) const
    {
        if (int{a[0] > b[0]} + int{a[1] > b[1]} + int{a[2] > b[2]} > 0)
        {
            return false;
        }
        const Cost safe = node == search.Destination() ? a : a + margin;
        return int{safe[0] < b[0]} + int{safe[1] < b[1]} + int{safe[2] < b[2]} >= (strict ? 3 : 1);
    }

    /// @return whether one of the references at @p node beats this @p cost
    bool AnyBeats(std::vector<Reference>& references, const Cost& cost, NodeIndex node) const
    {
        const auto beats = [&](const Reference& other) { return Beats(other.cost, cost, node); };
        return PromoteFirst(references, beats) < references.size();
    }

    /// @return whether the label with this index has passed through the relay @p node
    bool Visits(uint32_t label, NodeIndex node) const
    {
        while (label != 0 && trails[label].node != node)
        {
            label = trails[label].previous;
        }
        return label != 0;
    }

    /// Charges the #comparisons.
    void Charge()
    {
        search.ChargeComparisons(static_cast<double>(std::exchange(comparisons, 0)));
    }

    TrustedSearch& search;    ///< the problem
    const LinkGraph& graph;   ///< its network
    bool strict;              ///< whether dominance is
    IncomingArcs incoming;    ///< the graph's
    std::vector<Cost> bounds; ///< by node, the least that is still to come
    /// By how much a label must be lower than another to be sure of staying lower. Less can be
    /// rounded away by the links that follow, and two routes that tie are both optimal.
    Cost margin{};
    /// The bounds were summed backwards, so they may round higher than a route does.
    Cost shrink{};
    std::vector<Trail> trails{{0, search.Source(), 0}}; ///< of the labels that are kept
    uint64_t comparisons{0};                            ///< classical ones, not yet charged
};

} // namespace ns3::eqpo

#endif // EQPO_LABELS_H

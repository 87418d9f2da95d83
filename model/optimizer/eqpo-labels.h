// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LABELS_H
#define EQPO_LABELS_H

// What the label methods share. A label is a partial route from the source.

#include "eqpo-solvers.h"

#include <boost/mp11/algorithm.hpp>
#include <numeric>
#include <queue>
#include <utility>

namespace ns3::eqpo
{

constexpr double INFINITE = std::numeric_limits<double>::infinity(); ///< what no route costs

/// The cost in a graph of at most @p N objectives. With 3 they are LinkGraph::HasThreeSums().
template <std::size_t N>
using Point = std::array<double, N>;

/// One choice of a link, as one of its ends lists it.
template <std::size_t N>
struct Arc
{
    Point<N> cost;     ///< the link's
    NodeIndex node;    ///< the other end
    LinkChoice choice; ///< how the link is used
};

/// A graph's arcs, packed for scans, by the node to which they lead.
template <std::size_t N>
using IncomingArcs = std::vector<std::vector<Arc<N>>>;

/// @return the arcs of @p graph, with the first @p N values of each
template <std::size_t N>
IncomingArcs<N>
ArcsInto(const LinkGraph& graph)
{
    IncomingArcs<N> arcs(graph.Size());
    for (NodeIndex node = 0; node < graph.Size(); ++node)
    {
        arcs[node].reserve(graph.Successors(node).size() * graph.MostChoices());
    }
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            graph.ForEachChoice(from, to, [&](LinkChoice choice, const Cost& link) {
                Arc<N>& arc = arcs[to].emplace_back();
                std::copy_n(link.values.begin(), N, arc.cost.begin());
                arc.node = from;
                arc.choice = choice;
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
template <std::size_t N, typename Extend>
std::vector<NextHop>
ShortestPaths(TrustedSearch& search, const IncomingArcs<N>& arcs, Extend extend)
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
        for (const Arc<N>& arc : arcs[node])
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
template <typename Values>
Route
RouteOf(const std::vector<Trail>& trails,
        const Trail& last,
        const Values& cost,
        const LinkGraph& graph)
{
    std::size_t hops = 1;
    for (uint32_t label = last.previous; label != 0; label = trails[label].previous)
    {
        ++hops;
    }
    Route route{Path(hops + 1, trails.front().node),
                {},
                LinkChoices(graph.HasChoices() ? hops : 0)};
    std::copy(cost.begin(), cost.end(), route.cost.values.begin());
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
template <std::size_t N>
struct Labels
{
    /// A label that others are compared with.
    struct Reference
    {
        Point<N> cost;  ///< the label's
        uint32_t label; ///< among the trails
    };

    /// Finds the bounds, which is charged, and the margins.
    explicit Labels(TrustedSearch& trusted)
        : search(trusted),
          graph(search.Graph()),
          objectives(graph.Objectives().size()),
          strict(search.GetOptions().dominance == Dominance::STRICT),
          incoming(ArcsInto<N>(graph)),
          bounds(graph.Size())
    {
        // The most by which rounding can change a sum over a route, as a share of it.
        const double rounding = 2 * graph.Size() * std::numeric_limits<double>::epsilon();
        std::vector<Point<N>> worst(graph.Size());
        for (const std::vector<Arc<N>>& arcs : incoming)
        {
            for (const Arc<N>& arc : arcs)
            {
                ForEachObjective([&](auto i) {
                    worst[arc.node][i] = std::max(worst[arc.node][i], arc.cost[i]);
                });
            }
        }
        for (std::size_t i = 0; i < objectives; ++i)
        {
            const bool summed = graph.Objectives()[i].combine == Combine::SUM;
            margin[i] = summed ? 0 : INFINITE;
            const bool hops = graph.CountsHops() && i == DELAY_OBJECTIVE;
            const auto extend = [&](double rest, const Point<N>& arc) {
                return Join(i, rest, arc[i]);
            };
            const auto paths = hops && N == 3 ? std::vector<NextHop>(graph.Size(), {1})
                                              : ShortestPaths(search, incoming, extend);
            double longest = 0;
            for (NodeIndex node = 0; node < graph.Size(); ++node)
            {
                bounds[node][i] = paths[node].distance;
                longest += worst[node][i];
            }
            margin[i] += longest * rounding + std::numeric_limits<double>::min();
            shrink[i] = summed && !hops ? 1 - rounding : 1;
        }
    }

    /// Calls @p visit with each index of a Point. The compiler unrolls this, and would not a loop.
    template <typename Visit>
    static void ForEachObjective(Visit visit)
    {
        boost::mp11::mp_for_each<boost::mp11::mp_iota_c<N>>(visit);
    }

    /// @return the value in one @p objective of a stretch followed by another
    double Join(std::size_t objective, double a, double b) const
    {
        return N == 3 || margin[objective] != INFINITE ? a + b : std::max(a, b);
    }

    /// @return the cost of a stretch followed by another
    template <typename Values>
    Point<N> Join(Point<N> a, const Values& b) const
    {
        ForEachObjective([&](auto i) { a[i] = Join(i, a[i], b[i]); });
        return a;
    }

    /// @return the least that a route can cost which reaches @p node at this @p cost
    Point<N> BestCase(const Point<N>& cost, NodeIndex node) const
    {
        Point<N> best = Join(cost, bounds[node]);
        ForEachObjective([&](auto i) { best[i] *= shrink[i]; });
        return best;
    }

    /// @return whether a route may pass through @p node
    bool IsRelay(NodeIndex node) const
    {
        return node != search.Source() && node != search.Destination() &&
               bounds[node][0] != INFINITE;
    }

    /// @return whether all that becomes of @p a at @p node dominates the same of @p b
    bool Beats(const Point<N>& a, const Point<N>& b, NodeIndex node) const
    {
        double excess = a[0] - b[0];
        ForEachObjective([&](auto i) { excess = std::max(excess, a[i] - b[i]); });
        if (excess > 0)
        {
            return false;
        }
        const bool whole = node == search.Destination();
        std::size_t better = 0;
        ForEachObjective([&](auto i) { better += int{a[i] + (whole ? 0 : margin[i]) < b[i]}; });
        return better >= (strict ? objectives : 1);
    }

    /// @return whether one of the references at @p node beats this @p cost
    bool AnyBeats(std::vector<Reference>& references, const Point<N>& cost, NodeIndex node)
    {
        const std::size_t place = PromoteFirst(references, [&](const Reference& reference) {
            return Beats(reference.cost, cost, node);
        });
        comparisons += std::min(place + 1, references.size());
        return place < references.size();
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

    TrustedSearch& search;        ///< the problem
    const LinkGraph& graph;       ///< its network
    std::size_t objectives;       ///< how many that has
    bool strict;                  ///< whether dominance is
    IncomingArcs<N> incoming;     ///< the graph's
    std::vector<Point<N>> bounds; ///< by node, the least that is still to come
    /// By how much a label must be lower than another to be sure of staying lower. Less can be
    /// rounded away by the links that follow, and two routes that tie are both optimal. Under
    /// Combine::MAX no margin is enough, since one bad link levels both.
    Point<N> margin{};
    /// The bounds were summed backwards, so they may round higher than a route does.
    Point<N> shrink{};
    std::vector<Trail> trails{{0, search.Source(), 0}}; ///< of the labels that are kept
    uint64_t comparisons{0};                            ///< classical ones, not yet charged
};

} // namespace ns3::eqpo

#endif // EQPO_LABELS_H

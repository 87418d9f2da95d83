// SPDX-License-Identifier: GPL-2.0-only

// The optimisers that minimise one objective, or one weighted sum, at a time.

#include "eqpo-labels.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <set>

namespace ns3::eqpo
{

namespace
{

/**
 * Adds the optimum of an @p objective to @p routes, unless they have it. The trellis has one
 * survivor per node, and its stage i holds the labels of i hops that beat all shorter ones.
 */
void
AddOptimum(std::vector<Route>& routes,
           TrustedSearch& search,
           std::size_t objective,
           bool fewestHops)
{
    const LinkGraph& graph = search.Graph();
    const NodeIndex destination = search.Destination();
    std::vector<Trail> trails{{0, search.Source(), 0}};
    std::vector<Cost> costs(1);
    trails.reserve(4 * std::size_t{graph.Size()});
    costs.reserve(trails.capacity());
    // By node, its best label. No other node has the source's, which so stands for none.
    std::vector<std::size_t> best(graph.Size());
    for (std::size_t begin = 0, end = 1; begin < end && !(fewestHops && best[destination] != 0);
         begin = std::exchange(end, trails.size()))
    {
        std::size_t comparisons = 0;
        const auto consider = [&](const Trail& trail, const Cost& link) {
            std::size_t& known = best[trail.node];
            comparisons += known != 0 ? 1 : 0;
            // Most fail in the objective itself, which saves working out the others.
            if (known != 0 &&
                graph.Join(objective, costs[trail.previous][objective], link[objective]) >
                    costs[known][objective])
            {
                return;
            }
            Cost cost = costs[trail.previous];
            graph.Extend(cost, link);
            if (known != 0 && !IsLowerIn(objective, cost, costs[known]))
            {
                return;
            }
            if (known < end)
            {
                known = trails.size();
                trails.emplace_back();
                costs.emplace_back();
            }
            trails[known] = trail;
            costs[known] = cost;
        };
        for (auto label = static_cast<uint32_t>(begin); label < end; ++label)
        {
            const NodeIndex from = trails[label].node;
            for (const NodeIndex to : graph.Successors(from))
            {
                if (from != destination && to != search.Source())
                {
                    graph.ForEachChoice(from, to, [&](LinkChoice choice, const Cost& link) {
                        consider({label, to, choice}, link);
                    });
                }
            }
        }
        search.ChargeInOneObjective(comparisons);
    }
    if (const std::size_t last = best[destination]; last != 0)
    {
        Route route = RouteOf(trails, trails[last], costs[last].values, graph);
        if (std::find(routes.begin(), routes.end(), route) == routes.end())
        {
            routes.push_back(std::move(route));
        }
    }
}

/// Adds the optima of all objectives but the delay.
void
AddOtherOptima(std::vector<Route>& routes, TrustedSearch& search, bool fewestHops)
{
    for (std::size_t objective = 0; objective < search.Graph().Objectives().size(); ++objective)
    {
        if (objective != DELAY_OBJECTIVE)
        {
            AddOptimum(routes, search, objective, fewestHops);
        }
    }
}

/// @return a link's ETX. The head's measured graphs hold its logarithm as their first objective.
double
EtxOf(const Cost& link, const LinkGraph& graph)
{
    // Of the packet whose transmissions are counted on the paper's links.
    constexpr double PACKET_BITS = 8 * 512;
    // Keeps the sum over any route finite.
    constexpr double GREATEST_EXPONENT = 600;
    const double logEtx =
        graph.CountsHops() ? -PACKET_BITS * std::log((1 + std::exp(-link[0])) / 2) : link[0];
    return std::exp(std::min(logEtx, GREATEST_EXPONENT));
}

} // namespace

std::vector<Route>
FewestHopRoutes(TrustedSearch& search)
{
    if (const auto direct = search.Graph().RouteAlong({search.Source(), search.Destination()}, {}))
    {
        return {*direct};
    }
    std::vector<Route> routes;
    AddOtherOptima(routes, search, true);
    return routes;
}

std::vector<Route>
SingleObjectiveOptima(TrustedSearch& search)
{
    std::vector<Route> optima;
    const bool hasDelay = search.Graph().Objectives().size() > DELAY_OBJECTIVE;
    if (search.Graph().CountsHops())
    {
        optima = FewestHopRoutes(search);
    }
    else if (hasDelay)
    {
        AddOptimum(optima, search, DELAY_OBJECTIVE, false);
    }
    if (!optima.empty() || !hasDelay)
    {
        AddOtherOptima(optima, search, false);
    }
    return optima;
}

void
SolveOptima(TrustedSearch& search)
{
    for (const Route& optimum : SingleObjectiveOptima(search))
    {
        search.OfferUnchecked(optimum);
    }
}

void
SolveShortest(TrustedSearch& search)
{
    const LinkGraph& graph = search.Graph();
    std::vector<std::pair<std::size_t, std::size_t>> links;
    std::vector<double> etx;
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (const NodeIndex to : graph.Successors(from))
        {
            links.emplace_back(from, to);
            etx.push_back(EtxOf(*graph.Link(from, to), graph));
        }
    }
    const boost::compressed_sparse_row_graph<> rows(boost::edges_are_sorted,
                                                    links.begin(),
                                                    links.end(),
                                                    graph.Size());
    const auto weights =
        boost::make_iterator_property_map(etx.begin(), get(boost::edge_index, rows));
    std::vector<std::size_t> previous(graph.Size());
    boost::dijkstra_shortest_paths_no_color_map(
        rows,
        search.Source(),
        boost::weight_map(weights).predecessor_map(previous.data()));
    search.ChargeInOneObjective(links.size());
    Path path{search.Destination()};
    while (previous[path.front()] != path.front())
    {
        path.insert(path.begin(), static_cast<NodeIndex>(previous[path.front()]));
    }
    if (path.front() == search.Source())
    {
        search.Append({path, graph.CostOf(path).value()});
    }
}

// Lagrangian relaxation of "the least energy within a delay". LARAC bisects towards one bound. This
// bisects on both sides, so its answer holds LARAC's route for every bound.
void
SolveLarac(TrustedSearch& search)
{
    // A route must lie below a chord by more than rounding can explain.
    constexpr double BELOW_CHORD = 1 - 1e-12;
    const IncomingArcs<3> arcs = ArcsInto<3>(search.Graph());
    const auto lightest = [&](double perDelay, double perEnergy) {
        const auto paths = ShortestPaths(search, arcs, [&](double rest, const Point<3>& arc) {
            return rest + (perDelay * arc[DELAY_OBJECTIVE] + perEnergy * arc[1]);
        });
        Path path{search.Source()};
        LinkChoices choices;
        while (path.back() != search.Destination() && paths[path.back()].distance != INFINITE)
        {
            choices.push_back(paths[path.back()].choice);
            path.push_back(paths[path.back()].node);
        }
        return path.size() > 1 ? search.Graph().RouteAlong(path, choices) : std::nullopt;
    };
    const auto quickest = lightest(1, 0);
    if (!quickest)
    {
        return;
    }
    search.OfferUnchecked(*quickest);
    const Route thriftiest = lightest(0, 1).value();
    search.OfferUnchecked(thriftiest);
    // The pairs of neighbouring corners between which there may be more.
    std::vector<std::pair<Cost, Cost>> chords{{quickest->cost, thriftiest.cost}};
    // Under Combine::MAX a corner may lie outside its chord, and so be met again.
    std::set<Route> corners;
    while (!chords.empty())
    {
        const auto [quick, thrifty] = chords.back();
        chords.pop_back();
        const double saved = quick.EnergyJ() - thrifty.EnergyJ();
        const double added = thrifty.Delay() - quick.Delay();
        if (saved <= 0 || added <= 0)
        {
            continue;
        }
        const double perDelay = saved / (saved + added);
        const double perEnergy = added / (saved + added);
        const auto blend = [&](const Cost& cost) {
            return perDelay * cost.Delay() + perEnergy * cost.EnergyJ();
        };
        const Route corner = lightest(perDelay, perEnergy).value();
        if (blend(corner.cost) < BELOW_CHORD * blend(quick) && corners.insert(corner).second)
        {
            search.OfferUnchecked(corner);
            chords.emplace_back(quick, corner.cost);
            chords.emplace_back(corner.cost, thrifty);
        }
    }
}

} // namespace ns3::eqpo

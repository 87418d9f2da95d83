// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-single-objective.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace ns3::eqpo
{

namespace
{

bool
LowerBer(const Cost& a, const Cost& b)
{
    return std::tie(a.berWeight, a.loss, a.delay) < std::tie(b.berWeight, b.loss, b.delay);
}

bool
LowerLoss(const Cost& a, const Cost& b)
{
    return std::tie(a.loss, a.berWeight, a.delay) < std::tie(b.loss, b.berWeight, b.delay);
}

bool
LowerDelay(const Cost& a, const Cost& b)
{
    return std::tie(a.delay, a.berWeight, a.loss) < std::tie(b.delay, b.berWeight, b.loss);
}

/// The best way found to a node, as a step from an earlier one.
struct Step
{
    Cost cost;
    NodeIndex node;
    std::size_t previous;
};

Route
Unwind(const std::vector<Step>& steps, std::size_t last)
{
    Route route{Path(steps[last].cost.hops + 1), steps[last].cost};
    for (auto node = route.nodes.rbegin(); node != route.nodes.rend(); ++node)
    {
        *node = steps[last].node;
        last = steps[last].previous;
    }
    return route;
}

/// A trellis with one survivor per node. Stage i holds the ways of i hops that beat all shorter
/// ones.
template <typename Better>
std::optional<Route>
BestRoute(Search& search, Better better, bool fewestHops)
{
    constexpr std::size_t NONE = SIZE_MAX;
    const LinkGraph& graph = search.Graph();
    const NodeIndex destination = search.Destination();
    std::vector<Step> steps;
    steps.reserve(4 * std::size_t{graph.Size()});
    steps.push_back({Cost{}, search.Source(), 0});
    std::vector<std::size_t> best(graph.Size(), NONE);
    for (std::size_t begin = 0, end = 1; begin < end; begin = std::exchange(end, steps.size()))
    {
        unsigned comparisons = 0;
        for (std::size_t from = begin; from < end; ++from)
        {
            const Step last = steps[from];
            for (NodeIndex to = 0; to < graph.Size() && last.node != destination; ++to)
            {
                const Cost* link = graph.Link(last.node, to);
                if (link == nullptr || to == search.Source())
                {
                    continue;
                }
                const Step step{last.cost + *link, to, from};
                if (best[to] != NONE)
                {
                    ++comparisons;
                    if (!better(step.cost, steps[best[to]].cost))
                    {
                        continue;
                    }
                }
                if (best[to] == NONE || best[to] < end)
                {
                    best[to] = steps.size();
                    steps.emplace_back();
                }
                steps[best[to]] = step;
            }
        }
        search.ChargeComparisons(static_cast<double>(comparisons) / OBJECTIVES);
        if (fewestHops && best[destination] != NONE)
        {
            break;
        }
    }
    if (best[destination] == NONE)
    {
        return std::nullopt;
    }
    return Unwind(steps, best[destination]);
}

void
AddDistinct(std::vector<Route>& routes, std::optional<Route> route)
{
    if (route && std::find(routes.begin(), routes.end(), *route) == routes.end())
    {
        routes.push_back(std::move(*route));
    }
}

} // namespace

std::vector<Route>
FewestHopRoutes(Search& search)
{
    if (const Cost* direct = search.Graph().Link(search.Source(), search.Destination()))
    {
        return {{{search.Source(), search.Destination()}, *direct}};
    }
    std::vector<Route> routes;
    AddDistinct(routes, BestRoute(search, LowerBer, true));
    AddDistinct(routes, BestRoute(search, LowerLoss, true));
    return routes;
}

std::vector<Route>
SingleObjectiveOptima(Search& search)
{
    std::vector<Route> optima;
    if (search.Graph().IsMeasured())
    {
        AddDistinct(optima, BestRoute(search, LowerDelay, false));
    }
    else
    {
        optima = FewestHopRoutes(search);
    }
    if (!optima.empty())
    {
        AddDistinct(optima, BestRoute(search, LowerBer, false));
        AddDistinct(optima, BestRoute(search, LowerLoss, false));
    }
    return optima;
}

} // namespace ns3::eqpo

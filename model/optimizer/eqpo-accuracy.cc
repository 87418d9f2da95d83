// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-accuracy.h"

namespace ns3::eqpo
{

double
CountRoutes(unsigned nodes)
{
    double routes = 1;
    for (unsigned relays = 1; relays + 2 <= nodes; ++relays)
    {
        routes = 1 + relays * routes;
    }
    return routes;
}

void
ForEachRoute(const LinkGraph& graph,
             NodeIndex source,
             NodeIndex destination,
             const std::function<void(const Route&)>& visit,
             const std::function<bool(const Cost&)>& pursue)
{
    Route route{{source}};
    std::vector<bool> used(graph.Size());
    const std::function<void()> extend = [&] {
        const NodeIndex last = route.nodes.back();
        const Cost before = route.cost;
        used[last] = true;
        for (const NodeIndex next : graph.Successors(last))
        {
            if (used[next])
            {
                continue;
            }
            graph.Extend(route.cost = before, *graph.Link(last, next));
            if (!pursue || pursue(route.cost))
            {
                route.nodes.push_back(next);
                next == destination ? visit(route) : extend();
                route.nodes.pop_back();
            }
        }
        used[last] = false;
    };
    extend();
}

Accuracy
CompareFronts(const std::vector<Route>& reported, const std::vector<Route>& truth)
{
    if (reported == truth)
    {
        return {1, 0};
    }
    const auto found = static_cast<double>(
        std::count_if(reported.begin(), reported.end(), [&](const Route& route) {
            return std::binary_search(truth.begin(), truth.end(), route);
        }));
    return {truth.empty() ? 1 : found / static_cast<double>(truth.size()),
            reported.empty() ? 0 : 1 - found / static_cast<double>(reported.size())};
}

double
ParetoDistance(const LinkGraph& graph,
               const std::vector<Route>& reported,
               const std::vector<Route>& truth,
               Dominance dominance)
{
    if (reported.empty() || reported == truth)
    {
        return 0;
    }
    double dominating = 0;
    for (const Route& route : reported)
    {
        if (std::binary_search(truth.begin(), truth.end(), route))
        {
            continue;
        }
        const auto stillBetter = [&](const Cost& cost) {
            return Dominates(cost, route.cost, dominance, graph.Objectives().size());
        };
        const auto count = [&](const Route&) { ++dominating; };
        ForEachRoute(graph, route.nodes.front(), route.nodes.back(), count, stillBetter);
    }
    return dominating / CountRoutes(graph.Size()) / static_cast<double>(reported.size());
}

} // namespace ns3::eqpo

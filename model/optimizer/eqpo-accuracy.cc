// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-accuracy.h"

#include "eqpo-all-routes.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

bool
IsOn(const std::vector<Route>& front, const Route& route)
{
    return std::binary_search(front.begin(), front.end(), route);
}

} // namespace

Accuracy
CompareFronts(const std::vector<Route>& reported, const std::vector<Route>& truth)
{
    if (reported == truth)
    {
        return {1, 0};
    }
    const auto found = static_cast<double>(
        std::count_if(reported.begin(), reported.end(), [&](const Route& route) {
            return IsOn(truth, route);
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
        if (IsOn(truth, route))
        {
            continue;
        }
        const auto stillBetter = [&](const Cost& cost) {
            return Dominates(cost, route.cost, dominance);
        };
        ForEachRoute(
            graph,
            route.nodes.front(),
            route.nodes.back(),
            [&](const Path&, const Cost&) { ++dominating; },
            stillBetter);
    }
    return dominating / CountRoutes(graph.Size()) / static_cast<double>(reported.size());
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-all-routes.h"

#include <algorithm>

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
             const std::function<void(const Path&, const Cost&)>& visit,
             const std::function<bool(const Cost&)>& pursue)
{
    Path path{source};
    std::vector<bool> used(graph.Size());
    const std::function<void(const Cost&)> extend = [&](const Cost& cost) {
        const NodeIndex last = path.back();
        if (last == destination)
        {
            visit(path, cost);
            return;
        }
        used[last] = true;
        for (NodeIndex next = 0; next < graph.Size(); ++next)
        {
            const Cost* link = used[next] ? nullptr : graph.Link(last, next);
            if (link != nullptr && (!pursue || pursue(cost + *link)))
            {
                path.push_back(next);
                extend(cost + *link);
                path.pop_back();
            }
        }
        used[last] = false;
    };
    extend(Cost{});
}

void
RequireAtMostNodes(Search& search, NodeIndex limit)
{
    if (search.Graph().Size() > limit)
    {
        search.StopAtLimit("this optimiser goes through every route and is limited to " +
                           std::to_string(limit) + " nodes, not " +
                           std::to_string(search.Graph().Size()) + "; use 'exact' or 'bta-eqpo'");
    }
}

RouteDatabase
AllRoutes(Search& search)
{
    RequireAtMostNodes(search, MAX_FULL_DATABASE_NODES);
    RouteDatabase database(search, "the database of all routes");
    ForEachRoute(search.Graph(),
                 search.Source(),
                 search.Destination(),
                 [&](const Path& path, const Cost& cost) { database.Add(path, cost); });
    return database;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Algorithm 1 of Alanis et al. (2018), and the two optimisers that share its stages.

#include "eqpo-all-routes.h"
#include "eqpo-pndqio.h"
#include "eqpo-single-objective.h"
#include "eqpo-solvers.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Per number of relays, routes that survive whether or not they are on the front. They may lack
/// their last link: as stepping stones they only have to lead to real routes.
using Trellis = std::vector<std::vector<Path>>;

void
Keep(Trellis& trellis, const Path& path)
{
    const std::size_t relays = path.size() - 2;
    trellis.resize(std::max(trellis.size(), relays + 1));
    if (std::find(trellis[relays].begin(), trellis[relays].end(), path) == trellis[relays].end())
    {
        trellis[relays].push_back(path);
    }
}

/// Step 3, SO-BTP: from each optimum back to the direct route, dropping the last relay each time.
Trellis
TraceBackFrom(const std::vector<Route>& optima)
{
    Trellis trellis;
    for (const Route& optimum : optima)
    {
        Path path = optimum.nodes;
        for (Keep(trellis, path); path.size() > 2; Keep(trellis, path))
        {
            path.erase(path.end() - 2);
        }
    }
    return trellis;
}

void
AddIfComplete(const Path& path, const LinkGraph& graph, RouteDatabase& database)
{
    if (const auto cost = graph.CostOf(path))
    {
        database.Add(path, *cost);
    }
}

/// Step 7: every route that is @p survivor with one more relay, at any position.
void
InsertRelay(const Path& survivor, const LinkGraph& graph, RouteDatabase& generated)
{
    Path path(survivor.size() + 1);
    for (NodeIndex relay = 0; relay < graph.Size(); ++relay)
    {
        if (std::find(survivor.begin(), survivor.end(), relay) != survivor.end())
        {
            continue;
        }
        path[0] = relay;
        std::copy(survivor.begin(), survivor.end(), path.begin() + 1);
        for (std::size_t position = 1; position < survivor.size(); ++position)
        {
            std::swap(path[position - 1], path[position]);
            if (graph.Link(path[position - 1], relay) != nullptr)
            {
                AddIfComplete(path, graph, generated);
            }
        }
    }
}

/// Steps 5 to 11, the EQPO stages. A stage's survivors are its routes on the front, and the
/// trellis's.
void
AdvanceStages(const Trellis& trellis, Search& search)
{
    const LinkGraph& graph = search.Graph();
    RouteDatabase generated(search, "a trellis stage");
    for (std::size_t relays = 0; relays + 2 < graph.Size(); ++relays)
    {
        generated.Clear();
        const std::vector<Path> none;
        const std::vector<Path>& traced = relays < trellis.size() ? trellis[relays] : none;
        bool survivors = !traced.empty();
        for (const Path& path : traced)
        {
            InsertRelay(path, graph, generated);
        }
        for (const Route& member : search.Front())
        {
            if (member.cost.hops == relays + 1 &&
                std::find(traced.begin(), traced.end(), member.nodes) == traced.end())
            {
                survivors = true;
                InsertRelay(member.nodes, graph, generated);
            }
        }
        if (!survivors && relays >= trellis.size())
        {
            return;
        }
        if (generated.Size() > 0)
        {
            generated.AddFront();
            Pndqio(generated, search);
        }
    }
}

/// Adds the routes that are @p path without 1 to @p depth of its relays from @p first on.
void
RemoveRelays(Path& path,
             std::size_t first,
             unsigned depth,
             Search& search,
             RouteDatabase& generated,
             std::size_t& visited)
{
    for (std::size_t position = first; position + 1 < path.size(); ++position)
    {
        search.CheckSetSize(++visited, "the back-tracing set");
        const auto offset = static_cast<std::ptrdiff_t>(position);
        const NodeIndex relay = path[position];
        path.erase(path.begin() + offset);
        AddIfComplete(path, search.Graph(), generated);
        if (depth > 1)
        {
            RemoveRelays(path, position, depth - 1, search, generated, visited);
        }
        path.insert(path.begin() + offset, relay);
    }
}

/// Steps 13 and 14, MO-BTP: one search over all that lies up to n stages behind the front.
void
TraceBackFromFront(Search& search)
{
    const unsigned stages = search.GetOptions().backtraceStages;
    if (stages == 0)
    {
        return;
    }
    RouteDatabase generated(search, "the back-tracing set");
    generated.AddFront();
    std::size_t visited = 0;
    Path path;
    for (const Route& member : search.Front())
    {
        path = member.nodes;
        RemoveRelays(path, 1, stages, search, generated, visited);
    }
    Pndqio(generated, search);
}

/// Steps 1 to 11. The optima join the front at once, so that a stopped search still has them.
void
RunForward(Search& search)
{
    const std::vector<Route> optima = SingleObjectiveOptima(search);
    for (const Route& optimum : optima)
    {
        search.Offer(optimum);
    }
    AdvanceStages(TraceBackFrom(optima), search);
}

} // namespace

void
SolveBtaEqpo(Search& search)
{
    RunForward(search);
    TraceBackFromFront(search);
}

void
SolveBtaEqpoFull(Search& search)
{
    RequireAtMostNodes(search, MAX_FULL_DATABASE_NODES);
    RunForward(search);
    Pndqio(AllRoutes(search), search);
}

void
SolveEqpo(Search& search)
{
    Trellis trellis;
    for (const Route& start : FewestHopRoutes(search))
    {
        search.Offer(start);
        Keep(trellis, start.nodes);
    }
    AdvanceStages(trellis, search);
}

} // namespace ns3::eqpo

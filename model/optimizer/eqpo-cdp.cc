// SPDX-License-Identifier: GPL-2.0-only

// The classical trellis, which gives the exact front.

#include "eqpo-solvers.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Offers the route that goes from the end of @p stem straight to the destination.
void
Complete(const Route& stem, Search& search)
{
    if (const Cost* last = search.Graph().Link(stem.nodes.back(), search.Destination()))
    {
        Route route{stem.nodes, stem.cost + *last};
        route.nodes.push_back(search.Destination());
        search.Offer(std::move(route));
    }
}

/// Whether a complete route is already as good as @p stem, and so dominates all that grows from it.
bool
IsHopeless(const Route& stem, Search& search)
{
    const Cost least = stem.cost + Cost{0, 0, 1};
    const auto& front = search.Front();
    const auto rival = std::find_if(front.begin(), front.end(), [&](const Route& member) {
        return member.cost.hops <= stem.cost.hops &&
               Dominates(member.cost, least, search.GetOptions().dominance);
    });
    const bool hopeless = rival != front.end();
    search.ChargeComparisons(static_cast<double>(rival - front.begin() + (hopeless ? 1 : 0)));
    return hopeless;
}

} // namespace

void
SolveCdp(Search& search)
{
    // A stem is a route without its last hop, which may be missing.
    const LinkGraph& graph = search.Graph();
    std::vector<Route> stems{{{search.Source()}, Cost{}}};
    Complete(stems.front(), search);
    std::size_t generated = 0;
    while (!stems.empty())
    {
        std::vector<Route> survivors;
        for (const Route& stem : stems)
        {
            for (NodeIndex relay = 0; relay < graph.Size(); ++relay)
            {
                const Cost* link = graph.Link(stem.nodes.back(), relay);
                if (link == nullptr || relay == search.Destination() ||
                    std::find(stem.nodes.begin(), stem.nodes.end(), relay) != stem.nodes.end())
                {
                    continue;
                }
                search.CheckSetSize(++generated, "the trellis");
                Route longer{stem.nodes, stem.cost + *link};
                longer.nodes.push_back(relay);
                Complete(longer, search);
                if (!IsHopeless(longer, search))
                {
                    survivors.push_back(std::move(longer));
                }
            }
        }
        stems = std::move(survivors);
    }
}

} // namespace ns3::eqpo

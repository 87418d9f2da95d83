// SPDX-License-Identifier: GPL-2.0-only

// The classical trellis, which gives the exact front.

#include "eqpo-solvers.h"

#include <utility>

namespace ns3::eqpo
{

void
SolveCdp(TrustedSearch& search)
{
    const LinkGraph& graph = search.Graph();
    // A stem is a route without its last hop, which may be missing.
    const auto extend = [&](const Route& stem, NodeIndex node, Route& longer) {
        const Cost* link = graph.Link(stem.nodes.back(), node);
        if (link == nullptr ||
            std::find(stem.nodes.begin(), stem.nodes.end(), node) != stem.nodes.end())
        {
            return false;
        }
        longer = stem;
        longer.nodes.push_back(node);
        graph.Extend(longer.cost, *link);
        return true;
    };
    // Whether a whole route is already as good as a stem, and so dominates all that grows from it.
    const auto isHopeless = [&](const Route& stem) {
        Cost least = stem.cost;
        least.values[DELAY_OBJECTIVE] += graph.CountsHops() ? 1 : 0;
        const auto& front = search.Front();
        const auto rival = std::find_if(front.begin(), front.end(), [&](const Route& member) {
            return member.Hops() <= stem.Hops() && search.Dominates(member.cost, least);
        });
        const bool hopeless = rival != front.end();
        search.ChargeComparisons(static_cast<double>(rival - front.begin() + (hopeless ? 1 : 0)));
        return hopeless;
    };
    std::vector<Route> stems{Route{{search.Source()}}};
    Route longer;
    Route whole;
    if (extend(stems.front(), search.Destination(), whole))
    {
        search.OfferUnchecked(whole);
    }
    for (std::size_t generated = 0; !stems.empty();)
    {
        for (const Route& stem : std::exchange(stems, {}))
        {
            for (const NodeIndex relay : graph.Successors(stem.nodes.back()))
            {
                if (relay == search.Destination() || !extend(stem, relay, longer))
                {
                    continue;
                }
                search.CheckSetSize(++generated, "the trellis");
                if (extend(longer, search.Destination(), whole))
                {
                    search.OfferUnchecked(whole);
                }
                if (!isHopeless(longer))
                {
                    stems.push_back(longer);
                }
            }
        }
    }
}

} // namespace ns3::eqpo

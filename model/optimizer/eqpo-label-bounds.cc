// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-label-bounds.h"

#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/graph/reverse_graph.hpp>

namespace ns3::eqpo
{

std::vector<double>
BoundsToDestination(Search& search, double Cost::*objective)
{
    const auto reversed = boost::make_reverse_graph(search.Graph().Boost());
    std::vector<double> bounds(search.Graph().Size());
    boost::dijkstra_shortest_paths_no_color_map(reversed,
                                                search.Destination(),
                                                boost::weight_map(boost::get(objective, reversed))
                                                    .distance_map(bounds.data())
                                                    .distance_inf(INFINITE));
    search.ChargeComparisons(static_cast<double>(boost::num_edges(reversed)) / OBJECTIVES);
    return bounds;
}

double
RoundingOf(const LinkGraph& graph)
{
    return 2 * graph.Size() * std::numeric_limits<double>::epsilon();
}

Cost
SafeLead(const LinkGraph& graph)
{
    Cost longest;
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        Cost worst;
        for (NodeIndex to = 0; to < graph.Size(); ++to)
        {
            if (const Cost* link = graph.Link(from, to))
            {
                worst = {std::max(worst.berWeight, link->berWeight),
                         std::max(worst.loss, link->loss),
                         0,
                         std::max(worst.delay, link->delay)};
            }
        }
        longest = longest + worst;
    }
    const double rounding = RoundingOf(graph);
    const double least = std::numeric_limits<double>::min();
    return {longest.berWeight * rounding + least,
            longest.loss * rounding + least,
            0,
            longest.delay * rounding};
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "helper/study/input/eqpo-measured-network.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/fruchterman_reingold.hpp>
#include <boost/graph/random_layout.hpp>
#include <boost/graph/topology.hpp>

std::vector<ns3::eqpo::Site>
ns3::eqpo::SketchOf(const MeasuredNetwork& network)
{
    const std::size_t nodes = network.names.size();
    std::vector<std::pair<std::size_t, std::size_t>> ends;
    ends.reserve(network.links.size());
    for (const MeasuredNetwork::Link& link : network.links)
    {
        ends.emplace_back(link.from, link.to);
    }
    const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted,
                                                     ends.begin(),
                                                     ends.end(),
                                                     nodes);
    // Its generator starts alike each time, and takes nothing from the simulation's.
    boost::minstd_rand random;
    const boost::rectangle_topology<> square(random, 0, 0, SQUARE_SIDE_M, SQUARE_SIDE_M);
    std::vector<boost::rectangle_topology<>::point_type> points(nodes);
    const auto places =
        boost::make_iterator_property_map(points.begin(), boost::get(boost::vertex_index, graph));
    boost::random_graph_layout(graph, places, square);
    // Each round takes every pair, and each run makes the sketch anew.
    const std::size_t rounds = std::clamp<std::size_t>(2000000 / (nodes * nodes + 1), 1, 200);
    const auto repulsion = [](auto, auto, double k, double distance, const auto&) {
        // Weaker than usual, which would press the nodes against the border.
        return 0.1 * k * k / distance;
    };
    std::vector<boost::rectangle_topology<>::point_difference_type> moves(nodes);
    boost::fruchterman_reingold_force_directed_layout(
        graph,
        places,
        square,
        boost::square_distance_attractive_force(),
        repulsion,
        boost::all_force_pairs(),
        boost::linear_cooling<double>(rounds, SQUARE_SIDE_M / 5),
        boost::make_iterator_property_map(moves.begin(), boost::get(boost::vertex_index, graph)));
    std::vector<Site> sites;
    sites.reserve(nodes);
    for (const auto& point : points)
    {
        sites.push_back({point[0], point[1]});
    }
    return sites;
}

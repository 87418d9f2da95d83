// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BOOST_FRONT_H
#define EQPO_BOOST_FRONT_H

#include "model/optimizer/eqpo-link-graph.h"

// GCC sees an uninitialised value inside Boost's edge iterator, where there is none.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/r_c_shortest_paths.hpp>
#include <tuple>

namespace ns3::eqpo
{

/// The same problem for boost::r_c_shortest_paths: a check on `exact`, and the benchmarks'
/// yardstick. Its labels hold just the graph's @p N objectives, which must all be summed.
template <std::size_t N>
class BoostFront
{
  public:
    /// Converts the graph, which is not part of what the benchmarks time.
    explicit BoostFront(const LinkGraph& links)
        : m_graph(links.Size())
    {
        std::size_t index = 0;
        for (NodeIndex from = 0; from + 1 < links.Size(); ++from)
        {
            for (NodeIndex to = 1; to < links.Size(); ++to)
            {
                if (const Cost* link = links.Link(from, to))
                {
                    Edge edge{{}, index++};
                    std::copy_n(link->values.begin(), N, edge.cost.begin());
                    boost::add_edge(from, to, edge, m_graph);
                }
            }
        }
    }

    /// @return the costs of the front from the first node to the last
    std::vector<Cost> Solve(Dominance dominance) const
    {
        std::vector<std::vector<typename Graph::edge_descriptor>> paths;
        std::vector<Resources> resources;
        const auto extend = [](const Graph& graph,
                               Resources& next,
                               const Resources& last,
                               typename Graph::edge_descriptor edge) {
            for (std::size_t i = 0; i < N; ++i)
            {
                next.cost[i] = last.cost[i] + graph[edge].cost[i];
            }
            return true;
        };
        const auto dominates = [dominance](const Resources& a, const Resources& b) {
            return Dominates(a.cost, b.cost, dominance, N);
        };
        boost::r_c_shortest_paths(m_graph,
                                  boost::get(boost::vertex_index, m_graph),
                                  boost::get(&Edge::index, m_graph),
                                  0,
                                  boost::num_vertices(m_graph) - 1,
                                  paths,
                                  resources,
                                  Resources{},
                                  extend,
                                  dominates);
        std::sort(resources.begin(), resources.end());
        std::vector<Cost> costs;
        costs.reserve(resources.size());
        for (const Resources& route : resources)
        {
            std::copy_n(route.cost.begin(), N, costs.emplace_back().values.begin());
        }
        return costs;
    }

  private:
    struct Edge
    {
        std::array<double, N> cost{};
        std::size_t index;
    };

    struct Resources
    {
        std::array<double, N> cost{};

        bool operator<(const Resources& other) const
        {
            return std::tie(cost[DELAY_OBJECTIVE], cost) <
                   std::tie(other.cost[DELAY_OBJECTIVE], other.cost);
        }

        bool operator==(const Resources& other) const
        {
            return cost == other.cost;
        }
    };

    using Graph =
        boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Edge>;

    Graph m_graph;
};

} // namespace ns3::eqpo

#endif // EQPO_BOOST_FRONT_H

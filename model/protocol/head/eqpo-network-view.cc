// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-network-view.h"

#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-power-margin.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <numeric>

namespace ns3::eqpo
{

NetworkView::Use
NetworkView::Link::With(PowerMargin margin) const
{
    const auto other = std::find_if(others.begin(), others.end(), [&](const Use& use) {
        return use.margin == margin;
    });
    return other != others.end() ? *other : Use{PowerMargin::USUAL, etx, delayS, energyJ};
}

NetworkView::NetworkView(std::vector<Objective> added)
    : m_added(std::move(added))
{
}

void
NetworkView::SetNoRelay(Ipv4Address node)
{
    m_noRelays.insert(node);
}

double
NetworkView::SumOfAddedValues() const
{
    double sum = 0;
    for (std::size_t from = 0; !m_added.empty() && from < m_links.size(); ++from)
    {
        for (const auto& [to, link] : m_links[from])
        {
            sum = std::accumulate(link.values.begin(), link.values.end(), sum);
        }
    }
    return sum;
}

std::size_t
NetworkView::Add(Ipv4Address node)
{
    const auto [entry, isNew] = m_indices.emplace(node, m_nodes.size());
    if (isNew)
    {
        m_nodes.push_back(node);
        m_links.emplace_back();
    }
    return entry->second;
}

void
NetworkView::SetLink(Ipv4Address from, Ipv4Address to, const Link& link)
{
    const std::size_t first = Add(from);
    const std::size_t second = Add(to);
    m_links[first][second] = link;
    m_offersPowers = m_offersPowers || !link.others.empty();
}

const NetworkView::Link*
NetworkView::Find(Ipv4Address from, Ipv4Address to) const
{
    const auto first = m_indices.find(from);
    const auto second = m_indices.find(to);
    if (first == m_indices.end() || second == m_indices.end())
    {
        return nullptr;
    }
    const auto link = m_links[first->second].find(second->second);
    return link != m_links[first->second].end() ? &link->second : nullptr;
}

void
NetworkView::SetNeighbors(Ipv4Address a, Ipv4Address b)
{
    m_neighbors.insert(std::minmax(a, b));
}

bool
NetworkView::AreNeighbors(Ipv4Address a, Ipv4Address b) const
{
    return Find(a, b) != nullptr || m_neighbors.count(std::minmax(a, b)) > 0;
}

std::optional<Candidate>
NetworkView::Evaluate(const NodePath& path, uint32_t bytes, const PowerMargins& margins) const
{
    if (path.size() < 2 || path.size() > MAX_PATH_NODES)
    {
        return std::nullopt;
    }
    double berWeight = 0;
    double loss = 0;
    double firstTry = 1;
    Candidate route{path};
    route.margins = margins;
    for (std::size_t hop = 1; hop < path.size(); ++hop)
    {
        const Link* found = Find(path[hop - 1], path[hop]);
        if (found == nullptr || (hop > 1 && m_noRelays.count(path[hop - 1]) > 0))
        {
            return std::nullopt;
        }
        const Link& link = *found;
        berWeight += link.berWeight;
        loss += FromDb(link.pathLossDb);
        const Use use = link.With(MarginAt(margins, hop - 1));
        firstTry /= use.etx;
        route.transmissions += use.etx;
        route.delayS += use.delayS.At(bytes);
        route.energyJ += use.energyJ.At(bytes);
        route.lifeS = std::min(route.lifeS, link.lifetimeS);
        for (std::size_t i = 0; i < m_added.size(); ++i)
        {
            double& total = route.added[m_added[i].name];
            const double value = link.values.at(i);
            total = m_added[i].combine == Combine::SUM ? total + value : std::max(total, value);
        }
    }
    route.ber = BerOf(berWeight);
    route.lossDb = ToDb(loss);
    route.hops = static_cast<uint32_t>(path.size() - 1);
    route.lossChance = 1 - firstTry;
    return route;
}

PowerMargins
NetworkView::MarginsOf(const NodePath& path, const LinkChoices& choices) const
{
    PowerMargins margins;
    for (std::size_t hop = 0; hop < choices.size(); ++hop)
    {
        if (choices[hop] > 0)
        {
            const Link& link = m_links[m_indices.at(path[hop])].at(m_indices.at(path[hop + 1]));
            margins.resize(choices.size());
            margins[hop] = link.others.at(choices[hop] - 1).margin;
        }
    }
    return margins;
}

NetworkView::Tree
NetworkView::Grow(std::size_t root,
                  bool inward,
                  const std::function<double(const Link&)>& weightOf) const
{
    struct Edge
    {
        double weight;
    };

    std::vector<std::pair<std::size_t, std::size_t>> ends;
    std::vector<Edge> edges;
    for (std::size_t from = 0; from < m_nodes.size(); ++from)
    {
        for (const auto& [to, link] : m_links[from])
        {
            if (const std::size_t inner = inward ? to : from;
                inner == root || m_noRelays.count(m_nodes[inner]) == 0)
            {
                ends.emplace_back(inner, inward ? from : to);
                edges.push_back({weightOf(link)});
            }
        }
    }
    const boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Edge> graph(
        boost::edges_are_unsorted_multi_pass,
        ends.begin(),
        ends.end(),
        edges.begin(),
        m_nodes.size());
    Tree tree{std::vector<double>(m_nodes.size()), std::vector<std::size_t>(m_nodes.size())};
    boost::dijkstra_shortest_paths_no_color_map(
        graph,
        root,
        boost::weight_map(boost::get(&Edge::weight, graph))
            .distance_map(tree.cost.data())
            .predecessor_map(tree.parent.data())
            .distance_inf(std::numeric_limits<double>::infinity()));
    return tree;
}

NodePath
NetworkView::Cheapest(Ipv4Address from, Ipv4Address to) const
{
    if (from == to)
    {
        return {from};
    }
    if (m_indices.count(from) == 0 || m_indices.count(to) == 0)
    {
        return {};
    }
    const Tree tree = Grow(m_indices.at(to), true);
    std::size_t node = m_indices.at(from);
    if (std::isinf(tree.cost[node]))
    {
        return {};
    }
    NodePath path{from};
    while (path.back() != to)
    {
        node = tree.parent[node];
        path.push_back(m_nodes[node]);
    }
    return path.size() <= MAX_PATH_NODES ? path : NodePath{};
}

double
NetworkView::LeastEnergyJ(const Problem& problem) const
{
    const auto least = [&](const Link& link) {
        return std::min(link.energyJ.At(problem.bytes),
                        link.With(PowerMargin::QUIET).energyJ.At(problem.bytes));
    };
    return Grow(m_indices.at(problem.from), false, least).cost[m_indices.at(problem.to)];
}

LinkGraph
NetworkView::GraphFor(const Problem& problem, double minQuality, NodePath& nodes) const
{
    const std::size_t source = m_indices.at(problem.from);
    const std::size_t destination = m_indices.at(problem.to);
    const std::vector<double> before = Grow(source, false).cost;
    const Tree onward = Grow(destination, true);
    const std::vector<double>& after = onward.cost;

    // The nodes that lie on some route, sorted by its ETX. If there are too many, the last are left
    // out.
    std::vector<std::size_t> order;
    for (std::size_t node = 0; node < m_nodes.size(); ++node)
    {
        if (node != source && node != destination && m_noRelays.count(m_nodes[node]) == 0 &&
            std::isfinite(before[node] + after[node]))
        {
            order.push_back(node);
        }
    }
    std::stable_sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
        return before[a] + after[a] < before[b] + after[b];
    });
    order.resize(std::min(order.size(), LinkGraph::MAX_NODES - 2));
    order.insert(order.begin(), source);
    order.push_back(destination);

    std::vector<std::optional<NodeIndex>> indices(m_nodes.size());
    nodes.clear();
    for (const std::size_t node : order)
    {
        indices[node] = static_cast<NodeIndex>(nodes.size());
        nodes.push_back(m_nodes[node]);
    }
    LinkGraph graph(nodes.size());
    for (const Objective& objective : m_added)
    {
        graph.AddObjective(objective);
    }
    for (const std::size_t node : order)
    {
        for (const auto& [next, link] : m_links[node])
        {
            const bool goodEnough = link.etx * minQuality <= 1;
            if (!indices[next] || !(goodEnough || onward.parent[node] == next))
            {
                continue;
            }
            if (problem.measured)
            {
                // The chances that no hop needs a second attempt multiply, so their logarithms add.
                graph.SetMeasuredLink(*indices[node],
                                      *indices[next],
                                      std::log(link.etx),
                                      link.energyJ.At(problem.bytes),
                                      link.delayS.At(problem.bytes));
                for (std::size_t i = 0; problem.powers && i < link.others.size(); ++i)
                {
                    const Use& use = link.others[i];
                    graph.AddChoice(*indices[node],
                                    *indices[next],
                                    std::log(use.etx),
                                    use.energyJ.At(problem.bytes),
                                    use.delayS.At(problem.bytes));
                }
            }
            else
            {
                graph.SetLink(*indices[node], *indices[next], link.berWeight, link.pathLossDb);
            }
            for (std::size_t i = 0; i < m_added.size(); ++i)
            {
                const std::size_t choices = graph.Choices(*indices[node], *indices[next]).size();
                for (std::size_t choice = 0; choice < choices; ++choice)
                {
                    graph.SetValue(*indices[node],
                                   *indices[next],
                                   static_cast<LinkChoice>(choice),
                                   DELAY_OBJECTIVE + 1 + i,
                                   link.values[i]);
                }
            }
        }
    }
    return graph;
}

} // namespace ns3::eqpo

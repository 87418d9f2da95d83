// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_GRAPHS_H
#define EQPO_TEST_GRAPHS_H

#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-solvers.h"

#include <cmath>
#include <ostream>

namespace ns3::eqpo
{

inline void
PrintTo(const Route& route, std::ostream* out)
{
    for (const NodeIndex node : route.nodes)
    {
        *out << node << ' ';
    }
}

inline LinkGraph
PaperGraph(std::size_t nodes, uint64_t seed)
{
    Random random(seed);
    return MakeLinkGraph(DrawPaperSites(nodes, random));
}

/// Removes each direction of each link with probability @p share.
inline void
RemoveLinks(LinkGraph& graph, double share, Random& random)
{
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (NodeIndex to = 0; to < graph.Size(); ++to)
        {
            if (from != to && random.Uniform() < share)
            {
                graph.RemoveLink(from, to);
            }
        }
    }
}

/// By turns: the paper's network, a grid, nodes at one spot; at any SNR; with links missing.
inline LinkGraph
AwkwardGraph(std::size_t nodes, uint64_t seed)
{
    Random random(seed);
    std::vector<Site> sites = DrawPaperSites(nodes, random);
    for (Site& site : sites)
    {
        if (seed % 3 == 1)
        {
            site = {50 * std::round(site.x / 50), 50 * std::round(site.y / 50), -90};
        }
        else if (seed % 3 == 2 && random.Below(2) == 0)
        {
            site = sites.front();
        }
    }
    const std::vector<double> powersDbm{-150, 0, 70, 70, 250};
    LinkGraph graph = MakeLinkGraph(sites,
                                    powersDbm[random.Below(powersDbm.size())],
                                    random.Below(4) == 0 ? LossSum::DECIBEL : LossSum::LINEAR);
    RemoveLinks(graph, 0.3 * random.Below(3), random);
    return graph;
}

/// The same links with delays: by turns any, a few that tie, and tenths, whose sums round.
inline LinkGraph
WithDelays(const LinkGraph& graph, uint64_t seed)
{
    Random random(seed, 2);
    const uint32_t kind = random.Below(3);
    LinkGraph measured(graph.Size());
    for (NodeIndex from = 0; from < graph.Size(); ++from)
    {
        for (NodeIndex to = 0; to < graph.Size(); ++to)
        {
            if (const Cost* link = graph.Link(from, to))
            {
                const double delay = kind == 0 ? 0.01 + random.Uniform()
                                               : (1 + random.Below(3)) * (kind == 1 ? 1 : 0.1);
                measured.SetMeasuredLink(from,
                                         to,
                                         seed % 5 == 0 ? 0 : (*link)[0],
                                         (*link)[1],
                                         delay);
            }
        }
    }
    return measured;
}

/// Adds so many summed objectives, with values from 0 to 1 at random.
inline LinkGraph
WithAddedSums(LinkGraph graph, std::size_t count, uint64_t seed)
{
    Random random(seed, 5);
    for (std::size_t i = 0; i < count; ++i)
    {
        const std::size_t objective = graph.AddObjective({"added " + std::to_string(i)});
        for (NodeIndex from = 0; from < graph.Size(); ++from)
        {
            for (const NodeIndex to : graph.Successors(from))
            {
                graph.SetValue(from, to, 0, objective, random.Uniform());
            }
        }
    }
    return graph;
}

/// Solves from the first node to the last.
inline Result
SolveAcross(const std::string& optimizer,
            const LinkGraph& graph,
            const Options& options = {},
            uint64_t seed = 1)
{
    Random random(seed, 1);
    return Solve(optimizer, graph, 0, graph.Size() - 1, options, random);
}

inline Options
With(Dominance dominance, unsigned backtraceStages = 2)
{
    Options options;
    options.dominance = dominance;
    options.backtraceStages = backtraceStages;
    return options;
}

} // namespace ns3::eqpo

#endif // EQPO_TEST_GRAPHS_H

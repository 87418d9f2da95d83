// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DENSE_FRONT_H
#define EQPO_DENSE_FRONT_H

// A yardstick: `exact` for three real-valued objectives as release 1.1 has it, with a scan of
// the matrix for each label, and one binary heap.

#include "model/optimizer/eqpo-label-bounds.h"
#include "model/optimizer/eqpo-staircase.h"

#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <cmath>
#include <queue>
#include <tuple>
#include <utility>

namespace ns3::eqpo::dense
{

inline std::vector<double>
BoundsOverMatrix(Search& search, double Cost::*objective)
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

struct MeasuredLabel
{
    /// The least delay with which it can reach the destination.
    double arrival;
    double delay;
    double berWeight;
    double loss;
    /// The settled label that this one extends.
    uint32_t previous;
    NodeIndex node;
};

struct Later
{
    bool operator()(const MeasuredLabel& a, const MeasuredLabel& b) const
    {
        return std::tie(a.arrival, a.delay, a.berWeight, a.loss) >
               std::tie(b.arrival, b.delay, b.berWeight, b.loss);
    }
};

class MeasuredSolver
{
  public:
    explicit MeasuredSolver(Search& search)
        : m_search(search),
          m_graph(search.Graph()),
          m_strict(search.GetOptions().dominance == Dominance::STRICT),
          m_berBound(BoundsOverMatrix(search, &Cost::berWeight)),
          m_lossBound(BoundsOverMatrix(search, &Cost::loss)),
          m_delayBound(BoundsOverMatrix(search, &Cost::delay)),
          m_lead(SafeLead(m_graph)),
          m_shrink(1 - RoundingOf(m_graph)),
          m_settled(m_graph.Size())
    {
    }

    void Run()
    {
        m_open.push({0, 0, 0, 0, 0, m_search.Source()});
        while (!m_open.empty())
        {
            const MeasuredLabel label = m_open.top();
            m_comparisons += 1 + std::ilogb(m_open.size());
            m_open.pop();
            if (!IsBeaten(label) && !Revisits(label))
            {
                Settle(label);
            }
            m_search.CheckSetSize(m_labels.size() + m_open.size(), "the set of partial routes");
            m_search.ChargeComparisons(static_cast<double>(std::exchange(m_comparisons, 0)));
        }
    }

  private:
    /// The labels that have been settled at one node.
    struct Settled
    {
        Staircase stairs;
        double slowest{0};
    };

    /// Where delays tie, or rounding has swapped them, a label stays. That costs only time.
    bool IsBeaten(const MeasuredLabel& label)
    {
        const Settled& here = m_settled[label.node];
        const auto covered = [&](double berLead, double lossLead) {
            return here.stairs.Covers(label.berWeight - berLead,
                                      label.loss - lossLead,
                                      m_comparisons);
        };
        if (label.delay > here.slowest + m_lead.delay
                ? (m_strict ? covered(m_lead.berWeight, m_lead.loss) : covered(0, 0))
                : !m_strict && label.delay >= here.slowest &&
                      (covered(m_lead.berWeight, 0) || covered(0, m_lead.loss)))
        {
            return true;
        }
        // The bounds were summed backwards, so they may round higher than a route does.
        const Settled& arrived = m_settled[m_search.Destination()];
        const double least = m_strict ? std::numeric_limits<double>::min() : 0;
        return label.arrival * m_shrink > arrived.slowest &&
               arrived.stairs.Covers((label.berWeight + m_berBound[label.node]) * m_shrink - least,
                                     (label.loss + m_lossBound[label.node]) * m_shrink - least,
                                     m_comparisons);
    }

    bool Revisits(const MeasuredLabel& label) const
    {
        for (uint32_t earlier = label.previous; earlier != 0; earlier = m_labels[earlier].previous)
        {
            if (m_labels[earlier].node == label.node)
            {
                return true;
            }
        }
        return false;
    }

    void Settle(const MeasuredLabel& label)
    {
        Settled& here = m_settled[label.node];
        if (label.node == m_search.Destination())
        {
            const bool clear = label.delay > here.slowest &&
                               !here.stairs.Covers(label.berWeight, label.loss, m_comparisons);
            clear ? m_search.Append(RouteOf(label)) : m_search.Offer(RouteOf(label));
        }
        here.stairs.Insert(label.berWeight, label.loss, m_comparisons);
        here.slowest = std::max(here.slowest, label.delay);
        if (label.node != m_search.Destination())
        {
            Extend(label);
        }
    }

    void Extend(const MeasuredLabel& label)
    {
        const auto index = static_cast<uint32_t>(m_labels.size());
        m_labels.push_back(label);
        for (NodeIndex node = 0; node < m_graph.Size(); ++node)
        {
            const Cost* link = m_graph.Link(label.node, node);
            if (link == nullptr || node == m_search.Source() || m_delayBound[node] == INFINITE)
            {
                continue;
            }
            const double delay = label.delay + link->delay;
            const MeasuredLabel longer{delay + m_delayBound[node],
                                       delay,
                                       label.berWeight + link->berWeight,
                                       label.loss + link->loss,
                                       index,
                                       node};
            if (!IsBeaten(longer))
            {
                ++m_comparisons;
                m_open.push(longer);
            }
        }
    }

    Route RouteOf(const MeasuredLabel& label) const
    {
        Path path{label.node};
        for (uint32_t earlier = label.previous; earlier != 0; earlier = m_labels[earlier].previous)
        {
            path.push_back(m_labels[earlier].node);
        }
        const auto hops = static_cast<uint32_t>(path.size());
        path.push_back(m_search.Source());
        return {{path.rbegin(), path.rend()}, {label.berWeight, label.loss, hops, label.delay}};
    }

    Search& m_search;
    const LinkGraph& m_graph;
    bool m_strict;
    std::vector<double> m_berBound;
    std::vector<double> m_lossBound;
    std::vector<double> m_delayBound;
    Cost m_lead;
    double m_shrink;
    std::vector<Settled> m_settled;
    /// Those that have been extended, the source's first.
    std::vector<MeasuredLabel> m_labels;
    std::priority_queue<MeasuredLabel, std::vector<MeasuredLabel>, Later> m_open;
    /// Not yet charged.
    uint64_t m_comparisons{0};
};

} // namespace ns3::eqpo::dense

#endif // EQPO_DENSE_FRONT_H

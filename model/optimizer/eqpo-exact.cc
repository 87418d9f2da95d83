// SPDX-License-Identifier: GPL-2.0-only

// The exact solver where one objective is the hop count. Labels (partial routes) are extended hop
// by hop, and all labels of earlier stages act on a new one through a two-dimensional staircase.

#include "eqpo-label-bounds.h"
#include "eqpo-solvers.h"
#include "eqpo-staircase.h"

#include <cmath>
#include <utility>

namespace ns3::eqpo
{

namespace
{

struct Label
{
    double berWeight;
    double loss;
    uint32_t previous; ///< the label that this one extends
    NodeIndex node;
};

/// The labels of one stage at one node, and the best of each objective among them.
struct Bucket
{
    double berWeight;
    double loss;
    uint32_t begin;
    uint32_t end;
    NodeIndex node;
};

class ExactSolver
{
  public:
    explicit ExactSolver(Search& search)
        : m_search(search),
          m_graph(search.Graph()),
          m_strict(search.GetOptions().dominance == Dominance::STRICT),
          m_berBound(BoundsToDestination(search, &Cost::berWeight)),
          m_lossBound(BoundsToDestination(search, &Cost::loss)),
          m_lead(SafeLead(m_graph)),
          m_shrink(1 - RoundingOf(m_graph)),
          m_earlier(m_graph.Size())
    {
    }

    void Run()
    {
        // About what a complete graph needs; growing there step by step takes a tenth of the time.
        m_labels.reserve(std::min(std::size_t{2} * m_graph.Size() * m_graph.Size(),
                                  m_search.GetOptions().maxRoutes));
        m_labels.push_back({0, 0, 0, m_search.Source()});
        m_buckets.push_back({0, 0, 0, 1, m_search.Source()});
        std::vector<Bucket> next;
        for (uint32_t hops = 1; !m_buckets.empty(); ++hops)
        {
            ReachDestination(hops);
            for (NodeIndex node = 0; node < m_graph.Size(); ++node)
            {
                if (node != m_search.Source() && node != m_search.Destination() &&
                    m_berBound[node] != INFINITE)
                {
                    ReachRelay(node, next);
                }
            }
            m_buckets.swap(next);
            next.clear();
        }
    }

  private:
    void ReachDestination(uint32_t hops)
    {
        const NodeIndex destination = m_search.Destination();
        Extend(destination, [&](double berWeight, double loss) {
            return m_earlier[destination].Covers(berWeight, loss, m_comparisons);
        });
        DropDominated(Cost{});
        Settle();
        for (const Label& label : m_candidates)
        {
            m_search.Append({PathOf(label, hops), {label.berWeight, label.loss, hops}});
            // Under strict dominance a route beats only what is worse in both.
            const auto edge = [&](double value) {
                return m_strict ? std::nextafter(value, INFINITE) : value;
            };
            m_earlier[destination].Insert(edge(label.berWeight), edge(label.loss), m_comparisons);
        }
    }

    void ReachRelay(NodeIndex node, std::vector<Bucket>& buckets)
    {
        Staircase& earlier = m_earlier[node];
        const Staircase& arrived = m_earlier[m_search.Destination()];
        const double berBound = m_berBound[node];
        const double lossBound = m_lossBound[node];
        Extend(node, [&](double berWeight, double loss) {
            // The bounds were summed backwards, so they may round higher than a route does.
            return earlier.Covers(berWeight, loss, m_comparisons) ||
                   arrived.Covers((berWeight + berBound) * m_shrink,
                                  (loss + lossBound) * m_shrink,
                                  m_comparisons);
        });
        DropDominated(m_lead);

        const Cost lead = m_strict ? m_lead : Cost{};
        Bucket bucket{INFINITE, INFINITE, static_cast<uint32_t>(m_labels.size()), 0, node};
        for (const Label& label : m_candidates)
        {
            // Under standard dominance a loop is always beaten by the label that it started from.
            if (m_strict && Revisits(label))
            {
                continue;
            }
            earlier.Insert(label.berWeight + lead.berWeight, label.loss + lead.loss, m_comparisons);
            m_labels.push_back(label);
            bucket.berWeight = std::min(bucket.berWeight, label.berWeight);
            bucket.loss = std::min(bucket.loss, label.loss);
        }
        bucket.end = static_cast<uint32_t>(m_labels.size());
        if (bucket.end > bucket.begin)
        {
            buckets.push_back(bucket);
        }
        m_search.CheckSetSize(m_labels.size(), "the set of partial routes");
        Settle();
    }

    /// Collects the last stage's labels, taken one link further to @p node, that are not beaten.
    template <typename Beaten>
    void Extend(NodeIndex node, Beaten beaten)
    {
        m_candidates.clear();
        // Under standard dominance, the most balanced candidate so far beats many others without a
        // search.
        Cost knee{INFINITE, INFINITE, 0};
        uint64_t looks = 0;
        const auto hopeless = [&](double berWeight, double loss) {
            ++looks;
            return int{knee.berWeight < berWeight} + int{knee.loss < loss} == 2 ||
                   beaten(berWeight, loss);
        };
        for (const Bucket& bucket : m_buckets)
        {
            const Cost* link = m_graph.Link(bucket.node, node);
            if (link == nullptr ||
                hopeless(bucket.berWeight + link->berWeight, bucket.loss + link->loss))
            {
                continue;
            }
            for (uint32_t from = bucket.begin; from < bucket.end; ++from)
            {
                const Label label{m_labels[from].berWeight + link->berWeight,
                                  m_labels[from].loss + link->loss,
                                  from,
                                  node};
                if (hopeless(label.berWeight, label.loss))
                {
                    continue;
                }
                m_candidates.push_back(label);
                if (!m_strict && label.berWeight * label.loss < knee.berWeight * knee.loss)
                {
                    knee = Cost{label.berWeight, label.loss, 0} + m_lead;
                }
            }
        }
        m_comparisons += looks;
    }

    /// Drops the candidates that another one, with as many hops, beats by more than @p lead.
    void DropDominated(const Cost& lead)
    {
        if (m_strict || m_candidates.size() < 2)
        {
            return;
        }
        uint64_t comparisons = m_candidates.size();
        std::sort(m_candidates.begin(), m_candidates.end(), [&](const Label& a, const Label& b) {
            ++comparisons;
            return a.berWeight != b.berWeight ? a.berWeight < b.berWeight : a.loss < b.loss;
        });
        Label best = m_candidates.front();
        std::size_t kept = 0;
        for (const Label& label : m_candidates)
        {
            const bool beaten =
                best.loss <= label.loss && (best.berWeight + lead.berWeight < label.berWeight ||
                                            best.loss + lead.loss < label.loss);
            if (label.loss < best.loss)
            {
                best = label;
            }
            if (!beaten)
            {
                m_candidates[kept++] = label;
            }
        }
        m_comparisons += comparisons;
        m_candidates.resize(kept);
    }

    bool Revisits(const Label& label) const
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

    Path PathOf(Label label, uint32_t hops) const
    {
        Path path(hops + 1);
        for (auto node = path.rbegin(); node != path.rend(); ++node)
        {
            *node = label.node;
            label = m_labels[label.previous];
        }
        return path;
    }

    void Settle()
    {
        m_search.ChargeComparisons(static_cast<double>(std::exchange(m_comparisons, 0)));
    }

    Search& m_search;
    const LinkGraph& m_graph;
    bool m_strict;
    std::vector<double> m_berBound;
    std::vector<double> m_lossBound;
    Cost m_lead;
    double m_shrink;
    std::vector<Staircase> m_earlier; ///< per node, what labels with fewer hops beat
    std::vector<Label> m_labels;      ///< all that survived, the source's first
    std::vector<Bucket> m_buckets;    ///< the last stage
    std::vector<Label> m_candidates;
    uint64_t m_comparisons{0}; ///< not yet charged
};

} // namespace

void
SolveExact(Search& search)
{
    search.Graph().IsMeasured() ? SolveExactMeasured(search) : ExactSolver(search).Run();
}

} // namespace ns3::eqpo

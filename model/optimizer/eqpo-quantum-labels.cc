// SPDX-License-Identifier: GPL-2.0-only

// The label method with quantum search in the place of its scans. It is this module's own. Stage h
// searches the pairs of a label with h - 1 hops and a next node for those that nothing known beats.

#include "eqpo-labels.h"
#include "eqpo-quantum-search.h"

namespace ns3::eqpo
{

namespace
{

/// Simulating the oracle looks at every pair of a stage; this many take about a minute.
constexpr double MAX_STAGE_PAIRS = 1e9;

template <std::size_t N>
class QuantumLabels
{
  public:
    explicit QuantumLabels(TrustedSearch& search)
        : m_search(search),
          m_graph(search.Graph()),
          m_labels(search),
          m_references(m_graph.Size()),
          m_markedAt(m_graph.Size())
    {
    }

    void Run()
    {
        std::vector<NodeIndex> relays(m_graph.Size());
        std::iota(relays.begin(), relays.end(), 0);
        KeepIf(relays, [&](NodeIndex node) { return m_labels.IsRelay(node); });
        for (std::vector<Reference> stage(1);
             !stage.empty() && m_labels.bounds[m_search.Source()][0] != INFINITE;)
        {
            // The routes first, since they prune the labels.
            Extend(stage, {m_search.Destination()});
            m_found.clear();
            Extend(stage, relays);
            stage.swap(m_found);
            KeepIf(stage, [&](const Reference& found) { return !m_beaten[found.label]; });
        }
    }

  private:
    using Reference = typename Labels<N>::Reference;

    /// A label and a next node that the oracle marks.
    struct Pair
    {
        Point<N> cost;
        Trail trail;
        uint32_t place; ///< in m_marked
    };

    /// The simulation's side: what the oracle computes for all pairs at once.
    void Mark(const std::vector<Reference>& stage, const std::vector<NodeIndex>& nodes)
    {
        const NodeIndex destination = m_search.Destination();
        m_pairs.clear();
        m_marked.clear();
        for (const NodeIndex node : nodes)
        {
            m_markedAt[node].clear();
            for (const Reference& last : stage)
            {
                const NodeIndex from = m_labels.trails[last.label].node;
                m_graph.ForEachChoice(from, node, [&](LinkChoice choice, const Cost& link) {
                    const Point<N> cost = m_labels.Join(last.cost, link);
                    if (!m_labels.AnyBeats(m_references[node], cost, node) &&
                        (node == destination || (!m_labels.AnyBeats(m_references[destination],
                                                                    m_labels.BestCase(cost, node),
                                                                    destination) &&
                                                 !m_labels.Visits(last.label, node))))
                    {
                        const auto entry = static_cast<uint32_t>(m_pairs.size());
                        m_pairs.push_back({cost, {last.label, node, choice}, entry});
                        m_marked.push_back(entry);
                        m_markedAt[node].push_back(entry);
                    }
                });
            }
            m_search.CheckSetSize(m_labels.trails.size() + m_marked.size(),
                                  "the set of partial routes");
        }
    }

    /// The node is in superposition, so each call is as long as the longest list.
    std::size_t ReferencesOfACall(const std::vector<NodeIndex>& nodes) const
    {
        std::size_t longest = 0;
        for (const NodeIndex node : nodes)
        {
            longest = std::max(longest, m_references[node].size());
        }
        const NodeIndex destination = m_search.Destination();
        const std::size_t front =
            nodes.front() != destination ? m_references[destination].size() : 0;
        return std::max<std::size_t>(1, longest + front);
    }

    void Extend(const std::vector<Reference>& stage, const std::vector<NodeIndex>& nodes)
    {
        // A link's choice is searched along with its node.
        const std::size_t steps = nodes.size() * m_graph.MostChoices();
        if (static_cast<double>(stage.size()) * static_cast<double>(steps) > MAX_STAGE_PAIRS)
        {
            m_search.StopAtLimit("a stage passes the limit of 1e9 pairs; use 'exact' with standard "
                                 "dominance, or fewer nodes");
        }
        const auto entries = static_cast<uint32_t>(stage.size() * steps);
        Mark(stage, nodes);
        // One look settles a single entry.
        const unsigned allowed = entries > 1 ? m_search.GetOptions().failedSearches : entries;
        for (unsigned failures = 0; failures < allowed;)
        {
            const auto found = Bbht({entries, m_marked, ReferencesOfACall(nodes)}, m_search);
            failures = found ? 0 : failures + 1;
            if (found)
            {
                Keep(*found);
            }
        }
    }

    /// Makes a label of the pair that was @p found, and unmarks it and the pairs that it beats.
    void Keep(uint32_t found)
    {
        const Pair pair = m_pairs[found];
        const NodeIndex node = pair.trail.node;
        std::vector<Reference>& references = m_references[node];
        m_search.ChargeOracle(1, references.size());
        KeepIf(references, [&](Reference old) {
            m_beaten[old.label] |= m_labels.Beats(pair.cost, old.cost, node);
            // Later pairs have at least as many hops, so fewer are no reason to stay.
            old.cost[DELAY_OBJECTIVE] =
                (m_graph.CountsHops() ? pair.cost : old.cost)[DELAY_OBJECTIVE];
            return !m_labels.Beats(pair.cost, old.cost, node);
        });
        references.push_back({pair.cost, static_cast<uint32_t>(m_labels.trails.size())});
        m_found.push_back(references.back());
        m_labels.trails.push_back(pair.trail);
        m_beaten.push_back(0);
        KeepIf(m_markedAt[node], [&](uint32_t entry) {
            if (entry != found && !m_labels.Beats(pair.cost, m_pairs[entry].cost, node))
            {
                return true;
            }
            const uint32_t place = m_pairs[entry].place;
            m_pairs[m_marked[place] = m_marked.back()].place = place;
            m_marked.pop_back();
            return false;
        });
        if (node == m_search.Destination())
        {
            m_search.Admit(RouteOf(m_labels.trails, pair.trail, pair.cost, m_graph));
        }
    }

    TrustedSearch& m_search;
    const LinkGraph& m_graph;
    Labels<N> m_labels;
    std::vector<uint8_t> m_beaten{0}; ///< by label
    std::vector<Reference> m_found;   ///< in this stage
    /// What the oracle compares with, by node. At the destination they stand for the front.
    std::vector<std::vector<Reference>> m_references;
    std::vector<Pair> m_pairs;                     ///< all that were marked in this stage
    std::vector<uint32_t> m_marked;                ///< those that still are
    std::vector<std::vector<uint32_t>> m_markedAt; ///< the same, by node
};

} // namespace

void
SolveQuantumLabels(TrustedSearch& search)
{
    search.Graph().HasThreeSums() ? QuantumLabels<3>(search).Run()
                                  : QuantumLabels<MAX_OBJECTIVES>(search).Run();
}

} // namespace ns3::eqpo

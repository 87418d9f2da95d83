// SPDX-License-Identifier: GPL-2.0-only

// The exact solver. Labels are settled in the order of their delay, so those at a node are no
// slower than a new one. With three objectives they then act on it through a two-dimensional
// staircase.

#include "eqpo-labels.h"

#include <cstring>
#include <tuple>

namespace ns3::eqpo
{

namespace
{

/// Points in the plane of the first two objectives, of which none covers another. Each call raises
/// its `comparisons` by the steps that it looks at.
class Staircase
{
  public:
    /// @return whether a point is no worse than this one in both coordinates
    bool Covers(double x, double y, uint64_t& comparisons) const
    {
        const Step* step = Above(x, comparisons);
        return step != nullptr && int{step->x <= x} + int{step->y <= y} == 2;
    }

    /// Adds a point, unless it is covered, and drops those that it covers.
    void Insert(double x, double y, uint64_t& comparisons)
    {
        constexpr std::size_t USUAL_STEPS = 8;
        m_steps.reserve(USUAL_STEPS);
        auto first = m_steps.begin();
        if (const Step* step = Above(x, comparisons))
        {
            if (step->x <= x && step->y <= y)
            {
                return;
            }
            first += step - m_steps.data() + (step->x < x ? 1 : 0);
        }
        const auto last = std::find_if(first, m_steps.end(), [&](Step step) { return step.y < y; });
        comparisons += last - first + 1;
        first = first == last ? m_steps.emplace(first) : m_steps.erase(first + 1, last) - 1;
        *first = {x, y};
    }

  private:
    struct Step
    {
        double x; ///< rises from step to step
        double y; ///< falls from step to step
    };

    /// @return the last step that is at most at @p x, or else the first; nullptr if there is none
    const Step* Above(double x, uint64_t& comparisons) const
    {
        if (m_steps.empty())
        {
            return nullptr;
        }
        // A binary search without branches, which would be mispredicted half of the time.
        const Step* step = m_steps.data();
        uint64_t looks = 1;
        for (std::size_t count = m_steps.size(); count > 1; ++looks)
        {
            const std::size_t half = count / 2;
            step = step[half].x <= x ? step + half : step;
            count -= half;
        }
        comparisons += looks;
        return step;
    }

    std::vector<Step> m_steps;
};

/// For the paper's objectives alone. The delay is the hops, so all labels of one delay are extended
/// together, and no queue is needed.
class HopSolver : private Labels<3>
{
  public:
    using Labels::Labels;

    void Run()
    {
        // About what a complete graph needs; growing there step by step takes a tenth of the time.
        trails.reserve(
            std::min(std::size_t{2} * graph.Size() * graph.Size(), search.GetOptions().maxRoutes));
        m_labels.reserve(trails.capacity());
        std::vector<Group> next;
        for (std::size_t hops = 1; !m_stage.empty(); ++hops)
        {
            ReachDestination(static_cast<double>(hops));
            for (NodeIndex node = 0; node < graph.Size(); ++node)
            {
                if (IsRelay(node))
                {
                    ReachRelay(node, next);
                }
            }
            m_stage.swap(next);
            next.clear();
        }
    }

  private:
    struct Label
    {
        double ber;
        double pathLoss;
        uint32_t previous;
    };

    /// The labels of one stage at one node, and the best of each objective among them.
    struct Group
    {
        Label best;
        uint32_t begin;
        uint32_t end;
        NodeIndex node;
    };

    void ReachDestination(double hops)
    {
        const NodeIndex destination = search.Destination();
        Staircase& arrived = m_earlier[destination];
        Extend(destination, [&](double ber, double pathLoss) {
            return arrived.Covers(ber, pathLoss, comparisons);
        });
        DropDominated({});
        Charge();
        // Under strict dominance a route beats only what is worse in both.
        const auto edge = [&](double value) {
            return strict ? std::nextafter(value, INFINITE) : value;
        };
        for (const auto& [ber, pathLoss, previous] : m_candidates)
        {
            search.Append(
                RouteOf(trails, {previous, destination, 0}, Point<3>{ber, pathLoss, hops}, graph));
            arrived.Insert(edge(ber), edge(pathLoss), comparisons);
        }
    }

    void ReachRelay(NodeIndex node, std::vector<Group>& next)
    {
        Staircase& earlier = m_earlier[node];
        const Staircase& arrived = m_earlier[search.Destination()];
        Extend(node, [&, bound = bounds[node], share = shrink[0]](double ber, double pathLoss) {
            return earlier.Covers(ber, pathLoss, comparisons) ||
                   arrived.Covers((ber + bound[0]) * share,
                                  (pathLoss + bound[1]) * share,
                                  comparisons);
        });
        DropDominated(margin);
        const Point<3> shift = strict ? margin : Point<3>{};
        Group group{{INFINITE, INFINITE, 0}, static_cast<uint32_t>(trails.size()), 0, node};
        for (const Label& label : m_candidates)
        {
            // Under standard dominance a loop is always beaten by the label that it started from.
            if (!strict || !Visits(label.previous, node))
            {
                earlier.Insert(label.ber + shift[0], label.pathLoss + shift[1], comparisons);
                const Trail trail{label.previous, node, 0};
                trails.push_back(trail);
                m_labels.push_back(label);
                group.best.ber = std::min(group.best.ber, label.ber);
                group.best.pathLoss = std::min(group.best.pathLoss, label.pathLoss);
            }
        }
        group.end = static_cast<uint32_t>(trails.size());
        if (group.end > group.begin)
        {
            next.push_back(group);
        }
        search.CheckSetSize(trails.size(), "the set of partial routes");
        Charge();
    }

    /// Collects the last stage's labels, taken one link further to @p node, that are not beaten.
    template <typename Beaten>
    void Extend(NodeIndex node, Beaten beaten)
    {
        m_candidates.clear();
        // Under standard dominance, the most balanced candidate so far beats many without a search.
        Label knee{INFINITE, INFINITE, 0};
        uint64_t looks = 0;
        const auto hopeless = [&](double ber, double pathLoss) {
            ++looks;
            return int{knee.ber < ber} + int{knee.pathLoss < pathLoss} == 2 ||
                   beaten(ber, pathLoss);
        };
        for (const auto& [best, begin, end, from] : m_stage)
        {
            const Cost* link = graph.Link(from, node);
            if (link == nullptr || hopeless(best.ber + (*link)[0], best.pathLoss + (*link)[1]))
            {
                continue;
            }
            for (uint32_t last = begin; last < end; ++last)
            {
                const Label label{m_labels[last].ber + (*link)[0],
                                  m_labels[last].pathLoss + (*link)[1],
                                  last};
                if (hopeless(label.ber, label.pathLoss))
                {
                    continue;
                }
                m_candidates.push_back(label);
                if (!strict && label.ber * label.pathLoss < knee.ber * knee.pathLoss)
                {
                    knee = {label.ber + margin[0], label.pathLoss + margin[1], 0};
                }
            }
        }
        comparisons += looks;
    }

    /// Drops the candidates that another one, with as many hops, beats by more than @p gap.
    void DropDominated(const Point<3>& gap)
    {
        if (strict || m_candidates.size() < 2)
        {
            return;
        }
        uint64_t looks = m_candidates.size();
        std::sort(m_candidates.begin(), m_candidates.end(), [&](const Label& a, const Label& b) {
            ++looks;
            return a.ber != b.ber ? a.ber < b.ber : a.pathLoss < b.pathLoss;
        });
        comparisons += looks;
        Label best = m_candidates.front();
        std::size_t kept = 0;
        for (const Label& label : m_candidates)
        {
            const bool beaten =
                best.pathLoss <= label.pathLoss &&
                (best.ber + gap[0] < label.ber || best.pathLoss + gap[1] < label.pathLoss);
            if (label.pathLoss < best.pathLoss)
            {
                best = label;
            }
            if (!beaten)
            {
                m_candidates[kept++] = label;
            }
        }
        m_candidates.resize(kept);
    }

    std::vector<Staircase> m_earlier{graph.Size()}; ///< by node, what labels with fewer hops beat
    std::vector<Group> m_stage{{{0, 0, 0}, 0, 1, search.Source()}}; ///< the last one
    std::vector<Label> m_labels{1};                                 ///< beside the trails
    std::vector<Label> m_candidates;
};

/**
 * A priority queue for labels that come out in rising order, and most of which are beaten while
 * they wait. They wait unsorted, in buckets by their member `arrival`. When a bucket's turn comes,
 * only those that are still of use get sorted, by their operator>.
 */
template <typename Label>
class LabelQueue
{
  public:
    /**
     * @param earliest the arrival at which the first bucket starts
     * @param perOctave about how many buckets lie between an arrival and twice that
     * @param comparisons is raised by those that the queue takes
     */
    LabelQueue(double earliest, std::size_t perOctave, uint64_t& comparisons)
        : m_shift(MANTISSA_BITS - std::ilogb(perOctave)),
          m_first(BitsOf(earliest) >> m_shift),
          m_lastBucket(OCTAVES * perOctave),
          m_comparisons(comparisons)
    {
    }

    std::size_t Size() const
    {
        return m_size;
    }

    void Push(const Label& label)
    {
        ++m_size;
        ++m_comparisons;
        const std::size_t bucket =
            std::min<uint64_t>(std::max(BitsOf(label.arrival) >> m_shift, m_first) - m_first,
                               m_lastBucket);
        if (bucket < m_next)
        {
            m_late.push_back(label);
            std::push_heap(m_late.begin(), m_late.end(), Later());
            return;
        }
        m_buckets.resize(std::max(m_buckets.size(), bucket + 1));
        m_buckets[bucket].push_back(label);
    }

    /// Takes out the first label, if there is one. Those that are @p beaten may be dropped unseen.
    template <typename Beaten>
    bool Pop(Label& label, Beaten beaten)
    {
        while (m_due.empty() && m_late.empty())
        {
            if (m_size == 0)
            {
                return false;
            }
            m_due = std::move(m_buckets[m_next++]);
            m_size -= m_due.size();
            m_due.erase(std::remove_if(m_due.begin(), m_due.end(), beaten), m_due.end());
            m_size += m_due.size();
            std::sort(m_due.begin(), m_due.end(), Later());
        }
        const bool late =
            m_due.empty() || (!m_late.empty() && Later()(m_due.back(), m_late.front()));
        if (late)
        {
            std::pop_heap(m_late.begin(), m_late.end(), Later());
        }
        std::vector<Label>& from = late ? m_late : m_due;
        label = from.back();
        from.pop_back();
        --m_size;
        return true;
    }

  private:
    static constexpr int MANTISSA_BITS = 52;
    static constexpr std::size_t OCTAVES = 8; ///< all that arrive later still share one bucket

    auto Later()
    {
        return [&comparisons = m_comparisons](const Label& a, const Label& b) {
            ++comparisons;
            return a > b;
        };
    }

    /// Positive numbers are in the order of their bits, which grow about as their logarithm does.
    static uint64_t BitsOf(double value)
    {
        uint64_t bits = 0;
        std::memcpy(&bits, &value, sizeof bits);
        return bits;
    }

    int m_shift;
    uint64_t m_first;
    std::size_t m_lastBucket;
    uint64_t& m_comparisons;
    std::vector<std::vector<Label>> m_buckets;
    std::size_t m_next{0};     ///< the first bucket whose turn has not come
    std::vector<Label> m_due;  ///< the rest of the bucket before that, the first label last
    std::vector<Label> m_late; ///< a heap of those that came after their bucket's turn
    std::size_t m_size{0};
};

/// For any objectives. Labels are settled in the order of the least delay with which they can
/// arrive. Where delays tie, or rounding has swapped them, a label may stay. That costs only time.
template <std::size_t N>
class QueueSolver
{
  public:
    explicit QueueSolver(TrustedSearch& search)
        : m_search(search),
          m_labels(search),
          m_nodes(search.Graph().Size()),
          m_arrived(m_nodes[search.Destination()]),
          m_open(m_labels.bounds[search.Source()][DELAY_OBJECTIVE],
                 BUCKETS_PER_NODE * m_nodes.size(),
                 m_labels.comparisons)
    {
        for (NodeIndex to = 0; to < search.Graph().Size(); ++to)
        {
            m_nodes[to].arcs.reserve(m_labels.incoming[to].size());
        }
        for (NodeIndex to = 0; to < search.Graph().Size(); ++to)
        {
            for (const auto& [cost, from, choice] : m_labels.incoming[to])
            {
                if (to == search.Destination() || m_labels.IsRelay(to))
                {
                    m_nodes[from].arcs.push_back({{cost, to, choice}});
                }
            }
        }
    }

    void Run()
    {
        Extend({0, {}, 0, m_search.Source(), 0}, nullptr);
        // A look at a staircase is worth repeating to keep the queue short. A scan of a list is
        // not.
        const auto beaten = [this](const Label& label) { return N == 3 && IsBeatenHere(label); };
        for (Label label{}; m_open.Pop(label, beaten);)
        {
            if (!IsBeatenHere(label) && !IsBeatenOnArrival(label) && !Revisits(label))
            {
                Settle(label);
            }
            m_search.CheckSetSize(m_labels.trails.size() + m_open.Size(),
                                  "the set of partial routes");
            m_labels.Charge();
        }
        m_labels.Charge();
    }

  private:
    static constexpr std::size_t BUCKETS_PER_NODE = 8;
    static_assert(LinkGraph::MAX_NODES * LinkGraph::MAX_CHOICES <= UINT16_MAX);

    struct Label
    {
        bool operator>(const Label& other) const
        {
            return arrival != other.arrival ? arrival > other.arrival
                                            : std::tie(cost[DELAY_OBJECTIVE], cost) >
                                                  std::tie(other.cost[DELAY_OBJECTIVE], other.cost);
        }

        double arrival; ///< the least delay with which it can reach the destination
        Point<N> cost;
        uint32_t previous; ///< the settled label that it extends
        NodeIndex node;
        uint16_t arc; ///< among those of that label's node
    };

    struct OutgoingArc : Arc<N>
    {
        /// A bit for each arc that may usefully follow this one, once that is known.
        std::optional<uint64_t> onward{};
    };

    /// A node, and the labels that have been settled there.
    struct Node
    {
        Staircase stairs; ///< of three sums
        double slowest{0};
        std::vector<typename Labels<N>::Reference> settled; ///< of any other objectives
        std::vector<OutgoingArc> arcs;
    };

    bool IsClearlySlowest(const Label& label) const
    {
        return label.cost[DELAY_OBJECTIVE] >
               m_nodes[label.node].slowest + m_labels.margin[DELAY_OBJECTIVE];
    }

    bool IsBeatenHere(const Label& label)
    {
        Node& here = m_nodes[label.node];
        if constexpr (N != 3)
        {
            return m_labels.AnyBeats(here.settled, label.cost, label.node);
        }
        const Point<N>& margin = m_labels.margin;
        const auto covered = [&](double first, double second) {
            return here.stairs.Covers(label.cost[0] - first,
                                      label.cost[1] - second,
                                      m_labels.comparisons);
        };
        if (IsClearlySlowest(label))
        {
            return m_labels.strict ? covered(margin[0], margin[1]) : covered(0, 0);
        }
        return !m_labels.strict && label.cost[DELAY_OBJECTIVE] >= here.slowest &&
               (covered(margin[0], 0) || covered(0, margin[1]));
    }

    /// @return whether a whole route beats all that can become of @p label
    bool IsBeatenOnArrival(const Label& label)
    {
        const Point<N> best = m_labels.BestCase(label.cost, label.node);
        if constexpr (N != 3)
        {
            return m_labels.AnyBeats(m_arrived.settled, best, m_search.Destination());
        }
        const double least = m_labels.strict ? std::numeric_limits<double>::min() : 0;
        return best[DELAY_OBJECTIVE] > m_arrived.slowest &&
               m_arrived.stairs.Covers(best[0] - least, best[1] - least, m_labels.comparisons);
    }

    /// On a staircase, the label from which a loop started has beaten one that is clearly slower.
    bool Revisits(const Label& label) const
    {
        return (N != 3 || m_labels.strict || !IsClearlySlowest(label)) &&
               m_labels.Visits(label.previous, label.node);
    }

    void Settle(const Label& label)
    {
        Node& here = m_nodes[label.node];
        OutgoingArc& arc = m_nodes[m_labels.trails[label.previous].node].arcs[label.arc];
        const Trail trail{label.previous, label.node, arc.choice};
        if (&here == &m_arrived)
        {
            // A route that comes in its turn dominates no earlier one, and has been compared.
            const bool clear =
                N != 3
                    ? !(m_lastRoute > label)
                    : label.cost[DELAY_OBJECTIVE] > here.slowest &&
                          !here.stairs.Covers(label.cost[0], label.cost[1], m_labels.comparisons);
            m_lastRoute = clear ? label : m_lastRoute;
            Route route = RouteOf(m_labels.trails, trail, label.cost, m_labels.graph);
            clear ? m_search.Append(std::move(route)) : m_search.OfferUnchecked(route);
        }
        if constexpr (N == 3)
        {
            here.stairs.Insert(label.cost[0], label.cost[1], m_labels.comparisons);
            here.slowest = std::max(here.slowest, label.cost[DELAY_OBJECTIVE]);
        }
        else
        {
            // Later labels are no quicker, so a lower delay is no reason to stay.
            m_labels.comparisons += here.settled.size();
            const auto needless = [&](auto old) {
                old.cost[DELAY_OBJECTIVE] = label.cost[DELAY_OBJECTIVE];
                return m_labels.Beats(label.cost, old.cost, label.node);
            };
            here.settled.erase(std::remove_if(here.settled.begin(), here.settled.end(), needless),
                               here.settled.end());
            here.settled.push_back({label.cost, 0});
        }
        if (&here != &m_arrived)
        {
            m_labels.trails.push_back(trail);
            Extend(label, &arc);
        }
    }

    /// @return a bit for each arc after @p first, unless a single arc from @p from beats the two
    uint64_t OnwardArcs(NodeIndex from, const Arc<N>& first)
    {
        uint64_t onward = 0;
        unsigned bit = 0;
        for (const Arc<N>& second : m_nodes[first.node].arcs)
        {
            const Point<N> both = m_labels.Join(first.cost, second.cost);
            bool detour = second.node == from;
            for (const Cost& link : m_labels.graph.Choices(from, second.node))
            {
                ++m_labels.comparisons;
                std::size_t better = 0;
                m_labels.ForEachObjective(
                    [&](auto i) { better += int{link[i] + m_labels.margin[i] < both[i]}; });
                detour = detour || better == m_labels.objectives;
            }
            onward |= uint64_t{detour ? 0U : 1U} << bit++;
        }
        return onward;
    }

    /// Queues the newest settled @p label one arc further. It came by @p last, or is the source's.
    void Extend(const Label& label, OutgoingArc* last)
    {
        const std::vector<OutgoingArc>& arcs = m_nodes[label.node].arcs;
        const auto index = static_cast<uint32_t>(m_labels.trails.size() - 1);
        const auto follow = [&](std::size_t position) {
            const Arc<N>& arc = arcs[position];
            const Point<N> cost = m_labels.Join(label.cost, arc.cost);
            const double arrival = m_labels.Join(cost, m_labels.bounds[arc.node])[DELAY_OBJECTIVE];
            const Label longer{arrival, cost, index, arc.node, static_cast<uint16_t>(position)};
            if (!IsBeatenHere(longer) && (N != 3 || !IsBeatenOnArrival(longer)))
            {
                m_open.Push(longer);
            }
        };
        if (last == nullptr || arcs.size() > std::numeric_limits<uint64_t>::digits)
        {
            for (std::size_t position = 0; position < arcs.size(); ++position)
            {
                follow(position);
            }
            return;
        }
        // In a mesh, about half of the arcs go back to where the last node reaches more cheaply.
        if (!last->onward)
        {
            last->onward = OnwardArcs(m_labels.trails[label.previous].node, *last);
        }
        for (uint64_t onward = *last->onward; onward != 0; onward &= onward - 1)
        {
            follow(__builtin_ctzll(onward));
        }
    }

    TrustedSearch& m_search;
    Labels<N> m_labels;
    std::vector<Node> m_nodes;
    Node& m_arrived;
    Label m_lastRoute{}; ///< the last that came in its turn
    LabelQueue<Label> m_open;
};

} // namespace

void
SolveExact(TrustedSearch& search)
{
    const LinkGraph& graph = search.Graph();
    if (graph.HasThreeSums())
    {
        graph.CountsHops() ? HopSolver(search).Run() : QueueSolver<3>(search).Run();
        return;
    }
    graph.Objectives().size() <= 5 ? QueueSolver<5>(search).Run()
                                   : QueueSolver<MAX_OBJECTIVES>(search).Run();
}

} // namespace ns3::eqpo

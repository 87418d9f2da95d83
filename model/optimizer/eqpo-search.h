// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SEARCH_H
#define EQPO_SEARCH_H

#include "eqpo-optimizer.h"

namespace ns3::eqpo
{

/**
 * One run of an optimiser: the problem, the front so far, and the work spent.
 *
 * A call that would pass the budget or a limit does not return. It unwinds the optimiser with an
 * exception that Solve() catches, so optimisers need no checks of their own.
 */
class Search
{
  public:
    virtual ~Search() = default;

    /// @return the network
    const LinkGraph& Graph() const
    {
        return m_graph;
    }

    /// @return where routes start
    NodeIndex Source() const
    {
        return m_source;
    }

    /// @return where routes end
    NodeIndex Destination() const
    {
        return m_destination;
    }

    /// @return the caller's options
    const Options& GetOptions() const
    {
        return m_options;
    }

    /// @return the random source
    Random& GetRandom()
    {
        return m_random;
    }

    /// @return the front so far, in no particular order
    const std::vector<Route>& Front() const
    {
        return m_result.front;
    }

    /// @return whether @p a dominates @p b, in the graph's objectives and as the options ask
    template <typename A, typename B>
    bool Dominates(const A& a, const B& b) const
    {
        return eqpo::Dominates(a, b, m_options.dominance, m_objectives);
    }

    /**
     * Charges for a route's comparison with the front, and adds it unless it is dominated or known.
     * Its cost is worked out from the graph, whatever Route::cost says.
     * @throws std::invalid_argument unless it is a loop-free route of the graph between the two
     * ends. The message names the optimiser and the cause.
     */
    virtual void Offer(const Route& route) = 0;

    /// Charges work, or stops the optimiser if the budget does not cover it.
    void Charge(const Cfe& work)
    {
        const Cfe total{m_result.spent.parallel + work.parallel,
                        m_result.spent.sequential + work.sequential};
        if (total.parallel > m_options.budget.parallel ||
            total.sequential > m_options.budget.sequential)
        {
            m_result.outcome = Outcome::BUDGET_SPENT;
            throw Stop{};
        }
        m_result.spent = total;
    }

    /// Charges classical dominance comparisons: one CFE each, in both counts.
    void ChargeComparisons(double comparisons)
    {
        Charge({comparisons, comparisons});
    }

    /// Charges @p calls of the quantum comparator, each against @p references routes.
    void ChargeOracle(double calls, std::size_t references)
    {
        Charge({calls * (1.0 / static_cast<double>(m_objectives)),
                calls * static_cast<double>(references)});
    }

  protected:
    /// Unwinds the optimiser.
    struct Stop
    {
    };

    /// The arguments must outlive the search.
    Search(const LinkGraph& graph,
           NodeIndex source,
           NodeIndex destination,
           const Options& options,
           Random& random)
        : m_graph(graph),
          m_objectives(graph.Objectives().size()),
          m_source(source),
          m_destination(destination),
          m_options(options),
          m_random(random)
    {
    }

    Result m_result; ///< the answer so far

  private:
    const LinkGraph& m_graph;
    std::size_t m_objectives; ///< how many it has
    NodeIndex m_source;       ///< where routes start
    NodeIndex m_destination;  ///< where routes end
    const Options& m_options;
    Random& m_random;
};

} // namespace ns3::eqpo

#endif // EQPO_SEARCH_H

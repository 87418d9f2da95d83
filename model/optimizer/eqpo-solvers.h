// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SOLVERS_H
#define EQPO_SOLVERS_H

#include "eqpo-search.h"

namespace ns3::eqpo
{

class TrustedSearch;

/// An optimiser as the registry holds it.
using Solver = std::function<void(TrustedSearch&)>;

/// A Search with what only the built-in optimisers may do: add routes without a check.
class TrustedSearch final : public Search
{
  public:
    /// The arguments must outlive the search.
    TrustedSearch(const LinkGraph& graph,
                  NodeIndex source,
                  NodeIndex destination,
                  const Options& options,
                  Random& random)
        : Search(graph, source, destination, options, random)
    {
    }

    /// Runs the @p solver of this @p name until it ends or is stopped. Call it once.
    Result Run(const Solver& solver, const std::string& name = "");

    void Offer(const Route& route) override;

    /// Offer() for a route that exists and has its true cost.
    void OfferUnchecked(const Route& route);

    /// Adds a new route that no member dominates, and drops those that it dominates. Not charged.
    void Admit(Route route);

    /// Adds a new route that neither dominates a member nor is dominated by one. Not charged.
    void Append(Route route);

    /// Charges @p comparisons in a single objective.
    void ChargeInOneObjective(std::size_t comparisons)
    {
        ChargeComparisons(static_cast<double>(comparisons) /
                          static_cast<double>(Graph().Objectives().size()));
    }

    /// Counts a circuit that has run so many @p times.
    void ChargeCircuit(const circuit::Resources& resources, uint64_t times)
    {
        m_result.circuit.Add(resources, times);
    }

    /// Takes @p seconds, unless it is zero, in place of the wall time that Run() measures.
    void ReportSeconds(double seconds)
    {
        m_result.seconds = seconds;
    }

    /// Stops the optimiser if its working set, called @p what, has passed Options::maxRoutes.
    void CheckSetSize(std::size_t routes, const char* what)
    {
        if (routes > GetOptions().maxRoutes)
        {
            StopAtSetSize(what);
        }
    }

    /// Stops the optimiser. @p message names the limit and what to use instead.
    [[noreturn]] void StopAtLimit(std::string message);

  private:
    [[noreturn]] void StopAtSetSize(const char* what); ///< stops at Options::maxRoutes

    std::string m_name; ///< the optimiser's
};

/// Drops the items that fail a test, in order and without a branch to mispredict.
template <typename Item, typename Test>
void
KeepIf(std::vector<Item>& items, Test passes)
{
    std::size_t kept = 0;
    for (std::size_t i = 0, size = items.size(); i < size; ++i)
    {
        const Item item = items[i];
        items[kept] = item;
        kept += passes(item) ? 1 : 0;
    }
    items.resize(kept);
}

/// Moves the first item that passes a test forward: what beat one route tends to beat the next.
/// @return the place that it had, or the number of items if none passes
template <typename Item, typename Test>
std::size_t
PromoteFirst(std::vector<Item>& items, Test passes)
{
    const std::size_t place = std::find_if(items.begin(), items.end(), passes) - items.begin();
    if (place > 0 && place < items.size())
    {
        std::swap(items[place], items[place / 4]);
    }
    return place;
}

// doc/optimizers.rst describes the algorithms.

void SolveBtaEqpo(TrustedSearch& search);       ///< the paper's Algorithm 1
void SolveBtaEqpoFull(TrustedSearch& search);   ///< the same, but its last step searches all routes
void SolveEqpo(TrustedSearch& search);          ///< the forward trellis stages alone
void SolveNdqio(TrustedSearch& search);         ///< iterative quantum search over all routes
void SolveNdqo(TrustedSearch& search);          ///< a chain of searches from every promising route
void SolveBruteForce(TrustedSearch& search);    ///< compares every route with the front
void SolveCdp(TrustedSearch& search);           ///< the exact classical trellis
void SolveExact(TrustedSearch& search);         ///< label setting, the ground truth
void SolveQuantumLabels(TrustedSearch& search); ///< the label method with quantum search
void SolveShortest(TrustedSearch& search);      ///< the one route with the least ETX
void SolveOptima(TrustedSearch& search);        ///< each objective's own optimum
void SolveLarac(TrustedSearch& search);         ///< the convex hull of delay and energy

/// @return the direct route, or else those with the fewest hops that are best in one objective
/// other than the delay; none if there is no route
std::vector<Route> FewestHopRoutes(TrustedSearch& search);

/// @return the distinct optima of all objectives, by dynamic programming. The other objectives
/// break ties, so where all are summed the routes are Pareto-optimal.
std::vector<Route> SingleObjectiveOptima(TrustedSearch& search);

} // namespace ns3::eqpo

#endif // EQPO_SOLVERS_H

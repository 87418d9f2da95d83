// SPDX-License-Identifier: GPL-2.0-only

// P-NDQIO, and the optimisers that go through all routes.

#include "eqpo-accuracy.h"
#include "eqpo-circuit-backend.h"
#include "eqpo-quantum-search.h"

#include <numeric>

namespace ns3::eqpo
{

namespace
{

/// Simulating the oracle compares the routes with the front one by one; this many take seconds.
constexpr double MAX_PAIRS = 1e10;

std::vector<uint32_t>
AllEntries(const RouteDatabase& database)
{
    std::vector<uint32_t> entries(database.Size());
    std::iota(entries.begin(), entries.end(), 0);
    return entries;
}

/// The oracle's side of the simulation: routes outside the front that no member dominates.
std::vector<uint32_t>
MarkUndominated(const RouteDatabase& database, const Search& search)
{
    std::vector<const Cost*> members;
    members.reserve(search.Front().size());
    std::vector<uint8_t> known(database.Size() + 1);
    for (const Route& member : search.Front())
    {
        members.push_back(&member.cost);
        known[database.Find(member)] = 1;
    }
    std::vector<uint32_t> marked = AllEntries(database);
    KeepIf(marked, [&](uint32_t entry) {
        return known[entry] == 0 && PromoteFirst(members, [&](const Cost* member) {
                                        return search.Dominates(*member, database.CostOf(entry));
                                    }) == members.size();
    });
    return marked;
}

/**
 * Searches for a route that is better than @p start, then for one that is better than that, until a
 * search gives up. In one objective, this is Dürr and Høyer's minimum finding.
 * @param candidates entries among which are all that are better than @p start
 * @return the routes visited, from @p start on; the last is very probably optimal
 */
template <typename Better>
std::vector<uint32_t>
Chain(const RouteDatabase& database,
      uint32_t start,
      std::vector<uint32_t> candidates,
      Better better,
      TrustedSearch& search)
{
    std::vector<uint32_t> visited;
    for (std::optional<uint32_t> next = start; next;
         next = Bbht({database.Size(), candidates, 1}, search))
    {
        visited.push_back(*next);
        const double* reference = database.CostOf(*next);
        KeepIf(candidates,
               [&](uint32_t entry) { return better(database.CostOf(entry), reference); });
    }
    return visited;
}

/// Runs a chain of dominating routes from one that the front does not dominate, and admits its end.
std::vector<uint32_t>
AdmitChain(const RouteDatabase& database,
           uint32_t start,
           const std::vector<uint32_t>& candidates,
           TrustedSearch& search)
{
    const auto dominates = [&](const double* a, const double* b) { return search.Dominates(a, b); };
    std::vector<uint32_t> chain = Chain(database, start, candidates, dominates, search);
    search.ChargeOracle(1, search.Front().size());
    search.Admit(database.Get(chain.back()));
    return chain;
}

} // namespace

void
Pndqio(const RouteDatabase& database, TrustedSearch& search)
{
    if (static_cast<double>(search.Front().size()) * database.Size() > MAX_PAIRS)
    {
        search.StopAtLimit(
            "a search of " + std::to_string(database.Size()) + " routes against a front of " +
            std::to_string(search.Front().size()) +
            " passes the limit of 1e10 pairs; use 'exact' with standard dominance, or fewer nodes");
    }
    if (search.GetOptions().circuit.backend != CircuitOptions::Backend::FORMULA)
    {
        PndqioByCircuit(database, search);
        return;
    }
    std::vector<uint32_t> open = MarkUndominated(database, search);
    for (unsigned failures = 0; failures < PNDQIO_FAILURES && database.Size() > 0;)
    {
        const auto found = Bbht({database.Size(), open, search.Front().size()}, search);
        failures = found ? 0 : failures + 1;
        if (found)
        {
            // Dominance is transitive, so whatever dominates an open route is open too.
            const uint32_t best = AdmitChain(database, *found, open, search).back();
            const double* cost = database.CostOf(best);
            KeepIf(open, [&](uint32_t entry) {
                return entry != best && !search.Dominates(cost, database.CostOf(entry));
            });
        }
    }
}

void
RequireAtMostNodes(TrustedSearch& search, NodeIndex limit)
{
    if (search.Graph().Size() > limit)
    {
        search.StopAtLimit("this optimiser goes through every route and is limited to " +
                           std::to_string(limit) + " nodes, not " +
                           std::to_string(search.Graph().Size()) + "; use 'exact' or 'bta-eqpo'");
    }
}

RouteDatabase
AllRoutes(TrustedSearch& search)
{
    RequireAtMostNodes(search, MAX_FULL_DATABASE_NODES);
    RouteDatabase database(search, "the database of all routes");
    const auto add = [&](const Route& route) { database.Add(route, route.cost); };
    ForEachRoute(search.Graph(), search.Source(), search.Destination(), add);
    return database;
}

void
SolveNdqio(TrustedSearch& search)
{
    const RouteDatabase database = AllRoutes(search);
    if (database.Size() == 0)
    {
        return;
    }
    for (std::size_t i = 0; i < search.Graph().Objectives().size(); ++i)
    {
        const auto lower = [i](const double* a, const double* b) { return a[i] < b[i]; };
        const uint32_t start = search.GetRandom().Below(database.Size());
        const uint32_t least = Chain(database, start, AllEntries(database), lower, search).back();
        search.OfferUnchecked(database.Get(least));
    }
    Pndqio(database, search);
}

void
SolveNdqo(TrustedSearch& search)
{
    const RouteDatabase database = AllRoutes(search);
    const std::vector<uint32_t> entries = AllEntries(database);
    std::vector<bool> visited(database.Size());
    for (const uint32_t entry : entries)
    {
        if (visited[entry])
        {
            continue;
        }
        search.ChargeOracle(1, search.Front().size());
        const auto beats = [&](const Route& member) {
            return search.Dominates(member.cost, database.CostOf(entry));
        };
        if (std::none_of(search.Front().begin(), search.Front().end(), beats))
        {
            for (const uint32_t link : AdmitChain(database, entry, entries, search))
            {
                visited[link] = true;
            }
        }
    }
}

void
SolveBruteForce(TrustedSearch& search)
{
    RequireAtMostNodes(search, MAX_EXHAUSTIVE_NODES);
    const auto offer = [&](const Route& route) { search.OfferUnchecked(route); };
    ForEachRoute(search.Graph(), search.Source(), search.Destination(), offer);
}

} // namespace ns3::eqpo

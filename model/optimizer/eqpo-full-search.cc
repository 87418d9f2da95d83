// SPDX-License-Identifier: GPL-2.0-only

// The optimisers that go through all routes.

#include "eqpo-all-routes.h"
#include "eqpo-pndqio.h"
#include "eqpo-quantum-search.h"
#include "eqpo-solvers.h"

#include <algorithm>
#include <numeric>

namespace ns3::eqpo
{

namespace
{

std::vector<uint32_t>
AllEntries(const RouteDatabase& database)
{
    std::vector<uint32_t> entries(database.Size());
    std::iota(entries.begin(), entries.end(), 0);
    return entries;
}

/// Dürr and Høyer's minimum finding: search for a lower entry until a search gives up.
template <typename Objective>
uint32_t
FindMinimum(const RouteDatabase& database, Objective objective, Search& search)
{
    std::vector<uint32_t> lower = AllEntries(database);
    uint32_t best = 0;
    for (std::optional<uint32_t> next = search.GetRandom().Below(database.Size()); next;
         next = Bbht({database.Size(), lower, 1}, search))
    {
        best = *next;
        const auto notLower = [&](uint32_t entry) {
            return std::invoke(objective, database.CostOf(entry)) >=
                   std::invoke(objective, database.CostOf(best));
        };
        lower.erase(std::remove_if(lower.begin(), lower.end(), notLower), lower.end());
    }
    return best;
}

} // namespace

void
SolveNdqio(Search& search)
{
    const RouteDatabase database = AllRoutes(search);
    if (database.Size() == 0)
    {
        return;
    }
    search.Offer(database.Get(FindMinimum(database, &Cost::berWeight, search)));
    search.Offer(database.Get(FindMinimum(database, &Cost::loss, search)));
    search.Offer(database.Get(FindMinimum(database, &Cost::Delay, search)));
    Pndqio(database, search);
}

void
SolveNdqo(Search& search)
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
            return Dominates(member.cost, database.CostOf(entry), search.GetOptions().dominance);
        };
        if (std::any_of(search.Front().begin(), search.Front().end(), beats))
        {
            continue;
        }
        const std::vector<uint32_t> chain = Chain(database, entry, entries, search);
        for (const uint32_t link : chain)
        {
            visited[link] = true;
        }
        search.ChargeOracle(1, search.Front().size());
        search.Admit(database.Get(chain.back()));
    }
}

void
SolveBruteForce(Search& search)
{
    RequireAtMostNodes(search, MAX_EXHAUSTIVE_NODES);
    ForEachRoute(search.Graph(),
                 search.Source(),
                 search.Destination(),
                 [&](const Path& path, const Cost& cost) {
                     search.Offer({path, cost});
                 });
}

} // namespace ns3::eqpo

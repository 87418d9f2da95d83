// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_DATABASE_H
#define EQPO_ROUTE_DATABASE_H

#include "eqpo-search.h"

namespace ns3::eqpo
{

/// The set of routes that a quantum search runs over, packed for fast scans.
class RouteDatabase
{
  public:
    /// Makes an empty set. @p name stands in the message if it outgrows Options::maxRoutes.
    RouteDatabase(Search& search, const char* name);

    /// Adds a route, unless it is there already.
    /// @return whether it was new
    bool Add(const Path& path, const Cost& cost);

    /// Adds the members of the search's front.
    void AddFront();

    /// Empties the set, and keeps its memory.
    void Clear();

    /// @return the number of routes
    uint32_t Size() const
    {
        return static_cast<uint32_t>(m_costs.size());
    }

    /// @return the cost of a route
    const Cost& CostOf(uint32_t entry) const
    {
        return m_costs[entry];
    }

    /// @return a copy of a route
    Route Get(uint32_t entry) const;

    /// @return whether @p entry is the route along @p path
    bool Is(uint32_t entry, const Path& path) const;

  private:
    /// @return the first slot to try for a route of this cost
    std::size_t Home(const Cost& cost, const NodeIndex* nodes) const;

    /// Doubles the hash table.
    void Grow();

    Search& m_search;               ///< holds the limit
    const char* m_name;             ///< what the set is for
    std::vector<Cost> m_costs;      ///< per entry
    std::vector<uint32_t> m_starts; ///< per entry, where its nodes begin
    std::vector<NodeIndex> m_nodes; ///< all routes' nodes, end to end
    std::vector<uint32_t> m_slots;  ///< open-addressed hash table of entry + 1, or 0
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_DATABASE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_DATABASE_H
#define EQPO_ROUTE_DATABASE_H

#include "eqpo-solvers.h"

#include <utility>

namespace ns3::eqpo
{

/// The set of routes that a quantum search runs over, packed for fast scans.
class RouteDatabase
{
  public:
    /// Makes an empty set. @p name stands in the message if it outgrows Options::maxRoutes.
    RouteDatabase(TrustedSearch& search, const char* name)
        : m_search(search),
          m_name(name),
          m_width(std::max<std::size_t>(3, search.Graph().Objectives().size()))
    {
        m_costs.reserve(m_width * FIRST_SLOTS / SLOTS_PER_ENTRY);
        m_starts.reserve(FIRST_SLOTS / SLOTS_PER_ENTRY);
        m_nodes.reserve(2 * FIRST_SLOTS);
    }

    /// Adds @p route with this @p cost, unless it is there already.
    void Add(const Route& route, const Cost& cost)
    {
        const uint32_t hash = HashOf(route);
        Slot& slot = m_slots[SlotOf(hash, &route)];
        if (slot.number != 0)
        {
            return;
        }
        m_search.CheckSetSize(Size() + 1, m_name);
        std::copy_n(cost.values.begin(), m_width, std::back_inserter(m_costs));
        m_nodes.insert(m_nodes.end(), route.nodes.begin(), route.nodes.end());
        if (m_search.Graph().HasChoices())
        {
            m_choices.insert(m_choices.end(), route.choices.begin(), route.choices.end());
            m_choices.resize(m_nodes.size());
        }
        const auto end = static_cast<uint32_t>(m_nodes.size());
        m_starts.push_back(end);
        slot = {hash, Size()};
        if (Size() * SLOTS_PER_ENTRY > m_slots.size())
        {
            for (const Slot& old : std::exchange(m_slots, std::vector<Slot>(4 * m_slots.size())))
            {
                if (old.number != 0)
                {
                    m_slots[SlotOf(old.hash, nullptr)] = old;
                }
            }
        }
    }

    /// Adds the members of the search's front.
    void AddFront()
    {
        for (const Route& member : m_search.Front())
        {
            Add(member, member.cost);
        }
    }

    /// Notes that the set gets all routes with one relay more than @p parent, or else one less.
    void NoteParent(const Route& parent, bool inserting)
    {
        if (m_search.GetOptions().circuit.backend != CircuitOptions::Backend::FORMULA)
        {
            parents.push_back(parent);
            inserts = inserting;
        }
    }

    /// Empties the set, and keeps its memory.
    void Clear()
    {
        m_costs.clear();
        m_starts.resize(1);
        m_nodes.clear();
        m_choices.clear();
        parents.clear();
        std::fill(m_slots.begin(), m_slots.end(), Slot{});
    }

    /// @return the number of routes
    uint32_t Size() const
    {
        return static_cast<uint32_t>(m_starts.size() - 1);
    }

    /// @return the values of the Cost of a route
    const double* CostOf(uint32_t entry) const
    {
        return &m_costs[entry * m_width];
    }

    /// @return a copy of a route
    Route Get(uint32_t entry) const
    {
        Route route{Path(m_nodes.data() + m_starts[entry], m_nodes.data() + m_starts[entry + 1])};
        std::copy_n(CostOf(entry), m_width, route.cost.values.begin());
        if (!m_choices.empty())
        {
            route.choices.assign(&m_choices[m_starts[entry]], &m_choices[m_starts[entry + 1] - 1]);
        }
        return route;
    }

    /// @return the entry of @p route, or Size() if it is not there
    uint32_t Find(const Route& route) const
    {
        const uint32_t number = m_slots[SlotOf(HashOf(route), &route)].number;
        return number != 0 ? number - 1 : Size();
    }

    /// Kept only for a circuit, whose oracle makes the routes from them; none for a plain list.
    std::vector<Route> parents;
    bool inserts{false}; ///< whether a route is a parent with one relay more, or one less

  private:
    static constexpr std::size_t FIRST_SLOTS = 512;   ///< a power of two
    static constexpr std::size_t SLOTS_PER_ENTRY = 2; ///< at least

    /// A place in the open-addressed hash table.
    struct Slot
    {
        uint32_t hash;   ///< of the route
        uint32_t number; ///< its entry + 1, or 0 where the place is free
    };

    /// @return a hash of the nodes and the choices
    static uint32_t HashOf(const Route& route)
    {
        uint64_t hash = 0;
        for (auto choice = route.choices.rbegin(); choice != route.choices.rend(); ++choice)
        {
            hash = hash * 17 + *choice;
        }
        for (const NodeIndex node : route.nodes)
        {
            hash = hash * 2049 + node + 1;
        }
        return static_cast<uint32_t>(Random::Mix(hash));
    }

    /// @return whether @p entry is this @p route
    bool Is(uint32_t entry, const Route& route) const
    {
        const NodeIndex* nodes = m_nodes.data();
        bool same = std::equal(route.nodes.begin(),
                               route.nodes.end(),
                               nodes + m_starts[entry],
                               nodes + m_starts[entry + 1]);
        for (std::size_t hop = 0; same && !m_choices.empty() && hop < route.Hops(); ++hop)
        {
            same = m_choices[m_starts[entry] + hop] == ChoiceAt(route.choices, hop);
        }
        return same;
    }

    /// @return the slot that holds @p route, or else the first free one for its @p hash
    std::size_t SlotOf(uint32_t hash, const Route* route) const
    {
        for (std::size_t place = hash;; ++place)
        {
            place &= m_slots.size() - 1;
            const auto [held, number] = m_slots[place];
            if (number == 0 || (held == hash && route != nullptr && Is(number - 1, *route)))
            {
                return place;
            }
        }
    }

    TrustedSearch& m_search;           ///< holds the limit
    const char* m_name;                ///< what the set is for
    std::size_t m_width;               ///< the values of a Cost that Dominates() reads
    std::vector<double> m_costs;       ///< so many per entry
    std::vector<uint32_t> m_starts{0}; ///< where each entry's nodes begin, and the last one's end
    std::vector<NodeIndex> m_nodes;    ///< of all routes, end to end
    LinkChoices m_choices;             ///< beside them, at the hop from each, if the graph has any
    std::vector<Slot> m_slots{FIRST_SLOTS}; ///< the hash table
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_DATABASE_H

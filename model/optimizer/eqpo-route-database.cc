// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-route-database.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t FIRST_SLOTS = 512;
constexpr std::size_t SLOTS_PER_ENTRY = 4;

} // namespace

RouteDatabase::RouteDatabase(Search& search, const char* name)
    : m_search(search),
      m_name(name),
      m_slots(FIRST_SLOTS)
{
    m_costs.reserve(FIRST_SLOTS / SLOTS_PER_ENTRY);
    m_starts.reserve(FIRST_SLOTS / SLOTS_PER_ENTRY);
    m_nodes.reserve(2 * FIRST_SLOTS);
}

bool
RouteDatabase::Add(const Path& path, const Cost& cost)
{
    std::size_t slot = Home(cost, path.data());
    for (; m_slots[slot] != 0; slot = (slot + 1) & (m_slots.size() - 1))
    {
        if (Is(m_slots[slot] - 1, path))
        {
            return false;
        }
    }
    m_search.CheckSetSize(m_costs.size() + 1, m_name);
    m_costs.push_back(cost);
    m_starts.push_back(static_cast<uint32_t>(m_nodes.size()));
    m_nodes.insert(m_nodes.end(), path.begin(), path.end());
    m_slots[slot] = Size();
    if (m_costs.size() * SLOTS_PER_ENTRY > m_slots.size())
    {
        Grow();
    }
    return true;
}

void
RouteDatabase::AddFront()
{
    for (const Route& member : m_search.Front())
    {
        Add(member.nodes, member.cost);
    }
}

void
RouteDatabase::Clear()
{
    m_costs.clear();
    m_starts.clear();
    m_nodes.clear();
    std::fill(m_slots.begin(), m_slots.end(), 0);
}

Route
RouteDatabase::Get(uint32_t entry) const
{
    const NodeIndex* first = &m_nodes[m_starts[entry]];
    return {Path(first, first + m_costs[entry].hops + 1), m_costs[entry]};
}

bool
RouteDatabase::Is(uint32_t entry, const Path& path) const
{
    return m_costs[entry].hops + 1 == path.size() &&
           std::equal(path.begin(), path.end(), &m_nodes[m_starts[entry]]);
}

std::size_t
RouteDatabase::Home(const Cost& cost, const NodeIndex* nodes) const
{
    uint64_t hash = 0;
    for (uint32_t relay = 1; relay < cost.hops; ++relay)
    {
        hash = hash * 2053 + nodes[relay] + 1;
    }
    return Random::Mix(hash) & (m_slots.size() - 1);
}

void
RouteDatabase::Grow()
{
    m_slots.assign(2 * m_slots.size(), 0);
    for (uint32_t entry = 0; entry < Size(); ++entry)
    {
        std::size_t slot = Home(m_costs[entry], &m_nodes[m_starts[entry]]);
        while (m_slots[slot] != 0)
        {
            slot = (slot + 1) & (m_slots.size() - 1);
        }
        m_slots[slot] = entry + 1;
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_EXPIRING_MAP_H
#define EQPO_EXPIRING_MAP_H

#include "ns3/simulator.h"

#include <map>
#include <set>
#include <utility>
#include <vector>

namespace ns3::eqpo
{

/// A table of bounded size whose entries vanish when their time is up.
template <typename Key, typename Value>
class ExpiringMap
{
  public:
    /// @param capacity past this many entries, the one with the least time left makes room
    explicit ExpiringMap(std::size_t capacity)
        : m_capacity(capacity)
    {
    }

    /// @return the entry, or nullptr
    const Value* Find(const Key& key) const
    {
        const auto found = m_entries.find(key);
        return found != m_entries.end() && found->second.expiry > Simulator::Now()
                   ? &found->second.value
                   : nullptr;
    }

    /// @return the entry, or nullptr
    Value* Find(const Key& key)
    {
        return const_cast<Value*>(std::as_const(*this).Find(key));
    }

    /// Makes the entry if there is none, and lets it last for @p lifetime from now. Making one may
    /// remove others.
    Value& Keep(const Key& key, Time lifetime)
    {
        const Time now = Simulator::Now();
        auto found = m_entries.find(key);
        if (found == m_entries.end() || found->second.expiry <= now)
        {
            MakeRoom();
            found = m_entries.try_emplace(key).first;
        }
        Entry& entry = found->second;
        entry.expiry = now + lifetime;
        // Entries are renewed with every frame, so the order is updated only when it is needed.
        if (entry.expiry < entry.filed)
        {
            File(key, entry);
        }
        return entry.value;
    }

    /// Removes the entry, if there is one.
    void Erase(const Key& key)
    {
        const auto found = m_entries.find(key);
        if (found != m_entries.end())
        {
            m_order.erase({found->second.filed, key});
            m_entries.erase(found);
        }
    }

    /// Removes all entries.
    void Clear()
    {
        m_entries.clear();
        m_order.clear();
    }

    /// Calls @p visit with each key and value, in the keys' order. It must not make or erase
    /// entries.
    template <typename Visitor>
    void ForEach(Visitor visit) const
    {
        const Time now = Simulator::Now();
        for (const auto& [key, entry] : m_entries)
        {
            if (entry.expiry > now)
            {
                visit(key, entry.value);
            }
        }
    }

    /// @return the keys, for a loop that changes the table
    std::vector<Key> Keys() const
    {
        std::vector<Key> keys;
        ForEach([&](const Key& key, const Value&) { keys.push_back(key); });
        return keys;
    }

  private:
    /// A value and its expiry time.
    struct Entry
    {
        Value value{};           ///< what is stored
        Time expiry;             ///< the first instant without it
        Time filed{Time::Max()}; ///< its key in m_order; never after the expiry
    };

    /// Puts an entry into its right place in the order.
    void File(const Key& key, Entry& entry)
    {
        m_order.erase({entry.filed, key});
        entry.filed = entry.expiry;
        m_order.emplace(entry.filed, key);
    }

    /// Removes what has expired, and one more entry if the table is still full.
    void MakeRoom()
    {
        while (!m_order.empty() &&
               (m_order.begin()->first <= Simulator::Now() || m_order.size() >= m_capacity))
        {
            const Key key = m_order.begin()->second;
            Entry& entry = m_entries.at(key);
            if (entry.filed < entry.expiry)
            {
                File(key, entry);
            }
            else
            {
                Erase(key);
            }
        }
    }

    std::size_t m_capacity;                 ///< the most entries
    std::map<Key, Entry> m_entries;         ///< by key
    std::set<std::pair<Time, Key>> m_order; ///< by expiry
};

} // namespace ns3::eqpo

#endif // EQPO_EXPIRING_MAP_H

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-dominance-circuit.h"

#include <numeric>
#include <set>

namespace ns3::eqpo::circuit
{

namespace
{

/// A move leaves at most three links missing.
constexpr unsigned BALANCE_BITS = 2;

std::vector<uint64_t>
FirstKeys(std::size_t count)
{
    std::vector<uint64_t> keys(count);
    std::iota(keys.begin(), keys.end(), 0);
    return keys;
}

/// The greatest value of each objective, which settles the width of its register.
using Maxima = std::array<uint64_t, MAX_OBJECTIVES>;

void
Raise(Maxima& most, const Costs& costs)
{
    for (std::size_t i = 0; i < costs.size(); ++i)
    {
        most[i] = std::max(most[i], costs[i]);
    }
}

/// One of a move's three look-ups.
struct LinkTable
{
    /// Makes a row for a hop that it can be asked for, if that exists.
    void Add(const FixedLinks& links, const Hop& hop)
    {
        const uint64_t key =
            (uint64_t{hop.from} << to.size() | hop.to) << choice.size() | hop.choice;
        if (const auto link = links.find(hop))
        {
            rows.try_emplace(key, *link);
            Raise(most, *link);
        }
    }

    Register from;   ///< the highest part of the address
    Register to;     ///< the middle one
    Register choice; ///< the lowest
    std::map<uint64_t, Costs> rows;
    Maxima most{};
    Qubit exists{ALWAYS};
    std::vector<Register> costs;
};

class CostLoader
{
  public:
    CostLoader(Circuit& circuit, const SearchSpace& space)
        : m_circuit(circuit),
          m_space(space),
          m_inserts(space.move == SearchSpace::Move::INSERT),
          m_secondChoice(Take(m_work, space.choiceBits[1])),
          m_firstChoice(Take(m_work, space.choiceBits[0])),
          m_relay(Take(m_work, space.relayBits)),
          m_position(Take(m_work, space.positionBits)),
          m_survivor(Take(m_work, space.survivorBits))
    {
        // The mark is the first qubit after the index.
        ++m_work;
        m_present = m_work++;
    }

    Loaded Run()
    {
        Maxima most{};
        for (const SearchSpace::Survivor& survivor : m_space.survivors)
        {
            Raise(most, survivor.costs);
        }
        if (m_space.move == SearchSpace::Move::NONE)
        {
            m_costs = TakeCosts(most);
            LookUpSurvivor();
            return {m_costs, {{m_present}}, m_work};
        }
        TakeAddresses();
        FillTables();
        for (LinkTable* table : {&m_bypass, &m_into, &m_onward})
        {
            table->exists = m_work++;
            table->costs = TakeCosts(table->most);
        }
        m_balance = Take(m_work, BALANCE_BITS);
        for (std::size_t i = 0; i < most.size(); ++i)
        {
            most[i] += m_inserts ? m_into.most[i] + m_onward.most[i] : m_bypass.most[i];
        }
        m_costs = TakeCosts(most);
        LookUpSurvivor();
        SelectPosition();
        CheckRelay();
        Apply(m_bypass, !m_inserts);
        Apply(m_into, m_inserts);
        Apply(m_onward, m_inserts);
        std::vector<Literal> isRoute{{m_present}, {m_placed}, {m_unfit, true}};
        RequireValue(isRoute, m_balance, 0);
        return {m_costs, isRoute, m_work};
    }

  private:
    std::vector<Register> TakeCosts(const Maxima& most)
    {
        std::vector<Register> costs(m_space.links.objectives);
        for (std::size_t i = 0; i < costs.size(); ++i)
        {
            costs[i] = Take(m_work, BitsFor(most[i]));
        }
        return costs;
    }

    void WriteCosts(const std::vector<Register>& to, const Costs& costs, Qubit control)
    {
        for (std::size_t i = 0; i < costs.size(); ++i)
        {
            Write(m_circuit, to[i], costs[i], control);
        }
    }

    void TakeAddresses()
    {
        const unsigned nodeBits = BitsFor(m_space.links.end);
        const unsigned choiceBits = m_space.choiceBits[0];
        m_placed = m_work++;
        m_unfit = m_work++;
        // Survivors of different lengths are filled up with the ends' number.
        for (std::size_t i = m_inserts ? 1 : 0; i < m_space.positions; ++i)
        {
            m_relays.push_back(Take(m_work, m_inserts ? m_space.relayBits : nodeBits));
        }
        for (std::size_t hop = 0; hop <= m_relays.size(); ++hop)
        {
            m_choices.push_back(Take(m_work, choiceBits));
        }
        m_bypass.from = m_into.from = Take(m_work, nodeBits);
        m_bypass.to = m_onward.to = Take(m_work, nodeBits);
        m_into.to = m_onward.from = m_relay = m_inserts ? m_relay : Take(m_work, nodeBits);
        m_bypass.choice = m_inserts ? Take(m_work, choiceBits) : m_firstChoice;
        m_into.choice = m_inserts ? m_firstChoice : Take(m_work, choiceBits);
        m_onward.choice = m_inserts ? m_secondChoice : Take(m_work, choiceBits);
    }

    void FillTables()
    {
        const FixedLinks& links = m_space.links;
        const auto addChoices = [&](LinkTable& table, uint32_t from, uint32_t to) {
            for (uint32_t choice = 0; choice < links.choices; ++choice)
            {
                table.Add(links, {from, to, choice});
            }
        };
        std::set<uint32_t> nodes;
        for (uint32_t row = 0; row < m_space.survivors.size(); ++row)
        {
            for (uint32_t at = 0; at < m_space.PositionsOf(m_space.survivors[row]); ++at)
            {
                const SearchSpace::Triangle hops = m_space.TriangleAt({row, at});
                if (m_inserts)
                {
                    m_bypass.Add(links, hops.bypass);
                    nodes.insert(hops.bypass.from);
                    continue;
                }
                addChoices(m_bypass, hops.bypass.from, hops.bypass.to);
                m_into.Add(links, hops.into);
                m_onward.Add(links, hops.onward);
            }
        }
        for (const uint32_t node : nodes)
        {
            for (uint32_t relay = 0; relay < links.end; ++relay)
            {
                addChoices(m_into, node, relay);
                addChoices(m_onward, relay, node);
            }
        }
    }

    void LookUpSurvivor()
    {
        const auto write = [&](std::size_t row, Qubit control) {
            const SearchSpace::Survivor& survivor = m_space.survivors[row];
            m_circuit.Flip(m_present, control);
            WriteCosts(m_costs, survivor.costs, control);
            const uint64_t missing = survivor.missing;
            Write(m_circuit, m_balance, m_inserts ? -missing - 1 : 1 - missing, control);
            const auto& [relays, choices] = survivor.walk;
            for (std::size_t i = 0; i < m_relays.size(); ++i)
            {
                Write(m_circuit,
                      m_relays[i],
                      i < relays.size() ? relays[i] : m_space.links.end,
                      control);
            }
            for (std::size_t hop = 0; hop < choices.size(); ++hop)
            {
                Write(m_circuit, m_choices[hop], choices[hop], control);
            }
        };
        ForEachKey(m_circuit, m_survivor, FirstKeys(m_space.survivors.size()), m_work, write);
    }

    void Copy(const Register& to, const Register& from, Qubit control)
    {
        for (std::size_t bit = 0; bit < from.size(); ++bit)
        {
            m_circuit.Flip(to[bit], control, from[bit]);
        }
    }

    /// Copies a node of the survivor, counted from the source.
    void CopyNode(const Register& to, std::size_t node, Qubit control)
    {
        node == 0 || node > m_relays.size() ? Write(m_circuit, to, m_space.links.end, control)
                                            : Copy(to, m_relays[node - 1], control);
    }

    /// Completes the three addresses with what the survivor has at the position.
    void SelectPosition()
    {
        const auto copy = [&](std::size_t position, Qubit control) {
            m_circuit.Flip(m_placed, control);
            CopyNode(m_bypass.from, position, control);
            Copy((m_inserts ? m_bypass : m_into).choice, m_choices[position], control);
            if (!m_inserts)
            {
                CopyNode(m_relay, ++position, control);
                Copy(m_onward.choice, m_choices[position], control);
            }
            CopyNode(m_bypass.to, position + 1, control);
        };
        ForEachKey(m_circuit, m_position, FirstKeys(m_space.positions), m_work, copy);
    }

    /// A relay that comes must be new to the survivor, and one that goes must be a relay.
    void CheckRelay()
    {
        std::vector<Literal> same;
        if (!m_inserts)
        {
            RequireValue(same, m_relay, m_space.links.end);
            FlipWhere(m_circuit, m_unfit, same, m_work);
            return;
        }
        // A survivor's relays differ, so at most one of them flips the flag.
        for (const Register& relay : m_relays)
        {
            for (std::size_t bit = 0; bit < relay.size(); ++bit)
            {
                m_circuit.Flip(relay[bit], m_relay[bit]);
            }
            same.clear();
            RequireValue(same, relay, 0);
            FlipWhere(m_circuit, m_unfit, same, m_work);
        }
    }

    /// Looks a link up, and adds it if it @p comes, or else subtracts it. Its costs stay in their
    /// own qubits, since clearing them here would take a second look-up.
    void Apply(const LinkTable& table, bool comes)
    {
        Register address = table.choice;
        address.insert(address.end(), table.to.begin(), table.to.end());
        address.insert(address.end(), table.from.begin(), table.from.end());
        std::vector<uint64_t> keys;
        keys.reserve(table.rows.size());
        for (const auto& row : table.rows)
        {
            keys.push_back(row.first);
        }
        ForEachKey(m_circuit, address, keys, m_work, [&](std::size_t row, Qubit control) {
            m_circuit.Flip(table.exists, control);
            WriteCosts(table.costs, table.rows.at(keys[row]), control);
        });
        Circuit sums;
        AddTo(sums, m_balance, {table.exists}, m_work);
        for (std::size_t i = 0; i < m_costs.size(); ++i)
        {
            AddTo(sums, m_costs[i], table.costs[i], m_work);
        }
        comes ? m_circuit.Append(sums) : m_circuit.Undo(sums);
    }

    Circuit& m_circuit;
    const SearchSpace& m_space;
    bool m_inserts;
    Qubit m_work{0};
    /// The index, from its lowest bits. A relay that goes is copied from the survivor instead.
    Register m_secondChoice;
    Register m_firstChoice;
    Register m_relay;
    Register m_position;
    Register m_survivor;
    /// Whether the survivor and the position exist, and whether the relay is ruled out.
    Qubit m_present{ALWAYS};
    Qubit m_placed{ALWAYS};
    Qubit m_unfit{ALWAYS};
    /// The survivor's.
    std::vector<Register> m_relays;
    std::vector<Register> m_choices;
    /// As in a Triangle.
    LinkTable m_bypass;
    LinkTable m_into;
    LinkTable m_onward;
    /// The links that exist, less those that the candidate needs.
    Register m_balance;
    std::vector<Register> m_costs;
};

} // namespace

Loaded
LoadCosts(Circuit& circuit, const SearchSpace& space)
{
    return CostLoader(circuit, space).Run();
}

} // namespace ns3::eqpo::circuit

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-reversible.h"

#include <numeric>
#include <utility>

namespace ns3::eqpo::circuit
{

namespace
{

constexpr Literal NEVER{ALWAYS, true};

bool
BitOf(uint64_t value, std::size_t bit)
{
    return (value >> bit & 1) != 0;
}

/// @return a qubit that is 1 where @p literal holds
Qubit
Upright(Circuit& circuit, Literal literal)
{
    if (literal.negated)
    {
        circuit.Flip(literal.qubit);
    }
    return literal.qubit;
}

Literal
Both(Circuit& circuit, Literal a, Literal b, Qubit& work)
{
    if (a.qubit == ALWAYS || b.qubit == ALWAYS)
    {
        const auto [constant, other] = a.qubit == ALWAYS ? std::pair(a, b) : std::pair(b, a);
        return constant.negated ? NEVER : other;
    }
    const Qubit first = Upright(circuit, a);
    const Qubit second = Upright(circuit, b);
    circuit.Flip(work, first, second);
    return {work++};
}

} // namespace

unsigned
BitsFor(uint64_t value)
{
    return value == 0 ? 0 : 64 - __builtin_clzll(value);
}

Register
Take(Qubit& next, unsigned bits)
{
    Register qubits(bits);
    std::iota(qubits.begin(), qubits.end(), next);
    next += bits;
    return qubits;
}

void
RequireValue(std::vector<Literal>& literals, const Register& number, uint64_t value)
{
    if (BitsFor(value) > number.size())
    {
        literals.push_back(NEVER);
    }
    for (std::size_t bit = 0; bit < number.size(); ++bit)
    {
        literals.push_back({number[bit], !BitOf(value, bit)});
    }
}

Literal
All(Circuit& circuit, std::vector<Literal> literals, Qubit& work)
{
    // Taken as a queue, the literals make a balanced tree.
    for (std::size_t next = 0; next + 1 < literals.size(); next += 2)
    {
        literals.push_back(Both(circuit, literals[next], literals[next + 1], work));
    }
    return literals.empty() ? Literal{} : literals.back();
}

Literal
AtLeast(Circuit& circuit, const Register& number, uint64_t bound, Qubit& work)
{
    if (BitsFor(bound) > number.size())
    {
        return NEVER;
    }
    Literal enough;
    for (std::size_t bit = 0; bit < number.size(); ++bit)
    {
        const Literal one{number[bit]};
        enough = BitOf(bound, bit) ? Both(circuit, one, enough, work)
                                   : !Both(circuit, !one, !enough, work);
    }
    return enough;
}

void
Where(Circuit& circuit,
      Qubit work,
      const std::function<Literal(Circuit&, Qubit&)>& condition,
      const std::function<void(Qubit, Qubit)>& act)
{
    Circuit computation;
    const Literal holds = condition(computation, work);
    if (holds.qubit == ALWAYS && holds.negated)
    {
        return;
    }
    const Qubit control = Upright(computation, holds);
    circuit.Append(computation);
    act(control, work);
    circuit.Undo(computation);
}

void
FlipWhere(Circuit& circuit, Qubit target, const std::vector<Literal>& literals, Qubit work)
{
    Where(
        circuit,
        work,
        [&](Circuit& computation, Qubit& next) { return All(computation, literals, next); },
        [&](Qubit control, Qubit) { circuit.Flip(target, control); });
}

void
Write(Circuit& circuit, const Register& number, uint64_t value, Qubit control)
{
    for (std::size_t bit = 0; bit < number.size(); ++bit)
    {
        if (BitOf(value, bit))
        {
            circuit.Flip(number[bit], control);
        }
    }
}

void
Increment(Circuit& circuit, const Register& number, Qubit control, Qubit work)
{
    const auto carryInto = [&](std::size_t bit) {
        return bit == 0 ? control : static_cast<Qubit>(work + bit - 1);
    };
    for (std::size_t bit = 1; bit < number.size(); ++bit)
    {
        circuit.Flip(carryInto(bit), carryInto(bit - 1), number[bit - 1]);
    }
    for (std::size_t bit = number.size(); bit-- > 0;)
    {
        circuit.Flip(number[bit], carryInto(bit));
        if (bit > 0)
        {
            circuit.Flip(carryInto(bit), carryInto(bit - 1), number[bit - 1]);
        }
    }
}

void
AddTo(Circuit& circuit, const Register& sum, const Register& addend, Qubit work)
{
    if (addend.empty())
    {
        return;
    }
    // The carry into each bit ripples through the addend's bit below it, or through a zero.
    Register carries{work++};
    const std::size_t top = sum.size() - 1;
    for (std::size_t bit = 0; bit < top; ++bit)
    {
        carries.push_back(bit < addend.size() ? addend[bit] : work++);
        if (bit < addend.size())
        {
            circuit.Flip(sum[bit], addend[bit]);
            circuit.Flip(carries[bit], addend[bit]);
        }
        circuit.Flip(carries[bit + 1], carries[bit], sum[bit]);
    }
    if (top < addend.size())
    {
        circuit.Flip(sum[top], addend[top]);
    }
    circuit.Flip(sum[top], carries[top]);
    for (std::size_t bit = top; bit-- > 0;)
    {
        circuit.Flip(carries[bit + 1], carries[bit], sum[bit]);
        if (bit < addend.size())
        {
            circuit.Flip(carries[bit], addend[bit]);
        }
        circuit.Flip(sum[bit], carries[bit]);
    }
}

void
ForEachKey(Circuit& circuit,
           const Register& address,
           const std::vector<uint64_t>& keys,
           Qubit work,
           const std::function<void(std::size_t, Qubit)>& act)
{
    // Walks the binary tree of the keys, from the address's highest bit down.
    const auto visit =
        [&](auto& self, auto begin, auto end, std::size_t bits, Qubit control, Qubit free) {
            if (begin == end)
            {
                return;
            }
            if (bits == 0)
            {
                act(begin - keys.begin(), control);
                return;
            }
            const auto ones =
                std::find_if(begin, end, [&](uint64_t key) { return BitOf(key, bits - 1); });
            // At the root, the address's own bit serves as the control.
            const Qubit bit = address[bits - 1];
            const Qubit branch = control == ALWAYS ? bit : free++;
            const auto toggle = [&] {
                if (control != ALWAYS)
                {
                    circuit.Flip(branch, control, bit);
                }
            };
            toggle();
            self(self, ones, end, bits - 1, branch, free);
            if (begin < ones)
            {
                circuit.Flip(branch, control);
                self(self, begin, ones, bits - 1, branch, free);
                circuit.Flip(branch, control);
            }
            toggle();
        };
    visit(visit, keys.begin(), keys.end(), address.size(), ALWAYS, work);
}

} // namespace ns3::eqpo::circuit

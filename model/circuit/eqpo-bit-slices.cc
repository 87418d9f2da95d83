// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-bit-slices.h"

#include <array>
#include <cmath>
#include <cstring>
#include <numeric>
#include <stdexcept>

namespace ns3::eqpo::circuit
{

namespace
{

/// So many indices run together: few enough that some hundred qubits fit the first-level cache.
constexpr uint32_t LANES = 1024;
constexpr uint32_t WORDS = LANES / 64;

/// One qubit, for each of the indices.
struct alignas(LANES / 8) Slice
{
    bool operator[](uint32_t lane) const
    {
        return (words[lane / 64] >> lane % 64 & 1) != 0;
    }

    /// GCC and clang turn operations on this into the widest instructions that they may use.
    uint64_t words __attribute__((vector_size(LANES / 8)));
};

/// @return the state of a @p qubit before the first gate, for the indices from @p first on
Slice
InitialSlice(Qubit qubit, unsigned indexBits, uint64_t first)
{
    constexpr std::array<uint64_t, 6> WITHIN_WORD{0xaaaaaaaaaaaaaaaa,
                                                  0xcccccccccccccccc,
                                                  0xf0f0f0f0f0f0f0f0,
                                                  0xff00ff00ff00ff00,
                                                  0xffff0000ffff0000,
                                                  0xffffffff00000000};
    Slice slice{};
    for (uint64_t word = 0; word < WORDS && qubit < indexBits; ++word)
    {
        slice.words[word] =
            qubit < WITHIN_WORD.size() ? WITHIN_WORD[qubit] : -((first + 64 * word) >> qubit & 1);
    }
    return slice;
}

/// Each qubit is one slice further on, and ALWAYS wraps round to a first slice of ones. So the
/// three gates are one operation, and the processor has no branch to guess.
__attribute__((always_inline)) inline void
ApplyFlips(const Circuit& circuit, Slice* slices)
{
    for (const Gate& gate : circuit.Gates())
    {
        if (gate.kind == Gate::Kind::FLIP)
        {
            slices[gate.target + 1].words ^=
                slices[gate.first + 1].words & slices[gate.second + 1].words;
        }
    }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) void
ApplyFlipsWithAvx2(const Circuit& circuit, Slice* slices)
{
    ApplyFlips(circuit, slices);
}
#endif

/// Runs @p circuit on LANES indices at a time. @p visit gets the first of them, how many they are,
/// and the slices of so many qubits: all that have a gate, and at least those up to @p highest.
template <typename Visit>
void
Simulate(const Circuit& circuit, unsigned indexBits, Qubit highest, Visit visit)
{
    Qubit qubits = std::max(indexBits, highest) + 1;
    for (const Gate& gate : circuit.Gates())
    {
        if (gate.kind == Gate::Kind::HADAMARD)
        {
            throw std::invalid_argument("a Hadamard gate cannot run on bit slices");
        }
        qubits =
            std::max(std::max(qubits, gate.target + 1), std::max(gate.first + 1, gate.second + 1));
    }
    std::vector<Slice> slices(std::size_t{qubits} + 1);
    slices.front().words = ~slices.front().words;
    const uint64_t indices = uint64_t{1} << indexBits;
    for (uint64_t first = 0; first < indices; first += LANES)
    {
        for (Qubit qubit = 0; qubit < qubits; ++qubit)
        {
            slices[qubit + 1] = InitialSlice(qubit, indexBits, first);
        }
#ifdef __x86_64__
        __builtin_cpu_supports("avx2") ? ApplyFlipsWithAvx2(circuit, slices.data())
                                       : ApplyFlips(circuit, slices.data());
#else
        ApplyFlips(circuit, slices.data());
#endif
        visit(first, std::min<uint64_t>(LANES, indices), &slices[1], qubits);
    }
}

} // namespace

std::vector<uint64_t>
ValuesAfter(const Circuit& circuit, unsigned indexBits, const Register& number)
{
    std::vector<uint64_t> values(uint64_t{1} << indexBits);
    const auto read = [&](uint64_t first, uint64_t lanes, const Slice* slices, Qubit /* qubits */) {
        for (std::size_t bit = 0; bit < number.size(); ++bit)
        {
            for (uint32_t lane = 0; lane < lanes; ++lane)
            {
                values[first + lane] |= uint64_t{slices[number[bit]][lane]} << bit;
            }
        }
    };
    Simulate(circuit,
             indexBits,
             number.empty() ? 0 : *std::max_element(number.begin(), number.end()),
             read);
    return values;
}

std::vector<uint32_t>
MarkedBy(const Circuit& oracle, unsigned indexBits)
{
    const Qubit mark = indexBits;
    std::vector<uint32_t> marked;
    const auto read = [&](uint64_t first, uint64_t lanes, const Slice* slices, Qubit qubits) {
        for (Qubit qubit = 0; qubit < qubits; ++qubit)
        {
            const Slice initial = InitialSlice(qubit, indexBits, first);
            // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a slice has no padding.
            if (qubit != mark && std::memcmp(&slices[qubit], &initial, sizeof initial) != 0)
            {
                throw std::logic_error("the oracle does not restore qubit " +
                                       std::to_string(qubit));
            }
        }
        for (uint32_t lane = 0; lane < lanes; ++lane)
        {
            if (slices[mark][lane])
            {
                marked.push_back(static_cast<uint32_t>(first + lane));
            }
        }
    };
    Simulate(oracle, indexBits, mark, read);
    return marked;
}

std::vector<double>
ChancesAfterGrover(const std::vector<uint32_t>& marked, unsigned indexBits, uint32_t iterations)
{
    const double size = std::ldexp(1, static_cast<int>(indexBits));
    std::vector<double> amplitudes(uint64_t{1} << indexBits, 1 / std::sqrt(size));
    for (uint32_t iteration = 0; iteration < iterations; ++iteration)
    {
        for (const uint32_t index : marked)
        {
            amplitudes.at(index) *= -1;
        }
        const double mean = std::accumulate(amplitudes.begin(), amplitudes.end(), 0.0) / size;
        for (double& amplitude : amplitudes)
        {
            amplitude = 2 * mean - amplitude;
        }
    }
    for (double& amplitude : amplitudes)
    {
        amplitude *= amplitude;
    }
    return amplitudes;
}

} // namespace ns3::eqpo::circuit

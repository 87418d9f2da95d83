// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-equal-resources.h"
#include "model/circuit/eqpo-bit-slices.h"
#include "model/circuit/eqpo-reversible.h"
#include "model/optimizer/eqpo-random.h"

#include <gtest/gtest.h>
#include <numeric>

namespace ns3::eqpo::circuit
{

namespace
{

/// @return for each input, all qubits afterwards as one number
std::vector<uint64_t>
StatesAfter(const Circuit& circuit, unsigned inputBits)
{
    Qubit first = 0;
    const auto qubits = std::max<unsigned>(inputBits, circuit.Count().qubits);
    return ValuesAfter(circuit, inputBits, Take(first, qubits));
}

} // namespace

TEST(BitSlices, AgreeWithRunningEachIndexAlone)
{
    constexpr unsigned QUBITS = 16;
    Random random(1);
    for (const unsigned indexBits : {0, 3, 7, 11})
    {
        Circuit circuit;
        for (int gate = 0; gate < 60; ++gate)
        {
            const Qubit target = random.Below(QUBITS);
            circuit.Flip(target,
                         gate % 4 > 0 ? (target + 1 + random.Below(7)) % QUBITS : ALWAYS,
                         gate % 3 > 0 ? (target + 8 + random.Below(8)) % QUBITS : ALWAYS);
        }
        std::vector<uint64_t> expected(1U << indexBits);
        std::iota(expected.begin(), expected.end(), 0);
        for (uint64_t& state : expected)
        {
            const auto on = [&](Qubit qubit) { return qubit == ALWAYS ? 1 : state >> qubit & 1; };
            for (const Gate& gate : circuit.Gates())
            {
                state ^= (on(gate.first) & on(gate.second)) << gate.target;
            }
        }
        EXPECT_EQ(StatesAfter(circuit, indexBits), expected);
    }
}

TEST(BitSlices, RefuseAnOracleThatLeavesAQubitChanged)
{
    for (const Qubit spoilt : {0, 13})
    {
        Circuit oracle;
        oracle.Flip(12, 1, 2);
        EXPECT_EQ(MarkedBy(oracle, 12).size(), 1024U);
        oracle.Flip(spoilt, 10, 11);
        EXPECT_THROW(MarkedBy(oracle, 12), std::logic_error);
    }
    Circuit mixing;
    mixing.Hadamard(0);
    EXPECT_THROW(MarkedBy(mixing, 1), std::invalid_argument);
}

TEST(Gates, AreCountedAndWrittenAsQasm)
{
    Circuit circuit;
    circuit.Hadamard(0);
    circuit.Flip(1, 0);
    circuit.Fence();
    circuit.Flip(3);
    circuit.Flip(2, 1, 3);
    EXPECT_EQ(circuit.Count(), (Resources{4, 1, 4, 4}));
    EXPECT_EQ(circuit.Count(true), (Resources{4, 1, 4, 3}));
    EXPECT_EQ(circuit.Qasm(1),
              "OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[4];\ncreg c[1];\n"
              "h q[0];\ncx q[0],q[1];\nx q[3];\nccx q[1],q[3],q[2];\nmeasure q[0] -> c[0];\n");
}

TEST(Reversible, AddsAllPairsOfNumbers)
{
    for (unsigned bits = 1; bits <= 5; ++bits)
    {
        for (unsigned addendBits = 1; addendBits <= bits; ++addendBits)
        {
            Qubit work = 0;
            const Register sum = Take(work, bits);
            const Register addend = Take(work, addendBits);
            Circuit circuit;
            AddTo(circuit, sum, addend, work);
            EXPECT_EQ(circuit.Count().toffolis, 2 * (bits - 1));
            const std::vector<uint64_t> states = StatesAfter(circuit, work);
            for (uint64_t input = 0; input < states.size(); ++input)
            {
                const uint64_t added = input >> bits;
                ASSERT_EQ(states[input], added << bits | (input + added) % (1U << bits));
            }
        }
    }
}

TEST(Reversible, IncrementsUnderAControl)
{
    Circuit circuit;
    Increment(circuit, {0, 1, 2, 3}, 4, 5);
    const std::vector<uint64_t> states = StatesAfter(circuit, 5);
    for (uint64_t input = 0; input < states.size(); ++input)
    {
        EXPECT_EQ(states[input], input < 16 ? input : 16 + (input + 1) % 16);
    }
}

TEST(Reversible, ComparesWithEveryBound)
{
    for (uint32_t bound = 0; bound <= 18; ++bound)
    {
        Circuit circuit;
        Where(
            circuit,
            5,
            [&](Circuit& part, Qubit& work) {
                return AtLeast(part, {0, 1, 2, 3}, bound, work);
            },
            [&](Qubit control, Qubit) { circuit.Flip(4, control); });
        std::vector<uint32_t> expected(16 - std::min(bound, 16U));
        std::iota(expected.begin(), expected.end(), bound);
        EXPECT_EQ(MarkedBy(circuit, 4), expected);
        EXPECT_LE(circuit.Count().toffolis, 2U * 3);
    }
}

TEST(Reversible, LooksUpFullAndSparseTables)
{
    Random random(1);
    for (const double share : {0.0, 0.1, 0.5, 1.0})
    {
        std::vector<uint64_t> keys;
        std::vector<uint64_t> expected(32);
        std::iota(expected.begin(), expected.end(), 0);
        for (uint64_t& state : expected)
        {
            if (random.Uniform() < share)
            {
                keys.push_back(state);
                state |= (1 + random.Below(7)) << 5;
            }
        }
        Circuit circuit;
        ForEachKey(circuit, {0, 1, 2, 3, 4}, keys, 8, [&](std::size_t place, Qubit control) {
            Write(circuit, {5, 6, 7}, expected[keys[place]] >> 5, control);
        });
        EXPECT_EQ(StatesAfter(circuit, 5), expected);
        EXPECT_EQ(circuit.Count().toffolis == uint64_t{2} * (32 - 2), share == 1);
    }
}

} // namespace ns3::eqpo::circuit

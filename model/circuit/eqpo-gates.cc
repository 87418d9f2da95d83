// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-gates.h"

namespace ns3::eqpo::circuit
{

Resources
Circuit::Count(bool overlapped) const
{
    Resources total;
    // For each qubit, the layer of its last gate; and the depth at the last fence.
    std::vector<uint64_t> busy;
    uint64_t start = 0;
    for (const Gate& gate : m_gates)
    {
        if (gate.kind == Gate::Kind::FENCE)
        {
            start = overlapped ? 0 : total.depth;
            continue;
        }
        const Qubit first = gate.first != ALWAYS ? gate.first : gate.target;
        const Qubit second = gate.second != ALWAYS ? gate.second : gate.target;
        const Qubit highest = std::max(gate.target, std::max(first, second));
        if (highest >= total.qubits)
        {
            total.qubits = uint64_t{highest} + 1;
            busy.resize(total.qubits);
        }
        const uint64_t layer =
            1 + std::max(std::max(start, busy[gate.target]), std::max(busy[first], busy[second]));
        busy[gate.target] = busy[first] = busy[second] = layer;
        total.depth = std::max(total.depth, layer);
        total.toffolis += gate.second != ALWAYS ? 1 : 0;
        ++total.gates;
    }
    return total;
}

std::string
Circuit::Qasm(unsigned measured) const
{
    const auto name = [](Qubit qubit) { return "q[" + std::to_string(qubit) + "]"; };
    std::string text = "OPENQASM 2.0;\ninclude \"qelib1.inc\";\nqreg q[" +
                       std::to_string(Count().qubits) + "];\ncreg c[" + std::to_string(measured) +
                       "];\n";
    for (const Gate& gate : m_gates)
    {
        if (gate.kind != Gate::Kind::FENCE)
        {
            text += gate.kind == Gate::Kind::HADAMARD ? "h "
                    : gate.first == ALWAYS            ? "x "
                    : gate.second == ALWAYS
                        ? "cx " + name(gate.first) + ","
                        : "ccx " + name(gate.first) + "," + name(gate.second) + ",";
            text += name(gate.target) + ";\n";
        }
    }
    for (Qubit qubit = 0; qubit < measured; ++qubit)
    {
        text += "measure " + name(qubit) + " -> c[" + std::to_string(qubit) + "];\n";
    }
    return text;
}

} // namespace ns3::eqpo::circuit

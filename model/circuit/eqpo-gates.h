// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_GATES_H
#define EQPO_GATES_H

#include "eqpo-circuit-options.h"

namespace ns3::eqpo::circuit
{

/// A qubit's number.
using Qubit = uint32_t;

/// As a control, this stands for no control.
constexpr Qubit ALWAYS = UINT32_MAX;

/// The qubits of a number, lowest bit first.
using Register = std::vector<Qubit>;

/// One step of a circuit. Each is its own inverse.
struct Gate
{
    /// What a step does.
    enum class Kind : uint8_t
    {
        FLIP,     ///< X, CNOT or Toffoli, by the number of its controls
        HADAMARD, ///< H
        FENCE     ///< no gate: one part of the circuit ends, and the next begins
    };

    Kind kind;            ///< what it does
    Qubit target{ALWAYS}; ///< the qubit that changes
    Qubit first{ALWAYS};  ///< the control of a CNOT
    Qubit second{ALWAYS}; ///< a Toffoli's other control
};

/// Gates in their order.
class Circuit
{
  public:
    /// Flips @p target where both controls are 1.
    void Flip(Qubit target, Qubit first = ALWAYS, Qubit second = ALWAYS)
    {
        const Gate gate = first == ALWAYS ? Gate{Gate::Kind::FLIP, target, second}
                                          : Gate{Gate::Kind::FLIP, target, first, second};
        m_gates.push_back(gate);
    }

    /// Adds a Hadamard gate on @p target.
    void Hadamard(Qubit target)
    {
        m_gates.push_back({Gate::Kind::HADAMARD, target});
    }

    /// Ends a part.
    void Fence()
    {
        m_gates.push_back({Gate::Kind::FENCE});
    }

    /// Adds the gates of another circuit.
    void Append(const Circuit& other)
    {
        m_gates.insert(m_gates.end(), other.m_gates.begin(), other.m_gates.end());
    }

    /// Adds the gates that undo another circuit.
    void Undo(const Circuit& other)
    {
        m_gates.insert(m_gates.end(), other.m_gates.rbegin(), other.m_gates.rend());
    }

    /// @return the steps so far
    const std::vector<Gate>& Gates() const
    {
        return m_gates;
    }

    /// @return the counts, if no part starts before the last has ended, or else if each gate runs
    /// as soon as its qubits are free
    Resources Count(bool overlapped = false) const;

    /// @return an OpenQASM 2.0 program, which ends by measuring the first @p measured qubits
    std::string Qasm(unsigned measured) const;

  private:
    std::vector<Gate> m_gates; ///< in their order
};

} // namespace ns3::eqpo::circuit

#endif // EQPO_GATES_H

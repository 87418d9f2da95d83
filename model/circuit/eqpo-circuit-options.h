// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CIRCUIT_OPTIONS_H
#define EQPO_CIRCUIT_OPTIONS_H

#include <algorithm>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

namespace circuit
{

/// What circuits take of a quantum computer.
struct Resources
{
    /// Adds a circuit that runs so many @p times, after all that is counted here.
    void Add(const Resources& next, uint64_t times = 1)
    {
        qubits = std::max(qubits, times > 0 ? next.qubits : 0);
        toffolis += times * next.toffolis;
        gates += times * next.gates;
        depth += times * next.depth;
    }

    uint64_t qubits{0};   ///< the most at one time
    uint64_t toffolis{0}; ///< gates with two controls
    uint64_t gates{0};    ///< of all kinds; measurements are none
    uint64_t depth{0};    ///< layers of gates, of which no two share a qubit
};

} // namespace circuit

struct CircuitSearch;

/// How the quantum searches are simulated.
struct CircuitOptions
{
    /// Where a search's marks come from.
    enum class Backend
    {
        FORMULA, ///< comparisons of the real costs; there is no circuit
        COUNTED, ///< comparisons in fixed point: the results and counts of CIRCUIT, but sooner
        CIRCUIT  ///< the oracle's gates, run on every index
    };

    static constexpr unsigned MAX_BITS = 32; ///< the most for #bits

    Backend backend{Backend::FORMULA}; ///< the rest has no meaning for FORMULA
    unsigned bits{16};                 ///< of each cost that the oracle looks up
    double gateError{0};               ///< the chance that one gate fails
    bool plainLookup{false};           ///< whether to look up whole routes, and not to add links
    /// If set, sees each search before it runs.
    std::function<void(const CircuitSearch&)> onSearch{};
};

/// @return formula, counted and circuit, in the order of CircuitOptions::Backend
std::vector<std::string> BackendNames();

/// @throws std::invalid_argument unless @p name is among BackendNames()
CircuitOptions::Backend ParseBackend(const std::string& name);

} // namespace ns3::eqpo

#endif // EQPO_CIRCUIT_OPTIONS_H

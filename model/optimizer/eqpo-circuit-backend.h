// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CIRCUIT_BACKEND_H
#define EQPO_CIRCUIT_BACKEND_H

#include "eqpo-route-database.h"
#include "model/circuit/eqpo-dominance-circuit.h"

#include <memory>

namespace ns3::eqpo
{

/// The most gates times indices of an oracle that is simulated. A front runs hundreds of oracles.
constexpr double MAX_SIMULATED_WORK = 2e10;

/// One search, as CircuitOptions::onSearch sees it. A copy stays valid while the graph does.
struct CircuitSearch
{
    std::shared_ptr<circuit::DominanceCircuit> circuits; ///< of its stage
    circuit::Question question;                          ///< what it asks
    std::vector<uint32_t> marked;                        ///< the indices that it may find
    std::function<Route(uint32_t index)> routeAt;        ///< for an index that names a route
};

/**
 * Pndqio() with the oracle as a circuit. The searches see costs in fixed point alone. Each route
 * that they end at is then offered to the front with its real costs.
 */
void PndqioByCircuit(const RouteDatabase& database, TrustedSearch& search);

} // namespace ns3::eqpo

#endif // EQPO_CIRCUIT_BACKEND_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_QUANTUM_SEARCH_H
#define EQPO_QUANTUM_SEARCH_H

#include "eqpo-route-database.h"

namespace ns3::eqpo
{

/// So many failed searches in a row end P-NDQIO. One fails by chance about once in a thousand
/// times.
constexpr unsigned PNDQIO_FAILURES = 2;

/// What the rounds of a search are made of, where its oracle is a circuit.
struct Rounds
{
    circuit::Resources preparation; ///< once in each round
    circuit::Resources iteration;   ///< the oracle and the diffusion
    double gateError{0};            ///< the chance that one gate fails
};

/**
 * The model of gate errors: each gate fails by itself, and after any failure the measurement is a
 * blind guess.
 * @param rounds nullptr for a search without errors
 * @return the chance of measuring a marked entry after so many of Grover's @p iterations
 */
double ChanceOfMarked(double markedShare, uint32_t iterations, const Rounds* rounds = nullptr);

/**
 * What a quantum oracle marks. Only the simulation of a measurement reads the marked entries; the
 * algorithms above it see measurements.
 */
struct Oracle
{
    uint32_t entries;                    ///< the size of the database
    const std::vector<uint32_t>& marked; ///< the entries that it marks
    std::size_t references;              ///< the routes that each call compares with
    const Rounds* rounds{nullptr};       ///< if it is a circuit
};

/**
 * Simulates Grover iterations and a measurement, by drawing from their exact distribution.
 * @return the entry measured if it is marked, and nothing otherwise
 */
std::optional<uint32_t> MeasureAfterGrover(const Oracle& oracle,
                                           uint32_t iterations,
                                           Random& random);

/**
 * The Boyer-Brassard-Høyer-Tapp search, for an unknown number of marked entries. A round of j
 * iterations is charged j + 1 oracle calls.
 * @return a marked entry, or nothing once 4.5 sqrt(entries) iterations have failed
 * @throws std::invalid_argument if the options ask for a circuit, and @p oracle is none
 */
std::optional<uint32_t> Bbht(const Oracle& oracle, TrustedSearch& search);

/// Pre-initialised NDQIO: extends the search's front with the optimal routes of @p database.
void Pndqio(const RouteDatabase& database, TrustedSearch& search);

/// Stops @p search if its graph has more than @p limit nodes.
void RequireAtMostNodes(TrustedSearch& search, NodeIndex limit);

/// @return every route of the search's problem; stops the search past MAX_FULL_DATABASE_NODES
RouteDatabase AllRoutes(TrustedSearch& search);

} // namespace ns3::eqpo

#endif // EQPO_QUANTUM_SEARCH_H

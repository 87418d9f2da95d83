// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_QUANTUM_SEARCH_H
#define EQPO_QUANTUM_SEARCH_H

#include "eqpo-search.h"

namespace ns3::eqpo
{

/**
 * What a quantum oracle marks. Only the simulation of a measurement reads the marked entries; the
 * algorithms above it see measurements.
 */
struct Oracle
{
    uint32_t entries;                    ///< the size of the database
    const std::vector<uint32_t>& marked; ///< the entries that it marks
    std::size_t references;              ///< the routes that each call compares with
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
 */
std::optional<uint32_t> Bbht(const Oracle& oracle, Search& search);

} // namespace ns3::eqpo

#endif // EQPO_QUANTUM_SEARCH_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POSITIONS_H
#define EQPO_POSITIONS_H

#include "eqpo-node-names.h"
#include "model/link/eqpo-link-model.h"

namespace ns3::eqpo
{

/// The most nodes in a positions file or a simulation.
constexpr std::size_t MAX_STUDY_NODES = 2000;

/// A network's nodes.
struct Positions
{
    std::vector<std::string> names; ///< as the user calls them
    std::vector<Site> sites;        ///< where they are; may be empty
    /// For each site, whether the file gives its interference.
    std::vector<bool> hasInterference{};
    /// What the file says that has no effect, and how it was taken.
    std::vector<std::string> notes{};
};

/// Reads x and y, or longitude and latitude, and if they are there the id, z and interference_dbm.
/// @param columns the option --columns
/// @throws UserError with the file, line and cause
Positions ReadPositions(const std::filesystem::path& path, const std::string& columns = "");

} // namespace ns3::eqpo

#endif // EQPO_POSITIONS_H

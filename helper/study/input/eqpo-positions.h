// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POSITIONS_H
#define EQPO_POSITIONS_H

#include "eqpo-node-names.h"
#include "model/link/eqpo-link-model.h"

namespace ns3::eqpo
{

/// The most nodes in a positions file or a simulation.
constexpr std::size_t MAX_STUDY_NODES = 2000;

/// The range of a battery, in joules.
constexpr double LEAST_BATTERY_J = 1e-3;
constexpr double MOST_BATTERY_J = 1e9;
/// In place of a battery's joules: the node never runs out.
constexpr const char* MAINS = "mains";

/// A network's nodes.
struct Positions
{
    std::vector<std::string> names; ///< as the user calls them
    std::vector<Site> sites;        ///< where they are; may be empty
    /// For each site, whether the file gives its interference.
    std::vector<bool> hasInterference{};
    /// What the file says that has no effect, and how it was taken.
    std::vector<std::string> notes{};
    /// For each site, its battery's joules: infinity on mains, and NaN where the cell is empty.
    /// Empty if there is no such column.
    std::vector<double> batteriesJ{};
};

/// Reads x and y, or longitude and latitude, and any of id, z, interference_dbm and battery.
/// @param columns the option --columns
/// @throws UserError with the file, line and cause
Positions ReadPositions(const std::filesystem::path& path, const std::string& columns = "");

} // namespace ns3::eqpo

#endif // EQPO_POSITIONS_H

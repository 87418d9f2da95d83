// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_JOIN_H
#define EQPO_JOIN_H

#include <filesystem>
#include <vector>

namespace ns3::eqpo
{

/**
 * Writes the runs and replays of several result folders of eqpo-compare into one. They may differ
 * in their protocols, their runs and the values of their sweeps.
 * @throws UserError if they differ in anything else, or give one run different results
 */
void JoinFolders(const std::vector<std::filesystem::path>& paths,
                 const std::filesystem::path& output);

} // namespace ns3::eqpo

#endif // EQPO_JOIN_H

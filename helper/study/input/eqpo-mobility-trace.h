// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MOBILITY_TRACE_H
#define EQPO_MOBILITY_TRACE_H

#include <filesystem>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/// An ns-2 mobility trace, checked and rewritten for Ns2MobilityHelper, which silently skips what
/// it cannot read.
struct MobilityTrace
{
    std::vector<std::string> names; ///< the nodes' numbers in the user's file, rising
    std::string text; ///< the same movement, with the nodes numbered from 0 without gaps
};

/// @throws UserError with the file, line and cause
MobilityTrace ReadMobilityTrace(const std::filesystem::path& path);

} // namespace ns3::eqpo

#endif // EQPO_MOBILITY_TRACE_H

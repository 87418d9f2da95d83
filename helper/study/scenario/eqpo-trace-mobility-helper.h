// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACE_MOBILITY_HELPER_H
#define EQPO_TRACE_MOBILITY_HELPER_H

#include "ns3/eqpo-mobility-trace.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <memory>

namespace ns3::eqpo
{

/// Moves nodes as a mobility trace says, and switches their radios on only while they are in it.
class TraceMobilityHelper
{
  public:
    /**
     * Reads a file as ReadMobilityTrace() does, and prints its notes to the standard error stream.
     * @throws std::runtime_error with the file, line and cause
     */
    explicit TraceMobilityHelper(const std::filesystem::path& path,
                                 const std::string& presence = "auto",
                                 const std::string& columns = "");
    /// Takes a trace that has been read.
    explicit TraceMobilityHelper(std::shared_ptr<const MobilityTrace> trace);

    /// @return how many nodes Install() needs
    uint32_t GetNNodes() const;

    /**
     * Gives each node a WaypointMobilityModel on the track of its index, unless it has an empty
     * one. Call it before the simulation starts. When that does, the Wi-Fi devices of absent nodes
     * are switched off. The helper itself need not last.
     */
    void Install(const NodeContainer& nodes) const;

  private:
    std::shared_ptr<const MobilityTrace> m_trace;
};

} // namespace ns3::eqpo

#endif // EQPO_TRACE_MOBILITY_HELPER_H

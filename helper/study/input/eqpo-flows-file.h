// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FLOWS_FILE_H
#define EQPO_FLOWS_FILE_H

#include "eqpo-flow-plan.h"
#include "eqpo-text-source.h"

namespace ns3::eqpo
{

/// What a flows file is read against.
struct FlowContext
{
    /// The nodes' ids.
    const std::vector<std::string>& names;
    /// Has what a flow leaves out.
    FlowPlan usual;
    /// Whether the ids are an ns-2 trace's numbers. If not, cbrgen's node 0 is the first.
    bool ns2Names{false};
    /// The option --flow-columns.
    std::string columns{};
};

/**
 * Reads a table of flows, or the traffic of ns-2's cbrgen. Its first line tells which.
 * @param[out] notes gets what the file says that has no effect, and how it was taken
 * @throws UserError with the file, line and cause
 */
std::vector<FlowPlan> ReadFlows(const std::filesystem::path& path,
                                const FlowContext& context,
                                std::vector<std::string>& notes);

} // namespace ns3::eqpo

#endif // EQPO_FLOWS_FILE_H

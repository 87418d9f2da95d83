// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACE_ORDERS_H
#define EQPO_TRACE_ORDERS_H

#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-result-folder.h"

namespace ns3::eqpo
{

/// Which runs are to write which traces, and which of those a folder has.
class TraceOrders
{
  public:
    /// Reads --traces and --trace-runs, of the runs from @p firstRun to @p lastRun.
    TraceOrders(const Values& values, uint64_t firstRun, uint64_t lastRun);

    /// @return the kinds of trace that are wanted, sorted
    const Row& Kinds() const
    {
        return m_kinds;
    }

    /// @return those that are wanted of one run
    Row Of(uint64_t run) const;

    /// @param name starts the files' names
    /// @param key of the task that should have written them
    /// @return whether @p folder has the traces of these @p kinds, each file at its full size
    static bool AreWritten(const ResultFolder& folder,
                           const std::string& name,
                           const std::string& key,
                           const Row& kinds);
    /// Notes that it has.
    /// @param files the rows of TRACE_FILES
    static void NoteWritten(const ResultFolder& folder,
                            const std::string& name,
                            const std::string& key,
                            const Row& kinds,
                            const std::vector<Row>& files);

  private:
    Row m_kinds;
    std::vector<uint64_t> m_runs; ///< sorted; empty for all
};

} // namespace ns3::eqpo

#endif // EQPO_TRACE_ORDERS_H

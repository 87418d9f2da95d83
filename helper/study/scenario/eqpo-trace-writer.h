// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TRACE_WRITER_H
#define EQPO_TRACE_WRITER_H

#include "helper/study/program/eqpo-csv.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <functional>

namespace ns3::eqpo
{

/**
 * Writes the files of --traces. ns-3's own writers pass over a write that has failed, so each file
 * goes through a stream that is checked at the end.
 */
class TraceWriter
{
  public:
    /// @param kinds some of TraceNames()
    /// @param prefix starts the files' names
    TraceWriter(Row kinds, const std::filesystem::path& prefix);

    /// Captures the frames of @p devices.
    void Capture(const NetDeviceContainer& devices);
    /// Starts the other traces, once @p nodes have their routing.
    void Watch(const NodeContainer& nodes);

    /// Writes the traces that sum up a simulation, once it has run.
    /// @param fronts the log of a FrontRecorder
    void SumUp(const Table& fronts);

    /**
     * Ends the files, once the simulation is destroyed and can no longer call their writers.
     * @return for each file, its kind and its name
     * @throws UserError if one is not whole
     */
    std::vector<Row> Close();

  private:
    /// A file that is being written.
    struct Output
    {
        std::string kind;
        std::filesystem::path path;
        /// Returns whether all has been written. A file that was written at once has none.
        std::function<bool()> close{};
    };

    void Animate();

    Row m_kinds;
    std::string m_prefix;
    FlowMonitorHelper m_monitor;
    std::vector<Output> m_outputs;
};

} // namespace ns3::eqpo

#endif // EQPO_TRACE_WRITER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RECORDERS_H
#define EQPO_RECORDERS_H

// What watches a simulation, and makes its result.

#include "eqpo-simulation.h"

#include <algorithm>

namespace ns3::eqpo
{

/// A trial whose network has its protocol and its flows.
struct Simulation
{
    const Trial& trial;
    NodeContainer nodes;
    NetDeviceContainer radios;          ///< each node's Wi-Fi device
    std::vector<Ipv4Address> addresses; ///< each node's
    const QosCollector& collector;

    /// @return the index of the node with this address; the number of nodes if there is none
    std::size_t IndexOf(Ipv4Address address) const
    {
        // The addresses rise with the index.
        const auto found = std::lower_bound(addresses.begin(), addresses.end(), address);
        return found != addresses.end() && *found == address ? found - addresses.begin()
                                                             : addresses.size();
    }
};

/// Is made before a simulation runs, and kept until that is destroyed.
class Recorder
{
  public:
    virtual ~Recorder() = default;

    /// Adds to the result, once the simulation has run.
    virtual void Finish(Part& part) = 0;

    /// Ends its files, once the simulation is destroyed and can no longer call their writers.
    /// @throws UserError if one is not whole
    virtual void Close()
    {
    }
};

/// Records the cluster heads' fronts and choices, and the admission of guaranteed flows.
std::unique_ptr<Recorder> RecordRoutes(const Simulation& simulation);

/// Records the tables of ReplayFiles.
std::unique_ptr<Recorder> RecordReplay(const Simulation& simulation);

/// Writes ns-3's own kinds of --traces.
std::unique_ptr<Recorder> RecordTraces(const Simulation& simulation);

/// @return the tables that have rows for each run, as far as the collector knows their cells
Part Tabulate(const Simulation& simulation);

/// One of the tables of SimulationColumns() in a part.
class PartTable
{
  public:
    PartTable(Part& part, const std::string& name);

    /// @return a cell, for which it adds empty rows if need be
    std::string& At(std::size_t row, const std::string& column);
    /// Sets cells of a row, by their columns.
    void Set(std::size_t row, const std::vector<std::pair<std::string, std::string>>& cells);

    std::vector<Row>& rows;

  private:
    Row m_columns;
};

} // namespace ns3::eqpo

#endif // EQPO_RECORDERS_H

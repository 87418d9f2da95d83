// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SIMULATION_H
#define EQPO_SIMULATION_H

#include "eqpo-scenario.h"
#include "helper/study/program/eqpo-result-folder.h"

#include <cmath>

namespace ns3::eqpo
{

/// One simulation.
struct Trial
{
    const Scenario& scenario;     ///< the network and its traffic
    std::string protocol;         ///< one of Protocols().Names(), or a ProtocolVariant of one
    uint64_t run;                 ///< ns-3's run number
    Row traces;                   ///< some of TraceNames()
    std::filesystem::path prefix; ///< starts the names of the files that it writes
    bool replay{false};           ///< whether its part also gets the tables for ReplayFiles
};

/// The tables that have rows for each run.
inline constexpr std::array<const char*, 5> TABLES_BY_RUN{"runs",
                                                          "flows",
                                                          "delays",
                                                          "timeline",
                                                          "batteries"};

/// The table of a task's result whose rows each hold a warning.
constexpr const char* WARNINGS = "warnings";

/// @return the kinds of further output that a simulation can write
Row TraceNames();

/// The table of a result of Simulate() that has the kind and the name of each trace's file.
constexpr const char* TRACE_FILES = "trace-files";

/// The table that keeps each packet's delay, so that any deadline can be applied afterwards.
constexpr const char* ARRIVALS = "arrivals";

/// The same for the packets that were offered before the first battery ran out. Its one cell has,
/// in nanoseconds, how long before that each was offered, and its delay or -1.
constexpr const char* BEFORE_DEATH = "before-death";

/// @return the columns of the tables that Simulate() fills, by table
std::map<std::string, Row> SimulationColumns();

/// @return where the swept options go among a table's columns: those of later releases follow them
std::size_t SweepPosition(const Row& columns);

/// Runs a trial. It sets ns-3's defaults and run number, so call it once in a process.
Part Simulate(const Trial& trial);

/// Fills in the cells of a result of Simulate() that depend on the deadline.
void ApplyDeadline(Part& part, double deadlineMs);

// What watches a simulation, and makes its result.

/// A trial whose network has its protocol and its flows.
struct Simulation
{
    const Trial& trial;
    NodeContainer nodes;
    NetDeviceContainer radios;          ///< each node's Wi-Fi device
    std::vector<Ipv4Address> addresses; ///< each node's
    const QosCollector& collector;
    double stoppedS{HUGE_VAL}; ///< when --until has stopped the traffic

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
};

/// Records the cluster heads' fronts and choices, and the admission of guaranteed flows.
std::unique_ptr<Recorder> RecordRoutes(const Simulation& simulation);

/// @return a route's values in the added objectives, as a JSON object; nothing if there are none
std::string AddedCell(const std::map<std::string, double>& added);

/// Records the batteries and, for a replay, when the radios sleep.
std::unique_ptr<Recorder> RecordBatteries(const Simulation& simulation,
                                          std::function<void()> onFirstDeath);

/// @return when the record for a replay starts
double ReplayStartS(const Scenario& scenario);

/// Records the other tables of ReplayFiles.
std::unique_ptr<Recorder> RecordReplay(const Simulation& simulation);

/// @return the tables that have rows for each run, as far as the collector knows their cells
Part Tabulate(const Simulation& simulation);

/// Sets the first cells of a row in one of TABLES_BY_RUN, which name the run.
void SetRunKey(Row& row, const Trial& trial);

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

#endif // EQPO_SIMULATION_H

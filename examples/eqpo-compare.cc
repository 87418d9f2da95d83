// SPDX-License-Identifier: GPL-2.0-only

// Simulates one network under several routing protocols, and compares their quality of service.

#include "ns3/eqpo-campaign.h"
#include "ns3/eqpo-comparison.h"
#include "ns3/eqpo-files.h"
#include "ns3/eqpo-protocols.h"
#include "ns3/eqpo-simulation.h"
#include "ns3/eqpo-sweep.h"
#include "ns3/rng-seed-manager.h"

#include <iostream>

using namespace ns3;
using namespace ns3::eqpo;

namespace
{

/// Every point of the sweep, under every protocol, in every run. More runs only add tasks at the
/// end.
class Study
{
  public:
    explicit Study(const Values& values)
        : m_values(values),
          m_sweep(Sweep::Parse(values, ScenarioOptions())),
          m_protocols(values.Choices("protocols", ProtocolNames())),
          m_runs(values.Whole("runs", 1, 1000000)),
          m_traces(values.IsSet("traces") ? values.Choices("traces", TraceNames()) : Row{})
    {
    }

    /// Checks every point, so that a bad one is refused before anything is simulated.
    Campaign Plan() const
    {
        Campaign campaign;
        campaign.name = m_values.Text("scenario");
        campaign.settings["program"] = "eqpo-compare";
        for (std::size_t point = 0; point < m_sweep.points.size(); ++point)
        {
            const Values values = m_sweep.At(point, m_values);
            if (!m_values.IsSet("task"))
            {
                MakeScenario(values);
            }
            for (const char* option : {"positions", "mobility", "flows"})
            {
                const std::string name = "content of " + values.Text(option);
                if (!values.IsSet(option) || campaign.settings.count(name) != 0)
                {
                    continue;
                }
                if (!std::filesystem::is_regular_file(values.Text(option)))
                {
                    throw values.Error(option, "must be a regular file, since every run reads it");
                }
                campaign.settings[name] = Fingerprint(ReadFile(values.Text(option)));
            }
        }
        campaign.growing = "runs";
        campaign.tasks = m_runs * m_sweep.points.size() * m_protocols.size();
        campaign.run = [this](std::size_t task, const ResultFolder& folder) {
            return Run(task, folder);
        };
        campaign.describe = [this](std::size_t task) { return NameOf(task); };
        return campaign;
    }

    /// Joins the tasks' results into tables, by point, protocol and run.
    void Merge(const ResultFolder& folder) const
    {
        std::map<std::string, Table> tables;
        for (const auto& [name, columns] : SimulationColumns())
        {
            tables[name].header = columns;
        }
        const Row perRun{"runs", "flows", "delays"};
        std::map<std::string, std::ptrdiff_t> sweepAt;
        for (const std::string& table : perRun)
        {
            Row& header = tables[table].header;
            sweepAt[table] = static_cast<std::ptrdiff_t>(SweepPosition(header));
            for (auto name = m_sweep.names.rbegin(); name != m_sweep.names.rend(); ++name)
            {
                header.insert(header.begin() + sweepAt[table], SWEEP_PREFIX + *name);
            }
        }
        const std::size_t perRound = m_sweep.points.size() * m_protocols.size();
        for (std::size_t first = 0; first < perRound; ++first)
        {
            for (std::size_t task = first; task < m_runs * perRound; task += perRound)
            {
                Part part = folder.Load(task).value();
                const Row& point = m_sweep.points[PointOf(task)];
                for (const std::string& table : perRun)
                {
                    for (Row& row : part[table])
                    {
                        row.insert(row.begin() + sweepAt[table], point.begin(), point.end());
                        tables[table].rows.push_back(row);
                    }
                }
                if (tables["front"].rows.empty() && ProtocolOf(task).rfind("eqpo-oracle", 0) != 0)
                {
                    tables["front"].rows = part["front"];
                    tables["nodes"].rows = part["nodes"];
                }
            }
        }
        for (const auto& [name, table] : tables)
        {
            WriteFile(folder.Path() / (name + ".csv"), table.Csv());
        }
    }

  private:
    const std::string& ProtocolOf(std::size_t task) const
    {
        return m_protocols[task % m_protocols.size()];
    }

    std::size_t PointOf(std::size_t task) const
    {
        return task / m_protocols.size() % m_sweep.points.size();
    }

    uint64_t RunOf(std::size_t task) const
    {
        return m_firstRun + task / m_protocols.size() / m_sweep.points.size();
    }

    std::string NameOf(std::size_t task) const
    {
        const std::string point =
            m_sweep.names.empty() ? "" : "-point" + std::to_string(PointOf(task) + 1);
        return Join(Split(ProtocolOf(task), ':'), "-") + point + "-run" +
               std::to_string(RunOf(task));
    }

    Part Run(std::size_t task, const ResultFolder& folder) const
    {
        const Scenario scenario = MakeScenario(m_sweep.At(PointOf(task), m_values));
        return Simulate({scenario,
                         ProtocolOf(task),
                         RunOf(task),
                         m_traces,
                         folder.Path() / (m_traces.empty() ? "parts" : "traces") / NameOf(task)});
    }

    const Values& m_values;
    Sweep m_sweep;
    Row m_protocols;
    uint64_t m_runs;
    Row m_traces;
    uint64_t m_firstRun{RngSeedManager::GetRun()};
};

void
Compare(const Arguments& arguments)
{
    const Study study(arguments.values);
    if (const auto folder = Conduct(arguments, study.Plan()))
    {
        study.Merge(*folder);
        const std::filesystem::path runs = folder->Path() / "runs.csv";
        std::cout << Comparison(Table::Read(runs)).Text() << "\nResults: " << runs.string() << '\n';
    }
}

} // namespace

int
main(int argc, char** argv)
{
    std::vector<Option> options{
        {"protocols",
         "eqpo,aodv,olsr",
         "Any of eqpo, aodv, olsr, olsr-quick, dsdv, and the bounds eqpo-oracle and ideal; "
         "eqpo:NAME uses another optimiser"},
        {"runs", "10", "How many runs, numbered from --RngRun on"},
        {"sweep",
         "",
         "An option or attribute and its values, as in --sweep=nodes=9,15,20; may be repeated"},
        {"traces", "", "Further output for each run: any of " + Join(TraceNames(), ", ")}};
    for (const Option& option : ScenarioOptions())
    {
        options.push_back(option);
    }
    return RunProgram(
        "eqpo-compare",
        "Simulates one network under several routing protocols, and compares their QoS.",
        WithCampaignOptions(options),
        argc,
        argv,
        Compare);
}

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-compare-main.h"

#include "eqpo-campaign.h"
#include "eqpo-sweep.h"

#include "ns3/eqpo-comparison-text.h"
#include "ns3/eqpo-files.h"
#include "ns3/eqpo-process.h"
#include "ns3/eqpo-protocols.h"
#include "ns3/eqpo-scenario-settings.h"
#include "ns3/eqpo-scenario-types.h"
#include "ns3/eqpo-simulation.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Every point of the sweep, under every protocol, in every run.
class Study
{
  public:
    explicit Study(const Values& values)
        : m_values(values),
          m_sweep(Sweep::Parse(values, ScenarioOptions())),
          m_protocols(values.Choices("protocols", ProtocolNames())),
          m_runs(values.Whole("runs", 1, 1000000)),
          m_traces(values.IsSet("traces") ? values.Choices("traces", TraceNames()) : Row{}),
          m_brief(values.Choice("tables", {"full", "brief"}) == "brief")
    {
        std::sort(m_traces.begin(), m_traces.end());
        m_spelled = {"sweep", "given"};
        for (const Option& option : ScenarioOptions())
        {
            if (option.file)
            {
                m_spelled.push_back(option.name);
            }
        }
    }

    Campaign Plan()
    {
        Campaign campaign;
        campaign.name = m_values.Text("scenario");
        campaign.tasks = m_runs * m_sweep.points.size() * m_protocols.size();
        campaign.settings = [this] { return Settings(); };
        campaign.key = [this](std::size_t task) { return KeyOf(task); };
        campaign.run = [this](std::size_t task, const ResultFolder& folder) {
            return Run(task, folder);
        };
        campaign.describe = [this](std::size_t task) { return NameOf(task); };
        campaign.finish = [this](const ResultFolder& folder) { Finish(folder); };
        campaign.mayDiffer = [this](const std::string& name, const StudySettings& before) {
            return Covers(name, before);
        };
        campaign.unnamed = [this](const std::string& name) {
            return name == "runs" ||
                   (Contains(m_spelled, name) && ValuesOf(name) == std::set<std::string>{""});
        };
        campaign.selfContained = m_traces.empty();
        return campaign;
    }

  private:
    /// Only the last one is kept, since it may hold a large trace.
    const Scenario& ScenarioAt(std::size_t point)
    {
        if (!m_scenario || m_scenario->first != point)
        {
            m_scenario.reset();
            m_scenario.emplace(point, MakeScenario(m_sweep.At(point, m_values)));
        }
        return m_scenario->second;
    }

    const StudySettings& SettingsAt(std::size_t point)
    {
        if (m_points.count(point) == 0)
        {
            m_points[point] = SettingsOf(ScenarioAt(point));
        }
        return m_points[point];
    }

    /// @return the values that a setting has at the points, in order, with "" where it has none
    std::set<std::string> ValuesOf(const std::string& name) const
    {
        std::set<std::string> values;
        for (const auto& [point, settings] : m_points)
        {
            values.insert(settings.count(name) != 0 ? settings.at(name) : "");
        }
        return values;
    }

    /// A user's scenario is built once for each protocol, since only that shows what it lacks.
    void Check(const Scenario& scenario) const
    {
        for (const std::string& name : m_protocols)
        {
            const ProtocolType& protocol = ProtocolTypeOf(name);
            if (protocol.check)
            {
                protocol.check(scenario);
            }
            if (Contains(OwnScenarioNames(), scenario.name) && !m_values.IsSet("task"))
            {
                TryApart([&] {
                    ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
                    protocol.install(scenario, network);
                });
            }
        }
    }

    /// Checks every point, so that a bad one is refused before anything is simulated.
    StudySettings Settings()
    {
        if (!m_settings.empty())
        {
            return m_settings;
        }
        StudySettings settings;
        std::set<std::string> said;
        for (std::size_t point = 0; point < m_sweep.points.size(); ++point)
        {
            settings.insert(SettingsAt(point).begin(), SettingsAt(point).end());
            for (const std::string& note : ScenarioAt(point).notes)
            {
                std::cerr << (said.insert(note).second && !m_values.IsSet("task") ? note + '\n'
                                                                                  : "");
            }
            Check(ScenarioAt(point));
        }
        m_scenario.reset();
        for (auto& [name, value] : settings)
        {
            const std::set<std::string> values = ValuesOf(name);
            value = Join({values.begin(), values.end()}, ",");
        }
        for (const std::string& name : m_spelled)
        {
            // An option that may name a file may also hold a word, which then is a setting.
            settings.emplace(name, name != "given" ? m_values.Text(name) : "");
        }
        Row given;
        for (const Option& option : ScenarioOptions())
        {
            if (m_values.IsSet(option.name))
            {
                given.push_back(option.name);
            }
        }
        settings["given"] = Join(given, ",");
        const std::set protocols(m_protocols.begin(), m_protocols.end());
        settings.insert({{"program", "eqpo-compare"},
                         {"protocols", Join({protocols.begin(), protocols.end()}, ",")},
                         {"runs", std::to_string(m_runs)},
                         {"traces", Join(m_traces, ",")}});
        return m_settings = WithEnvironment(settings);
    }

    /// @return whether this study holds all that one with the settings @p before did, in one
    /// respect
    bool Covers(const std::string& name, StudySettings before) const
    {
        if (name == "runs" || name == "RngRun")
        {
            const double first = ParseNumber(before["RngRun"]).value_or(0);
            return static_cast<double>(m_firstRun) <= first &&
                   first + ParseNumber(before["runs"]).value_or(0) <=
                       static_cast<double>(m_firstRun + m_runs);
        }
        const std::set<std::string> now =
            name == "protocols" ? std::set(m_protocols.begin(), m_protocols.end()) : ValuesOf(name);
        const Row old = Split(before[name], ',');
        return (Contains(m_spelled, name) && now == std::set<std::string>{""}) ||
               ((now.size() > 1 || name == "protocols") &&
                std::all_of(old.begin(), old.end(), [&](const std::string& value) {
                    return now.count(value) != 0;
                }));
    }

    std::string KeyOf(std::size_t task)
    {
        const auto [key, isNew] = m_pointKeys.try_emplace(PointOf(task));
        if (isNew)
        {
            StudySettings settings = WithEnvironment(SettingsAt(PointOf(task)));
            settings.erase("RngRun");
            key->second = FingerprintOf(settings);
        }
        // The names of the traces hold the point's number.
        return Fingerprint(CsvLine({key->second,
                                    ProtocolOf(task),
                                    std::to_string(RunOf(task)),
                                    Join(m_traces, ","),
                                    m_traces.empty() ? "" : NameOf(task)}));
    }

    /// Joins the tasks' results into tables, by point, protocol and run.
    void Finish(const ResultFolder& folder)
    {
        std::map<std::string, Table> tables;
        for (const auto& [name, columns] : SimulationColumns())
        {
            tables[name].header = columns;
        }
        std::map<std::string, std::ptrdiff_t> sweepAt;
        for (const char* table : TABLES_BY_RUN)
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
                Part part = folder.Load(KeyOf(task)).value();
                const Row& point = m_sweep.points[PointOf(task)];
                for (const char* table : TABLES_BY_RUN)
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
        const std::filesystem::path runs = folder.Path() / "runs.csv";
        const Comparison comparison(Table::Read(runs));
        std::cout << (m_brief ? BriefOf(comparison, Settings()) : TextOf(comparison))
                  << "\nResults: " << runs.string() << '\n';
    }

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

    Part Run(std::size_t task, const ResultFolder& folder)
    {
        return Simulate({ScenarioAt(PointOf(task)),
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
    bool m_brief;
    uint64_t m_firstRun{RngSeedManager::GetRun()};
    /// The options that are recorded as the user wrote them, and say nothing that others do not.
    Row m_spelled;
    std::optional<std::pair<std::size_t, Scenario>> m_scenario;
    std::map<std::size_t, StudySettings> m_points;
    std::map<std::size_t, std::string> m_pointKeys;
    StudySettings m_settings;
};

std::vector<Option>
CompareOptions()
{
    Row usual = OwnProtocolNames();
    usual.insert(usual.end(), {"eqpo", "aodv", "olsr"});
    Row plain = ProtocolNames();
    plain.erase(std::remove_if(plain.begin(),
                               plain.end(),
                               [](const std::string& name) {
                                   return name.rfind("eqpo:", 0) == 0 ||
                                          name.rfind("eqpo-oracle:", 0) == 0;
                               }),
                plain.end());
    std::vector<Option> options{
        {"protocols",
         Join(usual, ","),
         "Any of " + Join(plain, ", ") +
             "; ideal and eqpo-oracle are bounds, and eqpo:NAME uses another optimiser"},
        {"runs", "10", "How many runs, numbered from --RngRun on"},
        {"sweep",
         "",
         "An option or attribute and its values, as in --sweep=nodes=9,15,20; may be repeated"},
        {"traces", "", "Further output for each run: any of " + Join(TraceNames(), ", ")},
        {"tables", "full", "What is printed: full, or brief, which fits on a screen"}};
    for (const Option& option : ScenarioOptions())
    {
        options.push_back(option);
    }
    return WithCampaignOptions(options);
}

} // namespace

int
CompareMain(int argc, char** argv)
{
    const bool own = argc > 0 && std::string(argv[0]).find("eqpo-compare") == std::string::npos;
    return RunProgram(
        own ? std::filesystem::path(argv[0]).filename().string() : "eqpo-compare",
        "Simulates one network under several routing protocols, and compares their QoS.",
        CompareOptions,
        argc,
        argv,
        [](const Arguments& arguments) {
            Study study(arguments.values);
            Conduct(arguments, study.Plan());
        });
}

} // namespace ns3::eqpo

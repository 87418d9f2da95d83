// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-campaign.h"
#include "eqpo-reuse.h"
#include "eqpo-study-tables.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/report/eqpo-report.h"
#include "helper/study/scenario/eqpo-protocols.h"
#include "helper/study/scenario/eqpo-scenario.h"
#include "helper/study/scenario/eqpo-simulation.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <iostream>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MAX_POINTS = 10000;

/// @return the values of the range @p text, or itself if it is none
Row
Unrolled(const std::string& text)
{
    const Row pieces = Split(boost::replace_first_copy(text, "..", ":"), ':');
    if (pieces.size() < 2 || pieces.size() > 3 ||
        !std::all_of(pieces.begin(), pieces.end(), ParseQuantity))
    {
        return {text};
    }
    // The first, the last and the step. One unit may stand for all three.
    std::vector<Quantity> range(3, {1, ""});
    std::string unit;
    for (std::size_t i = 0; i < pieces.size(); ++i)
    {
        range[i] = ParseQuantity(pieces[i]).value();
        unit = unit.empty() ? range[i].unit : unit;
    }
    const auto number = [&](std::size_t i) { return InUnit(range[i], unit).value_or(NAN); };
    const double steps = (number(1) - number(0)) / number(2);
    if (!(steps > 0.5 && steps < MAX_POINTS && std::abs(steps - std::round(steps)) < 1e-6))
    {
        throw UserError("--sweep: the range " + Cite(text) +
                        " must be FIRST..LAST:STEP, and reach the last in fewer than " +
                        std::to_string(MAX_POINTS) + " whole steps");
    }
    Row values;
    for (int i = 0; i <= std::lround(steps); ++i)
    {
        const double value = number(0) + i * number(2);
        values.push_back(FormatNumber(std::abs(value / number(2)) < 1e-9 ? 0 : value, 12) + unit);
    }
    return values;
}

/// All combinations of the values that --sweep gives to some options.
struct Sweep
{
    /// @throws UserError unless --sweep is NAME=VALUE,VALUE,... A number may be FIRST..LAST:STEP.
    explicit Sweep(const Values& values)
    {
        Row options;
        // Any other value, such as a node's id or a file's name, may only look like a range.
        Row numeric{"nodes", "flow-count", "area"};
        for (const Option& option : ScenarioOptions())
        {
            options.push_back(option.name);
            if (!option.unit.empty() || ParseNumber(option.value))
            {
                numeric.push_back(option.name);
            }
        }
        Values trial = values;
        for (const std::string& axis :
             values.IsSet("sweep") ? Split(values.Text("sweep"), '\n') : Row{})
        {
            const std::size_t equals = axis.find('=');
            const std::string name = axis.substr(0, equals);
            const bool attribute = name.rfind("ns3::", 0) == 0;
            const bool known = attribute || Contains(options, name);
            if (equals == std::string::npos || !known)
            {
                throw UserError("--sweep is " + Cite(axis) +
                                ", but must name an option of the scenario or an attribute, as in "
                                "--sweep=nodes=9,15,20" +
                                (known ? "" : DidYouMean(name, options)));
            }
            if (values.IsSet(name) || !AddOnce(names, name))
            {
                throw UserError("--sweep: " + name + " is given twice");
            }
            Row steps;
            for (const std::string& item : Split(axis.substr(equals + 1), ','))
            {
                for (const auto& step :
                     attribute || Contains(numeric, name) ? Unrolled(item) : Row{item})
                {
                    trial.Set(name, step);
                    if (!written[name].emplace(steps.emplace_back(trial.Text(name)), step).second)
                    {
                        throw UserError("--sweep: " + name + " has a value twice");
                    }
                }
            }
            if (points.size() * steps.size() > MAX_POINTS)
            {
                throw UserError("--sweep has more combinations than the limit of " +
                                std::to_string(MAX_POINTS));
            }
            for (const Row& point : std::exchange(points, {}))
            {
                for (const std::string& step : steps)
                {
                    points.emplace_back(point).push_back(step);
                }
            }
        }
    }

    /// @return @p values, with those of one point
    Values At(std::size_t point, Values values) const
    {
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            values.Set(names[i], written.at(names[i]).at(points.at(point)[i]));
        }
        return values;
    }

    /// The options and attributes that vary.
    Row names;
    /// A value for each name, in the option's own unit. The last name varies fastest.
    std::vector<Row> points{Row()};
    /// What the user wrote, by name and value.
    std::map<std::string, std::map<std::string, std::string>> written;
};

/// Every point of the sweep, under every protocol, in every run.
class Study final : public Campaign
{
  public:
    Study(const Values& values, const Preamble& preamble)
        : m_values(values),
          m_preamble(preamble),
          m_sweep(values),
          m_protocols(values.Choices("protocols", Split(values.Text("protocols"), ','))),
          m_variants(m_protocols.begin(), m_protocols.end()),
          m_kept(values.IsSet("keep-runs-of") ? values.Choices("keep-runs-of", m_protocols)
                                              : Row{}),
          m_runs(values.Whole("runs", 1, 1000000)),
          m_traces(values.IsSet("traces") ? values.Choices("traces", TraceNames()) : Row{}),
          m_tables(values.Choice("tables", {"full", "brief", "classes"}))
    {
        std::sort(m_traces.begin(), m_traces.end());
        if (values.IsSet("trace-runs"))
        {
            if (m_traces.empty())
            {
                throw values.Error("trace-runs", "has no meaning without --traces");
            }
            m_traceRuns = values.Wholes("trace-runs", m_firstRun, m_firstRun + m_runs - 1);
        }
        if (values.IsSet("reference"))
        {
            values.Choice("reference", m_protocols);
        }
        if (!m_kept.empty() &&
            !(values.IsSet("output") &&
              std::filesystem::exists(std::filesystem::path(values.Text("output")) / "tasks.csv")))
        {
            throw values.Error("keep-runs-of",
                               "needs the earlier build's folder, with its tasks.csv, as --output");
        }
        for (const Option& option : ScenarioOptions())
        {
            if (option.file)
            {
                m_verbatim.push_back(option.name);
            }
            if (values.IsSet(option.name))
            {
                m_given.push_back(option.name);
            }
        }
        folderPrefix = values.Text("scenario");
        tasks = m_runs * TasksPerRun();
        outline = "points x protocols x runs = " + std::to_string(m_sweep.points.size()) + " x " +
                  std::to_string(m_protocols.size()) + " x " + std::to_string(m_runs);
        mayDiffer = [this](const auto& name, const auto& before) { return Covers(name, before); };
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
            m_deadlinesMs[point] = ScenarioAt(point).deadlineMs;
        }
        return m_points[point];
    }

    /// @return the values that a setting has at the points, in order, with "" where it has none
    std::set<std::string> ValuesOf(const std::string& name) const
    {
        std::set<std::string> values;
        for (const auto& [point, settings] : m_points)
        {
            values.insert(SettingOf(settings, name));
        }
        return values;
    }

    /// @return whether a setting only repeats the command line, and so decides no result
    bool IsVerbatim(const std::string& name) const
    {
        return Contains(m_verbatim, name) && ValuesOf(name) == std::set<std::string>{""};
    }

    /// A user's scenario is built once for each protocol, since only that shows what it lacks.
    void Check(const Scenario& scenario) const
    {
        for (const ProtocolVariant& variant : m_variants)
        {
            const ProtocolType& protocol = variant.type;
            if (protocol.check)
            {
                protocol.check(scenario);
            }
            if (Contains(Scenarios().own, scenario.name) && !m_values.IsSet("task"))
            {
                TryApart([&] {
                    ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
                    protocol.install(scenario, network);
                });
            }
        }
    }

    /// Checks every point, so that a bad one is refused before anything is simulated.
    StudySettings Settings() override
    {
        if (!m_settings.empty())
        {
            return m_settings;
        }
        StudySettings settings;
        for (std::size_t point = 0; point < m_sweep.points.size(); ++point)
        {
            settings.insert(SettingsAt(point).begin(), SettingsAt(point).end());
            const Scenario& scenario = ScenarioAt(point);
            Say(scenario.notes);
            Check(scenario);
            for (std::size_t i = 0; i < m_variants.size(); ++i)
            {
                Say(m_variants[i].Clashes(scenario));
                RunsKeyOf(point * m_variants.size() + i);
            }
        }
        const StudySettings made = SetByCode(ScenarioAt(m_sweep.points.size() - 1));
        m_scenario.reset();
        for (auto& [name, value] : settings)
        {
            const std::set<std::string> values = ValuesOf(name);
            value = Join({values.begin(), values.end()}, ",");
        }
        settings["given"] = Join(m_given, ",");
        for (const std::string& name : m_verbatim)
        {
            // An option that may name a file may also hold a word, which then is a setting.
            settings.try_emplace(name, name != "given" ? m_values.Text(name) : "");
        }
        const std::set protocols(m_protocols.begin(), m_protocols.end());
        settings.insert({{"program", "eqpo-compare"},
                         {"protocols", Join({protocols.begin(), protocols.end()}, ",")},
                         {"runs", std::to_string(m_runs)},
                         {"traces", Join(m_traces, ",")}});
        settings.insert(made.begin(), made.end());
        return m_settings = WithEnvironment(settings);
    }

    StudySettings NamingSettings() override
    {
        StudySettings settings = Settings();
        for (auto& [name, value] : settings)
        {
            value = name == "runs" || name == "traces" || IsVerbatim(name) ? "" : value;
        }
        return settings;
    }

    /// @return the settings that no option shows
    StudySettings SetByCode(const Scenario& scenario) const
    {
        StudySettings settings;
        for (const auto& [name, value] : m_preamble.defaults)
        {
            settings[Join({SET_BY, "the program: ", name}, "")] = value;
        }
        for (const auto& [name, program] : ExternalOptimizers())
        {
            settings[SET_BY + Join({"eqpo", name, " external"}, ":")] =
                DescribeExternal(program.command);
        }
        std::set<std::string> own;
        for (const ProtocolVariant& variant : m_variants)
        {
            const AttributeTexts named = variant.Named(scenario);
            AttributeTexts set = variant.FootprintIn(scenario).value_or(Footprint()).set;
            for (auto& [name, value] : set)
            {
                value += variant.own && scenario.attributes.count(name) != 0 ? " (overridden)" : "";
            }
            for (const auto& [name, value] : named)
            {
                set[name] = SpelledValue(name, value);
            }
            for (const auto& [name, value] : set)
            {
                settings[Join({SET_BY, variant.name, ": ", name}, "")] = value;
            }
            if (variant.own)
            {
                own.insert(variant.name);
            }
        }
        if (!own.empty())
        {
            settings["registered"] = Join({own.begin(), own.end()}, ",");
        }
        return settings;
    }

    /// Gives each note once.
    void Say(const Row& notes)
    {
        for (const std::string& note : notes)
        {
            if (!m_values.IsSet("task") && AddOnce(m_said, note))
            {
                std::cerr << note << '\n';
            }
        }
    }

    /// @return whether this study holds all that one with the settings @p before did, in one
    /// respect
    bool Covers(const std::string& name, StudySettings before) const
    {
        // The tasks' keys see to these, and no result is removed.
        if (Contains({"protocols", "registered", "deadline", "traces", "program-build"}, name) ||
            name.rfind(SET_BY, 0) == 0 || (name == "module-build" && !m_kept.empty()))
        {
            return true;
        }
        if (name == "runs" || name == "RngRun")
        {
            const double first = ParseNumber(before["RngRun"]).value_or(0);
            return static_cast<double>(m_firstRun) <= first &&
                   first + ParseNumber(before["runs"]).value_or(0) <=
                       static_cast<double>(m_firstRun + m_runs);
        }
        const std::set<std::string> now = ValuesOf(name);
        const Row old = Split(before[name], ',');
        return IsVerbatim(name) ||
               (now.size() > 1 &&
                std::all_of(old.begin(), old.end(), [&](const std::string& value) {
                    return now.count(value) != 0;
                }));
    }

    const RunsKey& RunsKeyOf(std::size_t task)
    {
        const std::size_t first = task % TasksPerRun();
        if (m_keys.count(first) == 0)
        {
            const std::size_t point = PointOf(task);
            const StudySettings& settings = SettingsAt(point);
            m_keys[first] = RunsKey::Of(VariantOf(task), ScenarioAt(point), settings, m_preamble);
        }
        return m_keys[first];
    }

    /// @return the fingerprint of all that decides a task's result, but for the code
    std::string SettingsKeyOf(std::size_t task)
    {
        return Fingerprint(RunsKeyOf(task).settings + std::to_string(RunOf(task)));
    }

    std::string KeyOf(std::size_t task) override
    {
        return Fingerprint(SettingsKeyOf(task) + RunsKeyOf(task).code);
    }

    void Begin(const ResultFolder& folder, const TaskRunner& run) override
    {
        Table list{TaskColumns(m_sweep.names), {}};
        for (std::size_t first = 0; first < TasksPerRun(); ++first)
        {
            const Row& point = m_sweep.points[PointOf(first)];
            for (std::size_t task = first; task < tasks; task += TasksPerRun())
            {
                Row& row =
                    list.rows.emplace_back(Row{KeyOf(task),
                                               SettingsKeyOf(task),
                                               std::to_string(task),
                                               VariantOf(task).name,
                                               std::to_string(RunOf(task)),
                                               FormatNumber(m_deadlinesMs.at(PointOf(task)), 15)});
                row.insert(row.end(), point.begin(), point.end());
            }
        }
        Row warnings;
        std::copy_if(m_said.begin(), m_said.end(), back_inserter(warnings), [](const auto& note) {
            return note.rfind("Warning", 0) == 0;
        });
        Say(CarryOver(ReadTaskList(folder), list, m_kept, folder, run));
        WriteTaskList(folder, list, warnings);
    }

    void Finish(const ResultFolder& folder, bool /* complete */) override
    {
        if (!AssembleTables(folder))
        {
            return;
        }
        const std::filesystem::path runs = folder.Path() / "runs.csv";
        const Table table = Table::Read(runs);
        // An unfinished study may have no run of it.
        const std::string& reference = m_values.Text("reference");
        const Comparison comparison(table,
                                    Contains(table.Distinct("protocol"), reference) ? reference
                                                                                    : "");
        WriteFile(folder.Path() / "summary.csv", SummaryOf(comparison).Csv());
        Row notes = ResultFolder::ReadNotes(folder.Path());
        if (IsUnfinished(folder.Path()))
        {
            std::cout << notes.front() << "\n\n";
            notes.erase(notes.begin());
        }
        std::cout << (m_tables == "full" ? TextOf(comparison)
                      : m_tables == "brief"
                          ? BriefOf(comparison, Settings())
                          : TextOnClasses(comparison, Table::Read(folder.Path() / "flows.csv")))
                  << "\nResults: " << runs.string() << std::endl;
        Say(notes);
    }

    std::size_t TasksPerRun() const
    {
        return m_sweep.points.size() * m_variants.size();
    }

    const ProtocolVariant& VariantOf(std::size_t task) const
    {
        return m_variants[task % m_variants.size()];
    }

    std::size_t PointOf(std::size_t task) const
    {
        return task / m_protocols.size() % m_sweep.points.size();
    }

    uint64_t RunOf(std::size_t task) const
    {
        return m_firstRun + task / TasksPerRun();
    }

    Row TracesOf(std::size_t task) const
    {
        const bool listed = std::binary_search(m_traceRuns.begin(), m_traceRuns.end(), RunOf(task));
        return listed || m_traceRuns.empty() ? m_traces : Row{};
    }

    bool LacksFiles(std::size_t task, const ResultFolder& folder) override
    {
        const Row traces = TracesOf(task);
        return !traces.empty() && !TraceReceipts{folder, NameOf(task), KeyOf(task)}.Cover(traces);
    }

    std::string NameOf(std::size_t task) const override
    {
        const std::string point =
            m_sweep.names.empty() ? "" : "-point" + std::to_string(PointOf(task) + 1);
        std::string name = VariantOf(task).name;
        // A variant's values may hold anything, and must still differ in a file's name.
        const auto isOdd = [](char c) {
            return std::isalnum(static_cast<unsigned char>(c)) == 0 &&
                   std::string_view("-_.:+=").find(c) == std::string_view::npos;
        };
        if (name.size() > 100 || std::any_of(name.begin(), name.end(), isOdd))
        {
            name = VariantOf(task).type.name + "-" + Fingerprint(name).substr(0, 8);
        }
        return Join(Split(name, ':'), "-") + point + "-run" + std::to_string(RunOf(task));
    }

    /// Each task reads the input files anew. With another content, it would be another study's.
    void RequireSameFiles(std::size_t task, const ResultFolder& folder)
    {
        if (!std::filesystem::exists(folder.Path() / "tasks.csv"))
        {
            return;
        }
        StudySettings begun = ResultFolder::ReadSettings(folder.Path());
        for (const auto& [name, value] : SettingsAt(PointOf(task)))
        {
            if (name.rfind(CONTENT_OF, 0) == 0 && begun[name].find(value) == std::string::npos)
            {
                throw UserError("the file of --" + name.substr(CONTENT_OF.size()) +
                                " has changed since the study began. Restore it to resume, or "
                                "choose another --output");
            }
        }
    }

    Part Run(std::size_t task, const ResultFolder& folder) override
    {
        RequireSameFiles(task, folder);
        const Row traces = TracesOf(task);
        Part part = Simulate({ScenarioAt(PointOf(task)),
                              VariantOf(task).name,
                              RunOf(task),
                              traces,
                              folder.Path() / (traces.empty() ? "parts" : "traces") / NameOf(task),
                              task < m_protocols.size()});
        const std::vector<Row> files = std::move(part[TRACE_FILES]);
        part.erase(TRACE_FILES);
        if (const auto earlier = folder.Load(KeyOf(task)); earlier && !IsSameRun(*earlier, part))
        {
            part[WARNINGS].push_back({"Warning: a run of " + VariantOf(task).name +
                                      " gave another result when it was repeated for its traces. "
                                      "The tables have the later result."});
        }
        TraceReceipts{folder, NameOf(task), KeyOf(task)}.Write(traces, files);
        return part;
    }

    const Values& m_values;
    const Preamble& m_preamble;
    uint64_t m_firstRun{RngSeedManager::GetRun()};
    Sweep m_sweep;
    Row m_protocols;
    std::vector<ProtocolVariant> m_variants;
    Row m_kept;
    uint64_t m_runs;
    Row m_traces;
    /// Sorted; empty for all runs.
    std::vector<uint64_t> m_traceRuns;
    std::string m_tables;
    Row m_said;
    /// The settings that are recorded as the user wrote them.
    Row m_verbatim{"sweep", "given"};
    /// The scenario's options that the user has set.
    Row m_given;
    std::optional<std::pair<std::size_t, Scenario>> m_scenario;
    std::map<std::size_t, StudySettings> m_points;
    std::map<std::size_t, double> m_deadlinesMs;
    /// By the first run's task.
    std::map<std::size_t, RunsKey> m_keys;
    StudySettings m_settings;
};

std::vector<Option>
CompareOptions()
{
    Row usual = Protocols().own;
    for (const auto& external : ExternalOptimizers())
    {
        usual.push_back("eqpo:" + external.first);
    }
    usual.insert(usual.end(), {"eqpo", "aodv", "olsr"});
    std::vector<Option> options{
        {"protocols",
         Join(usual, ","),
         "Any of " + Join(ChiefProtocolNames(), ", ") +
             "; ideal and eqpo-oracle are bounds, eqpo:NAME uses another optimiser, and "
             "olsr:HelloInterval=4s is a variant"},
        {"reference", "", "The protocol that the others are compared with"},
        {"runs", "10", "How many runs, numbered from --RngRun on"},
        {"sweep",
         "",
         "An option or attribute and its values, as in --sweep=nodes=9,15,20 or nodes=10..50:10; "
         "may be repeated"},
        {"traces", "", "Further output for each run: any of " + Join(TraceNames(), ", ")},
        {"trace-runs", "", "The runs that write those traces, as in 1,4-6; by default all"},
        {"keep-runs-of",
         "",
         "After a rebuild, keep the earlier runs of these protocols, which you know are unchanged"},
        {"tables",
         "full",
         "What is printed: full; brief, which fits on a screen; or classes, the reference's QoS "
         "classes"}};
    const std::vector<Option> scenario = ScenarioOptions();
    options.insert(options.end(), scenario.begin(), scenario.end());
    return WithCampaignOptions(WithExternalOptions(options));
}

} // namespace

int
CompareMain(int argc, char* argv[])
{
    const bool own = argc > 0 && std::string(argv[0]).find("eqpo-compare") == std::string::npos;
    // Before the options, since checking an attribute may take a random stream.
    const Preamble preamble = Preamble::Find();
    return RunProgram(
        own ? std::filesystem::path(argv[0]).filename().string() : "eqpo-compare",
        "Simulates one network under several routing protocols, and compares their QoS.",
        CompareOptions,
        argc,
        argv,
        [&](const Arguments& arguments) {
            Study study(arguments.values, preamble);
            RunCampaign(arguments, study);
        });
}

} // namespace ns3::eqpo

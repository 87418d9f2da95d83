// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-study-tables.h"

#include "eqpo-file-lock.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/report/eqpo-comparison.h"
#include "helper/study/scenario/eqpo-replay-files.h"
#include "helper/study/scenario/eqpo-simulation.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr const char* TASKS_FILE = "tasks.csv";
constexpr const char* WARNINGS_FILE = "parts/warnings.txt";
constexpr const char* UNFINISHED_FILE = "parts/unfinished";
constexpr const char* UNPAIRED_FILE = "unpaired.csv";

Row
PointIn(const Row& task)
{
    return {task.begin() + static_cast<std::ptrdiff_t>(TaskList::Columns({}).size()), task.end()};
}

/// Which tasks have finished, and which of those the tables can show.
class Pairing
{
  public:
    Pairing(const Table& tasks, const ResultFolder& folder)
        : m_tasks(tasks)
    {
        for (const Row& task : tasks.rows)
        {
            const std::string& protocol = tasks.Text(task, "protocol");
            ++m_planned[protocol];
            if (folder.Load(tasks.Text(task, "key")))
            {
                m_runs[PointIn(task)][protocol].insert(tasks.Text(task, "run"));
                ++m_finished[protocol];
            }
        }
    }

    bool IsFinished(const Row& task) const
    {
        const auto point = m_runs.find(PointIn(task));
        const std::string& protocol = m_tasks.Text(task, "protocol");
        return point != m_runs.end() && point->second.count(protocol) != 0 &&
               point->second.at(protocol).count(m_tasks.Text(task, "run")) != 0;
    }

    /// @param task a finished one
    bool IsPaired(const Row& task) const
    {
        const auto& protocols = m_runs.at(PointIn(task));
        return std::all_of(protocols.begin(), protocols.end(), [&](const auto& protocol) {
            return protocol.second.count(m_tasks.Text(task, "run")) != 0;
        });
    }

    /// @return what is missing; nothing if the study is finished
    std::string Statement(std::size_t unpaired) const
    {
        std::size_t finished = 0;
        Row lacking;
        for (const auto& [protocol, planned] : m_planned)
        {
            const std::size_t done = m_finished.count(protocol) != 0 ? m_finished.at(protocol) : 0;
            finished += done;
            if (done < planned)
            {
                lacking.push_back(protocol + " has " + std::to_string(done) + " of " +
                                  std::to_string(planned));
            }
        }
        if (lacking.empty())
        {
            return "";
        }
        return "This study is unfinished: " + std::to_string(finished) + " of " +
               std::to_string(m_tasks.rows.size()) + " tasks are done, and " + Join(lacking, ", ") +
               ". At each point, the results are paired over the runs that all protocols have, "
               "apart from a protocol with none" +
               (unpaired > 0 ? "; " + std::string(UNPAIRED_FILE) + " has " +
                                   std::to_string(unpaired) + " more"
                             : "") +
               ". The missing runs may be the harder ones. Repeat the study's command to resume "
               "it, if need be with fewer --protocols.";
    }

  private:
    const Table& m_tasks;
    /// By point and protocol.
    std::map<Row, std::map<std::string, std::set<std::string>>> m_runs;
    /// Tasks, by protocol.
    std::map<std::string, std::size_t> m_planned;
    std::map<std::string, std::size_t> m_finished;
};

/// The tables of a result folder, filled task by task.
class ResultTables
{
  public:
    /// @param swept the names of the sweep's columns
    explicit ResultTables(const Row& swept)
    {
        for (const auto& [name, columns] : SimulationColumns())
        {
            all[name].header = columns;
        }
        for (const char* name : TABLES_BY_RUN)
        {
            Row& header = all[name].header;
            m_sweepAt[name] = static_cast<std::ptrdiff_t>(SweepPosition(header));
            header.insert(header.begin() + m_sweepAt[name], swept.begin(), swept.end());
        }
    }

    void Add(Part& part, const std::string& protocol, const Row& point)
    {
        for (const char* name : TABLES_BY_RUN)
        {
            for (Row row : part[name])
            {
                row.insert(row.begin() + m_sweepAt[name], point.begin(), point.end());
                all[name].rows.push_back(row);
            }
        }
        if (all["front"].rows.empty() && protocol.rfind("eqpo-oracle", 0) != 0)
        {
            all["front"].rows = part["front"];
            all["nodes"].rows = part["nodes"];
        }
    }

    std::map<std::string, Table> all;

  private:
    std::map<std::string, std::ptrdiff_t> m_sweepAt;
};

/// A protocol that delivers nothing at all is more often installed wrongly than that bad.
void
WarnOfSilence(const Table& runs, const ResultFolder& folder, Row& notes)
{
    const Row own = Split(ResultFolder::ReadSettings(folder.Path())["registered"], ',');
    for (const std::string& protocol : runs.Distinct("protocol"))
    {
        if (runs.Where("protocol", protocol).Sum("delivered") == 0)
        {
            notes.push_back(
                "Warning: " + protocol + " has delivered no packet in any run." +
                (Contains(own, protocol)
                     ? " If its helper needs Install(nodes) or another call after the stack, "
                       "register it as a ProtocolType whose install makes that call."
                     : ""));
        }
    }
}

} // namespace

Row
TaskList::Columns(const Row& swept)
{
    Row columns{"key", "settings", "task", "protocol", "run", "deadline_ms"};
    for (const std::string& name : swept)
    {
        columns.push_back(SWEEP_PREFIX + name);
    }
    return columns;
}

TaskList
TaskList::Read(const ResultFolder& folder)
{
    TaskList list;
    if (std::filesystem::exists(folder.Path() / TASKS_FILE))
    {
        list.table = Table::Read(folder.Path() / TASKS_FILE);
        const Row columns = Columns({});
        if (list.table.header.size() < columns.size() ||
            !std::equal(columns.begin(), columns.end(), list.table.header.begin()))
        {
            throw UserError((folder.Path() / TASKS_FILE).string() +
                            " must start with the columns " + Join(columns, ", "));
        }
    }
    if (std::filesystem::exists(folder.Path() / WARNINGS_FILE))
    {
        list.warnings = Split(ReadFile(folder.Path() / WARNINGS_FILE), '\n');
        list.warnings.erase(std::remove(list.warnings.begin(), list.warnings.end(), ""),
                            list.warnings.end());
    }
    return list;
}

void
TaskList::Write(const ResultFolder& folder) const
{
    const FileLock lock(folder.Path() / "parts" / "tables.lock", true);
    WriteFile(folder.Path() / UNFINISHED_FILE, "");
    WriteFile(folder.Path() / WARNINGS_FILE, Join(warnings, "\n"));
    WriteFile(folder.Path() / TASKS_FILE, table.Csv());
}

bool
AssembleTables(const ResultFolder& folder)
{
    // A report may be made while the study runs.
    const FileLock lock(folder.Path() / "parts" / "tables.lock", true);
    const TaskList list = TaskList::Read(folder);
    const Table& tasks = list.table;
    if (tasks.rows.empty())
    {
        return false;
    }
    const Pairing pairing(tasks, folder);
    ResultTables paired(PointIn(tasks.header));
    ResultTables unpaired(PointIn(tasks.header));
    ReplayFiles replay;
    Row notes = list.warnings;
    for (const Row& task : tasks.rows)
    {
        if (!pairing.IsFinished(task))
        {
            continue;
        }
        Part part = folder.Load(tasks.Text(task, "key")).value();
        ApplyDeadline(part, tasks.Number(task, "deadline_ms"));
        (pairing.IsPaired(task) ? paired : unpaired)
            .Add(part, tasks.Text(task, "protocol"), PointIn(task));
        replay.Take(part,
                    tasks.Text(task, "protocol"),
                    static_cast<uint64_t>(tasks.Number(task, "run")),
                    Join(PointIn(task), ", "));
        for (const Row& warning : part[WARNINGS])
        {
            if (!Contains(notes, warning.at(0)))
            {
                notes.push_back(warning.at(0));
            }
        }
    }
    if (paired.all["runs"].rows.empty())
    {
        return false;
    }
    WarnOfSilence(paired.all["runs"], folder, notes);
    const Table& others = unpaired.all["runs"];
    const std::string missing = pairing.Statement(others.rows.size());
    if (!missing.empty())
    {
        notes.insert(notes.begin(), missing);
    }
    folder.RecordNotes(notes);
    replay.Write(folder.Path());
    for (const auto& [name, table] : paired.all)
    {
        WriteFile(folder.Path() / (name + ".csv"), table.Csv());
    }
    std::filesystem::remove(folder.Path() / UNPAIRED_FILE);
    if (!others.rows.empty())
    {
        WriteFile(folder.Path() / UNPAIRED_FILE, others.Csv());
    }
    if (missing.empty())
    {
        std::filesystem::remove(folder.Path() / UNFINISHED_FILE);
    }
    return true;
}

bool
IsUnfinished(const std::filesystem::path& path)
{
    return std::filesystem::exists(path / UNFINISHED_FILE);
}

void
AssembleIfUnfinished(const std::filesystem::path& path)
{
    if (IsUnfinished(path) && !AssembleTables(ResultFolder(path)))
    {
        throw UserError("the study in " + path.string() +
                        " is not finished, and has no run yet that its protocols share; repeat its "
                        "command to resume it");
    }
}

} // namespace ns3::eqpo

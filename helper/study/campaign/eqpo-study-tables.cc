// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-study-tables.h"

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

Row
PointIn(const Row& task)
{
    return {task.begin() + static_cast<std::ptrdiff_t>(TaskColumns({}).size()), task.end()};
}

std::string
DescribeUnfinished(const Table& tasks, const Table& finished, std::size_t unpaired)
{
    Row protocols = tasks.Distinct("protocol");
    std::sort(protocols.begin(), protocols.end());
    Row lacking;
    for (const std::string& protocol : protocols)
    {
        const std::size_t done = finished.Where("protocol", protocol).rows.size();
        const std::size_t planned = tasks.Where("protocol", protocol).rows.size();
        if (done < planned)
        {
            lacking.push_back(protocol + " has " + std::to_string(done) + " of " +
                              std::to_string(planned));
        }
    }
    return "This study is unfinished: " + std::to_string(finished.rows.size()) + " of " +
           std::to_string(tasks.rows.size()) + " tasks are done, and " + Join(lacking, ", ") +
           ". At each point, the results are paired over the runs that all protocols have, apart "
           "from a protocol with none" +
           (unpaired > 0 ? "; unpaired.csv has " + std::to_string(unpaired) + " more" : "") +
           ". The missing runs may be the harder ones. Repeat the study's command to resume it, if "
           "need be with fewer --protocols.";
}

/// The tables of a result folder, filled task by task.
struct ResultTables
{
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
            sweepAt[name] = static_cast<std::ptrdiff_t>(SweepPosition(header));
            header.insert(header.begin() + sweepAt[name], swept.begin(), swept.end());
        }
    }

    void Add(Part& part, const std::string& protocol, const Row& point)
    {
        for (const auto& [name, place] : sweepAt)
        {
            for (const Row& row : part[name])
            {
                Row& added = all[name].rows.emplace_back(row);
                added.insert(added.begin() + place, point.begin(), point.end());
            }
        }
        if (all["front"].rows.empty() && protocol.rfind("eqpo-oracle", 0) != 0)
        {
            all["front"].rows = part["front"];
            all["nodes"].rows = part["nodes"];
            for (Row& row : all["front"].rows)
            {
                // The part of an earlier release has fewer columns.
                row.resize(all["front"].header.size());
            }
        }
    }

    std::map<std::string, Table> all;
    /// Where the sweep's columns start, in the tables that have rows for each run.
    std::map<std::string, std::ptrdiff_t> sweepAt;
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
TaskColumns(const Row& swept)
{
    Row columns{"key", "settings", "task", "protocol", "run", "deadline_ms"};
    for (const std::string& name : swept)
    {
        columns.push_back(SWEEP_PREFIX + name);
    }
    return columns;
}

Table
ReadTaskList(const ResultFolder& folder)
{
    const std::filesystem::path path = folder.Path() / TASKS_FILE;
    const Row columns = TaskColumns({});
    Table tasks = std::filesystem::exists(path) ? Table::Read(path) : Table{columns, {}};
    if (tasks.header.size() < columns.size() ||
        !std::equal(columns.begin(), columns.end(), tasks.header.begin()))
    {
        throw UserError(path.string() + " must start with the columns " + Join(columns, ", "));
    }
    return tasks;
}

void
WriteTaskList(const ResultFolder& folder, const Table& tasks, const Row& warnings)
{
    const FileLock lock(folder.Path() / "parts" / "tables.lock", true);
    WriteFile(folder.Path() / UNFINISHED_FILE, "");
    WriteFile(folder.Path() / WARNINGS_FILE, Join(warnings, "\n"));
    WriteFile(folder.Path() / TASKS_FILE, tasks.Csv());
}

bool
AssembleTables(const ResultFolder& folder)
{
    // A report may be made while the study runs.
    const FileLock lock(folder.Path() / "parts" / "tables.lock", true);
    const Table tasks = ReadTaskList(folder);
    Table finished{tasks.header, {}};
    // The finished runs, by point and protocol.
    std::map<Row, std::map<std::string, std::set<std::string>>> runs;
    for (const Row& task : tasks.rows)
    {
        if (folder.Load(tasks.Text(task, "key")))
        {
            finished.rows.push_back(task);
            runs[PointIn(task)][tasks.Text(task, "protocol")].insert(tasks.Text(task, "run"));
        }
    }
    ResultTables paired(PointIn(tasks.header));
    ResultTables unpaired(PointIn(tasks.header));
    ReplayFiles replay;
    Row notes = Split(ReadFileIfAny(folder.Path() / WARNINGS_FILE), '\n');
    notes.erase(std::remove(notes.begin(), notes.end(), ""), notes.end());
    for (const Row& task : finished.rows)
    {
        const Row point = PointIn(task);
        const std::string& protocol = tasks.Text(task, "protocol");
        const bool shared = std::all_of(runs[point].begin(), runs[point].end(), [&](auto& other) {
            return other.second.count(tasks.Text(task, "run")) != 0;
        });
        Part part = folder.Load(tasks.Text(task, "key")).value();
        ApplyDeadline(part, tasks.Number(task, "deadline_ms"));
        (shared ? paired : unpaired).Add(part, protocol, point);
        replay.Take(part,
                    protocol,
                    static_cast<uint64_t>(tasks.Number(task, "run")),
                    Join(point, ", "));
        for (const Row& warning : part[WARNINGS])
        {
            AddOnce(notes, warning.at(0));
        }
    }
    if (paired.all["runs"].rows.empty())
    {
        return false;
    }
    WarnOfSilence(paired.all["runs"], folder, notes);
    const Table& others = unpaired.all["runs"];
    const bool complete = finished.rows.size() == tasks.rows.size();
    if (!complete)
    {
        notes.insert(notes.begin(), DescribeUnfinished(tasks, finished, others.rows.size()));
    }
    folder.RecordNotes(notes);
    replay.Write(folder.Path());
    std::filesystem::remove(folder.Path() / "unpaired.csv");
    if (!others.rows.empty())
    {
        paired.all["unpaired"] = others;
    }
    folder.WriteTables(paired.all);
    if (complete)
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
RequireResults(const std::filesystem::path& path, const char* table)
{
    const bool noRun = IsUnfinished(path) && !AssembleTables(ResultFolder(path));
    if (noRun || !std::filesystem::exists(path / table))
    {
        throw UserError("the study in " + path.string() + " is not finished" +
                        (noRun ? ", and has no run yet that its protocols share" : "") +
                        "; repeat its command to resume it");
    }
}

} // namespace ns3::eqpo

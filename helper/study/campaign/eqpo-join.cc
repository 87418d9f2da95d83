// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-join.h"

#include "eqpo-study-tables.h"
#include "helper/study/program/eqpo-files.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/report/eqpo-comparison.h"
#include "helper/study/scenario/eqpo-replay-files.h"
#include "helper/study/scenario/eqpo-simulation.h"

#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// Names the folders that a joined one was made from.
constexpr const char* JOINED = "joined";

struct Input
{
    std::filesystem::path path;
    StudySettings settings;
    Row swept;
    Row protocols;
};

Input
Open(const std::filesystem::path& path)
{
    Input input{path, ResultFolder::ReadSettings(path), {}, {}};
    if (input.settings["program"] != "eqpo-compare")
    {
        throw UserError(path.string() +
                        " is no folder of eqpo-compare, and only those can be joined");
    }
    AssembleIfUnfinished(path);
    if (!std::filesystem::exists(path / "runs.csv"))
    {
        throw UserError("the study in " + path.string() +
                        " is not finished; repeat its command to resume it");
    }
    const Comparison comparison(Table::Read(path / "runs.csv"));
    input.swept = comparison.Swept();
    input.protocols = comparison.Protocols();
    return input;
}

/// @return whether a setting follows from a swept one, as the head does from the nodes
bool
FollowsFrom(const Row& swept, const std::string& name)
{
    const auto any = [&](const Row& names) {
        return std::any_of(names.begin(), names.end(), [&](const std::string& one) {
            return Contains(swept, one);
        });
    };
    if (name.rfind("content of ", 0) == 0)
    {
        return any({name.substr(std::string_view("content of ").size())});
    }
    return any({name}) ||
           (Contains({"nodes", "head", "source", "destination", "flow-count"}, name) &&
            any({"nodes",
                 "positions",
                 "mobility",
                 "links",
                 "link-filter",
                 "flows",
                 "flow-count",
                 "scenario"})) ||
           (name == "tx-power" && any({"link", "scenario"})) ||
           (Contains({"speed", "rate", "size", "start", "stop", "link"}, name) &&
            any({"scenario"}));
}

/// @return whether a setting named "set by NAME: ..." concerns the runs of both folders
bool
SetForBoth(const std::string& name, const Input& first, const Input& other)
{
    const std::size_t start = std::string_view("set by ").size();
    const std::string protocol = name.substr(start, name.find(": ") - start);
    return Contains(first.protocols, protocol) && Contains(other.protocols, protocol);
}

void
RequireAgreement(const Input& first, const Input& other)
{
    const std::string both =
        first.path.string() + " and " + other.path.string() + " cannot be joined: ";
    if (first.swept != other.swept)
    {
        throw UserError(both + "one sweeps " + Cite(Join(first.swept, ", ")) + " and the other " +
                        Cite(Join(other.swept, ", ")));
    }
    const auto difference = FirstDifference(
        first.settings,
        other.settings,
        [&](const std::string& name, const StudySettings&) {
            const auto has = [](const Input& input, const std::string& setting) {
                return input.settings.count(setting) != 0;
            };
            // What the user wrote out may follow from nothing.
            const bool given =
                (has(first, "given") && Contains(Split(first.settings.at("given"), ','), name)) ||
                (has(other, "given") && Contains(Split(other.settings.at("given"), ','), name));
            return Contains({"protocols",
                             "runs",
                             "RngRun",
                             "sweep",
                             "traces",
                             "program-build",
                             "given",
                             "registered",
                             JOINED},
                            name) ||
                   (name.rfind("set by ", 0) == 0 && !SetForBoth(name, first, other)) ||
                   has(first, "content of " + name) || (!given && FollowsFrom(first.swept, name));
        });
    if (difference)
    {
        throw UserError(both + *difference);
    }
    if (FirstDifference(
            first.settings,
            other.settings,
            [](const std::string& name, const StudySettings&) { return name != "program-build"; }))
    {
        std::cerr << first.path.string() << " and " << other.path.string()
                  << " come from different programs. Their scenarios of one name are taken to be "
                     "the same.\n";
    }
}

/// Orders the rows by their points: numbers by size, and other values as they first appear.
void
SortByPoint(Table& table, const Row& swept)
{
    for (auto name = swept.rbegin(); name != swept.rend(); ++name)
    {
        const std::string column = SWEEP_PREFIX + *name;
        std::map<std::string, std::pair<double, std::size_t>> ranks;
        for (const std::string& value : table.Distinct(column))
        {
            ranks.emplace(value, std::pair(ParseNumber(value).value_or(INFINITY), ranks.size()));
        }
        std::stable_sort(table.rows.begin(), table.rows.end(), [&](const Row& a, const Row& b) {
            return ranks.at(table.Text(a, column)) < ranks.at(table.Text(b, column));
        });
    }
}

/// @return the records of the run and point that the most protocols have one of
ReplayFiles
JoinReplays(const std::vector<std::filesystem::path>& paths)
{
    std::vector<ReplayFiles> replays;
    std::transform(paths.begin(), paths.end(), std::back_inserter(replays), ReplayFiles::Read);
    ReplayFiles fullest;
    for (ReplayFiles joined : replays)
    {
        for (const ReplayFiles& other : replays)
        {
            joined.Take(other);
        }
        if (joined.Protocols().size() > fullest.Protocols().size())
        {
            fullest = std::move(joined);
        }
    }
    return fullest;
}

/// @return the rows of one table in all folders, each run's only once
Table
JoinTable(const std::vector<Input>& inputs, const std::string& file)
{
    Table joined;
    std::map<Row, std::vector<Row>> known;
    for (const Input& input : inputs)
    {
        const Table table = Table::Read(input.path / file);
        if (!joined.header.empty() && joined.header != table.header)
        {
            throw UserError((input.path / file).string() +
                            " has other columns than the first folder's");
        }
        joined.header = table.header;
        std::map<Row, std::vector<Row>> own;
        for (const Row& row : table.rows)
        {
            Row key{table.Text(row, "protocol"), table.Text(row, "run")};
            for (const std::string& name : input.swept)
            {
                key.push_back(table.Text(row, SWEEP_PREFIX + name));
            }
            own[key].push_back(row);
            if (known.count(key) == 0)
            {
                joined.rows.push_back(row);
            }
        }
        for (const auto& [key, rows] : own)
        {
            if (known.emplace(key, rows).first->second != rows)
            {
                throw UserError((input.path / file).string() +
                                " cannot be joined: an earlier folder has other results for " +
                                key[0] + " in run " + key[1]);
            }
        }
    }
    return joined;
}

} // namespace

void
JoinFolders(const std::vector<std::filesystem::path>& paths, const std::filesystem::path& output)
{
    std::vector<Input> inputs;
    Row names;
    for (const std::filesystem::path& path : paths)
    {
        inputs.push_back(Open(path));
        RequireAgreement(inputs.front(), inputs.back());
        names.push_back(path.string());
    }
    std::map<std::string, Table> tables;
    for (const std::string name : TABLES_BY_RUN)
    {
        if (std::filesystem::exists(paths.front() / (name + ".csv")))
        {
            SortByPoint(tables[name] = JoinTable(inputs, name + ".csv"), inputs.front().swept);
        }
    }
    for (const Input& input : inputs)
    {
        if (tables["front"].rows.empty())
        {
            tables["front"] = Table::Read(input.path / "front.csv");
            tables["nodes"] = Table::Read(input.path / "nodes.csv");
        }
    }
    StudySettings settings;
    Row notes;
    for (const Input& input : inputs)
    {
        settings.insert(input.settings.begin(), input.settings.end());
        for (const std::string& note : ResultFolder::ReadNotes(input.path))
        {
            notes.push_back(input.path.string() + ": " + note);
        }
    }
    for (auto& [name, joined] : settings)
    {
        Row values;
        for (Input& input : inputs)
        {
            if (!input.settings[name].empty() && !Contains(values, input.settings[name]))
            {
                values.push_back(input.settings[name]);
            }
        }
        joined = Join(values, " + ");
    }
    settings[JOINED] = Join(names, " + ");
    const ReplayFiles replay = JoinReplays(paths);
    const ResultFolder folder(output);
    // Only the same join may be written over.
    folder.Prepare(settings,
                   [](const std::string& name, const StudySettings&) { return name != JOINED; });
    folder.Record(settings);
    folder.RecordNotes(notes);
    replay.Write(output);
    for (const auto& [name, table] : tables)
    {
        WriteFile(output / (name + ".csv"), table.Csv());
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-study-tables.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/report/eqpo-comparison.h"
#include "helper/study/report/eqpo-report.h"
#include "helper/study/scenario/eqpo-replay-files.h"
#include "helper/study/scenario/eqpo-simulation.h"

#include <algorithm>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

using Folders = std::vector<std::filesystem::path>;

/// One of the folders to be joined.
struct Input
{
    explicit Input(const std::filesystem::path& folder)
        : path(folder),
          settings(ResultFolder::ReadSettings(folder)),
          given(Split(SettingOf(settings, "given"), ','))
    {
        if (settings["program"] != "eqpo-compare")
        {
            throw UserError(path.string() +
                            " is no folder of eqpo-compare, and only those can be joined");
        }
        RequireResults(path, "runs.csv");
        const Comparison comparison(Table::Read(path / "runs.csv"));
        swept = comparison.swept;
        protocols = comparison.protocols;
    }

    std::filesystem::path path;
    StudySettings settings;
    /// The options that the user has set.
    Row given;
    Row swept;
    Row protocols;
};

/// @return whether a setting follows from the @p swept option, as the head does from the nodes
bool
FollowsFrom(const std::string& swept, const std::string& name)
{
    static const Row networkOptions =
        Split("nodes positions mobility links link-filter flows flow-count scenario", ' ');
    return name == swept || name == CONTENT_OF + swept || (name == "tx-power" && swept == "link") ||
           (Contains({"nodes", "head", "source", "destination", "flow-count"}, name) &&
            Contains(networkOptions, swept)) ||
           (Contains({"tx-power", "speed", "rate", "size", "start", "stop", "link"}, name) &&
            swept == "scenario");
}

bool
MayDifferInJoin(const std::string& name, const Input& first, const Input& other)
{
    static const Row free =
        Split("protocols runs RngRun sweep traces program-build given registered joined", ' ');
    if (name.rfind(SET_BY, 0) == 0)
    {
        const std::string protocol = name.substr(SET_BY.size(), name.find(": ") - SET_BY.size());
        return !Contains(first.protocols, protocol) || !Contains(other.protocols, protocol);
    }
    const auto decides = [&](const std::string& swept) { return FollowsFrom(swept, name); };
    // An option that the user has set follows from no other.
    return Contains(free, name) || first.settings.count(CONTENT_OF + name) != 0 ||
           (!Contains(first.given, name) && !Contains(other.given, name) &&
            std::any_of(first.swept.begin(), first.swept.end(), decides));
}

void
RequireAgreement(const Input& first, const Input& other)
{
    const std::string both = first.path.string() + " and " + other.path.string();
    if (first.swept != other.swept)
    {
        throw UserError(both + " cannot be joined: one sweeps " + Cite(Join(first.swept, ", ")) +
                        " and the other " + Cite(Join(other.swept, ", ")));
    }
    const auto mayDiffer = [&](const std::string& name, const StudySettings&) {
        return MayDifferInJoin(name, first, other);
    };
    if (const auto difference = FirstDifference(first.settings, other.settings, mayDiffer))
    {
        throw UserError(both + " cannot be joined: " + *difference);
    }
    if (SettingOf(first.settings, "program-build") != SettingOf(other.settings, "program-build"))
    {
        std::cerr << both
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
JoinReplays(const Folders& paths)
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

/**
 * Writes the runs and replays of several result folders of eqpo-compare into one. They may differ
 * in their protocols, their runs and the values of their sweeps.
 * @throws UserError if they differ in anything else, or give one run different results
 */
void
JoinFolders(const Folders& paths, const std::filesystem::path& output)
{
    std::vector<Input> inputs;
    Row names;
    for (const std::filesystem::path& path : paths)
    {
        inputs.emplace_back(path);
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
    std::map<std::string, Row> values;
    Row notes;
    for (const Input& input : inputs)
    {
        if (tables["front"].rows.empty())
        {
            tables["front"] = Table::Read(input.path / "front.csv");
            tables["nodes"] = Table::Read(input.path / "nodes.csv");
        }
        for (const auto& [name, value] : input.settings)
        {
            AddOnce(values[name], value);
        }
        for (const std::string& note : ResultFolder::ReadNotes(input.path))
        {
            notes.push_back(input.path.string() + ": " + note);
        }
    }
    StudySettings settings;
    for (auto& [name, all] : values)
    {
        all.erase(std::remove(all.begin(), all.end(), ""), all.end());
        settings[name] = Join(all, " + ");
    }
    settings["joined"] = Join(names, " + ");
    const ReplayFiles replay = JoinReplays(paths);
    const ResultFolder folder(output);
    // Only the same join may be written over.
    folder.Prepare(settings,
                   [](const std::string& name, const StudySettings&) { return name != "joined"; });
    folder.Record(settings);
    folder.RecordNotes(notes);
    replay.Write(output);
    folder.WriteTables(tables);
}

Folders
InputsOf(const std::string& given)
{
    Folders inputs;
    for (const std::string& input :
         std::filesystem::exists(given) ? Row{given} : Split(given, '\n'))
    {
        const Row pieces = std::filesystem::exists(input) ? Row{input} : Split(input, ',');
        inputs.insert(inputs.end(), pieces.begin(), pieces.end());
    }
    return inputs;
}

/// @return the folders of each scenario. Those that sweep it are one group.
std::vector<Folders>
ByScenario(const Folders& inputs)
{
    std::map<std::string, std::size_t> indices;
    std::vector<Folders> groups;
    for (const std::filesystem::path& input : inputs)
    {
        StudySettings settings = ResultFolder::ReadSettings(input);
        if (settings["program"] != "eqpo-compare")
        {
            return {inputs};
        }
        const bool swept = (" " + settings["sweep"]).find(" scenario=") != std::string::npos;
        const std::size_t index =
            indices.emplace(swept ? "" : settings["scenario"], indices.size()).first->second;
        groups.resize(indices.size());
        groups[index].push_back(input);
    }
    return groups;
}

StudyReport
ReportOnFolder(const std::filesystem::path& folder, const Values& values)
{
    StudySettings settings = ResultFolder::ReadSettings(folder);
    if (settings["program"] == "eqpo-report")
    {
        throw UserError(folder.string() +
                        " holds only a report on other folders; give those: " + settings["joined"]);
    }
    if (settings["program"] == "eqpo-paper")
    {
        values.RefuseWith({"reference"}, "a folder of eqpo-paper");
        RequireResults(folder, "accuracy.csv");
        return ReportOnAccuracy(folder);
    }
    RequireResults(folder, "runs.csv");
    return ReportOnComparison(folder, values.Text("reference"));
}

StudyReport
ReportOnGroups(const std::vector<Folders>& groups,
               const std::filesystem::path& output,
               const Values& values)
{
    const StudySettings settings{{"format", std::to_string(RESULT_FORMAT)},
                                 {"program", "eqpo-report"},
                                 {"joined", Join(Split(values.Text("input"), '\n'), ",")}};
    const ResultFolder folder(output);
    folder.Prepare(settings, {});
    folder.Record(settings);
    Folders studies;
    for (const Folders& group : groups)
    {
        studies.push_back(group.size() == 1
                              ? group.front()
                              : output / ("part" + std::to_string(studies.size() + 1)));
        if (group.size() > 1)
        {
            JoinFolders(group, studies.back());
        }
        RequireResults(studies.back(), "runs.csv");
    }
    return ReportOnScenarios(studies, values.Text("reference"));
}

void
WriteReport(const Arguments& arguments)
{
    const Values& values = arguments.values;
    if (!values.IsSet("input"))
    {
        throw UserError("give the result folder with --input=DIR");
    }
    const Folders inputs = InputsOf(values.Text("input"));
    const std::vector<Folders> groups = ByScenario(inputs);
    std::filesystem::path folder = inputs.front();
    if (inputs.size() > 1 || values.IsSet("output"))
    {
        folder = values.IsSet("output")
                     ? values.Text("output")
                     : "results/joined-" + Fingerprint(values.Text("input")).substr(0, 8);
        if (groups.size() == 1)
        {
            JoinFolders(inputs, folder);
        }
    }
    const StudyReport report =
        groups.size() > 1 ? ReportOnGroups(groups, folder, values) : ReportOnFolder(folder, values);
    for (const std::filesystem::path& input : inputs)
    {
        for (const std::string& note : ResultFolder::ReadNotes(input))
        {
            std::cout << (inputs.size() > 1 ? input.string() + ": " : "") << note << "\n\n";
        }
    }
    std::cout << report.text;
    WritePage(report, folder);
    std::cout << "\nReport: " << (folder / "report.html").string() << '\n';
}

} // namespace

int
ReportMain(int argc, char* argv[])
{
    return RunProgram(
        "eqpo-report",
        "Turns a result folder into a table, a web page and figures.",
        {{"input",
          "",
          "A result folder of eqpo-compare or eqpo-paper; several of eqpo-compare go into one "
          "report"},
         {"output", "", "The folder for the joined results; by default one under results/"},
         {"reference", "", "The protocol that the others are compared with"}},
        argc,
        argv,
        WriteReport);
}

} // namespace ns3::eqpo

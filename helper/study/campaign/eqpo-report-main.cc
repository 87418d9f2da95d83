// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-join.h"
#include "eqpo-study-tables.h"
#include "helper/study/eqpo-programs.h"
#include "helper/study/program/eqpo-arguments.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/report/eqpo-report.h"

#include <iostream>

namespace ns3::eqpo
{

namespace
{

using Folders = std::vector<std::filesystem::path>;

Folders
InputsOf(const std::string& given)
{
    Folders inputs;
    for (const std::string& input :
         std::filesystem::exists(given) ? Row{given} : Split(given, '\n'))
    {
        for (const std::string& piece :
             std::filesystem::exists(input) ? Row{input} : Split(input, ','))
        {
            inputs.emplace_back(piece);
        }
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

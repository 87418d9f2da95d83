// SPDX-License-Identifier: GPL-2.0-only

// Turns a result folder into a table, a web page and figures.

#include "ns3/eqpo-report.h"

#include "ns3/eqpo-arguments.h"
#include "ns3/eqpo-join.h"
#include "ns3/eqpo-result-folder.h"

#include <iostream>

using namespace ns3::eqpo;

namespace
{

/// @return the one input, or the folder in which several have been joined
std::filesystem::path
FolderOf(const Values& values)
{
    const std::string& given = values.Text("input");
    if (std::filesystem::exists(given) && !values.IsSet("output"))
    {
        return given;
    }
    std::vector<std::filesystem::path> inputs;
    for (const std::string& input : Split(given, '\n'))
    {
        for (const std::string& piece :
             std::filesystem::exists(input) ? Row{input} : Split(input, ','))
        {
            inputs.emplace_back(piece);
        }
    }
    if (inputs.size() == 1 && !values.IsSet("output"))
    {
        return inputs.front();
    }
    std::filesystem::path output = values.IsSet("output")
                                       ? values.Text("output")
                                       : "results/joined-" + Fingerprint(given).substr(0, 8);
    JoinFolders(inputs, output);
    return output;
}

void
WriteReport(const Arguments& arguments)
{
    if (!arguments.values.IsSet("input"))
    {
        throw UserError("give the result folder with --input=DIR");
    }
    const std::filesystem::path folder = FolderOf(arguments.values);
    const bool paper = ResultFolder::ReadSettings(folder)["program"] == "eqpo-paper";
    if (!std::filesystem::exists(folder / (paper ? "accuracy.csv" : "runs.csv")))
    {
        throw UserError("the study in " + folder.string() +
                        " is not finished; repeat its command to resume it");
    }
    const StudyReport report = paper ? ReportOnAccuracy(folder) : ReportOnComparison(folder);
    std::cout << report.text;
    WritePage(report, folder);
    std::cout << "\nReport: " << (folder / "report.html").string() << '\n';
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(
        "eqpo-report",
        "Turns a result folder into a table, a web page and figures.",
        {{"input",
          "",
          "A result folder of eqpo-compare or eqpo-paper; several of eqpo-compare are joined"},
         {"output", "", "The folder for the joined results; by default one under results/"}},
        argc,
        argv,
        WriteReport);
}

// SPDX-License-Identifier: GPL-2.0-only

// Turns a result folder into a table, a web page and figures.

#include "ns3/eqpo-report.h"

#include "ns3/eqpo-arguments.h"
#include "ns3/eqpo-result-folder.h"

#include <iostream>

using namespace ns3::eqpo;

namespace
{

void
WriteReport(const Arguments& arguments)
{
    if (!arguments.values.IsSet("input"))
    {
        throw UserError("give the result folder with --input=DIR");
    }
    const std::filesystem::path folder = arguments.values.Text("input");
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
    return RunProgram("eqpo-report",
                      "Turns a result folder into a table, a web page and figures.",
                      {{"input", "", "A result folder of eqpo-compare or eqpo-paper"}},
                      argc,
                      argv,
                      WriteReport);
}

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-opening.h"
#include "eqpo-plain-names.h"
#include "eqpo-report.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Adds the rows of @p more to @p table, and any columns that it lacks, with empty cells for both.
void
AppendRows(Table& table, const Table& more)
{
    for (const std::string& column : more.header)
    {
        if (!Contains(table.header, column))
        {
            table.header.push_back(column);
        }
    }
    for (Row& row : table.rows)
    {
        row.resize(table.header.size());
    }
    for (const Row& row : more.rows)
    {
        Row& cells = table.rows.emplace_back();
        for (const std::string& column : table.header)
        {
            cells.push_back(Contains(more.header, column) ? more.Text(row, column) : "");
        }
    }
}

/// @return @p table with only those of its columns that @p other has too
Table
SharedColumns(const Table& table, const Table& other)
{
    Table shared = table.Turned();
    const auto lacking = [&](const Row& column) { return !Contains(other.header, column.front()); };
    shared.rows.erase(std::remove_if(shared.rows.begin(), shared.rows.end(), lacking),
                      shared.rows.end());
    return shared.Turned();
}

/// @return a study's runs with one swept option, which names the scenario and its own point
Table
RunsByScenario(const Comparison& study)
{
    const Table& runs = study.Rows();
    const auto isSwept = [](const std::string& column) {
        return column.rfind(SWEEP_PREFIX, 0) == 0;
    };
    Table table{{std::string(SWEEP_PREFIX) + "scenario"}, {}};
    std::remove_copy_if(runs.header.begin(),
                        runs.header.end(),
                        std::back_inserter(table.header),
                        isSwept);
    for (const Row& run : runs.rows)
    {
        Row point;
        Row& cells = table.rows.emplace_back(1);
        for (std::size_t i = 0; i < run.size(); ++i)
        {
            (isSwept(runs.header[i]) ? point : cells).push_back(run[i]);
        }
        cells.front() =
            runs.Text(run, "scenario") + (point.empty() ? "" : ", " + PlainPoint(study, point));
    }
    return table;
}

} // namespace

StudyReport
ReportOnScenarios(const std::vector<std::filesystem::path>& folders, const std::string& reference)
{
    StudyReport report;
    Table runs;
    Row names;
    Row deadlines;
    Row own;
    for (const std::filesystem::path& folder : folders)
    {
        const Comparison study(Table::Read(folder / "runs.csv"));
        // An older folder lacks columns, and the overview keeps to what all have.
        const Table more = RunsByScenario(study);
        runs = runs.header.empty() ? Table{more.header, {}} : SharedColumns(runs, more);
        AppendRows(runs, SharedColumns(more, runs));
        StudyReport& part = report.parts.emplace_back(
            ReportOnComparison(folder, Contains(study.Protocols(), reference) ? reference : ""));
        part.title = names.emplace_back(Join(study.Rows().Distinct("scenario"), ", "));
        AppendRows(report.summary, part.summary);
        report.text +=
            (report.text.empty() ? "" : "\n") + ("Scenario " + part.title + "\n\n") + part.text;
        for (const std::string& note : ResultFolder::ReadNotes(folder))
        {
            report.caveats.push_back(part.title + ": " + note);
        }
        deadlines.push_back(DeadlineOf(ResultFolder::ReadSettings(folder)));
        own.push_back(part.title + " " + deadlines.back());
    }
    const bool same = std::equal(deadlines.begin() + 1, deadlines.end(), deadlines.begin());
    const Comparison comparison(runs, reference);
    const MetricViews views(comparison, same ? deadlines.front() : "the deadline");
    report.title = "Quality of service: " + Join(comparison.Protocols(), ", ");
    report.subject = "Scenarios " + Join(names, ", ") + ". Each has its own part below." +
                     (same ? "" : " Their deadlines differ: " + Join(own, ", ") + ".");
    report.Add(report.opening, views.MeanFigures(*comparison.ChiefMetrics().front()).front());
    AddOpening(views, report);
    return report;
}

} // namespace ns3::eqpo

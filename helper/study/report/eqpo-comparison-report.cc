// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"
#include "helper/study/program/eqpo-result-folder.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t OPENING_COLUMNS = 4;

/// @return such as "150 ms"; "the deadline" if the study has several
std::string
DeadlineOf(const std::filesystem::path& folder)
{
    const std::string deadline = ResultFolder::ReadSettings(folder)["deadline"];
    return ParseNumber(deadline) ? deadline + " ms" : "the deadline";
}

/// Completes the first screen: the title, the verdict, what is missing, a table and a figure.
void
AddOpening(const Comparison& comparison, StudyReport& report)
{
    std::vector<Metric> metrics = comparison.ChiefMetrics();
    // Where the delay bound is swept, energy is the question, unless lifetime is.
    const Metric* energy = comparison.Find("energy-median");
    if (energy != nullptr && comparison.Lifetime() == nullptr &&
        Contains(comparison.swept, "delay-bound"))
    {
        metrics.insert(metrics.begin(), *energy);
    }
    const std::size_t points = comparison.points.size();
    const std::size_t count = std::min(points, OPENING_COLUMNS);
    std::vector<Row> shown{comparison.points.front()};
    while (shown.size() < count)
    {
        shown.push_back(comparison.points[shown.size() * (points - 1) / (count - 1)]);
    }
    const Table table = OverviewOf(comparison, metrics.front(), shown, &Metric::title).Turned();
    std::string heading = points == 1 ? "Over all runs" : metrics.front().title;
    if (points > OPENING_COLUMNS)
    {
        heading += " at " + std::to_string(OPENING_COLUMNS) + " of " + Counted(points, "point");
    }
    heading += ", with 95% intervals";
    if (table.Csv().find(" n=") != std::string::npos)
    {
        heading += ". n= counts the runs that gave a value";
    }
    report.opening.Add("overview", heading, table);
    if (report.opening.figures.empty())
    {
        report.opening.Add(ChiefFigure(comparison));
    }
    report.title = "Quality of service: " + Join(comparison.protocols, ", ");
    report.subject = Trim(report.subject + " " + BoundsNote(comparison));
    report.notes.push_back(OverallVerdict(comparison, metrics));
    report.caveats.push_back(FallbacksNote(comparison));
    report.caveats.push_back(BatteriesNote(comparison));
    report.caveats.push_back(comparison.missing);
}

/// @return the rows of all @p tables under @p header, with empty cells where one lacks a column
Table
Stacked(const Row& header, const std::vector<Table>& tables)
{
    Table stacked{header, {}};
    for (const Table& table : tables)
    {
        for (const Row& row : table.rows)
        {
            Row& cells = stacked.rows.emplace_back();
            for (const std::string& column : header)
            {
                cells.push_back(Contains(table.header, column) ? table.Text(row, column) : "");
            }
        }
    }
    return stacked;
}

/// @return a study's runs with one swept option, which names the scenario and its own point
Table
RunsByScenario(const Comparison& study)
{
    Table runs = study.table;
    for (Row& run : runs.rows)
    {
        run.push_back(runs.Text(run, "scenario") +
                      PlainPoint(", ", study.swept, study.PointOf(run)));
    }
    for (std::string& column : runs.header)
    {
        column.insert(0, column.rfind(SWEEP_PREFIX, 0) == 0 ? "own_" : "");
    }
    runs.header.push_back(std::string(SWEEP_PREFIX) + "scenario");
    return runs;
}

} // namespace

StudyReport
ReportOnComparison(const std::filesystem::path& folder, const std::string& reference)
{
    const Comparison comparison(Table::Read(folder / "runs.csv"), reference, DeadlineOf(folder));
    StudyReport report;
    report.text = TextOf(comparison);
    report.subject = SubjectOf(comparison, ResultFolder::ReadSettings(folder));
    report.caveats = ResultFolder::ReadNotes(folder);
    report.summary = SummaryOf(comparison);
    report.source = folder;
    AddTradeOff(comparison, report);
    AddOpening(comparison, report);
    AddBatteries(comparison, report);
    AddMetrics(comparison, report);
    AddPackets(comparison, report);
    AddRoutes(comparison, report);
    const std::string method =
        "In each run all protocols meet the same positions, movement and send times. Delay, jitter "
        "and hops are those of the delivered packets, and n= counts the runs that delivered any. A "
        "verdict counts the runs in which either protocol was better (the sign test, at 5%). Its "
        "amount is the mean difference for a percentage, and the median difference otherwise.";
    report.TopicNamed("All findings").notes = Concatenated({method}, FindingsOf(comparison));
    return report;
}

StudyReport
ReportOnScenarios(const std::vector<std::filesystem::path>& folders, const std::string& reference)
{
    StudyReport report;
    std::vector<Table> runs;
    Row names;
    Row texts;
    Row deadlines;
    const std::string deadline = DeadlineOf(folders.front());
    bool sameDeadline = true;
    for (const std::filesystem::path& folder : folders)
    {
        const Comparison study(Table::Read(folder / "runs.csv"));
        runs.push_back(RunsByScenario(study));
        StudyReport& part = report.parts.emplace_back(
            ReportOnComparison(folder, Contains(study.protocols, reference) ? reference : ""));
        part.title = names.emplace_back(Join(study.table.Distinct("scenario"), ", "));
        texts.push_back("Scenario " + part.title + "\n\n" + part.text);
        deadlines.push_back(part.title + " " + DeadlineOf(folder));
        sameDeadline &= DeadlineOf(folder) == deadline;
        for (const std::string& note : ResultFolder::ReadNotes(folder))
        {
            report.caveats.push_back(part.title + ": " + note);
        }
        Row columns = report.summary.header;
        for (const std::string& name : part.summary.header)
        {
            AddOnce(columns, name);
        }
        report.summary = Stacked(columns, {report.summary, part.summary});
    }
    // An older folder lacks columns, and the overview keeps to what all have.
    Row shared = runs.front().header;
    for (const Table& table : runs)
    {
        const auto lacks = [&](const std::string& name) { return !Contains(table.header, name); };
        shared.erase(std::remove_if(shared.begin(), shared.end(), lacks), shared.end());
    }
    report.text = Join(texts, "\n");
    report.subject =
        "Scenarios " + Join(names, ", ") + ". Each has its own part below." +
        (sameDeadline ? "" : " Their deadlines differ: " + Join(deadlines, ", ") + ".");
    AddOpening(
        Comparison(Stacked(shared, runs), reference, sameDeadline ? deadline : "the deadline"),
        report);
    return report;
}

} // namespace ns3::eqpo

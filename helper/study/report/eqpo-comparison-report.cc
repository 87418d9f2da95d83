// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison-text.h"
#include "eqpo-plain-names.h"
#include "eqpo-report-topics.h"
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

/// @return such as "1 node" or "9 to 15 nodes"
std::string
SpanOf(Row values, const std::string& noun)
{
    std::sort(values.begin(), values.end(), [](const std::string& a, const std::string& b) {
        return ParseNumber(a) < ParseNumber(b);
    });
    return (values.front() == values.back() ? "" : values.front() + " to ") + values.back() + " " +
           noun + (values.back() == "1" ? "" : "s");
}

/// @return what was simulated
std::string
SubjectOf(const Comparison& comparison, StudySettings settings)
{
    const Table& runs = comparison.Rows();
    const auto has = [&](const char* name) { return ParseNumber(settings[name]).has_value(); };
    std::string text = "Scenario " + Listed(runs.Distinct("scenario"), "and") + ": " +
                       SpanOf(runs.Distinct("nodes"), "node");
    if (has("flow-count"))
    {
        text += ", " + SpanOf({settings["flow-count"]}, "flow");
        const Row traffic = Split(settings["traffic"], ',');
        if (settings["traffic"] == "mixed")
        {
            text += " (a call, a video and a TCP download in turn)";
        }
        else if (has("rate") && has("size") && !Contains(traffic, "tcp") &&
                 !Contains(traffic, "mixed"))
        {
            text += " of " + settings["rate"] + " packets/s with " + settings["size"] + " bytes";
        }
    }
    if (has("start") && has("stop"))
    {
        text += ", traffic from " + settings["start"] + " s to " + settings["stop"] + " s";
    }
    Row counts;
    for (const auto& [point, protocol] : comparison.Cases())
    {
        counts.push_back(std::to_string(comparison.Runs(point, protocol)));
    }
    Row sweeps;
    for (const std::string& option : comparison.Swept())
    {
        const std::size_t values = runs.Distinct(SWEEP_PREFIX + option).size();
        sweeps.push_back(PlainOption(option) + ", " + Counted(values, "value"));
    }
    return text + ". Each protocol has " + SpanOf(counts, "run") +
           (sweeps.empty() ? "" : " at each point. Swept: ") + Join(sweeps, "; ") + ".";
}

/// @return a row for each protocol, with the chief metrics, or with @p lead at a few of the points
Table
OpeningTable(const Comparison& comparison, const Metric& lead)
{
    const std::vector<Row>& points = comparison.Points();
    Table columns{Concatenated({"Protocol"}, comparison.Protocols()), {}};
    const auto add = [&](const std::string& title, const Metric& metric, const Row& point) {
        Row& cells = columns.rows.emplace_back(1, title);
        for (const Comparison::Pair& single : SinglesOf(comparison))
        {
            cells.push_back(MetricCells(comparison, {metric}, point, single).back());
        }
    };
    const std::vector<Metric> metrics = OpeningMetrics(comparison);
    const std::size_t count = std::min(points.size(), OPENING_COLUMNS);
    for (std::size_t i = 0; count == 1 && i < metrics.size(); ++i)
    {
        add(metrics[i].title, metrics[i], points.front());
    }
    for (std::size_t i = 0; count > 1 && i < count; ++i)
    {
        const Row& point = points[i * (points.size() - 1) / (count - 1)];
        add(PlainPoint("", comparison.Swept(), point), lead, point);
    }
    return columns.Turned();
}

/// Completes the first screen: the title, the verdict, what is missing, a table and a figure.
void
AddOpening(const Comparison& comparison, StudyReport& report)
{
    std::vector<Metric> metrics = comparison.ChiefMetrics();
    // Where the delay bound is swept, energy is the question.
    const Metric* energy = comparison.Find("energy-median");
    if (energy != nullptr && Contains(comparison.Swept(), "delay-bound"))
    {
        metrics.insert(metrics.begin(), *energy);
    }
    const Table table = OpeningTable(comparison, metrics.front());
    const std::size_t points = comparison.Points().size();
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
    report.title = "Quality of service: " + Join(comparison.Protocols(), ", ");
    report.subject = Trim(report.subject + " " + BoundsNote(comparison));
    report.notes.push_back(OverallVerdict(comparison, metrics));
    report.caveats.push_back(comparison.Missing());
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
    Table runs = study.Rows();
    for (Row& run : runs.rows)
    {
        run.push_back(runs.Text(run, "scenario") +
                      PlainPoint(", ", study.Swept(), study.PointOf(run)));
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
    AddMetrics(comparison, report);
    AddPackets(comparison, report);
    AddRoutes(comparison, report);
    std::string method =
        "In each run all protocols meet the same positions, movement and send times. Delay, jitter "
        "and hops are those of the delivered packets, and n= counts the runs that delivered any. A "
        "verdict counts the runs in which either protocol was better (the sign test, at 5%). Its "
        "amount is the mean difference for a percentage, and the median difference otherwise.";
    if (comparison.Find("in-time") != nullptr)
    {
        method += " In time means within " + comparison.Deadline() + ".";
    }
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
            ReportOnComparison(folder, Contains(study.Protocols(), reference) ? reference : ""));
        part.title = names.emplace_back(Join(study.Rows().Distinct("scenario"), ", "));
        texts.push_back("Scenario " + part.title + "\n\n" + part.text);
        deadlines.push_back(part.title + " " + DeadlineOf(folder));
        sameDeadline &= DeadlineOf(folder) == deadline;
        for (const std::string& note : ResultFolder::ReadNotes(folder))
        {
            report.caveats.push_back(part.title + ": " + note);
        }
        Row columns = report.summary.header;
        std::copy_if(part.summary.header.begin(),
                     part.summary.header.end(),
                     std::back_inserter(columns),
                     [&](const std::string& name) { return !Contains(columns, name); });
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

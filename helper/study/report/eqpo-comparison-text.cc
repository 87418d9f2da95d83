// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t TERMINAL_COLUMNS = 100;
constexpr std::size_t BRIEF_ROWS = 8;

/// @return the estimate or, where too many runs ended too soon for one, a bound on it
std::string
EstimateText(const Measured& found, int decimals)
{
    const auto [least, most] = found.possible;
    if (found.censored == 0 || least == most || (std::isinf(least) && std::isinf(most)))
    {
        return found.estimate.Text(decimals);
    }
    const bool above = std::isfinite(least) && (most > 0 || std::isinf(most));
    return (above ? ">" : "<") + Estimate{above ? least : most}.Text(decimals);
}

/// @return the name of @p pair, its number of runs, and a cell for each metric
Row
MetricCells(const Comparison& comparison,
            const std::vector<Metric>& metrics,
            const Row& point,
            const Comparison::Pair& pair)
{
    const auto& [protocol, baseline] = pair;
    const std::size_t runs = comparison.Runs(point, protocol, baseline);
    Row cells{baseline.empty() ? protocol : protocol + " - " + baseline, std::to_string(runs)};
    for (const Metric& metric : metrics)
    {
        const Measured found = comparison.Measure(metric, point, protocol, baseline);
        // A large value needs no decimals.
        const double size = std::abs(found.estimate.mean);
        const int most = size >= 1000 ? 0 : size >= 10 ? 1 : metric.decimals;
        cells.push_back(EstimateText(found, std::min(metric.decimals, most)));
        if (!baseline.empty())
        {
            cells.back() += " " + std::to_string(found.better) + "/" + std::to_string(found.equal) +
                            "/" + std::to_string(found.worse);
        }
        else if (found.estimate.runs > 0 && found.estimate.runs < runs)
        {
            // A run that delivers nothing has no delay.
            cells.back() += " n=" + std::to_string(found.estimate.runs);
        }
    }
    return cells;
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

/// @return a column for each of @p pairs, in as many blocks as the terminal needs
std::string
ColumnsAt(const Comparison& runs, const Row& point, const std::vector<Comparison::Pair>& pairs)
{
    Table block{{pairs.front().second.empty() ? "protocol" : "difference", "runs"}, {}};
    for (const Metric& metric : runs.metrics)
    {
        block.header.push_back(metric.label);
    }
    std::string text;
    for (const Comparison::Pair& pair : pairs)
    {
        const std::string narrower = block.Turned().Aligned();
        block.rows.push_back(MetricCells(runs, runs.metrics, point, pair));
        const Row lines = Split(block.Turned().Aligned(), '\n');
        const auto tooLong = [](const std::string& line) { return line.size() > TERMINAL_COLUMNS; };
        if (block.rows.size() > 1 && std::any_of(lines.begin(), lines.end(), tooLong))
        {
            text += narrower + '\n';
            block.rows = {block.rows.back()};
        }
    }
    return text + block.Turned().Aligned() + '\n';
}

/// @return the report's metrics as summary.csv has them, and then the other columns of results
std::vector<Metric>
SummaryMetrics(const Comparison& comparison)
{
    std::vector<Metric> metrics = comparison.metrics;
    Row taken{"scenario", "protocol", "nodes", "run"};
    for (Metric& metric : metrics)
    {
        metric.factor = 1;
        metric.name = metric.statistic == Metric::MEDIAN ? metric.column + "_median"
                      : metric.statistic == Metric::MEAN
                          ? metric.column + (metric.base.empty() ? "" : "_percent")
                          : Join(Split(metric.name, '-'), "_");
        taken.push_back(metric.IsCensored() ? metric.column : metric.name);
    }
    const Table& runs = comparison.table;
    for (const std::string& column : runs.header)
    {
        const auto hasNumber = [&](const Row& run) {
            return runs.Text(run, column).empty() || ParseNumber(runs.Text(run, column));
        };
        if (!Contains(taken, column) && column.rfind(SWEEP_PREFIX, 0) != 0 &&
            runs.Distinct(column) != Row{""} &&
            std::all_of(runs.rows.begin(), runs.rows.end(), hasNumber))
        {
            metrics.push_back({column, column, 0, Metric::COST, Metric::MEAN, column});
        }
    }
    return metrics;
}

} // namespace

Table
TableByPoint(const Comparison& comparison, const Row& columns)
{
    Row header = comparison.swept;
    std::transform(header.begin(), header.end(), header.begin(), PlainOption);
    return {Concatenated(header, columns), {}};
}

Table
MetricTable(const Comparison& comparison,
            const std::vector<Metric>& metrics,
            const std::vector<Comparison::Pair>& pairs)
{
    const bool singles = pairs.empty() || pairs.front().second.empty();
    Table table = TableByPoint(comparison, {singles ? "Protocol" : "Difference", "Runs"});
    for (const Metric& metric : metrics)
    {
        table.header.push_back(metric.title);
    }
    for (const Row& point : comparison.points)
    {
        for (const Comparison::Pair& pair : pairs)
        {
            table.rows.push_back(
                Concatenated(point, MetricCells(comparison, metrics, point, pair)));
        }
    }
    return table;
}

Table
OverviewOf(const Comparison& comparison,
           const Metric& lead,
           const std::vector<Row>& points,
           std::string Metric::*heading)
{
    const bool swept = comparison.points.size() > 1;
    std::vector<Metric> metrics = swept ? std::vector{lead} : comparison.ChiefMetrics();
    if (!swept && metrics.front().name == "in-time")
    {
        metrics.insert(metrics.begin() + 1, *comparison.Find("delivery"));
    }
    // A mixed load has three measures of its own, which leave no room for the cost.
    if (!swept && comparison.IsMixed() && metrics.back().section == Metric::COST)
    {
        metrics.pop_back();
    }
    Table table{Concatenated({"Protocol"}, comparison.protocols), {}};
    for (const Row& point : points)
    {
        for (const Metric& metric : metrics)
        {
            table.rows.push_back(
                {swept ? PlainPoint("", comparison.swept, point) : metric.*heading});
            for (const Comparison::Pair& single : comparison.singles)
            {
                table.rows.back().push_back(
                    MetricCells(comparison, {metric}, point, single).back());
            }
        }
    }
    return table;
}

std::string
SubjectOf(const Comparison& comparison, std::map<std::string, std::string> settings)
{
    // A swept setting has all of its values, and a folder of 1.0 none for a default.
    const auto has = [&](const char* name) { return ParseNumber(settings[name]).has_value(); };
    Row counts;
    for (const auto& [point, protocol] : comparison.cases)
    {
        counts.push_back(std::to_string(comparison.Runs(point, protocol)));
    }
    std::string text = "Scenario " + Listed(comparison.table.Distinct("scenario"), "and") + ": " +
                       SpanOf(comparison.table.Distinct("nodes"), "node") + ", ";
    text += has("flow-count") ? SpanOf({settings["flow-count"]}, "flow") + ", " : "";
    text += SpanOf(counts, "run") + " of each protocol";
    text += comparison.swept.empty() ? "."
                                     : " at each value of " + Listed(comparison.swept, "and") + ".";
    if (has("start") && has("stop"))
    {
        text += " Traffic runs from " + settings["start"] + " s to " + settings["stop"] + " s.";
    }
    return text + (has("deadline") ? " In time means within " + settings["deadline"] + " ms." : "");
}

Table
SummaryOf(const Comparison& comparison)
{
    Table summary{{"protocol", "metric", "mean", "low", "high", "runs", "scenario"}, {}};
    for (const std::string& name : comparison.swept)
    {
        summary.header.push_back(SWEEP_PREFIX + name);
    }
    const std::vector<Metric> metrics = SummaryMetrics(comparison);
    const Row scenarios = comparison.table.Distinct("scenario");
    for (const auto& [point, protocol] : comparison.cases)
    {
        if (comparison.Runs(point, protocol) == 0)
        {
            continue;
        }
        const std::string scenario =
            scenarios.size() == 1
                ? scenarios.front()
                : comparison.Select(comparison.table, point, protocol).Distinct("scenario")[0];
        for (const Metric& metric : metrics)
        {
            const Measured found = comparison.Measure(metric, point, protocol);
            const Row rest = Concatenated({std::to_string(found.estimate.runs), scenario}, point);
            summary.rows.push_back(
                Concatenated(Concatenated({protocol, metric.name}, found.estimate.Cells()), rest));
            if (metric.IsCensored())
            {
                const std::string count = std::to_string(found.censored);
                summary.rows.push_back(
                    Concatenated({protocol, metric.column + "_censored", count, "", ""}, rest));
            }
        }
    }
    return summary;
}

std::string
Wrapped(const Row& paragraphs)
{
    std::string text;
    for (const std::string& paragraph : paragraphs)
    {
        text += paragraph.empty() ? "" : Join(BrokenAt(paragraph, TERMINAL_COLUMNS), "\n") + '\n';
    }
    return text;
}

std::string
TextOf(const Comparison& comparison)
{
    std::string text;
    for (const Row& point : comparison.points)
    {
        const std::string at = point.empty() ? "" : " at " + comparison.Describe(point);
        text += Wrapped({"Means over runs" + at + ". " + INTERVALS_NOTE});
        text += ColumnsAt(comparison, point, comparison.singles);
        if (comparison.protocols.size() > 1)
        {
            text += Wrapped(
                {"Differences" + at +
                 ", paired by run, and in how many runs the first was better/equal/worse:"});
            text += ColumnsAt(comparison, point, comparison.pairs);
        }
    }
    return text + Wrapped(FindingsOf(comparison));
}

std::string
BriefOf(const Comparison& comparison, const std::map<std::string, std::string>& settings)
{
    const Metric chief = comparison.ChiefMetrics().front();
    const std::size_t rows = comparison.points.size();
    Table table = OverviewOf(comparison, chief, comparison.points, &Metric::label);
    table.header.front() = rows > 1 ? chief.label : "protocol";
    table.rows.resize(std::min(table.rows.size(), BRIEF_ROWS));
    Row notes = BriefFindingsOf(comparison);
    notes.push_back("Brackets hold 95% intervals. --tables=full gives all metrics and differences" +
                    (rows > BRIEF_ROWS ? ", and all " + std::to_string(rows) + " rows." : "."));
    return Wrapped({SubjectOf(comparison, settings)}) + '\n' +
           (rows > 1 ? table : table.Turned()).Aligned() + '\n' + Wrapped(notes);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison-text.h"

#include "eqpo-plain-names.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t TERMINAL_COLUMNS = 100;
constexpr std::size_t BRIEF_ROWS = 8;

/// A large value needs no decimals.
std::string
Rounded(const Estimate& estimate, int decimals)
{
    const double size = std::abs(estimate.mean);
    return estimate.Text(size >= 1000 ? 0 : size >= 10 ? std::min(decimals, 1) : decimals);
}

/// @return a column for each of @p pairs, in as many blocks as the terminal needs
std::string
ColumnsAt(const Comparison& runs, const Row& point, const std::vector<Comparison::Pair>& pairs)
{
    Table block{{pairs.front().second.empty() ? "protocol" : "difference", "runs"}, {}};
    for (const Metric& metric : runs.Metrics())
    {
        block.header.push_back(metric.label);
    }
    std::string text;
    for (const Comparison::Pair& pair : pairs)
    {
        const std::string narrower = block.Turned().Aligned();
        block.rows.push_back(MetricCells(runs, runs.Metrics(), point, pair));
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

/// @return a row for each protocol with its chief metrics, or for each point with the first of them
Table
BriefTable(const Comparison& comparison)
{
    const bool swept = comparison.Points().size() > 1;
    std::vector<Metric> metrics = OpeningMetrics(comparison);
    metrics.resize(swept ? 1 : metrics.size());
    const std::string corner = swept ? metrics.front().label : "protocol";
    Table table{Concatenated({corner}, comparison.Protocols()), {}};
    for (const Row& point : comparison.Points())
    {
        for (const Metric& metric : metrics)
        {
            Row& row =
                table.rows.emplace_back(1, swept ? comparison.Describe(point) : metric.label);
            for (const std::string& protocol : comparison.Protocols())
            {
                row.push_back(
                    Rounded(comparison.Measure(metric, point, protocol).estimate, metric.decimals));
            }
        }
    }
    return swept ? table : table.Turned();
}

/// @return the report's metrics as summary.csv has them, and then the other columns of results
std::vector<Metric>
SummaryMetrics(const Comparison& comparison)
{
    std::vector<Metric> metrics = comparison.Metrics();
    Row taken{"scenario", "protocol", "nodes", "run"};
    for (Metric& metric : metrics)
    {
        metric.factor = 1;
        metric.name = metric.statistic == Metric::MEDIAN ? metric.column + "_median"
                      : metric.statistic == Metric::MEAN
                          ? metric.column + (metric.base.empty() ? "" : "_percent")
                          : Join(Split(metric.name, '-'), "_");
        taken.push_back(metric.name);
    }
    const Table& runs = comparison.Rows();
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

std::vector<Comparison::Pair>
SinglesOf(const Comparison& comparison)
{
    std::vector<Comparison::Pair> singles;
    singles.reserve(comparison.Protocols().size());
    for (const std::string& protocol : comparison.Protocols())
    {
        singles.emplace_back(protocol, "");
    }
    return singles;
}

Table
TableByPoint(const Comparison& comparison, const Row& columns)
{
    Row header = comparison.Swept();
    std::transform(header.begin(), header.end(), header.begin(), PlainOption);
    return {Concatenated(header, columns), {}};
}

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
        cells.push_back(Rounded(found.estimate, metric.decimals));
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
    for (const Row& point : comparison.Points())
    {
        for (const Comparison::Pair& pair : pairs)
        {
            table.rows.push_back(
                Concatenated(point, MetricCells(comparison, metrics, point, pair)));
        }
    }
    return table;
}

std::vector<Metric>
OpeningMetrics(const Comparison& comparison)
{
    std::vector<Metric> metrics = comparison.ChiefMetrics();
    if (metrics.front().name == "in-time")
    {
        metrics.insert(metrics.begin() + 1, *comparison.Find("delivery"));
    }
    if (comparison.IsMixed())
    {
        metrics.pop_back();
    }
    return metrics;
}

Table
SummaryOf(const Comparison& comparison)
{
    Table summary{{"protocol", "metric", "mean", "low", "high", "runs", "scenario"}, {}};
    for (const std::string& name : comparison.Swept())
    {
        summary.header.push_back(SWEEP_PREFIX + name);
    }
    const std::vector<Metric> metrics = SummaryMetrics(comparison);
    const Row scenarios = comparison.Rows().Distinct("scenario");
    for (const auto& [point, protocol] : comparison.Cases())
    {
        if (comparison.Runs(point, protocol) == 0)
        {
            continue;
        }
        const std::string scenario =
            scenarios.size() == 1
                ? scenarios.front()
                : comparison.Select(comparison.Rows(), point, protocol).Distinct("scenario")[0];
        for (const Metric& metric : metrics)
        {
            const Estimate estimate = comparison.Measure(metric, point, protocol).estimate;
            Row row = Concatenated({protocol, metric.name}, estimate.Cells());
            row.insert(row.end(), {std::to_string(estimate.runs), scenario});
            summary.rows.push_back(Concatenated(row, point));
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
        std::size_t width = 0;
        for (const std::string& word : Split(paragraph, ' '))
        {
            const bool fits = width + 1 + word.size() <= TERMINAL_COLUMNS;
            text += width == 0 ? "" : fits ? " " : "\n";
            width = (width > 0 && fits ? width + 1 : 0) + word.size();
            text += word;
        }
        text += paragraph.empty() ? "" : "\n";
    }
    return text;
}

std::string
TextOf(const Comparison& comparison)
{
    std::string text;
    for (const Row& point : comparison.Points())
    {
        const std::string at = point.empty() ? "" : " at " + comparison.Describe(point);
        text += Wrapped({"Means over runs" + at + ". " + INTERVALS_NOTE});
        text += ColumnsAt(comparison, point, SinglesOf(comparison));
        if (comparison.Protocols().size() > 1)
        {
            text += Wrapped(
                {"Differences" + at +
                 ", paired by run, and in how many runs the first was better/equal/worse:"});
            text += ColumnsAt(comparison, point, comparison.Pairs());
        }
    }
    return text + Wrapped(FindingsOf(comparison));
}

std::string
BriefOf(const Comparison& comparison, std::map<std::string, std::string> settings)
{
    // A swept setting has all of its values.
    const auto of = [&](const char* name) {
        const Row values = Split(settings[name], ',');
        return values.size() > 3 ? "several" : Join(values, "/");
    };
    const auto counted = [&](const char* name, const std::string& noun) {
        return of(name) + " " + noun + (settings[name] == "1" ? "" : "s");
    };
    const std::string subject =
        "Scenario " + of("scenario") + ": " + counted("nodes", "node") + ", " +
        counted("flow-count", "flow") + ", " + counted("runs", "run") +
        " of each protocol. In time means within " + of("deadline") + " ms.";
    Table table = BriefTable(comparison);
    const std::size_t rows = table.rows.size();
    table.rows.resize(std::min(rows, BRIEF_ROWS));
    Row notes = BriefFindingsOf(comparison);
    notes.push_back("Brackets hold 95% intervals. --tables=full gives all metrics and differences" +
                    (rows > BRIEF_ROWS ? ", and all " + std::to_string(rows) + " rows." : "."));
    return Wrapped({subject}) + '\n' + table.Aligned() + '\n' + Wrapped(notes);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-summary.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

using NamedMetrics = std::vector<std::pair<std::string, Metric>>;

Metric
ReadingColumn(Metric metric, const std::string& column)
{
    metric.of = [column](const Table& runs, const Row& run, const Row*) {
        return runs.Number(run, column);
    };
    return metric;
}

bool
HoldsResults(const Table& runs, const std::string& column)
{
    return !Contains({"scenario", "protocol", "nodes", "run"}, column) &&
           column.rfind(SWEEP_PREFIX, 0) != 0 && runs.Distinct(column) != Row{""} &&
           std::all_of(runs.rows.begin(), runs.rows.end(), [&](const Row& run) {
               return runs.Text(run, column).empty() || ParseNumber(runs.Text(run, column));
           });
}

/// @return the report's metrics under the names that they have in the file, then the other columns
NamedMetrics
SummaryMetrics(const Comparison& comparison)
{
    NamedMetrics metrics;
    Row names;
    std::map<std::string, std::string> columns;
    for (const Metric& metric : comparison.Metrics())
    {
        columns[metric.name + "-median"] = metric.column;
        if (metric.median && !columns[metric.name].empty())
        {
            metrics.emplace_back(columns[metric.name] + "_median",
                                 ReadingColumn(metric, columns[metric.name]));
        }
        else if (metric.column.empty())
        {
            metrics.emplace_back(Join(Split(metric.name, '-'), "_"), metric);
        }
        else if (metric.label.find("(%)") != std::string::npos)
        {
            metrics.emplace_back(metric.column + "_percent", metric);
        }
        else
        {
            metrics.emplace_back(metric.column, ReadingColumn(metric, metric.column));
        }
        names.push_back(metrics.back().first);
    }
    for (const std::string& column : comparison.Rows().header)
    {
        if (!Contains(names, column) && HoldsResults(comparison.Rows(), column))
        {
            metrics.emplace_back(
                column,
                ReadingColumn({column, column, 0, Metric::Better::LOWER, {0, INFINITY}, {}},
                              column));
        }
    }
    return metrics;
}

} // namespace

Table
SummaryOf(const Comparison& comparison)
{
    Table summary{{"protocol", "metric", "mean", "low", "high", "runs", "scenario"}, {}};
    for (const std::string& name : comparison.Swept())
    {
        summary.header.push_back(SWEEP_PREFIX + name);
    }
    const NamedMetrics metrics = SummaryMetrics(comparison);
    const Row scenarios = comparison.Rows().Distinct("scenario");
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            if (comparison.Runs(point, protocol) == 0)
            {
                continue;
            }
            const std::string scenario =
                scenarios.size() == 1
                    ? scenarios.front()
                    : comparison.Select(comparison.Rows(), point, protocol).Distinct("scenario")[0];
            for (const auto& [name, metric] : metrics)
            {
                const Estimate estimate = comparison.Measure(metric, point, protocol).estimate;
                Row& row = summary.rows.emplace_back(Row{protocol,
                                                         name,
                                                         FormatNumber(estimate.mean),
                                                         FormatNumber(estimate.low),
                                                         FormatNumber(estimate.high),
                                                         std::to_string(estimate.runs),
                                                         scenario});
                row.insert(row.end(), point.begin(), point.end());
            }
        }
    }
    return summary;
}

} // namespace ns3::eqpo

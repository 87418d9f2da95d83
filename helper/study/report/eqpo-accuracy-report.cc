// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-report.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr const char* MISSED = "Share of the front missed";

std::string
VariantOf(const Table& table, const Row& row)
{
    const std::string& algorithm = table.Text(row, "algorithm");
    return algorithm + (algorithm == "bta-eqpo" ? " n=" + table.Text(row, "backtrace") : "");
}

/// @return a column's mean and interval; for the completion, what it lacks to 1
Estimate
EstimateIn(const Table& table, const Row& row, const std::string& column)
{
    const double mean =
        column == "completion" ? 1 - table.Number(row, column) : table.Number(row, column);
    const double margin = table.Number(row, column + "_margin");
    const double most = column.find("cfe") != std::string::npos ? INFINITY : 1;
    return {mean, std::clamp(mean - margin, 0.0, most), std::clamp(mean + margin, 0.0, most)};
}

/// @param all the variants, so that each has the same look in every chart
/// @return a chart of the column @p y against @p x, with a series for each variant
Chart
VariantChart(const Row& all, const Table& table, const std::string& x, const std::string& y)
{
    static const std::map<std::string, std::string> labels{{"completion", MISSED},
                                                           {"pareto_distance", "Pareto distance"},
                                                           {"parallel_cfe", "Parallel CFEs"},
                                                           {"sequential_cfe", "Sequential CFEs"}};
    Chart chart{Chart::Style::INTERVALS, "Nodes", labels.at(y), false, true};
    for (const std::string& variant : all)
    {
        chart.series.push_back({variant, LookAt(chart.series.size())});
        for (const Row& row : table.rows)
        {
            if (VariantOf(table, row) == variant)
            {
                const auto [mean, low, high, runs] = EstimateIn(table, row, y);
                chart.series.back().points.push_back({table.Number(row, x), mean, low, high});
            }
        }
    }
    return chart;
}

/// Three charts side by side, under one legend.
Figure
Overview(const Row& variants, const Table& rows)
{
    std::string script = "set multiplot layout 1,3\n";
    for (const std::string column : {"completion", "parallel_cfe", "sequential_cfe"})
    {
        Chart chart = VariantChart(variants, rows, "nodes", column);
        chart.logX = true;
        chart.logY = column != "completion";
        chart.yRange = {0, 1};
        chart.extra = chart.logY ? "unset key\nset format y '%.0e'\n"
                                 : "set key at screen 0.5,0.99 center top vertical maxrows 2\n";
        chart.extra += "set tmargin at screen 0.82\n";
        script += "set autoscale y\nset ytics autofreq\n" + chart.Draw("", "").script;
    }
    return {"", "", script + "unset multiplot\n", 2.8, rows, true};
}

/// @param sum how path losses were summed, as in the column loss_sum
void
AddAccuracyFigures(const Row& variants,
                   const Table& rows,
                   const std::string& sum,
                   StudyReport& report)
{
    const std::string end =
        sum == "db" ? " (path losses summed in dB)." : " (path losses summed linearly).";
    Figure overview = Overview(variants, rows);
    overview.name = "overview-" + sum;
    overview.caption = "Accuracy and both counts of CFEs against the number of nodes" + end;
    Topic& accuracy = report.TopicNamed("Accuracy");
    (report.opening.figures.empty() ? report.opening : accuracy).Add(overview);
    accuracy.Add(VariantChart(variants, rows, "nodes", "completion")
                     .Draw("completion-" + sum, MISSED + end));
    const Table budget = Table::Read(report.source / "budget.csv").Where("loss_sum", sum);
    for (const std::string count : {"parallel", "sequential"})
    {
        const std::string suffix = Join({"", count, sum}, "-");
        const Chart complexity = VariantChart(variants, rows, "nodes", count + "_cfe");
        report.TopicNamed("Complexity")
            .Add(complexity.Draw("complexity" + suffix, "Complexity: " + complexity.yLabel + end));
        const Table curves = budget.Where("count", count);
        const std::string at =
            " against the CFEs spent, at " + Join(curves.Distinct("nodes"), "") + " nodes" + end;
        for (const std::string column : {"pareto_distance", "completion"})
        {
            Chart chart = VariantChart(variants, curves, "cfe", column);
            chart.style = Chart::Style::LINES;
            chart.logX = true;
            chart.xLabel = complexity.yLabel + " spent";
            report.TopicNamed("Within a budget")
                .Add(chart.Draw(Split(column, '_').back() + suffix, chart.yLabel + at));
        }
    }
}

Table
AccuracyTable(const Table& accuracy)
{
    Table table{{"nodes",
                 "losses",
                 "algorithm",
                 "runs",
                 "1 - completion",
                 "Pareto distance",
                 "false share",
                 "parallel CFEs",
                 "sequential CFEs"},
                {}};
    for (const Row& row : accuracy.rows)
    {
        Row& cells = table.rows.emplace_back(Row{accuracy.Text(row, "nodes"),
                                                 accuracy.Text(row, "loss_sum"),
                                                 VariantOf(accuracy, row),
                                                 accuracy.Text(row, "runs")});
        for (const std::string column :
             {"completion", "pareto_distance", "false_share", "parallel_cfe", "sequential_cfe"})
        {
            const auto [mean, low, high, runs] = EstimateIn(accuracy, row, column);
            const auto text = [whole = column.find("cfe") != std::string::npos](double number) {
                return whole ? FormatNumber(std::round(number), 15) : FormatNumber(number, 3);
            };
            const std::string interval = " [" + text(low) + ", " + text(high) + "]";
            cells.push_back(std::isnan(mean) ? "-"
                                             : text(mean) + (std::isnan(low) ? "" : interval));
        }
    }
    return table;
}

} // namespace

StudyReport
ReportOnAccuracy(const std::filesystem::path& folder)
{
    const Table accuracy = Table::Read(folder / "accuracy.csv");
    const Table table = AccuracyTable(accuracy);
    const std::string heading = "Means over networks, with about two standard errors on either "
                                "side. The column losses says how path losses were summed";
    StudyReport report;
    report.title = "Accuracy and complexity of the optimisers";
    report.text = Wrapped({heading + ":"}) + table.Aligned();
    report.subject = "Random networks of " + Join(accuracy.Distinct("nodes"), ", ") + " nodes.";
    report.notes = {
        "The quantum search is simulated. Cost function evaluations (CFEs) are what a quantum "
        "computer would spend. Values of zero are missing from logarithmic axes.",
        "Bars and brackets reach about two standard errors from the mean. They are not confidence "
        "intervals: they do not allow for misses that are too rare to have occurred in these "
        "runs."};
    report.source = folder;
    report.TopicNamed("Accuracy").Add("accuracy", heading, table);
    for (const char* sum : {"linear", "db"})
    {
        if (const Table rows = accuracy.Where("loss_sum", sum); !rows.rows.empty())
        {
            AddAccuracyFigures(table.Distinct("algorithm"), rows, sum, report);
        }
    }
    return report;
}

} // namespace ns3::eqpo

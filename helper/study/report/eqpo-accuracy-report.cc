// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-report.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::eqpo
{

namespace
{

std::string
VariantOf(const Table& table, const Row& row)
{
    const std::string& stages = table.Text(row, "backtrace");
    return table.Text(row, "algorithm") +
           (table.Text(row, "algorithm") == "bta-eqpo" ? " n=" + stages : "");
}

/// @return a column's mean and interval; for the completion, what it lacks to 1
Estimate
EstimateOf(const Table& table, const Row& row, const std::string& column)
{
    const double mean =
        column == "completion" ? 1 - table.Number(row, column) : table.Number(row, column);
    const double margin = table.Number(row, column + "_margin");
    const double most = column.find("cfe") != std::string::npos ? INFINITY : 1;
    return {mean, std::clamp(mean - margin, 0.0, most), std::clamp(mean + margin, 0.0, most)};
}

/// Draws one series for each variant, in the colour that it has in every chart.
class Charts
{
  public:
    explicit Charts(const Table& accuracy)
    {
        for (const Row& row : accuracy.rows)
        {
            m_colours.emplace(VariantOf(accuracy, row), m_colours.size());
        }
    }

    std::string Script(Chart chart,
                       const Table& table,
                       const std::string& x,
                       const std::string& y) const
    {
        chart.series.resize(m_colours.size());
        for (const Row& row : table.rows)
        {
            const std::size_t colour = m_colours.at(VariantOf(table, row));
            Series& series = chart.series[colour];
            series.title = VariantOf(table, row);
            series.colour = colour;
            const Estimate estimate = EstimateOf(table, row, y);
            series.points.push_back(
                {table.Number(row, x), estimate.mean, estimate.low, estimate.high});
        }
        return chart.Script();
    }

  private:
    std::map<std::string, std::size_t> m_colours;
};

/// Three charts side by side, under one legend.
std::string
Overview(const Charts& charts, const Table& rows)
{
    std::string script = "set multiplot layout 1,3 margins 0.085,0.99,0.15,0.82 spacing 0.075\n";
    for (const auto& [column, label] :
         {std::pair<std::string, std::string>{"completion", "share of the front missed"},
          {"parallel_cfe", "parallel CFEs"},
          {"sequential_cfe", "sequential CFEs"}})
    {
        const bool first = column == "completion";
        Chart chart{Chart::Style::INTERVALS, "nodes", label, true, !first, {}, {}, {0, 1}};
        chart.extra = first ? "set key at screen 0.5,0.99 center top vertical maxrows 2\n"
                            : "unset key\nset format y '%.0e'\n";
        script += "set autoscale y\n" + charts.Script(chart, rows, "nodes", column);
    }
    return rows.rows.empty() ? "" : script + "unset multiplot\n";
}

Table
Summary(const Table& accuracy)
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
            const Estimate estimate = EstimateOf(accuracy, row, column);
            const auto text = [&](double number, int digits) {
                return column.find("cfe") != std::string::npos
                           ? FormatNumber(std::round(number), 15)
                           : FormatNumber(number, digits);
            };
            const std::string interval =
                " [" + text(estimate.low, 3) + ", " + text(estimate.high, 3) + "]";
            cells.push_back(std::isnan(estimate.mean)
                                ? "-"
                                : text(estimate.mean, 3) +
                                      (std::isnan(estimate.low) ? "" : interval));
        }
    }
    return table;
}

} // namespace

StudyReport
ReportOnAccuracy(const std::filesystem::path& folder)
{
    const Table accuracy = Table::Read(folder / "accuracy.csv");
    const Table budget = Table::Read(folder / "budget.csv");
    const Table summary = Summary(accuracy);
    const std::string heading = "Means over networks, with 95% intervals";
    StudyReport report{
        "Accuracy and complexity of the optimisers",
        heading + ":\n" + summary.Aligned(),
        {"The quantum search is simulated. Cost function evaluations (CFEs) are what a quantum "
         "computer would spend. Values of zero are missing from logarithmic axes."},
        {{heading, summary}},
        {}};
    const Charts charts(accuracy);
    for (const auto& [sum, words] :
         {std::pair<std::string, std::string>{"linear", " (linear losses summed)"},
          {"db", " (losses summed in dB)"}})
    {
        const Table rows = accuracy.Where("loss_sum", sum);
        const auto add = [&, &sum = sum, &words = words](const std::string& name,
                                                         const std::string& caption,
                                                         const std::string& script) {
            report.figures.push_back({Join({name, sum}, "-"), caption + words, script});
        };
        add("overview",
            "Accuracy and both counts against the number of nodes",
            Overview(charts, rows));
        report.figures.back().aspect = 2.8;
        add("completion",
            "Share of the true front that is missed",
            charts.Script({Chart::Style::INTERVALS, "nodes", "1 - completion", false, true, {}, {}},
                          rows,
                          "nodes",
                          "completion"));
        for (const std::string count : {"parallel", "sequential"})
        {
            add("complexity-" + count,
                "Complexity in " + count + " CFEs",
                charts.Script(
                    {Chart::Style::INTERVALS, "nodes", count + " CFEs", false, true, {}, {}},
                    rows,
                    "nodes",
                    count + "_cfe"));
            const Table curves = budget.Where("loss_sum", sum).Where("count", count);
            const std::string at =
                " against the CFEs spent, at " + Join(curves.Distinct("nodes"), "") + " nodes";
            add("distance-" + count,
                "Pareto distance" + at,
                charts.Script({Chart::Style::LINES,
                               count + " CFEs spent",
                               "Pareto distance",
                               true,
                               true,
                               {},
                               {}},
                              curves,
                              "cfe",
                              "pareto_distance"));
            add("completion-" + count,
                "1 - completion" + at,
                charts.Script({Chart::Style::LINES,
                               count + " CFEs spent",
                               "1 - completion",
                               true,
                               true,
                               {},
                               {}},
                              curves,
                              "cfe",
                              "completion"));
        }
    }
    return report;
}

} // namespace ns3::eqpo

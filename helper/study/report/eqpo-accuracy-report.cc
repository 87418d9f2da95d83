// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-report.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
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

    Figure Draw(Chart chart, const Table& table, const std::string& x, const std::string& y) const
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
        return chart.Draw("", "");
    }

  private:
    std::map<std::string, std::size_t> m_colours;
};

/// Three charts side by side, under one legend.
Figure
Overview(const Charts& charts, const Table& rows)
{
    std::string script = "set multiplot layout 1,3 margins 0.08,0.985,0.19,0.82 spacing 0.11\n";
    for (const auto& [column, label] :
         {std::pair<std::string, std::string>{"completion", "Share of the front missed"},
          {"parallel_cfe", "Parallel CFEs"},
          {"sequential_cfe", "Sequential CFEs"}})
    {
        const bool first = column == "completion";
        Chart chart{Chart::Style::INTERVALS, "Nodes", label, true, !first, {}, {}, {0, 1}};
        chart.extra = first ? "set key at screen 0.5,0.99 center top vertical maxrows 2\n"
                            : "unset key\nset format y '%.0e'\n";
        chart.panel = true;
        script += "set autoscale y\nset ytics autofreq\n" +
                  charts.Draw(chart, rows, "nodes", column).script;
    }
    return {"", "", rows.rows.empty() ? "" : script + "unset multiplot\n", 2.8, rows, true};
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
    const std::string heading =
        "Means over networks, with about two standard errors on either side";
    StudyReport report{
        "Accuracy and complexity of the optimisers",
        heading + ":\n" + summary.Aligned(),
        {"The quantum search is simulated. Cost function evaluations (CFEs) are what a quantum "
         "computer would spend. Values of zero are missing from logarithmic axes.",
         "Bars and brackets reach about two standard errors from the mean. They are no confidence "
         "intervals: a miss that is too rare to have turned up is not in them."},
        {},
        {},
        "Random networks of " + Join(accuracy.Distinct("nodes"), ", ") + " nodes."};
    const Charts charts(accuracy);
    const auto chart = [](Chart::Style style, const std::string& x, const std::string& y) {
        return Chart{style, x, y, style == Chart::Style::LINES, true, {}, {}};
    };
    const std::string missed = "Share of the front missed";
    for (const auto& [sum, words] :
         {std::pair<std::string, std::string>{"linear", " (linear losses summed)."},
          {"db", " (losses summed in dB)."}})
    {
        const Table rows = accuracy.Where("loss_sum", sum);
        const auto add = [&, &sum = sum, &words = words](const char* topic,
                                                         const std::string& name,
                                                         const std::string& caption,
                                                         Figure figure) {
            figure.name = Join({name, sum}, "-");
            figure.caption = caption + words;
            report.Add(report.figures.empty() ? report.opening : report.TopicNamed(topic).shown,
                       std::move(figure));
        };
        add("Accuracy",
            "overview",
            "Accuracy and both counts against the number of nodes",
            Overview(charts, rows));
        add("Accuracy",
            "completion",
            "Share of the true front that is missed",
            charts.Draw(chart(Chart::Style::INTERVALS, "Nodes", missed),
                        rows,
                        "nodes",
                        "completion"));
        for (const auto& [count, cfes] :
             {std::pair<std::string, std::string>{"parallel", "Parallel CFEs"},
              {"sequential", "Sequential CFEs"}})
        {
            add("Complexity",
                "complexity-" + count,
                "Complexity in " + count + " CFEs",
                charts.Draw(chart(Chart::Style::INTERVALS, "Nodes", cfes),
                            rows,
                            "nodes",
                            count + "_cfe"));
            const Table curves = budget.Where("loss_sum", sum).Where("count", count);
            const std::string at =
                " against the CFEs spent, at " + Join(curves.Distinct("nodes"), "") + " nodes";
            for (const auto& [name, column, label] :
                 {std::array<std::string, 3>{"distance-", "pareto_distance", "Pareto distance"},
                  {"completion-", "completion", missed}})
            {
                add("Within a budget",
                    name + count,
                    label + at,
                    charts.Draw(chart(Chart::Style::LINES, cfes + " spent", label),
                                curves,
                                "cfe",
                                column));
            }
        }
    }
    report.Add(report.TopicNamed("Accuracy").shown, "accuracy", heading, summary);
    return report;
}

} // namespace ns3::eqpo

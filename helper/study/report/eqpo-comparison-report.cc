// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-class-report.h"
#include "eqpo-comparison-text.h"
#include "eqpo-network-figure.h"
#include "eqpo-report.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_POINTS_DRAWN = 12;

using Measurement = std::function<Measured(const Row& point, std::size_t name)>;

Series::Point
PointOf(double x, const Measured& measured)
{
    return {x,
            measured.estimate.mean,
            measured.estimate.low,
            measured.estimate.high,
            measured.values};
}

std::string
Suffix(const Comparison& comparison, const Row& point)
{
    return point.empty() ? "" : ", " + comparison.Describe(point);
}

/// The first swept option runs across; each of @p names gets a series for every combination of the
/// others.
Chart
ChartOf(const Comparison& comparison, const Row& names, const Measurement& measure)
{
    Chart chart;
    if (comparison.Swept().empty())
    {
        chart.categories = names;
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            chart.series.push_back({"", i, {PointOf(static_cast<double>(i), measure({}, i))}});
        }
        return chart;
    }
    const std::map<std::string, std::string> labels{{"rate", "packets a second in each flow"},
                                                    {"flow-count", "flows"},
                                                    {"size", "payload (bytes)"},
                                                    {"speed", "speed (m/s)"},
                                                    {"tx-power", "transmit power (dBm)"},
                                                    {"deadline", "deadline (ms)"}};
    const std::string& swept = comparison.Swept().front();
    chart.xLabel = labels.count(swept) != 0 ? labels.at(swept) : swept;
    Row steps;
    for (const Row& point : comparison.Points())
    {
        if (!Contains(steps, point.front()))
        {
            steps.push_back(point.front());
        }
    }
    if (!std::all_of(steps.begin(), steps.end(), [](const std::string& step) {
            return ParseNumber(step).has_value();
        }))
    {
        chart.categories = steps;
    }
    std::map<std::string, std::size_t> indices;
    for (const Row& point : comparison.Points())
    {
        for (std::size_t i = 0; i < names.size(); ++i)
        {
            const std::string title =
                names[i] + (point.size() > 1 ? ", " + comparison.Describe(point, 1) : "");
            const auto [index, isNew] = indices.emplace(title, indices.size());
            if (isNew)
            {
                chart.series.push_back({title, index->second, {}});
            }
            const double x =
                chart.categories.empty()
                    ? *ParseNumber(point.front())
                    : static_cast<double>(std::find(steps.begin(), steps.end(), point.front()) -
                                          steps.begin());
            chart.series[index->second].points.push_back(PointOf(x, measure(point, i)));
        }
    }
    for (Series& series : chart.series)
    {
        std::sort(series.points.begin(), series.points.end(), [](const auto& a, const auto& b) {
            return a.x < b.x;
        });
    }
    return chart;
}

void
AddMetrics(const Comparison& comparison, std::vector<Figure>& figures)
{
    const auto pairs = comparison.Pairs();
    for (const Metric& metric : comparison.Metrics())
    {
        Chart means =
            ChartOf(comparison, comparison.Protocols(), [&](const Row& point, std::size_t i) {
                return comparison.Measure(metric, point, comparison.Protocols()[i]);
            });
        means.yLabel = metric.label;
        means.yRange = metric.range;
        figures.push_back({metric.name,
                           metric.label + ": means with 95% intervals, and the single runs",
                           means.Script()});
        Chart differences =
            ChartOf(comparison, comparison.PairNames(), [&](const Row& point, std::size_t i) {
                return comparison.Difference(metric, point, pairs[i].first, pairs[i].second);
            });
        differences.yLabel = "difference in " + metric.label;
        if (!pairs.empty())
        {
            figures.push_back(
                {metric.name + "-difference",
                 metric.label +
                     ": differences paired by run, with 95% intervals, and the single runs",
                 "set xzeroaxis lt -1\n" + differences.Script()});
        }
    }
}

/// A network that the bound cannot serve lies at the left, whatever the protocols do.
void
AddBound(const Comparison& comparison, std::vector<Figure>& figures)
{
    Chart chart{Chart::Style::POINTS,
                "delivered by the bound ideal (%)",
                "delivered (%)",
                false,
                false,
                {},
                {}};
    const Metric& delivery = comparison.Metrics().front();
    for (const std::string& protocol : comparison.Protocols())
    {
        Series& series = chart.series.emplace_back(Series{protocol, chart.series.size(), {}, true});
        for (const Row& point : comparison.Points())
        {
            for (const auto& [own, bound] : comparison.Paired(delivery, point, protocol, BOUND))
            {
                series.points.push_back({bound.value, protocol != BOUND ? own.value : NAN});
            }
        }
    }
    chart.extra = "unset offsets\nset xrange [-2:102]\nset yrange [-2:102]\nset arrow from 0,0 to "
                  "100,100 nohead lc rgb '#888888' dt 2\n";
    figures.push_back({"delivery-beside-ideal",
                       "Each run's delivery against that of the bound ideal in the same network",
                       chart.Script()});
}

void
AddTimelines(const Comparison& comparison, const Table& timeline, std::vector<Figure>& figures)
{
    for (std::size_t number = 0; number < std::min(comparison.Points().size(), MOST_POINTS_DRAWN);
         ++number)
    {
        const Row& point = comparison.Points()[number];
        Chart chart{Chart::Style::LINES,
                    "time of sending (s)",
                    "delivered (%)",
                    false,
                    false,
                    {},
                    {},
                    {0, 100}};
        for (const std::string& protocol : comparison.Protocols())
        {
            const Table own = comparison.Select(timeline, point, protocol);
            Series& series = chart.series.emplace_back(Series{protocol, chart.series.size(), {}});
            for (const std::string& start : own.Distinct("start_s"))
            {
                const Table step = own.Where("start_s", start);
                series.points.push_back(
                    {(step.Number(step.rows[0], "start_s") + step.Number(step.rows[0], "stop_s")) /
                         2,
                     100 * step.Sum("delivered") / step.Sum("offered")});
            }
        }
        figures.push_back({"timeline-" + std::to_string(number + 1),
                           "Delivery against time, over all runs" + Suffix(comparison, point),
                           chart.Script()});
    }
}

/// Pools the runs' percentiles, each of which stands for a hundredth of its run's packets.
std::vector<Series::Point>
DistributionOf(const Table& delays)
{
    std::map<double, double> packets;
    double total = 0;
    for (const Row& run : delays.rows)
    {
        const double delivered = delays.Number(run, "delivered");
        total += delivered;
        for (int percent = 1; delivered > 0 && percent <= 100; ++percent)
        {
            packets[delays.Number(run, "p" + std::to_string(percent) + "_ms")] += delivered / 100;
        }
    }
    std::vector<Series::Point> points;
    double share = 0;
    for (const auto& [delayMs, count] : packets)
    {
        const double before = std::exchange(share, share + count / total);
        // Steps too small to see are left out.
        if (points.empty() || share - points.back().y > 0.002 || delayMs > 1.1 * points.back().x)
        {
            points.insert(points.end(), {{delayMs, before}, {delayMs, share}});
        }
    }
    return points;
}

void
AddDelays(const Comparison& comparison, const Table& delays, std::vector<Figure>& figures)
{
    for (std::size_t number = 0; number < std::min(comparison.Points().size(), MOST_POINTS_DRAWN);
         ++number)
    {
        const Row& point = comparison.Points()[number];
        Chart chart{Chart::Style::LINES,
                    "delay (ms)",
                    "share of delivered packets",
                    true,
                    false,
                    {},
                    {}};
        for (const std::string& protocol : comparison.Protocols())
        {
            chart.series.push_back({protocol,
                                    chart.series.size(),
                                    DistributionOf(comparison.Select(delays, point, protocol))});
        }
        const std::string script = chart.Script();
        figures.push_back({"delay-cdf-" + std::to_string(number + 1),
                           "Distribution of delay over all runs" + Suffix(comparison, point),
                           script.empty() ? "" : "set yrange [0:1]\n" + script});
    }
}

void
AddLosses(const Comparison& comparison, const Table& runs, StudyReport& report)
{
    Chart chart{Chart::Style::STACKED, "", "packets not delivered (%)", false, false, {}, {}};
    Table table{{"protocol"}, {}};
    for (const std::string& column : runs.header)
    {
        if (column.rfind("lost_", 0) == 0)
        {
            table.header.push_back(column.substr(5));
            chart.series.push_back({column.substr(5), chart.series.size(), {}});
        }
    }
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            Row& row = table.rows.emplace_back(Row{protocol + Suffix(comparison, point)});
            for (Series& series : chart.series)
            {
                const Metric share = ShareOfOffered("", "", "lost_" + series.title);
                const Estimate estimate = comparison.Measure(share, point, protocol).estimate;
                row.push_back(Estimate{estimate.mean}.Text(2));
                if (estimate.mean > 0)
                {
                    series.points.push_back(
                        {static_cast<double>(chart.categories.size()), estimate.mean});
                }
            }
            chart.categories.push_back(row.front());
        }
    }
    report.tables.emplace_back("Packets not delivered, by cause (mean % of those offered)", table);
    report.figures.push_back({"losses",
                              "Packets not delivered, by cause",
                              chart.Script(),
                              chart.categories.size() > 9 ? 2.5 : 1.5});
}

void
AddLateness(const Comparison& comparison, const Table& runs, StudyReport& report)
{
    if (!Contains(runs.header, "on_front"))
    {
        return;
    }
    Table table{{"protocol",
                 "on a route from a front (%)",
                 "late packets",
                 "first route (ms)",
                 "repair (ms)",
                 "queue (ms)",
                 "MAC (ms)"},
                {}};
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            const Table own = comparison.Select(runs, point, protocol);
            const double late = own.Sum("delivered") - own.Sum("in_time");
            Row row{protocol + Suffix(comparison, point),
                    FormatNumber(100 * own.Sum("on_front") / own.Sum("delivered"), 3),
                    FormatNumber(late)};
            for (const char* column :
                 {"late_route_ms", "late_repair_ms", "late_queue_ms", "late_mac_ms"})
            {
                row.push_back(FormatNumber(own.Sum(column) / late, 4));
            }
            if (protocol.rfind("eqpo", 0) == 0)
            {
                table.rows.push_back(row);
            }
        }
    }
    if (!table.rows.empty())
    {
        report.tables.emplace_back("How the delivered packets of all runs travelled, and where a "
                                   "late one waited, on average",
                                   table);
    }
}

} // namespace

StudyReport
ReportOnComparison(const std::filesystem::path& folder)
{
    const Table runs = Table::Read(folder / "runs.csv");
    const Comparison comparison(runs);
    StudyReport report{"Quality of service: " + Join(comparison.Protocols(), ", "),
                       TextOf(comparison),
                       {"Scenario: " + Join(runs.Distinct("scenario"), ", ") +
                        "; nodes: " + Join(runs.Distinct("nodes"), ", ") +
                        ". In each run all protocols meet the same positions, movement and send "
                        "times. Delay, jitter and hops are those of the delivered packets."},
                       {{"Means over runs, with 95% intervals", MeansOf(comparison)}},
                       {}};
    for (const std::string& note : FindingsOf(comparison))
    {
        report.notes.push_back(note);
    }
    if (!comparison.Pairs().empty())
    {
        report.tables.emplace_back(
            "Differences, paired by run, and in how many runs the first was better / equal / worse",
            DifferencesOf(comparison));
    }
    AddMetrics(comparison, report.figures);
    AddBound(comparison, report.figures);
    if (std::filesystem::exists(folder / "timeline.csv"))
    {
        AddTimelines(comparison, Table::Read(folder / "timeline.csv"), report.figures);
    }
    AddDelays(comparison, Table::Read(folder / "delays.csv"), report.figures);
    AddLosses(comparison, runs, report);
    AddLateness(comparison, runs, report);
    AddClasses(comparison, folder, report);
    if (const Table front = Table::Read(folder / "front.csv"); !front.rows.empty())
    {
        report.figures.push_back(NetworkFigure(Table::Read(folder / "nodes.csv"), front));
        report.figures.back().caption = "The first front that a cluster head chose from, in the "
                                        "study's first run, with the route chosen for each class";
    }
    return report;
}

} // namespace ns3::eqpo

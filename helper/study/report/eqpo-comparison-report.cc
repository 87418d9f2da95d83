// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-class-report.h"
#include "eqpo-comparison-text.h"
#include "eqpo-network-figure.h"
#include "eqpo-opening.h"
#include "eqpo-plain-names.h"
#include "eqpo-report.h"
#include "eqpo-summary.h"
#include "eqpo-trade-off.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_POINTS_DRAWN = 12;
constexpr std::size_t MOST_BARS = 24;

Chart
EmptyChart(Chart::Style style, const std::string& xLabel, const std::string& yLabel)
{
    return {style, xLabel, yLabel, false, false, {}, {}};
}

/// A network that the bound cannot serve lies at the left, whatever the protocols do.
void
AddBound(const MetricViews& views, StudyReport& report)
{
    const Comparison& comparison = views.comparison;
    Chart chart = EmptyChart(Chart::Style::POINTS,
                             "Delivered by the bound ideal (%)",
                             "Packets delivered (%)");
    const Metric& delivery = comparison.Metrics().front();
    for (const std::string& protocol : comparison.Protocols())
    {
        Series& series = chart.series.emplace_back(views.SeriesOf(protocol));
        for (const Row& point : comparison.Points())
        {
            for (const auto& [own, bound] : comparison.Paired(delivery, point, protocol, BOUND))
            {
                series.points.push_back({bound.value, protocol != BOUND ? own.value : NAN});
            }
        }
    }
    chart.extra = "set xrange [-3:103]\nset yrange [-3:103]\nset xtics 20\nset ytics 20\nset arrow "
                  "from 0,0 to 100,100 nohead lc rgb '#888888' dt 2\n";
    report.Add(report.TopicNamed(DELIVERY_TOPIC).shown,
               chart.Draw("delivery-beside-ideal",
                          "Each run's delivery against that of ideal in the same network."));
}

/// Adds a figure for each of the first points, with the curve that @p of makes of a protocol's
/// rows.
void
AddCurves(const MetricViews& views,
          const Table& table,
          std::vector<Series::Point> (*of)(const Table& rows),
          const Chart& axes,
          const std::string& name,
          const std::string& caption,
          const char* topic,
          StudyReport& report)
{
    const std::vector<Row>& points = views.comparison.Points();
    for (std::size_t i = 0; i < std::min(points.size(), MOST_POINTS_DRAWN); ++i)
    {
        Chart chart = axes;
        for (const std::string& protocol : views.comparison.Protocols())
        {
            chart.series.emplace_back(views.SeriesOf(protocol)).points =
                of(views.comparison.Select(table, points[i], protocol));
        }
        const std::string at =
            points[i].empty() ? "" : ", at " + PlainPoint(views.comparison, points[i]);
        report.Add(report.TopicNamed(topic).shown,
                   chart.Draw(name + "-" + std::to_string(i + 1), caption + at + "."));
    }
    if (points.size() > MOST_POINTS_DRAWN)
    {
        report.TopicNamed(topic).notes.push_back(caption + ": drawn for the first " +
                                                 std::to_string(MOST_POINTS_DRAWN) + " points.");
    }
}

std::vector<Series::Point>
DeliveryOverTime(const Table& timeline)
{
    std::vector<Series::Point> points;
    for (const std::string& start : timeline.Distinct("start_s"))
    {
        const Table step = timeline.Where("start_s", start);
        points.push_back(
            {(step.Number(step.rows[0], "start_s") + step.Number(step.rows[0], "stop_s")) / 2,
             100 * step.Sum("delivered") / step.Sum("offered")});
    }
    return points;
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

/// @return a table whose rows start with a point and a protocol, and go on with @p columns
Table
TableByPoint(const Comparison& comparison, const Row& columns)
{
    Table table;
    for (const std::string& option : comparison.Swept())
    {
        table.header.push_back(PlainOption(option));
    }
    table.header.emplace_back("Protocol");
    table.header.insert(table.header.end(), columns.begin(), columns.end());
    return table;
}

void
AddLosses(const Comparison& comparison, StudyReport& report)
{
    Chart chart = EmptyChart(Chart::Style::STACKED, "", "Packets not delivered (%)");
    Row causes;
    Row titles;
    for (const std::string& column : comparison.Rows().header)
    {
        if (column.rfind("lost_", 0) == 0)
        {
            causes.push_back(column);
            titles.push_back(PlainLoss(column.substr(5)));
            chart.series.push_back({titles.back(), chart.series.size(), {}});
        }
    }
    Table table = TableByPoint(comparison, titles);
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            const bool drawn = table.rows.size() < MOST_BARS;
            Row& row = table.rows.emplace_back(point);
            row.push_back(protocol);
            if (drawn)
            {
                chart.categories.push_back(Join(row, ": "));
            }
            for (std::size_t i = 0; i < causes.size(); ++i)
            {
                const double share =
                    comparison.Measure(ShareOfOffered("", "", causes[i]), point, protocol)
                        .estimate.mean;
                row.push_back(Estimate{share}.Text(2));
                if (drawn && share > 0)
                {
                    chart.series[i].points.push_back(
                        {static_cast<double>(chart.categories.size() - 1), share});
                }
            }
        }
    }
    chart.xLabel =
        Join({table.header.begin(),
              table.header.begin() + static_cast<std::ptrdiff_t>(comparison.Swept().size())},
             ": ");
    Topic::Contents& contents = report.TopicNamed(DELIVERY_TOPIC).shown;
    report.Add(contents,
               chart.Draw("losses",
                          table.rows.size() > MOST_BARS
                              ? "Packets not delivered, by cause, for the first rows of that table."
                              : "Packets not delivered, by cause."));
    report.Add(contents,
               "losses",
               "Packets not delivered, by cause (mean % of those offered)",
               table);
}

void
AddLateness(const MetricViews& views, StudyReport& report)
{
    const Comparison& comparison = views.comparison;
    if (!Contains(comparison.Rows().header, "on_front"))
    {
        return;
    }
    Table table = TableByPoint(comparison,
                               {"On a route from a front (%)",
                                "Packets later than " + views.deadline,
                                "Wait for the first route (ms)",
                                "Wait for a repair (ms)",
                                "Wait in eqpo's queue (ms)",
                                "Time in the MAC (ms)"});
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            if (protocol.rfind("eqpo", 0) != 0)
            {
                continue;
            }
            const Table own = comparison.Select(comparison.Rows(), point, protocol);
            const double late = own.Sum("delivered") - own.Sum("in_time");
            Row& row = table.rows.emplace_back(point);
            row.insert(row.end(),
                       {protocol,
                        Estimate{100 * own.Sum("on_front") / own.Sum("delivered")}.Text(1),
                        FormatNumber(late)});
            for (const char* column :
                 {"late_route_ms", "late_repair_ms", "late_queue_ms", "late_mac_ms"})
            {
                row.push_back(Estimate{own.Sum(column) / late}.Text(1));
            }
        }
    }
    report.Add(report.TopicNamed(ROUTES_TOPIC).shown,
               "lateness",
               "How the delivered packets of all runs travelled, and where a late one waited, on "
               "average",
               table);
}

void
AddFirstFront(const std::filesystem::path& folder, StudyReport& report)
{
    const Table front = Table::Read(folder / "front.csv");
    if (front.rows.empty())
    {
        return;
    }
    Topic::Contents& contents = report.TopicNamed(ROUTES_TOPIC).shown;
    Figure map = MapFigure(Table::Read(folder / "nodes.csv"), front);
    map.caption =
        front.rows.size() > 1
            ? "The routes of the first front that a head chose from, in the first run."
            : "The first route that a head chose, in the first run. Its front had no other.";
    report.Add(contents, map);
    if (front.rows.size() > 1)
    {
        Figure costs = FrontFigure(front);
        costs.caption =
            std::string("That front") +
            (Contains(front.header, "objectives") ? ", on the axes that the head used" : "") +
            ". The chosen routes are framed.";
        report.Add(contents, costs);
    }
}

} // namespace

StudyReport
ReportOnComparison(const std::filesystem::path& folder)
{
    return ReportOnComparison(folder, "");
}

StudyReport
ReportOnComparison(const std::filesystem::path& folder, const std::string& reference)
{
    const Comparison comparison(Table::Read(folder / "runs.csv"), reference);
    const StudySettings settings = ResultFolder::ReadSettings(folder);
    const MetricViews views(comparison, DeadlineOf(settings));
    StudyReport report{"Quality of service: " + Join(comparison.Protocols(), ", "),
                       TextOf(comparison),
                       {},
                       {},
                       {},
                       SubjectOf(comparison, settings),
                       ResultFolder::ReadNotes(folder)};
    report.summary = SummaryOf(comparison);
    report.source = folder;
    AddOpening(views, report);
    AddTradeOff(views, report);
    if (report.figures.empty())
    {
        report.Add(report.opening, views.MeanFigures(*comparison.ChiefMetrics().front()).front());
    }
    AddMetrics(views, report.figures.empty() ? "" : report.figures.front().name, report);
    AddBound(views, report);
    AddLosses(comparison, report);
    if (std::filesystem::exists(folder / "timeline.csv"))
    {
        Chart axes =
            EmptyChart(Chart::Style::LINES, "Time of sending (s)", "Packets delivered (%)");
        axes.yRange = {0, 100};
        AddCurves(views,
                  Table::Read(folder / "timeline.csv"),
                  DeliveryOverTime,
                  axes,
                  "timeline",
                  "Delivery against time, over all runs",
                  DELIVERY_TOPIC,
                  report);
    }
    Chart axes = EmptyChart(Chart::Style::LINES, "Delay (ms)", "Share of delivered packets");
    axes.logX = true;
    AddCurves(views,
              Table::Read(folder / "delays.csv"),
              DistributionOf,
              axes,
              "delay-cdf",
              "Distribution of delay over all runs",
              DELAY_TOPIC,
              report);
    AddClasses(comparison, folder, report);
    AddLateness(views, report);
    AddFirstFront(folder, report);
    Row& findings = report.TopicNamed("All findings").notes = FindingsOf(comparison);
    findings.insert(
        findings.begin(),
        "In each run all protocols meet the same positions, movement and send times. "
        "Delay, jitter and hops are those of the delivered packets, and n= counts the "
        "runs that delivered any. A verdict counts "
        "the runs in which either protocol was better (the sign test, at 5%). Its amount "
        "is the mean difference for a share, and else the median one" +
            (comparison.Find("in-time") != nullptr
                 ? ". In time means within " + views.deadline + "."
                 : "."));
    return report;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison-text.h"
#include "eqpo-plain-names.h"
#include "eqpo-report-topics.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_POINTS_DRAWN = 12;
constexpr std::size_t MOST_BARS = 24;

/// A network that the bound cannot serve lies at the left, whatever the protocols do.
Figure
BoundFigure(const Comparison& comparison)
{
    const Metric& delivery = comparison.Metrics().front();
    Chart chart{Chart::Style::POINTS, "Delivered by the bound ideal (%)", delivery.title};
    for (const std::string& protocol : comparison.Protocols())
    {
        Series& series = chart.series.emplace_back(SeriesOf(comparison, protocol));
        for (const Row& point : comparison.Points())
        {
            const auto bounds = comparison.Observe(delivery, point, BOUND);
            for (const auto& [run, own] : comparison.Observe(delivery, point, protocol))
            {
                if (protocol != BOUND && bounds.count(run) != 0)
                {
                    series.points.push_back({bounds.at(run).value, own.value});
                }
            }
        }
    }
    chart.extra = "set xrange [-3:103]\nset yrange [-3:103]\nset xtics 20\nset ytics 20\nset arrow "
                  "from 0,0 to 100,100 nohead lc rgb '#888888' dt 2\n";
    return chart.Draw("delivery-beside-ideal",
                      "Each run's delivery against that of ideal in the same network.");
}

void
AddPacketLoss(const Comparison& comparison, Topic& topic)
{
    static const std::map<std::string, std::string> titles{{"lost_loop", "Routing loop"},
                                                           {"lost_arp", "No ARP reply"},
                                                           {"lost_mac_retries", "MAC retry limit"},
                                                           {"lost_mac_queue", "MAC queue"},
                                                           {"lost_in_flight", "Still under way"}};
    const auto cases = comparison.Cases();
    Table table = TableByPoint(comparison, {});
    Chart chart{Chart::Style::STACKED, Join(table.header, ": "), "Packets not delivered (%)"};
    table.header.emplace_back("Protocol");
    for (const auto& [point, protocol] : cases)
    {
        chart.categories.push_back(
            Join(table.rows.emplace_back(Concatenated(point, {protocol})), ": "));
    }
    chart.categories.resize(std::min(cases.size(), MOST_BARS));
    Metric share = comparison.Metrics().front();
    for (const std::string& column : comparison.Rows().header)
    {
        if (column.rfind("lost_", 0) != 0)
        {
            continue;
        }
        share.column = column;
        table.header.push_back(titles.count(column) != 0
                                   ? titles.at(column)
                                   : Capitalised(Join(Split(column.substr(5), '_'), " ")));
        chart.series.push_back({table.header.back(), LookAt(chart.series.size())});
        for (std::size_t i = 0; i < cases.size(); ++i)
        {
            const double mean =
                comparison.Measure(share, cases[i].first, cases[i].second).estimate.mean;
            table.rows[i].push_back(Estimate{mean}.Text(2));
            if (i < MOST_BARS && mean > 0)
            {
                chart.series.back().points.push_back({static_cast<double>(i), mean});
            }
        }
    }
    const std::string caption = "Packets not delivered, by cause";
    topic.Add(chart.Draw(
        "losses",
        caption + (cases.size() > MOST_BARS ? ", for the first rows of the table." : ".")));
    topic.Add("losses", caption + " (mean % of those offered)", table);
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
    for (const Row& run : delays.rows)
    {
        const double delivered = delays.Number(run, "delivered");
        for (int percent = 1; delivered > 0 && percent <= 100; ++percent)
        {
            packets[delays.Number(run, "p" + std::to_string(percent) + "_ms")] += delivered / 100;
        }
    }
    const double total = delays.Sum("delivered");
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

/// Adds a figure for each of the first points, with a curve from each protocol's rows of @p table.
void
AddCurves(const Comparison& comparison,
          Topic& topic,
          const std::string& name,
          const std::string& caption,
          Chart chart,
          const Table& table,
          std::vector<Series::Point> (*curveOf)(const Table& rows))
{
    const std::vector<Row>& points = comparison.Points();
    for (std::size_t i = 0; i < std::min(points.size(), MOST_POINTS_DRAWN); ++i)
    {
        chart.series.clear();
        for (const std::string& protocol : comparison.Protocols())
        {
            chart.series.emplace_back(SeriesOf(comparison, protocol)).points =
                curveOf(comparison.Select(table, points[i], protocol));
        }
        const std::string at = PlainPoint(", at ", comparison.Swept(), points[i]);
        topic.Add(chart.Draw(name + "-" + std::to_string(i + 1), caption + at + "."));
    }
    if (points.size() > MOST_POINTS_DRAWN)
    {
        topic.notes.push_back(caption + ": drawn for the first " +
                              Counted(MOST_POINTS_DRAWN, "point") + ".");
    }
}

} // namespace

void
AddPackets(const Comparison& comparison, StudyReport& report)
{
    Topic& delivery = report.TopicNamed(DELIVERY_TOPIC);
    delivery.Add(BoundFigure(comparison));
    AddPacketLoss(comparison, delivery);

    if (std::filesystem::exists(report.source / "timeline.csv"))
    {
        Chart axes{Chart::Style::LINES, "Time of sending (s)", "Packets delivered (%)"};
        axes.yRange = PERCENT;
        AddCurves(comparison,
                  delivery,
                  "timeline",
                  "Delivery against time, over all runs",
                  axes,
                  Table::Read(report.source / "timeline.csv"),
                  DeliveryOverTime);
    }
    const Chart axes{Chart::Style::LINES, "Delay (ms)", "Share of delivered packets", true};
    AddCurves(comparison,
              report.TopicNamed(DELAY_TOPIC),
              "delay-cdf",
              "Distribution of delay over all runs",
              axes,
              Table::Read(report.source / "delays.csv"),
              DistributionOf);
}

} // namespace ns3::eqpo

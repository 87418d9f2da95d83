// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_POINTS_DRAWN = 12;
constexpr std::size_t MOST_BARS = 24;
constexpr std::size_t MOST_PANELS = 6;
constexpr const char* LIFETIME_TOPIC = "Lifetime";

/// @return an empty series with a protocol's name and look
Series
SeriesOf(const Comparison& comparison, const std::string& protocol)
{
    return {protocol, LooksOf(comparison.protocols).at(protocol)};
}

/// A network that the bound cannot serve lies at the left, whatever the protocols do.
Figure
BoundFigure(const Comparison& comparison)
{
    const Metric& delivery = comparison.metrics.front();
    Chart chart{Chart::Style::POINTS, "Delivered by the bound ideal (%)", delivery.title};
    for (const std::string& protocol : comparison.protocols)
    {
        Series& series = chart.series.emplace_back(SeriesOf(comparison, protocol));
        for (const Row& point : comparison.points)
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
    const auto& cases = comparison.cases;
    Table table = TableByPoint(comparison, {});
    Chart chart{Chart::Style::STACKED, Join(table.header, ": "), "Packets not delivered (%)"};
    table.header.emplace_back("Protocol");
    for (const auto& [point, protocol] : cases)
    {
        chart.categories.push_back(
            Join(table.rows.emplace_back(Concatenated(point, {protocol})), ": "));
    }
    chart.categories.resize(std::min(cases.size(), MOST_BARS));
    Metric share = comparison.metrics.front();
    for (const std::string& column : comparison.table.header)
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

/// @return the packets delivered so far, as a mean over the runs
std::vector<Series::Point>
DeliveredSoFar(const Table& timeline)
{
    const auto runs = static_cast<double>(timeline.Distinct("run").size());
    std::vector<Series::Point> points;
    for (const std::string& start : timeline.Distinct("start_s"))
    {
        const Table step = timeline.Where("start_s", start);
        if (points.empty())
        {
            points.push_back({step.Number(step.rows[0], "start_s"), 0});
        }
        points.push_back(
            {step.Number(step.rows[0], "stop_s"), points.back().y + step.Sum("delivered") / runs});
    }
    return points;
}

/// @return the batteries that are not empty, as a mean over the runs, until the first run ends
std::vector<Series::Point>
AliveOverTime(const Table& batteries)
{
    constexpr int STEPS = 200;
    const auto runs = static_cast<double>(batteries.Distinct("run").size());
    double endS = HUGE_VAL;
    std::vector<double> deathsS;
    for (const Row& battery : batteries.rows)
    {
        endS = std::min(endS, batteries.Number(battery, "end_s"));
        deathsS.push_back(std::fmin(batteries.Number(battery, "death_s"), HUGE_VAL));
    }
    std::vector<Series::Point> points;
    for (int step = 0; step <= STEPS && !deathsS.empty(); ++step)
    {
        const double timeS = endS * step / STEPS;
        const auto alive = std::count_if(deathsS.begin(), deathsS.end(), [&](double deathS) {
            return deathS > timeS;
        });
        points.push_back({timeS, static_cast<double>(alive) / runs});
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

/// A figure for each of the first points, with a curve from each protocol's rows of a table.
struct Curves
{
    std::string name;
    std::string caption;
    Chart axes;
    std::vector<Series::Point> (*curveOf)(const Table& rows);

    void AddTo(Topic& topic, const Comparison& comparison, const Table& table) const
    {
        const std::vector<Row>& points = comparison.points;
        for (std::size_t i = 0; i < std::min(points.size(), MOST_POINTS_DRAWN); ++i)
        {
            Chart chart = axes;
            for (const std::string& protocol : comparison.protocols)
            {
                chart.series.emplace_back(SeriesOf(comparison, protocol)).points =
                    curveOf(comparison.Select(table, points[i], protocol));
            }
            const std::string at = PlainPoint(", at ", comparison.swept, points[i]);
            topic.Add(chart.Draw(name + "-" + std::to_string(i + 1), caption + at + "."));
        }
        if (points.size() > MOST_POINTS_DRAWN)
        {
            topic.notes.push_back(caption + ": drawn for the first " +
                                  Counted(MOST_POINTS_DRAWN, "point") + ".");
        }
    }
};

/// The points on one figure, which differ in one swept option only.
struct Panel
{
    std::string suffix; ///< of the figure's name
    std::string where;  ///< the values of the other options, for its caption
    std::vector<Row> points;
};

/// @param along the index of the swept option that varies within a panel
/// @param notes is told if there are too many panels to draw
std::vector<Panel>
PanelsOf(const Comparison& comparison, std::size_t along, Row& notes)
{
    std::map<Row, std::size_t> indices;
    std::vector<Panel> panels;
    for (const Row& point : comparison.points)
    {
        Row others = point;
        if (!others.empty())
        {
            others[along].clear();
        }
        if (indices.emplace(others, panels.size()).second)
        {
            panels.push_back({panels.empty() ? "" : "-" + std::to_string(panels.size() + 1),
                              PlainPoint(", at ", comparison.swept, others),
                              {}});
        }
        panels[indices[others]].points.push_back(point);
    }
    if (panels.size() > MOST_PANELS)
    {
        notes.push_back("The figures show the first " + std::to_string(MOST_PANELS) + " of " +
                        std::to_string(panels.size()) +
                        " combinations of the other swept options. The tables have all.");
        panels.resize(MOST_PANELS);
    }
    return panels;
}

/// A swept number runs along the axis. Other swept values, or else the pairs, are categories.
Figure
MetricFigure(const Comparison& comparison,
             const Metric& metric,
             const std::vector<Comparison::Pair>& pairs,
             const Panel& panel)
{
    const bool swept = !comparison.swept.empty();
    const auto isNumber = [](const Row& point) { return ParseNumber(point.front()).has_value(); };
    const bool numeric = swept && std::all_of(panel.points.begin(), panel.points.end(), isNumber);
    // Among many series the single runs would hide the means, and outliers would dwarf a median.
    const bool dots = metric.statistic != Metric::MEDIAN && (!swept || pairs.size() <= 4);
    bool bars = false;
    Chart chart{Chart::Style::INTERVALS,
                swept ? PlainOption(comparison.swept[0]) : "",
                metric.title};
    for (std::size_t i = 0; swept && !numeric && i < panel.points.size(); ++i)
    {
        chart.categories.push_back(panel.points[i].front());
    }
    for (const auto& [protocol, baseline] : pairs)
    {
        const bool other = !baseline.empty() && protocol == comparison.reference;
        Series& series =
            chart.series.emplace_back(SeriesOf(comparison, other ? baseline : protocol));
        series.title = baseline.empty() ? protocol : Join({protocol, baseline}, " − ");
        for (const Row& point : panel.points)
        {
            const auto index =
                static_cast<double>(swept ? series.points.size() : chart.categories.size());
            const Measured found = comparison.Measure(metric, point, protocol, baseline);
            const auto [mean, low, high, runs] = found.estimate;
            const double x = numeric ? *ParseNumber(point.front()) : index;
            series.points.push_back(
                {x, mean, low, high, dots ? found.values : std::vector<double>()});
            bars |= !std::isnan(low);
        }
        std::sort(series.points.begin(), series.points.end(), [](const auto& a, const auto& b) {
            return a.x < b.x;
        });
        if (!swept)
        {
            chart.categories.push_back(std::exchange(series.title, ""));
        }
    }
    const std::string legend = panel.where + (bars ? ". Bars are 95% intervals" : "") +
                               (dots ? ". Dots are the single runs." : ".");
    if (pairs.empty() || pairs.front().second.empty())
    {
        chart.yRange = metric.range;
        // Radios that never sleep die within milliseconds of each other, which is no difference.
        chart.fromZero = metric.IsCensored();
        return chart.Draw(metric.name + panel.suffix, metric.title + legend);
    }
    boost::replace_all(chart.yLabel, "(%)", "(percentage points)");
    chart.yLabel.insert(std::min(chart.yLabel.find(" ("), chart.yLabel.size()), ", difference");
    chart.extra = numeric ? "set xzeroaxis lt -1 dt 2\n" : "set yzeroaxis lt -1 dt 2\n";
    return chart.Draw(metric.name + "-difference" + panel.suffix,
                      metric.title + ": differences, paired by run" + legend);
}

/// What a longer delay buys.
struct Gain
{
    const char* name;
    const char* metric;
    const char* label;   ///< of its axis
    const char* columns; ///< of the figure's data
    const char* remark;  ///< for the caption
};

constexpr Gain ENERGY_GAIN{"energy",
                           "energy-median",
                           "Radiated in a run (mJ)",
                           "energy_mj,energy_low_mj,energy_high_mj",
                           ", with ACKs and control traffic"};
constexpr Gain LIFETIME_GAIN{"lifetime",
                             "first-death-median",
                             "Time of the first death (s)",
                             "first_death_s,first_death_low_s,first_death_high_s",
                             ""};

/// @param along the index of the delay bound among the swept options
Figure
TradeOffFigure(const Comparison& comparison,
               const Gain& gain,
               const Panel& panel,
               std::size_t along)
{
    const std::string name = gain.name;
    std::multimap<double, Row> byBound;
    for (const Row& point : panel.points)
    {
        byBound.emplace(ParseNumber(point[along]).value_or(INFINITY), point);
    }
    Chart chart{Chart::Style::POINTS, "Measured mean delay (ms)", gain.label};
    chart.data.header =
        Concatenated(Split("protocol,delay_bound_ms,delay_ms,delay_low_ms,delay_high_ms", ','),
                     Split(gain.columns, ','));
    Range delays{HUGE_VAL, 0};
    std::string labelled;
    Row open;
    for (const std::string& protocol : comparison.protocols)
    {
        Series& series = chart.series.emplace_back(SeriesOf(comparison, protocol));
        std::set<std::vector<std::vector<double>>> results;
        for (const auto& [bound, point] : byBound)
        {
            // One network that cannot meet any bound would decide a mean, and tangle the curves.
            const Measured delay =
                comparison.Measure(*comparison.Find("delay-mean-median"), point, protocol);
            const Measured gained =
                comparison.Measure(*comparison.Find(gain.metric), point, protocol);
            if (gained.censored > 0 && std::isnan(gained.estimate.mean))
            {
                AddOnce(open, protocol);
            }
            else if (delay.estimate.runs > 0)
            {
                const double ms = delay.estimate.mean;
                const std::string label = std::isfinite(bound) ? FormatNumber(bound) : "";
                series.points.push_back({ms, gained.estimate.mean});
                series.points.back().label = labelled.empty() ? label : "";
                delays = {std::min(delays.least, ms), std::max(delays.most, ms)};
                results.insert({delay.values, gained.values});
                chart.data.rows.push_back(
                    Concatenated(Concatenated({protocol, label}, delay.estimate.Cells()),
                                 gained.estimate.Cells()));
            }
        }
        series.joined = results.size() > 1;
        if (results.size() == 1 && !Contains(open, protocol))
        {
            series.points = {{series.points[0].x, series.points[0].y}};
        }
        labelled = labelled.empty() && series.joined ? protocol : labelled;
    }
    // A baseline's delay can be ten times the curves', which would then be squeezed into a corner.
    chart.logX = delays.least > 0 && delays.most > 4 * delays.least;
    std::string caption = "Measured " + name +
                          " against measured delay as the delay bound is swept" + panel.where +
                          ": medians over the runs" + gain.remark + ".";
    if (!labelled.empty())
    {
        caption += " The numbers beside " + labelled +
                   " are bounds in ms. A protocol that the bound does not affect is one point.";
    }
    else if (open.empty())
    {
        caption += " The bound changed no protocol's results.";
    }
    if (!open.empty())
    {
        caption += " Points of " + Listed(open, "and") +
                   " are missing, where half of the runs or more ended before any death.";
    }
    return chart.Draw(name + "-delay" + panel.suffix, caption);
}

} // namespace

void
AddPackets(const Comparison& comparison, StudyReport& report)
{
    Topic& delivery = report.TopicNamed("Delivery");
    delivery.Add(BoundFigure(comparison));
    AddPacketLoss(comparison, delivery);

    if (std::filesystem::exists(report.source / "timeline.csv"))
    {
        Chart axes{Chart::Style::LINES, "Time of sending (s)", "Packets delivered (%)"};
        axes.yRange = PERCENT;
        const Curves curves{"timeline", "Delivery against time, all runs", axes, DeliveryOverTime};
        curves.AddTo(delivery, comparison, Table::Read(report.source / "timeline.csv"));
    }
    const Chart axes{Chart::Style::LINES, "Delay (ms)", "Share of delivered packets", true};
    const Curves curves{"delay-cdf", "Distribution of delay over all runs", axes, DistributionOf};
    curves.AddTo(report.TopicNamed("Delay"), comparison, Table::Read(report.source / "delays.csv"));
}

void
AddBatteries(const Comparison& comparison, StudyReport& report)
{
    if (comparison.Find("drawn-energy") == nullptr)
    {
        return;
    }
    Topic& topic = report.TopicNamed(LIFETIME_TOPIC);
    Curves alive{"alive",
                 "Nodes with a battery that is not yet empty, mean over the runs",
                 {Chart::Style::LINES, "Time (s)", "Nodes alive"},
                 AliveOverTime};
    alive.axes.fromZero = true;
    alive.AddTo(topic, comparison, Table::Read(report.source / "batteries.csv"));
    const Curves delivered{"delivered-so-far",
                           "Packets delivered so far, mean over the runs",
                           {Chart::Style::LINES, "Time of sending (s)", "Packets delivered so far"},
                           DeliveredSoFar};
    delivered.AddTo(topic, comparison, Table::Read(report.source / "timeline.csv"));
}

void
AddTradeOff(const Comparison& comparison, StudyReport& report)
{
    const Row& swept = comparison.swept;
    const std::size_t along = std::find(swept.begin(), swept.end(), "delay-bound") - swept.begin();
    if (along == swept.size() || comparison.Find("energy") == nullptr ||
        comparison.table.Distinct(SWEEP_PREFIX + swept[along]).size() < 2)
    {
        return;
    }
    Topic& topic = report.TopicNamed("Energy against delay");
    topic.notes = {"A protocol can save energy by losing packets, and lost packets have no delay. "
                   "So read the figure beside the share that arrives in time."};
    std::vector<Gain> gains{ENERGY_GAIN};
    gains.insert(gains.begin(), comparison.Lifetime() != nullptr ? 1 : 0, LIFETIME_GAIN);
    const std::vector<Panel> panels = PanelsOf(comparison, along, topic.notes);
    std::vector metrics{*comparison.Find("delay-mean-median")};
    for (const Gain& gain : gains)
    {
        for (const Panel& panel : panels)
        {
            (panel.suffix.empty() && &gain == &gains.front() ? report.opening : topic)
                .Add(TradeOffFigure(comparison, gain, panel, along));
        }
        metrics.push_back(*comparison.Find(gain.metric));
    }
    metrics.push_back(comparison.Timeliness());
    topic.Add("energy-delay",
              "Energy and delay at each bound, with 95% intervals",
              MetricTable(comparison, metrics, comparison.singles));
}

Figure
ChiefFigure(const Comparison& comparison)
{
    Row notes;
    const Panel first = PanelsOf(comparison, 0, notes).front();
    return MetricFigure(comparison, comparison.ChiefMetrics().front(), comparison.singles, first);
}

void
AddMetrics(const Comparison& comparison, StudyReport& report)
{
    std::vector<Comparison::Pair> drawn = comparison.pairs;
    const auto lacksReference = [reference = comparison.reference](const Comparison::Pair& pair) {
        return pair.first != reference && pair.second != reference;
    };
    drawn.erase(std::remove_if(drawn.begin(), drawn.end(), lacksReference), drawn.end());
    std::map<Metric::Section, std::vector<Metric>> sections;
    for (const Metric& metric : comparison.metrics)
    {
        sections[metric.section].push_back(metric);
    }
    const std::string opening =
        report.opening.figures.empty() ? "" : report.opening.figures[0].name;
    const Row titles{LIFETIME_TOPIC,
                     "Calls, video and TCP",
                     "Delivery",
                     "Delay",
                     "Overhead and energy"};
    const Row names{"lifetime", "kinds", "delivery", "delay", "overhead"};
    for (const auto& [section, metrics] : sections)
    {
        Topic& topic = report.TopicNamed(titles[section]);
        const std::vector<Panel> panels = PanelsOf(comparison, 0, topic.notes);
        for (const Metric& metric : metrics)
        {
            for (const Panel& panel : panels)
            {
                if (metric.name + panel.suffix != opening)
                {
                    topic.Add(MetricFigure(comparison, metric, comparison.singles, panel));
                }
                // A median's figure would show the same runs as the mean's.
                if (metric.statistic != Metric::MEDIAN)
                {
                    topic.differences.Add(MetricFigure(comparison, metric, drawn, panel));
                }
            }
        }
        topic.Add(names[section],
                  topic.title + ": means over the runs. " + INTERVALS_NOTE,
                  MetricTable(comparison, metrics, comparison.singles));
        const std::string heading = topic.title +
                                    ": differences paired by run, and in how many runs the first "
                                    "was better / equal / worse. " +
                                    INTERVALS_NOTE;
        const Table differences = MetricTable(comparison, metrics, comparison.pairs);
        topic.differences.Add(names[section] + "-differences", heading, differences);
    }
}

} // namespace ns3::eqpo

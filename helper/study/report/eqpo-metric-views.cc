// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-comparison-text.h"
#include "eqpo-plain-names.h"
#include "eqpo-report-topics.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <set>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_PANELS = 6;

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
    for (const Row& point : comparison.Points())
    {
        Row others = point;
        if (!others.empty())
        {
            others[along].clear();
        }
        if (indices.emplace(others, panels.size()).second)
        {
            panels.push_back({panels.empty() ? "" : "-" + std::to_string(panels.size() + 1),
                              PlainPoint(", at ", comparison.Swept(), others),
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
    const bool swept = !comparison.Swept().empty();
    const auto isNumber = [](const Row& point) { return ParseNumber(point.front()).has_value(); };
    const bool numeric = swept && std::all_of(panel.points.begin(), panel.points.end(), isNumber);
    // Among many series the single runs would hide the means, and outliers would dwarf a median.
    const bool dots = metric.statistic != Metric::MEDIAN && (!swept || pairs.size() <= 4);
    bool bars = false;
    Chart chart{Chart::Style::INTERVALS,
                swept ? PlainOption(comparison.Swept()[0]) : "",
                metric.title};
    for (std::size_t i = 0; swept && !numeric && i < panel.points.size(); ++i)
    {
        chart.categories.push_back(panel.points[i].front());
    }
    for (const auto& [protocol, baseline] : pairs)
    {
        const bool other = !baseline.empty() && protocol == comparison.Reference();
        Series& series =
            chart.series.emplace_back(SeriesOf(comparison, other ? baseline : protocol));
        series.title = baseline.empty() ? protocol : Join({protocol, baseline}, " − ");
        for (const Row& point : panel.points)
        {
            const auto index =
                static_cast<double>(swept ? series.points.size() : chart.categories.size());
            const Measured found = comparison.Measure(metric, point, protocol, baseline);
            series.Add(numeric ? *ParseNumber(point.front()) : index, found.estimate).runs =
                dots ? found.values : std::vector<double>();
            bars |= !std::isnan(found.estimate.low);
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
        return chart.Draw(metric.name + panel.suffix, metric.title + legend);
    }
    boost::replace_all(chart.yLabel, "(%)", "(percentage points)");
    chart.yLabel.insert(std::min(chart.yLabel.find(" ("), chart.yLabel.size()), ", difference");
    chart.extra = numeric ? "set xzeroaxis lt -1 dt 2\n" : "set yzeroaxis lt -1 dt 2\n";
    return chart.Draw(metric.name + "-difference" + panel.suffix,
                      metric.title + ": differences, paired by run" + legend);
}

/// @param along the index of the delay bound among the swept options
Figure
TradeOffFigure(const Comparison& comparison, const Panel& panel, std::size_t along)
{
    std::multimap<double, Row> byBound;
    for (const Row& point : panel.points)
    {
        byBound.emplace(ParseNumber(point[along]).value_or(INFINITY), point);
    }
    Chart chart{Chart::Style::POINTS, "Measured mean delay (ms)", "Radiated in a run (mJ)"};
    chart.data.header = Split("protocol,delay_bound_ms,delay_ms,delay_low_ms,delay_high_ms,"
                              "energy_mj,energy_low_mj,energy_high_mj",
                              ',');
    Range delays{HUGE_VAL, 0};
    std::string labelled;
    for (const std::string& protocol : comparison.Protocols())
    {
        Series& series = chart.series.emplace_back(SeriesOf(comparison, protocol));
        std::set<std::vector<std::vector<double>>> results;
        for (const auto& [bound, point] : byBound)
        {
            // One network that cannot meet any bound would decide a mean, and tangle the curves.
            const Measured delay =
                comparison.Measure(*comparison.Find("delay-mean-median"), point, protocol);
            const Measured energy =
                comparison.Measure(*comparison.Find("energy-median"), point, protocol);
            if (delay.estimate.runs > 0)
            {
                const double ms = delay.estimate.mean;
                const std::string label = std::isfinite(bound) ? FormatNumber(bound) : "";
                series.points.push_back({ms, energy.estimate.mean});
                series.points.back().label = labelled.empty() ? label : "";
                delays = {std::min(delays.least, ms), std::max(delays.most, ms)};
                results.insert({delay.values, energy.values});
                chart.data.rows.push_back(
                    Concatenated(Concatenated({protocol, label}, delay.estimate.Cells()),
                                 energy.estimate.Cells()));
            }
        }
        series.joined = results.size() > 1;
        if (results.size() == 1)
        {
            series.points = {{series.points[0].x, series.points[0].y}};
        }
        labelled = labelled.empty() && series.joined ? protocol : labelled;
    }
    // A baseline's delay can be ten times the curves', which would then be squeezed into a corner.
    chart.logX = delays.least > 0 && delays.most > 4 * delays.least;
    return chart.Draw("energy-delay" + panel.suffix,
                      "Measured energy against measured delay as the delay bound is swept" +
                          panel.where + ": medians over the runs, with ACKs and control traffic. " +
                          (labelled.empty()
                               ? "The bound changed no protocol's results."
                               : "The numbers beside " + labelled +
                                     " are bounds in ms. A protocol that the bound does not affect "
                                     "is one point."));
}

} // namespace

Series
SeriesOf(const Comparison& comparison, const std::string& protocol)
{
    return {protocol, LooksOf(comparison.Protocols()).at(protocol)};
}

void
AddTradeOff(const Comparison& comparison, StudyReport& report)
{
    const Row& swept = comparison.Swept();
    const std::size_t along = std::find(swept.begin(), swept.end(), "delay-bound") - swept.begin();
    if (along == swept.size() || comparison.Find("energy") == nullptr ||
        comparison.Rows().Distinct(SWEEP_PREFIX + swept[along]).size() < 2)
    {
        return;
    }
    Topic& topic = report.TopicNamed("Energy against delay");
    topic.notes = {"A protocol can save energy by losing packets, and lost packets have no delay. "
                   "So read the figure beside the share that arrives in time."};
    for (const Panel& panel : PanelsOf(comparison, along, topic.notes))
    {
        (panel.suffix.empty() ? report.opening : topic)
            .Add(TradeOffFigure(comparison, panel, along));
    }
    const std::vector metrics{*comparison.Find("delay-mean-median"),
                              *comparison.Find("energy-median"),
                              comparison.ChiefMetrics().front()};
    topic.Add("energy-delay",
              "Energy and delay at each bound, with 95% intervals",
              MetricTable(comparison, metrics, SinglesOf(comparison)));
}

Figure
ChiefFigure(const Comparison& comparison)
{
    Row notes;
    const Metric chief = comparison.ChiefMetrics().front();
    return MetricFigure(comparison,
                        chief,
                        SinglesOf(comparison),
                        PanelsOf(comparison, 0, notes)[0]);
}

void
AddMetrics(const Comparison& comparison, StudyReport& report)
{
    const std::vector<Comparison::Pair> singles = SinglesOf(comparison);
    std::vector<Comparison::Pair> drawn = comparison.Pairs();
    const auto lacksReference = [reference = comparison.Reference()](const Comparison::Pair& pair) {
        return pair.first != reference && pair.second != reference;
    };
    drawn.erase(std::remove_if(drawn.begin(), drawn.end(), lacksReference), drawn.end());
    std::map<Metric::Section, std::vector<Metric>> sections;
    for (const Metric& metric : comparison.Metrics())
    {
        sections[metric.section].push_back(metric);
    }
    const std::string opening =
        report.opening.figures.empty() ? "" : report.opening.figures[0].name;
    const Row titles{"Calls, video and TCP", DELIVERY_TOPIC, DELAY_TOPIC, "Overhead and energy"};
    const Row names{"kinds", "delivery", "delay", "overhead"};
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
                    topic.Add(MetricFigure(comparison, metric, singles, panel));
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
                  MetricTable(comparison, metrics, singles));
        const std::string heading = topic.title +
                                    ": differences paired by run, and in how many runs the first "
                                    "was better / equal / worse. " +
                                    INTERVALS_NOTE;
        const Table differences = MetricTable(comparison, metrics, comparison.Pairs());
        topic.differences.Add(names[section] + "-differences", heading, differences);
    }
}

} // namespace ns3::eqpo

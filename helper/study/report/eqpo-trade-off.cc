// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-trade-off.h"

#include "eqpo-plain-names.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_TRADE_OFFS = 6;

/// Points that differ only in their bound, by that bound. One that is no number comes last.
using Bounds = std::multimap<double, Row>;

/// @return a protocol's curve, or its one point if every run gave the same at every bound
Series
CurveOf(const MetricViews& views, const Bounds& bounds, const std::string& protocol, Table& data)
{
    Series series = views.SeriesOf(protocol);
    std::vector<std::vector<double>> results;
    for (const auto& [bound, point] : bounds)
    {
        // One network that cannot meet any bound would decide a mean, and tangle the curves.
        const Comparison& runs = views.comparison;
        const Measured delay = runs.Measure(*runs.Find("delay-mean-median"), point, protocol);
        const Measured energy = runs.Measure(*runs.Find("energy-median"), point, protocol);
        if (delay.estimate.runs == 0)
        {
            continue;
        }
        Series::Point& mark =
            series.points.emplace_back(Series::Point{delay.estimate.mean, energy.estimate.mean});
        mark.label = std::isfinite(bound) ? FormatNumber(bound) : "";
        results.push_back(delay.values);
        results.back().insert(results.back().end(), energy.values.begin(), energy.values.end());
        Row& row = data.rows.emplace_back(Row{protocol, mark.label});
        for (const Estimate& estimate : {delay.estimate, energy.estimate})
        {
            row.insert(row.end(),
                       {FormatNumber(estimate.mean),
                        FormatNumber(estimate.low),
                        FormatNumber(estimate.high)});
        }
    }
    series.joined =
        std::adjacent_find(results.begin(), results.end(), std::not_equal_to<>()) != results.end();
    series.points.resize(series.joined ? series.points.size()
                                       : std::min<std::size_t>(series.points.size(), 1));
    return series;
}

/// Only one curve's bounds are written beside it, and of those only the ones that have room.
/// @return that curve's protocol
std::string
ThinLabels(Chart& chart, double width, double heightMj)
{
    const auto place = [&](double x) { return chart.logX ? std::log(x) : x; };
    std::string labelled;
    for (Series& series : chart.series)
    {
        const bool wanted = series.joined && labelled.empty();
        labelled = wanted ? series.title : labelled;
        const Series::Point* last = nullptr;
        for (Series::Point& point : series.points)
        {
            if (wanted && (last == nullptr || std::abs(point.y - last->y) > 0.07 * heightMj ||
                           std::abs(place(point.x) - place(last->x)) > 0.08 * width))
            {
                last = &point;
            }
            else
            {
                point.label.clear();
            }
        }
    }
    return labelled;
}

Figure
TradeOffFigure(const MetricViews& views, const Bounds& bounds, const std::string& where)
{
    Chart chart;
    chart.style = Chart::Style::POINTS;
    chart.xLabel = "Measured mean delay (ms)";
    chart.yLabel = "Radiated in a run (mJ)";
    Table data{Split("protocol,delay_bound_ms,delay_ms,delay_low_ms,delay_high_ms,energy_mj,"
                     "energy_low_mj,energy_high_mj",
                     ','),
               {}};
    double least = INFINITY;
    double most = 0;
    double highest = 0;
    for (const std::string& protocol : views.comparison.Protocols())
    {
        for (const Series::Point& point :
             chart.series.emplace_back(CurveOf(views, bounds, protocol, data)).points)
        {
            least = std::min(least, point.x);
            most = std::max(most, point.x);
            highest = std::max(highest, point.y);
        }
    }
    // A baseline's delay can be ten times the curves', which would then be squeezed into a corner.
    chart.logX = least > 0 && most > 4 * least;
    if (chart.logX)
    {
        Row tics;
        for (double decade = std::floor(std::log10(least)); decade <= std::log10(most); ++decade)
        {
            for (const double factor :
                 most > 300 * least ? std::vector{1.0} : std::vector{1.0, 2.0, 5.0})
            {
                tics.push_back(FormatNumber(factor * std::pow(10, decade)));
            }
        }
        chart.extra = "set xrange [" + FormatNumber(least / 1.4) + ":" + FormatNumber(most * 1.2) +
                      "]\nset xtics (" + Join(tics, ", ") + ")\n";
    }
    else if (most > least)
    {
        const double room = 0.12 * (most - least);
        chart.extra = "set xrange [" + FormatNumber(least - room) + ":" +
                      FormatNumber(most + room / 2) + "]\nset xtics " +
                      FormatNumber(RoundStep(most - least + room, 6)) + '\n';
    }
    const std::string labelled =
        ThinLabels(chart, chart.logX ? std::log(most / least) : most - least, highest);
    Figure figure = chart.Draw(
        "",
        "Measured energy against measured delay as the delay bound is swept" + where +
            ": medians over the runs, with ACKs and control traffic. " +
            (labelled.empty() ? "The bound changed no protocol's results."
                              : "The numbers beside " + labelled +
                                    " are bounds in ms. A protocol that the bound does not affect "
                                    "is one point."));
    figure.data = data;
    return figure;
}

} // namespace

void
AddTradeOff(const MetricViews& views, StudyReport& report)
{
    const Comparison& comparison = views.comparison;
    const Row& swept = comparison.Swept();
    const auto column = std::find(swept.begin(), swept.end(), "delay-bound") - swept.begin();
    if (!Contains(swept, "delay-bound") || comparison.Find("energy") == nullptr)
    {
        return;
    }
    std::map<Row, std::size_t> indices;
    std::vector<std::pair<std::string, Bounds>> groups;
    for (const Row& point : comparison.Points())
    {
        Row others = point;
        others[column].clear();
        const auto [index, isNew] = indices.emplace(others, groups.size());
        if (isNew)
        {
            const std::string where = PlainPoint(comparison, others);
            groups.emplace_back(where.empty() ? "" : ", at " + where, Bounds());
        }
        groups[index->second].second.emplace(ParseNumber(point[column]).value_or(INFINITY), point);
    }
    if (groups.size() == comparison.Points().size())
    {
        return;
    }
    Topic& topic = report.TopicNamed("Energy against delay");
    topic.notes.emplace_back(
        "A protocol can save energy by losing packets, and lost packets have no "
        "delay. So read the figure beside the share that arrives in time.");
    if (groups.size() > MOST_TRADE_OFFS)
    {
        topic.notes.push_back("The figures show the first " + std::to_string(MOST_TRADE_OFFS) +
                              " of " + std::to_string(groups.size()) + " combinations.");
        groups.resize(MOST_TRADE_OFFS);
    }
    for (std::size_t i = 0; i < groups.size(); ++i)
    {
        Figure figure = TradeOffFigure(views, groups[i].second, groups[i].first);
        figure.name = MetricViews::PanelName("energy-delay", i);
        report.Add(i == 0 ? report.opening : topic.shown, figure);
    }
    report.Add(topic.shown,
               "energy-delay",
               "Energy and delay at each bound, with 95% intervals",
               views.Means({comparison.Find("delay-mean-median"),
                            comparison.Find("energy-median"),
                            comparison.ChiefMetrics().front()}));
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-metric-views.h"

#include "eqpo-comparison-text.h"
#include "eqpo-plain-names.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_PANELS = 6;

} // namespace

MetricViews::MetricViews(const Comparison& compared, std::string within)
    : comparison(compared),
      deadline(std::move(within)),
      m_means(MeansOf(compared)),
      m_differences(DifferencesOf(compared)),
      m_looks(LooksOf(compared.Protocols()))
{
    std::map<std::string, std::size_t> indices;
    for (const Row& point : comparison.Points())
    {
        const std::size_t index =
            indices.emplace(comparison.Describe(point, 1), indices.size()).first->second;
        m_panels.resize(indices.size());
        m_panels[index].push_back(point);
    }
    if (m_panels.size() > MOST_PANELS)
    {
        m_leftOut = "The figures show the first " + std::to_string(MOST_PANELS) + " of " +
                    std::to_string(m_panels.size()) +
                    " combinations of the later sweeps. The tables have all.";
        m_panels.resize(MOST_PANELS);
    }
}

std::string
MetricViews::NameOf(const Metric& metric) const
{
    return PlainName(metric, deadline);
}

const std::string&
MetricViews::Cell(const Metric& metric, std::size_t point, std::size_t protocol) const
{
    return m_means.Text(m_means.rows.at(point * comparison.Protocols().size() + protocol),
                        metric.label);
}

Series
MetricViews::SeriesOf(const std::string& protocol) const
{
    Series series{protocol, 0, {}};
    series.look = m_looks.at(protocol);
    return series;
}

Table
MetricViews::Slice(const Table& all,
                   const char* heading,
                   const std::vector<const Metric*>& some) const
{
    Table table;
    for (const std::string& option : comparison.Swept())
    {
        table.header.push_back(PlainOption(option));
    }
    table.header.insert(table.header.end(), {heading, "Runs"});
    const auto keys = static_cast<std::ptrdiff_t>(table.header.size());
    for (const Metric* metric : some)
    {
        table.header.push_back(NameOf(*metric));
    }
    for (const Row& row : all.rows)
    {
        Row& cells = table.rows.emplace_back(row.begin(), row.begin() + keys);
        for (const Metric* metric : some)
        {
            cells.push_back(all.Text(row, metric->label));
        }
    }
    return table;
}

Table
MetricViews::Means(const std::vector<const Metric*>& metrics) const
{
    return Slice(m_means, "Protocol", metrics);
}

Table
MetricViews::Differences(const std::vector<const Metric*>& metrics) const
{
    return Slice(m_differences, "Difference", metrics);
}

Chart
MetricViews::Fill(Chart chart, const std::vector<Row>& points, const Measurement& measure) const
{
    const bool swept = !comparison.Swept().empty();
    const bool numeric = swept && std::all_of(points.begin(), points.end(), [](const Row& point) {
                             return ParseNumber(point.front()).has_value();
                         });
    if (swept)
    {
        chart.xLabel = PlainOption(comparison.Swept().front());
    }
    for (const Row& point : points)
    {
        if (swept && !numeric)
        {
            chart.categories.push_back(point.front());
        }
        for (std::size_t i = 0; i < chart.series.size(); ++i)
        {
            if (!swept)
            {
                chart.categories.push_back(std::exchange(chart.series[i].title, ""));
            }
            const Measured measured = measure(point, i);
            chart.series[i].points.push_back(
                {numeric ? *ParseNumber(point.front())
                         : static_cast<double>(chart.categories.size() - 1),
                 measured.estimate.mean,
                 measured.estimate.low,
                 measured.estimate.high,
                 measured.values});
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

std::string
MetricViews::PanelName(const std::string& name, std::size_t panel)
{
    return panel == 0 ? name : name + "-" + std::to_string(panel + 1);
}

std::vector<Figure>
MetricViews::DrawAll(const Metric& metric,
                     const Chart& chart,
                     const Measurement& measure,
                     const std::string& name,
                     const std::string& caption) const
{
    // Among many series the single runs would hide the means, and outliers would dwarf a median.
    const bool runs = !metric.median && (comparison.Swept().empty() || chart.series.size() <= 4);
    const Measurement drawn = [&](const Row& point, std::size_t series) {
        Measured measured = measure(point, series);
        measured.values.resize(runs ? measured.values.size() : 0);
        return measured;
    };
    std::vector<Figure> figures;
    for (const std::vector<Row>& points : m_panels)
    {
        const std::string rest = PlainPoint(comparison, points.front(), 1);
        std::string text = caption;
        text += rest.empty() ? "" : ", at " + rest;
        const Chart filled = Fill(chart, points, drawn);
        const bool bars =
            std::any_of(filled.series.begin(), filled.series.end(), [](const Series& series) {
                return std::any_of(series.points.begin(),
                                   series.points.end(),
                                   [](const Series::Point& one) { return !std::isnan(one.low); });
            });
        text += bars ? ". Bars are 95% intervals" : "";
        text += runs ? ". Dots are the single runs." : ".";
        figures.push_back(filled.Draw(PanelName(name, figures.size()), text));
    }
    return figures;
}

std::vector<Figure>
MetricViews::MeanFigures(const Metric& metric) const
{
    Chart chart;
    chart.yLabel = NameOf(metric);
    chart.yRange = metric.range;
    for (const std::string& protocol : comparison.Protocols())
    {
        chart.series.push_back(SeriesOf(protocol));
    }
    return DrawAll(
        metric,
        chart,
        [&](const Row& point, std::size_t i) {
            return comparison.Measure(metric, point, comparison.Protocols()[i]);
        },
        metric.name,
        NameOf(metric));
}

std::vector<Figure>
MetricViews::DifferenceFigures(const Metric& metric) const
{
    const std::string reference = comparison.Reference();
    Chart chart;
    chart.yLabel = boost::replace_all_copy(NameOf(metric), "(%)", "(percentage points)");
    chart.yLabel.insert(std::min(chart.yLabel.find(" ("), chart.yLabel.size()), ", difference");
    std::vector<std::pair<std::string, std::string>> pairs;
    for (const auto& [first, second] : comparison.Pairs())
    {
        if (first == reference || second == reference)
        {
            pairs.emplace_back(first, second);
            chart.series.push_back(SeriesOf(first == reference ? second : first));
            chart.series.back().title = Join({first, second}, " − ");
        }
    }
    const bool numeric = !comparison.Swept().empty() && ParseNumber(comparison.Points()[0][0]);
    chart.extra = numeric ? "set xzeroaxis lt -1 dt 2\n" : "set yzeroaxis lt -1 dt 2\n";
    return DrawAll(
        metric,
        chart,
        [&](const Row& point, std::size_t i) {
            return comparison.Difference(metric, point, pairs[i].first, pairs[i].second);
        },
        metric.name + "-difference",
        NameOf(metric) + ": differences, paired by run");
}

void
AddMetrics(const MetricViews& views, const std::string& shown, StudyReport& report)
{
    for (const auto& [title, name] : {std::pair<std::string, std::string>{KINDS_TOPIC, "kinds"},
                                      {DELIVERY_TOPIC, "delivery"},
                                      {DELAY_TOPIC, "delay"},
                                      {COST_TOPIC, "overhead"}})
    {
        if (title == KINDS_TOPIC && views.comparison.Find("call-in-time") == nullptr)
        {
            continue;
        }
        Topic& topic = report.TopicNamed(title);
        std::vector<const Metric*> metrics;
        for (const Metric& metric : views.comparison.Metrics())
        {
            if (title != TopicOf(metric))
            {
                continue;
            }
            metrics.push_back(&metric);
            for (Figure& figure : views.MeanFigures(metric))
            {
                report.Add(topic.shown, figure.name != shown ? std::move(figure) : Figure{});
            }
            // A median's figure would show the same runs as the mean's.
            for (Figure& figure :
                 metric.median ? std::vector<Figure>() : views.DifferenceFigures(metric))
            {
                report.Add(topic.differences, std::move(figure));
            }
        }
        report.Add(topic.shown,
                   name,
                   title + ": means over the runs. " + INTERVALS_NOTE,
                   views.Means(metrics));
        report.Add(topic.differences,
                   name + "-differences",
                   title +
                       ": differences paired by run, and in how many runs "
                       "the first was better / equal / worse. " +
                       INTERVALS_NOTE,
                   views.Differences(metrics));
        if (!views.LeftOut().empty())
        {
            topic.notes.push_back(views.LeftOut());
        }
    }
}

} // namespace ns3::eqpo

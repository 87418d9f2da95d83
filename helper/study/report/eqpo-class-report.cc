// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-class-report.h"

#include "eqpo-plain-names.h"
#include "helper/study/program/eqpo-result-folder.h"
#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

namespace ns3::eqpo
{

namespace
{

double
EnergyMj(const Table& flows, const Row& flow)
{
    return 1000 * flows.Number(flow, "tx_energy_j") / flows.Number(flow, "delivered");
}

/// @return the median over the flows for which @p of is a number
double
Median(const Table& flows, const std::function<double(const Row&)>& of)
{
    std::vector<double> values;
    for (const Row& flow : flows.rows)
    {
        if (const double value = of(flow); std::isfinite(value) && value > 0)
        {
            values.push_back(value);
        }
    }
    std::sort(values.begin(), values.end());
    return values.empty() ? NAN : (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

Row
CellsOf(const Table& flows)
{
    const auto percent = [&](const char* column) {
        return FormatNumber(100 * flows.Sum(column) / flows.Sum("offered"), 4);
    };
    const auto median = [&](const std::function<double(const Row&)>& of) {
        return FormatNumber(Median(flows, of), 3);
    };
    return {std::to_string(flows.rows.size()),
            percent("delivered"),
            percent("in_time"),
            percent("retransmitted"),
            median([&](const Row& flow) { return flows.Number(flow, "delay_mean_ms"); }),
            median([&](const Row& flow) { return flows.Number(flow, "delay_p95_ms"); }),
            median([&](const Row& flow) { return EnergyMj(flows, flow); }),
            median([&](const Row& flow) {
                return flows.Number(flow, "predicted_delay_ms") /
                       flows.Number(flow, "delay_mean_ms");
            }),
            median([&](const Row& flow) {
                return flows.Number(flow, "predicted_energy_mj") / EnergyMj(flows, flow);
            })};
}

/// The share in time, the mean delay and the energy for each delivered packet, by run.
using ClassRuns = std::map<std::string, std::array<double, 3>>;

/// @param flows of one class, of which those in a run are taken together
ClassRuns
RunsOfClass(const Table& flows)
{
    std::map<std::string, Table> runs;
    for (const Row& flow : flows.rows)
    {
        runs.try_emplace(flows.Text(flow, "run"), Table{flows.header, {}})
            .first->second.rows.push_back(flow);
    }
    ClassRuns figures;
    for (const auto& [number, run] : runs)
    {
        Sample delaysMs;
        for (const Row& flow : run.rows)
        {
            delaysMs.Add(run.Number(flow, "delay_mean_ms") * run.Number(flow, "delivered"));
        }
        const double delivered = run.Sum("delivered") > 0 ? run.Sum("delivered") : NAN;
        figures[number] = {100 * run.Sum("in_time") / run.Sum("offered"),
                           delaysMs.sum / delivered,
                           1000 * run.Sum("tx_energy_j") / delivered};
    }
    return figures;
}

/// @param less is taken from @p runs, run by run
Row
ClassRow(const std::string& name, const ClassRuns& runs, ClassRuns less)
{
    std::array<std::vector<double>, 3> values;
    for (const auto& [number, figures] : runs)
    {
        for (std::size_t i = 0; i < values.size(); ++i)
        {
            values[i].push_back(figures[i] - less[number][i]);
        }
    }
    return {name,
            EstimateMean(values[0]).Text(1),
            EstimateMedian(values[1]).Text(2),
            EstimateMedian(values[2]).Text(2)};
}

/// @param flows of one protocol at one point
/// @return a row for each class, and then for each one's difference from the first
Table
ClassTable(const Table& flows)
{
    Table table{{"class", "in time (%)", "mean delay (ms), median", "mJ per packet, median"}, {}};
    const Row names = flows.Distinct("class");
    std::vector<ClassRuns> classes;
    for (const std::string& name : names)
    {
        table.rows.push_back(
            ClassRow(name, classes.emplace_back(RunsOfClass(flows.Where("class", name))), {}));
    }
    for (std::size_t i = 1; i < names.size(); ++i)
    {
        table.rows.push_back(ClassRow(Join({names[i], names[0]}, " - "), classes[i], classes[0]));
    }
    return table;
}

/// @param flows of one protocol at one point
/// @return how often two classes with the same ends took different routes; nothing if none could
std::string
NoteOnRoutes(const Table& flows)
{
    bool compared = false;
    std::set<std::string> differing;
    std::string example;
    // By run, source and destination.
    std::map<Row, const Row*> firsts;
    for (const Row& flow : flows.rows)
    {
        if (!Contains(flows.header, "route") || flows.Text(flow, "route").empty())
        {
            continue;
        }
        const std::string& run = flows.Text(flow, "run");
        const Row ends{run, flows.Text(flow, "source"), flows.Text(flow, "destination")};
        const Row& first = *firsts.emplace(ends, &flow).first->second;
        compared |= flows.Text(first, "class") != flows.Text(flow, "class");
        if (flows.Text(first, "route") != flows.Text(flow, "route") &&
            differing.insert(run).second && differing.size() == 1)
        {
            example = " In run " + run + ", " + flows.Text(first, "class") + " took " +
                      flows.Text(first, "route") + " and " + flows.Text(flow, "class") + " took " +
                      flows.Text(flow, "route") + ".";
        }
    }
    return !compared ? ""
                     : "The classes took different routes in " + std::to_string(differing.size()) +
                           " of " + Counted(flows.Distinct("run").size(), "run") + "." + example;
}

/// @return the flows between the front's ends, in the first run in which a head chose a route
Table
FlowsOfFront(const Table& flows, const Table& front, const Table& nodes)
{
    const auto first = std::find_if(flows.rows.begin(), flows.rows.end(), [&](const Row& flow) {
        return !flows.Text(flow, "predicted_delay_ms").empty() &&
               flows.Text(flow, "protocol").rfind("eqpo-oracle", 0) != 0;
    });
    if (first == flows.rows.end() || front.rows.empty())
    {
        return {};
    }
    Table own = flows;
    for (const std::string& column : flows.header)
    {
        if (column == "protocol" || column == "run" || column.rfind(SWEEP_PREFIX, 0) == 0)
        {
            own = own.Where(column, flows.Text(*first, column));
        }
    }
    const auto idAt = [&](const std::string& number) {
        const double row = ParseNumber(number).value_or(0);
        return row >= 1 && row <= static_cast<double>(nodes.rows.size())
                   ? nodes.Text(nodes.rows[static_cast<std::size_t>(row) - 1], "id")
                   : "";
    };
    const Row route = Split(front.Text(front.rows.front(), "rows"), '>');
    return own.Where("source", idAt(route.front())).Where("destination", idAt(route.back()));
}

/// A class has one series, with a line from what was predicted to what was measured.
Figure
PredictionFigure(const Table& front, const Table& flows)
{
    Series routes{"first front", 0, {}};
    routes.look = Look{"#888888", 1, 1};
    for (const Row& route : front.rows)
    {
        routes.points.push_back(
            {front.Number(route, "delay_ms"), front.Number(route, "energy_mj")});
    }
    Chart chart{Chart::Style::POINTS,
                "Delay (ms)",
                "Energy per packet (mJ)",
                false,
                false,
                {},
                {routes}};
    Table data{Split("class,predicted_delay_ms,predicted_energy_mj,delay_ms,energy_mj", ','), {}};
    std::size_t colour = 0;
    for (const std::string& name : flows.Distinct("class"))
    {
        Series predicted{"", colour, {}, true};
        Series measured{name, colour, {}};
        for (const Row& flow : flows.Where("class", name).rows)
        {
            const Series::Point from{flows.Number(flow, "predicted_delay_ms"),
                                     flows.Number(flow, "predicted_energy_mj")};
            const Series::Point to{flows.Number(flow, "delay_mean_ms"), EnergyMj(flows, flow)};
            if (!std::isfinite(from.x + from.y + to.x + to.y))
            {
                continue;
            }
            predicted.points.push_back(from);
            measured.points.push_back(to);
            const Row& row = data.rows.emplace_back(Row{name,
                                                        FormatNumber(from.x),
                                                        FormatNumber(from.y),
                                                        FormatNumber(to.x),
                                                        FormatNumber(to.y)});
            chart.extra += "set arrow from " + row[1] + "," + row[2] + " to " + row[3] + "," +
                           row[4] + " nohead lc rgb " + ColourOf(colour) + '\n';
        }
        chart.series.insert(chart.series.end(), {predicted, measured});
        ++colour;
    }
    Figure figure =
        chart.Draw("front-measured",
                   "In the first run, by class: what the head predicted for the routes "
                   "that it chose (hollow), and what the packets then measured (filled).");
    for (const Series::Point& route : routes.points)
    {
        data.rows.push_back({routes.title, FormatNumber(route.x), FormatNumber(route.y), "", ""});
    }
    figure.data = data;
    return figure;
}

} // namespace

std::string
TextOnClasses(const Comparison& comparison, const Table& flows)
{
    Row texts;
    for (const Row& point : comparison.Points())
    {
        const Table own = comparison.Select(flows, point, comparison.Reference());
        const std::string routes = NoteOnRoutes(own);
        texts.push_back((point.empty() ? "" : "At " + comparison.Describe(point) + ":\n") +
                        ClassTable(own).Aligned() + (routes.empty() ? "" : Wrapped(routes)));
    }
    return Join(texts, "\n");
}

void
AddClasses(const Comparison& comparison, const std::filesystem::path& folder, StudyReport& report)
{
    const Table flows = Table::Read(folder / "flows.csv");
    if (!Contains(flows.header, "predicted_delay_ms"))
    {
        return;
    }
    Table table{{"Protocol",
                 "Class",
                 "Flows",
                 "Delivered (%)",
                 "Within " + DeadlineOf(ResultFolder::ReadSettings(folder)) + " (%)",
                 "Sent again (%)",
                 "Mean delay (ms)",
                 "95th percentile (ms)",
                 "Energy per packet (mJ)",
                 "Delay, predicted / measured",
                 "Energy, predicted / measured"},
                {}};
    for (const Row& point : comparison.Points())
    {
        for (const std::string& protocol : comparison.Protocols())
        {
            const Table own = comparison.Select(flows, point, protocol);
            for (const std::string& name : own.Distinct("class"))
            {
                Row& row = table.rows.emplace_back(CellsOf(own.Where("class", name)));
                row.insert(
                    row.begin(),
                    {protocol + (point.empty() ? "" : ", " + PlainPoint(comparison, point)), name});
            }
        }
    }
    Topic::Contents& contents = report.TopicNamed(ROUTES_TOPIC).shown;
    report.Add(contents,
               "classes",
               "By class. The shares are of all packets offered. The other columns are medians "
               "over all flows and runs",
               table);
    const Table first = comparison.Select(flows, comparison.Points()[0], comparison.Reference());
    if (const std::string routes = NoteOnRoutes(first);
        !routes.empty() && comparison.Points().size() == 1 && !comparison.IsMixed())
    {
        Table classes = ClassTable(first);
        classes.header = {"Class",
                          table.header[4],
                          "Mean delay, median run (ms)",
                          "Energy per packet, median run (mJ)"};
        report.notes.push_back(routes);
        report.Add(report.opening,
                   "overview-classes",
                   "The classes under " + comparison.Reference() + ", with 95% intervals",
                   classes);
    }
    const Table front = Table::Read(folder / "front.csv");
    if (const Table own = FlowsOfFront(flows, front, Table::Read(folder / "nodes.csv"));
        !own.rows.empty())
    {
        report.Add(contents, PredictionFigure(front, own));
    }
}

} // namespace ns3::eqpo

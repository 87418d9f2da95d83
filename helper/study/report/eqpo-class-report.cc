// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-plain-names.h"
#include "eqpo-report.h"

#include <algorithm>
#include <array>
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

/// @return the number of flows, three percentages of their packets, and five medians over them
Row
FlowCells(const Table& flows)
{
    Row cells{std::to_string(flows.rows.size())};
    for (const char* column : {"delivered", "in_time", "retransmitted"})
    {
        cells.push_back(FormatNumber(100 * flows.Sum(column) / flows.Sum("offered"), 4));
    }
    std::array<std::vector<double>, 5> columns;
    for (const Row& flow : flows.rows)
    {
        const double delayMs = flows.Number(flow, "delay_mean_ms");
        auto column = columns.begin();
        for (const double value :
             {delayMs,
              flows.Number(flow, "delay_p95_ms"),
              EnergyMj(flows, flow),
              flows.Number(flow, "predicted_delay_ms") / delayMs,
              flows.Number(flow, "predicted_energy_mj") / EnergyMj(flows, flow)})
        {
            (column++)->push_back(std::isfinite(value) && value > 0 ? value : NAN);
        }
    }
    for (const std::vector<double>& values : columns)
    {
        cells.push_back(FormatNumber(EstimateMedian(values).mean, 3));
    }
    return cells;
}

/// @return the share in time, the mean delay and the energy per delivered packet of all @p flows
std::array<double, 3>
TotalsOf(const Table& flows)
{
    double delaysMs = 0;
    for (const Row& flow : flows.rows)
    {
        delaysMs +=
            std::fmax(0, flows.Number(flow, "delay_mean_ms") * flows.Number(flow, "delivered"));
    }
    const double delivered = flows.Sum("delivered") > 0 ? flows.Sum("delivered") : NAN;
    return {100 * flows.Sum("in_time") / flows.Sum("offered"),
            delaysMs / delivered,
            1000 * flows.Sum("tx_energy_j") / delivered};
}

/// @param baseline if not empty, the class that is subtracted, run by run
Row
ClassRow(const Table& flows, const std::string& name, const std::string& baseline)
{
    std::array<std::vector<double>, 3> values;
    for (const std::string& number : flows.Distinct("run"))
    {
        const Table run = flows.Where("run", number);
        const auto own = TotalsOf(run.Where("class", name));
        const auto theirs = TotalsOf(run.Where("class", baseline));
        for (std::size_t i = 0; i < values.size(); ++i)
        {
            values[i].push_back(baseline.empty() ? own[i] : own[i] - theirs[i]);
        }
    }
    return {baseline.empty() ? name : name + " - " + baseline,
            EstimateMean(values[0]).Text(1),
            EstimateMedian(values[1]).Text(2),
            EstimateMedian(values[2]).Text(2)};
}

/// @param flows of one protocol at one point
/// @return a row for each class, and then for each one's difference from the first, paired by run
Table
ClassTable(const Table& flows)
{
    const Row names = flows.Distinct("class");
    Table table{
        {"Class", "In time (%)", "Mean delay, median run (ms)", "mJ per packet, median run"},
        {}};
    for (const std::string& name : names)
    {
        table.rows.push_back(ClassRow(flows, name, ""));
    }
    for (std::size_t i = 1; i < names.size(); ++i)
    {
        table.rows.push_back(ClassRow(flows, names[i], names.front()));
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
    if (first == flows.rows.end())
    {
        return {};
    }
    const std::vector<std::size_t> route = NodesOnRoute(nodes, front, front.rows.front());
    Table own = flows.Where("source", nodes.Text(nodes.rows[route.front()], "id"))
                    .Where("destination", nodes.Text(nodes.rows[route.back()], "id"));
    for (const std::string& column : flows.header)
    {
        if (column == "protocol" || column == "run" || column.rfind(SWEEP_PREFIX, 0) == 0)
        {
            own = own.Where(column, flows.Text(*first, column));
        }
    }
    return own;
}

/// Each flow has a line from what was predicted to what was measured.
Figure
PredictionFigure(const Table& front, const Table& flows)
{
    Chart chart{Chart::Style::POINTS, "Delay (ms)", "Energy per packet (mJ)"};
    chart.series.push_back({"first front", {"#888888", 1, 1}});
    chart.data.header =
        Split("class,predicted_delay_ms,predicted_energy_mj,delay_ms,energy_mj", ',');
    for (const std::string& name : flows.Distinct("class"))
    {
        Series measured{name, LookAt(chart.series.size() / 2)};
        // Each hollow mark comes just before its filled one.
        Series predicted{"", {measured.look.colour, measured.look.mark / 2 * 2, 1}};
        for (const Row& flow : flows.Where("class", name).rows)
        {
            const Series::Point from{flows.Number(flow, "predicted_delay_ms"),
                                     flows.Number(flow, "predicted_energy_mj")};
            const Series::Point to{flows.Number(flow, "delay_mean_ms"), EnergyMj(flows, flow)};
            if (std::isfinite(from.x + from.y + to.x + to.y))
            {
                predicted.points.push_back(from);
                measured.points.push_back(to);
                chart.data.rows.push_back(
                    Concatenated({name}, Split(from.Place() + "," + to.Place(), ',')));
                chart.extra += "set arrow from " + from.Place() + " to " + to.Place() +
                               " nohead lc rgb '" + measured.look.colour + "'\n";
            }
        }
        chart.series.insert(chart.series.end(), {predicted, measured});
    }
    for (const Row& route : front.rows)
    {
        const Series::Point point{front.Number(route, "delay_ms"),
                                  front.Number(route, "energy_mj")};
        chart.series.front().points.push_back(point);
        chart.data.rows.push_back(
            {"first front", FormatNumber(point.x), FormatNumber(point.y), "", ""});
    }
    return chart.Draw("front-measured",
                      "In the first run, by class: what the head predicted for the flow routes "
                      "that it chose (hollow), and what the packets then measured (filled).");
}

void
AddClasses(const Comparison& comparison, const Table& flows, Topic& topic, StudyReport& report)
{
    Table table{{"Protocol",
                 "Class",
                 "Flows",
                 "Delivered (%)",
                 "Within " + comparison.deadline + " (%)",
                 "Sent again (%)",
                 "Mean delay (ms)",
                 "95th percentile (ms)",
                 "Energy per packet (mJ)",
                 "Delay, predicted / measured",
                 "Energy, predicted / measured"},
                {}};
    for (const auto& [point, protocol] : comparison.cases)
    {
        const Table own = comparison.Select(flows, point, protocol);
        for (const std::string& name : own.Distinct("class"))
        {
            const Row keys{protocol + PlainPoint(", ", comparison.swept, point), name};
            table.rows.push_back(Concatenated(keys, FlowCells(own.Where("class", name))));
        }
    }
    const char* heading =
        "Results by QoS class. Percentages count the packets of all runs. Delay "
        "and energy are found for each flow in each run; the table has their medians";
    topic.Add("classes", heading, table);
    const Table first = comparison.Select(flows, comparison.points[0], comparison.reference);
    if (const std::string routes = NoteOnRoutes(first);
        !routes.empty() && comparison.points.size() == 1 && !comparison.IsMixed())
    {
        report.notes.push_back(routes);
        report.opening.Add("overview-classes",
                           "The classes under " + comparison.reference + ", with 95% intervals",
                           ClassTable(first));
    }
}

Table
LatenessTable(const Comparison& comparison)
{
    Table table = TableByPoint(comparison,
                               {"Protocol",
                                "On a route from a front (%)",
                                "Packets later than " + comparison.deadline,
                                "Wait for the first route (ms)",
                                "Wait for a repair (ms)",
                                "Wait in eqpo's queue (ms)",
                                "Time in the MAC (ms)"});
    for (const auto& [point, protocol] : comparison.cases)
    {
        if (protocol.rfind("eqpo", 0) != 0 || !Contains(comparison.table.header, "on_front"))
        {
            continue;
        }
        const Table own = comparison.Select(comparison.table, point, protocol);
        const double late = own.Sum("delivered") - own.Sum("in_time");
        const Estimate onFront{100 * own.Sum("on_front") / own.Sum("delivered")};
        Row cells{protocol, onFront.Text(1), FormatNumber(late)};
        for (const char* wait : {"late_route_ms", "late_repair_ms", "late_queue_ms", "late_mac_ms"})
        {
            cells.push_back(Estimate{own.Sum(wait) / late}.Text(1));
        }
        table.rows.push_back(Concatenated(point, cells));
    }
    return table;
}

} // namespace

std::string
TextOnClasses(const Comparison& comparison, const Table& flows)
{
    Row texts;
    for (const Row& point : comparison.points)
    {
        const Table own = comparison.Select(flows, point, comparison.reference);
        texts.push_back((point.empty() ? "" : "At " + comparison.Describe(point) + ":\n") +
                        ClassTable(own).Aligned() + Wrapped({NoteOnRoutes(own)}));
    }
    return Join(texts, "\n");
}

void
AddRoutes(const Comparison& comparison, StudyReport& report)
{
    const Table flows = Table::Read(report.source / "flows.csv");
    const bool predicted = Contains(flows.header, "predicted_delay_ms");
    Topic& topic = report.TopicNamed("Classes and routes");
    if (predicted)
    {
        AddClasses(comparison, flows, topic, report);
    }
    const char* heading = "Delivered packets of all runs: how many took a flow route from a front, "
                          "how many were late, and the mean waiting times of the late ones";
    topic.Add("lateness", heading, LatenessTable(comparison));
    const Table front = Table::Read(report.source / "front.csv");
    if (front.rows.empty())
    {
        return;
    }
    const Table nodes = Table::Read(report.source / "nodes.csv");
    const Table own = predicted ? FlowsOfFront(flows, front, nodes) : Table();
    topic.Add(own.rows.empty() ? Figure() : PredictionFigure(front, own));
    topic.Add(MapFigure(nodes, front));
    topic.Add(front.rows.size() > 1 ? FrontFigure(front) : Figure());
}

} // namespace ns3::eqpo

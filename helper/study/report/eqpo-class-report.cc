// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-class-report.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
#include <cmath>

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

Figure
FrontFigure(const Table& front, const Table& flows)
{
    constexpr std::size_t GREY = 7;
    Chart chart{Chart::Style::POINTS,
                "delay (ms)",
                "radiated for a packet (mJ)",
                false,
                false,
                {},
                {{"first front", GREY, {}, true}}};
    for (const Row& route : front.rows)
    {
        chart.series[0].points.push_back(
            {front.Number(route, "delay_ms"), front.Number(route, "energy_mj")});
    }
    std::size_t colour = 0;
    for (const std::string& name : flows.Distinct("class"))
    {
        Series predicted{name + ", predicted", colour, {}, true};
        Series measured{name + ", measured", colour++, {}};
        for (const Row& flow : flows.Where("class", name).rows)
        {
            if (flows.Number(flow, "delivered") > 0)
            {
                predicted.points.push_back({flows.Number(flow, "predicted_delay_ms"),
                                            flows.Number(flow, "predicted_energy_mj")});
                measured.points.push_back(
                    {flows.Number(flow, "delay_mean_ms"), EnergyMj(flows, flow)});
            }
        }
        chart.series.insert(chart.series.end(), {predicted, measured});
    }
    return {
        "front-measured",
        "In the study's first run: the first front as the head predicted it, and for each class "
        "what it predicted for the routes that it chose and what the packets then measured",
        chart.Script()};
}

} // namespace

void
AddClasses(const Comparison& comparison, const std::filesystem::path& folder, StudyReport& report)
{
    const Table flows = Table::Read(folder / "flows.csv");
    if (!Contains(flows.header, "predicted_delay_ms"))
    {
        return;
    }
    Table table{{"protocol",
                 "class",
                 "flows",
                 "delivered (%)",
                 "in time (%)",
                 "retransmitted (%)",
                 "mean delay (ms)",
                 "p95 delay (ms)",
                 "mJ a packet",
                 "delay, predicted / measured",
                 "energy, predicted / measured"},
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
                    {protocol + (point.empty() ? "" : ", " + comparison.Describe(point)), name});
            }
        }
    }
    report.tables.emplace_back("By class: shares of all packets offered, and from the delay on "
                               "medians over the flows of all runs",
                               table);
    const Table front = Table::Read(folder / "front.csv");
    if (const Table own = FlowsOfFront(flows, front, Table::Read(folder / "nodes.csv"));
        !own.rows.empty())
    {
        report.figures.push_back(FrontFigure(front, own));
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

/// In a larger network, only the nodes of the chosen routes have their names written.
constexpr std::size_t MOST_LABELLED_NODES = 20;

constexpr double PANEL_ASPECT = 1.2;
constexpr const char* FRAME =
    "set tics nomirror out scale 0.5\nset key tmargin center horizontal Left reverse samplen 2\n";

/// @return the rows of @p table as lines of gnuplot's data
std::string
DataOf(const Table& table, const Row& columns)
{
    std::string text;
    for (const Row& row : table.rows)
    {
        for (const std::string& column : columns)
        {
            text += FormatNumber(table.Number(row, column)) + ' ';
        }
        text += '\n';
    }
    return text;
}

/// @return each link of the routes once, as a segment
std::string
LinksOf(const Table& nodes, const Table& routes)
{
    std::set<std::string> links;
    for (const Row& route : routes.rows)
    {
        const std::vector<std::size_t> steps = NodesOnRoute(nodes, routes, route);
        for (std::size_t i = 1; i < steps.size(); ++i)
        {
            const Table ends{nodes.header, {nodes.rows[steps[i - 1]], nodes.rows[steps[i]]}};
            links.insert(DataOf(ends, {"x", "y"}));
        }
    }
    return Join({links.begin(), links.end()}, "\n");
}

Range
RangeOf(const Table& table, const std::string& column)
{
    Range range{HUGE_VAL, -HUGE_VAL};
    for (const Row& row : table.rows)
    {
        const double value = table.Number(row, column);
        range = {std::min(range.least, value), std::max(range.most, value)};
    }
    return range;
}

/// @return the classes, or other labels, under which routes were chosen
Row
ChoicesIn(const Table& front)
{
    Row labels = front.Distinct("chosen_for");
    labels.erase(std::remove(labels.begin(), labels.end(), ""), labels.end());
    return labels;
}

/// Routes that are drawn alike.
struct RouteGroup
{
    Table routes;
    bool beaten;
    std::string title; ///< in the legend; empty for none
};

/// @return the routes by their cells in the column beaten, the beaten ones first
std::vector<RouteGroup>
GroupsIn(const Table& front)
{
    if (!Contains(front.header, "beaten"))
    {
        return {{front, false, ""}};
    }
    std::vector<RouteGroup> groups{
        {front.Where("beaten", "yes"), true, "beaten by the exact front"},
        {front.Where("beaten", "unknown"), false, "not checked: the exact front is too large"},
        {front.Where("beaten", "no"), false, ""}};
    const auto isEmpty = [](const RouteGroup& group) { return group.routes.rows.empty(); };
    groups.erase(std::remove_if(groups.begin(), groups.end(), isEmpty), groups.end());
    return groups;
}

void
WriteNames(std::ostream& out, const Table& nodes, const Table& front)
{
    std::set<std::size_t> chosen;
    for (const Row& route : front.rows)
    {
        const std::vector<std::size_t> steps = NodesOnRoute(nodes, front, route);
        chosen.insert(front.Text(route, "chosen_for").empty() ? steps.end() : steps.begin(),
                      steps.end());
    }
    // A white ground keeps a name readable on a route.
    out << "set style textbox opaque noborder margins 0,0\n";
    for (std::size_t i = 0; i < nodes.rows.size(); ++i)
    {
        if (const Row& node = nodes.rows[i];
            nodes.rows.size() <= MOST_LABELLED_NODES || chosen.count(i) != 0)
        {
            out << "set label " << GnuplotString(nodes.Text(node, "id"))
                << " center front boxed offset 0,0.7 at " << nodes.Number(node, "x") << ','
                << nodes.Number(node, "y") << '\n';
        }
    }
}

std::string
MapCommands(const Table& nodes, const Table& front)
{
    std::ostringstream out;
    out.precision(12);
    const auto [left, right] = RangeOf(nodes, "x");
    const auto [low, high] = RangeOf(nodes, "y");
    const double heightM = 1.2 * std::max({(right - left) / PANEL_ASPECT, high - low, 1.0});
    out << FRAME
        << "set size ratio -1\nset xlabel 'x (m)'\nset ylabel 'y (m)'\nset format '%.7g'\n";
    for (const auto& [axis, sum, length] :
         {std::tuple{'x', left + right, PANEL_ASPECT * heightM}, {'y', low + high, heightM}})
    {
        out << "set " << axis << "tics " << RoundStep(heightM, 4) << "\nset " << axis << "range ["
            << (sum - length) / 2 << ':' << (sum + length) / 2 << "]\n";
    }
    WriteNames(out, nodes, front);
    out << "$nodes << EOD\n" << DataOf(nodes, {"x", "y"}) << "EOD\n";
    std::ostringstream routes;
    for (const auto& [group, beaten, title] : GroupsIn(front))
    {
        const char* block = beaten ? "$beatenLinks" : "$links";
        out << block << " << EOD\n" << LinksOf(nodes, group) << "EOD\n";
        routes << ' ' << block << " with lines lc rgb '#bbbbbb'" << (beaten ? " dt 3" : "")
               << " title '" << title << "',";
    }
    const Row choices = ChoicesIn(front);
    for (std::size_t i = 0; i < choices.size(); ++i)
    {
        out << "$links" << i << " << EOD\n"
            << LinksOf(nodes, front.Where("chosen_for", choices[i])) << "EOD\n";
        routes << " $links" << i << " with lines lw " << std::max(1.5, 3.5 - static_cast<double>(i))
               << " dt " << LookAt(i).dash << " lc rgb '" << LookAt(i).colour << "' title "
               << GnuplotString(choices[i]) << ',';
    }
    return out.str() + "plot" + routes.str() +
           " $nodes with points pt 7 ps 0.5 lc rgb 'black' notitle\n";
}

/// Release 1.1 did not say, but these classes chose from the measured front.
bool
IsMeasured(const Table& front)
{
    if (Contains(front.header, "objectives"))
    {
        return front.Text(front.rows.front(), "objectives") == "measured";
    }
    const Row classes = Split(Join(ChoicesIn(front), " "), ' ');
    return Contains(front.header, "delay_ms") &&
           std::any_of(classes.begin(), classes.end(), [](const std::string& name) {
               return Contains({"default", "reliable", "delay", "energy"}, name);
           });
}

std::string
FrontCommands(const Table& front)
{
    const bool measured = IsMeasured(front);
    const Row columns =
        measured ? Row{"delay_ms", "energy_mj", "loss_chance"} : Row{"loss_db", "ber", "hops"};
    const Row labels =
        measured ? Row{"Expected delay (ms)", "Expected energy (mJ)", "Retransmission probability"}
                 : Row{"Path loss (dB)", "Bit error ratio", "Hops"};
    std::ostringstream out;
    out.precision(12);
    out << FRAME << "set size noratio\n";
    for (std::size_t i = 0; i < columns.size(); ++i)
    {
        const char* axis = std::array{"x", "y", "cb"}.at(i);
        const auto [least, most] = RangeOf(front, columns[i]);
        const double pad = std::max({0.1 * (most - least), 0.002 * std::abs(most), 1e-6});
        out << "set " << axis << "label '" << labels[i] << "'\nset " << axis << "range ["
            << std::max(least - pad, 0.0) << ':' << most + pad << "]\nset " << axis << "tics "
            << RoundStep(most - least + 2 * pad, 4) << "\nset format " << axis << " '%.4g'\n";
    }
    if (!measured)
    {
        const auto [leastBer, mostBer] = RangeOf(front, "ber");
        const auto [leastHops, mostHops] = RangeOf(front, "hops");
        out << "set logscale y\nset ytics autofreq\nset format y '%.0e'\nset yrange ["
            << std::pow(10, std::floor(std::log10(leastBer / 1.2))) << ':'
            << std::pow(10, std::ceil(std::log10(mostBer * 1.2))) << "]\nset cbrange ["
            << leastHops - 0.5 << ':' << mostHops + 0.5 << "]\nset cbtics "
            << std::ceil((mostHops - leastHops + 1) / 10) << "\nset palette maxcolors "
            << std::max(2.0, mostHops - leastHops + 1) << '\n';
    }
    out << "unset label\nset rmargin 5\n"
           "set palette defined (0 '#fdc328', 1 '#cc4778', 2 '#0d0887')\n";
    Row points;
    for (const auto& [group, beaten, title] : GroupsIn(front))
    {
        out << (beaten ? "$beaten" : "$costs") << " << EOD\n" << DataOf(group, columns) << "EOD\n";
        points.push_back((beaten
                              ? "$beaten using 1:2 with points pt 2 ps 0.6 lc rgb '#999999' title '"
                              : "$costs using 1:2:3 with points pt 7 ps 0.7 palette title '") +
                         title + "'");
    }
    std::ostringstream rings;
    const Row choices = ChoicesIn(front);
    for (std::size_t i = 0; i < choices.size(); ++i)
    {
        constexpr std::array RINGS{6, 4, 12, 8, 10, 14};
        out << "$costs" << i << " << EOD\n"
            << DataOf(front.Where("chosen_for", choices[i]), columns) << "EOD\n";
        rings << ", $costs" << i << " using 1:2 with points ps 1.5 lw 1.5 pt "
              << RINGS.at(i % RINGS.size()) << " lc rgb '" << LookAt(i).colour << "' title "
              << GnuplotString(choices[i]);
    }
    return out.str() + "plot " + Join(points, ", ") + rings.str() + '\n';
}

} // namespace

std::vector<std::size_t>
NodesOnRoute(const Table& nodes, const Table& front, const Row& route)
{
    std::vector<std::size_t> indices;
    for (const std::string& step : Split(front.Text(route, "rows"), '>'))
    {
        const double number = ParseNumber(step).value_or(0);
        if (number < 1 || number > static_cast<double>(nodes.rows.size()))
        {
            throw UserError("front.csv names row " + Cite(step) + ", which nodes.csv lacks");
        }
        indices.push_back(static_cast<std::size_t>(number) - 1);
    }
    return indices;
}

Figure
NetworkFigure(const Table& nodes, const Table& front)
{
    const std::string script = "set multiplot layout 1,2\n" + MapCommands(nodes, front) +
                               FrontCommands(front) + "unset multiplot\n";
    return {"network", "", script, 2 * PANEL_ASPECT, front, true};
}

Figure
MapFigure(const Table& nodes, const Table& front)
{
    const char* caption = "The routes of the first front that a head chose from, in the first run.";
    return {"network", caption, MapCommands(nodes, front), PANEL_ASPECT, nodes};
}

Figure
FrontFigure(const Table& front)
{
    const char* caption = "The objectives of the routes on that front. The chosen ones are framed.";
    return {"front", caption, FrontCommands(front), PANEL_ASPECT, front};
}

} // namespace ns3::eqpo

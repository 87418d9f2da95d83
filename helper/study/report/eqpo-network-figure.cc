// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-network-figure.h"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_LABELLED_NODES = 60;

// A panel, and the foot of the plot within it, in points.
constexpr double PANEL_WIDTH_PT = 252;
constexpr double PANEL_HEIGHT_PT = 210;
constexpr double PANEL_ASPECT = PANEL_WIDTH_PT / PANEL_HEIGHT_PT;
constexpr double PLOT_FOOT_PT = 38;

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

/// Places a plot and its legend, in a panel among so many side by side.
/// @return the plot's height in points
double
WriteFrame(std::ostream& out, const Table& front, Range acrossPt, double panel, double panels)
{
    const double legendRows = std::clamp(static_cast<double>(ChoicesIn(front).size()), 1.0, 5.0);
    const double topPt = PANEL_HEIGHT_PT - 8 - 11 * legendRows;
    out.precision(12);
    out << "set lmargin at screen " << (panel + acrossPt.least / PANEL_WIDTH_PT) / panels
        << "\nset rmargin at screen " << (panel + acrossPt.most / PANEL_WIDTH_PT) / panels
        << "\nset bmargin at screen " << PLOT_FOOT_PT / PANEL_HEIGHT_PT
        << "\nset tmargin at screen " << topPt / PANEL_HEIGHT_PT
        << "\nset tics nomirror out scale 0.5\nset key at screen " << (panel + 0.5) / panels
        << ",0.99 center top vertical Left reverse samplen 2 maxrows " << legendRows << '\n';
    return topPt - PLOT_FOOT_PT;
}

/// Gives each name the first corner of its node at which it covers no node and no other name. The
/// nodes of the routes choose first, and a name that finds no room is left out.
/// @param point in metres
void
WriteNames(std::ostream& out, const Table& nodes, const Table& front, double point)
{
    struct Box
    {
        double x;
        double y;
        double halfWidth;
        double halfHeight;
    };

    std::vector<std::size_t> order;
    for (const Row& route : front.rows)
    {
        const std::vector<std::size_t> steps = NodesOnRoute(nodes, front, route);
        order.insert(order.end(), steps.begin(), steps.end());
    }
    std::vector<Box> taken;
    for (const Row& node : nodes.rows)
    {
        if (nodes.rows.size() <= MOST_LABELLED_NODES)
        {
            order.push_back(taken.size());
        }
        taken.push_back({nodes.Number(node, "x"), nodes.Number(node, "y"), 2 * point, 2 * point});
    }
    // A white ground keeps a name readable on a route.
    out << "set style textbox opaque noborder margins 0,0\n";
    std::set<std::size_t> done;
    for (const std::size_t node : order)
    {
        const std::string& name = nodes.Text(nodes.rows[node], "id");
        const double half = 2.35 * point * static_cast<double>(name.size());
        // The four corners, and the same a line further off.
        for (int place = done.insert(node).second ? 0 : 8; place < 8; ++place)
        {
            const double x = taken[node].x + (place % 2 == 0 ? 1 : -1) * (half + 2.5 * point);
            const double y =
                taken[node].y + (place % 4 < 2 ? point : -point) * (place < 4 ? 5 : 13);
            const auto covers = [&](const Box& other) {
                return std::abs(x - other.x) < half + other.halfWidth &&
                       std::abs(y - other.y) < 3.9 * point + other.halfHeight;
            };
            if (std::none_of(taken.begin(), taken.end(), covers))
            {
                taken.push_back({x, y, half, 3.9 * point});
                out << "set label " << GnuplotString(name) << " center front boxed at " << x << ','
                    << y << '\n';
                break;
            }
        }
    }
}

std::string
MapCommands(const Table& nodes, const Table& front, double panels)
{
    std::ostringstream out;
    const double widthPt = PANEL_WIDTH_PT - 56;
    const double heightPt = WriteFrame(out, front, {44, 44 + widthPt}, 0, panels);
    const auto [left, right] = RangeOf(nodes, "x");
    const auto [low, high] = RangeOf(nodes, "y");
    const double pad = 0.16 * std::max({right - left, high - low, 1.0});
    // A point is as many metres in both directions.
    const double point = std::max((right - left + pad) / widthPt, (high - low + pad) / heightPt);
    out << "set xlabel 'x (m)' offset 0,0.3\nset ylabel 'y (m)' offset 1,0\nset format '%.7g'\n";
    for (const auto& [axis, sum, length] :
         {std::tuple{'x', left + right, point * widthPt}, {'y', low + high, point * heightPt}})
    {
        out << "set " << axis << "tics " << RoundStep(point * widthPt, 5) << "\nset " << axis
            << "range [" << (sum - length) / 2 << ':' << (sum + length) / 2 << "]\n";
    }
    WriteNames(out, nodes, front, point);
    out << "$links << EOD\n" << LinksOf(nodes, front) << "EOD\n";
    out << "$nodes << EOD\n" << DataOf(nodes, {"x", "y"}) << "EOD\n";
    std::ostringstream routes;
    const Row choices = ChoicesIn(front);
    for (std::size_t i = 0; i < choices.size(); ++i)
    {
        out << "$links" << i << " << EOD\n"
            << LinksOf(nodes, front.Where("chosen_for", choices[i])) << "EOD\n";
        routes << " $links" << i << " with lines lw " << std::max(1.5, 3.5 - static_cast<double>(i))
               << " dt " << LookAt(i).dash << " lc rgb '" << LookAt(i).colour << "' title "
               << GnuplotString(choices[i]) << ',';
    }
    return out.str() + "plot $links with lines lc rgb '#bbbbbb' notitle," + routes.str() +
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
FrontCommands(const Table& front, double panel, double panels)
{
    const bool measured = IsMeasured(front);
    const Row columns =
        measured ? Row{"delay_ms", "energy_mj", "loss_chance"} : Row{"loss_db", "ber", "hops"};
    const Row labels =
        measured ? Row{"Expected delay (ms)", "Expected energy (mJ)", "Retransmission probability"}
                 : Row{"Path loss (dB)", "Bit error ratio", "Hops"};
    std::ostringstream out;
    WriteFrame(out, front, {50, PANEL_WIDTH_PT - 54}, panel, panels);
    for (std::size_t i = 0; i < columns.size(); ++i)
    {
        const char* axis = std::array{"x", "y", "cb"}.at(i);
        const auto [least, most] = RangeOf(front, columns[i]);
        const double pad = std::max({0.1 * (most - least), 0.002 * std::abs(most), 1e-6});
        out << "set " << axis << "label '" << labels[i] << "'\nset " << axis << "range ["
            << std::max(least - pad, 0.0) << ':' << most + pad << "]\nset " << axis << "tics "
            << RoundStep(most - least + 2 * pad, 5) << "\nset format " << axis << " '%.4g'\n";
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
    out << "unset label\nset xlabel offset 0,0.3\nset ylabel offset 0,0\n"
           "set colorbox user origin graph 1.03,0 size graph 0.05,1\n"
           "set palette defined (0 '#fdc328', 1 '#cc4778', 2 '#0d0887')\n$costs << EOD\n"
        << DataOf(front, columns) << "EOD\n";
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
    return out.str() + "plot $costs using 1:2:3 with points pt 7 ps 0.7 palette notitle" +
           rings.str() + '\n';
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
    const std::string script = "set multiplot\n" + MapCommands(nodes, front, 2) +
                               FrontCommands(front, 1, 2) + "unset multiplot\n";
    return {"network", "", script, 2 * PANEL_ASPECT, front, true};
}

Figure
MapFigure(const Table& nodes, const Table& front)
{
    const char* caption = "The routes of the first front that a head chose from, in the first run.";
    return {"network", caption, MapCommands(nodes, front, 1), PANEL_ASPECT, nodes};
}

Figure
FrontFigure(const Table& front)
{
    const char* caption = "The objectives of the routes on that front. The chosen ones are framed.";
    return {"front", caption, FrontCommands(front, 0, 1), PANEL_ASPECT, front};
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-network-figure.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_LABELLED_NODES = 60;

std::string
PlaceOf(const Table& nodes, const Row& node)
{
    return FormatNumber(nodes.Number(node, "x")) + ' ' + FormatNumber(nodes.Number(node, "y"));
}

/// Each link of the routes once, as a segment.
std::string
LinksOf(const Table& nodes, const Table& routes)
{
    std::set<std::string> links;
    for (const Row& route : routes.rows)
    {
        std::string previous;
        for (const std::string& step : Split(routes.Text(route, "rows"), '>'))
        {
            const double number = ParseNumber(step).value_or(0);
            if (number < 1 || number > static_cast<double>(nodes.rows.size()))
            {
                throw UserError("front.csv names row " + Cite(step) + ", which nodes.csv lacks");
            }
            const std::string place =
                PlaceOf(nodes, nodes.rows[static_cast<std::size_t>(number) - 1]) + '\n';
            if (!previous.empty())
            {
                links.insert(previous + place);
            }
            previous = place;
        }
    }
    return Join({links.begin(), links.end()}, "\n");
}

std::pair<double, double>
RangeOf(const Table& table, const char* column)
{
    std::pair<double, double> range{INFINITY, -INFINITY};
    for (const Row& row : table.rows)
    {
        range = {std::min(range.first, table.Number(row, column)),
                 std::max(range.second, table.Number(row, column))};
    }
    return range;
}

/// The room of a panel, in points.
constexpr double PANEL_WIDTH_PT = 252;
constexpr double PANEL_HEIGHT_PT = 210;

/// @return the classes, or other labels, under which routes were chosen
Row
ChoicesIn(const Table& front)
{
    Row labels = front.Distinct("chosen_for");
    labels.erase(std::remove(labels.begin(), labels.end(), ""), labels.end());
    return labels;
}

/// The frame of a plot within its panel, in points, with the legend above it.
struct Frame
{
    double left;
    double right;
    double bottom;
    double top;

    /// @param panel its number, among so many @p panels side by side
    std::string Commands(double panel, double panels) const
    {
        const auto across = [&](double x) {
            return FormatNumber((panel + x / PANEL_WIDTH_PT) / panels);
        };
        return "set lmargin at screen " + across(left) + "\nset rmargin at screen " +
               across(right) + "\nset bmargin at screen " + FormatNumber(bottom / PANEL_HEIGHT_PT) +
               "\nset tmargin at screen " + FormatNumber(top / PANEL_HEIGHT_PT) +
               "\nset tics nomirror out scale 0.5\nset key at screen " +
               across(PANEL_WIDTH_PT / 2) +
               ",0.99 center top vertical Left reverse samplen 2 maxrows " +
               FormatNumber(std::round((PANEL_HEIGHT_PT - top - 8) / 11)) + '\n';
    }
};

double
TopBelowLegend(const Table& front)
{
    return PANEL_HEIGHT_PT - 8 -
           11 * std::clamp(static_cast<double>(ChoicesIn(front).size()), 1.0, 5.0);
}

/// Gives each name the first corner of its node at which it covers no node and no other name. The
/// nodes of the routes choose first, and a name that finds no room is left out.
std::string
NameLabels(const Table& nodes, const Table& front, double pointsPerMetre)
{
    struct Box
    {
        double x;
        double y;
        double halfWidth;
        double halfHeight;
    };

    const auto indexOf = [](const std::string& step) {
        return static_cast<std::size_t>(ParseNumber(step).value_or(1)) - 1;
    };
    std::vector<Box> taken;
    std::vector<std::size_t> order;
    for (const Row& route : front.rows)
    {
        for (const std::string& step : Split(front.Text(route, "rows"), '>'))
        {
            order.push_back(indexOf(step));
        }
    }
    for (const Row& node : nodes.rows)
    {
        if (nodes.rows.size() <= MOST_LABELLED_NODES)
        {
            order.push_back(taken.size());
        }
        taken.push_back({pointsPerMetre * nodes.Number(node, "x"),
                         pointsPerMetre * nodes.Number(node, "y"),
                         2,
                         2});
    }
    // The chosen routes' lines, as rows of dots.
    std::vector<Box> lines;
    for (const Row& route : front.rows)
    {
        const Row steps = Split(front.Text(route, "rows"), '>');
        for (std::size_t i = 1; i < steps.size() && !front.Text(route, "chosen_for").empty(); ++i)
        {
            const Box from = taken.at(indexOf(steps[i - 1]));
            const Box to = taken.at(indexOf(steps[i]));
            for (int dot = 1; dot < 60; ++dot)
            {
                lines.push_back({from.x + (to.x - from.x) * dot / 60,
                                 from.y + (to.y - from.y) * dot / 60,
                                 0,
                                 0});
            }
        }
    }
    std::string commands;
    std::set<std::size_t> done;
    for (const std::size_t node : order)
    {
        const std::string& name = nodes.Text(nodes.rows.at(node), "id");
        const double half = 2.35 * static_cast<double>(name.size());
        for (int place = done.insert(node).second ? 0 : 12; place < 12; ++place)
        {
            // Four corners clear of the routes, the same on them, and the same a line further off.
            const Box box{taken[node].x + (place % 2 == 0 ? 1 : -1) * (half + 2.5),
                          taken[node].y + (place / 2 % 2 == 0 ? 1 : -1) * (place < 8 ? 5 : 13),
                          half,
                          3.9};
            const auto covers = [&](const Box& other) {
                return std::abs(box.x - other.x) < box.halfWidth + other.halfWidth &&
                       std::abs(box.y - other.y) < box.halfHeight + other.halfHeight;
            };
            if (std::none_of(taken.begin(), taken.end(), covers) &&
                (place >= 4 || std::none_of(lines.begin(), lines.end(), covers)))
            {
                taken.push_back(box);
                commands += "set label " + GnuplotString(name) + " center front at " +
                            FormatNumber(box.x / pointsPerMetre, 12) + "," +
                            FormatNumber(box.y / pointsPerMetre, 12) + '\n';
                break;
            }
        }
    }
    return commands;
}

std::string
MapCommands(const Table& nodes, const Table& front, double panels)
{
    std::ostringstream out;
    out.precision(12);
    out << "$links << EOD\n" << LinksOf(nodes, front) << "EOD\n$nodes << EOD\n";
    for (const Row& node : nodes.rows)
    {
        out << PlaceOf(nodes, node) << '\n';
    }
    out << "EOD\n";
    std::ostringstream routes;
    std::size_t count = 0;
    for (const std::string& label : ChoicesIn(front))
    {
        out << "$links" << ++count << " << EOD\n"
            << LinksOf(nodes, front.Where("chosen_for", label)) << "EOD\n";
        routes << " $links" << count << " with lines lw "
               << std::max(1.5, 4.5 - static_cast<double>(count)) << " dt "
               << LookAt(count - 1).dash << " lc rgb " << ColourOf(count - 1) << " title "
               << GnuplotString(label) << ',';
    }
    const Frame frame{44, PANEL_WIDTH_PT - 12, 38, TopBelowLegend(front)};
    const auto [left, right] = RangeOf(nodes, "x");
    const auto [low, high] = RangeOf(nodes, "y");
    const double pad = 0.08 * std::max({right - left, high - low, 1.0});
    // A metre is as long in both directions.
    const double scale = std::min((frame.right - frame.left) / (right - left + 2 * pad),
                                  (frame.top - frame.bottom) / (high - low + 2 * pad));
    const double halfWidth = (frame.right - frame.left) / scale / 2;
    const double halfHeight = (frame.top - frame.bottom) / scale / 2;
    const double step = RoundStep(2 * halfWidth, 5);
    out << frame.Commands(0, panels)
        << "set xlabel 'x (m)' offset 0,0.3\nset ylabel 'y (m)' offset "
        << "1,0\nset format '%.7g'\nset xtics " << step << "\nset ytics " << step
        << "\nset xrange [" << (left + right) / 2 - halfWidth << ':'
        << (left + right) / 2 + halfWidth << "]\nset yrange [" << (low + high) / 2 - halfHeight
        << ':' << (low + high) / 2 + halfHeight << "]\n"
        << NameLabels(nodes, front, scale) << "plot $links with lines lc rgb '#bbbbbb' notitle,"
        << routes.str() << " $nodes with points pt 7 ps 0.5 lc rgb 'black' notitle\n";
    return out.str();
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
    const std::array<const char*, 3> columns =
        measured ? std::array{"delay_ms", "energy_mj", "loss_chance"}
                 : std::array{"loss_db", "ber", "hops"};
    const auto block = [&](const std::string& name, const Table& routes) {
        std::string text = name + " << EOD\n";
        for (const Row& route : routes.rows)
        {
            for (const char* column : columns)
            {
                text += FormatNumber(routes.Number(route, column)) + ' ';
            }
            text += '\n';
        }
        return text + "EOD\n";
    };
    std::ostringstream out;
    std::ostringstream rings;
    out.precision(12);
    out << block("$costs", front);
    std::size_t count = 0;
    for (const std::string& label : ChoicesIn(front))
    {
        constexpr std::array RINGS{6, 4, 12, 8, 10, 14};
        out << block("$costs" + std::to_string(++count), front.Where("chosen_for", label));
        rings << ", $costs" << count << " using 1:2 with points ps 1.5 lw 1.5 pt "
              << RINGS.at((count - 1) % RINGS.size()) << " lc rgb " << ColourOf(count - 1)
              << " title " << GnuplotString(label);
    }
    out << Frame{50, PANEL_WIDTH_PT - 54, 38, TopBelowLegend(front)}.Commands(panel, panels);
    const auto axis = [&](const char* name, const char* column, const char* label) {
        const auto [least, most] = RangeOf(front, column);
        const double pad = std::max({0.1 * (most - least), 0.002 * std::abs(most), 1e-6});
        out << "set " << name << "label '" << label << "'\nset " << name << "range ["
            << std::max(least - pad, 0.0) << ':' << most + pad << "]\nset " << name << "tics "
            << RoundStep(most - least + 2 * pad, 5) << "\nset format " << name << " '%.4g'\n";
    };
    out << "unset label\n";
    axis("x", columns[0], measured ? "Expected delay (ms)" : "Path loss (dB)");
    axis("y", columns[1], measured ? "Expected energy (mJ)" : "Bit error ratio");
    axis("cb", columns[2], measured ? "Chance of a retransmission" : "Hops");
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
    out << "set xlabel offset 0,0.3\nset ylabel offset 0,0\nset colorbox user origin graph 1.03,0 "
           "size graph 0.05,1\n"
        << "set palette defined (0 '#fdc328', 1 '#cc4778', 2 '#0d0887')\n"
        << "plot $costs using 1:2:3 with points pt 7 ps 0.7 palette notitle" << rings.str() << '\n';
    return out.str();
}

} // namespace

Figure
NetworkFigure(const Table& nodes, const Table& front)
{
    return {"network",
            "",
            "set multiplot\n" + MapCommands(nodes, front, 2) + FrontCommands(front, 1, 2) +
                "unset multiplot\n",
            2 * PANEL_WIDTH_PT / PANEL_HEIGHT_PT,
            front,
            true};
}

Figure
MapFigure(const Table& nodes, const Table& front)
{
    return {"network", "", MapCommands(nodes, front, 1), PANEL_WIDTH_PT / PANEL_HEIGHT_PT, nodes};
}

Figure
FrontFigure(const Table& front)
{
    return {"front", "", FrontCommands(front, 0, 1), PANEL_WIDTH_PT / PANEL_HEIGHT_PT, front};
}

} // namespace ns3::eqpo

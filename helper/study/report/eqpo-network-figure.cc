// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-network-figure.h"

#include "ns3/eqpo-text.h"

#include <algorithm>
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

std::string
CostsOf(const Table& routes)
{
    std::string costs;
    for (const Row& route : routes.rows)
    {
        for (const char* column : {"loss_db", "ber", "hops"})
        {
            costs += FormatNumber(routes.Number(route, column)) + (column[0] == 'h' ? '\n' : ' ');
        }
    }
    return costs;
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

} // namespace

Figure
NetworkFigure(const Table& nodes, const Table& front)
{
    std::ostringstream out;
    out.precision(12);
    out << "$links << EOD\n"
        << LinksOf(nodes, front) << "EOD\n$costs << EOD\n"
        << CostsOf(front) << "EOD\n$nodes << EOD\n";
    for (const Row& node : nodes.rows)
    {
        out << PlaceOf(nodes, node) << '\n';
    }
    out << "EOD\n";
    std::string routes;
    std::string rings;
    std::size_t count = 0;
    for (const std::string& label : front.Distinct("chosen_for"))
    {
        if (label.empty())
        {
            continue;
        }
        const std::string number = std::to_string(++count);
        const Table chosen = front.Where("chosen_for", label);
        out << "$links" << number << " << EOD\n"
            << LinksOf(nodes, chosen) << "EOD\n$costs" << number << " << EOD\n"
            << CostsOf(chosen) << "EOD\n";
        routes += Join({" $links" + number,
                        "with lines lw",
                        FormatNumber(std::max(1.5, 6.5 - 1.5 * static_cast<double>(count))),
                        "lc rgb",
                        ColourOf(count),
                        "notitle,"},
                       " ");
        rings += Join({", $costs" + number,
                       "using 1:2 with points pt 6 ps 2.2 lw 2 lc rgb",
                       ColourOf(count),
                       "title",
                       GnuplotString(label)},
                      " ");
    }

    const auto [left, right] = RangeOf(nodes, "x");
    const auto [low, high] = RangeOf(nodes, "y");
    const double pad = 0.08 * std::max({right - left, high - low, 1.0});
    out << "set multiplot layout 1,2\nset tics nomirror\nset size ratio -1\nset title 'Network and "
           "routes'\nset xlabel 'x (m)'\nset ylabel 'y (m)'\nset xrange ["
        << left - pad << ':' << right + pad << "]\nset yrange [" << low - pad << ':' << high + pad
        << "]\n";
    if (high - low > 2 * (right - left))
    {
        out << "set xtics rotate\n";
    }
    for (std::size_t i = 0; nodes.rows.size() <= MOST_LABELLED_NODES && i < nodes.rows.size(); ++i)
    {
        out << "set label " << GnuplotString(nodes.Text(nodes.rows[i], "id")) << " at "
            << nodes.Number(nodes.rows[i], "x") << ',' << nodes.Number(nodes.rows[i], "y")
            << " offset 0.5,0.5 front\n";
    }
    out << "plot $links with lines lc rgb '#bbbbbb' notitle," << routes
        << " $nodes with points pt 7 ps 0.8 lc rgb 'black' notitle\n";

    const auto [leastLoss, mostLoss] = RangeOf(front, "loss_db");
    const auto [leastBer, mostBer] = RangeOf(front, "ber");
    const auto [leastHops, mostHops] = RangeOf(front, "hops");
    out << "unset label\nset size noratio\nset xtics norotate\nset title 'Pareto front'\nset "
           "xlabel 'path loss (dB)'\nset ylabel 'bit error ratio'\nset logscale y\nset format y "
           "'%.0e'\nset key below horizontal Left reverse samplen 1\n"
        << "set xrange [" << leastLoss - 1 << ':' << mostLoss + 1 << "]\nset yrange ["
        << std::pow(10, std::floor(std::log10(leastBer / 1.2))) << ':'
        << std::pow(10, std::ceil(std::log10(mostBer * 1.2))) << "]\n"
        << "set cblabel 'hops'\nset cbrange [" << leastHops - 0.5 << ':' << mostHops + 0.5
        << "]\nset cbtics " << std::ceil((mostHops - leastHops + 1) / 10)
        << "\nset palette defined (0 '#fdc328', 1 '#cc4778', 2 '#0d0887') maxcolors "
        << std::max(2.0, mostHops - leastHops + 1) << '\n'
        << "plot $costs using 1:2:3 with points pt 7 ps 0.9 palette notitle" << rings
        << "\nunset multiplot\n";
    return {"network", "", out.str(), 2.5};
}

} // namespace ns3::eqpo

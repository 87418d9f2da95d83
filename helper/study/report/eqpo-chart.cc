// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-process.h"
#include "ns3/eqpo-text.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <map>
#include <set>
#include <sstream>
#include <unistd.h>

namespace ns3::eqpo
{

namespace
{

bool
IsShown(const Chart& chart, const Series::Point& point)
{
    return std::isfinite(point.y) && (!chart.logY || point.y > 0) && (!chart.logX || point.x > 0);
}

void
WriteAxes(const Chart& chart, std::ostream& out)
{
    out << "set xlabel " << GnuplotString(chart.xLabel) << "\nset ylabel "
        << GnuplotString(chart.yLabel)
        << "\nset grid ytics lc rgb '#cccccc'\nset border 3\nset tics nomirror\nset key outside "
           "top center horizontal Left reverse samplen 2 width 1\n";
    out << (chart.logX ? "set logscale x\nset format x '%g'\n" : "")
        << (chart.logY ? "set logscale y\n" : "") << "set format y '%.7g'\n";
    if (!chart.categories.empty())
    {
        Row tics;
        for (const std::string& category : chart.categories)
        {
            // A label is a format to gnuplot.
            tics.push_back(GnuplotString(boost::replace_all_copy(category, "%", "%%")) + " " +
                           std::to_string(tics.size()));
        }
        out << "set xrange [-0.6:" << static_cast<double>(tics.size()) - 0.4 << "]\nset xtics ("
            << Join(tics, ", ") << ")" << (tics.size() > 4 ? " rotate by 35 right\n" : "\n");
    }
    else if (chart.style == Chart::Style::INTERVALS)
    {
        std::set<double> steps;
        for (const Series& series : chart.series)
        {
            for (const Series::Point& point : series.points)
            {
                steps.insert(point.x);
            }
        }
        Row tics;
        for (const double step : steps)
        {
            tics.push_back(FormatNumber(step));
        }
        const double pad =
            std::max(0.05 * (*steps.rbegin() - *steps.begin()), steps.size() == 1 ? 1.0 : 0.0);
        out << "set xrange [" << (chart.logX ? *steps.begin() / 1.1 : *steps.begin() - pad) << ':'
            << (chart.logX ? *steps.rbegin() * 1.1 : *steps.rbegin() + pad) << "]\n"
            << (steps.size() <= 10 ? "set xtics (" + Join(tics, ", ") + ")\n" : "");
    }
    if (chart.style == Chart::Style::STACKED)
    {
        out << "set style fill solid 1 border lc rgb 'white'\nset yrange [0:*]\n";
    }
    else if (chart.style == Chart::Style::POINTS)
    {
        out << "set xrange [0:*]\nset yrange [0:*]\nset offsets 0, graph 0.05, graph 0.05, 0\n";
    }
}

/// Leaves a little room around the values, but labels none that the quantity cannot take.
void
WriteHeight(const Chart& chart, double lowest, double highest, std::ostream& out)
{
    if (chart.logY && lowest == highest)
    {
        out << "set yrange [" << lowest / 2 << ':' << lowest * 2 << "]\n";
    }
    if (chart.logY || chart.style == Chart::Style::STACKED || chart.style == Chart::Style::POINTS)
    {
        return;
    }
    if (highest - lowest <= 1e-6 * std::max(std::abs(highest), 1.0))
    {
        lowest = std::max(lowest - 1, chart.yRange.least);
        highest = std::min(highest + 1, chart.yRange.most);
    }
    const double room = 0.03 * (highest - lowest);
    out << "set yrange [" << lowest - room << ':' << highest + room << "]\n";
}

/// @return how far a series is moved aside, and how wide its single runs are spread
std::pair<double, double>
PlaceOf(const Chart& chart, std::size_t index)
{
    std::set<double> steps;
    std::size_t most = 1;
    std::map<double, std::size_t> counts;
    for (const Series& series : chart.series)
    {
        for (const Series::Point& point : series.points)
        {
            steps.insert(point.x);
            most = std::max(most, ++counts[point.x]);
        }
    }
    const bool numeric = chart.categories.empty();
    const auto& points = chart.series[index].points;
    if (chart.style != Chart::Style::INTERVALS || (numeric && points.front().runs.empty()))
    {
        return {0, 0};
    }
    double width = numeric && steps.size() > 1 ? 0.07 * (*steps.rbegin() - *steps.begin()) : 0.6;
    for (auto step = std::next(steps.begin()); step != steps.end(); ++step)
    {
        width = std::min(width, 0.6 * (*step - *std::prev(step)));
    }
    const auto count = static_cast<double>(most > 1 ? chart.series.size() : 1);
    return {most > 1 ? width * ((static_cast<double>(index) + 0.5) / count - 0.5) : 0,
            0.7 * width / count};
}

std::string
StyleOf(const Chart& chart, const Series& series)
{
    constexpr std::array POINTS{7, 5, 9, 13, 11, 6, 4, 8};
    const std::string colour = " lc rgb " + ColourOf(series.colour);
    if (chart.style == Chart::Style::STACKED)
    {
        return "using 1:2:($1-0.35):($1+0.35):3:4 with boxxyerror" + colour;
    }
    if (chart.style == Chart::Style::POINTS)
    {
        // Each hollow mark comes just before its filled one.
        const int mark = POINTS.at(series.colour % 5) - (series.hollow ? 1 : 0);
        return "using 1:2 with points lw 1.5 ps 1.2 pt " + std::to_string(mark) + colour;
    }
    if (chart.style == Chart::Style::LINES)
    {
        return "using 1:2 with lines lw 2 dt " + std::to_string(series.colour % 5 + 1) + colour;
    }
    return std::string("using 1:2:3:4 with ") +
           (chart.categories.empty() ? "yerrorlines" : "yerrorbars") + " lw 1.5 ps 0.8 pt " +
           std::to_string(
               POINTS.at((series.colour + series.colour / POINTS.size()) % POINTS.size())) +
           colour;
}

} // namespace

std::string
ColourOf(std::size_t index)
{
    // The palette of Okabe and Ito, with grey for its yellow.
    constexpr std::array COLOURS{"'#0072b2'",
                                 "'#d55e00'",
                                 "'#009e73'",
                                 "'#cc79a7'",
                                 "'#e69f00'",
                                 "'#56b4e9'",
                                 "'#000000'",
                                 "'#888888'"};
    return COLOURS.at(index % COLOURS.size());
}

std::string
Chart::Script() const
{
    std::ostringstream out;
    out.precision(9);
    Row plots;
    std::map<double, double> heights;
    std::set<double> levels;
    for (std::size_t i = 0; i < series.size(); ++i)
    {
        if (std::none_of(series[i].points.begin(),
                         series[i].points.end(),
                         [this](const Series::Point& point) { return IsShown(*this, point); }))
        {
            continue;
        }
        const auto [shift, spread] = PlaceOf(*this, i);
        std::ostringstream runs;
        runs.precision(9);
        out << "$series" << i << " << EOD\n";
        for (const Series::Point& point : series[i].points)
        {
            if (!IsShown(*this, point))
            {
                continue;
            }
            double low = std::isnan(point.low) ? point.y : point.low;
            double high = std::isnan(point.high) ? point.y : point.high;
            low = logY ? std::max(low, point.y / 10) : low;
            for (std::size_t run = 0; run < point.runs.size(); ++run)
            {
                const double across =
                    (static_cast<double>(run) + 0.5) / static_cast<double>(point.runs.size()) - 0.5;
                runs << point.x + shift + spread * across << ' ' << point.runs[run] << '\n';
                levels.insert(point.runs[run]);
            }
            if (style == Style::STACKED)
            {
                low = heights[point.x];
                high = heights[point.x] += point.y;
            }
            levels.insert({low, high});
            out << point.x + shift << ' ' << point.y << ' ' << low << ' ' << high << '\n';
        }
        out << "EOD\n";
        if (!runs.str().empty())
        {
            // Beneath the means, and half transparent.
            out << "$runs" << i << " << EOD\n" << runs.str() << "EOD\n";
            plots.insert(plots.begin(),
                         "$runs" + std::to_string(i) + " with points pt 7 ps 0.45 lc rgb " +
                             ColourOf(series[i].colour).insert(2, "70") + " notitle");
        }
        plots.push_back("$series" + std::to_string(i) + " " + StyleOf(*this, series[i]) +
                        " title " + GnuplotString(series[i].title));
    }
    if (plots.empty())
    {
        return "";
    }
    WriteHeight(*this, *levels.begin(), *levels.rbegin(), out);
    WriteAxes(*this, out);
    return out.str() + extra + "plot " + Join(plots, ", \\\n  ") + '\n';
}

void
Render(const Figure& figure, const std::filesystem::path& file)
{
    constexpr double HEIGHT_PIXELS = 420;
    constexpr double HEIGHT_INCHES = 3.2;
    const std::string pixels =
        FormatNumber(std::round(figure.aspect * HEIGHT_PIXELS)) + "," + FormatNumber(HEIGHT_PIXELS);
    const std::map<std::string, std::string> terminals{
        {".svg", "svg dynamic background 'white' font 'sans-serif,13' size " + pixels},
        {".png", "pngcairo font 'sans,10' size " + pixels},
        {".pdf",
         "pdfcairo font 'sans,11' size " + FormatNumber(figure.aspect * HEIGHT_INCHES) + "," +
             FormatNumber(HEIGHT_INCHES)}};
    if (terminals.count(file.extension().string()) == 0)
    {
        throw UserError(file.string() + ": a picture's name must end in .svg, .pdf or .png");
    }
    if (!IsInstalled("gnuplot"))
    {
        throw UserError("figures need gnuplot, which is not installed (Debian: gnuplot-nox)");
    }

    // gnuplot takes a file name that starts with | or < for a command, so it sees only names made
    // here.
    const std::filesystem::path folder = std::filesystem::absolute(file).parent_path();
    const std::string draft = ".figure-" + std::to_string(getpid());
    WriteFile(folder / (draft + ".gp"),
              "set encoding utf8\nset terminal " + terminals.at(file.extension().string()) +
                  " noenhanced\nset output '" + draft + "'\n" + figure.script);
    const bool drawn = Run({{"gnuplot", "--default-settings", draft + ".gp"}, folder, {}});
    std::filesystem::remove(folder / (draft + ".gp"));
    if (!drawn)
    {
        std::filesystem::remove(folder / draft);
        throw UserError("gnuplot could not draw " + file.string());
    }
    std::filesystem::rename(folder / draft, file);
}

} // namespace ns3::eqpo

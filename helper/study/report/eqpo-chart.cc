// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-process.h"
#include "ns3/eqpo-text.h"

#include <algorithm>
#include <array>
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
            tics.push_back(GnuplotString(category) + " " + std::to_string(tics.size()));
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
        out << "set xrange [" << *steps.begin() - pad << ':' << *steps.rbegin() + pad << "]\n"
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
    else if (chart.style == Chart::Style::INTERVALS && !chart.logY)
    {
        out << "set offsets 0, 0, graph 0.03, graph 0.03\n";
    }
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
           std::to_string(POINTS.at(series.colour % POINTS.size())) + colour;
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
        const bool sideBySide = style == Style::INTERVALS && !categories.empty();
        const double shift =
            sideBySide
                ? 0.6 * ((static_cast<double>(i) + 0.5) / static_cast<double>(series.size()) - 0.5)
                : 0;
        out << "$series" << i << " << EOD\n";
        for (const Series::Point& point : series[i].points)
        {
            if (!IsShown(*this, point))
            {
                continue;
            }
            const double margin = std::isnan(point.margin) ? 0 : point.margin;
            double low = logY ? std::max(point.y - margin, point.y / 10) : point.y - margin;
            double high = point.y + margin;
            if (style == Style::STACKED)
            {
                low = heights[point.x];
                high = heights[point.x] += point.y;
            }
            levels.insert({low, high});
            out << point.x + shift << ' ' << point.y << ' ' << low << ' ' << high << '\n';
        }
        out << "EOD\n";
        plots.push_back("$series" + std::to_string(i) + " " + StyleOf(*this, series[i]) +
                        " title " + GnuplotString(series[i].title));
    }
    if (plots.empty())
    {
        return "";
    }
    if (const double level = *levels.begin(); levels.size() == 1)
    {
        out << "set yrange [" << (logY ? level / 2 : level - 1) << ':'
            << (logY ? level * 2 : level + 1) << "]\n";
    }
    WriteAxes(*this, out);
    return out.str() + "plot " + Join(plots, ", \\\n  ") + '\n';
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

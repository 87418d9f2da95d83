// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include "helper/study/text/eqpo-text.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <cmath>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

// Lengths in points. A letter is taken to be as wide as in the widest of the usual fonts.
constexpr double FIGURE_PT = 252;
constexpr double LETTER_PT = 4.7;
constexpr double LINE_PT = 10;
constexpr double PLOT_HEIGHT_PT = 130;
// What gnuplot sets aside in a legend for each sample and letter, whatever the font.
constexpr double SAMPLE_PT = 30;
constexpr double KEY_LETTER_PT = 5.6;
constexpr auto KEY_LETTERS = static_cast<std::size_t>((FIGURE_PT - SAMPLE_PT) / KEY_LETTER_PT);

/// @return @p text in at most @p most lines of @p letters; what is too much is cut from its middle
Row
LinesOf(const std::string& text, std::size_t letters, std::size_t most)
{
    using boost::locale::conv::utf_to_utf;
    std::u32string rest = utf_to_utf<char32_t>(text);
    Row lines;
    while (rest.size() > letters && lines.size() + 1 < most)
    {
        const std::size_t gap = rest.find_last_of(U" :/", letters - 1);
        const std::size_t end =
            gap != std::u32string::npos && gap > letters / 3 ? gap + 1 : letters;
        lines.push_back(Trim(utf_to_utf<char>(rest.substr(0, end))));
        rest.erase(0, end);
    }
    if (rest.size() > letters)
    {
        rest.replace(letters / 2, rest.size() - letters + 1, U"…");
    }
    lines.push_back(utf_to_utf<char>(rest));
    return lines;
}

double
LengthPt(const Row& lines, double letterPt = LETTER_PT)
{
    std::size_t letters = 0;
    for (const std::string& line : lines)
    {
        letters = std::max(letters, boost::locale::conv::utf_to_utf<char32_t>(line).size());
    }
    return letterPt * static_cast<double>(letters);
}

std::string
QuotedLines(Row lines)
{
    std::transform(lines.begin(), lines.end(), lines.begin(), GnuplotString);
    return boost::replace_all_copy(Join(lines, "\n"), "\"\n\"", "\\n");
}

/// Turns a chart into gnuplot's commands. With categories the values run across, so that names of
/// any length can be read without turning the page.
class Plotter
{
  public:
    explicit Plotter(const Chart& chart)
        : m_chart(chart),
          m_across(!chart.categories.empty())
    {
        m_out.precision(9);
        std::map<double, std::size_t> counts;
        for (Series series : chart.series)
        {
            auto& points = series.points;
            points.erase(std::remove_if(points.begin(),
                                        points.end(),
                                        [&](const Series::Point& point) {
                                            return !std::isfinite(point.x + point.y) ||
                                                   (chart.logY && point.y <= 0) ||
                                                   (chart.logX && point.x <= 0);
                                        }),
                         points.end());
            for (const Series::Point& point : points)
            {
                m_steps.insert(point.x);
                m_crowded |= ++counts[point.x] > 1 && chart.style == Chart::Style::INTERVALS;
            }
            if (!points.empty())
            {
                m_series.push_back(std::move(series));
            }
        }
        for (std::size_t i = 0; i < m_series.size(); ++i)
        {
            AddSeries(i);
        }
        if (!m_series.empty())
        {
            WriteValueAxis();
            m_across ? WriteCategories() : WriteSteps();
            WriteLayout();
            m_out << chart.extra << "plot " << Join(m_plots, ", \\\n  ") << '\n';
        }
    }

    Figure Result(const std::string& name, const std::string& caption) const
    {
        return {name, caption, m_out.str(), FIGURE_PT / m_heightPt, m_data};
    }

  private:
    /// @return how far a series is moved aside, and how wide its single runs are spread
    std::pair<double, double> Offsets(std::size_t index) const
    {
        if (m_chart.style != Chart::Style::INTERVALS || m_chart.logX)
        {
            return {0, 0};
        }
        double width =
            !m_across && m_steps.size() > 1 ? 0.1 * (*m_steps.rbegin() - *m_steps.begin()) : 0.75;
        for (auto step = std::next(m_steps.begin()); step != m_steps.end(); ++step)
        {
            width = std::min(width, 0.75 * (*step - *std::prev(step)));
        }
        const auto count = static_cast<double>(m_crowded ? m_series.size() : 1);
        return {m_crowded ? width * ((static_cast<double>(index) + 0.5) / count - 0.5) : 0,
                0.7 * width / count};
    }

    std::string Drawing(const Series& series, const Look& look) const
    {
        const std::string colour = " lc rgb '" + look.colour + "'";
        const std::string line = " lw 1.2 dt " + std::to_string(look.dash);
        // Each hollow mark comes just before its filled one.
        const int mark = look.mark - (series.hollow && look.mark >= 5 ? look.mark % 2 : 0);
        const std::string marks = " ps 0.7 pt " + std::to_string(mark) + colour;
        switch (m_chart.style)
        {
        case Chart::Style::STACKED: {
            constexpr std::array FILLS{"solid 1",
                                       "pattern 4",
                                       "pattern 1",
                                       "pattern 5",
                                       "solid 0.5",
                                       "pattern 2",
                                       "pattern 7",
                                       "empty"};
            return std::string("using 2:1:3:4:($1-0.35):($1+0.35) with boxxyerror fs ") +
                   FILLS.at(series.colour % FILLS.size()) + colour;
        }
        case Chart::Style::POINTS:
            return "using 1:2 with " + (series.joined ? "linespoints" + line : "points") + marks;
        case Chart::Style::LINES:
            return "using 1:2 with linespoints pointnumber 6" + line + marks;
        default:
            return m_across ? "using 2:1 with points" + marks
                            : "using 1:2 with linespoints" + line + marks;
        }
    }

    void Tabulate(const Series& series, const Series::Point& point)
    {
        const std::string x = m_across ? m_chart.categories.at(static_cast<std::size_t>(point.x))
                                       : FormatNumber(point.x);
        m_data.rows.push_back({series.title,
                               "value",
                               x,
                               FormatNumber(point.y),
                               FormatNumber(point.low),
                               FormatNumber(point.high)});
        for (const double run : point.runs)
        {
            m_data.rows.push_back({series.title, "run", x, FormatNumber(run), "", ""});
        }
    }

    void AddSeries(std::size_t index)
    {
        const Series& series = m_series[index];
        const Look look = series.look.value_or(LookAt(series.colour));
        const auto [shift, spread] = Offsets(index);
        const std::string block = "$series" + std::to_string(index);
        std::ostringstream runs;
        runs.precision(9);
        std::string labels;
        m_out << block << " << EOD\n";
        for (const Series::Point& point : series.points)
        {
            Tabulate(series, point);
            double low = std::isnan(point.low) ? point.y : point.low;
            double high = std::isnan(point.high) ? point.y : point.high;
            low = m_chart.logY ? std::max(low, point.y / 10) : low;
            for (std::size_t run = 0; run < point.runs.size(); ++run)
            {
                const double aside =
                    (static_cast<double>(run) + 0.5) / static_cast<double>(point.runs.size()) - 0.5;
                runs << point.x + shift + spread * aside << ' ' << point.runs[run] << '\n';
                m_levels.insert(point.runs[run]);
            }
            if (m_chart.style == Chart::Style::STACKED)
            {
                low = m_stacks[point.x];
                high = m_stacks[point.x] += point.y;
            }
            m_levels.insert({low, high});
            m_out << point.x + shift << ' ' << point.y << ' ' << low << ' ' << high << '\n';
            if (!point.label.empty())
            {
                labels += "set label " + GnuplotString(point.label) + " at " +
                          FormatNumber(point.x) + "," + FormatNumber(point.y) +
                          " right offset -0.3,-0.6 tc rgb '" + look.colour + "'\n";
            }
        }
        m_out << "EOD\n" << labels;
        const std::string columns = m_across ? " using 2:1" : " using 1:2";
        if (!runs.str().empty())
        {
            // Beneath the means, and half transparent.
            m_out << block << "runs << EOD\n" << runs.str() << "EOD\n";
            m_plots.insert(m_plots.begin(),
                           block + "runs" + columns + " with points pt 7 ps 0.28 lc rgb '#90" +
                               look.colour.substr(1) + "' notitle");
        }
        if (m_chart.style == Chart::Style::INTERVALS)
        {
            m_plots.push_back(block + columns + ":3:4 with " + (m_across ? "x" : "y") +
                              "errorbars pt -1 lc rgb '" + look.colour + "' notitle");
        }
        const Row title = LinesOf(series.title, KEY_LETTERS, 1);
        if (!series.title.empty())
        {
            m_titles.push_back(title.front());
        }
        m_plots.push_back(block + " " + Drawing(series, look) + " title " + QuotedLines(title));
    }

    /// Leaves a little room around the values, but labels none that the quantity cannot take.
    void WriteValueAxis()
    {
        const char axis = m_across ? 'x' : 'y';
        double lowest = *m_levels.begin();
        double highest = *m_levels.rbegin();
        m_out << "set border 3\nset tics nomirror out scale 0.5\nset errorbars 0.5\nset format "
                 "'%.7g'\n"
              << "set grid " << axis << "tics lt 1 lw 0.5 lc rgb '#dddddd'\n";
        if (m_chart.logY)
        {
            m_out << "set logscale " << axis << "\nset format " << axis << " '%g'\n";
            if (lowest == highest)
            {
                m_out << "set " << axis << "range [" << lowest / 2 << ':' << lowest * 2 << "]\n";
            }
            m_ticksPt = 6 * LETTER_PT;
            return;
        }
        const bool fromZero =
            m_chart.style == Chart::Style::STACKED || m_chart.style == Chart::Style::POINTS;
        lowest = fromZero ? std::min(lowest, 0.0) : lowest;
        if (highest - lowest <= 1e-6 * std::max(std::abs(highest), 1.0))
        {
            lowest = std::max(lowest - 1, m_chart.yRange.least);
            highest = std::min(highest + 1, m_chart.yRange.most);
        }
        const double room = 0.04 * (highest - lowest);
        const double step =
            RoundStep(highest - lowest, m_across && std::max(-lowest, highest) >= 1e4 ? 4 : 6);
        m_out << "set " << axis << "range [" << (fromZero && lowest == 0 ? 0 : lowest - room) << ':'
              << highest + room << "]\nset " << axis << "tics " << step << '\n';
        for (double tick = std::floor(lowest / step); tick * step <= highest + room; ++tick)
        {
            m_ticksPt = std::max(m_ticksPt, LengthPt({FormatNumber(tick * step, 7)}));
        }
    }

    void WriteCategories()
    {
        Row tics;
        double rowPt = m_crowded ? 6.0 * static_cast<double>(m_series.size()) + 4
                       : m_chart.categories.size() > 8 ? 13
                                                       : 19;
        m_lastTickPt = m_ticksPt;
        m_ticksPt = 0;
        for (const std::string& category : m_chart.categories)
        {
            const Row lines = LinesOf(category, 20, 2);
            m_ticksPt = std::max(m_ticksPt, LengthPt(lines));
            rowPt = std::max(rowPt, lines.size() > 1 ? 2.6 * LINE_PT : 0);
            // A label is a format to gnuplot.
            tics.push_back(boost::replace_all_copy(QuotedLines(lines), "%", "%%") + " " +
                           std::to_string(tics.size()));
        }
        m_plotPt = std::max(48.0, rowPt * static_cast<double>(tics.size()));
        m_out << "set yrange [" << static_cast<double>(tics.size()) - 0.5
              << ":-0.5]\nset ytics scale 0 (" << Join(tics, ", ") << ")\n";
    }

    void WriteSteps()
    {
        const double first = *m_steps.begin();
        const double last = *m_steps.rbegin();
        m_out << (m_chart.logX ? "set logscale x\nset format x '%g'\n" : "");
        if (m_chart.style == Chart::Style::POINTS && !m_chart.logX)
        {
            const double end = last > 0 ? 1.06 * last : 1;
            m_out << "set xrange [0:" << end << "]\nset xtics " << RoundStep(end, 6) << '\n';
        }
        if (m_chart.style != Chart::Style::INTERVALS)
        {
            return;
        }
        const double pad = m_steps.size() == 1 ? 1 : 0.07 * (last - first);
        m_out << "set xrange [" << (m_chart.logX ? first / 1.1 : first - pad) << ':'
              << (m_chart.logX ? last * 1.1 : last + pad) << "]\n";
        // Each step gets a label, unless that would touch the one before it.
        const auto place = [&](double x) { return m_chart.logX ? std::log(x) : x; };
        const double perUnitPt = 0.6 * FIGURE_PT / (place(last) - place(first));
        Row tics;
        double labelled = first;
        for (const double step : m_steps)
        {
            const std::string text = FormatNumber(step);
            if (tics.empty() || perUnitPt * (place(step) - place(labelled)) > LengthPt({text}))
            {
                tics.push_back(text);
                labelled = step;
            }
        }
        m_out << "set xtics (" << Join(tics, ", ") << ")\n";
    }

    /// gnuplot only guesses how long a text is, so the margins are set here.
    void WriteLayout()
    {
        const std::string& upright = m_across ? m_chart.xLabel : m_chart.yLabel;
        const std::string& below = m_across ? m_chart.yLabel : m_chart.xLabel;
        if (m_chart.panel)
        {
            m_out << "set xlabel " << GnuplotString(below) << " offset 0,0.6\nset ylabel "
                  << GnuplotString(upright) << " offset 1,0\n";
            return;
        }
        const auto count = [](const Row& lines) {
            return lines.front().empty() ? 0 : static_cast<double>(lines.size());
        };
        const auto letters = [](double lengthPt) {
            return static_cast<std::size_t>(lengthPt / (0.9 * LETTER_PT));
        };
        const Row side = LinesOf(upright, letters(m_plotPt + 16), 3);
        const double leftPt = LINE_PT * count(side) + m_ticksPt + 13;
        const double rightPt = std::max(13.0, m_lastTickPt / 2);
        const Row foot = LinesOf(below, letters(FIGURE_PT - leftPt), 3);
        const double bottomPt = LINE_PT * count(foot) + 21;
        const double columns =
            std::floor(FIGURE_PT / (LengthPt(m_titles, KEY_LETTER_PT) + SAMPLE_PT));
        const double rows = std::ceil(static_cast<double>(m_titles.size()) / columns);
        const double topPt = 1.2 * LINE_PT * rows + 7;
        m_heightPt = topPt + m_plotPt + bottomPt;
        m_out << "set xtics offset 0,0.25\nset lmargin at screen " << leftPt / FIGURE_PT
              << "\nset rmargin at screen " << 1 - rightPt / FIGURE_PT << "\nset bmargin at screen "
              << bottomPt / m_heightPt << "\nset tmargin at screen " << 1 - topPt / m_heightPt
              << "\nset label " << QuotedLines(foot) << " center at graph 0.5, screen "
              << (LINE_PT * count(foot) - 3) / m_heightPt << "\nset label " << QuotedLines(side)
              << " center rotate at screen " << 6 / FIGURE_PT << ", graph 0.5\n";
        if (rows > 0)
        {
            m_out << "set key at screen 0.5," << 1 - 1 / m_heightPt
                  << " center top vertical Left reverse samplen 2 spacing 1 maxrows " << rows
                  << '\n';
        }
    }

    const Chart& m_chart;
    bool m_across;
    std::vector<Series> m_series; ///< with only the points that can be shown
    std::set<double> m_steps;     ///< the values of x
    std::set<double> m_levels;    ///< those of y
    bool m_crowded{false};        ///< whether several intervals share an x
    std::map<double, double> m_stacks;
    Row m_titles;
    Row m_plots;
    double m_ticksPt{0};    ///< the length of the labels left of the plot
    double m_lastTickPt{0}; ///< of those that may reach past its right end
    double m_plotPt{PLOT_HEIGHT_PT};
    double m_heightPt{FIGURE_PT / 1.5};
    Table m_data{{"series", "kind", "x", "y", "low", "high"}, {}};
    std::ostringstream m_out;
};

} // namespace

double
RoundStep(double length, double steps)
{
    const double unit = std::pow(10, std::floor(std::log10(length / steps)));
    for (const double factor : {1, 2, 5})
    {
        if (factor * unit * steps >= length)
        {
            return factor * unit;
        }
    }
    return 10 * unit;
}

std::string
ColourOf(std::size_t index)
{
    return "'" + LookAt(index).colour + "'";
}

std::string
Chart::Script() const
{
    return Draw("", "").script;
}

Figure
Chart::Draw(const std::string& name, const std::string& caption) const
{
    return Plotter(*this).Result(name, caption);
}

} // namespace ns3::eqpo

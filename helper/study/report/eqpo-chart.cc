// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include <algorithm>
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
        const auto hidden = [&](const Series::Point& point) {
            return !std::isfinite(point.x + point.y) || (chart.logY && point.y <= 0) ||
                   (chart.logX && point.x <= 0);
        };
        for (Series series : chart.series)
        {
            auto& points = series.points;
            points.erase(std::remove_if(points.begin(), points.end(), hidden), points.end());
            for (const Series::Point& point : points)
            {
                m_crowded |= !m_steps.insert(point.x).second && Is(Chart::Style::INTERVALS);
            }
            if (!points.empty())
            {
                m_series.push_back(std::move(series));
            }
        }
    }

    Figure Draw(const std::string& name, const std::string& caption)
    {
        if (m_series.empty())
        {
            return {};
        }
        for (std::size_t i = 0; i < m_series.size(); ++i)
        {
            AddSeries(i);
        }
        WriteValueAxis();
        m_across ? WriteCategories() : WriteSteps();
        WriteLabels();
        const double heightPt = WriteLayout();
        const Table& data = m_chart.data.header.empty() ? m_data : m_chart.data;
        m_out << m_chart.extra << "plot " << Join(m_plots, ", \\\n  ") << '\n';
        return {name, caption, m_out.str(), FIGURE_PT / heightPt, data};
    }

  private:
    bool Is(Chart::Style style) const
    {
        return m_chart.style == style;
    }

    /// @return the distance between two values of x, as a share of the axis
    double Apart(double a, double b) const
    {
        const double first = *m_steps.begin();
        const double last = *m_steps.rbegin();
        return std::abs(m_chart.logX ? std::log(a / b) / std::log(last / first)
                                     : (a - b) / (last - first));
    }

    /// @return how far a series is moved aside, and how wide its single runs are spread
    std::pair<double, double> Offsets(std::size_t index) const
    {
        if (!Is(Chart::Style::INTERVALS) || m_chart.logX)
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

    std::string Drawing(const Series& series) const
    {
        const Look& look = series.look;
        const std::string colour = " lc rgb '" + look.colour + "'";
        if (Is(Chart::Style::STACKED))
        {
            return ":3:4:($1-0.35):($1+0.35) with boxxyerror fs " + look.fill + colour;
        }
        const std::string marks = " ps 0.7 pt " + std::to_string(look.mark) + colour;
        if (Is(Chart::Style::POINTS) ? !series.joined : m_across)
        {
            return " with points" + marks;
        }
        return std::string(" with linespoints") +
               (Is(Chart::Style::LINES) ? " pointnumber 6" : "") + " lw 1.2 dt " +
               std::to_string(look.dash) + marks;
    }

    void AddSeries(std::size_t index)
    {
        const Series& series = m_series[index];
        const auto [shift, spread] = Offsets(index);
        const std::string block = "$series" + std::to_string(index);
        std::string runs;
        m_out << block << " << EOD\n";
        for (const Series::Point& point : series.points)
        {
            const std::string x = m_across
                                      ? m_chart.categories.at(static_cast<std::size_t>(point.x))
                                      : FormatNumber(point.x);
            const Row cells = Estimate{point.y, point.low, point.high}.Cells();
            m_data.rows.push_back({series.title, "value", x, cells[0], cells[1], cells[2]});
            double low = std::isnan(point.low) ? point.y : point.low;
            double high = std::isnan(point.high) ? point.y : point.high;
            low = m_chart.logY ? std::max(low, point.y / 10) : low;
            if (Is(Chart::Style::STACKED))
            {
                low = m_stacks[point.x];
                high = m_stacks[point.x] += point.y;
            }
            m_levels.insert({low, high});
            m_out << point.x + shift << ' ' << point.y << ' ' << low << ' ' << high << '\n';
            for (std::size_t i = 0; i < point.runs.size(); ++i)
            {
                const double aside =
                    (static_cast<double>(i) + 0.5) / static_cast<double>(point.runs.size()) - 0.5;
                const std::string run = FormatNumber(point.runs[i]);
                runs += FormatNumber(point.x + shift + spread * aside) + ' ' + run + '\n';
                m_data.rows.push_back({series.title, "run", x, run, "", ""});
                m_levels.insert(point.runs[i]);
            }
        }
        m_out << "EOD\n";
        const std::string columns = m_across ? " using 2:1" : " using 1:2";
        if (!runs.empty())
        {
            // Beneath the means, and half transparent.
            m_out << block << "runs << EOD\n" << runs << "EOD\n";
            m_plots.insert(m_plots.begin(),
                           block + "runs" + columns + " with points pt 7 ps 0.28 lc rgb '#90" +
                               series.look.colour.substr(1) + "' notitle");
        }
        if (Is(Chart::Style::INTERVALS))
        {
            m_plots.push_back(block + columns + ":3:4 with " + (m_across ? "x" : "y") +
                              "errorbars pt -1 lc rgb '" + series.look.colour + "' notitle");
        }
        const Row title = LinesOf(series.title, KEY_LETTERS, 1);
        if (!series.title.empty())
        {
            m_titles.push_back(title.front());
        }
        m_plots.push_back(block + columns + Drawing(series) + " title " + QuotedLines(title));
    }

    /// A point's label is left out if it would touch the one before it.
    void WriteLabels()
    {
        const Series::Point* last = nullptr;
        for (const Series& series : m_series)
        {
            for (const Series::Point& point : series.points)
            {
                if (!point.label.empty() &&
                    (last == nullptr || Apart(point.x, last->x) > 0.08 ||
                     std::abs(point.y - last->y) > 0.07 * *m_levels.rbegin()))
                {
                    last = &point;
                    m_out << "set label " << GnuplotString(point.label) << " at " << point.Place()
                          << " right offset -0.3,-0.6 tc rgb '" << series.look.colour << "'\n";
                }
            }
        }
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
        const bool fromZero = Is(Chart::Style::STACKED) || Is(Chart::Style::POINTS);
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
        m_out << (m_chart.logX ? "set logscale x\nset format x '%g'\n" : "");
        if (Is(Chart::Style::LINES))
        {
            return;
        }
        const double first = *m_steps.begin();
        const double last = *m_steps.rbegin();
        const bool scattered = Is(Chart::Style::POINTS);
        const double pad = first == last ? 1 : (scattered ? 0.12 : 0.07) * (last - first);
        const double factor = scattered ? 1.4 : 1.1;
        m_out << "set xrange [" << (m_chart.logX ? first / factor : first - pad) << ':'
              << (m_chart.logX ? last * factor : last + pad) << "]\n";
        if (scattered && !m_chart.logX)
        {
            m_out << "set xtics " << RoundStep(last - first + 2 * pad, 6) << '\n';
            return;
        }
        // Each step or round number gets a label, unless that would touch the one before it.
        std::set<double> candidates = scattered ? std::set<double>() : m_steps;
        while (scattered && (candidates.empty() || *candidates.rbegin() < last))
        {
            candidates.insert(
                RoundStep(candidates.empty() ? first / factor : 1.5 * *candidates.rbegin(), 1));
        }
        Row tics;
        double labelled = first;
        for (const double x : candidates)
        {
            if (tics.empty() || 0.6 * FIGURE_PT * Apart(x, labelled) > LengthPt({FormatNumber(x)}))
            {
                tics.push_back(FormatNumber(x));
                labelled = x;
            }
        }
        m_out << "set xtics (" << Join(tics, ", ") << ")\n";
    }

    /// gnuplot only guesses how long a text is, so the margins are set here.
    /// @return the height of the figure, in points
    double WriteLayout()
    {
        const std::string& upright = m_across ? m_chart.xLabel : m_chart.yLabel;
        const std::string& below = m_across ? m_chart.yLabel : m_chart.xLabel;
        if (m_chart.panel)
        {
            m_out << "set xlabel " << GnuplotString(below) << " offset 0,0.6\nset ylabel "
                  << GnuplotString(upright) << " offset 1,0\n";
            return m_plotPt;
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
        const double heightPt = topPt + m_plotPt + bottomPt;
        m_out << "set xtics offset 0,0.25\nset lmargin at screen " << leftPt / FIGURE_PT
              << "\nset rmargin at screen " << 1 - rightPt / FIGURE_PT << "\nset bmargin at screen "
              << bottomPt / heightPt << "\nset tmargin at screen " << 1 - topPt / heightPt
              << "\nset label " << QuotedLines(foot) << " center at graph 0.5, screen "
              << (LINE_PT * count(foot) - 3) / heightPt << "\nset label " << QuotedLines(side)
              << " center rotate at screen " << 6 / FIGURE_PT << ", graph 0.5\n";
        if (rows > 0)
        {
            m_out << "set key at screen 0.5," << 1 - 1 / heightPt
                  << " center top vertical Left reverse samplen 2 spacing 1 maxrows " << rows
                  << '\n';
        }
        return heightPt;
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
Series::Point::Place() const
{
    return FormatNumber(x) + "," + FormatNumber(y);
}

Series::Point&
Series::Add(double x, const Estimate& y)
{
    return points.emplace_back(Point{x, y.mean, y.low, y.high});
}

Figure
Chart::Draw(const std::string& name, const std::string& caption) const
{
    return Plotter(*this).Draw(name, caption);
}

} // namespace ns3::eqpo

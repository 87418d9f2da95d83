// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-chart.h"

#include "eqpo-plain-names.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

// Lengths in points.
constexpr double FIGURE_PT = 252;
constexpr double LINE_PT = 10;
constexpr double PLOT_HEIGHT_PT = 130;
// What gnuplot sets aside in a legend for each sample and letter, whatever the font.
constexpr double SAMPLE_PT = 30;
constexpr double KEY_LETTER_PT = 5.6;
constexpr auto KEY_LETTERS = static_cast<std::size_t>((FIGURE_PT - SAMPLE_PT) / KEY_LETTER_PT);

/// @return @p text in at most so many letters; what is too much is cut from its middle
std::string
Shortened(const std::string& text, std::size_t letters)
{
    std::u32string wide = boost::locale::conv::utf_to_utf<char32_t>(text);
    if (wide.size() > letters)
    {
        wide.replace(letters / 2, wide.size() - letters + 1, U"…");
    }
    return boost::locale::conv::utf_to_utf<char>(wide);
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

    /// @return how far a series is moved aside, so that its intervals hide no other's
    double ShiftOf(std::size_t index) const
    {
        if (!m_crowded || m_chart.logX)
        {
            return 0;
        }
        double width =
            !m_across && m_steps.size() > 1 ? 0.1 * (*m_steps.rbegin() - *m_steps.begin()) : 0.75;
        for (auto step = std::next(m_steps.begin()); step != m_steps.end(); ++step)
        {
            width = std::min(width, 0.75 * (*step - *std::prev(step)));
        }
        return width *
               ((static_cast<double>(index) + 0.5) / static_cast<double>(m_series.size()) - 0.5);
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
        const double shift = ShiftOf(index);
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
            for (const double run : point.runs)
            {
                runs += FormatNumber(point.x + shift) + ' ' + FormatNumber(run) + '\n';
                m_data.rows.push_back({series.title, "run", x, FormatNumber(run), "", ""});
                m_levels.insert(run);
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
        const std::string title = Shortened(series.title, KEY_LETTERS);
        m_titles += title.empty() ? 0 : 1;
        m_titleLetters = std::max(m_titleLetters, LettersIn(title));
        m_plots.push_back(block + columns + Drawing(series) + " title " + GnuplotString(title));
    }

    /// A point's label is left out if it would touch the one before it.
    void WriteLabels()
    {
        const Series::Point* last = nullptr;
        for (const Series& series : m_series)
        {
            // Below the point, on the side that the line leaves free.
            const bool rises = series.points.back().y > series.points.front().y;
            for (const Series::Point& point : series.points)
            {
                if (!point.label.empty() &&
                    (last == nullptr || Apart(point.x, last->x) > 0.08 ||
                     std::abs(point.y - last->y) > 0.07 * *m_levels.rbegin()))
                {
                    last = &point;
                    m_out << "set label " << GnuplotString(point.label) << " at " << point.Place()
                          << (rises ? " left offset 0.3" : " right offset -0.3") << ",-0.6 tc rgb '"
                          << series.look.colour << "'\n";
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
            return;
        }
        const bool fromZero =
            m_chart.fromZero || Is(Chart::Style::STACKED) || Is(Chart::Style::POINTS);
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
    }

    void WriteCategories()
    {
        Row tics;
        double rowPt = m_crowded ? 6.0 * static_cast<double>(m_series.size()) + 4 : 15;
        for (const std::string& category : m_chart.categories)
        {
            // A long variant is broken between its attributes.
            const std::string words = boost::replace_all_copy(category, ":", ": ");
            const Row lines = BrokenAt(Shortened(category.size() > 20 ? words : category, 44), 22);
            rowPt = std::max(rowPt, 1.3 * LINE_PT * static_cast<double>(lines.size()));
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
        const double pad = first == last ? 1 : 0.1 * (last - first);
        m_out << "set xrange [" << (m_chart.logX ? first / 1.2 : first - pad) << ':'
              << (m_chart.logX ? last * 1.2 : last + pad) << "]\n";
        // A count needs no halves, and a logarithmic axis more than its powers of ten.
        const double least = Is(Chart::Style::INTERVALS) && last - first >= 1 ? 1 : 0;
        m_out << (m_chart.logX && last > 4 * first
                      ? "set for [e=-3:9] xtics add (2*10.**e, 5*10.**e)"
                      : "set xtics nologscale " +
                            FormatNumber(std::max(least, RoundStep(last - first + 2 * pad, 6))))
              << '\n';
    }

    /// Writes the axes' labels, and makes room for the legend above the plot.
    /// @return the height of the figure, in points
    double WriteLayout()
    {
        const Row side = BrokenAt(m_across ? m_chart.xLabel : m_chart.yLabel, m_plotPt / 4);
        const Row foot = BrokenAt(m_across ? m_chart.yLabel : m_chart.xLabel, m_across ? 30 : 44);
        const double columns = std::floor(FIGURE_PT / (KEY_LETTER_PT * m_titleLetters + SAMPLE_PT));
        const double rows = std::ceil(m_titles / columns);
        const double topPt = 1.2 * LINE_PT * rows + 7;
        const double heightPt = topPt + m_plotPt + LINE_PT * static_cast<double>(foot.size()) + 25;
        m_out << "set xlabel " << QuotedLines(foot) << "\nset ylabel " << QuotedLines(side)
              << "\nset rmargin 3\nset tmargin at screen " << 1 - topPt / heightPt
              << "\nset key at screen 0.5," << 1 - 1 / heightPt
              << " center top vertical Left reverse samplen 2 spacing 1 maxrows " << rows << '\n';
        return heightPt;
    }

    const Chart& m_chart;
    bool m_across;
    std::vector<Series> m_series; ///< with only the points that can be shown
    std::set<double> m_steps;     ///< the values of x
    std::set<double> m_levels;    ///< those of y
    bool m_crowded{false};        ///< whether several intervals share an x
    std::map<double, double> m_stacks;
    double m_titles{0};       ///< how many the legend has
    double m_titleLetters{0}; ///< of the longest
    Row m_plots;
    double m_plotPt{PLOT_HEIGHT_PT};
    Table m_data{{"series", "kind", "x", "y", "low", "high"}, {}};
    std::ostringstream m_out;
};

} // namespace

Look
LookAt(std::size_t index)
{
    // The palette of Okabe and Ito, with grey for its yellow.
    static const std::vector<Look> looks{{"#0072b2", 7, 1, "solid 1"},
                                         {"#d55e00", 5, 2, "pattern 4"},
                                         {"#009e73", 9, 3, "pattern 1"},
                                         {"#cc79a7", 13, 4, "pattern 5"},
                                         {"#e69f00", 11, 5, "solid 0.5"},
                                         {"#56b4e9", 6, 1, "pattern 2"},
                                         {"#000000", 4, 2, "pattern 7"},
                                         {"#888888", 8, 3, "empty"}};
    Look look = looks[index % looks.size()];
    // A colour that comes round again gets another mark.
    look.mark = looks[(index + index / looks.size()) % looks.size()].mark;
    return look;
}

std::map<std::string, Look>
LooksOf(const Row& protocols)
{
    static const std::map<std::string, Look> known{{"eqpo", {"#0072b2", 7, 1}},
                                                   {"aodv", {"#d55e00", 5, 2}},
                                                   {"olsr", {"#009e73", 9, 4}},
                                                   {"ideal", {"#000000", 2, 3}},
                                                   {"dsdv", {"#cc79a7", 13, 5}},
                                                   {"dsr", {"#e69f00", 11, 2}},
                                                   {"hwmp", {"#8c510a", 15, 4}},
                                                   {"olsr-quick", {"#117733", 8, 5}},
                                                   {"eqpo-local", {"#56b4e9", 6, 3}},
                                                   {"eqpo-sleep", {"#6a3d9a", 14, 1}},
                                                   {"eqpo-local-sleep", {"#44aa99", 1, 2}},
                                                   {"eqpo-oracle", {"#777777", 3, 3}},
                                                   {"eqpo:exact", {"#332288", 4, 2}},
                                                   {"eqpo:larac", {"#aa4499", 12, 4}},
                                                   {"eqpo:optima", {"#999933", 10, 5}}};
    constexpr std::array SPARE{"#882255", "#44aa99", "#cc3311", "#6a3d9a", "#666633", "#ee3377"};
    constexpr int MARKS = 15;
    std::map<std::string, Look> looks;
    std::set<int> taken;
    std::set<std::string> others;
    for (const std::string& protocol : protocols)
    {
        if (known.count(protocol) != 0)
        {
            taken.insert((looks[protocol] = known.at(protocol)).mark);
        }
        else
        {
            others.insert(protocol);
        }
    }
    for (const std::string& protocol : others)
    {
        const uint64_t hash = std::stoull(Fingerprint(protocol), nullptr, 16);
        int mark = static_cast<int>(hash % MARKS) + 1;
        while (taken.size() < MARKS && !taken.insert(mark).second)
        {
            mark = mark % MARKS + 1;
        }
        looks[protocol] = {SPARE.at(hash / MARKS % SPARE.size()),
                           mark,
                           static_cast<int>(hash / MARKS / SPARE.size() % 5) + 1};
    }
    return looks;
}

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

Figure
Chart::Draw(const std::string& name, const std::string& caption) const
{
    return Plotter(*this).Draw(name, caption);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CHART_H
#define EQPO_CHART_H

#include "eqpo-statistics.h"

#include "ns3/eqpo-csv.h"

namespace ns3::eqpo
{

/// A picture that gnuplot draws.
struct Figure
{
    std::string name;    ///< of its files, without an extension
    std::string caption; ///< for the report
    std::string script;  ///< gnuplot commands with their data, without a terminal
    double aspect{1.5};  ///< width over height
};

/// A line or a set of bars.
struct Series
{
    /// A value with its interval.
    struct Point
    {
        double x;
        double y;
        /// The ends of the interval, if there is one.
        double low{NAN};
        double high{NAN};
        /// The single runs, in the style INTERVALS.
        std::vector<double> runs{};
    };

    std::string title;         ///< in the legend
    std::size_t colour{0};     ///< the same thing keeps its number from chart to chart
    std::vector<Point> points; ///< those without a y are skipped
    bool hollow{false};        ///< in the style POINTS
};

/// A chart with one pair of axes.
struct Chart
{
    /// How the series are drawn.
    enum class Style
    {
        LINES,     ///< plain lines
        INTERVALS, ///< points with their intervals, joined unless x is a category
        POINTS,    ///< marks alone
        STACKED    ///< bars on top of each other; needs categories
    };

    Style style{Style::INTERVALS}; ///< how it is drawn
    std::string xLabel;            ///< with the unit
    std::string yLabel;            ///< with the unit
    bool logX{false};              ///< whether x is on a logarithmic scale
    bool logY{false};              ///< whether y is
    Row categories;                ///< if not empty, x is an index into these
    std::vector<Series> series;
    /// The axis shows no value outside it.
    Range yRange{};
    /// gnuplot commands that have the last word before the plot.
    std::string extra{};

    /// @return gnuplot commands; none if there is nothing to show
    std::string Script() const;
};

/// @return a gnuplot colour that people with colour blindness can tell from its neighbours
std::string ColourOf(std::size_t index);

/// Draws a figure into an .svg, .pdf or .png file.
/// @throws UserError if gnuplot is missing or fails
void Render(const Figure& figure, const std::filesystem::path& file);

} // namespace ns3::eqpo

#endif // EQPO_CHART_H

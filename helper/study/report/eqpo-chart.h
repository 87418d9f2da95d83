// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CHART_H
#define EQPO_CHART_H

#include "eqpo-look.h"
#include "eqpo-statistics.h"
#include "helper/study/program/eqpo-csv.h"

namespace ns3::eqpo
{

/// A picture that gnuplot draws, 3.5 inches wide: one column of a paper.
struct Figure
{
    std::string name;    ///< of its files, without an extension
    std::string caption; ///< for the report
    std::string script;  ///< gnuplot commands with their data, without a terminal
    double aspect{1.5};  ///< width over height
    Table data{};        ///< what it shows
    bool wide{false};    ///< whether it takes both columns, 7.16 inches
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
        /// Written beside it, in the style POINTS.
        std::string label{};
    };

    std::string title;         ///< in the legend
    std::size_t colour{0};     ///< the same thing keeps its number from chart to chart
    std::vector<Point> points; ///< those without a y are skipped
    bool hollow{false};        ///< in the style POINTS
    bool joined{false};        ///< in that style: whether a line joins the points
    /// If set, it takes the place of the colour's number.
    std::optional<Look> look{};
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
    Row categories;                ///< if not empty, x is an index into these, and runs downwards
    std::vector<Series> series;
    /// The axis shows no value outside it.
    Range yRange{};
    /// gnuplot commands that have the last word before the plot.
    std::string extra{};
    /// Whether it is one of several in a figure, which then sets the margins and the legend.
    bool panel{false};

    /// @return gnuplot commands; none if there is nothing to show
    std::string Script() const;
    /// @return the chart with its data, as high as its legend and categories need
    Figure Draw(const std::string& name, const std::string& caption) const;
};

/// @return 1, 2 or 5 times a power of ten, so that at most @p steps of it make @p length
double RoundStep(double length, double steps);

/// @return a gnuplot colour that people with colour blindness can tell from its neighbours
std::string ColourOf(std::size_t index);

/// Draws a figure into an .svg, .pdf or .png file.
/// @throws UserError if gnuplot is missing or fails
void Render(const Figure& figure, const std::filesystem::path& file);

/// Writes each figure into @p folder as PDF and SVG, with its data and the script that drew both.
/// @throws UserError if gnuplot is missing or fails
void WriteFigures(const std::vector<Figure>& figures, const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_CHART_H

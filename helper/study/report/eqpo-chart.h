// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CHART_H
#define EQPO_CHART_H

#include "eqpo-statistics.h"
#include "helper/study/program/eqpo-csv.h"

#include <map>

namespace ns3::eqpo
{

/// A picture that gnuplot draws, 3.5 inches wide: one column of a paper.
struct Figure
{
    std::string name;    ///< of its files, without an extension
    std::string caption; ///< for the report
    std::string script;  ///< gnuplot commands with their data; empty if there is nothing to show
    double aspect{1.5};  ///< width over height
    Table data{};        ///< what it shows
    bool wide{false};    ///< whether it takes both columns, 7.16 inches
};

/// How something is drawn. The mark and the dashes tell it from others in greyscale.
struct Look
{
    std::string colour; ///< as #rrggbb
    int mark;           ///< gnuplot's point type
    int dash;           ///< gnuplot's dash type
    std::string fill{}; ///< gnuplot's fill style, for bars
};

/// A line or a set of bars.
struct Series
{
    struct Point
    {
        double x;
        double y;
        double low{NAN}; ///< the ends of its interval, if it has one
        double high{NAN};
        std::vector<double> runs{}; ///< the single runs, in the style INTERVALS
        std::string label{};        ///< written beside it, where there is room

        /// @return "x,y" for gnuplot
        std::string Place() const;
    };

    std::string title; ///< in the legend
    Look look;
    std::vector<Point> points{}; ///< those without a y are skipped
    bool joined{false};          ///< in the style POINTS: whether a line joins them
};

/// A chart with one pair of axes.
struct Chart
{
    enum class Style
    {
        LINES,     ///< plain lines
        INTERVALS, ///< points with their intervals, joined unless x is a category
        POINTS,    ///< marks alone
        STACKED    ///< bars on top of each other; needs categories
    };

    Style style;
    std::string xLabel;
    std::string yLabel;
    bool logX{false};
    bool logY{false};
    Row categories{}; ///< if not empty, x is an index into these, and runs downwards
    std::vector<Series> series{};
    Range yRange{};       ///< the axis shows no value outside it
    std::string extra{};  ///< gnuplot commands that come last before the plot
    Table data{};         ///< if it has columns, it is written instead of the points
    bool fromZero{false}; ///< whether the axis of y reaches down to 0, as in the last two styles

    /// @return the chart with its data, as high as its legend and categories need
    Figure Draw(const std::string& name, const std::string& caption) const;
};

/// @return the look of the series with this number, for things other than protocols
Look LookAt(std::size_t index);

/// @return the look of each protocol. It follows from the name alone, except that a protocol which
/// is not built in takes the next free mark if another of @p protocols has its own.
std::map<std::string, Look> LooksOf(const Row& protocols);

/// @return 1, 2 or 5 times a power of ten, so that at most @p steps of it make @p length
double RoundStep(double length, double steps);

/**
 * Draws a network with its routes, beside their front.
 * @param nodes has the columns id, x and y
 * @param front has the columns rows (a route, as numbers of rows of @p nodes from 1), ber, loss_db,
 * hops and chosen_for (empty, or a label under which the route stands out)
 */
Figure NetworkFigure(const Table& nodes, const Table& front);

/// @return its map alone
Figure MapFigure(const Table& nodes, const Table& front);

/// @return its front alone; over delay_ms, energy_mj and loss_chance if objectives says "measured"
Figure FrontFigure(const Table& front);

/// @return the indices in @p nodes along a row of @p front
std::vector<std::size_t> NodesOnRoute(const Table& nodes, const Table& front, const Row& route);

/// Draws a figure into an .svg, .pdf or .png file.
/// @throws UserError if gnuplot is missing or fails
void Render(const Figure& figure, const std::filesystem::path& file);

/// Writes each figure into @p folder as PDF and SVG, with its data and the script that drew both.
/// @throws UserError if gnuplot is missing or fails
void WriteFigures(const std::vector<Figure>& figures, const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_CHART_H

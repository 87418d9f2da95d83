// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPORT_H
#define EQPO_REPORT_H

#include "eqpo-chart.h"
#include "eqpo-comparison.h"

#include <list>

namespace ns3::eqpo
{

/// What a table's brackets hold.
constexpr const char* INTERVALS_NOTE =
    "Brackets hold 95% intervals. Only shares and medians have one.";

/// @return an empty table with a column for each swept option, and then @p columns
Table TableByPoint(const Comparison& comparison, const Row& columns);

/// @return a row for each point and each of @p pairs, with the number of runs and the metrics
Table MetricTable(const Comparison& comparison,
                  const std::vector<Metric>& metrics,
                  const std::vector<Comparison::Pair>& pairs);

/// @param heading the label or the title
/// @return a column for each protocol, and a row for each chief metric; if there are several
/// points, a row with @p lead for each of @p points
Table OverviewOf(const Comparison& comparison,
                 const Metric& lead,
                 const std::vector<Row>& points,
                 std::string Metric::*heading);

/// @return what was simulated
std::string SubjectOf(const Comparison& comparison, std::map<std::string, std::string> settings);

/// @return the table of summary.csv: a row for each point, protocol and metric
Table SummaryOf(const Comparison& comparison);

/// @return a few sentences on how the reference did against all others, in @p metrics
std::string OverallVerdict(const Comparison& comparison, const std::vector<Metric>& metrics);

/// @return a paragraph for each point and pair, and then what limits the verdicts
Row FindingsOf(const Comparison& comparison);

/// @return the same for the first few pairs, or over all points
Row BriefFindingsOf(const Comparison& comparison);

/// @return a note on those protocols that are only bounds; nothing if there is none
std::string BoundsNote(const Comparison& comparison);

/// @return a note on those protocols whose optimiser left fronts empty; nothing if there is none
std::string FallbacksNote(const Comparison& comparison);

/// @return a note on runs in which no battery ran out, or that stopped when one did; or nothing
std::string BatteriesNote(const Comparison& comparison);

/// @return @p paragraphs in lines that fit a terminal
std::string Wrapped(const Row& paragraphs);

/// @return for a terminal: the means, the differences and the findings
std::string TextOf(const Comparison& comparison);

/// @return what fits on a screen: what was simulated, one small table, and the verdict
std::string BriefOf(const Comparison& comparison,
                    const std::map<std::string, std::string>& settings);

/// @return each QoS class's delay and energy under the reference, and their routes
std::string TextOnClasses(const Comparison& comparison, const Table& flows);

/// Figures and tables that stand together on the page.
struct Contents
{
    struct NamedTable
    {
        std::string name; ///< of its LaTeX file
        std::string heading;
        Table table;
    };

    std::vector<Figure> figures{};
    std::vector<NamedTable> tables{};

    /// Adds a figure, unless it is empty.
    void Add(Figure figure);
    /// Adds a table likewise.
    void Add(const std::string& name, const std::string& heading, Table table);
};

/// A section of the page.
struct Topic : Contents
{
    std::string title;
    Row notes{};            ///< paragraphs
    Contents differences{}; ///< folded away until the reader asks
};

/// What there is to say about a result folder.
struct StudyReport
{
    std::string title;
    std::string text;    ///< for the terminal
    std::string subject; ///< what was simulated
    Row notes;           ///< paragraphs for the top of the page
    Row caveats;         ///< what the reader must know before trusting the notes
    Contents opening;    ///< of the first screen
    std::list<Topic> topics;
    Table summary;                  ///< for summary.csv, unless it has no columns
    std::filesystem::path source;   ///< the folder of its settings and its replay, if it has one
    std::vector<StudyReport> parts; ///< in a report on several scenarios, that on each

    /// @return the topic with this title, which is added at the end if it is new
    Topic& TopicNamed(const std::string& name);
};

/// @return the chief metric of each protocol, along the first swept option
Figure ChiefFigure(const Comparison& comparison);

/// Where --delay-bound is swept, adds energy against delay, and lifetime too if a battery ran out.
/// Its first figure opens the report.
void AddTradeOff(const Comparison& comparison, StudyReport& report);

/// Adds the tables and figures of all metrics. The opening figure is not repeated.
void AddMetrics(const Comparison& comparison, StudyReport& report);

/// Adds delivery beside the bound's, the causes of packet loss, timelines and delay distributions.
void AddPackets(const Comparison& comparison, StudyReport& report);

/// Where there are batteries, adds the nodes alive and the packets delivered against time.
void AddBatteries(const Comparison& comparison, StudyReport& report);

/// Adds the results by QoS class, the head's predictions, and its first front.
void AddRoutes(const Comparison& comparison, StudyReport& report);

/// @param reference the protocol that the others are compared with; empty leaves that open
/// @return the report on a folder of eqpo-compare
StudyReport ReportOnComparison(const std::filesystem::path& folder, const std::string& reference);

/// @return the report on folders of eqpo-compare whose scenarios differ
StudyReport ReportOnScenarios(const std::vector<std::filesystem::path>& folders,
                              const std::string& reference);

/// @return the report on a folder of eqpo-paper
StudyReport ReportOnAccuracy(const std::filesystem::path& folder);

/// @return whether a column holds only numbers, such as "-1.5 [-2.0, 0.3] 6/0/4"
bool IsNumericColumn(const Table& table, std::size_t column);

/**
 * @return the table as LaTeX that needs the package booktabs, in as many files as it needs pages.
 * Each fits the text of LaTeX's class article. What is too wide goes on in a further tabular, which
 * repeats the columns up to the last one that holds words.
 */
std::vector<std::string> LatexOf(const std::string& heading, const Table& table);

/// Writes report.html and summary.csv into a result folder, the figures into figures/, and the
/// tables as LaTeX into tables/.
void WritePage(const StudyReport& report, const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_REPORT_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPORT_H
#define EQPO_REPORT_H

#include "eqpo-chart.h"

#include <list>

namespace ns3::eqpo
{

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

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPORT_H
#define EQPO_REPORT_H

#include "eqpo-chart.h"

namespace ns3::eqpo
{

/// What there is to say about a result folder.
struct StudyReport
{
    std::string title;                                 ///< of the page
    std::string text;                                  ///< for the terminal
    Row notes;                                         ///< paragraphs for the top of the page
    std::vector<std::pair<std::string, Table>> tables; ///< with their headings
    std::vector<Figure> figures;                       ///< in order
};

/// @return the report on a folder of eqpo-compare
StudyReport ReportOnComparison(const std::filesystem::path& folder);

/// @return the report on a folder of eqpo-paper
StudyReport ReportOnAccuracy(const std::filesystem::path& folder);

/// Writes report.html into a result folder, and each figure as SVG, PDF and gnuplot commands.
void WritePage(const StudyReport& report, const std::filesystem::path& folder);

} // namespace ns3::eqpo

#endif // EQPO_REPORT_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LATEX_H
#define EQPO_LATEX_H

#include "helper/study/program/eqpo-csv.h"

namespace ns3::eqpo
{

/// @return whether a cell holds only numbers, such as "-1.5 [-2.0, 0.3] 6/0/4"
bool IsNumeric(const std::string& cell);

/// @return @p text for LaTeX, which prints it and runs none of it
std::string Latex(const std::string& text);

/**
 * @return the table as LaTeX that needs the package booktabs, in as many files as it needs pages.
 * Each fits the text of LaTeX's class article. What is too wide goes on in a further tabular, which
 * repeats the columns up to the last one that holds words.
 */
std::vector<std::string> LatexOf(const std::string& heading, const Table& table);

} // namespace ns3::eqpo

#endif // EQPO_LATEX_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLAIN_NAMES_H
#define EQPO_PLAIN_NAMES_H

// What the page calls things, and how words are joined and broken into lines.

#include "helper/study/text/eqpo-text.h"

namespace ns3::eqpo
{

Row Concatenated(Row first, const Row& second);

std::string Capitalised(std::string text);

/// @return such as "a, b and c"; there must be an item
std::string Listed(Row items, const std::string& conjunction);

/// @return the number of characters in UTF-8 text
double LettersIn(const std::string& text);

/// @return @p text in lines of at most @p width, broken between words where that can be done
Row BrokenAt(const std::string& text, double width, decltype(LettersIn)* widthOf = LettersIn);

/// @return the name of a swept option or attribute, with its unit if it has one
std::string PlainOption(const std::string& option);

/// @return @p lead and the point, as in ", at speed 5 m/s, nodes 9"; nothing if it has no values
std::string PlainPoint(const std::string& lead, const Row& swept, const Row& point);

} // namespace ns3::eqpo

#endif // EQPO_PLAIN_NAMES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLAIN_NAMES_H
#define EQPO_PLAIN_NAMES_H

// What the page calls things. The terminal and the CSV files have shorter names.

#include "helper/study/text/eqpo-text.h"

namespace ns3::eqpo
{

Row Concatenated(Row first, const Row& second);

std::string Capitalised(std::string text);

/// @return such as "a, b and c"; there must be an item
std::string Listed(Row items, const std::string& conjunction);

/// @return the name of a swept option or attribute, with its unit if it has one
std::string PlainOption(const std::string& option);

/// @return @p lead and the point, as in ", at speed 5 m/s, nodes 9"; nothing if it has no values
std::string PlainPoint(const std::string& lead, const Row& swept, const Row& point);

} // namespace ns3::eqpo

#endif // EQPO_PLAIN_NAMES_H

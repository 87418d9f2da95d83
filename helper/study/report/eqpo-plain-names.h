// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PLAIN_NAMES_H
#define EQPO_PLAIN_NAMES_H

// What the report calls things. The terminal and the CSV files have shorter names.

#include "eqpo-comparison.h"

namespace ns3::eqpo
{

/// @return such as "a, b and c"; there must be an item
std::string Listed(Row items, const std::string& conjunction);

/// @return @p paragraph in lines for a terminal of TERMINAL_COLUMNS
std::string Wrapped(const std::string& paragraph);
constexpr std::size_t TERMINAL_COLUMNS = 100;

// The titles of the topics that several parts of a report fill.
constexpr const char* KINDS_TOPIC = "Calls, video and TCP";
constexpr const char* DELIVERY_TOPIC = "Delivery";
constexpr const char* DELAY_TOPIC = "Delay";
constexpr const char* COST_TOPIC = "Overhead and energy";
constexpr const char* ROUTES_TOPIC = "Classes and routes";

/// @param deadline such as "150 ms"
/// @return a metric's name with its unit
std::string PlainName(const Metric& metric, const std::string& deadline);

/// @return the title of the topic that a metric belongs to
const char* TopicOf(const Metric& metric);

/// @return the name of a swept option or attribute, with its unit if it has one
std::string PlainOption(const std::string& option);

/// @return a point as "speed 5 m/s, nodes 9"; with @p from, only from that option on
std::string PlainPoint(const Comparison& comparison, const Row& point, std::size_t from = 0);

/// @return a cause of loss, which runs.csv has after "lost_"
std::string PlainLoss(const std::string& cause);

/// @return the deadline in a study's settings, such as "150 ms"; "the deadline" if it has several
std::string DeadlineOf(const std::map<std::string, std::string>& settings);

} // namespace ns3::eqpo

#endif // EQPO_PLAIN_NAMES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_REPORT_TOPICS_H
#define EQPO_REPORT_TOPICS_H

// The topics of a report on a comparison.

#include "eqpo-comparison.h"
#include "eqpo-report.h"

namespace ns3::eqpo
{

// The titles of the topics that several functions fill.
constexpr const char* DELIVERY_TOPIC = "Delivery";
constexpr const char* DELAY_TOPIC = "Delay";
constexpr const char* ROUTES_TOPIC = "Classes and routes";

/// @return an empty series with a protocol's name and look
Series SeriesOf(const Comparison& comparison, const std::string& protocol);

/// @return the chief metric of each protocol, along the first swept option
Figure ChiefFigure(const Comparison& comparison);

/// Where --delay-bound is swept, adds energy against delay. Its first figure opens the report.
void AddTradeOff(const Comparison& comparison, StudyReport& report);

/// Adds the tables and figures of all metrics. The opening figure is not repeated.
void AddMetrics(const Comparison& comparison, StudyReport& report);

/// Adds delivery beside the bound's, the causes of packet loss, timelines and delay distributions.
void AddPackets(const Comparison& comparison, StudyReport& report);

/// Adds the results by QoS class, the head's predictions, and its first front.
void AddRoutes(const Comparison& comparison, StudyReport& report);

} // namespace ns3::eqpo

#endif // EQPO_REPORT_TOPICS_H

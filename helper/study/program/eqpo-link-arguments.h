// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_ARGUMENTS_H
#define EQPO_LINK_ARGUMENTS_H

#include "eqpo-arguments.h"
#include "helper/study/input/eqpo-flow-plan.h"
#include "helper/study/input/eqpo-measured-network.h"

namespace ns3::eqpo
{

/// @return @p options with --links, and those that say how to read a file
std::vector<Option> WithLinkFileOptions(std::vector<Option> options);

/// @return the columns of --flows: --flow-columns, or --columns if that has no other file to name
std::string FlowColumnsOf(const Values& values);

/// @return the flows of --flows, for a caller that needs only their ends
std::vector<FlowPlan> ReadFlowsOption(const Values& values, const Row& names, Row& notes);

/// @throws UserError if --columns or --flow-columns has no file
void CheckColumnsOptions(const Values& values);

/// @return what the options on links say
LinkHints LinkHintsOf(const Values& values);

/// @return the islands of the file of --links on which --source, --destination, --head and --flows
/// name a node, or else the largest
/// @throws UserError with the file, line and cause
MeasuredNetwork ReadLinksOption(const Values& values);

} // namespace ns3::eqpo

#endif // EQPO_LINK_ARGUMENTS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MIXED_LOAD_H
#define EQPO_MIXED_LOAD_H

// The load of --traffic=mixed, whose flows are a call, a video and a TCP download in turn.

#include "helper/study/input/eqpo-flow-plan.h"

namespace ns3::eqpo
{

/// Its name among the values of --traffic.
constexpr const char* MIXED_TRAFFIC = "mixed";

/// @return the kind of the flow with this index: call, video or tcp
std::string KindInMixedLoad(std::size_t flow);

/// Gives each flow the rate, size, class and pattern of its kind.
void MixLoad(std::vector<FlowPlan>& flows);

} // namespace ns3::eqpo

#endif // EQPO_MIXED_LOAD_H

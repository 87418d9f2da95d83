// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STUDY_H
#define EQPO_STUDY_H

/**
 * @file
 * Comparisons with your own protocols and scenarios. Register them with RegisterProtocol() and
 * RegisterScenario(), and then call CompareMain(). TraceMobilityHelper serves any script.
 */

#include "ns3/eqpo-programs.h"
#include "ns3/eqpo-protocols.h"
#include "ns3/eqpo-scenario-types.h"
#include "ns3/eqpo-trace-mobility-helper.h"

#endif // EQPO_STUDY_H

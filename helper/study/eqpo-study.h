// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_STUDY_H
#define EQPO_STUDY_H

/**
 * @file
 * Comparisons with your own protocols and scenarios. Register them with RegisterProtocol() and
 * RegisterScenario(), and then call CompareMain().
 */

#include "ns3/eqpo-compare-main.h"
#include "ns3/eqpo-protocols.h"
#include "ns3/eqpo-scenario-types.h"

#endif // EQPO_STUDY_H

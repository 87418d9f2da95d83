// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_SETTINGS_H
#define EQPO_SCENARIO_SETTINGS_H

#include "eqpo-scenario.h"

namespace ns3::eqpo
{

/**
 * @return the options and attributes of @p scenario in one spelling, with the defaults written out.
 * An input file stands for its content, under "content of " and the option's name. Two scenarios
 * with the same settings give the same results.
 */
std::map<std::string, std::string> SettingsOf(const Scenario& scenario);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_SETTINGS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SCENARIO_CHANNEL_H
#define EQPO_SCENARIO_CHANNEL_H

#include "eqpo-scenario-network.h"

namespace ns3::eqpo
{

/// @return the options --fading, --shadowing and --phy
std::vector<Option> ChannelOptions();

/// @throws UserError if one of them is wrong, or ns-3 cannot give it to such devices
void CheckChannel(const Scenario& scenario, const AdhocWifi& wifi);

/**
 * Calls InstallWifi() with the channel and the PHY that those options ask for, and tells the
 * bounds.
 * @param wifi whose loss is left out
 * @param meanLoss the scenario's loss without fading
 * @param ownFading what the scenario adds to that unless --fading is given
 */
void InstallWifiOnChannel(const Scenario& scenario,
                          AdhocWifi wifi,
                          Ptr<PropagationLossModel> meanLoss,
                          ScenarioNetwork& network,
                          int64_t firstStream = FIRST_DEVICE_STREAM,
                          Ptr<PropagationLossModel> ownFading = nullptr);

} // namespace ns3::eqpo

#endif // EQPO_SCENARIO_CHANNEL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PROTOCOLS_H
#define EQPO_PROTOCOLS_H

#include "eqpo-scenario-network.h"

#include "ns3/ipv4-interface-container.h"

namespace ns3::eqpo
{

/// @return the protocols that can be compared: the baselines, eqpo and eqpo-oracle, and those two
/// with ":" and an optimiser
std::vector<std::string> ProtocolNames();

/// Installs IPv4 with one of those protocols, and treats ARP alike for all. @return the nodes'
/// addresses
Ipv4InterfaceContainer InstallProtocol(const std::string& protocol,
                                       const Scenario& scenario,
                                       const ScenarioNetwork& network);

} // namespace ns3::eqpo

#endif // EQPO_PROTOCOLS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ORACLE_H
#define EQPO_ORACLE_H

#include "model/protocol/base/eqpo-messages.h"

#include "ns3/propagation-loss-model.h"

#include <map>

namespace ns3::eqpo
{

/**
 * The source of the oracle mode. It reads every node that runs the protocol on a Wi-Fi interface
 * that is up.
 * @return the reports that they would send if they knew their links exactly, by main address
 */
std::map<Ipv4Address, Report> ReadTrueLinkState(Ptr<PropagationLossModel> meanLoss);

} // namespace ns3::eqpo

#endif // EQPO_ORACLE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PENDING_AGREEMENTS_H
#define EQPO_PENDING_AGREEMENTS_H

#include "ns3/wifi-mac.h"

namespace ns3::eqpo
{

/**
 * Makes the block-ack agreements hold that @p mac has granted to @p originator. ns-3.37 waits for
 * the ACK of its grant, and crashes if that is lost and an aggregate comes. Other releases do not
 * wait. Call it as the grant is sent.
 */
void ConfirmPendingAgreements(WifiMac& mac, Mac48Address originator);

} // namespace ns3::eqpo

#endif // EQPO_PENDING_AGREEMENTS_H

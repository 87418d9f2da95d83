// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_COSTS_H
#define EQPO_LINK_COSTS_H

#include "eqpo-network-view.h"

namespace ns3::eqpo
{

/**
 * Computes the objectives of one direction of a link.
 * @param sender the report of the node that sends on it; its links are not read
 * @param receiver the report of the other end
 * @param link its path loss, quality, remaining lifetime and rate
 */
NetworkView::Link CostsOf(const Report& sender, const Report& receiver, const ReportedLink& link);

} // namespace ns3::eqpo

#endif // EQPO_LINK_COSTS_H

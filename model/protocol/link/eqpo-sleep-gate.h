// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_SLEEP_GATE_H
#define EQPO_SLEEP_GATE_H

#include "model/protocol/base/eqpo-messages.h"

namespace ns3::eqpo
{

struct Neighbor;

/// The hooks through which power saving holds packets back while their receivers sleep.
class SleepGate
{
  public:
    virtual ~SleepGate() = default;

    /**
     * Is asked before a control message is sent, and may add to it.
     * @param receiver null for a broadcast
     * @return whether it may be sent now. If not, the gate sends it later.
     */
    virtual bool Passes(Message& message, uint32_t interface, const Neighbor* receiver) = 0;

    /// @return whether a data packet of @p flow, which has been here @p since then, may be sent now
    virtual bool Passes(const Flow& flow, Time since, const Neighbor& receiver) = 0;

    /// @return how long a packet may have to wait for its receiver to wake
    virtual Time LongestWait() const = 0;
};

} // namespace ns3::eqpo

#endif // EQPO_SLEEP_GATE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_INTERNALS_H
#define EQPO_INTERNALS_H

#include "eqpo-routing-protocol.h"
#include "model/protocol/base/eqpo-context.h"

namespace ns3::eqpo
{

/// What the module's own code and tests may see of a RoutingProtocol, and scripts may not.
struct Internals
{
    static Context& ContextOf(const RoutingProtocol& protocol)
    {
        return *protocol.m_context;
    }

    /// @return nullptr until the protocol runs
    static const Agent* AgentOf(const RoutingProtocol& protocol)
    {
        return protocol.m_agent.get();
    }
};

} // namespace ns3::eqpo

#endif // EQPO_INTERNALS_H

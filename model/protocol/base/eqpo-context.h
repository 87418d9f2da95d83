// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CONTEXT_H
#define EQPO_CONTEXT_H

#include "eqpo-settings.h"
#include "eqpo-traces.h"
#include "model/link/eqpo-signal-meter.h"

#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

namespace ns3::eqpo
{

/// RoutingProtocol's trace sources of these names.
struct TraceSources
{
    TracedCallback<const Message&, uint32_t> tx;
    TracedCallback<const Message&, uint32_t> rx;
    TracedCallback<MessageFault> controlDrop;
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, DropCause> drop;
    TracedCallback<const FrontRecord&> frontComputed;
    TracedCallback<const Flow&, const Candidate&> routeSelected;
    TracedCallback<const Flow&, const Candidate&> boundsMissed;
    TracedCallback<const Flow&, const NodePath&> routeChanged;
    TracedCallback<Ipv4Address> headChanged;
    TracedCallback<const std::string&> limitReached;
    TracedCallback<Ptr<const Packet>, const Departure&> forward;
    TracedCallback<const Flow&, const Candidate&> routeKept;
    TracedCallback<const Fate&> admitted;
    TracedCallback<const Fate&> refused;
};

/// What all parts of one node's agent share.
struct Context
{
    Settings settings;    ///< the configuration
    TraceSources traces;  ///< where events are reported
    Ipv4Address self{0U}; ///< the main address, which names the node in routes
    Ptr<UniformRandomVariable> jitter{CreateObject<UniformRandomVariable>()}; ///< for timers
    /// Seeds the optimiser. It is separate from the jitter, so that timers do not depend on how
    /// often the optimiser runs.
    Ptr<UniformRandomVariable> searchSeeds{CreateObject<UniformRandomVariable>()};
    SignalMeter meter; ///< adds the errors of a real card to signal readings

    /// The cluster head that this node has elected; zero if there is none.
    Ipv4Address head{0U};

    /// The share of the time that wake windows take; all of it unless some node sleeps.
    double dutyCycle{1};

    /// @return a random time between two multiples of the HELLO interval
    Time Jitter(double least, double most) const
    {
        return settings.Intervals(jitter->GetValue(least, most));
    }
};

} // namespace ns3::eqpo

#endif // EQPO_CONTEXT_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RESERVATIONS_H
#define EQPO_RESERVATIONS_H

#include "model/protocol/flow-routes/eqpo-flow-route-finder.h"

namespace ns3::eqpo
{

/**
 * Admission control at a source. It measures the guaranteed flows that enter the network here, asks
 * the head about them, and lets only the admitted ones keep their DSCP. All other parts of the
 * protocol go by that DSCP alone.
 */
class Reservations
{
  public:
    /// Sets the hook of @p finder. The references must outlive this object.
    Reservations(Context& context, FlowRouteFinder& finder);

    /// Counts a packet that enters the network. @return the DSCP with which it goes on
    uint8_t Mark(const Flow& flow, uint32_t bytes);

  private:
    struct Reservation
    {
        /// The packets after the first, and the time since the first, both with exponential decay.
        double packets{0};
        double spanS{0};
        std::optional<Time> countedAt;
        std::optional<Ruling> ruling;
        /// When it was admitted or refused, or else when it began.
        Time since{Simulator::Now()};
        /// When the flow was last reported to the head, and with what rate.
        Time reportedAt{Time::Min() / 2};
        double reportedRate{0};

        /// @return the demand to report; nothing until the rate is known, or if admission is off
        std::optional<Demand> GetDemand() const;
    };

    /// @return whether the head is to be asked about a flow now
    bool IsDue(const Reservation& reservation) const;
    /// Processes the ruling in a message from the head.
    /// @return whether the message has a route
    bool Accept(const Install& install);
    /// Stores a ruling, and fires Admitted or Refused if it has changed.
    void SetRuling(const Flow& flow, Ruling ruling);

    Context& m_context;
    FlowRouteFinder& m_finder;
    ExpiringMap<Flow, Reservation> m_reservations{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_RESERVATIONS_H

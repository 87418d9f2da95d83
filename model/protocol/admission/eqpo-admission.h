// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ADMISSION_H
#define EQPO_ADMISSION_H

#include "eqpo-airtime-model.h"
#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"
#include "model/protocol/head/eqpo-route-gate.h"

namespace ns3::eqpo
{

/**
 * Admission control at the head. A flow is admitted if the airtime model predicts that all admitted
 * flows meet their deadlines with it, with airtime to spare. It is withdrawn if for a while no
 * route lets it and the older flows meet theirs. Ordinary flows are ignored, since they are
 * policed.
 */
class Admission : public RouteGate
{
  public:
    /// @param settings must outlive this object
    explicit Admission(const Settings& settings);

    bool Heard(const FlowRequest& request) override;
    bool Blocks(const Key& key) const override;
    std::optional<Ruling> Filter(const Key& key, const NetworkView& view, Offered& routes) override;
    void Chosen(const NetworkView& view, uint32_t bytes, Install& install) override;
    bool NeedsReports() const override;
    void Clear() override;

  private:
    struct Reservation
    {
        AirtimeUse use;
        /// The hops of its best route when it was last examined; zero before that.
        double hops{0};
        std::optional<Ruling> ruling;
        /// The ruling that its source knows.
        std::optional<Ruling> known;
        /// When it was admitted, and at what rate.
        Time admittedAt;
        double admittedRate{0};
        /// Whether it has grown since, and is to be judged as a new flow.
        bool grown{false};
        /// Since when the model has disagreed with the ruling.
        std::optional<Time> doubtedSince;
        /// How many flows were admitted when it was refused.
        std::size_t admittedAtRefusal{0};
    };

    /// Which reservations have to hold, and whether with airtime to spare.
    struct Trial
    {
        Time admittedBefore;
        bool reserves{false};
        /// The chance that a route has changed, and then has the mean length.
        double movement{0};
    };

    /// Keeps the routes of a flow that violate no reservation, and updates its ruling.
    void Decide(const Key& key, const NetworkView& view, Offered& routes);
    /// Keeps the routes that pass @p trial.
    /// @return false, and keeps all, if none does
    bool Narrow(const Key& key, const NetworkView& view, const Trial& trial, Offered& routes) const;
    /// Calls Narrow(), more strictly for a new flow than for an admitted one.
    /// @return the ruling that this alone suggests
    Ruling Examine(const Key& key, const NetworkView& view, Offered& routes) const;
    /// @return whether a flow was refused for lack of airtime, and no admitted flow has ended since
    bool WaitsForMovement(const Reservation& reservation) const;
    std::size_t CountAdmitted() const;
    /// @return the mean hops of all flows that ask, admitted or not
    double MeanHops() const;

    const Settings& m_settings;
    ExpiringMap<Key, Reservation> m_reservations{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_ADMISSION_H

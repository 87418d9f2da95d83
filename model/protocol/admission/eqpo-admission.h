// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ADMISSION_H
#define EQPO_ADMISSION_H

#include "eqpo-air-model.h"
#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"
#include "model/protocol/head/eqpo-route-gate.h"

namespace ns3::eqpo
{

/**
 * The head's promises. A flow is admitted if the model of the air keeps every promise with it, and
 * with air to spare. It is withdrawn if for a while no route has kept its own promise and those to
 * older flows. Ordinary flows do not count, since they give way.
 */
class Admission : public RouteGate
{
  public:
    /// @param settings must outlive this object
    explicit Admission(const Settings& settings);

    bool Heard(const Request& request) override;
    bool Bars(const Key& key) const override;
    std::optional<Ruling> Screen(const Key& key, const NetworkView& view, Offered& routes) override;
    void Chosen(const NetworkView& view, uint32_t bytes, Install& install) override;
    bool NeedsReports() const override;
    void Clear() override;

  private:
    struct Promise
    {
        AirUse use;
        std::optional<Ruling> ruling;
        /// The one that its source knows of.
        std::optional<Ruling> known;
        /// When it was admitted, and at what rate.
        Time admittedAt;
        double admittedRate{0};
        /// Whether it has grown since, and is to be judged as a new flow.
        bool grown{false};
        /// Since when the model has disagreed with the ruling.
        std::optional<Time> doubtedSince;
        /// How many flows were admitted when it was refused.
        std::size_t rivals{0};
    };

    /// Whose promises have to hold, and whether with air to spare.
    struct Trial
    {
        Time admittedBefore;
        bool reserves{false};
    };

    /// Narrows the routes of a flow down to those that keep the promises, and rules on it.
    void Judge(const Key& key, const NetworkView& view, Offered& routes);
    /// Leaves the routes that pass @p trial. @return false, and leaves all, if none does
    bool Narrow(const Key& key, const NetworkView& view, const Trial& trial, Offered& routes) const;
    /// Narrow() as strictly as the flow's standing asks. @return what that alone would rule
    Ruling Examine(const Key& key, const NetworkView& view, Offered& routes) const;
    /// @return whether a flow lacks air, and no admitted flow has ended since it was refused
    bool WaitsForMovement(const Promise& promise) const;
    std::size_t CountAdmitted() const;

    const Settings& m_settings;
    ExpiringMap<Key, Promise> m_promises{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_ADMISSION_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_ENERGY_MODEL_H
#define EQPO_RADIO_ENERGY_MODEL_H

#include "ns3/basic-energy-source-helper.h"
#include "ns3/traced-callback.h"
#include "ns3/traced-value.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-tx-current-model.h"

#include <memory>

namespace ns3::eqpo
{

namespace compat
{
// These classes are in the namespace ns3::energy from ns-3.42 on.
using EnergySourceContainer = decltype(BasicEnergySourceHelper().InstallAll());
using EnergySource = std::decay_t<decltype(*std::declval<EnergySourceContainer>().Get(0))>;
using DeviceEnergyModel =
    std::decay_t<decltype(*std::declval<EnergySource&>().FindDeviceEnergyModels("").Get(0))>;
} // namespace compat

/**
 * What a Wi-Fi radio draws from an energy source, by the state of its PHY and the power of its
 * frames. It switches the radio off when the source is empty, and on again when that is recharged.
 * RadioEnergyHelper installs it, under any routing protocol.
 *
 * It has the attributes of ns-3's WifiRadioEnergyModel, under which a radio that transmits never
 * dies.
 */
class RadioEnergyModel : public compat::DeviceEnergyModel
{
  public:
    /// Signature of the trace Alive.
    using AliveCallback = void (*)(bool alive);

    /// @return the TypeId
    static TypeId GetTypeId();

    RadioEnergyModel();
    ~RadioEnergyModel() override;

    /// Starts to follow @p phy, whose node has this id. The source must have been set.
    void SetPhy(Ptr<WifiPhy> phy, uint32_t node);

    /// @return whether the source still feeds the radio
    bool IsAlive() const;

    void SetEnergySource(Ptr<compat::EnergySource> source) override;
    /// @return the joules that the radio has drawn up to now
    double GetTotalEnergyConsumption() const override;
    /// Reads the state from the PHY, whatever @p newState is.
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;

  private:
    class Listener;

    void DoDispose() override;
    double DoGetCurrentA() const override;

    /// @return the current in the PHY's present state
    double CurrentOfState() const;

    /// Follows a change of the PHY's state.
    void FollowPhy();

    /// Charges the source with the current so far, changes that, and decides whether the radio
    /// lives.
    void Settle();

    double m_idleA{0};                        ///< attribute IdleCurrentA
    double m_ccaBusyA{0};                     ///< attribute CcaBusyCurrentA
    double m_txA{0};                          ///< attribute TxCurrentA
    double m_rxA{0};                          ///< attribute RxCurrentA
    double m_switchingA{0};                   ///< attribute SwitchingCurrentA
    double m_sleepA{0};                       ///< attribute SleepCurrentA
    Ptr<WifiTxCurrentModel> m_txCurrentModel; ///< attribute TxCurrentModel
    TracedValue<double> m_totalJ{0};          ///< trace TotalEnergyConsumption
    TracedCallback<bool> m_aliveTrace;        ///< trace Alive

    Ptr<WifiPhy> m_phy;                   ///< the radio
    Ptr<compat::EnergySource> m_source;   ///< what feeds it
    std::shared_ptr<Listener> m_listener; ///< is notified by the PHY, and has the timers
    double m_emptyShare{0};               ///< of the source's energy, at which the radio dies
    double m_rechargedShare{0};           ///< above which it returns
    double m_currentA{0};                 ///< since the last Settle()
    Time m_settledAt;                     ///< when that was
    bool m_alive{true};                   ///< see IsAlive()
    bool m_depleted{false};               ///< whether the source has just said that it is
    bool m_settling{false};               ///< whether Settle() is running
};

} // namespace ns3::eqpo

#endif // EQPO_RADIO_ENERGY_MODEL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_SWITCH_H
#define EQPO_RADIO_SWITCH_H

#include "ns3/event-id.h"
#include "ns3/wifi-phy.h"

#include <set>

namespace ns3::eqpo
{

/**
 * The one owner of whether a Wi-Fi radio is on, asleep or off. ns-3 aborts if a radio is switched
 * off while it sleeps, twice, or within a frame exchange. So the switch combines all requests, and
 * acts as soon as the radio is between two exchanges.
 */
class RadioSwitch : public Object
{
  public:
    /// Why a radio is off. It is on while there is no such cause.
    enum class Cause
    {
        SCRIPT, ///< the user's script wants it off
        ABSENT, ///< its node is not in the mobility trace
        BATTERY ///< its battery is empty
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// @return the switch of @p phy, which gets one if it has none
    static Ptr<RadioSwitch> Of(Ptr<WifiPhy> phy);

    /// Adds or removes a cause for the radio to be off.
    void SetOff(bool off, Cause cause = Cause::SCRIPT);

    /// Sets whether the radio sleeps while it is not off. PowerSave does this.
    void SetAsleep(bool asleep);

    /// @return for how long the radio has slept so far
    Time GetTimeAsleep() const;

  private:
    void DoDispose() override;

    /// Brings the PHY into the state that is wanted, or tries again later.
    void Apply();

    /// @return how long the exchange that the radio takes part in will last at least; zero if there
    /// is none
    Time TimeUntilQuiet() const;

    /// Notes for how long a frame of this radio reserves the channel.
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW);

    WifiPhy* m_phy{nullptr};  ///< which owns this object
    std::set<Cause> m_causes; ///< for being off
    bool m_wantsSleep{false}; ///< see SetAsleep()
    bool m_off{false};        ///< whether this switch has turned the PHY off
    bool m_asleep{false};     ///< whether it has put the PHY to sleep
    Time m_asleepSince;       ///< when it last did
    Time m_slept;             ///< before that
    Time m_reservedUntil;     ///< when the answers to its last frame are over
    EventId m_retry;          ///< the next call of Apply()
};

} // namespace ns3::eqpo

#endif // EQPO_RADIO_SWITCH_H

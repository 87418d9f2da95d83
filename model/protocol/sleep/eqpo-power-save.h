// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_POWER_SAVE_H
#define EQPO_POWER_SAVE_H

#include "eqpo-wake-schedule.h"
#include "model/energy/eqpo-radio-switch.h"
#include "model/eqpo-timers.h"
#include "model/protocol/link/eqpo-interfaces.h"
#include "model/protocol/link/eqpo-link-layer.h"

namespace ns3::eqpo
{

/**
 * Lets the radio sleep between short wake windows that all nodes share, much as in the power
 * management of an 802.11 IBSS. It has one rule: **a packet is handed to the MAC only while its
 * receiver is known to be awake**, which is in a window, or for as long as it has promised.
 *
 * A node asks a neighbour for such a promise if a packet cannot wait for the windows, or has missed
 * one, and asks all neighbours if its windows are full. The windows follow the clock that is
 * furthest ahead, which HELLOs spread.
 *
 * A node without PowerSave never sleeps, but follows the rule once it has heard of the windows.
 * Until then this class does nothing.
 */
class PowerSave : public SleepGate
{
  public:
    /// Callbacks into the node's other parts.
    struct Handlers
    {
        /// Data packets may pass again.
        std::function<void()> opened;
        /// Sends the next HELLO early.
        std::function<void()> triggerHello;
    };

    /// The references must outlive this object.
    PowerSave(Context& context, const Interfaces& interfaces, LinkLayer& links, Handlers handlers);

    /// Is called before each HELLO. It starts to sleep if PowerSave is on.
    void Announce();

    /// Processes any message from a neighbour.
    void Heard(const Message& message, Ipv4Address sender);

    /// Notes that the MAC is done with a frame or an attempt.
    void NoteMacProgress();

    bool Passes(Message& message, uint32_t interface, const Neighbor* receiver) override;
    bool Passes(const Flow& flow, Time since, const Neighbor& receiver) override;
    Time LongestWait() const override;

  private:
    /// What is known of a neighbour's sleep.
    struct Peer
    {
        /// It has promised not to fall asleep before then.
        Time awakeUntil;
        /// When it was last asked for a promise.
        std::optional<Time> askedAt;
        /// When the latest packet for it that could not wait had arrived here, and the one before.
        Time urgentAt;
        Time earlierUrgentAt;
    };

    /// A control message that waits.
    struct Held
    {
        Message message;
        uint32_t interface {
            0
        };
        /// Nothing for a broadcast.
        std::optional<Ipv4Address> receiver;
    };

    /// Takes on a neighbour's schedule if its clock is ahead, and else corrects that neighbour.
    void Synchronize(const WakeSchedule& theirs);

    /// Broadcasts this node's schedule in the next window of an @p outdated one.
    void Correct(const WakeSchedule& outdated);

    /// Broadcasts this node's schedule now, whether or not a window is open.
    void BroadcastSchedule();

    /// Promises not to fall asleep for so long.
    void StayAwake(Time duration);

    /// @return whether frames may be handed to the MAC for a window
    bool IsOpen() const;

    /// @return when the present time between two windows began, or else when the next begins
    Time GapStart() const;

    /// @return whether a frame can reach @p receiver now
    bool Listens(const Neighbor& receiver) const;

    /// @param surely whether the broadcast must also reach those who have missed a request to stay
    /// awake
    /// @return whether a broadcast can reach all neighbours now
    bool AllListen(bool surely) const;

    /// @return whether the channel carries more than the windows can
    bool IsOverloaded() const;

    /// Asks a neighbour to stay awake for so long, unless it has promised half of that.
    void KeepAwake(Ipv4Address node, Time duration);

    /// @return whether packets of this class would be late if they waited for windows
    bool IsUrgent(uint8_t dscp) const;

    /// Prepares the radio for a frame that is about to be handed to the MAC.
    void NoteSending(const Neighbor* receiver);

    /// Brings the gate and the radio into the state for the present phase, and waits for the next.
    void Update();

    /// Takes back the frames whose receivers sleep.
    void RecallFrames();

    /// Sends the held messages that may pass now.
    void ReleaseMessages();

    /// @return whether no Wi-Fi MAC of this node has a frame to send
    bool IsDrained() const;

    void SetAsleep(bool asleep);

    Context& m_context;
    const Interfaces& m_interfaces;
    LinkLayer& m_links;
    Handlers m_handlers;

    /// Nothing while neither this node nor any that it has heard of sleeps.
    std::optional<WakeSchedule> m_schedule;
    /// Whether this node has announced that it sleeps.
    bool m_sleeps{false};
    /// Its own promise.
    Time m_awakeUntil;
    /// Until when it relies on its latest request to all neighbours.
    Time m_allAwakeUntil;
    /// The phase from which it sends in a window. It is drawn anew for each.
    Time m_firstPhase;
    /// IsOpen() at the last Update().
    bool m_wasOpen{false};
    /// The latest windows in a row that have closed on frames in the MAC.
    unsigned m_overflows{0};
    /// Whether it has woken between two windows to send.
    bool m_sending{false};
    /// Whether the next message passes in any case.
    bool m_forced{false};

    ExpiringMap<Ipv4Address, Peer> m_peers{2048};
    /// The neighbours that the MAC may have frames for.
    ExpiringMap<Ipv4Address, bool> m_receivers{2048};
    std::vector<Held> m_held;
    /// By interface; those that have gone down are kept, so that they wake again.
    std::map<uint32_t, std::vector<Ptr<WifiPhy>>> m_phys;

    OneShotTimer m_update{[this] { Update(); }};
    OneShotTimer m_correction{[this] { BroadcastSchedule(); }};
    OneShotTimer m_discovery{[this] { BroadcastSchedule(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_POWER_SAVE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MAC_QUEUES_H
#define EQPO_MAC_QUEUES_H

#include "eqpo-mac-losses.h"
#include "eqpo-power-margin.h"
#include "eqpo-wifi-tap.h"

#include "ns3/qos-txop.h"
#include "ns3/wifi-mac-queue.h"

#include <array>
#include <list>
#include <set>

namespace ns3::eqpo
{

/**
 * The transmit queues of a Wi-Fi device. The protocol keeps them short, so that packets can still
 * be rerouted when a link breaks, and so that control messages do not wait behind data.
 */
class MacQueues
{
  public:
    /// Both are called within the MAC's events, and so must not send at once.
    struct Handlers
    {
        std::function<void(const MacFailure&)> failed;
        std::function<void(const std::vector<Ptr<Packet>>&)> drained;
    };

    /// Watches the queues of a device for as long as it exists.
    MacQueues(const WifiParts& parts, Handlers handlers);

    /**
     * @param frameS the time that a frame takes, whatever its length
     * @return whether the queue for this class is about to run out of unicast frames at this rate.
     * Broadcasts are not counted: they bypass the protocol, and could starve it.
     */
    bool HasRoom(uint8_t dscp, double bitsPerSecond, double frameS) const;

    /**
     * Takes back the frames for @p receiver, which are then reported as recalled. Under block
     * ack they would hold up all others until their time is up. Call it between two exchanges.
     */
    void Recall(Mac48Address receiver);

    /**
     * Has the MAC tell @p receiver to wait no longer for the frames that were discarded. Up to
     * ns-3.37 it fails to if their block-ack agreement was still being set up, and the receiver
     * then holds back the next 63 frames. Call it as an answer of @p receiver arrives.
     */
    void CloseGaps(Mac48Address receiver);

    /// @return the margin of the first queued frame for @p receiver. The MAC does not say which
    /// access category sends next, so the highest margin of their first frames counts.
    PowerMargin NextMargin(Mac48Address receiver) const;

  private:
    /// @return the channel access function of a TID; only for a MAC with QoS
    QosTxop& EdcaOf(uint8_t tid) const;
    /// Gives up the block-ack agreements with @p receiver that are still being set up.
    void EndSetUps(Mac48Address receiver) const;
    /// Counts a frame into its queue, or with -1 out of it, if it is for a group.
    void CountBroadcast(const compat::Mpdu& mpdu, int64_t sign);
    void OnLost(WifiMacDropReason reason, const compat::Mpdu& mpdu);
    void OnRemoved(Ptr<const compat::Mpdu> mpdu);
    void OnEnqueued(Ptr<const compat::Mpdu> mpdu);
    void OnDequeued(Ptr<const compat::Mpdu> mpdu);

    Handlers m_handlers;
    Ptr<WifiPhy> m_phy;
    /// When frames were last taken back.
    std::optional<Time> m_recalledAt;
    /// For each MAC, in the order of AcIndex.
    std::vector<std::vector<Ptr<WifiMacQueue>>> m_queues;
    /// Of the first MAC, in the same order; only an ad hoc MAC has agreements, and it is alone.
    std::vector<Ptr<Txop>> m_txops;
    /// The frames and bytes for groups that wait, in the same order.
    std::array<std::pair<int64_t, int64_t>, 4> m_broadcasts{};
    /// The receivers and TIDs of discarded frames.
    std::set<std::pair<Mac48Address, uint8_t>> m_gaps;
    std::list<MacLosses> m_losses;
    TimerSet m_timers;
    Connections m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_MAC_QUEUES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MAC_QUEUES_H
#define EQPO_MAC_QUEUES_H

#include "eqpo-block-ack-workarounds.h"
#include "eqpo-mac-losses.h"
#include "eqpo-power-margin.h"
#include "eqpo-wifi-tap.h"

#include "ns3/wifi-mac-queue.h"

#include <array>
#include <list>

namespace ns3::eqpo
{

/**
 * The transmit queues of a Wi-Fi device. The protocol keeps them short, so that packets can still
 * be rerouted when a link breaks, and so that control messages do not wait behind data.
 */
class MacQueues
{
  public:
    /// Watches the queues of a device for as long as it exists. The handlers are those of WifiTap,
    /// but both are called within the MAC's events, and so must not send at once.
    MacQueues(const WifiParts& parts,
              BlockAckWorkarounds& blockAck,
              std::function<void(const MacFailure&)> failed,
              const std::function<void(const std::vector<Ptr<Packet>>&)>& drained);

    /**
     * @param frameS the time that a frame takes, whatever its length
     * @return whether the queue for this class is about to run out of unicast frames at this rate.
     * Broadcasts are not counted: they bypass the protocol, and could starve it.
     */
    bool HasRoom(uint8_t dscp, double bitsPerSecond, double frameS) const;

    /// @return whether no queue holds a frame
    bool IsEmpty() const;

    /**
     * Takes back the frames for @p receiver, which are then reported as recalled. Under block
     * ack they would hold up all others until their time is up. Call it between two exchanges.
     */
    void Recall(Mac48Address receiver);

    /// @return the margin of the first queued frame for @p receiver. The MAC does not say which
    /// access category sends next, so the highest margin of their first frames counts.
    PowerMargin NextMargin(Mac48Address receiver) const;

  private:
    /// Counts a frame into its queue, or with -1 out of it, if it is for a group.
    void CountBroadcast(const compat::Mpdu& mpdu, int64_t sign);
    void OnLost(const compat::Mpdu& mpdu, MacFailure::Cause cause, bool expired);

    BlockAckWorkarounds& m_blockAck;
    std::function<void(const MacFailure&)> m_failed;
    /// When frames were last taken back.
    std::optional<Time> m_recalledAt;
    /// For each MAC, in the order of AcIndex.
    std::vector<std::vector<Ptr<WifiMacQueue>>> m_queues;
    /// The frames and bytes for groups that wait, in the same order.
    std::array<std::pair<int64_t, int64_t>, 4> m_broadcasts{};
    std::list<MacLosses> m_losses;
    Connections m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_MAC_QUEUES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BLOCK_ACK_RECIPIENT_H
#define EQPO_BLOCK_ACK_RECIPIENT_H

#include "model/eqpo-timers.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/wifi-mac-header.h"

#include <map>

namespace ns3::eqpo
{

/// Works around faults of ns-3's MAC at the receiving end of block-ack agreements.
class BlockAckRecipient
{
  public:
    explicit BlockAckRecipient(Ptr<WifiMac> mac);

    /**
     * Establishes the agreements that the MAC has granted to @p originator. ns-3.37 waits for the
     * ACK of its ADDBA response, and crashes if that is lost and an A-MPDU arrives. Other releases
     * do not wait. Call it when the response is sent.
     */
    void ConfirmAgreements(Mac48Address originator) const;

    /**
     * Call it with the body of an action frame that has come from @p originator, or goes there. If
     * that sets up an agreement anew, the MAC would discard the frames that it holds under the old
     * one. So they are passed up first.
     */
    void NoteAction(Mac48Address originator, const Packet& body, bool sent) const;

    /**
     * Notes a received QoS data frame. The MAC buffers frames until the earlier ones have arrived,
     * and for ever if their sender has given up and moved away. So they are passed up once the
     * earlier ones must have expired.
     */
    void Received(const WifiMacHeader& header);

  private:
    /// An originator and a TID.
    using Agreement = std::pair<Mac48Address, uint8_t>;

    /// Has the frames up to this sequence number passed up.
    void Release(const Agreement& agreement, uint64_t last) const;
    /// Schedules the release of the frames up to the newest, one MAC lifetime from now.
    void ReleaseLater(const Agreement& agreement);

    /// Null for any other MAC, which has no agreements.
    Ptr<AdhocWifiMac> m_mac;
    /// In the order of AcIndex.
    std::vector<Ptr<Txop>> m_txops;
    /// Where a release is pending: the newest sequence number, counted on past its wrap.
    std::map<Agreement, uint64_t> m_newest;
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_BLOCK_ACK_RECIPIENT_H

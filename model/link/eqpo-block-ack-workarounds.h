// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BLOCK_ACK_WORKAROUNDS_H
#define EQPO_BLOCK_ACK_WORKAROUNDS_H

#include "model/eqpo-timers.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/qos-txop.h"
#include "ns3/wifi-mac-header.h"

#include <map>
#include <set>

namespace ns3::eqpo
{

/// The traffic identifiers that EDCA uses.
constexpr uint8_t TIDS = 8;

/// Works around the faults of ns-3's block ack that would stall, lose or crash on a broken link.
class BlockAckWorkarounds
{
  public:
    explicit BlockAckWorkarounds(Ptr<WifiMac> mac);

    /// Notes a frame for this MAC, before the MAC processes it.
    void Received(const WifiMacHeader& header, const Packet& frame);
    /// Notes an action frame that goes on the air.
    void SentAction(Mac48Address receiver, const Packet& body) const;
    /// Notes a unicast frame that the MAC has discarded. @param expired whether for its age
    void Discarded(const WifiMacHeader& header, bool expired);
    /// Notes that the frames for @p receiver have been taken back.
    void Recalled(Mac48Address receiver) const;
    /// Notes that @p receiver has acknowledged a data frame.
    void Acknowledged(Mac48Address receiver);

  private:
    /// The other station and a TID.
    using Agreement = std::pair<Mac48Address, uint8_t>;

    QosTxop& EdcaOf(uint8_t tid) const;
    /// Gives up the agreements with @p receiver that are still being set up. If their request has
    /// expired or been taken back, the MAC would wait for ever.
    void EndSetUps(Mac48Address receiver) const;
    /// If an action frame sets up an agreement anew, the MAC would discard the frames that it
    /// buffers under the old one. So they are passed up first.
    void ReleaseBeforeSetUp(Mac48Address originator, const Packet& body, bool sent) const;
    /// Has the frames up to this sequence number passed up, as if a block-ack request had come.
    void Release(const Agreement& agreement, uint64_t last) const;
    /// The MAC buffers frames until the earlier ones have arrived, and for ever if their sender has
    /// given up. This releases them once the earlier ones must have expired.
    void ReleaseLater(const Agreement& agreement);

    /// Null for any other MAC, which has no agreements.
    Ptr<AdhocWifiMac> m_mac;
    /// In the order of AcIndex.
    std::vector<Ptr<Txop>> m_txops;
    /// Where a release is pending: the newest sequence number, counted on past its wrap.
    std::map<Agreement, uint64_t> m_newest;
    /// The agreements under which frames have been discarded.
    std::set<Agreement> m_gaps;
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_BLOCK_ACK_WORKAROUNDS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MAC_LOSSES_H
#define EQPO_MAC_LOSSES_H

#include "eqpo-wifi-parts.h"
#include "model/eqpo-connections.h"
#include "model/eqpo-timers.h"

namespace ns3::eqpo
{

/**
 * Reports each frame that a Wi-Fi MAC discards, once. The 802.11p MAC does not fire DroppedMpdu at
 * its retry limit, so a frame that leaves the queue as its rate manager gives up counts too.
 */
class MacLosses
{
  public:
    /// Gets the reason and the frame. It must not send before the MAC's event has ended.
    using Handler = std::function<void(WifiMacDropReason, const compat::Mpdu&)>;

    /// Watches @p mac for as long as this object exists.
    MacLosses(Ptr<WifiMac> mac, Handler handler);

  private:
    void OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu);
    void OnDequeued(Ptr<const compat::Mpdu> mpdu);
    void OnGivenUp(Mac48Address receiver);
    /// Forgets the frames of earlier instants.
    void CatchUp();

    Handler m_handler;
    /// The instant at which the frames below left their queue, or were reported.
    Time m_instant;
    std::vector<Ptr<const compat::Mpdu>> m_dequeued;
    std::vector<Ptr<const compat::Mpdu>> m_reported;
    TimerSet m_timers;
    Connections m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_MAC_LOSSES_H

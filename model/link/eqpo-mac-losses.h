// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MAC_LOSSES_H
#define EQPO_MAC_LOSSES_H

#include "eqpo-wifi-parts.h"
#include "model/eqpo-connections.h"
#include "model/eqpo-timers.h"

#include "ns3/wifi-mac-queue.h"

#include <algorithm>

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
    MacLosses(Ptr<WifiMac> mac, Handler handler)
        : m_handler(std::move(handler))
    {
        m_connections.Add(mac, "DroppedMpdu", &MacLosses::OnDropped, this);
        for (const char* trace : {"MacTxFinalDataFailed", "MacTxFinalRtsFailed"})
        {
            m_connections.Add(mac->GetWifiRemoteStationManager(),
                              trace,
                              &MacLosses::OnGivenUp,
                              this);
        }
        for (const Ptr<Txop>& txop : TxopsOf(mac))
        {
            m_connections.Add(txop->GetWifiMacQueue(),
                              "Dequeue",
                              [this](Ptr<const compat::Mpdu> mpdu) {
                                  CatchUp();
                                  m_dequeued.push_back(mpdu);
                              });
        }
    }

  private:
    void OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
    {
        CatchUp();
        if (std::find(m_reported.begin(), m_reported.end(), mpdu) == m_reported.end())
        {
            m_reported.push_back(mpdu);
            m_handler(reason, *mpdu);
        }
    }

    void OnGivenUp(Mac48Address receiver)
    {
        // After a failed RTS, the frame leaves the queue only after this trace.
        m_timers.After(Time(), [this, receiver] {
            CatchUp();
            for (const auto& mpdu : std::vector(m_dequeued))
            {
                if (mpdu->GetHeader().GetAddr1() == receiver)
                {
                    OnDropped(WIFI_MAC_DROP_REACHED_RETRY_LIMIT, mpdu);
                }
            }
        });
    }

    /// Forgets the frames of earlier instants.
    void CatchUp()
    {
        if (m_instant != Simulator::Now())
        {
            m_instant = Simulator::Now();
            m_dequeued.clear();
            m_reported.clear();
        }
    }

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

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mac-losses.h"

#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>

namespace ns3::eqpo
{

MacLosses::MacLosses(Ptr<WifiMac> mac, Handler handler)
    : m_handler(std::move(handler))
{
    m_connections.Add(mac, "DroppedMpdu", &MacLosses::OnDropped, this);
    for (const char* trace : {"MacTxFinalDataFailed", "MacTxFinalRtsFailed"})
    {
        m_connections.Add(mac->GetWifiRemoteStationManager(), trace, &MacLosses::OnGivenUp, this);
    }
    for (const Ptr<Txop>& txop : TxopsOf(mac))
    {
        m_connections.Add(txop->GetWifiMacQueue(), "Dequeue", &MacLosses::OnDequeued, this);
    }
}

void
MacLosses::CatchUp()
{
    if (m_instant != Simulator::Now())
    {
        m_instant = Simulator::Now();
        m_dequeued.clear();
        m_reported.clear();
    }
}

void
MacLosses::OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
{
    CatchUp();
    if (std::find(m_reported.begin(), m_reported.end(), mpdu) == m_reported.end())
    {
        m_reported.push_back(mpdu);
        m_handler(reason, *mpdu);
    }
}

void
MacLosses::OnDequeued(Ptr<const compat::Mpdu> mpdu)
{
    CatchUp();
    m_dequeued.push_back(mpdu);
}

void
MacLosses::OnGivenUp(Mac48Address receiver)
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

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-radio-switch.h"

#include "model/link/eqpo-wifi-parts.h"

#include "ns3/interference-helper.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(RadioSwitch);

namespace
{

/// A PHY that decodes a preamble still calls itself idle or busy. Only its protected members tell.
struct PreambleProbe : WifiPhy
{
    static bool IsDecoding(const WifiPhy& phy)
    {
        const auto& arriving = phy.*&PreambleProbe::m_currentPreambleEvents;
        return phy.*&PreambleProbe::m_currentEvent ||
               std::any_of(arriving.begin(), arriving.end(), [](const auto& frame) {
                   return Simulator::Now() <=
                          frame.second->GetStartTime() + GetPreambleDetectionDuration();
               });
    }
};

/// A MAC flushes its queues when its PHY is switched off. In ns-3.37 that crashes on a frame whose
/// lifetime is over.
void
DiscardExpiredFrames(const WifiPhy& phy)
{
    for (const Ptr<WifiMac>& mac : WifiParts::Of(phy.GetDevice()).macs)
    {
        for (const Ptr<Txop>& txop : TxopsOf(mac))
        {
            compat::CallEither(
                [](auto& later) -> decltype(later.WipeAllExpiredMpdus()) {
                    later.WipeAllExpiredMpdus();
                },
                [](auto& /* old */) {},
                *txop->GetWifiMacQueue());
        }
    }
}

} // namespace

TypeId
RadioSwitch::GetTypeId()
{
    static TypeId tid = TypeId("ns3::eqpo::RadioSwitch").SetParent<Object>().SetGroupName("Eqpo");
    return tid;
}

Ptr<RadioSwitch>
RadioSwitch::Of(Ptr<WifiPhy> phy)
{
    Ptr<RadioSwitch> owner = phy->GetObject<RadioSwitch>();
    if (!owner)
    {
        owner = CreateObject<RadioSwitch>();
        owner->m_phy = PeekPointer(phy);
        phy->AggregateObject(owner);
        phy->TraceConnectWithoutContext("PhyTxPsduBegin",
                                        MakeCallback(&RadioSwitch::OnSent, PeekPointer(owner)));
    }
    return owner;
}

void
RadioSwitch::DoDispose()
{
    m_retry.Cancel();
    m_phy = nullptr;
    Object::DoDispose();
}

void
RadioSwitch::SetOff(bool off, Cause cause)
{
    off ? void(m_causes.insert(cause)) : void(m_causes.erase(cause));
    Apply();
}

void
RadioSwitch::SetAsleep(bool asleep)
{
    m_wantsSleep = asleep;
    Apply();
}

Time
RadioSwitch::GetTimeAsleep() const
{
    return m_slept + (m_asleep ? Simulator::Now() - m_asleepSince : Time());
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
RadioSwitch::OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double /* powerW */)
{
    m_reservedUntil = Simulator::Now() +
                      WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand()) +
                      psdus.begin()->second->GetHeader(0).GetDuration();
}

Time
RadioSwitch::TimeUntilQuiet() const
{
    // Any answer has begun after this gap, and no new exchange has.
    const Time pifs = m_phy->GetSifs() + m_phy->GetSlot();
    if (PreambleProbe::IsDecoding(*m_phy) || !(m_phy->IsStateIdle() || m_phy->IsStateCcaBusy()))
    {
        return std::max(m_phy->GetDelayUntilIdle(), m_phy->GetSlot());
    }
    const Time last = std::max(m_reservedUntil, m_phy->GetLastRxEndTime());
    return last.IsZero() ? last : std::max(last + pifs - Simulator::Now(), Time());
}

void
RadioSwitch::Apply()
{
    m_retry.Cancel();
    // A script may have switched the PHY off by itself.
    if (m_phy == nullptr || (m_phy->IsStateOff() && !m_off))
    {
        return;
    }
    const bool off = !m_causes.empty();
    const bool asleep = m_wantsSleep && !off;
    const bool wasOn = !m_off && !m_asleep;
    if (const Time wait = wasOn && (off || asleep) ? TimeUntilQuiet() : Time(); !wait.IsZero())
    {
        m_retry = Simulator::Schedule(wait, &RadioSwitch::Apply, this);
        return;
    }

    if (m_off && !off)
    {
        m_phy->ResumeFromOff();
    }
    if (m_asleep && !asleep)
    {
        m_slept = GetTimeAsleep();
        m_phy->ResumeFromSleep();
    }
    if (off && !m_off)
    {
        DiscardExpiredFrames(*m_phy);
        m_phy->SetOffMode();
    }
    if (asleep && !m_asleep)
    {
        m_asleepSince = Simulator::Now();
        m_phy->SetSleepMode();
    }
    m_off = off;
    m_asleep = asleep;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mac-queues.h"

#include "model/eqpo-protocol-numbers.h"

#include "ns3/llc-snap-header.h"
#include "ns3/qos-utils.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// Twice the longest A-MPDU, in time and in frames, so that aggregation loses nothing.
constexpr double AGGREGATED_BACKLOG_S = 0.01;
constexpr uint32_t BACKLOG_FRAMES = 128;
/// Without aggregation a short backlog is enough. It takes many times as long on a congested
/// channel.
constexpr double BACKLOG_S = 0.004;

/// Lets the frames for @p receiver expire, which is the only removal from the queue that the
/// block-ack window learns of.
void
ExpireFrames(WifiMacQueue& macQueue, Mac48Address receiver)
{
    const Time never = Time::Max();
    // Only ns-3.35 has EMPTY, and iterators over its queue.
    const auto old = [&](auto& queue) -> decltype(void(queue.EMPTY)) {
        for (auto frame = std::as_const(queue).begin(); frame != queue.end();)
        {
            if ((*frame)->GetHeader().GetAddr1() != receiver || !queue.TtlExceeded(frame, never))
            {
                ++frame;
            }
        }
    };
    const auto later = [&](auto& queue) {
        for (uint8_t tid = 0; tid < TIDS; ++tid)
        {
            auto frame = queue.PeekByTidAndAddress(tid, receiver);
            while (frame && queue.TtlExceeded(frame, never))
            {
                frame = queue.PeekByTidAndAddress(tid, receiver);
            }
        }
        // Of the other frames, only those at the head of the queue hold up any.
        auto frame = queue.Peek(0);
        while (frame && frame->GetHeader().GetAddr1() == receiver &&
               queue.TtlExceeded(frame, never))
        {
            frame = queue.Peek(0);
        }
    };
    compat::CallEither(old, later, macQueue);
}

/// @return the unicast IPv4 packets in a frame, with their IP headers
std::vector<Ptr<Packet>>
UnicastPacketsIn(const compat::Mpdu& mpdu)
{
    if (mpdu.GetHeader().GetAddr1().IsGroup())
    {
        return {};
    }
    std::vector<Ptr<Packet>> packets;
    for (const Ptr<const Packet>& frame : PacketsIn(mpdu))
    {
        const Ptr<Packet> packet = frame->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        if (llc.GetType() == IPV4_ETHERTYPE)
        {
            packets.push_back(packet);
        }
    }
    return packets;
}

} // namespace

MacQueues::MacQueues(const WifiParts& parts,
                     BlockAckWorkarounds& blockAck,
                     std::function<void(const MacFailure&)> failed,
                     const std::function<void(const std::vector<Ptr<Packet>>&)>& drained)
    : m_blockAck(blockAck),
      m_failed(std::move(failed))
{
    using Cause = MacFailure::Cause;
    const auto onDropped = [this](WifiMacDropReason reason, const compat::Mpdu& mpdu) {
        const bool recalled =
            reason == WIFI_MAC_DROP_QOS_OLD_PACKET || m_recalledAt == Simulator::Now();
        const Cause cause = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? Cause::RETRY_LIMIT
                            : recalled                                  ? Cause::RECALLED
                                                                        : Cause::EXPIRED;
        OnLost(mpdu, cause, reason == WIFI_MAC_DROP_EXPIRED_LIFETIME);
    };
    const auto onEnqueued = [this](Ptr<const compat::Mpdu> mpdu) { CountBroadcast(*mpdu, 1); };
    const auto onDequeued = [this, drained](Ptr<const compat::Mpdu> mpdu) {
        CountBroadcast(*mpdu, -1);
        drained(UnicastPacketsIn(*mpdu));
    };
    // The MAC reports all that it discards, except when its radio is switched off.
    const auto onRemoved = [this, phy = parts.phys.front()](Ptr<const compat::Mpdu> mpdu) {
        if (phy->GetState() && phy->IsStateOff())
        {
            OnLost(*mpdu, Cause::RECALLED, true);
        }
    };
    for (const Ptr<WifiMac>& mac : parts.macs)
    {
        m_losses.emplace_back(mac, onDropped);
        auto& queues = m_queues.emplace_back();
        for (const Ptr<Txop>& txop : TxopsOf(mac))
        {
            queues.push_back(txop->GetWifiMacQueue());
            m_connections.Add(queues.back(), "Enqueue", onEnqueued);
            m_connections.Add(queues.back(), "Dequeue", onDequeued);
            m_connections.Add(queues.back(), "DropAfterDequeue", onRemoved);
        }
    }
}

bool
MacQueues::HasRoom(uint8_t dscp, double bitsPerSecond, double frameS) const
{
    return std::all_of(m_queues.begin(), m_queues.end(), [&](const auto& queues) {
        const std::size_t category = queues.size() > 1 ? QosUtilsMapTidToAc(dscp >> 3) : 0;
        const QueueBase& queue = *queues.at(category);
        const auto frames =
            static_cast<double>(queue.GetNPackets() - m_broadcasts.at(category).first);
        const auto bytes =
            static_cast<double>(queue.GetNBytes() - m_broadcasts.at(category).second);
        // The last places are left to control messages.
        return frames <= 0 ||
               (frames < std::min(BACKLOG_FRAMES, queue.GetMaxSize().GetValue() / 2) &&
                (frames == 1 || frames * frameS + 8 * bytes / bitsPerSecond <
                                    (frameS > 0 ? BACKLOG_S : AGGREGATED_BACKLOG_S)));
    });
}

bool
MacQueues::IsEmpty() const
{
    return std::all_of(m_queues.begin(), m_queues.end(), [](const auto& queues) {
        return std::all_of(queues.begin(), queues.end(), [](const Ptr<WifiMacQueue>& queue) {
            return static_cast<const QueueBase&>(*queue).GetNPackets() == 0;
        });
    });
}

PowerMargin
MacQueues::NextMargin(Mac48Address receiver) const
{
    std::optional<PowerMargin> loudest;
    for (const Ptr<WifiMacQueue>& queue : m_queues.front())
    {
        // Later releases take the number of a link.
        const auto frame = compat::CallEither(
            [](auto& later) -> decltype(later.Peek(uint8_t{0})) { return later.Peek(uint8_t{0}); },
            [](auto& old) { return old.Peek(); },
            std::as_const(*queue));
        if (frame && frame->GetHeader().GetAddr1() == receiver && frame->GetHeader().HasData())
        {
            const PowerMargin margin = GetPowerMargin(*PacketsIn(*frame).front());
            if (!loudest || loudest == PowerMargin::QUIET || margin == PowerMargin::LOUD)
            {
                loudest = margin;
            }
        }
    }
    return loudest.value_or(PowerMargin::USUAL);
}

void
MacQueues::Recall(Mac48Address receiver)
{
    m_recalledAt = Simulator::Now();
    for (const auto& queues : m_queues)
    {
        for (const Ptr<WifiMacQueue>& queue : queues)
        {
            ExpireFrames(*queue, receiver);
        }
    }
    m_blockAck.Recalled(receiver);
}

void
MacQueues::CountBroadcast(const compat::Mpdu& mpdu, int64_t sign)
{
    if (const WifiMacHeader& header = mpdu.GetHeader(); header.GetAddr1().IsGroup())
    {
        auto& [frames, bytes] =
            m_broadcasts.at(header.IsQosData() ? QosUtilsMapTidToAc(header.GetQosTid()) : 0);
        frames = std::max<int64_t>(frames + sign, 0);
        bytes = frames > 0 ? bytes + sign * mpdu.GetSize() : 0;
    }
}

void
MacQueues::OnLost(const compat::Mpdu& mpdu, MacFailure::Cause cause, bool expired)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    if (!header.GetAddr1().IsGroup())
    {
        m_blockAck.Discarded(header, expired);
    }
    for (const Ptr<Packet>& packet : UnicastPacketsIn(mpdu))
    {
        m_failed({header.GetAddr1(), packet, cause, header.IsRetry()});
    }
}

} // namespace ns3::eqpo

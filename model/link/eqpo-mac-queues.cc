// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-mac-queues.h"

#include "model/eqpo-protocol-numbers.h"

#include "ns3/ctrl-headers.h"
#include "ns3/llc-snap-header.h"
#include "ns3/qos-utils.h"

#include <algorithm>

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
constexpr uint8_t TIDS = 8;

/// Later releases keep block-ack requests in the queue, where they never expire. One whose RTS
/// fails is retried for ever, so it is postponed until there is data for its receiver again.
template <typename Edca>
auto
PutOffRequests(Edca& edca, Mac48Address receiver, int /* preferred */)
    -> decltype(edca.GetBaManager()->AddToSendBarIfDataQueuedList(receiver, 0))
{
    const auto queue = edca.GetWifiMacQueue();
    for (auto frame = queue->Peek(0);
         frame && frame->GetHeader().IsBlockAckReq() && frame->GetHeader().GetAddr1() == receiver;
         frame = queue->Peek(0))
    {
        CtrlBAckRequestHeader request;
        frame->GetPacket()->PeekHeader(request);
        edca.GetBaManager()->AddToSendBarIfDataQueuedList(receiver, request.GetTidInfo());
        queue->Remove(frame);
    }
}

template <typename Edca>
void
PutOffRequests(Edca& /* edca */, Mac48Address /* receiver */, long /* fallback */)
{
}

/// ns-3.35 walks its queue with iterators.
template <typename Queue>
auto
ExpireFrames(Queue& queue, Mac48Address receiver, Time never, int /* preferred */)
    -> decltype(void(Queue::EMPTY))
{
    for (typename Queue::ConstIterator frame = queue.begin(); frame != queue.end();)
    {
        if ((*frame)->GetHeader().GetAddr1() != receiver || !queue.TtlExceeded(frame, never))
        {
            ++frame;
        }
    }
}

template <typename Queue>
void
ExpireFrames(Queue& queue, Mac48Address receiver, Time never, long /* fallback */)
{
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
    while (frame && frame->GetHeader().GetAddr1() == receiver && queue.TtlExceeded(frame, never))
    {
        frame = queue.Peek(0);
    }
}

/// ns-3.37 needs to be told the link, and ns-3.35 knows of none.
template <typename Queue>
auto
FirstFrameOf(const Queue& queue, int /* preferred */) -> decltype(queue.Peek(uint8_t{0}))
{
    return queue.Peek(uint8_t{0});
}

template <typename Queue>
auto
FirstFrameOf(const Queue& queue, long /* fallback */)
{
    return queue.Peek();
}

/// If the request for a block-ack agreement has expired or been taken back, the MAC would wait for
/// ever.
template <typename Edca>
auto
EndSetUp(Edca& edca, Mac48Address receiver, uint8_t tid, int /* preferred */)
    -> decltype(edca.AddBaResponseTimeout(receiver, tid))
{
    edca.AddBaResponseTimeout(receiver, tid);
}

/// Later releases also take the address of a group.
template <typename Edca>
void
EndSetUp(Edca& edca, Mac48Address receiver, uint8_t tid, long /* fallback */)
{
    edca.AddBaResponseTimeout(receiver, tid, std::nullopt);
}

/// @return false if there is no agreement yet
template <typename Edca>
auto
RequestBlockAck(Edca& edca, Mac48Address receiver, uint8_t tid, int /* preferred */)
    -> decltype(edca.ScheduleBar(edca.PrepareBlockAckRequest(receiver, tid)), true)
{
    const bool agreed = edca.GetBaAgreementEstablished(receiver, tid);
    if (agreed)
    {
        edca.ScheduleBar(edca.PrepareBlockAckRequest(receiver, tid));
    }
    return agreed;
}

template <typename Edca>
bool
RequestBlockAck(Edca& /* edca */,
                Mac48Address /* receiver */,
                uint8_t /* tid */,
                long /* fallback */)
{
    return true;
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

MacQueues::MacQueues(const WifiParts& parts, Handlers handlers)
    : m_handlers(std::move(handlers)),
      m_phy(parts.phys.front()),
      m_txops(TxopsOf(parts.macs.front()))
{
    for (const Ptr<WifiMac>& mac : parts.macs)
    {
        m_losses.emplace_back(mac, [this](auto reason, const auto& mpdu) { OnLost(reason, mpdu); });
        m_queues.emplace_back();
        for (const Ptr<Txop>& txop : TxopsOf(mac))
        {
            m_queues.back().push_back(txop->GetWifiMacQueue());
            m_connections.Add(m_queues.back().back(), "Enqueue", &MacQueues::OnEnqueued, this);
            m_connections.Add(m_queues.back().back(), "Dequeue", &MacQueues::OnDequeued, this);
            m_connections.Add(m_queues.back().back(),
                              "DropAfterDequeue",
                              &MacQueues::OnRemoved,
                              this);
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

PowerMargin
MacQueues::NextMargin(Mac48Address receiver) const
{
    std::optional<PowerMargin> loudest;
    for (const Ptr<WifiMacQueue>& queue : m_queues.front())
    {
        const auto frame = FirstFrameOf(*queue, 0);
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

QosTxop&
MacQueues::EdcaOf(uint8_t tid) const
{
    return *DynamicCast<QosTxop>(m_txops.at(QosUtilsMapTidToAc(tid)));
}

void
MacQueues::Recall(Mac48Address receiver)
{
    m_recalledAt = Simulator::Now();
    for (const auto& queues : m_queues)
    {
        for (const Ptr<WifiMacQueue>& queue : queues)
        {
            // Expiry is the only removal from the queue that the block-ack window learns of.
            ExpireFrames(*queue, receiver, Time::Max(), 0);
        }
    }
    EndSetUps(receiver);
    for (uint8_t tid = 0; tid < TIDS && m_txops.size() > 1; ++tid)
    {
        PutOffRequests(EdcaOf(tid), receiver, 0);
    }
}

void
MacQueues::EndSetUps(Mac48Address receiver) const
{
    for (uint8_t tid = 0; tid < TIDS && m_txops.size() > 1; ++tid)
    {
        EndSetUp(EdcaOf(tid), receiver, tid, 0);
    }
}

void
MacQueues::CloseGaps(Mac48Address receiver)
{
    for (auto gap = m_gaps.lower_bound({receiver, 0});
         gap != m_gaps.end() && gap->first == receiver;)
    {
        gap = RequestBlockAck(EdcaOf(gap->second), receiver, gap->second, 0) ? m_gaps.erase(gap)
                                                                             : std::next(gap);
    }
}

void
MacQueues::OnRemoved(Ptr<const compat::Mpdu> mpdu)
{
    // The MAC reports all that it discards, except when its radio is switched off.
    if (m_phy->GetState() && m_phy->IsStateOff())
    {
        m_recalledAt = Simulator::Now();
        OnLost(WIFI_MAC_DROP_EXPIRED_LIFETIME, *mpdu);
    }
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
MacQueues::OnEnqueued(Ptr<const compat::Mpdu> mpdu)
{
    CountBroadcast(*mpdu, 1);
}

void
MacQueues::OnDequeued(Ptr<const compat::Mpdu> mpdu)
{
    CountBroadcast(*mpdu, -1);
    m_handlers.drained(UnicastPacketsIn(*mpdu));
}

void
MacQueues::OnLost(WifiMacDropReason reason, const compat::Mpdu& mpdu)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    if (header.GetAddr1().IsGroup())
    {
        return;
    }
    if (header.IsAction() && reason == WIFI_MAC_DROP_EXPIRED_LIFETIME)
    {
        m_timers.After(Time(), [this, receiver = header.GetAddr1()] { EndSetUps(receiver); });
    }
    if (header.IsQosData())
    {
        m_gaps.emplace(header.GetAddr1(), header.GetQosTid());
    }
    using Cause = MacFailure::Cause;
    const Cause cause = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? Cause::RETRY_LIMIT
                        : reason == WIFI_MAC_DROP_QOS_OLD_PACKET || m_recalledAt == Simulator::Now()
                            ? Cause::RECALLED
                            : Cause::EXPIRED;
    for (const Ptr<Packet>& packet : UnicastPacketsIn(mpdu))
    {
        m_handlers.failed({header.GetAddr1(), packet, cause, header.IsRetry()});
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-block-ack-workarounds.h"

#include "eqpo-wifi-parts.h"

#include "ns3/ctrl-headers.h"
#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-utils.h"

#include <array>
#include <optional>

namespace ns3::eqpo
{

namespace
{

/// Names the protected tables that the manager has up to ns-3.37, as only a derived class may.
struct AgreementTables : HtFrameExchangeManager
{
    template <typename Manager, typename Self = AgreementTables>
    static auto Established(Manager& manager) -> decltype(manager.*&Self::m_agreements)
    {
        return manager.*&Self::m_agreements;
    }

    template <typename Manager, typename Self = AgreementTables>
    static auto Pending(Manager& manager) -> decltype(manager.*&Self::m_pendingAgreements)
    {
        return manager.*&Self::m_pendingAgreements;
    }
};

/// The fallback for a release that does not have the fault.
constexpr auto DO_NOTHING = [](auto&&... /* arguments */) {};

Ptr<HtFrameExchangeManager>
HtManagerOf(Ptr<AdhocWifiMac> mac)
{
    return mac ? DynamicCast<HtFrameExchangeManager>(mac->GetFrameExchangeManager()) : nullptr;
}

} // namespace

BlockAckWorkarounds::BlockAckWorkarounds(Ptr<WifiMac> mac)
    : m_mac(DynamicCast<AdhocWifiMac>(mac)),
      m_txops(TxopsOf(mac))
{
}

QosTxop&
BlockAckWorkarounds::EdcaOf(uint8_t tid) const
{
    return *DynamicCast<QosTxop>(m_txops.at(QosUtilsMapTidToAc(tid)));
}

void
BlockAckWorkarounds::Received(const WifiMacHeader& header, const Packet& frame)
{
    if (header.IsAction())
    {
        const uint32_t start = header.GetSerializedSize();
        const Ptr<Packet> body = frame.CreateFragment(start, frame.GetSize() - start);
        ReleaseBeforeSetUp(header.GetAddr2(), *body, false);
    }
    else if (header.IsQosData())
    {
        const Agreement agreement{header.GetAddr2(), header.GetQosTid()};
        const auto [entry, isNew] = m_newest.try_emplace(agreement, header.GetSequenceNumber());
        const uint64_t ahead = (header.GetSequenceNumber() - entry->second) % SEQNO_SPACE_SIZE;
        entry->second += ahead < SEQNO_SPACE_HALF_SIZE ? ahead : 0;
        if (isNew)
        {
            ReleaseLater(agreement);
        }
        // ns-3.37 passes up the frames that come while an agreement is being set up, and then waits
        // for them again, holding back all later ones.
        const auto skip = [&](auto& manager) -> decltype(void(AgreementTables::Pending(manager))) {
            auto& pending = AgreementTables::Pending(manager);
            if (const auto found = pending.find(agreement); found != pending.end())
            {
                found->second.NotifyReceivedBar((header.GetSequenceNumber() + 1) %
                                                SEQNO_SPACE_SIZE);
            }
        };
        if (const auto manager = HtManagerOf(m_mac); manager && ahead <= 1)
        {
            compat::CallEither(skip, DO_NOTHING, *manager);
        }
    }
}

void
BlockAckWorkarounds::SentAction(Mac48Address receiver, const Packet& body) const
{
    ReleaseBeforeSetUp(receiver, body, true);
    // ns-3.37 establishes an agreement only at the ACK of its ADDBA response, and crashes if that
    // is lost and an A-MPDU arrives. Other releases do not wait.
    const auto establish = [&](auto& manager) -> decltype(void(AgreementTables::Pending(manager))) {
        for (const auto& pending : AgreementTables::Pending(manager))
        {
            if (pending.first.first == receiver)
            {
                AgreementTables::Established(manager).insert(pending);
            }
        }
    };
    if (const auto manager = HtManagerOf(m_mac))
    {
        compat::CallEither(establish, DO_NOTHING, *manager);
    }
}

void
BlockAckWorkarounds::Discarded(const WifiMacHeader& header, bool expired)
{
    if (header.IsAction() && expired)
    {
        m_timers.After(Time(), [this, receiver = header.GetAddr1()] { EndSetUps(receiver); });
    }
    if (header.IsQosData())
    {
        m_gaps.emplace(header.GetAddr1(), header.GetQosTid());
    }
}

void
BlockAckWorkarounds::Recalled(Mac48Address receiver) const
{
    EndSetUps(receiver);
    // Later releases keep block-ack requests in the queue, where they never expire. One whose RTS
    // fails is retried for ever, so it is postponed until there is data for its receiver again.
    const auto postpone = [&](auto& edca)
        -> decltype(edca.GetBaManager()->AddToSendBarIfDataQueuedList(receiver, 0)) {
        const auto queue = edca.GetWifiMacQueue();
        for (auto frame = queue->Peek(0); frame && frame->GetHeader().IsBlockAckReq() &&
                                          frame->GetHeader().GetAddr1() == receiver;
             frame = queue->Peek(0))
        {
            CtrlBAckRequestHeader request;
            frame->GetPacket()->PeekHeader(request);
            edca.GetBaManager()->AddToSendBarIfDataQueuedList(receiver, request.GetTidInfo());
            queue->Remove(frame);
        }
    };
    for (uint8_t tid = 0; tid < TIDS && m_txops.size() > 1; ++tid)
    {
        compat::CallEither(postpone, DO_NOTHING, EdcaOf(tid));
    }
}

void
BlockAckWorkarounds::Acknowledged(Mac48Address receiver)
{
    // Up to ns-3.37 the MAC sends no block-ack request for a frame that it discards while the
    // agreement is being set up, and the receiver then holds back the next 63 frames.
    const auto close =
        [&](auto& edca,
            uint8_t tid) -> decltype(edca.ScheduleBar(edca.PrepareBlockAckRequest(receiver, tid))) {
        if (edca.GetBaAgreementEstablished(receiver, tid))
        {
            edca.ScheduleBar(edca.PrepareBlockAckRequest(receiver, tid));
            m_gaps.erase({receiver, tid});
        }
    };
    for (auto gap = m_gaps.lower_bound({receiver, 0});
         gap != m_gaps.end() && gap->first == receiver;)
    {
        const uint8_t tid = (gap++)->second;
        compat::CallEither(close, DO_NOTHING, EdcaOf(tid), tid);
    }
}

void
BlockAckWorkarounds::EndSetUps(Mac48Address receiver) const
{
    for (uint8_t tid = 0; tid < TIDS && m_txops.size() > 1; ++tid)
    {
        // Later releases also take the address of a group.
        compat::CallEither(
            [&](auto& edca) -> decltype(edca.AddBaResponseTimeout(receiver, tid)) {
                edca.AddBaResponseTimeout(receiver, tid);
            },
            [&](auto& edca) { edca.AddBaResponseTimeout(receiver, tid, std::nullopt); },
            EdcaOf(tid));
    }
}

void
BlockAckWorkarounds::ReleaseBeforeSetUp(Mac48Address originator,
                                        const Packet& body,
                                        bool sent) const
{
    // Category, action, dialog token, in a response two bytes of status, and then the parameters.
    constexpr uint8_t BLOCK_ACK = 3;
    std::array<uint8_t, 6> bytes{};
    body.CopyData(bytes.data(), bytes.size());
    const auto held = m_newest.find({originator, bytes[sent ? 5 : 3] >> 2 & 0xf});
    if (bytes[0] == BLOCK_ACK && bytes[1] == (sent ? 1 : 0) && held != m_newest.end())
    {
        Release(held->first, held->second);
    }
}

void
BlockAckWorkarounds::Release(const Agreement& agreement, uint64_t last) const
{
    const uint16_t start = (last + 1) % SEQNO_SPACE_SIZE;
    const auto old =
        [&](auto& manager,
            auto& /* edca */) -> decltype(void(AgreementTables::Established(manager))) {
        auto& agreements = AgreementTables::Established(manager);
        if (const auto found = agreements.find(agreement); found != agreements.end())
        {
            found->second.NotifyReceivedBar(start);
        }
    };
    const auto later = [&](auto& /* manager */, auto& edca) {
        edca.GetBaManager()->NotifyGotBlockAckRequest(agreement.first, agreement.second, start);
    };
    if (const auto manager = HtManagerOf(m_mac); manager && m_txops.size() > 1)
    {
        compat::CallEither(old, later, *manager, EdcaOf(agreement.second));
    }
}

void
BlockAckWorkarounds::ReleaseLater(const Agreement& agreement)
{
    // The sender's frames are taken to last as long as this MAC's.
    const Time lifetime = m_txops.front()->GetWifiMacQueue()->GetMaxDelay();
    m_timers.After(lifetime, [this, agreement, last = m_newest.at(agreement)] {
        const uint64_t since = m_newest.at(agreement) - last;
        // Otherwise the window has long moved past it, and could mistake it for a future number.
        if (since < SEQNO_SPACE_HALF_SIZE / 2)
        {
            Release(agreement, last);
        }
        since > 0 ? ReleaseLater(agreement) : void(m_newest.erase(agreement));
    });
}

} // namespace ns3::eqpo

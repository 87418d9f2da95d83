// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-block-ack-recipient.h"

#include "eqpo-wifi-parts.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/qos-txop.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-utils.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

/// Never instantiated. It exists because only a derived class may name the manager's protected
/// tables.
struct AgreementTables : HtFrameExchangeManager
{
    template <typename Mac, typename Self = AgreementTables>
    static auto Confirm(Mac& mac, Mac48Address originator, int /* preferred */)
        -> decltype(void(&Self::m_pendingAgreements))
    {
        const auto manager = DynamicCast<HtFrameExchangeManager>(mac.GetFrameExchangeManager());
        if (!manager)
        {
            return;
        }
        for (const auto& pending : (*manager).*&Self::m_pendingAgreements)
        {
            if (pending.first.first == originator)
            {
                ((*manager).*&Self::m_agreements).insert(pending);
            }
        }
    }

    template <typename Mac>
    static void Confirm(Mac& /* mac */, Mac48Address /* originator */, long /* fallback */)
    {
    }

    /// Acts as if a block-ack request had come. Up to ns-3.37 the manager has the agreements.
    template <typename Mac, typename Edca, typename Self = AgreementTables>
    static auto Release(Mac& mac,
                        Edca& /* edca */,
                        std::pair<Mac48Address, uint8_t> key,
                        uint16_t start,
                        int /* preferred */) -> decltype(void(&Self::m_agreements))
    {
        if (const auto manager = DynamicCast<HtFrameExchangeManager>(mac.GetFrameExchangeManager()))
        {
            auto& agreements = (*manager).*&Self::m_agreements;
            if (const auto found = agreements.find(key); found != agreements.end())
            {
                found->second.NotifyReceivedBar(start);
            }
        }
    }

    template <typename Mac, typename Edca>
    static void Release(Mac& /* mac */,
                        Edca& edca,
                        std::pair<Mac48Address, uint8_t> key,
                        uint16_t start,
                        long /* fallback */)
    {
        edca.GetBaManager()->NotifyGotBlockAckRequest(key.first, key.second, start);
    }
};

} // namespace

BlockAckRecipient::BlockAckRecipient(Ptr<WifiMac> mac)
    : m_mac(DynamicCast<AdhocWifiMac>(mac)),
      m_txops(TxopsOf(mac))
{
}

void
BlockAckRecipient::ConfirmAgreements(Mac48Address originator) const
{
    if (m_mac)
    {
        AgreementTables::Confirm(*m_mac, originator, 0);
    }
}

void
BlockAckRecipient::NoteAction(Mac48Address originator, const Packet& body, bool sent) const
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
BlockAckRecipient::Received(const WifiMacHeader& header)
{
    const Agreement agreement{header.GetAddr2(), header.GetQosTid()};
    const auto [entry, isNew] = m_newest.try_emplace(agreement, header.GetSequenceNumber());
    const uint64_t ahead = (header.GetSequenceNumber() - entry->second) % SEQNO_SPACE_SIZE;
    entry->second += ahead < SEQNO_SPACE_HALF_SIZE ? ahead : 0;
    if (isNew)
    {
        ReleaseLater(agreement);
    }
}

void
BlockAckRecipient::Release(const Agreement& agreement, uint64_t last) const
{
    if (const auto edca = m_mac ? DynamicCast<QosTxop>(m_txops.at(
                                      QosUtilsMapTidToAc(agreement.second) % m_txops.size()))
                                : nullptr)
    {
        AgreementTables::Release(*m_mac, *edca, agreement, (last + 1) % SEQNO_SPACE_SIZE, 0);
    }
}

void
BlockAckRecipient::ReleaseLater(const Agreement& agreement)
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

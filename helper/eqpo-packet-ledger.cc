// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-ledger.h"

#include "eqpo-control-meter.h"
#include "model/eqpo-protocol-numbers.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// The identifier with which a packet was offered. It is on no wire, and no node reads it.
class OfferTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type =
            TypeId("ns3::eqpo::OfferTag").SetParent<Tag>().AddConstructor<OfferTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return sizeof(uid);
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU64(uid);
    }

    void Deserialize(TagBuffer buffer) override
    {
        uid = buffer.ReadU64();
    }

    void Print(std::ostream& out) const override
    {
        out << uid;
    }

    uint64_t uid{0};
};

void
NoteDelivery(PacketRecord& record)
{
    if (record.delay)
    {
        ++record.duplicates;
        return;
    }
    record.delay = Simulator::Now() - record.offeredAt;
    if (record.besideIp)
    {
        record.hops = std::min<std::size_t>(record.senders.size(), UINT8_MAX);
    }
}

void
NoteHolder(PacketRecord& record, uint32_t node)
{
    record.holder = node;
    record.loss = Loss::IN_FLIGHT;
}

} // namespace

bool
PacketRecord::WasSentBy(uint32_t node) const
{
    return std::find(senders.begin(), senders.end(), node) != senders.end();
}

PacketLedger::PacketLedger(std::function<bool(uint32_t node)> isOff)
    : m_isOff(std::move(isOff))
{
}

PacketRecord&
PacketLedger::Offer(const Packet& packet, uint32_t flow)
{
    m_indices[packet.GetUid()] = m_records.size();
    PacketRecord& record = m_records.emplace_back();
    record.uid = packet.GetUid();
    record.flow = flow;
    record.bytes = packet.GetSize();
    record.offeredAt = Simulator::Now();
    return record;
}

void
PacketLedger::Mark(const Packet& packet)
{
    OfferTag tag;
    tag.uid = packet.GetUid();
    packet.AddByteTag(tag);
}

uint64_t
PacketLedger::Recognize(const Packet& packet)
{
    if (OfferTag tag; Find(packet.GetUid()) == nullptr && packet.FindFirstMatchingByteTag(tag) &&
                      Find(tag.uid) != nullptr)
    {
        m_indices.emplace(packet.GetUid(), m_indices.at(tag.uid));
    }
    return packet.GetUid();
}

void
PacketLedger::OnSent(uint64_t uid)
{
    if (PacketRecord* record = Find(uid))
    {
        record->loss = Loss::IN_FLIGHT;
    }
}

void
PacketLedger::OnHandedDown(uint64_t uid, uint32_t node, const Ipv4Header& header, bool besideIp)
{
    PacketRecord* record = Find(uid);
    if (record == nullptr)
    {
        return;
    }
    // A protocol that sends it on as a datagram of its own gives it another source at each hop.
    record->source = record->source.value_or(header.GetSource());
    if (besideIp || record->source != header.GetSource())
    {
        record->besideIp = true;
        record->toldBySink |= header.GetProtocol() == DSR_PROTOCOL;
        NoteHolder(*record, node);
        return;
    }
    // The same node hands it to a device again, and it is no further fragment.
    record->retransmitted |= header.GetTtl() >= record->lowestTtl && record->firstTtl != 0 &&
                             header.GetFragmentOffset() == 0;
    if (record->firstTtl != 0 && header.GetTtl() < record->lowestTtl)
    {
        ++m_relayed[node];
    }
    if (!record->WasSentBy(node))
    {
        record->senders.push_back(node);
    }
    if (header.GetTtl() <= record->lowestTtl)
    {
        record->cameAgain = false;
        record->firstTtl = std::max(record->firstTtl, header.GetTtl());
        record->lowestTtl = header.GetTtl();
        NoteHolder(*record, node);
    }
}

void
PacketLedger::OnAir(uint64_t uid, const AirMeter::Charge& charge)
{
    PacketRecord* record = Find(uid);
    if (record == nullptr)
    {
        return;
    }
    record->energyJ += charge.energyJ;
    record->frames += charge.frame ? 1 : 0;
    record->retransmitted |= charge.repeated;
    if (!record->besideIp || !charge.frame)
    {
        return;
    }
    if (record->WasSentBy(charge.sender))
    {
        record->retransmitted = true;
        return;
    }
    m_relayed[charge.sender] += record->senders.empty() ? 0 : 1;
    record->senders.push_back(charge.sender);
    NoteHolder(*record, charge.sender);
}

void
PacketLedger::OnAcknowledged(uint64_t uid, uint32_t node)
{
    // If the next node's IP layer has not had it by now, its MAC holds it back to reorder frames.
    if (PacketRecord* record = Find(uid); record != nullptr && record->loss == Loss::IN_FLIGHT &&
                                          !record->besideIp && record->holder == node)
    {
        record->loss = Loss::MAC_QUEUE;
    }
}

void
PacketLedger::OnReceived(uint64_t uid, uint32_t node, const Ipv4Header& header)
{
    PacketRecord* record = Find(uid);
    // A copy that follows a lost ACK does not undo what has happened further on.
    if (record != nullptr &&
        (record->loss == Loss::IN_FLIGHT || header.GetTtl() <= record->lowestTtl))
    {
        record->cameAgain = !record->besideIp && record->WasSentBy(node);
        NoteHolder(*record, node);
    }
}

void
PacketLedger::OnPassedUp(uint64_t uid, const Ipv4Header& header)
{
    PacketRecord* record = Find(uid);
    if (record == nullptr || (!record->toldBySink && header.GetProtocol() != UDP_PROTOCOL))
    {
        return;
    }
    if (!record->delay)
    {
        // AODV and DSDV lower the TTL of a packet that they have deferred, so it counts from the
        // first real hop.
        record->hops = record->firstTtl == 0 ? 0 : record->firstTtl - header.GetTtl() + 1;
    }
    if (!record->toldBySink)
    {
        NoteDelivery(*record);
    }
}

void
PacketLedger::OnSunk(uint64_t uid)
{
    PacketRecord* record = Find(uid);
    m_strangers += record == nullptr ? 1 : 0;
    if (record != nullptr && record->toldBySink)
    {
        NoteDelivery(*record);
    }
}

void
PacketLedger::OnLost(uint64_t uid, uint32_t node, Loss cause)
{
    PacketRecord* record = Find(uid);
    if (record == nullptr)
    {
        return;
    }
    // A node whose ACK was lost reports a packet that has in fact gone on. Only the holder's word
    // counts, unless what it holds is a spare copy.
    record->reported = cause;
    if (record->holder == node || cause == Loss::NODE_DOWN)
    {
        record->loss = cause;
    }
}

PacketRecord*
PacketLedger::Find(uint64_t uid)
{
    const auto found = m_indices.find(uid);
    return found != m_indices.end() ? &m_records[found->second] : nullptr;
}

Loss
PacketLedger::FateOf(const PacketRecord& record) const
{
    if (record.loss != Loss::IN_FLIGHT)
    {
        return record.loss;
    }
    if (m_isOff(record.holder))
    {
        return Loss::NODE_DOWN;
    }
    return record.cameAgain ? record.reported : Loss::IN_FLIGHT;
}

uint64_t
PacketLedger::BusiestRelayLoad() const
{
    uint64_t most = 0;
    for (const auto& [node, packets] : m_relayed)
    {
        most = std::max(most, packets);
    }
    return most;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-ledger.h"

#include "model/energy/eqpo-radio-energy-model.h"
#include "model/eqpo-protocol-numbers.h"
#include "model/link/eqpo-mac-losses.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/flow-id-tag.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node-list.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

#include <algorithm>
#include <list>

namespace ns3::eqpo
{

namespace
{

/// The IP protocol number of DSR, which wraps data packets as well as its own.
constexpr uint8_t DSR_PROTOCOL = 48;

/// Holds the identifier with which a packet was offered. It is on no wire, and no node reads it.
class OfferTag : public FlowIdTag
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type =
            TypeId("ns3::eqpo::OfferTag").SetParent<FlowIdTag>().AddConstructor<OfferTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }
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

bool
WasSentBy(const PacketRecord& record, uint32_t node)
{
    return std::find(record.senders.begin(), record.senders.end(), node) != record.senders.end();
}

/// @return whether the present event is at a node whose radios have no energy left
bool
IsAtDeadNode()
{
    if (Simulator::GetContext() >= NodeList::GetNNodes())
    {
        return false;
    }
    const auto models = EnergyModelsOf(*NodeList::GetNode(Simulator::GetContext()));
    return !models.empty() && std::none_of(models.begin(), models.end(), [](const auto& model) {
        return model->IsAlive();
    });
}

/// The trace sinks of all nodes' layers.
class LayerSinks
{
  public:
    LayerSinks(const NodeContainer& nodes, PacketLedger& ledger)
        : m_ledger(ledger)
    {
        for (auto node = nodes.Begin(); node != nodes.End(); ++node)
        {
            Watch(*node);
        }
    }

  private:
    void Watch(Ptr<Node> node)
    {
        const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
        NS_ABORT_MSG_IF(!ipv4, "QosCollector: node " << node->GetId() << " has no IPv4 stack");
        Connect(ipv4, "SendOutgoing", &LayerSinks::OnSent);
        Connect(ipv4, "Tx", &LayerSinks::OnTransmitted);
        Connect(ipv4, "Rx", &LayerSinks::OnReceived);
        Connect(ipv4, "LocalDeliver", &LayerSinks::OnDelivered);
        Connect(ipv4, "Drop", &LayerSinks::OnIpDrop);
        const Ptr<Object> protocol = node->GetObject<RoutingProtocol>();
        Connect(protocol, "Drop", &LayerSinks::OnEqpoDrop);
        Connect(protocol, "Forward", &LayerSinks::OnEqpoForward);
        m_connections.Add(protocol, "FrontComputed", &NewestFronts::Add, &m_fronts);
        Connect(node->GetObject<ArpL3Protocol>(), "Drop", &LayerSinks::Lose<Loss::ARP>);
        const auto trafficControl = node->GetObject<TrafficControlLayer>();
        Connect(trafficControl, "TcDrop", &LayerSinks::Lose<Loss::MAC_QUEUE>);
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            for (const Ptr<WifiPhy>& phy : WifiParts::Of(node->GetDevice(i)).phys)
            {
                m_ledger.radios.emplace(node->GetId(), phy);
            }
        }
        for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); ++interface)
        {
            const Ptr<NetDevice> device = ipv4->GetNetDevice(interface);
            Connect(ipv4->GetInterface(interface)->GetArpCache(),
                    "Drop",
                    &LayerSinks::Lose<Loss::ARP>);
            Connect(trafficControl->GetRootQueueDiscOnDevice(device),
                    "Drop",
                    &LayerSinks::OnQueueDrop);
            if (!IsMeshPoint(device))
            {
                WatchDevice(device);
                continue;
            }
            m_ledger.meshNodes.insert(node->GetId());
            for (uint32_t i = 0; i < node->GetNDevices(); ++i)
            {
                WatchDevice(node->GetDevice(i));
            }
        }
    }

    template <typename Sink>
    void Connect(Ptr<Object> source, const char* name, Sink sink)
    {
        m_connections.Add(source, name, sink, this);
    }

    void WatchDevice(Ptr<NetDevice> device)
    {
        const WifiParts parts = WifiParts::Of(device);
        for (const Ptr<WifiMac>& mac : parts.macs)
        {
            Connect(mac, "AckedMpdu", &LayerSinks::OnAcknowledged);
            m_macLosses.emplace_back(mac, [this](auto reason, const compat::Mpdu& mpdu) {
                for (const Ptr<const Packet>& packet : PacketsIn(mpdu))
                {
                    reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? Lose<Loss::MAC_RETRIES>(packet)
                                                                : Lose<Loss::MAC_QUEUE>(packet);
                }
            });
        }
        if (parts.macs.empty())
        {
            Connect(device, "MacTxDrop", &LayerSinks::Lose<Loss::MAC_QUEUE>);
        }
    }

    void OnSent(const Ipv4Header& /* header */, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        if (PacketRecord* record = m_ledger.Find(packet->GetUid()))
        {
            record->loss = Loss::IN_FLIGHT;
        }
    }

    void OnTransmitted(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface)
    {
        PacketRecord* record = interface != 0 ? m_ledger.Recognize(*packet) : nullptr;
        if (record == nullptr)
        {
            return;
        }
        const uint32_t node = ipv4->GetObject<Node>()->GetId();
        Ipv4Header header;
        packet->PeekHeader(header);
        const bool dsr = header.GetProtocol() == DSR_PROTOCOL;
        // A protocol that sends it on as a datagram of its own gives it another source at each hop.
        record->source = record->source.value_or(header.GetSource());
        if (dsr || m_ledger.meshNodes.count(node) != 0 || record->source != header.GetSource())
        {
            record->besideIp = true;
            record->toldBySink |= dsr;
            NoteHolder(*record, node);
            return;
        }
        // The same node hands it to a device again, and it is no further fragment.
        record->retransmitted |= header.GetTtl() >= record->lowestTtl && record->firstTtl != 0 &&
                                 header.GetFragmentOffset() == 0;
        if (record->firstTtl != 0 && header.GetTtl() < record->lowestTtl)
        {
            ++m_ledger.relayed[node];
        }
        if (!WasSentBy(*record, node))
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

    void OnAcknowledged(Ptr<const compat::Mpdu> mpdu)
    {
        for (const Ptr<const Packet>& packet : PacketsIn(*mpdu))
        {
            // If the next node's IP has not had it by now, its MAC holds it back to reorder frames.
            PacketRecord* record = m_ledger.Find(packet->GetUid());
            if (record != nullptr && record->loss == Loss::IN_FLIGHT && !record->besideIp &&
                record->holder == Simulator::GetContext())
            {
                record->loss = Loss::MAC_QUEUE;
            }
        }
    }

    void OnReceived(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t /* interface */)
    {
        PacketRecord* record = m_ledger.Recognize(*packet);
        if (record == nullptr)
        {
            return;
        }
        Ipv4Header header;
        packet->PeekHeader(header);
        // A copy that follows a lost ACK does not undo what has happened further on.
        if (record->loss == Loss::IN_FLIGHT || header.GetTtl() <= record->lowestTtl)
        {
            const uint32_t node = ipv4->GetObject<Node>()->GetId();
            record->cameAgain = !record->besideIp && WasSentBy(*record, node);
            NoteHolder(*record, node);
        }
    }

    void OnDelivered(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        PacketRecord* record = m_ledger.Recognize(*packet);
        if (record == nullptr || (!record->toldBySink && header.GetProtocol() != UDP_PROTOCOL))
        {
            return;
        }
        if (!record->delay)
        {
            // AODV and DSDV lower the TTL of a packet that they have deferred, so it counts from
            // the first real hop.
            record->hops = record->firstTtl == 0 ? 0 : record->firstTtl - header.GetTtl() + 1;
        }
        if (!record->toldBySink)
        {
            NoteDelivery(*record);
        }
    }

    template <Loss CAUSE>
    void Lose(Ptr<const Packet> packet)
    {
        if (PacketRecord* record = m_ledger.Find(packet->GetUid()))
        {
            // A node whose ACK was lost reports a packet that has in fact gone on. Only the
            // holder's word counts, unless what it holds is a spare copy.
            const bool dead = IsAtDeadNode();
            // Beside IP, a relay counts as the holder only once it has sent the packet on.
            const bool stranded = dead && record->besideIp && record->loss == Loss::IN_FLIGHT;
            // The software of a dead node runs on, and finds no route or a full queue.
            record->reported = dead ? Loss::NODE_DOWN : CAUSE;
            if (record->holder == Simulator::GetContext() || CAUSE == Loss::NODE_DOWN || stranded)
            {
                record->loss = record->reported;
            }
        }
    }

    void OnIpDrop(const Ipv4Header& /* header */,
                  Ptr<const Packet> packet,
                  Ipv4L3Protocol::DropReason reason,
                  Ptr<Ipv4> /* ipv4 */,
                  uint32_t /* interface */)
    {
        if (reason == Ipv4L3Protocol::DROP_TTL_EXPIRED)
        {
            Lose<Loss::LOOP>(packet);
        }
        else if (reason == Ipv4L3Protocol::DROP_INTERFACE_DOWN)
        {
            Lose<Loss::NODE_DOWN>(packet);
        }
        else if (reason != Ipv4L3Protocol::DROP_FRAGMENT_TIMEOUT)
        {
            Lose<Loss::NO_ROUTE>(packet);
        }
    }

    void OnEqpoDrop(Ptr<const Packet> packet, const Ipv4Header& /* header */, DropCause cause)
    {
        if (cause == DropCause::QUEUE_FULL || cause == DropCause::CONGESTION)
        {
            Lose<Loss::ROUTING_QUEUE>(packet);
        }
        else if (cause == DropCause::RETRY_LIMIT)
        {
            Lose<Loss::MAC_RETRIES>(packet);
        }
    }

    void OnEqpoForward(Ptr<const Packet> packet, const Departure& departure)
    {
        if (PacketRecord* record = m_ledger.Find(packet->GetUid());
            record != nullptr && !record->delay)
        {
            record->onFront = record->onFront.value_or(true) && departure.onFront &&
                              m_fronts.Hold(departure.route);
            record->waits.routeMs += 1000 * departure.awaitingRoute.GetSeconds();
            record->waits.repairMs += 1000 * departure.inRepair.GetSeconds();
            record->waits.queueMs += 1000 * departure.queued.GetSeconds();
        }
    }

    void OnQueueDrop(Ptr<const QueueDiscItem> item)
    {
        Lose<Loss::MAC_QUEUE>(item->GetPacket());
    }

    PacketLedger& m_ledger;
    NewestFronts m_fronts;
    std::list<MacLosses> m_macLosses;
    Connections m_connections;
};

} // namespace

std::vector<Ptr<RadioEnergyModel>>
EnergyModelsOf(const Node& node)
{
    std::vector<Ptr<RadioEnergyModel>> models;
    const auto sources = node.GetObject<compat::EnergySourceContainer>();
    for (uint32_t i = 0; sources && i < sources->GetN(); ++i)
    {
        const auto found = sources->Get(i)->FindDeviceEnergyModels(RadioEnergyModel::GetTypeId());
        for (uint32_t j = 0; j < found.GetN(); ++j)
        {
            models.push_back(DynamicCast<RadioEnergyModel>(found.Get(j)));
        }
    }
    return models;
}

void
CountByDeadline(Time delay, const Qos::Waits& waits, Time deadline, Qos& qos)
{
    if (delay <= deadline)
    {
        ++qos.inTime;
        return;
    }
    qos.late.routeMs += waits.routeMs;
    qos.late.repairMs += waits.repairMs;
    qos.late.queueMs += waits.queueMs;
    // A copy or a fragment may have waited beside it.
    qos.late.macMs +=
        std::max(0.0, 1000 * delay.GetSeconds() - waits.routeMs - waits.repairMs - waits.queueMs);
}

const std::set<NodePath>&
NewestFronts::Pair::InForce() const
{
    return Simulator::Now() < readyAt ? before : latest;
}

void
NewestFronts::Add(const FrontRecord& record)
{
    Pair& pair = m_pairs[{record.from, record.to, record.measured}];
    pair = {pair.InForce(), {}, Simulator::Now() + record.computeTime};
    for (const Candidate& route : record.front)
    {
        if (!route.fallback)
        {
            pair.latest.insert(route.path);
        }
    }
}

bool
NewestFronts::Hold(const NodePath& path) const
{
    const auto holds = [&](bool measured) {
        const auto pair = m_pairs.find({path.front(), path.back(), measured});
        return pair != m_pairs.end() && pair->second.InForce().count(path) != 0;
    };
    return !path.empty() && (holds(true) || holds(false));
}

void
WatchLayers(const NodeContainer& nodes, PacketLedger& ledger)
{
    ledger.sources.push_back(std::make_shared<LayerSinks>(nodes, ledger));
}

PacketRecord&
PacketLedger::Offer(const Packet& packet, uint32_t flow)
{
    PacketRecord& record = records.emplace_back();
    record.uid = packet.GetUid();
    record.flow = flow;
    record.bytes = packet.GetSize();
    record.offeredAt = Simulator::Now();
    // Until it is seen leaving its socket.
    record.loss = IsAtDeadNode() ? Loss::NODE_DOWN : Loss::NO_ROUTE;
    m_byUid[record.uid] = &record;
    return record;
}

void
PacketLedger::Mark(const Packet& packet)
{
    OfferTag tag;
    // The upper half of an identifier is the rank in a distributed simulation.
    tag.SetFlowId(static_cast<uint32_t>(packet.GetUid()));
    packet.AddByteTag(tag);
}

PacketRecord*
PacketLedger::Find(uint64_t uid) const
{
    const auto found = m_byUid.find(uid);
    return found != m_byUid.end() ? found->second : nullptr;
}

PacketRecord*
PacketLedger::Recognize(const Packet& packet)
{
    PacketRecord* record = Find(packet.GetUid());
    if (OfferTag tag; record == nullptr && packet.FindFirstMatchingByteTag(tag))
    {
        record = m_byUid[packet.GetUid()] = Find(packet.GetUid() >> 32 << 32 | tag.GetFlowId());
    }
    return record;
}

void
PacketLedger::OnFrame(PacketRecord& record, uint32_t sender, bool repeated)
{
    ++record.frames;
    record.retransmitted |= repeated || (record.besideIp && WasSentBy(record, sender));
    if (record.besideIp && !WasSentBy(record, sender))
    {
        relayed[sender] += record.senders.empty() ? 0 : 1;
        record.senders.push_back(sender);
        NoteHolder(record, sender);
    }
}

void
PacketLedger::OnSunk(uint64_t uid)
{
    PacketRecord* record = Find(uid);
    unknownArrivals += record == nullptr ? 1 : 0;
    if (record != nullptr && record->toldBySink)
    {
        NoteDelivery(*record);
    }
}

Loss
PacketLedger::LossOf(const PacketRecord& record) const
{
    if (record.loss != Loss::IN_FLIGHT)
    {
        return record.loss;
    }
    // The MAC of a radio that is off keeps its packets for ever.
    const auto isOff = [](const auto& radio) {
        return radio.second->GetState() && radio.second->IsStateOff();
    };
    if (const auto [first, end] = radios.equal_range(record.holder);
        first != end && std::all_of(first, end, isOff))
    {
        return Loss::NODE_DOWN;
    }
    return record.cameAgain ? record.reported : Loss::IN_FLIGHT;
}

} // namespace ns3::eqpo

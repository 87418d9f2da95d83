// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-qos-collector.h"

#include "eqpo-air-meter.h"
#include "eqpo-control-meter.h"
#include "eqpo-traffic-source.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/eqpo-mac-losses.h"
#include "ns3/eqpo-protocol-numbers.h"
#include "ns3/eqpo-routing-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node-list.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-phy-state-helper.h"

#include <algorithm>
#include <list>
#include <numeric>
#include <unordered_map>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr uint16_t FIRST_SINK_PORT = 20000;

} // namespace

class QosCollector::Ledger
{
  public:
    struct Record
    {
        uint32_t flow{0};
        Time offeredAt;
        std::optional<Time> delay;
        uint32_t duplicates{0};
        uint8_t firstTtl{0};
        uint8_t lowestTtl{UINT8_MAX}; ///< with which it has been sent
        uint8_t hops{0};
        Loss loss{Loss::NO_ROUTE}; ///< until it is seen leaving its socket
        uint32_t holder{0};        ///< the node that it has got furthest to
        uint32_t bytes{0};
        uint32_t frames{0};
        bool retransmitted{false};
        double energyJ{0};
        /// Nothing until eqpo has forwarded it.
        std::optional<bool> onFront;
        Qos::Waits waits;
        /// Whether the sink reports its delivery, because IP does not see that.
        bool toldBySink{false};
        /// Whether it is routed below or above IP, so that its TTL tells nothing.
        bool besideIp{false};
        /// The nodes that have handed it to a device, or in that case have had it on the air.
        std::vector<uint32_t> senders;
        /// Whether the holder has got it again after sending it on, and may discard it in silence.
        bool cameAgain{false};
        /// The last loss that any node has reported, of whichever copy.
        Loss reported{Loss::IN_FLIGHT};

        bool WasSentBy(uint32_t node) const
        {
            return std::find(senders.begin(), senders.end(), node) != senders.end();
        }
    };

    explicit Ledger(const NodeContainer& watched)
        : air(watched, [this](uint64_t uid, const AirMeter::Charge& charge) { OnAir(uid, charge); })
    {
    }

    void Watch(Ptr<Node> node)
    {
        const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
        NS_ABORT_MSG_IF(!ipv4, "QosCollector: node " << node->GetId() << " has no IPv4 stack");
        nodes.Add(node);
        Connect(ipv4, "SendOutgoing", &Ledger::OnSent);
        Connect(ipv4, "Tx", &Ledger::OnTransmitted);
        Connect(ipv4, "Rx", &Ledger::OnReceived);
        Connect(ipv4, "LocalDeliver", &Ledger::OnDelivered);
        Connect(ipv4, "Drop", &Ledger::OnIpDrop);
        Connect(node->GetObject<RoutingProtocol>(), "Drop", &Ledger::OnEqpoDrop);
        Connect(node->GetObject<RoutingProtocol>(), "Forward", &Ledger::OnEqpoForward);
        Connect(node->GetObject<ArpL3Protocol>(), "Drop", &Ledger::Lose<Loss::ARP>);
        const auto trafficControl = node->GetObject<TrafficControlLayer>();
        Connect(trafficControl, "TcDrop", &Ledger::Lose<Loss::MAC_QUEUE>);
        for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); ++interface)
        {
            const Ptr<NetDevice> device = ipv4->GetNetDevice(interface);
            Connect(ipv4->GetInterface(interface)->GetArpCache(), "Drop", &Ledger::Lose<Loss::ARP>);
            Connect(trafficControl->GetRootQueueDiscOnDevice(device), "Drop", &Ledger::OnQueueDrop);
            if (!IsMeshPoint(device))
            {
                WatchDevice(device);
                continue;
            }
            m_meshNodes.insert(node->GetId());
            for (uint32_t i = 0; i < node->GetNDevices(); ++i)
            {
                WatchDevice(node->GetDevice(i));
                for (const Ptr<WifiPhy>& phy : WifiParts::Of(node->GetDevice(i)).phys)
                {
                    control.WatchMesh(phy);
                }
            }
        }
    }

    Record& Offer(const Packet& packet, uint32_t flow)
    {
        m_indices[packet.GetUid()] = records.size();
        Record& record = records.emplace_back();
        record.flow = flow;
        record.bytes = packet.GetSize();
        record.offeredAt = Simulator::Now();
        return record;
    }

    void OnSunk(uint64_t uid)
    {
        if (Record* record = Find(uid); record != nullptr && record->toldBySink)
        {
            Deliver(*record);
        }
    }

    /// @return whether the node has radios, and all are off; its MAC then keeps packets for ever
    bool IsOff(uint32_t node) const
    {
        const auto [first, last] = m_phys.equal_range(node);
        return first != last && std::all_of(first, last, [](const auto& phy) {
                   return phy.second->GetState() && phy.second->IsStateOff();
               });
    }

    /// @return the last thing that has happened to a packet that was not delivered
    Loss FateOf(const Record& record) const
    {
        if (record.loss != Loss::IN_FLIGHT)
        {
            return record.loss;
        }
        if (IsOff(record.holder))
        {
            return Loss::NODE_DOWN;
        }
        return record.cameAgain ? record.reported : Loss::IN_FLIGHT;
    }

    NodeContainer nodes;
    std::vector<Record> records;
    ControlMeter control;
    /// By node.
    std::map<uint32_t, uint64_t> relayed;
    std::vector<std::unique_ptr<TrafficSource>> flows;
    Time deadline{MilliSeconds(150)};
    AirMeter air;

  private:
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
            Connect(mac, "AckedMpdu", &Ledger::OnAcknowledged);
            m_macLosses.emplace_back(mac, [this](auto reason, const compat::Mpdu& mpdu) {
                OnMacDrop(reason, mpdu);
            });
        }
        for (const Ptr<WifiPhy>& phy : parts.phys)
        {
            m_phys.emplace(device->GetNode()->GetId(), phy);
        }
        if (parts.macs.empty())
        {
            Connect(device, "MacTxDrop", &Ledger::Lose<Loss::MAC_QUEUE>);
        }
    }

    static void Deliver(Record& record)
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

    Record* Find(const Packet& packet)
    {
        return Find(packet.GetUid());
    }

    Record* Find(uint64_t uid)
    {
        const auto found = m_indices.find(uid);
        return found != m_indices.end() ? &records[found->second] : nullptr;
    }

    /// A node whose ACK was lost reports a packet that has in fact gone on. Only the holder's word
    /// counts, unless what it holds is a spare copy.
    template <Loss CAUSE>
    void Lose(Ptr<const Packet> packet)
    {
        Record* record = Find(*packet);
        if (record == nullptr)
        {
            return;
        }
        record->reported = CAUSE;
        if (record->holder == Simulator::GetContext() || CAUSE == Loss::NODE_DOWN)
        {
            record->loss = CAUSE;
        }
    }

    void OnSent(const Ipv4Header& /* header */, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        if (Record* record = Find(*packet))
        {
            record->loss = Loss::IN_FLIGHT;
        }
    }

    void OnTransmitted(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t interface)
    {
        if (interface == 0)
        {
            return;
        }
        const Ptr<Packet> payload = packet->Copy();
        Ipv4Header header;
        payload->RemoveHeader(header);
        const uint32_t node = ipv4->GetObject<Node>()->GetId();
        const bool dsr = header.GetProtocol() == DSR_PROTOCOL;
        Record* record = Find(*packet);
        if ((record == nullptr || dsr) && !IsOff(node))
        {
            control.OnHandedDown(header, *payload);
        }
        if (record != nullptr && (dsr || m_meshNodes.count(node) != 0))
        {
            record->besideIp = true;
            record->toldBySink |= dsr;
            record->holder = node;
            record->loss = Loss::IN_FLIGHT;
        }
        else if (record != nullptr)
        {
            // The same node hands it to a device again, and it is no further fragment.
            record->retransmitted |= header.GetTtl() >= record->lowestTtl &&
                                     record->firstTtl != 0 && header.GetFragmentOffset() == 0;
            if (record->firstTtl != 0 && header.GetTtl() < record->lowestTtl)
            {
                ++relayed[node];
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
                record->holder = node;
                record->loss = Loss::IN_FLIGHT;
            }
        }
    }

    void OnReceived(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t /* interface */)
    {
        if (Record* record = Find(*packet))
        {
            // A copy that follows a lost ACK does not undo what has happened further on.
            Ipv4Header header;
            packet->PeekHeader(header);
            if (record->loss != Loss::IN_FLIGHT && header.GetTtl() > record->lowestTtl)
            {
                return;
            }
            record->holder = ipv4->GetObject<Node>()->GetId();
            record->cameAgain = !record->besideIp && record->WasSentBy(record->holder);
            record->loss = Loss::IN_FLIGHT;
        }
    }

    void OnDelivered(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        Record* record = Find(*packet);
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
            Deliver(*record);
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
        else if (cause == DropCause::REVISIT)
        {
            Lose<Loss::LOOP>(packet);
        }
    }

    void OnEqpoForward(Ptr<const Packet> packet, const Departure& departure)
    {
        if (Record* record = Find(*packet); record != nullptr && !record->delay)
        {
            record->onFront = record->onFront.value_or(true) && departure.onFront;
            record->waits.routeMs += 1000 * departure.awaitingRoute.GetSeconds();
            record->waits.repairMs += 1000 * departure.inRepair.GetSeconds();
            record->waits.queueMs += 1000 * departure.queued.GetSeconds();
        }
    }

    void OnQueueDrop(Ptr<const QueueDiscItem> item)
    {
        Lose<Loss::MAC_QUEUE>(item->GetPacket());
    }

    void OnMacDrop(WifiMacDropReason reason, const compat::Mpdu& mpdu)
    {
        for (const Ptr<const Packet>& packet : PacketsIn(mpdu))
        {
            reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT ? Lose<Loss::MAC_RETRIES>(packet)
                                                        : Lose<Loss::MAC_QUEUE>(packet);
        }
    }

    /// If the next node's IP layer has not had it by now, its MAC holds it back to reorder frames.
    void OnAcknowledged(Ptr<const compat::Mpdu> mpdu)
    {
        for (const Ptr<const Packet>& packet : PacketsIn(*mpdu))
        {
            if (Record* record = Find(*packet);
                record != nullptr && record->loss == Loss::IN_FLIGHT && !record->besideIp &&
                record->holder == Simulator::GetContext())
            {
                record->loss = Loss::MAC_QUEUE;
            }
        }
    }

    void OnAir(uint64_t uid, const AirMeter::Charge& charge)
    {
        if (Record* record = Find(uid))
        {
            record->energyJ += charge.energyJ;
            record->frames += charge.frame ? 1 : 0;
            record->retransmitted |= charge.repeated;
            if (record->besideIp && charge.frame)
            {
                NoteSender(*record, charge.sender);
            }
        }
    }

    void NoteSender(Record& record, uint32_t node)
    {
        if (record.WasSentBy(node))
        {
            record.retransmitted = true;
            return;
        }
        relayed[node] += record.senders.empty() ? 0 : 1;
        record.senders.push_back(node);
        record.holder = node;
        record.loss = Loss::IN_FLIGHT;
    }

    std::unordered_map<uint64_t, std::size_t> m_indices;
    std::set<uint32_t> m_meshNodes;
    std::multimap<uint32_t, Ptr<WifiPhy>> m_phys;
    std::list<MacLosses> m_macLosses;
    Connections m_connections;
};

double
Qos::DelayQuantileMs(double share) const
{
    const auto count = static_cast<double>(delaysMs.size());
    return delaysMs.empty()
               ? NAN
               : delaysMs[static_cast<std::size_t>(
                              std::clamp(std::ceil(share * count - 1e-9), 1.0, count)) -
                          1];
}

QosCollector::QosCollector(const NodeContainer& nodes)
    : m_ledger(std::make_unique<Ledger>(nodes))
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        m_ledger->Watch(nodes.Get(i));
    }
}

QosCollector::~QosCollector() = default;

uint32_t
QosCollector::AddFlow(const Traffic& traffic)
{
    NS_ABORT_MSG_UNLESS(
        traffic.packetsPerSecond > 0 && traffic.dscp < 64 && traffic.start < traffic.stop,
        "QosCollector: a flow needs a positive rate, a DSCP below 64, and a start before its stop");
    NS_ABORT_MSG_IF(
        traffic.pattern == Pattern::ON_OFF &&
            (!traffic.meanOn.IsStrictlyPositive() || traffic.meanOff.IsStrictlyNegative()),
        "QosCollector: an on/off flow needs a positive mean time on, and no negative one off");
    NS_ABORT_MSG_IF(traffic.pattern == Pattern::TCP && traffic.bytes == 0,
                    "QosCollector: a TCP flow needs a segment size");
    const auto receiver =
        std::find_if(m_ledger->nodes.Begin(), m_ledger->nodes.End(), [&](Ptr<Node> node) {
            return node->GetObject<Ipv4>()->GetInterfaceForAddress(traffic.destination) >= 0;
        });
    NS_ABORT_MSG_IF(receiver == m_ledger->nodes.End(),
                    "QosCollector: no watched node has the address " << traffic.destination);
    const auto flow = static_cast<uint32_t>(m_ledger->flows.size());
    Ledger* ledger = m_ledger.get();
    const bool tcp = traffic.pattern == Pattern::TCP;
    ledger->flows.push_back(TrafficSource::Start(
        traffic,
        *receiver,
        FIRST_SINK_PORT + flow,
        {[=](const Packet& packet) { ledger->Offer(packet, flow).toldBySink = tcp; },
         [=](uint64_t packet) { ledger->OnSunk(packet); }}));
    return flow;
}

void
QosCollector::Offer(Ptr<const Packet> packet, uint32_t flow)
{
    m_ledger->Offer(*packet, flow);
}

void
QosCollector::AddControlPort(uint16_t port)
{
    m_ledger->control.AddPort(port);
}

void
QosCollector::SetDeadline(Time deadline)
{
    m_ledger->deadline = deadline;
}

double
QosCollector::GetTxEnergy(Ptr<const Node> node) const
{
    return m_ledger->air.EnergyJ(node);
}

uint64_t
QosCollector::GetControlBytes() const
{
    return m_ledger->control.Bytes();
}

uint64_t
QosCollector::GetBusiestRelayLoad() const
{
    uint64_t most = 0;
    for (const auto& [node, packets] : m_ledger->relayed)
    {
        most = std::max(most, packets);
    }
    return most;
}

uint64_t
QosCollector::GetControlPackets() const
{
    return m_ledger->control.Packets();
}

std::vector<Tally>
QosCollector::GetTimeline(Time start, Time step, std::size_t steps) const
{
    NS_ABORT_MSG_UNLESS(step.IsStrictlyPositive(),
                        "QosCollector: a timeline needs a positive step");
    std::vector<Tally> timeline(steps);
    for (const Ledger::Record& record : m_ledger->records)
    {
        const std::size_t index = (record.offeredAt - start).GetTimeStep() / step.GetTimeStep();
        if (record.offeredAt >= start && index < steps)
        {
            ++timeline[index].offered;
            timeline[index].delivered += record.delay ? 1 : 0;
            timeline[index].inTime += record.delay && *record.delay <= m_ledger->deadline ? 1 : 0;
        }
    }
    return timeline;
}

Qos
QosCollector::GetQos(std::optional<uint32_t> flow) const
{
    Qos qos;
    std::map<uint32_t, double> lastDelaysMs;
    double hops = 0;
    double variationMs = 0;
    for (const Ledger::Record& record : m_ledger->records)
    {
        if (flow.value_or(record.flow) != record.flow)
        {
            continue;
        }
        ++qos.offered;
        qos.dataFrames += record.frames;
        qos.retransmitted += record.retransmitted ? 1 : 0;
        qos.txEnergyJ += record.energyJ;
        if (!record.delay)
        {
            ++qos.lost.at(static_cast<std::size_t>(m_ledger->FateOf(record)));
            continue;
        }
        const double delayMs = 1000 * record.delay->GetSeconds();
        variationMs += std::abs(
            delayMs -
            std::exchange(lastDelaysMs.try_emplace(record.flow, delayMs).first->second, delayMs));
        qos.delaysMs.push_back(delayMs);
        qos.duplicates += record.duplicates;
        qos.onFront += record.onFront.value_or(false) ? 1 : 0;
        if (*record.delay <= m_ledger->deadline)
        {
            ++qos.inTime;
        }
        else
        {
            const Qos::Waits& waits = record.waits;
            qos.late.routeMs += waits.routeMs;
            qos.late.repairMs += waits.repairMs;
            qos.late.queueMs += waits.queueMs;
            // A copy or a fragment may have waited beside it.
            qos.late.macMs +=
                std::max(0.0, delayMs - waits.routeMs - waits.repairMs - waits.queueMs);
        }
        qos.deliveredBytes += record.bytes;
        hops += record.hops;
    }
    const auto mean = [](double sum, std::size_t count) {
        return count > 0 ? sum / static_cast<double>(count) : NAN;
    };
    qos.delivered = qos.delaysMs.size();
    qos.delayMeanMs =
        mean(std::accumulate(qos.delaysMs.begin(), qos.delaysMs.end(), 0.0), qos.delivered);
    qos.jitterMs = mean(variationMs, qos.delivered - lastDelaysMs.size());
    qos.hopsMean = mean(hops, qos.delivered);
    std::sort(qos.delaysMs.begin(), qos.delaysMs.end());
    return qos;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-qos-collector.h"

#include "eqpo-air-meter.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/eqpo-agenda.h"
#include "ns3/eqpo-mac-losses.h"
#include "ns3/eqpo-routing-protocol.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node-list.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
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

constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;
constexpr uint16_t DSDV_PORT = 269;
constexpr uint16_t FIRST_SINK_PORT = 20000;

void
Discard(Ptr<Socket> socket)
{
    socket->Recv();
}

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
                m_phys.emplace(node->GetId(), phy);
            }
            if (parts.macs.empty())
            {
                Connect(device, "MacTxDrop", &Ledger::Lose<Loss::MAC_QUEUE>);
            }
        }
    }

    void Offer(const Packet& packet, uint32_t flow)
    {
        m_indices[packet.GetUid()] = records.size();
        Record& record = records.emplace_back();
        record.flow = flow;
        record.bytes = packet.GetSize();
        record.offeredAt = Simulator::Now();
    }

    void Send(const Traffic& traffic, Ptr<Socket> socket, uint32_t flow, uint64_t number)
    {
        const auto timeOf = [&](uint64_t n) {
            return Seconds(static_cast<double>(n) / traffic.packetsPerSecond);
        };
        const auto packet = Create<Packet>(traffic.bytes);
        Offer(*packet, flow);
        socket->Send(packet);
        if (traffic.start + timeOf(number + 1) < traffic.stop)
        {
            agenda.After(
                timeOf(number + 1) - timeOf(number),
                [this, traffic, socket, flow, number] { Send(traffic, socket, flow, number + 1); });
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

    NodeContainer nodes;
    std::vector<Record> records;
    std::set<uint16_t> controlPorts{CONTROL_PORT, AODV_PORT, OLSR_PORT, DSDV_PORT};
    uint64_t controlBytes{0};
    uint32_t flows{0};
    Time deadline{MilliSeconds(150)};
    AirMeter air;
    Agenda agenda;

  private:
    template <typename Sink>
    void Connect(Ptr<Object> source, const char* name, Sink sink)
    {
        m_connections.Add(source, name, sink, this);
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
    /// counts.
    template <Loss CAUSE>
    void Lose(Ptr<const Packet> packet)
    {
        Record* record = Find(*packet);
        if (record != nullptr &&
            (record->holder == Simulator::GetContext() || CAUSE == Loss::NODE_DOWN))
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
        UdpHeader udp;
        if (Record* record = Find(*packet))
        {
            // The same node hands it to a device again, and it is no further fragment.
            record->retransmitted |= header.GetTtl() >= record->lowestTtl &&
                                     record->firstTtl != 0 && header.GetFragmentOffset() == 0;
            if (header.GetTtl() <= record->lowestTtl)
            {
                record->firstTtl = std::max(record->firstTtl, header.GetTtl());
                record->lowestTtl = header.GetTtl();
                record->holder = ipv4->GetObject<Node>()->GetId();
                record->loss = Loss::IN_FLIGHT;
            }
        }
        else if (header.GetProtocol() == UdpL4Protocol::PROT_NUMBER)
        {
            // Only the first fragment has the port; the others follow it at once.
            if (header.GetFragmentOffset() == 0 && payload->PeekHeader(udp) > 0 &&
                controlPorts.count(udp.GetDestinationPort()) != 0)
            {
                m_lastControl = packet->GetUid();
            }
            if (m_lastControl == packet->GetUid())
            {
                controlBytes += packet->GetSize();
            }
        }
    }

    void OnReceived(Ptr<const Packet> packet, Ptr<Ipv4> ipv4, uint32_t /* interface */)
    {
        if (Record* record = Find(*packet))
        {
            record->holder = ipv4->GetObject<Node>()->GetId();
            record->loss = Loss::IN_FLIGHT;
        }
    }

    void OnDelivered(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        Record* record = Find(*packet);
        if (record == nullptr || header.GetProtocol() != UdpL4Protocol::PROT_NUMBER)
        {
            return;
        }
        if (record->delay)
        {
            ++record->duplicates;
            return;
        }
        record->delay = Simulator::Now() - record->offeredAt;
        // AODV and DSDV lower the TTL of a packet that they have deferred, so it counts from the
        // first real hop.
        record->hops = record->firstTtl == 0 ? 0 : record->firstTtl - header.GetTtl() + 1;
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
            if (const Record* record = Find(*packet);
                record != nullptr && record->loss == Loss::IN_FLIGHT)
            {
                Lose<Loss::MAC_QUEUE>(packet);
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
        }
    }

    std::unordered_map<uint64_t, std::size_t> m_indices;
    std::optional<uint64_t> m_lastControl;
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
    const auto receiver =
        std::find_if(m_ledger->nodes.Begin(), m_ledger->nodes.End(), [&](Ptr<Node> node) {
            return node->GetObject<Ipv4>()->GetInterfaceForAddress(traffic.destination) >= 0;
        });
    NS_ABORT_MSG_IF(receiver == m_ledger->nodes.End(),
                    "QosCollector: no watched node has the address " << traffic.destination);
    const uint32_t flow = m_ledger->flows++;
    const auto port = static_cast<uint16_t>(FIRST_SINK_PORT + flow);
    const Ptr<Socket> sink = (*receiver)->GetObject<UdpL4Protocol>()->CreateSocket();
    const int failed = sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    NS_ABORT_MSG_IF(failed != 0, "QosCollector: UDP port " << port << " is taken");
    sink->SetRecvCallback(MakeCallback(&Discard));

    const Ptr<Socket> socket = traffic.source->GetObject<UdpL4Protocol>()->CreateSocket();
    socket->Connect(InetSocketAddress(traffic.destination, port));
    socket->SetIpTos(traffic.dscp << 2);
    m_ledger->agenda.AfterAt(traffic.source->GetId(),
                             traffic.start,
                             [ledger = m_ledger.get(), traffic, socket, flow] {
                                 ledger->Send(traffic, socket, flow, 0);
                             });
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
    m_ledger->controlPorts.insert(port);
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
    return m_ledger->controlBytes;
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
            const bool buried = record.loss == Loss::IN_FLIGHT && m_ledger->IsOff(record.holder);
            ++qos.lost.at(static_cast<std::size_t>(buried ? Loss::NODE_DOWN : record.loss));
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

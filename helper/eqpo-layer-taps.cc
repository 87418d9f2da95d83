// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-layer-taps.h"

#include "model/link/eqpo-mac-losses.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-phy-state-helper.h"

#include <algorithm>
#include <list>

namespace ns3::eqpo
{

class LayerTaps::Sinks
{
  public:
    Sinks(Ptr<Node> node, PacketLedger& ledger, ControlMeter& control)
        : m_node(node->GetId()),
          m_ledger(ledger),
          m_control(control)
    {
        const auto ipv4 = node->GetObject<Ipv4L3Protocol>();
        NS_ABORT_MSG_IF(!ipv4, "QosCollector: node " << m_node << " has no IPv4 stack");
        Connect(ipv4, "SendOutgoing", &Sinks::OnSent);
        Connect(ipv4, "Tx", &Sinks::OnTransmitted);
        Connect(ipv4, "Rx", &Sinks::OnReceived);
        Connect(ipv4, "LocalDeliver", &Sinks::OnDelivered);
        Connect(ipv4, "Drop", &Sinks::OnIpDrop);
        Connect(node->GetObject<RoutingProtocol>(), "Drop", &Sinks::OnEqpoDrop);
        Connect(node->GetObject<RoutingProtocol>(), "Forward", &Sinks::OnEqpoForward);
        Connect(node->GetObject<RoutingProtocol>(), "FrontComputed", &Sinks::OnEqpoFront);
        Connect(node->GetObject<ArpL3Protocol>(), "Drop", &Sinks::Lose<Loss::ARP>);
        const auto trafficControl = node->GetObject<TrafficControlLayer>();
        Connect(trafficControl, "TcDrop", &Sinks::Lose<Loss::MAC_QUEUE>);
        for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); ++interface)
        {
            const Ptr<NetDevice> device = ipv4->GetNetDevice(interface);
            Connect(ipv4->GetInterface(interface)->GetArpCache(), "Drop", &Sinks::Lose<Loss::ARP>);
            Connect(trafficControl->GetRootQueueDiscOnDevice(device), "Drop", &Sinks::OnQueueDrop);
            if (!IsMeshPoint(device))
            {
                WatchDevice(device);
                continue;
            }
            m_mesh = true;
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

    bool IsOff() const
    {
        return !m_phys.empty() && std::all_of(m_phys.begin(), m_phys.end(), [](Ptr<WifiPhy> phy) {
            return phy->GetState() && phy->IsStateOff();
        });
    }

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
            Connect(mac, "AckedMpdu", &Sinks::OnAcknowledged);
            m_macLosses.emplace_back(mac, [this](auto reason, const compat::Mpdu& mpdu) {
                OnMacDrop(reason, mpdu);
            });
        }
        m_phys.insert(m_phys.end(), parts.phys.begin(), parts.phys.end());
        if (parts.macs.empty())
        {
            Connect(device, "MacTxDrop", &Sinks::Lose<Loss::MAC_QUEUE>);
        }
    }

    template <Loss CAUSE>
    void Lose(Ptr<const Packet> packet)
    {
        m_ledger.OnLost(packet->GetUid(), Simulator::GetContext(), CAUSE);
    }

    void OnSent(const Ipv4Header& /* header */, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        m_ledger.OnSent(packet->GetUid());
    }

    void OnTransmitted(Ptr<const Packet> packet, Ptr<Ipv4> /* ipv4 */, uint32_t interface)
    {
        if (interface == 0)
        {
            return;
        }
        const Ptr<Packet> payload = packet->Copy();
        Ipv4Header header;
        payload->RemoveHeader(header);
        const bool dsr = header.GetProtocol() == DSR_PROTOCOL;
        if ((m_ledger.Find(m_ledger.Recognize(*packet)) == nullptr || dsr) && !IsOff())
        {
            m_control.OnHandedDown(header, *payload);
        }
        m_ledger.OnHandedDown(packet->GetUid(), m_node, header, dsr || m_mesh);
    }

    void OnReceived(Ptr<const Packet> packet, Ptr<Ipv4> /* ipv4 */, uint32_t /* interface */)
    {
        if (m_ledger.Find(m_ledger.Recognize(*packet)) != nullptr)
        {
            Ipv4Header header;
            packet->PeekHeader(header);
            m_ledger.OnReceived(packet->GetUid(), m_node, header);
        }
    }

    void OnDelivered(const Ipv4Header& header, Ptr<const Packet> packet, uint32_t /* interface */)
    {
        m_ledger.OnPassedUp(m_ledger.Recognize(*packet), header);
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

    void OnEqpoFront(const FrontRecord& front)
    {
        m_ledger.fronts.Add(front);
    }

    void OnEqpoForward(Ptr<const Packet> packet, const Departure& departure)
    {
        if (PacketRecord* record = m_ledger.Find(packet->GetUid());
            record != nullptr && !record->delay)
        {
            record->onFront =
                record->onFront.value_or(true) && m_ledger.fronts.Hold(departure.route);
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

    void OnAcknowledged(Ptr<const compat::Mpdu> mpdu)
    {
        for (const Ptr<const Packet>& packet : PacketsIn(*mpdu))
        {
            m_ledger.OnAcknowledged(packet->GetUid(), Simulator::GetContext());
        }
    }

    uint32_t m_node;
    PacketLedger& m_ledger;
    ControlMeter& m_control;
    bool m_mesh{false};
    std::vector<Ptr<WifiPhy>> m_phys;
    std::list<MacLosses> m_macLosses;
    Connections m_connections;
};

LayerTaps::LayerTaps(Ptr<Node> node, PacketLedger& ledger, ControlMeter& control)
    : m_sinks(std::make_unique<Sinks>(node, ledger, control))
{
}

LayerTaps::~LayerTaps() = default;

bool
LayerTaps::IsOff() const
{
    return m_sinks->IsOff();
}

} // namespace ns3::eqpo

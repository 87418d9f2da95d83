// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-drop-reporter.h"

#include "model/eqpo-compat.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/config.h"
#include "ns3/icmpv4-l4-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-queue-disc-item.h"
#include "ns3/log.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

/// See DropReporter::MarkAsCopy().
class CopyTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type =
            TypeId("ns3::eqpo::CopyTag").SetParent<Tag>().AddConstructor<CopyTag>();
        return type;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 0;
    }

    void Serialize(TagBuffer /* buffer */) const override
    {
    }

    void Deserialize(TagBuffer /* buffer */) override
    {
    }

    void Print(std::ostream& out) const override
    {
        out << "sent again";
    }
};

bool
IsMarkedAsCopy(const Packet& payload)
{
    CopyTag tag;
    return payload.PeekPacketTag(tag);
}

/// The wait to which FlowMonitor's default has been raised; zero if it has not.
double g_raisedToS = 0;

/// Sets FlowMonitor's default wait, or for zero restores it, unless the user has set one.
void
SetMaxPerHopDelay(double seconds)
{
    // The names keep flow-monitor out of the module's dependencies.
    TypeId monitor;
    TypeId::AttributeInformation attribute;
    if (!TypeId::LookupByNameFailSafe("ns3::FlowMonitor", &monitor) ||
        !monitor.LookupAttributeByName("MaxPerHopDelay", &attribute))
    {
        return;
    }
    const auto secondsIn = [&](Ptr<const AttributeValue> value) {
        return Time(value->SerializeToString(attribute.checker)).GetSeconds();
    };
    const double presentS = secondsIn(attribute.initialValue);
    const double originalS = secondsIn(attribute.originalInitialValue);
    if (presentS == std::exchange(g_raisedToS, seconds) || presentS == originalS)
    {
        Config::SetDefault("ns3::FlowMonitor::MaxPerHopDelay",
                           TimeValue(Seconds(std::max(seconds, originalS))));
    }
}

} // namespace

DropReporter::DropReporter(Context& context, Ptr<Ipv4> ipv4)
    : m_context(context),
      m_ipv4(ipv4->GetObject<Ipv4L3Protocol>())
{
}

void
DropReporter::Update()
{
    Connections& connections = m_connections.emplace();
    const auto trafficControl = m_ipv4->GetObject<TrafficControlLayer>();
    connections.Add(m_ipv4, "Drop", &DropReporter::OnIpDrop, this);
    connections.Add(m_ipv4->GetObject<ArpL3Protocol>(),
                    "Drop",
                    &DropReporter::OnDrop<DropCause::ARP>,
                    this);
    connections.Add(trafficControl, "TcDrop", &DropReporter::OnDrop<DropCause::QUEUE_FULL>, this);
    for (uint32_t interface = 1; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        connections.Add(m_ipv4->GetInterface(interface)->GetArpCache(),
                        "Drop",
                        &DropReporter::OnDrop<DropCause::ARP>,
                        this);
        connections.Add(trafficControl->GetRootQueueDiscOnDevice(m_ipv4->GetNetDevice(interface)),
                        "Drop",
                        &DropReporter::OnQueueDiscDrop,
                        this);
    }
}

void
DropReporter::Drop(const Datagram& datagram, DropCause cause)
{
    // "Network unreachable" would be untrue of any other drop, and add to the load that caused it.
    if (!m_error.IsNull() && !IsMarkedAsCopy(*datagram.payload) &&
        (cause == DropCause::NO_ROUTE || !compat::ErrorCallbackSendsIcmp<Icmpv4L4Protocol>(0)))
    {
        m_notifyingIp = true;
        m_error(datagram.payload, datagram.header, Socket::ERROR_NOROUTETOHOST);
        m_notifyingIp = false;
    }
    Report(datagram.payload, datagram.header, cause);
}

void
DropReporter::Report(Ptr<const Packet> payload, const Ipv4Header& header, DropCause cause) const
{
    if (m_ipv4->IsUnicast(header.GetDestination()) && !IsControl(header, *payload))
    {
        NS_LOG_STATIC_TEMPLATE_DEFINE("EqpoForwarder");
        NS_LOG_INFO(FlowOf(header) << ": " << m_context.self << " drops a packet: " << cause);
        m_context.traces.drop(payload, header, cause);
    }
}

void
DropReporter::OnIpDrop(const Ipv4Header& header,
                       Ptr<const Packet> payload,
                       Ipv4L3Protocol::DropReason reason,
                       Ptr<Ipv4> /* ipv4 */,
                       uint32_t /* interface */)
{
    // A datagram that is never completed has been reported where its fragment was lost.
    if (!m_notifyingIp && reason != Ipv4L3Protocol::DROP_FRAGMENT_TIMEOUT)
    {
        Report(payload,
               header,
               reason == Ipv4L3Protocol::DROP_TTL_EXPIRED      ? DropCause::TTL_EXPIRED
               : reason == Ipv4L3Protocol::DROP_INTERFACE_DOWN ? DropCause::INTERFACE_DOWN
                                                               : DropCause::NO_ROUTE);
    }
}

void
DropReporter::OnQueueDiscDrop(Ptr<const QueueDiscItem> item)
{
    if (const auto ipv4 = DynamicCast<const Ipv4QueueDiscItem>(item))
    {
        Report(ipv4->GetPacket(), ipv4->GetHeader(), DropCause::CONGESTION);
    }
}

template <DropCause CAUSE>
void
DropReporter::OnDrop(Ptr<const Packet> packet)
{
    if (uint8_t first = 0; packet->CopyData(&first, 1) == 1 && first >> 4 == 4)
    {
        const Ptr<Packet> payload = packet->Copy();
        Ipv4Header header;
        payload->RemoveHeader(header);
        Report(payload, header, CAUSE);
    }
}

void
DropReporter::MarkAsCopy(const Packet& payload)
{
    if (!IsMarkedAsCopy(payload))
    {
        payload.AddPacketTag(CopyTag());
    }
}

void
DropReporter::MakeFlowMonitorWait(Time wait)
{
    // A packet also spends some time in the MAC.
    if (const double wantedS = std::ceil(wait.GetSeconds()) + 2; wantedS > g_raisedToS)
    {
        SetMaxPerHopDelay(wantedS);
        Simulator::ScheduleDestroy(&SetMaxPerHopDelay, 0.0);
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-user-script.h"

#include "helper/eqpo-adhoc-setup.h"
#include "model/eqpo-protocol-numbers.h"

#include "ns3/aodv-helper.h"
#include "ns3/bulk-send-helper.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"

namespace ns3::eqpo
{

UserScript::UserScript(uint32_t run)
    : loss(CreateObject<LogDistancePropagationLossModel>())
{
    RngSeedManager::SetRun(run);
}

UserScript::~UserScript()
{
    Simulator::Destroy();
    Config::Reset();
}

void
UserScript::Place(const std::vector<Vector>& positions)
{
    for (const Vector& position : positions)
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(position);
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    }
}

void
UserScript::Line(uint32_t count, double spacingM)
{
    for (uint32_t i = 0; i < count; ++i)
    {
        Place({{i * spacingM, 0, 0}});
    }
}

void
UserScript::Swarm(uint32_t count, double sideM, double speed)
{
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(29999);
    nodes.Create(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        const auto mobility = CreateObjectWithAttributes<RandomDirection2dMobilityModel>(
            "Bounds",
            RectangleValue({0, sideM, 0, sideM}),
            "Speed",
            StringValue("ns3::ConstantRandomVariable[Constant=" + std::to_string(speed) + "]"));
        mobility->AssignStreams(30000 + 10 * i);
        mobility->SetPosition({random->GetValue(0, sideM), random->GetValue(0, sideM), 0});
        nodes.Get(i)->AggregateObject(mobility);
    }
}

void
UserScript::Fade(double nakagamiM) const
{
    const DoubleValue m(nakagamiM);
    loss->SetNext(
        CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m));
    loss->AssignStreams(1);
}

void
UserScript::Build(const std::function<void()>& beforeAddresses)
{
    devices = wifi.Install(nodes, loss);
    AodvHelper aodv;
    OlsrHelper olsr;
    Ipv4ListRoutingHelper list;
    list.Add(eqpo, 5);
    list.Add(Ipv4StaticRoutingHelper(), routing == Routing::STATIC_THEN_EQPO ? 10 : 0);
    const std::array<const Ipv4RoutingHelper*, 5> helpers{&eqpo, &list, &list, &aodv, &olsr};
    InternetStackHelper stack;
    stack.SetRoutingHelper(*helpers.at(static_cast<std::size_t>(routing)));
    stack.Install(nodes);
    stack.AssignStreams(nodes, 1000);
    eqpo.AssignStreams(nodes, 5000);
    aodv.AssignStreams(nodes, 6000);
    olsr.AssignStreams(nodes, 7000);
    beforeAddresses();
    const auto interfaces = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        addresses.push_back(interfaces.GetAddress(i));
        if (ProtocolOf(i))
        {
            ProtocolOf(i)->TraceConnectWithoutContext("Drop",
                                                      MakeCallback(&UserScript::OnDrop, this));
        }
    }
    if (fillArp)
    {
        FillArpCaches(nodes);
    }
}

uint32_t
UserScript::AddHost(uint32_t gateway, Ipv4Address address, Ipv4Address network, Ipv4Mask mask)
{
    const uint32_t host = nodes.GetN();
    nodes.Create(1);
    InternetStackHelper().Install(nodes.Get(host));
    PointToPointHelper cable;
    cable.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    const auto wire = Ipv4AddressHelper(Ipv4Address(0xac100000 + (host << 8)), "255.255.255.0")
                          .Assign(cable.Install(nodes.Get(gateway), nodes.Get(host)));
    const auto [near, nearInterface] = wire.Get(0);
    const auto [far, farInterface] = wire.Get(1);
    // The host's packets take its first address for their source.
    const Ipv4InterfaceAddress onWire = far->GetAddress(farInterface, 0);
    far->RemoveAddress(farInterface, 0);
    far->AddAddress(farInterface, {address, Ipv4Mask::GetOnes()});
    far->AddAddress(farInterface, onWire);
    ProtocolOf(gateway)->ExcludeInterface(nearInterface);
    ProtocolOf(gateway)->AddNetwork(network, mask);
    const Ipv4StaticRoutingHelper routes;
    routes.GetStaticRouting(near)->AddNetworkRouteTo(network,
                                                     mask,
                                                     onWire.GetLocal(),
                                                     nearInterface);
    routes.GetStaticRouting(far)->SetDefaultRoute(wire.GetAddress(0), farInterface);
    addresses.push_back(address);
    return host;
}

Ptr<RadioEnergyModel>
UserScript::AddBattery(uint32_t node, double joules)
{
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(joules));
    battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(0));
    const auto source = battery.Install(nodes.Get(node)).Get(0);
    return DynamicCast<RadioEnergyModel>(energyHelper.Install(devices.Get(node), source).Get(0));
}

void
UserScript::Recharge(uint32_t node) const
{
    BatteryOf(node)->SetAttribute("BasicEnergySourceInitialEnergyJ",
                                  DoubleValue(BatteryOf(node)->GetInitialEnergy()));
}

Ptr<compat::EnergySource>
UserScript::BatteryOf(uint32_t node) const
{
    return nodes.Get(node)->GetObject<compat::EnergySourceContainer>()->Get(0);
}

Ptr<WifiPhy>
UserScript::PhyOf(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy();
}

uint32_t
UserScript::Send(uint32_t from, uint32_t to, const Traffic& traffic)
{
    const auto flow = static_cast<uint32_t>(m_newest.size());
    m_newest.push_back(0);
    const auto sink = Socket::CreateSocket(nodes.Get(to), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), ++m_port));
    sink->SetRecvCallback(MakeCallback(&UserScript::OnReceive, this));
    const auto source = Socket::CreateSocket(nodes.Get(from), UdpSocketFactory::GetTypeId());
    source->Connect(InetSocketAddress(addresses[to], m_port));
    source->SetIpTos(traffic.dscp << 2);
    At(traffic.startS, from, [this, flow, source, traffic] { SendNext(flow, source, traffic); });
    return flow;
}

void
UserScript::SendNext(uint32_t flow, Ptr<Socket> socket, const Traffic& traffic)
{
    for (uint32_t i = 0; i < traffic.burst; ++i)
    {
        const std::vector<uint32_t> words(traffic.bytes / 4, m_records.size());
        Record& record = m_records.emplace_back(Record{flow, Simulator::Now()});
        // A socket that refuses a packet has told its user.
        record.dropped |=
            socket->Send(reinterpret_cast<const uint8_t*>(words.data()), traffic.bytes, 0) < 0;
    }
    const double gapS = traffic.burst / traffic.packetsPerSecond;
    if (Simulator::Now().GetSeconds() + 1.5 * gapS < traffic.stopS)
    {
        m_timers.After(Seconds(gapS),
                       [this, flow, socket, traffic] { SendNext(flow, socket, traffic); });
    }
}

Ptr<PacketSink>
UserScript::Download(uint32_t from, uint32_t to, double startS, double stopS)
{
    Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
    const char* tcp = "ns3::TcpSocketFactory";
    auto source =
        BulkSendHelper(tcp, InetSocketAddress(addresses[to], ++m_port)).Install(nodes.Get(from));
    source.Start(Seconds(startS));
    source.Stop(Seconds(stopS));
    PacketSinkHelper sink(tcp, InetSocketAddress(Ipv4Address::GetAny(), m_port));
    return DynamicCast<PacketSink>(sink.Install(nodes.Get(to)).Get(0));
}

void
UserScript::MoveAt(double seconds, uint32_t node, const Vector& position) const
{
    At(seconds, node, [this, node, position] {
        nodes.Get(node)->GetObject<MobilityModel>()->SetPosition(position);
    });
}

void
UserScript::At(double seconds, uint32_t node, std::function<void()> event) const
{
    m_timers.AfterAt(node, Seconds(seconds) - Simulator::Now(), std::move(event));
}

void
UserScript::RunUntil(double seconds)
{
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

uint32_t
UserScript::NumberOf(const Packet& payload)
{
    uint32_t number = 0;
    payload.CreateFragment(payload.GetSize() - 4, 4)
        ->CopyData(reinterpret_cast<uint8_t*>(&number), 4);
    return number;
}

void
UserScript::OnReceive(Ptr<Socket> socket)
{
    const uint32_t number = NumberOf(*socket->Recv());
    Record& record = m_records.at(number);
    if (record.arrivals++ == 0)
    {
        record.inTime = Simulator::Now() - record.sentAt <= MilliSeconds(150);
        record.overtaken = number < m_newest[record.flow];
        m_newest[record.flow] = std::max(number, m_newest[record.flow]);
    }
}

void
UserScript::OnDrop(Ptr<const Packet> payload, const Ipv4Header& header, DropCause cause)
{
    ++drops[cause];
    if (header.GetProtocol() == UDP_PROTOCOL && NumberOf(*payload) < m_records.size())
    {
        m_records[NumberOf(*payload)].dropped = true;
    }
}

UserScript::Tally
UserScript::Count(std::optional<uint32_t> flow) const
{
    Tally tally;
    for (const Record& record : m_records)
    {
        if (flow.value_or(record.flow) == record.flow)
        {
            ++tally.sent;
            tally.arrived += record.arrivals > 0 ? 1 : 0;
            tally.inTime += record.inTime ? 1 : 0;
            tally.twice += record.arrivals > 1 ? 1 : 0;
            tally.overtaken += record.overtaken ? 1 : 0;
            tally.missing += record.arrivals == 0 && !record.dropped ? 1 : 0;
        }
    }
    return tally;
}

std::size_t
UserScript::Waiting() const
{
    std::size_t waiting = 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        waiting += ProtocolOf(i) ? ProtocolOf(i)->GetQueueLength() : 0;
    }
    return waiting;
}

Ptr<RoutingProtocol>
UserScript::ProtocolOf(uint32_t node) const
{
    return nodes.Get(node)->GetObject<RoutingProtocol>();
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// A fifth of the relays acknowledge data and drop it. Each node listens whether its neighbours pass
// on what it has handed them, and its distrust becomes an objective.

#include "ns3/aodv-helper.h"
#include "ns3/core-module.h"
#include "ns3/eqpo-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/olsr-helper.h"
#include "ns3/propagation-module.h"

#include <iostream>

using namespace ns3;

namespace
{

// [watchdog]
/// What one node has seen its neighbours do.
struct Observer
{
    std::map<Address, Ipv4Address> addresses; // learned from their HELLOs
    std::map<Ipv4Address, int> handed;        // packets that they were to pass on
    std::map<Ipv4Address, int> passed;        // packets that they were heard to pass on

    void Forward(Ptr<const Packet> /* packet */, const eqpo::Departure& departure)
    {
        handed[departure.nextHop] += departure.nextHop != departure.flow.destination ? 1 : 0;
    }

    void Overhear(Ptr<NetDevice> /* device */,
                  Ptr<const Packet> packet,
                  uint16_t /* protocol */,
                  const Address& from,
                  const Address& /* to */,
                  NetDevice::PacketType /* type */)
    {
        Ipv4Header header;
        packet->PeekHeader(header);
        if (header.GetDestination().IsBroadcast())
        {
            addresses[from] = header.GetSource();
        }
        else if (addresses.count(from) > 0 && addresses[from] != header.GetSource())
        {
            ++passed[addresses[from]];
        }
    }

    /// Grows with each packet that vanishes, and forbids the link after three.
    double Distrust(Ipv4Address neighbor)
    {
        return passed[neighbor] > 0 ? 0 : handed[neighbor] > 3 ? HUGE_VAL : 1 + handed[neighbor];
    }
};

// [end]

void
Simulate(const std::string& name, const Ipv4RoutingHelper& routing, std::vector<Observer>& seen)
{
    NodeContainer nodes;
    nodes.Create(seen.size());
    const StringValue side("ns3::UniformRandomVariable[Max=750]");
    const auto field =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X", side, "Y", side);
    field->AssignStreams(0);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(field);
    const StringValue speed("ns3::UniformRandomVariable[Min=0.5|Max=2]");
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              speed,
                              "PositionAllocator",
                              PointerValue(field));
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, 100);
    const auto range =
        CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(250));
    const auto devices =
        eqpo::AdhocWifi{WIFI_STANDARD_80211b, "DsssRate2Mbps", 16, range}.Install(nodes, 1000);
    Ipv4ListRoutingHelper list; // OLSR alone would not heed SetForwarding() below
    list.Add(routing, 0);
    InternetStackHelper stack;
    stack.SetRoutingHelper(list);
    stack.Install(nodes);
    const auto ips = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const Ptr<Node> node = nodes.Get(i);
        const auto overhear = MakeCallback(&Observer::Overhear, &(seen[i] = {}));
        node->RegisterProtocolHandler(overhear, 0x0800, devices.Get(i), true);
        if (const auto protocol = node->GetObject<eqpo::RoutingProtocol>())
        {
            protocol->AssignStreams(10000 + 10 * i);
            protocol->TraceConnectWithoutContext("Forward",
                                                 MakeCallback(&Observer::Forward, &seen[i]));
        }
        // The last six stop forwarding, and their routing protocol goes on as before.
        Simulator::Schedule(Seconds(9), &Ipv4::SetForwarding, node->GetObject<Ipv4>(), 1, i < 24);
    }
    eqpo::QosCollector collector(nodes);
    // The first 10 s of each flow are counted apart.
    for (uint32_t i = 0; i < 12; ++i)
    {
        const Time start = Seconds((i < 6 ? 10 : 20) + 0.03 * i);
        const Time stop = Seconds(i < 6 ? 20 : 60);
        collector.AddFlow({nodes.Get(i % 6), ips.GetAddress(6 + i % 6), 4, 512, 0, start, stop});
    }
    Simulator::Stop(Seconds(61));
    Simulator::Run();
    uint64_t delivered = 0;
    for (uint32_t flow = 6; flow < 12; ++flow)
    {
        delivered += collector.GetQos(flow).delivered;
    }
    std::cout << name << ": " << delivered << " of " << 6 * 4 * 40 << " packets delivered\n";
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char** argv)
{
    CommandLine(__FILE__).Parse(argc, argv);
    std::vector<Observer> seen(30);
    // [objective]
    EqpoHelper trusting;
    trusting.AddObjective("distrust",
                          eqpo::Combine::SUM,
                          [&](Ptr<Node> node, Ipv4Address neighbor) {
                              return seen[node->GetId()].Distrust(neighbor);
                          });
    trusting.SetPolicy(
        0,
        CreateObjectWithAttributes<eqpo::BoundedPolicy>("Objective", StringValue("distrust")));
    // [end]
    Simulate("eqpo with distrust", trusting, seen);
    Simulate("eqpo", EqpoHelper(), seen);
    Simulate("AODV", AodvHelper(), seen);
    Simulate("OLSR", OlsrHelper(), seen);
    return 0;
}

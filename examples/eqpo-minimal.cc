// SPDX-License-Identifier: GPL-2.0-only

// The paper's network with one flow: a script to copy.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/eqpo-module.h"
#include "ns3/internet-module.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char** argv)
{
    uint32_t count = 9;
    CommandLine line(__FILE__);
    line.AddValue("nodes", "How many nodes", count);
    line.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(count);
    // Or set up any ad hoc Wi-Fi and mobility of your own.
    const NetDeviceContainer devices = eqpo::PaperNetworkHelper().Install(nodes);
    const Ptr<Node> source = nodes.Get(0);
    const Ptr<Node> destination = nodes.Get(count - 1);

    // [routing]
    EqpoHelper routing;
    routing.SetClusterHead(destination); // optional: without it the nodes elect one
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    // [end]
    const Ipv4InterfaceContainer addresses =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    routing.AssignStreams(nodes, 100000);

    constexpr uint16_t PORT = 9;
    constexpr uint32_t PACKETS = 200;
    const ApplicationContainer servers = UdpServerHelper(PORT).Install(destination);
    UdpClientHelper client(addresses.GetAddress(count - 1), PORT);
    client.SetAttribute("MaxPackets", UintegerValue(PACKETS));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(50)));
    client.SetAttribute("PacketSize", UintegerValue(512));
    client.Install(source).Start(Seconds(10));

    Ipv4RoutingHelper::PrintRoutingTableAt(Seconds(15),
                                           source,
                                           Create<OutputStreamWrapper>(&std::cout));
    Simulator::Stop(Seconds(22));
    Simulator::Run();
    std::cout << DynamicCast<UdpServer>(servers.Get(0))->GetReceived() << " of " << PACKETS
              << " packets delivered\n";
    Simulator::Destroy();
    return 0;
}

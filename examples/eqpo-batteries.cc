// SPDX-License-Identifier: GPL-2.0-only

// A flow crosses a grid of nodes on batteries, with and without sleep, until the first is empty.

#include "ns3/applications-module.h"
#include "ns3/core-module.h"
#include "ns3/eqpo-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"

#include <iostream>

using namespace ns3;

namespace
{

void
OnAlive(bool /* alive */)
{
    Simulator::Stop();
}

void
Simulate(bool powerSave)
{
    NodeContainer nodes;
    nodes.Create(9);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(
        CreateObjectWithAttributes<GridPositionAllocator>("GridWidth",
                                                          UintegerValue(3),
                                                          "DeltaX",
                                                          DoubleValue(30),
                                                          "DeltaY",
                                                          DoubleValue(30)));
    mobility.Install(nodes);
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    const NetDeviceContainer devices =
        eqpo::AdhocWifi{WIFI_STANDARD_80211a, "OfdmRate6Mbps", 16, loss}.Install(nodes, 0);

    // [batteries]
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(30));
    const auto radios = eqpo::RadioEnergyHelper().Install(devices, battery.Install(nodes));

    EqpoHelper routing;
    routing.Set("PowerSave", BooleanValue(powerSave));
    // [end]
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    routing.AssignStreams(nodes, 100000);

    constexpr uint16_t PORT = 9;
    constexpr uint32_t BYTES = 512;
    const ApplicationContainer server = UdpServerHelper(PORT).Install(nodes.Get(8));
    UdpClientHelper sender(addresses.GetAddress(8), PORT);
    sender.SetAttribute("MaxPackets", UintegerValue(UINT32_MAX));
    sender.SetAttribute("Interval", TimeValue(MilliSeconds(250)));
    sender.SetAttribute("PacketSize", UintegerValue(BYTES));
    ApplicationContainer client = sender.Install(nodes.Get(0));
    client.Start(Seconds(3));

    for (uint32_t i = 0; i < radios.GetN(); ++i)
    {
        radios.Get(i)->TraceConnectWithoutContext("Alive", MakeCallback(&OnAlive));
    }
    Simulator::Run();
    std::cout << (powerSave ? "With" : "Without") << " PowerSave the first node died after "
              << Simulator::Now().GetSeconds() << " s, with "
              << DynamicCast<UdpServer>(server.Get(0))->GetReceived() << " of "
              << DynamicCast<UdpClient>(client.Get(0))->GetTotalTx() / BYTES
              << " packets delivered\n";
    Simulator::Destroy();
}

} // namespace

int
main(int argc, char** argv)
{
    CommandLine(__FILE__).Parse(argc, argv);
    Simulate(false);
    Simulate(true);
    return 0;
}

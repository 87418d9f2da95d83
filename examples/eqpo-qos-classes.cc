// SPDX-License-Identifier: GPL-2.0-only

// Three QoS classes between the same two nodes, each on the route that is best by its own measure.

#include "ns3/core-module.h"
#include "ns3/eqpo-module.h"
#include "ns3/internet-module.h"

#include <iomanip>
#include <iostream>

using namespace ns3;

namespace
{

// [sink]
void
PrintChoice(const eqpo::Flow& flow, const eqpo::Candidate& route)
{
    std::cout << "DSCP " << int{flow.dscp} << " gets " << eqpo::ToString(route.path) << " ("
              << 1000 * route.delayS << " ms, " << 1000 * route.energyJ << " mJ, "
              << 100 * route.lossChance << "% sent again)\n";
}

// [end]

} // namespace

int
main(int argc, char** argv)
{
    CommandLine(__FILE__).Parse(argc, argv);
    std::cout << std::setprecision(4);

    // The relay in the middle shortens the hops, but suffers much interference.
    NodeContainer nodes;
    nodes.Create(6);
    eqpo::PaperNetworkHelper network;
    network.SetSites(
        {{0, 0, -90}, {25, 0, -90}, {50, 0, -80}, {75, 0, -90}, {50, 25, -100}, {100, 0, -90}});
    network.SetSpeed(0);
    network.SetPowerControl(true);
    const NetDeviceContainer devices = network.Install(nodes);

    // [policies]
    constexpr uint8_t VOICE = 34;
    constexpr uint8_t TELEMETRY = 10;
    constexpr uint8_t BULK = 2;
    EqpoHelper routing;
    routing.SetPolicy(VOICE, CreateObject<eqpo::LeastDelayPolicy>());
    routing.SetPolicy(TELEMETRY, CreateObject<eqpo::MostReliablePolicy>());
    routing.SetPolicy(BULK, CreateObject<eqpo::LeastEnergyPolicy>());
    // [end]
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    const Ipv4InterfaceContainer addresses =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    routing.AssignStreams(nodes, 100000);

    // [measure]
    Config::ConnectWithoutContext("/NodeList/*/$ns3::eqpo::RoutingProtocol/RouteSelected",
                                  MakeCallback(&PrintChoice));
    eqpo::QosCollector collector(nodes);
    std::map<uint8_t, uint32_t> flows;
    for (const uint8_t dscp : {VOICE, TELEMETRY, BULK})
    {
        // Staggered, so that the classes do not queue behind each other at the source.
        const Time start = Seconds(25) + MilliSeconds(15 * flows.size());
        flows[dscp] = collector.AddFlow(
            {nodes.Get(0), addresses.GetAddress(5), 20, 512, dscp, start, Seconds(45)});
    }
    Simulator::Stop(Seconds(46));
    Simulator::Run();
    for (const auto& [dscp, flow] : flows)
    {
        const eqpo::Qos qos = collector.GetQos(flow);
        std::cout << "DSCP " << int{dscp} << ": " << qos.delivered << " of " << qos.offered
                  << " delivered, " << qos.hopsMean << " hops, mean delay " << qos.delayMeanMs
                  << " ms, " << qos.retransmitted << " sent again, " << qos.txEnergyJ << " J\n";
    }
    // [end]
    Simulator::Destroy();
    return 0;
}

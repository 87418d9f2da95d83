// SPDX-License-Identifier: GPL-2.0-only

// An optimiser and a policy of one's own, without editing the module.

#include "ns3/core-module.h"
#include "ns3/eqpo-module.h"
#include "ns3/internet-module.h"

#include <iostream>

using namespace ns3;

namespace
{

// [optimizer]
/// Tries the direct link and every route with one relay.
void
SolveTwoHops(eqpo::Search& search)
{
    for (eqpo::NodeIndex relay = 0; relay < search.Graph().Size(); ++relay)
    {
        eqpo::Path path{search.Source(), search.Destination()};
        if (relay != path.front() && relay != path.back())
        {
            path.insert(path.begin() + 1, relay);
        }
        if (const auto cost = search.Graph().CostOf(path))
        {
            search.Offer({path, *cost});
        }
    }
}

// [end]

// [policy]
/// Counts the airtime of retries, and half a transmission for each relay's work.
class AirtimePolicy : public eqpo::Policy
{
  public:
    double CostOf(const eqpo::Candidate& route) const override
    {
        return route.transmissions + 0.5 * (route.hops - 1);
    }
};

// [end]

} // namespace

int
main(int argc, char** argv)
{
    // [solve]
    eqpo::RegisterOptimizer("two-hops", SolveTwoHops);
    eqpo::Random random(1);
    const eqpo::LinkGraph graph = eqpo::MakeLinkGraph(eqpo::DrawPaperSites(9, random));
    for (const char* name : {"two-hops", "bta-eqpo", "exact"})
    {
        const eqpo::Result result = eqpo::Solve(name, graph, 0, 8, eqpo::Options(), random);
        std::cout << name << ": " << result.front.size() << " routes for " << result.spent.parallel
                  << " parallel CFEs\n";
    }
    // [end]

    CommandLine(__FILE__).Parse(argc, argv);
    NodeContainer nodes;
    nodes.Create(9);
    const NetDeviceContainer devices = eqpo::PaperNetworkHelper().Install(nodes);
    // [use]
    EqpoHelper routing;
    routing.Set("Optimizer", StringValue("two-hops"));
    routing.SetPolicy(0, CreateObject<AirtimePolicy>());
    // [end]
    InternetStackHelper stack;
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    const Ipv4InterfaceContainer addresses =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);

    eqpo::QosCollector collector(nodes);
    collector.AddFlow(
        {nodes.Get(0), addresses.GetAddress(8), 20, 512, 0, Seconds(10), Seconds(15)});
    Simulator::Stop(Seconds(16));
    Simulator::Run();
    std::cout << collector.GetQos().delivered << " of " << collector.GetQos().offered
              << " packets delivered\n";
    Simulator::Destroy();
    return 0;
}

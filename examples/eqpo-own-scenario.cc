// SPDX-License-Identifier: GPL-2.0-only

// A comparison in a scenario of your own: sensors on a grid, whose corners report to the first.

// [program]
#include "ns3/eqpo-study.h"

using namespace ns3;
using namespace ns3::eqpo;

int
main(int argc, char** argv)
{
    ScenarioType grid;
    grid.name = "grid";
    grid.defaults = {{"nodes", "16"}, {"rate", "2"}, {"start", "15"}, {"stop", "30"}};
    grid.options = {{"spacing", "40", "Between neighbours, in m"}};
    grid.install = [](const Scenario& scenario, ScenarioNetwork& network) {
        const auto places = CreateObject<GridPositionAllocator>();
        places->SetN(4);
        places->SetDeltaX(scenario.options.Number("spacing", 1, 1000));
        places->SetDeltaY(places->GetDeltaX());
        MobilityHelper still;
        PlaceNodes(scenario, still, places, network);
        const auto loss = CreateObject<LogDistancePropagationLossModel>();
        InstallWifi(scenario, {WIFI_STANDARD_80211a, "OfdmRate6Mbps", 16, loss}, network);
    };
    grid.flows = [](const Scenario& scenario, FlowPlan flow) {
        std::vector<FlowPlan> flows;
        flow.destination = 0;
        for (flow.source = 3; flow.source < scenario.nodes.names.size(); flow.source += 12)
        {
            flows.push_back(flow);
        }
        return flows;
    };
    RegisterScenario(grid);
    return CompareMain(argc, argv);
}

// [end]

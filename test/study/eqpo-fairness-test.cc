// SPDX-License-Identifier: GPL-2.0-only

#include "../network/eqpo-test-network.h"
#include "helper/study/scenario/eqpo-protocols.h"

#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

using Fairness = NetworkTest;

} // namespace

TEST_F(Fairness, ARunNumberGivesEveryProtocolTheSameMovement)
{
    for (const char* name : {"paper", "manet"})
    {
        Values values;
        for (const Option& option : ScenarioOptions())
        {
            values.Declare(option.name, option.value);
        }
        values.Set("scenario", name);
        values.Set("nodes", "6");
        const Scenario scenario = MakeScenario(values);
        const auto places = [&](const char* protocol, uint64_t run) {
            RngSeedManager::SetRun(run);
            ScenarioNetwork network = BuildNetwork(scenario, Protocols().Find(protocol).maker);
            InstallProtocol(Protocols().Find(protocol), scenario, network);
            RunUntil(100);
            std::vector<double> coordinates;
            for (uint32_t i = 0; i < 6; ++i)
            {
                coordinates.push_back(
                    network.nodes.Get(i)->GetObject<MobilityModel>()->GetPosition().x);
            }
            Reset();
            return coordinates;
        };
        const auto first = places("eqpo", 1);
        for (const char* protocol : {"aodv", "olsr", "dsdv", "hwmp"})
        {
            if (!Contains(Protocols().Names(), protocol))
            {
                continue;
            }
            EXPECT_THAT(places(protocol, 1), testing::Pointwise(testing::DoubleNear(1e-6), first))
                << name << protocol;
        }
        EXPECT_GT(std::abs(places("eqpo", 2)[1] - first[1]), 0.01);
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Users' scripts with objectives of their own, and with nodes that do not relay.

#include "eqpo-user-script.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/eqpo-optimizer.h"
#include "ns3/mobility-model.h"
#include "ns3/string.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

namespace
{

/// Node 0 reaches node 2 over node 1, or else over the nodes 3 and 4.
class OwnObjectives : public testing::Test
{
  public:
    OwnObjectives()
    {
        script.loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(110));
        script.Place({{0, 0, 0}, {100, 0, 0}, {200, 0, 0}, {50, 95, 0}, {150, 95, 0}});
    }

    /// Adds an objective that has this value on the links into node 1, and else @p others.
    void Add(const std::string& name, Combine combine, const double& value, double others = 0)
    {
        script.eqpo.AddObjective(name, combine, [this, &value, others](Ptr<Node>, Ipv4Address to) {
            return to == AddressOf(1) ? value : others;
        });
    }

    void Minimise(const std::string& name)
    {
        script.eqpo.SetPolicy(
            0,
            CreateObjectWithAttributes<BoundedPolicy>("Objective", StringValue(name)));
    }

    /// Builds the network, and sends ten packets a second from 5 s to 15 s.
    void Start()
    {
        script.Build();
        for (uint32_t node = 0; node < 5; ++node)
        {
            script.ProtocolOf(node)->TraceConnectWithoutContext(
                "Forward",
                MakeCallback(&OwnObjectives::OnForward, this));
            script.ProtocolOf(node)->TraceConnectWithoutContext(
                "FrontComputed",
                MakeCallback(&OwnObjectives::OnFront, this));
        }
        script.Send(0, 2, {5, 15, 10});
    }

    Ipv4Address AddressOf(uint32_t node) const
    {
        return script.nodes.Get(node)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
    }

    void OnForward(Ptr<const Packet> /* packet */, const Departure& departure)
    {
        toNodeOne += departure.nextHop == AddressOf(1) ? 1 : 0;
        onFront += departure.onFront ? 1 : 0;
        offRoute += departure.route.empty() ? 1 : 0;
    }

    void OnFront(const FrontRecord& record)
    {
        last = record;
    }

    UserScript script;
    double value{2};
    int toNodeOne{0};
    int onFront{0};
    int offRoute{0};
    FrontRecord last;
};

using OwnObjectivesDeathTest = OwnObjectives;

class EachOptimizer : public OwnObjectives, public testing::WithParamInterface<const char*>
{
};

} // namespace

TEST_P(EachOptimizer, KeepsARouteThatOnlyAnAddedObjectivePutsOnTheFront)
{
    script.eqpo.Set("Optimizer", StringValue(GetParam()));
    Add("risk", Combine::SUM, value, 0.25);
    Add("worst", Combine::MAX, value, 0.25);
    Minimise("risk");
    Start();
    UserScript::RunUntil(16);
    EXPECT_EQ(script.Count().arrived, 100U);
    EXPECT_LE(toNodeOne, 3);
    std::map<double, std::pair<double, double>> byHops;
    for (const Candidate& route : last.front)
    {
        byHops.try_emplace(route.ValueOf("hops"), route.ValueOf("risk"), route.ValueOf("worst"));
    }
    EXPECT_EQ(byHops[2], std::pair(2.25, 2.0));
    EXPECT_EQ(byHops[3], std::pair(0.75, 0.25));
}

INSTANTIATE_TEST_SUITE_P(OwnObjectives,
                         EachOptimizer,
                         testing::Values("bta-eqpo", "exact", "quantum-labels", "modqo"));

TEST_F(OwnObjectives, SixOfThemReachTheHeadAndAChangeMovesTheRoute)
{
    value = 0;
    for (const char* name : {"a", "b", "c", "d", "e", "f"})
    {
        Add(name, Combine::SUM, value);
    }
    const auto policy =
        CreateObjectWithAttributes<BoundedPolicy>("Objective", StringValue("delay"));
    policy->SetBound("f", 0.1);
    script.eqpo.SetPolicy(0, policy);
    Start();
    UserScript::RunUntil(7);
    value = 0.1;
    UserScript::RunUntil(10);
    EXPECT_EQ(toNodeOne, 50) << "a value at its bound fits";
    value = 0.2;
    UserScript::RunUntil(14);
    toNodeOne = 0;
    UserScript::RunUntil(16);
    EXPECT_EQ(toNodeOne, 0);
    EXPECT_EQ(script.Count().arrived, 100U);
}

TEST_F(OwnObjectives, AWeightTakesEffect)
{
    Add("risk", Combine::SUM, value, 0.1);
    const auto policy = CreateObject<WeightedPolicy>();
    policy->SetWeight("risk", 10);
    script.eqpo.SetPolicy(0, policy);
    Start();
    UserScript::RunUntil(16);
    EXPECT_LE(toNodeOne, 3);
}

TEST_F(OwnObjectives, ItsClassWaitsForTheHeadWhenItsRouteBreaks)
{
    Add("risk", Combine::SUM, value);
    Minimise("risk");
    Start();
    UserScript::RunUntil(8);
    offRoute = 0;
    script.nodes.Get(4)->GetObject<MobilityModel>()->SetPosition({150, 900, 0});
    UserScript::RunUntil(25);
    EXPECT_EQ(offRoute, 0);
    EXPECT_EQ(script.Count().arrived, 100U);
}

TEST_F(OwnObjectives, AForbiddenLinkCarriesNoPacketOnDistanceVectorRoutes)
{
    value = 0;
    script.eqpo.Set("UseHead", BooleanValue(false));
    Add("risk", Combine::MAX, value);
    Start();
    value = INFINITY;
    UserScript::RunUntil(16);
    EXPECT_EQ(toNodeOne, 0);
    EXPECT_EQ(script.Count().arrived, 100U);
}

TEST_F(OwnObjectives, ALinkIsLeftAtTheInstantAtWhichItIsForbidden)
{
    value = 0;
    Add("risk", Combine::SUM, value);
    Start();
    UserScript::RunUntil(9.95);
    value = INFINITY;
    UserScript::RunUntil(16);
    EXPECT_EQ(toNodeOne, 50);
    EXPECT_EQ(script.Count().arrived, 100U);
    EXPECT_GT(onFront, 200);
}

TEST_F(OwnObjectives, NoRouteLeadsThroughANodeWithRelayOffButItSendsAndReceives)
{
    Start();
    script.ProtocolOf(1)->SetAttribute("Relay", BooleanValue(false));
    UserScript::RunUntil(16);
    EXPECT_EQ(toNodeOne, 0);
    EXPECT_GT(onFront, 280);
    script.Send(1, 4, {17, 18, 10});
    script.Send(0, 1, {17, 18, 10});
    UserScript::RunUntil(19);
    EXPECT_EQ(script.Count().arrived, 120U);
}

TEST_F(OwnObjectives, RelayCanBeSwitchedOffUnderAFlow)
{
    Start();
    UserScript::RunUntil(9.95);
    script.ProtocolOf(1)->SetAttribute("Relay", BooleanValue(false));
    UserScript::RunUntil(16);
    EXPECT_LE(toNodeOne, 52);
    EXPECT_EQ(script.Count().arrived, 150U - toNodeOne);
    EXPECT_EQ(script.Count().missing, 0U);
}

TEST_F(OwnObjectives, AnOptimizerThatFindsNothingIsNotCreditedWithTheFallback)
{
    RegisterOptimizer("finds-nothing", [](Search& /* search */) {});
    script.eqpo.Set("Optimizer", StringValue("finds-nothing"));
    Start();
    UserScript::RunUntil(16);
    EXPECT_TRUE(last.fallback);
    EXPECT_LT(offRoute, 10);
    EXPECT_EQ(onFront, 0);
}

TEST_F(OwnObjectivesDeathTest, BadValuesAndNamesStopTheSimulationWithTheName)
{
    const auto run = [this](double bad, const char* name) {
        Add("risk", Combine::SUM, value = bad);
        Minimise(name);
        Start();
        UserScript::RunUntil(3);
    };
    EXPECT_DEATH(run(-1, "risk"), "objective 'risk' is -1 on the link");
    EXPECT_DEATH(run(NAN, "risk"), "objective 'risk' is nan");
    EXPECT_DEATH(run(1, "rsik"), "no objective 'rsik'");
    Add("delay", Combine::SUM, value);
    EXPECT_DEATH(Start(), "'delay' is not free");
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Channels between steady and Rayleigh, radios that misread, and links whose directions differ.

#include "eqpo-test-network.h"
#include "helper/eqpo-adhoc-setup.h"
#include "model/protocol/eqpo-agent.h"
#include "model/protocol/eqpo-internals.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"

namespace ns3::eqpo
{

namespace
{

class Channels : public NetworkTest
{
  public:
    Ptr<MobilityModel> PlaceOf(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<MobilityModel>();
    }

    /// @return the nodes that links which work both ways join to @p first
    std::set<uint32_t> ReachOf(uint32_t first) const
    {
        const auto hears = [this](uint32_t a, uint32_t b) {
            return losses->CalcRxPower(16, PlaceOf(a), PlaceOf(b)) > -82;
        };
        std::set<uint32_t> reach{first};
        for (uint32_t step = 0; step < nodes.GetN() * nodes.GetN(); ++step)
        {
            const uint32_t node = step % nodes.GetN();
            if (std::any_of(reach.begin(), reach.end(), [&](uint32_t other) {
                    return hears(node, other) && hears(other, node);
                }))
            {
                reach.insert(node);
            }
        }
        return reach;
    }

    double NoiseAt(uint32_t node) const
    {
        return Internals::AgentOf(*AgentOf(node))->GetInterfaces().MainRadio()->noiseDbm;
    }
};

using LongChannels = Channels;

} // namespace

TEST_F(Channels, ShadowsHaveTheirDeviationAndDistanceAndDependOnPlacesAlone)
{
    AddNodes(2);
    const auto shadowAt = [this](Ptr<PropagationLossModel> model, const Vector& place) {
        PlaceOf(0)->SetPosition(place);
        const double db = model->CalcRxPower(0, PlaceOf(0), PlaceOf(1));
        EXPECT_EQ(model->CalcRxPower(0, PlaceOf(1), PlaceOf(0)), db);
        return db;
    };
    double variance = 0;
    double covariance = 0;
    constexpr int DRAWS = 2000;
    const ObjectFactory factory("ns3::eqpo::ShadowingLossModel");
    for (int stream = 0; stream < DRAWS; ++stream)
    {
        const auto shadows = factory.Create<PropagationLossModel>();
        shadows->AssignStreams(stream);
        const double here = shadowAt(shadows, {100, 0, 0});
        const double there = shadowAt(shadows, {130, 40, 0});
        variance += here * here / DRAWS;
        covariance += here * there / DRAWS;
        const auto again = factory.Create<PropagationLossModel>();
        again->AssignStreams(stream);
        ASSERT_EQ(shadowAt(again, {130, 40, 0}), there);
    }
    EXPECT_NEAR(std::sqrt(variance), 6, 0.3);
    EXPECT_NEAR(covariance / variance, std::exp(-1), 0.07);
}

TEST_F(Channels, ARouteIsLeftOnceItsLinkHasDegraded)
{
    // The direct link fades away slowly, and never breaks.
    setup.loss = CreateObject<LogDistancePropagationLossModel>();
    const DoubleValue m(3);
    setup.loss->SetNext(CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m));
    setup.loss->AssignStreams(1);
    Place({{0, 0}, {30, 5}, {25, 0}});
    SetVelocity(2, {2, 0, 0});
    Build();
    Send(0, 2, 4, 20, 10);
    RunUntil(21);
    EXPECT_EQ(QosOf().inTime, 160U);
    EXPECT_GT((Routes()[{0, 1}]), 20);
    EXPECT_LT(QosOf().dataFrames, 2 * 160U);
}

TEST_F(LongChannels, ShadowsThatDifferByDirectionMakeNoPacketOfARunningFlowLate)
{
    for (uint32_t run = 1; run <= 6; ++run)
    {
        RngSeedManager::SetRun(run);
        setup.wifi.rate = "OfdmRate6Mbps";
        std::vector<Site> sites;
        for (const double y : {0, 30, 60, 90})
        {
            sites.insert(sites.end(), {{0, y}, {30, y}, {60, y}, {90, y}});
        }
        Place(sites);
        const auto shadows = CreateObject<NormalRandomVariable>();
        shadows->SetStream(1);
        for (uint32_t pair = 0; pair < 16 * 16; ++pair)
        {
            losses->SetLoss(PlaceOf(pair / 16), PlaceOf(pair % 16), 7 * shadows->GetValue(), false);
        }
        losses->SetNext(CreateObject<LogDistancePropagationLossModel>());
        Build();
        uint64_t deliverable = 0;
        for (const uint32_t from : {0, 3, 7})
        {
            deliverable += ReachOf(from).count(15 - from) * 150;
            Send(from, 15 - from, 10 + 0.01 * from, 25, 10, 512);
        }
        // A flow's first packets are late if its first floods are lost.
        RunUntil(10.5);
        const uint64_t lateAtFirst = QosOf().delivered - QosOf().inTime;
        EXPECT_LE(lateAtFirst, 3U) << run;
        RunUntil(26);
        EXPECT_EQ(QosOf().inTime + lateAtFirst, QosOf().delivered) << run;
        EXPECT_GE(QosOf().delivered, deliverable) << run;
        EXPECT_LT(QosOf().delayMeanMs, 7) << run;
        Reset();
    }
}

TEST_F(Channels, ARadioThatReadsNoNoiseAssumesTheNominal)
{
    for (const bool reads : {true, false})
    {
        eqpo.Set("ReadsNoise", BooleanValue(reads));
        setup.wifi.phy = {{"RxNoiseFigure", "17"}};
        Line(2);
        RunUntil(3);
        EXPECT_NEAR(NoiseAt(0), reads ? -84 : -94, 0.1);
        Reset();
    }
}

TEST_F(Channels, MisreadingsFollowTheirStreamsAndCostNoPacket)
{
    std::vector<double> noises;
    for (int story = 0; story < 2; ++story)
    {
        eqpo.Set("SignalError", DoubleValue(2));
        eqpo.Set("SignalBias", DoubleValue(3));
        Line(3);
        Send(0, 2, 4, 8);
        RunUntil(9);
        EXPECT_EQ(QosOf().inTime, 80U);
        EXPECT_NE(NoiseAt(0), NoiseAt(1));
        noises.push_back(NoiseAt(0));
        Reset();
    }
    EXPECT_EQ(noises[0], noises[1]);
}

TEST_F(Channels, ArpCachesCanBeFilledOnSpectrumPhys)
{
    AddNodes(3);
    Chain({0, 1, 2});
    AdhocWifi wifi{WIFI_STANDARD_80211a, "OfdmRate6Mbps", 16, losses};
    wifi.spectrum = true;
    devices = wifi.Install(nodes, 100);
    eqpo.Set("LearnMacAddresses", BooleanValue(false));
    InternetStackHelper stack;
    stack.SetRoutingHelper(eqpo);
    stack.Install(nodes);
    addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    FillArpCaches(nodes);
    // ARP itself would hold only three of them.
    Send(0, 2, 4, 4.002, 10000);
    RunUntil(6);
    EXPECT_EQ(QosOf().delivered, 20U);
}

TEST_F(Channels, RoutesOn80211beWithTheIdealManager)
{
    setup.wifi = {"be", ""};
    Line(3);
    Send(0, 2, 4, 6);
    RunUntil(7);
    EXPECT_EQ(QosOf().delivered, 40U);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Quiet answers, and routes that fix the power of each hop.

#include "eqpo-test-network.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/string.h"
#include "ns3/wifi-ppdu.h"

namespace ns3::eqpo
{

namespace
{

class Powers : public NetworkTest
{
  public:
    static constexpr double FULL_DBM = 16.0206;

    struct Frame
    {
        uint32_t node;
        WifiMacHeader header;
        uint32_t bytes;
        double powerDbm;
    };

    void SetUp() override
    {
        NetworkTest::SetUp();
        setup.wifi.manager = "eqpo::PowerControlWifiManager";
        setup.fillArp = true;
    }

    /// Keeps all frames from @p fromS on.
    void WatchFrames(double fromS)
    {
        frames.clear();
        for (uint32_t node = 0; node < nodes.GetN(); ++node)
        {
            Trace(
                WifiParts::Of(devices.Get(node)).phys.front(),
                "PhyTxPsduBegin",
                // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
                std::function([this, node, fromS](WifiConstPsduMap psdus, WifiTxVector, double w) {
                    const WifiPsdu& psdu = *psdus.begin()->second;
                    if (Simulator::Now() > Seconds(fromS))
                    {
                        frames.push_back({node, psdu.GetHeader(0), psdu.GetSize(), 30 + ToDb(w)});
                    }
                }));
        }
    }

    /// @return the powers of the frames that @p counts, in rising order
    template <typename Counts>
    std::vector<double> PowersOf(Counts counts) const
    {
        std::vector<double> powers;
        for (const Frame& frame : frames)
        {
            powers.insert(powers.end(), counts(frame) ? 1 : 0, frame.powerDbm);
        }
        std::sort(powers.begin(), powers.end());
        return powers;
    }

    template <typename Counts>
    double MedianPowerOf(Counts counts) const
    {
        const std::vector<double> powers = PowersOf(counts);
        return powers.at(powers.size() / 2);
    }

    /// Makes a line of three nodes under Rayleigh fading, whose ends do not hear each other.
    void FadingLine()
    {
        AddNodes(3);
        Chain({0, 1, 2}, 78);
        const auto fading = CreateObject<NakagamiPropagationLossModel>();
        for (const char* name : {"m0", "m1", "m2"})
        {
            fading->SetAttribute(name, DoubleValue(1));
        }
        fading->AssignStreams(1);
        losses->SetNext(fading);
        eqpo.SetClusterHead(nodes.Get(2));
        Build();
    }

    std::vector<Frame> frames;
};

} // namespace

TEST_F(Powers, AnswersAreQuietUnlessSwitchedOffAndHellosNever)
{
    for (const auto& [standard, quiet] : {std::pair("a", true), {"n", true}, {"a", false}})
    {
        setup.wifi.standard = standard;
        setup.wifi.rts = true;
        AddNodes(2);
        Link(0, 1, 80);
        Config::SetDefault("ns3::eqpo::PowerControlWifiManager::QuietAnswers", BooleanValue(quiet));
        Build();
        Config::SetDefault("ns3::eqpo::PowerControlWifiManager::QuietAnswers", BooleanValue(true));
        WatchFrames(4);
        Send(0, 1, 3, 7, 20, 1000);
        RunUntil(8);
        EXPECT_EQ(QosOf().delivered, 80U);
        // The sensitivity is -82 dBm, and the margin is 4 dB.
        const double expectedDbm = quiet ? -82 + 80 + 4 : FULL_DBM;
        for (const auto is : {&WifiMacHeader::IsAck, &WifiMacHeader::IsCts, &WifiMacHeader::IsRts})
        {
            EXPECT_NEAR(MedianPowerOf([&](const Frame& frame) { return (frame.header.*is)(); }),
                        expectedDbm,
                        1.1)
                << standard;
        }
        EXPECT_NEAR(
            PowersOf([](const Frame& frame) { return frame.header.GetAddr1().IsGroup(); }).at(0),
            FULL_DBM,
            0.01);
        Reset();
    }
}

TEST_F(Powers, AnAckGetsLouderWhenItsFrameComesAgain)
{
    AddNodes(2);
    Link(0, 1, 80);
    Build();
    Send(0, 1, 3, 6, 20, 512);
    RunUntil(5);
    // Node 1 cannot tell that its frames now lose more.
    losses->SetLoss(nodes.Get(1)->GetObject<MobilityModel>(),
                    nodes.Get(0)->GetObject<MobilityModel>(),
                    88,
                    false);
    RunUntil(7);
    EXPECT_EQ(QosOf().delivered, 60U);
    EXPECT_GT(QosOf().dataFrames, 60U);
    EXPECT_LE(QosOf().dataFrames, 80U);
}

TEST_F(Powers, FlowsOnOnePathEachGetThePowerThatTheirPolicyChose)
{
    eqpo.SetPolicy(2, CreateObject<LeastEnergyPolicy>());
    eqpo.SetPolicy(34, CreateObject<LeastDelayPolicy>());
    FadingLine();
    std::map<uint8_t, Candidate> chosen;
    Trace(AgentOf(2), "RouteSelected", std::function([&](const Flow& flow, const Candidate& route) {
              chosen[flow.dscp] = route;
          }));
    WatchFrames(32);
    // The sizes tell their frames apart.
    const uint32_t frugal = Send(0, 2, 30, 42, 10, 500, 2);
    Send(0, 2, 30.03, 42, 10, 510, 0);
    const uint32_t quick = Send(0, 2, 30.06, 42, 10, 520, 34);
    RunUntil(43);
    EXPECT_EQ(QosOf().delivered, QosOf().offered);
    EXPECT_EQ(chosen[2].margins, PowerMargins(2, PowerMargin::QUIET));
    EXPECT_EQ(chosen[0].margins, PowerMargins());
    EXPECT_EQ(chosen[34].margins, PowerMargins(2, PowerMargin::LOUD));
    for (const uint32_t node : {0, 1})
    {
        const auto powerOf = [&](uint32_t payload) {
            return MedianPowerOf([&](const Frame& frame) {
                return frame.node == node && frame.bytes == payload + 64 && !frame.header.IsRetry();
            });
        };
        EXPECT_NEAR(powerOf(510) - powerOf(500), 3.6, 1.5) << node;
        EXPECT_NEAR(powerOf(520) - powerOf(510), 6.4, 1.5) << node;
    }
    EXPECT_LT(QosOf(frugal).txEnergyJ, 0.5 * QosOf(quick).txEnergyJ);
    EXPECT_GT(QosOf(frugal).delayMeanMs, 1.2 * QosOf(quick).delayMeanMs);
}

TEST_F(Powers, ABoundIsKeptWithLessEnergyThanTheOptimaNeed)
{
    constexpr double BOUND_MS = 1.7;
    std::vector<double> joules;
    for (const char* optimizer : {"bta-eqpo", "optima"})
    {
        eqpo.Set("Optimizer", StringValue(optimizer));
        eqpo.SetPolicy(
            26,
            CreateObjectWithAttributes<BoundedPolicy>("Objective",
                                                      StringValue("energy"),
                                                      "MaxDelay",
                                                      TimeValue(Seconds(BOUND_MS / 1000))));
        FadingLine();
        Send(0, 2, 30, 45, 20, 512, 26);
        RunUntil(46);
        EXPECT_EQ(QosOf().delivered, 300U) << optimizer;
        EXPECT_LT(QosOf().delayMeanMs, 1.1 * BOUND_MS) << optimizer;
        joules.push_back(QosOf().txEnergyJ);
        Reset();
    }
    EXPECT_LT(joules[0], 0.7 * joules[1]);
}

} // namespace ns3::eqpo

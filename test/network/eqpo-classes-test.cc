// SPDX-License-Identifier: GPL-2.0-only

// What each class wins, power control, and the figures by which both are judged.

#include "eqpo-test-network.h"
#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/double.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

namespace ns3::eqpo
{

namespace
{

constexpr const char* POWER_CONTROL = "eqpo::PowerControlWifiManager";

class Classes : public NetworkTest
{
  public:
    /// Keeps the head's latest choice for each class.
    void WatchChoices(uint32_t head)
    {
        Trace(AgentOf(head),
              "RouteSelected",
              std::function(
                  [this](const Flow& flow, const Candidate& route) { chosen[flow.dscp] = route; }));
    }

    std::map<uint8_t, Candidate> chosen;
};

using LongClasses = Classes;

} // namespace

TEST_F(Classes, RadiatedEnergyAgreesWithAHandCalculation)
{
    // At 12 Mb/s a symbol of 4 us holds 48 bits, and a preamble takes 20 us. With 22 further bits,
    // a frame of 576 bytes takes 97 symbols, and an ACK of 14 bytes takes 3. 20 dBm are 0.1 W.
    const double dataJ = 0.1 * 408e-6;
    const double ackJ = 0.1 * 32e-6;
    setup.wifi.phy = {{"TxPowerStart", "20"}, {"TxPowerEnd", "20"}, {"TxGain", "5"}};
    setup.fillArp = true;
    Line(2);
    Observe();
    // Control messages go at 6 Mb/s if they are broadcast, with 64 bytes of headers.
    double controlJ = 0;
    for (const uint32_t node : {0, 1})
    {
        Trace(AgentOf(node), "Tx", std::function([&](const Message& message, uint32_t bytes) {
                  const bool broadcast = std::holds_alternative<Hello>(message.body);
                  const double symbols =
                      std::ceil((8.0 * (bytes + 64) + 22) / (broadcast ? 24 : 48));
                  controlJ += 0.1 * (20e-6 + 4e-6 * symbols) + (broadcast ? 0 : ackJ);
              }));
    }
    Send(0, 1, 3, 8, 20, 512);
    RunUntil(9);
    const Qos qos = QosOf();
    ASSERT_EQ(qos.dataFrames, 100U);
    EXPECT_EQ(qos.retransmitted, 0U);
    EXPECT_NEAR(qos.txEnergyJ, 100 * (dataJ + ackJ), 1e-9);
    EXPECT_NEAR(collector->GetTxEnergy(), qos.txEnergyJ + controlJ, 1e-9);
    EXPECT_GT(collector->GetTxEnergy(nodes.Get(0)), 100 * dataJ);
    EXPECT_NEAR(collector->GetTxEnergy(nodes.Get(0)) + collector->GetTxEnergy(nodes.Get(1)),
                collector->GetTxEnergy(),
                1e-12);
}

TEST_F(Classes, PowerControlSendsWithWhatTheLinkNeedsOnEveryStandard)
{
    for (const char* standard : {"a", "b", "g", "n", "ac", "ax", "p"})
    {
        std::vector<double> joules;
        for (const char* manager : {"ConstantRateWifiManager", POWER_CONTROL})
        {
            setup.wifi = {standard, manager};
            AddNodes(2);
            Link(0, 1, 75);
            Build();
            Send(0, 1, 3, 8, 20, 1400);
            RunUntil(9);
            EXPECT_EQ(QosOf().delivered, 100U) << standard;
            EXPECT_LE(QosOf().retransmitted, 2U) << standard;
            joules.push_back(QosOf().txEnergyJ);
            Reset();
        }
        EXPECT_LT(joules[1], joules[0] / 5) << standard;
    }
}

TEST_F(Classes, PowerRisesWhenAttemptsFailWithAdviceOrWithout)
{
    const OlsrHelper olsr;
    for (const Ipv4RoutingHelper* baseline : std::vector<const Ipv4RoutingHelper*>{nullptr, &olsr})
    {
        setup.baseline = baseline;
        setup.wifi.manager = POWER_CONTROL;
        Line(2);
        Send(0, 1, 8, 18, 20, 512);
        const uint32_t quiet = Send(0, 1, 18.01, 20, 20, 512);
        const uint32_t after = Send(0, 1, 20.01, 22, 20, 512);
        RunUntil(20);
        Link(0, 1, 95);
        RunUntil(23);
        EXPECT_EQ(QosOf().delivered, QosOf().offered);
        EXPECT_GT(QosOf(after).txEnergyJ, 4 * QosOf(quiet).txEnergyJ);
        Reset();
    }
}

TEST_F(Classes, AnOverheardQuietFrameIsNotTakenForALongLink)
{
    setup.wifi.manager = POWER_CONTROL;
    AddNodes(3);
    Link(0, 1, 80);
    Link(0, 2, 70);
    eqpo.SetPolicy(0, CreateObject<LeastEnergyPolicy>());
    eqpo.SetClusterHead(nodes.Get(0));
    Build();
    Send(0, 1, 3, 35, 50);
    RunUntil(35);
    int reports = 0;
    for (const Message& message : messages)
    {
        if (const auto* report = std::get_if<Report>(&message.body);
            report != nullptr && !report->links.empty())
        {
            ++reports;
            EXPECT_NEAR(report->links[0].pathLossDb, message.origin == AddressOf(1) ? 80 : 70, 1);
        }
    }
    EXPECT_GT(reports, 4);
}

TEST_F(Classes, ARateThatThePhyLacksIsNamed)
{
    setup.wifi = {"a", POWER_CONTROL, "DsssRate2Mbps"};
    EXPECT_DEATH((Line(2), RunUntil(1)),
                 "cannot send the DataMode DsssRate2Mbps; use one of OfdmRate6Mbps");
}

TEST_F(Classes, TheEnergyClassTakesShortHopsOnlyWherePowerIsControlled)
{
    for (const char* manager : {"ConstantRateWifiManager", POWER_CONTROL})
    {
        setup.wifi.manager = manager;
        eqpo.SetPolicy(2, CreateObject<LeastEnergyPolicy>());
        eqpo.SetPolicy(26,
                       CreateObjectWithAttributes<BoundedPolicy>("Objective",
                                                                 StringValue("energy"),
                                                                 "MaxDelay",
                                                                 TimeValue(MicroSeconds(800))));
        AddNodes(3);
        Link(0, 2, 92);
        Chain({0, 1, 2}, 83);
        Build();
        WatchChoices(0);
        const uint32_t usual = Send(0, 2, 8, 13, 20, 512);
        const uint32_t frugal = Send(0, 2, 8.01, 13, 20, 512, 2);
        const uint32_t hurried = Send(0, 2, 8.02, 13, 20, 512, 26);
        RunUntil(14);
        const bool controlled = manager == std::string(POWER_CONTROL);
        // All but the first packet, which does not wait for the head.
        EXPECT_EQ(QosOf(frugal).hopsMean, controlled ? 1.99 : 1);
        EXPECT_EQ(QosOf(hurried).hopsMean, 1);
        EXPECT_LT(QosOf(frugal).txEnergyJ, (controlled ? 0.6 : 1.05) * QosOf(usual).txEnergyJ);
        EXPECT_NEAR(chosen[2].energyJ / (QosOf(frugal).txEnergyJ / 100), 1, 0.25) << manager;
        EXPECT_NEAR(1000 * chosen[2].delayS / QosOf(frugal).delayMeanMs, 1, 0.25) << manager;
        Reset();
    }
}

TEST_F(Classes, TheDelayClassTakesTwoFastHopsOverASlowOne)
{
    for (const char* manager : {"IdealWifiManager", "MinstrelWifiManager"})
    {
        setup.wifi = {"a", manager, "", false, {{"RxNoiseFigure", "14"}}};
        eqpo.SetPolicy(34, CreateObject<LeastDelayPolicy>());
        AddNodes(3);
        Link(0, 2, 97);
        Chain({0, 1, 2}, 70);
        Build();
        const uint32_t usual = Send(0, 2, 8, 18, 50, 1400);
        const uint32_t quick = Send(0, 2, 8.01, 18, 50, 1400, 34);
        RunUntil(19);
        EXPECT_LT(QosOf(usual).hopsMean, 1.1) << manager;
        EXPECT_GT(QosOf(quick).hopsMean, 1.9) << manager;
        EXPECT_LT(QosOf(quick).DelayQuantileMs(0.5), 0.7 * QosOf(usual).DelayQuantileMs(0.5))
            << manager;
        Reset();
    }
}

TEST_F(Classes, JointRoutesSpreadTheLoadUntilALimitIsReached)
{
    for (const uint32_t mostRoutes : {2000, 2})
    {
        // The relay 1 is on the short route, and 2 and 3 on one with less path loss.
        eqpo.Set("Optimizer", StringValue("modqo"));
        eqpo.Set("Objectives", StringValue("paper"));
        eqpo.Set("MaxFrontSize", UintegerValue(mostRoutes));
        AddNodes(5);
        Chain({0, 1, 4});
        Chain({0, 2, 3, 4}, GOOD_DB - 5);
        eqpo.SetClusterHead(nodes.Get(4));
        Build();
        int limits = 0;
        Trace<const std::string&>(AgentOf(4), "LimitReached", {[&](const std::string& limit) {
                                      limits += limit.rfind("modqo", 0) == 0 ? 1 : 0;
                                  }});
        Send(0, 4, 5, 10, 5);
        Send(4, 0, 5.1, 10, 5);
        const uint32_t there = Send(0, 4, 10, 20, 5);
        const uint32_t back = Send(4, 0, 10.1, 20, 5);
        RunUntil(21);
        // Either flow may get the detour. When they change places, a packet or two can miss it.
        EXPECT_NEAR(QosOf(there).hopsMean + QosOf(back).hopsMean, mostRoutes > 2 ? 5 : 4, 0.05);
        EXPECT_EQ(limits > 0, mostRoutes == 2);
        Reset();
    }
}

TEST_F(LongClasses, TheDelayClassTakesAFreeDetourBesideASaturatingFlowAndStaysOnIt)
{
    // Node 1 is on the short route, and hears nodes 6 and 7, which saturate their link.
    eqpo.SetPolicy(34, CreateObject<LeastDelayPolicy>());
    AddNodes(8);
    Chain({0, 1, 2});
    Chain({0, 3, 4, 5, 2});
    Chain({1, 6, 7, 1});
    Build();
    Send(0, 2, 5, 18, 20, 512, 34);
    Send(6, 7, 10, 40, 1200, 1400);
    const uint32_t later = Send(0, 2, 18, 40, 20, 512, 34);
    RunUntil(9);
    EXPECT_EQ(QosOf(0).hopsMean, 2);
    RunUntil(41);
    EXPECT_EQ(QosOf(later).hopsMean, 4);
    EXPECT_GE(QosOf(later).inTime, 436U);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// PowerSave and LongestLifePolicy.

#include "eqpo-user-script.h"
#include "model/energy/eqpo-radio-switch.h"

#include "ns3/boolean.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

namespace
{

class Sleepers : public UserScript
{
  public:
    explicit Sleepers(uint32_t run = 1)
        : UserScript(run)
    {
        eqpo.Set("PowerSave", BooleanValue(true));
    }

    /// Runs up to @p untilS. @return the share of that time for which each node has slept
    std::vector<double> SleepUntil(double untilS) const
    {
        const double spanS = untilS - Simulator::Now().GetSeconds();
        std::vector<double> shares(devices.GetN());
        for (const double sign : {-1, 1})
        {
            for (uint32_t node = 0; node < shares.size(); ++node)
            {
                const Time slept = RadioSwitch::Of(PhyOf(node))->GetTimeAsleep();
                shares[node] += sign * slept.GetSeconds() / spanS;
            }
            RunUntil(untilS);
        }
        return shares;
    }
};

} // namespace

TEST(Sleep, AThinFlowCrossesAChainThatMostlySleepsOnEachStandard)
{
    for (const char* standard : {"a", "b", "g", "n", "ax", "p"})
    {
        Sleepers script;
        script.wifi = {standard, ""};
        script.Line(5, 30);
        script.Build();
        script.Send(0, 4, {6, 8, 4});
        const uint32_t flow = script.Send(0, 4, {8.01, 28, 4.1});
        UserScript::RunUntil(8);
        for (const double share : script.SleepUntil(29))
        {
            EXPECT_GT(share, 0.7) << standard;
        }
        EXPECT_EQ(script.Count().arrived, script.Count().sent) << standard;
        EXPECT_GE(script.Count(flow).inTime, 0.97 * script.Count(flow).sent) << standard;
    }
}

TEST(Sleep, NodesThatSleepAndNodesThatDoNotRelayForEachOther)
{
    for (const uint32_t waking : {0b01010U, 0b10101U, 0b01110U, 0b11110U})
    {
        Sleepers script(waking);
        script.Line(5);
        script.Build();
        for (uint32_t node = 0; node < 5; ++node)
        {
            script.ProtocolOf(node)->SetAttribute("PowerSave",
                                                  BooleanValue((waking >> node & 1) == 0));
        }
        script.Send(0, 4, {6, 26, 4.1});
        script.Send(4, 0, {6.1, 26, 4.1});
        UserScript::RunUntil(6);
        const std::vector<double> shares = script.SleepUntil(27);
        for (uint32_t node = 0; node < 5; ++node)
        {
            EXPECT_NEAR(shares[node], (waking >> node & 1) == 0 ? 0.75 : 0, 0.05) << waking;
        }
        EXPECT_EQ(script.Count().arrived, script.Count().sent) << waking;
        EXPECT_GE(script.Count().inTime, 0.97 * script.Count().sent) << waking;
    }
}

TEST(Sleep, GroupsWithDifferentClocksFindEachOther)
{
    for (uint32_t run = 1; run <= 4; ++run)
    {
        Sleepers script(run);
        script.Place({{0, 0, 0}, {40, 0, 0}, {1080, 0, 0}, {1120, 0, 0}, {1160, 0, 0}});
        script.Build();
        script.MoveAt(10, 0, {1000, 0, 0});
        script.MoveAt(10, 1, {1040, 0, 0});
        script.Send(0, 4, {10, 40, 2});
        const uint32_t later = script.Send(4, 0, {40, 50, 4.1});
        UserScript::RunUntil(40);
        const std::vector<double> shares = script.SleepUntil(51);
        EXPECT_GT(*std::min_element(shares.begin(), shares.end()), 0.7) << run;
        EXPECT_EQ(script.Count().arrived, script.Count().sent) << run;
        EXPECT_GE(script.Count(later).inTime + 2, script.Count(later).sent) << run;
    }
}

TEST(Sleep, AClassThatCannotWaitKeepsOnlyItsRouteAwake)
{
    Sleepers script;
    script.eqpo.SetPolicy(
        34,
        CreateObjectWithAttributes<LeastDelayPolicy>("MaxWait", TimeValue(MilliSeconds(10))));
    script.Line(5);
    script.Build();
    script.Send(0, 2, {5, 6, 4});
    script.Send(0, 2, {6, 8, 20, 512, 34});
    const uint32_t flow = script.Send(0, 2, {8, 15, 21, 512, 34});
    UserScript::RunUntil(8);
    const std::vector<double> during = script.SleepUntil(15);
    EXPECT_EQ(during[1], 0);
    EXPECT_EQ(during[2], 0);
    EXPECT_GT(during[3], 0.7);
    UserScript::RunUntil(18);
    EXPECT_EQ(script.Count(flow).arrived, script.Count(flow).sent);
    EXPECT_GT(script.SleepUntil(20)[1], 0.7);
}

TEST(Sleep, ItGivesWayToADownloadAndToAFlowThatFillsTheWindows)
{
    std::map<bool, uint64_t> bytes;
    for (const bool sleeps : {false, true})
    {
        Sleepers script;
        script.eqpo.Set("PowerSave", BooleanValue(sleeps));
        script.Line(4);
        script.Build();
        const auto sink = script.Download(0, 3, 4, 10);
        script.Send(0, 3, {15, 17, 200});
        const uint32_t settled = script.Send(0, 3, {17, 22, 200});
        UserScript::RunUntil(23);
        bytes[sleeps] = sink->GetTotalRx();
        EXPECT_EQ(script.Count().arrived, script.Count().sent) << sleeps;
        EXPECT_EQ(script.Count(settled).inTime, script.Count(settled).sent) << sleeps;
    }
    EXPECT_GT(bytes[true], 0.85 * bytes[false]);
}

TEST(LongestLife, TheHeadSharesTheWorkAmongRelaysAndSparesThemForMains)
{
    const auto firstDeathS = [](bool mains) {
        Sleepers script;
        script.eqpo.SetPolicy(
            2,
            CreateObjectWithAttributes<LongestLifePolicy>("MaxDelay", TimeValue(MilliSeconds(20))));
        script.Place({{0, 0, 0}, {80, 0, 0}, {40, 0, 0}, {40, 10, 0}, {40, -10, 0}, {40, 20, 0}});
        script.Place(std::vector<Vector>(mains ? 1 : 0, {25, 30, 0}));
        script.Place(std::vector<Vector>(mains ? 1 : 0, {55, 30, 0}));
        script.Build();
        std::vector<Ptr<RadioEnergyModel>> relays;
        for (uint32_t node = 2; node < 6; ++node)
        {
            relays.push_back(script.AddBattery(node, 50));
        }
        script.Send(0, 1, {3, 300, 4.1, 512, 2});
        double atS = 0;
        while (std::all_of(relays.begin(), relays.end(), [](auto one) { return one->IsAlive(); }))
        {
            UserScript::RunUntil(++atS);
        }
        EXPECT_GE(script.Count().inTime, 0.97 * script.Count().sent);
        return atS;
    };
    // A radio draws 0.82 W awake, and 0.30 W with the windows alone. Each of four relays in turn
    // has to be awake.
    EXPECT_GT(firstDeathS(false), 0.9 * 50 / (0.75 * 0.30 + 0.25 * 0.82));
    EXPECT_GT(firstDeathS(true), 0.85 * 50 / 0.30);
}

} // namespace ns3::eqpo

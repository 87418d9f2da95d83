// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-links.h"

namespace ns3::eqpo
{

namespace
{

/// A node on a busy channel, where it hears nine pairs of hosts beside its own thin flow.
class FairShareAlone : public LayerTest
{
  public:
    FairShareAlone()
    {
        context.settings.policies[44] = CreateObject<GuaranteedPolicy>();
        share.load = [this] { return ChannelLoad{load, 0}; };
    }

    /// Has a flow with this share send 50 packets a second, of which every so many are late.
    void BeLate(uint8_t dscp, double ownShare, double delay = 3, int every = 1, int packets = 500)
    {
        const Microflow late{{At(1), At(2), dscp}};
        for (int step = 0; step < packets; ++step)
        {
            for (uint32_t other = 10; other < 10 + otherPairs; ++other)
            {
                share.Overheard(At(other), At(99));
            }
            share.Charge(late, ownShare / 50);
            share.NoteDelay(late, step % every == 0 ? delay : 0);
            RunUntil(Simulator::Now().GetSeconds() + 0.02);
        }
    }

    /// @return how many of a flow's 100 packets in the next second may be sent
    int Passed(uint8_t dscp, double airtimeS)
    {
        const Microflow flow{{At(1), At(++flows), dscp}};
        int passed = 0;
        for (int i = 0; i < 100; ++i)
        {
            if (share.MaySend(flow))
            {
                share.Charge(flow, airtimeS);
                ++passed;
            }
            RunUntil(Simulator::Now().GetSeconds() + 0.01);
        }
        return passed;
    }

    FairShare share{context.settings};
    double load{0.7};
    uint32_t otherPairs{9};
    uint32_t flows{2};
};

} // namespace

TEST_F(FairShareAlone, LoadAloneSlowsNobody)
{
    EXPECT_EQ(Passed(0, 0.02), 100);
}

TEST_F(FairShareAlone, LatenessOnAQuietChannelSlowsNobody)
{
    load = 0.2;
    BeLate(0, 0.01);
    EXPECT_EQ(share.Limit(), HUGE_VAL);
}

TEST_F(FairShareAlone, AFewLatePacketsSlowNobody)
{
    BeLate(0, 0.01, 3, 25);
    BeLate(44, 0.01, 3, 25);
    EXPECT_EQ(share.Limit(), HUGE_VAL);
}

TEST_F(FairShareAlone, OnlyABrokenGuaranteeLeavesOthersLessThanAFairShare)
{
    BeLate(44, 0.01, 0.6);
    EXPECT_EQ(share.Limit(), HUGE_VAL);
    BeLate(44, 0.01, 1.5);
    EXPECT_NEAR(share.Limit(), 0.096, 0.005);
    BeLate(44, 0.01, 3);
    BeLate(44, 0.01, 1.5);
    EXPECT_NEAR(share.Limit(), 0.01, 0.001) << "late packets keep the limit there";
    BeLate(44, 0.01, 0.6);
    EXPECT_NEAR(share.Limit(), 0.04, 0.005) << "it doubles twice in 10 s";
}

TEST_F(FairShareAlone, AmongFewFlowsTheMissesOfOneBreakLeaveOthersAnEqualShare)
{
    otherPairs = 7;
    RunUntil(1);
    BeLate(44, 0.2, 3, 1, 3);
    BeLate(44, 0.2, 1.5);
    EXPECT_NEAR(share.Limit(), 0.144, 0.005);
    BeLate(44, 0.2, 3, 1, 50);
    EXPECT_NEAR(share.Limit(), 0.01, 0.001) << "further misses break the guarantee";
}

TEST_F(FairShareAlone, InACrowdTheSameMissesLeaveOthersLess)
{
    otherPairs = 8;
    RunUntil(1);
    BeLate(44, 0.2, 3, 1, 3);
    EXPECT_LT(share.Limit(), 0.03);
}

TEST_F(FairShareAlone, AmongFewFlowsAMissedDeadlineHalvesTheEqualShare)
{
    otherPairs = 2;
    BeLate(0, 0.01, 1.5);
    EXPECT_NEAR(share.Limit(), 0.5, 0.02);
    BeLate(0, 0.01, 3);
    EXPECT_NEAR(share.Limit(), 0.25, 0.01);
}

TEST_F(FairShareAlone, TheLimitStopsAtAnEqualShareAndAboveTheLateFlowsOwn)
{
    BeLate(0, 0.3);
    EXPECT_NEAR(share.Limit(), 0.45, 0.06);
    BeLate(0, 0.01);
    EXPECT_NEAR(share.Limit(), 0.096, 0.005);
    BeLate(44, 0.3);
    EXPECT_NEAR(share.Limit(), 0.01, 0.001) << "a guaranteed flow may take more than others";
}

TEST_F(FairShareAlone, OnlyOrdinaryFlowsAboveTheLimitAreSlowedAndOnlyForAWhile)
{
    BeLate(0, 0.01);
    EXPECT_NEAR(Passed(0, 0.01), 13, 2);
    EXPECT_EQ(Passed(0, 0.001), 100);
    EXPECT_EQ(Passed(44, 0.01), 100);
    RunUntil(40);
    EXPECT_EQ(Passed(0, 0.01), 100);
}

TEST_F(FairShareAlone, ALimitGoesTwoHopsAndNoFurther)
{
    BeLate(0, 0.01);
    Hello hello{Seconds(1), {}, {}};
    share.Announce(hello);
    for (const bool holds : {true, true, false})
    {
        FairShare next(context.settings);
        next.Heard(At(1), hello);
        EXPECT_EQ(next.Limit(), holds ? share.Limit() : HUGE_VAL);
        hello.limits = {};
        next.Announce(hello);
    }
}

} // namespace ns3::eqpo

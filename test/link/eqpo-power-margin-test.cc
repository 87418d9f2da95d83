// SPDX-License-Identifier: GPL-2.0-only

#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-power-loop.h"
#include "model/protocol/head/eqpo-link-costs.h"

#include "ns3/packet.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

TEST(PowerMargins, LetTheirShareThroughUnderRayleighFadingAndAreOneWithout)
{
    PowerNeed need{20, 30, 0, RAYLEIGH_SPREAD_DB};
    EXPECT_NEAR(std::exp(-need.LogEtx(PowerMargin::QUIET)), 0.6, 0.002);
    EXPECT_NEAR(std::exp(-need.LogEtx(PowerMargin::USUAL)), 0.8, 0.002);
    EXPECT_NEAR(std::exp(-need.LogEtx(PowerMargin::LOUD)), 0.95, 0.002);
    for (const PowerMargin margin : {PowerMargin::QUIET, PowerMargin::USUAL, PowerMargin::LOUD})
    {
        EXPECT_EQ((PowerNeed{20, 30, 0, 0.5}.PowerDbm(margin)), 4);
        EXPECT_EQ((PowerNeed{20, 30, 19, RAYLEIGH_SPREAD_DB}.PowerDbm(margin)), 20);
        EXPECT_EQ((PowerNeed{20, 30, -40, RAYLEIGH_SPREAD_DB}.PowerDbm(margin)), -10);
    }
}

TEST(PowerMargins, ARelayReplacesThatOfTheLastHop)
{
    Packet packet(100);
    for (const PowerMargin margin : {PowerMargin::QUIET, PowerMargin::LOUD, PowerMargin::USUAL})
    {
        SetPowerMargin(packet, margin);
        EXPECT_EQ(GetPowerMargin(packet), margin);
    }
    EXPECT_FALSE(packet.GetPacketTagIterator().HasNext());
}

TEST(PowerMargins, TheLoopFindsTheErrorOfTheEstimateAndThenForgetsIt)
{
    for (const double errorDb : {-4.0, 0.0, 4.0})
    {
        const PowerNeed estimate{40, 40, 20, RAYLEIGH_SPREAD_DB};
        Random random(1);
        PowerLoop loop;
        constexpr int ATTEMPTS = 3000;
        constexpr double GAP_S = 0.02;
        double sumDb = 0;
        for (int attempt = 0; attempt < ATTEMPTS; ++attempt)
        {
            const PowerNeed need = loop.Corrected(estimate, attempt * GAP_S);
            const double logEtx = need.LogEtx(PowerMargin::QUIET);
            const double fade = -std::log(1 - random.Uniform());
            const bool arrives =
                need.PowerDbm(PowerMargin::QUIET) + ToDb(fade) > estimate.thresholdDbm + errorDb;
            loop.Learn(arrives, logEtx, std::exp(-logEtx), need.spreadDb, attempt * GAP_S);
            sumDb += loop.CorrectionDb(attempt * GAP_S);
        }
        EXPECT_NEAR(sumDb / ATTEMPTS, errorDb, 0.6);
        EXPECT_NEAR(loop.CorrectionDb(ATTEMPTS * GAP_S + 30), 0, 0.05);
    }
}

TEST(PowerMargins, ALinkOffersThoseThatGiveAnotherPowerAtFiniteCosts)
{
    Report report;
    report.radio = {20, -90, -85, -86};
    report.timing = {20e-6, 32e-6, 66e-6, 68e-6};
    ReportedLink link{Ipv4Address("10.0.0.1"), 85, 0.8, INFINITY, 12e6, true};
    EXPECT_TRUE(CostsOf(report, report, link).others.empty());

    report.powerRangeDb = 30;
    const NetworkView::Link costs = CostsOf(report, report, link);
    const NetworkView::Use quiet = costs.With(PowerMargin::QUIET);
    const NetworkView::Use loud = costs.With(PowerMargin::LOUD);
    // A quiet ACK gets through 95 times in 100, and one at full power 99 times.
    EXPECT_NEAR(1 / quiet.etx, 0.6 * 0.95 / 0.992, 0.005);
    EXPECT_LT(quiet.energyJ.At(540), 0.8 * costs.energyJ.At(540));
    EXPECT_GT(loud.energyJ.At(540), 2 * costs.energyJ.At(540));
    EXPECT_GT(quiet.delayS.At(540), costs.delayS.At(540));
    EXPECT_LT(loud.delayS.At(540), costs.delayS.At(540));

    Random random(1);
    for (int draw = 0; draw < 2000; ++draw)
    {
        link.pathLossDb = 250 * random.Uniform();
        link.quality = std::exp(-20 * std::pow(random.Below(101) / 100.0, 3));
        link.measured = random.Below(2) == 0;
        report.channel.spreadDb = random.Below(12);
        const NetworkView::Link drawn = CostsOf(report, report, link);
        for (const PowerMargin margin : {PowerMargin::QUIET, PowerMargin::USUAL, PowerMargin::LOUD})
        {
            const NetworkView::Use use = drawn.With(margin);
            ASSERT_GE(use.etx, 1) << draw;
            ASSERT_TRUE(std::isfinite(use.delayS.At(540) + use.energyJ.At(540))) << draw;
        }
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-links.h"
#include "model/protocol/admission/eqpo-admission.h"

namespace ns3::eqpo
{

namespace
{

class AirtimeAlone : public LayerTest
{
  public:
    /// Joins the nodes by links on which an attempt takes 3 ms.
    void Join(const std::vector<uint32_t>& nodes)
    {
        NetworkView::Link link;
        link.attemptS = {0.003, 0};
        for (std::size_t i = 1; i < nodes.size(); ++i)
        {
            view.SetLink(At(nodes[i - 1]), At(nodes[i]), link);
            view.SetLink(At(nodes[i]), At(nodes[i - 1]), link);
        }
    }

    AirtimeUse Use(const NodePath& path, double packetsPerSecond) const
    {
        return {HopsOf(view, path, 540), packetsPerSecond, 0.15, 0.95};
    }

    NetworkView view;
};

} // namespace

TEST_F(AirtimeAlone, TheModelAgreesWithAHandCalculationOnAChain)
{
    Join({1, 2, 3, 4});
    const AirtimeForecast forecast = Forecast(view, {Use(Via({1, 2, 3, 4}), 20)});
    // Each hop takes 20 x 3 ms = 0.06 of the time. Only the first has a hidden terminal, node 3,
    // and so needs exp(2 x 0.06) = 1.1275 attempts, which take 0.06765.
    EXPECT_NEAR(forecast.load.at(At(1)), 0.06765 + 0.06, 1e-5);
    EXPECT_NEAR(forecast.load.at(At(2)), 0.06765 + 0.06 + 0.06, 1e-5);
    EXPECT_NEAR(forecast.load.at(At(3)), 0.06 + 0.06, 1e-5);
    // The mean is 3 ms x (1.1275 / 0.87235 + 1 / 0.81235 + 1 / 0.88) = 10.9795 ms, of which 9 ms
    // are the frames. 95% of the rest is within ln(20) times its mean.
    EXPECT_NEAR(forecast.delayS.at(0), 0.009 + 0.0019795 * 2.99573, 1e-6);
}

TEST_F(AirtimeAlone, HiddenFlowsCollideAndAnOverloadHasNoFiniteDelay)
{
    Join({1, 2, 3, 4});
    const AirtimeForecast apart = Forecast(view, {Use(Via({1, 2}), 20), Use(Via({3, 4}), 20)});
    EXPECT_NEAR(apart.load.at(At(1)), 0.06 * std::exp(2 * 0.06), 1e-9);
    EXPECT_EQ(Forecast(view, {Use(Via({1, 2, 3, 4}), 120)}).delayS[0], HUGE_VAL);
}

TEST_F(AirtimeAlone, AFlowIsGivenTheRouteThatAvoidsReservedAirtime)
{
    Join({1, 2, 5});
    Join({1, 3, 4, 5});
    Join({2, 6, 7});
    context.settings.policies[44] = CreateObject<GuaranteedPolicy>();
    Admission admission(context.settings);
    const auto ask = [&](uint32_t from, uint32_t to, const Demand& demand) {
        return admission.Heard({{At(from), At(to), 44}, {}, 540, At(from), At(to), {}, 0, demand});
    };
    ASSERT_TRUE(ask(6, 7, {200, Ruling::FITS, 5}));
    Install older{{At(6), At(7), 44}, Via({6, 7})};
    admission.Chosen(view, 540, older);

    ASSERT_TRUE(ask(1, 5, {10}));
    Admission::Offered routes{{{Via({1, 2, 5})}, {Via({1, 3, 4, 5})}}, {}};
    EXPECT_EQ(admission.Filter({{At(1), At(5), 44}, At(1)}, view, routes), std::nullopt);
    ASSERT_EQ(routes.front.size(), 1U);
    EXPECT_EQ(routes.front[0].path, Via({1, 3, 4, 5}));
}

TEST_F(AirtimeAlone, WhereNodesMoveAShortRouteIsJudgedAtTheMeanLength)
{
    Join({1, 2, 3, 4, 5});
    Join({6, 7});
    context.settings.policies[44] = CreateObject<GuaranteedPolicy>();
    const auto refusal = [&](double linkEndRate, bool besideLongFlow) {
        view.linkEndRate = linkEndRate;
        Admission admission(context.settings);
        const auto ask = [&](const NodePath& path, double rate) {
            const Flow flow{path.front(), path.back(), 44};
            admission.Heard({flow, {}, 540, path.front(), path.back(), {}, 0, Demand{rate}});
            Admission::Offered routes{{{path}}, {}};
            return admission.Filter({flow, path.front()}, view, routes);
        };
        if (besideLongFlow)
        {
            EXPECT_EQ(ask(Via({1, 2, 3, 4, 5}), 1), std::nullopt);
        }
        return ask(Via({6, 7}), 100);
    };
    // Its one hop takes 0.3 of the time, which the two reserves make 0.56, and 2.5 hops 1.4.
    EXPECT_EQ(refusal(0, true), std::nullopt);
    EXPECT_EQ(refusal(1, false), std::nullopt);
    EXPECT_EQ(refusal(1, true), Ruling::NO_AIR);
}

} // namespace ns3::eqpo

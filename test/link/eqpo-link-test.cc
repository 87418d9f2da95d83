// SPDX-License-Identifier: GPL-2.0-only

#include "../network/eqpo-test-network.h"
#include "helper/eqpo-paper-network-helper.h"
#include "model/link/eqpo-link-sensor.h"
#include "model/link/eqpo-link-state.h"

#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"

#include <complex>
#include <random>

namespace ns3::eqpo
{

namespace
{

using Links = NetworkTest;

/// Sends Gray-coded QPSK over fading hops; each relay decides, and sends what it decided.
double
SimulatedBer(const std::vector<double>& snrs, int symbols)
{
    std::mt19937_64 engine(symbols);
    std::normal_distribution<double> normal(0, std::sqrt(0.5));
    const auto gaussian = [&] { return std::complex<double>{normal(engine), normal(engine)}; };
    const auto decide = [](std::complex<double> z) {
        return std::complex<double>(std::copysign(M_SQRT1_2, z.real()),
                                    std::copysign(M_SQRT1_2, z.imag()));
    };
    double errors = 0;
    for (int i = 0; i < symbols; ++i)
    {
        const std::complex<double> sent = decide(gaussian());
        std::complex<double> symbol = sent;
        for (const double snr : snrs)
        {
            const std::complex<double> fading = gaussian();
            symbol = decide((std::sqrt(snr) * fading * symbol + gaussian()) * std::conj(fading));
        }
        errors += (symbol.real() != sent.real() ? 1 : 0) + (symbol.imag() != sent.imag() ? 1 : 0);
    }
    return errors / symbols / 2;
}

} // namespace

TEST(Ber, AgreesWithABitLevelSimulationOfLinksAndRelays)
{
    constexpr int SYMBOLS = 200000;
    for (const std::vector<double>& snrs :
         {std::vector<double>{0.1}, {2}, {100}, {3, 10}, {30, 1, 8, 200}})
    {
        double weight = 0;
        for (const double snr : snrs)
        {
            weight += BerWeight(snr);
        }
        EXPECT_NEAR(SimulatedBer(snrs, SYMBOLS),
                    BerOf(weight),
                    4 * std::sqrt(BerOf(weight) / SYMBOLS))
            << snrs.front();
    }
}

TEST(Ber, KeepsItsPrecisionAtBothEnds)
{
    EXPECT_NEAR(BerOf(BerWeight(1e20)) * 2e20, 1, 1e-12);
    EXPECT_LT(BerWeight(2e-30), BerWeight(1e-30));
    EXPECT_EQ(PathLossDb(0), PathLossDb(1));
    EXPECT_NEAR(PathLossDb(10), 90.07, 0.005);
}

TEST(PaperSites, HaveThePapersInterference)
{
    Random random(1);
    double sum = 0;
    double squares = 0;
    for (const Site& site : DrawPaperSites(20000, random))
    {
        sum += site.interferenceDbm + 90;
        squares += std::pow(site.interferenceDbm + 90, 2);
    }
    EXPECT_NEAR(sum / 20000, 0, 0.3);
    EXPECT_NEAR(std::sqrt(squares / 20000), 10, 0.2);
}

TEST_F(Links, TheSymbolLinkLosesFramesAsTheFormulaSays)
{
    constexpr int FRAMES = 3000;
    static constexpr uint32_t PAYLOAD = 500;
    for (const double interferenceDbm : {-80.0, -84.0, -90.0})
    {
        nodes.Create(2);
        PaperNetworkHelper paper(LinkKind::SYMBOL);
        paper.SetSites({{0, 0, -90}, {100, 0, interferenceDbm}});
        devices = paper.Install(nodes);
        double received = 0;
        Trace(DynamicCast<WifiNetDevice>(devices.Get(1))->GetMac(),
              "MacRx",
              std::function([&](Ptr<const Packet>) { ++received; }));
        for (int i = 0; i < FRAMES; ++i)
        {
            timers.AfterAt(0, MilliSeconds(i), [this] {
                devices.Get(0)->Send(Create<Packet>(PAYLOAD),
                                     devices.Get(0)->GetBroadcast(),
                                     0x88b5);
            });
        }
        RunUntil(4);
        // The frame has 36 bytes of headers and 22 further bits, fills symbols of 48 bits, and
        // follows a PHY header of 24.
        const double bits = 48 * std::ceil((8.0 * (PAYLOAD + 36) + 22) / 48) + 24;
        const double expected =
            std::pow(1 - BerOf(BerWeight(FromDb(70 - PathLossDb(100) - interferenceDbm))), bits);
        EXPECT_NEAR(received / FRAMES, expected, 4 * std::sqrt(expected * (1 - expected) / FRAMES))
            << interferenceDbm;
        Reset();
    }
}

TEST_F(Links, RelaysMoveFromTheirSitesAndTheEndsStay)
{
    nodes.Create(3);
    PaperNetworkHelper paper;
    paper.SetSites({{0, 0, -90}, {30, 40, -90}, {100, 100, -90}});
    paper.Install(nodes);
    RunUntil(1);
    const auto at = [this](uint32_t node) {
        return nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
    };
    EXPECT_NEAR(CalculateDistance(at(1), Vector(30, 40, 0)), 2, 1e-6);
    EXPECT_EQ(CalculateDistance(at(2), Vector(100, 100, 0)), 0);
}

TEST_F(Links, TheSensorFindsTheMeanThoughWeakFramesGoMissing)
{
    // The sensitivity is -85 dBm. The mean of the frames heard would be 3 and 7 dB too high.
    for (const double meanDbm : {-60.0, -85.0, -91.0})
    {
        LinkSensor sensor(Seconds(100));
        sensor.profile.ackSnrDb = 5;
        Random random(1);
        const Mac48Address peer("00:00:00:00:00:01");
        double sumDb = 0;
        for (int frame = 1; frame <= 20000; ++frame)
        {
            RunUntil(Simulator::Now().GetSeconds() + 0.02);
            const double signalDbm = meanDbm + ToDb(-std::log(1 - random.Uniform()));
            if (signalDbm > -85)
            {
                sensor.Heard(peer,
                             LinkSensor::Frame::BROADCAST,
                             signalDbm,
                             frame % 3 == 0 ? -70 : -90);
            }
            sumDb += frame > 10000 ? -sensor.Estimate(peer)->pathLossDb / 10000 : 0;
        }
        EXPECT_TRUE(sensor.Fades());
        // Far below the sensitivity the spread has to be learned from frames that hardly show it.
        EXPECT_NEAR(sumDb, meanDbm, meanDbm < -90 ? 1.5 : 1);
        EXPECT_EQ(sensor.GetRadio().noiseDbm, -90);
    }
}

TEST_F(Links, TheSensorFollowsMovementOnASteadyChannel)
{
    LinkSensor sensor(Seconds(100));
    const Mac48Address peer("00:00:00:00:00:01");
    for (int second = 1; second <= 20; ++second)
    {
        RunUntil(second);
        sensor.Heard(peer, LinkSensor::Frame::BROADCAST, -50 - 1.5 * second, -94);
    }
    EXPECT_FALSE(sensor.Fades());
    EXPECT_NEAR(sensor.Estimate(peer)->pathLossDb, 80, 0.5);
    for (int attempt = 1; attempt <= 32; ++attempt)
    {
        attempt % 16 == 0 ? sensor.Delivered(peer, 1e6) : sensor.Failed(peer);
    }
    EXPECT_NEAR(sensor.Estimate(peer)->quality, 0.25, 0.01);
    for (int second = 21; second <= 60; ++second)
    {
        RunUntil(second);
        sensor.Heard(peer, LinkSensor::Frame::BROADCAST, -80, -94);
    }
    EXPECT_GT(sensor.Estimate(peer)->quality, 0.99);
}

TEST(LinkStates, MissingFramesRaiseALinksCostBeforeTheyMakeItDoubtful)
{
    const auto confidenceIn = [](const LinkEvidence& evidence) {
        return CostOf(evidence).quality / evidence.quality;
    };
    EXPECT_EQ(confidenceIn({}), 1);
    LinkEvidence failing{0.3, 14};
    failing.unheard = 14;
    ASSERT_EQ(CostOf(failing).state, LinkState::GOOD);
    EXPECT_LT(confidenceIn(failing), 0.15);
    EXPECT_GT(confidenceIn({0.3, 2, false, INFINITY, 1, 0, 0, 0, 2}), 0.9)
        << "such a link often fails twice";
    failing.load = 0.9;
    EXPECT_GT(confidenceIn(failing), 0.7) << "collisions explain it";
    failing = {0.3, 14};

    EXPECT_EQ(confidenceIn(failing), 1);

    EXPECT_EQ(confidenceIn({1, 0, false, INFINITY, 1, 1.1}), 1) << "its HELLO is not yet due";
    EXPECT_LT(confidenceIn({1, 0, false, INFINITY, 1, 2.4}), 0.15);
    EXPECT_GT(confidenceIn({1, 0, false, INFINITY, 0.2, 2.4}), 0.9)
        << "few of its HELLOs are ever heard";
}

TEST(LinkStates, FollowFromWhateverEvidenceThereIs)
{
    // Quality, unanswered, unresponsive, lifetime, chance to hear, silence, quiet silence, load.
    for (const auto& [evidence, state] : std::vector<std::pair<LinkEvidence, LinkState>>{
             {{}, LinkState::GOOD},
             {{1, 6}, LinkState::GOOD},
             {{1, 7}, LinkState::DOUBTFUL},
             {{1, 1000}, LinkState::DOUBTFUL},
             {{0.3, 14}, LinkState::GOOD},
             {{0.001}, LinkState::DOUBTFUL},
             {{1, 0, true}, LinkState::DOUBTFUL},
             {{1, 0, false, 0}, LinkState::DOUBTFUL},
             {{1, 0, false, INFINITY, 1, 3, 3}, LinkState::DOUBTFUL},
             {{1, 0, false, INFINITY, 1, 6, 6}, LinkState::GONE},
             {{1, 0, false, INFINITY, 0.3, 6, 6}, LinkState::GOOD},
             {{1, 14, false, INFINITY, 1, 3, 0, 0.9}, LinkState::GOOD},
             {{0.1, 140, false, INFINITY, 0.1, 3, 3}, LinkState::DOUBTFUL},
             {{0.1, 140, false, INFINITY, 0.1, 50, 50}, LinkState::GONE},
             {{1, 1000, false, INFINITY, 1, 50, 0, 0.9}, LinkState::DOUBTFUL}})
    {
        EXPECT_EQ(CostOf(evidence).state, state) << Explain(evidence);
    }
}

} // namespace ns3::eqpo

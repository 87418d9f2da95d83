// SPDX-License-Identifier: GPL-2.0-only

// The link estimate alone, on drawn signals.

#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-link-sensor.h"
#include "model/link/eqpo-signal-meter.h"

#include <gtest/gtest.h>
#include <random>

namespace ns3::eqpo
{

namespace
{

constexpr double SENSITIVITY_DBM = -82;

/// Draws by how many dB a frame is above the mean.
using Fade = std::function<double(std::mt19937_64&)>;

Fade
LogNormalFade(double deviationDb)
{
    return
        [=](std::mt19937_64& engine) { return deviationDb * std::normal_distribution<>()(engine); };
}

Fade
NakagamiFade(double m)
{
    return
        [=](std::mt19937_64& engine) { return ToDb(std::gamma_distribution<>(m, 1 / m)(engine)); };
}

} // namespace

TEST(Estimates, PredictsTheChanceOfAFrameAtEverySpreadThoughWeakOnesGoMissing)
{
    const std::vector<std::pair<const char*, Fade>> fades{{"none", LogNormalFade(0)},
                                                          {"0.5 dB", LogNormalFade(0.5)},
                                                          {"2 dB", LogNormalFade(2)},
                                                          {"4 dB", LogNormalFade(4)},
                                                          {"m = 10", NakagamiFade(10)},
                                                          {"m = 3", NakagamiFade(3)},
                                                          {"Rayleigh", NakagamiFade(1)}};
    const std::array<double, 6> marginsDb{-2, 1, 3, 6, 10, 20};
    const Radio receiver{0, -120, SENSITIVITY_DBM, SENSITIVITY_DBM};
    const WifiProfile profile;
    constexpr int FRAMES = 2000;
    for (const auto& [name, fade] : fades)
    {
        std::mt19937_64 engine(1);
        ChannelStatistics statistics;
        std::array<SignalTrack, marginsDb.size()> tracks;
        std::array<double, marginsDb.size()> heard{};
        std::array<double, marginsDb.size()> predicted{};
        std::array<double, marginsDb.size()> cautious{};
        for (int frame = 0; frame < FRAMES; ++frame)
        {
            const double timeS = 0.25 * frame;
            for (std::size_t i = 0; i < tracks.size(); ++i)
            {
                if (tracks[i].IsKnown())
                {
                    const SignalForecast forecast = tracks[i].At(timeS, statistics);
                    predicted[i] += profile.OddsOfAck(receiver, forecast.signal).chance / FRAMES;
                    cautious[i] +=
                        profile.OddsOfAck(receiver, forecast.Cautious(0)).chance / FRAMES;
                }
                if (const double dbm = SENSITIVITY_DBM + marginsDb[i] + fade(engine);
                    dbm > SENSITIVITY_DBM)
                {
                    heard[i] += 1.0 / FRAMES;
                    tracks[i].Add(timeS, dbm, SENSITIVITY_DBM, statistics);
                }
            }
        }
        for (std::size_t i = 0; i < tracks.size(); ++i)
        {
            SCOPED_TRACE(testing::Message() << name << " at " << marginsDb[i] << " dB");
            // The rare frames of a link far below the sensitivity say little of how far.
            EXPECT_NEAR(heard[i] > 0.1 ? predicted[i] : cautious[i], heard[i], 0.15);
            EXPECT_LT(cautious[i], heard[i] + 0.05);
        }
    }
}

TEST(Estimates, ATrendGivesALinkLifetimeAndAStepDoesNot)
{
    std::array<ChannelStatistics, 2> lores;
    SignalTrack receding;
    SignalTrack stepping;
    for (int second = 1; second <= 5; ++second)
    {
        receding.Add(second, -40 * std::log10(100 + 20 * second), -140, lores[0]);
        stepping.Add(second, second < 5 ? -50 : -75, -140, lores[1]);
    }
    // From 200 m to 250 m at 20 m/s.
    EXPECT_NEAR(receding.At(5, lores[0]).LifetimeS(40 * std::log10(250.0 / 200)), 2.5, 0.25);
    EXPECT_GT(stepping.At(5, lores[1]).LifetimeS(5), 10);
}

TEST(Estimates, FindsATrendUnderNoise)
{
    std::mt19937_64 engine(1);
    const Fade fade = LogNormalFade(2);
    double sum = 0;
    ChannelStatistics statistics;
    for (int link = 0; link < 100; ++link)
    {
        SignalTrack track;
        for (int frame = 0; frame <= 40; ++frame)
        {
            track.Add(0.25 * frame, -60 - 0.25 * frame + fade(engine), -140, statistics);
        }
        sum += track.At(10, statistics).fallDbPerS;
    }
    EXPECT_NEAR(sum / 100, 1, 0.15);
    EXPECT_NEAR(statistics.spreadDb.value, 2, 0.3);
}

TEST(Estimates, SeparatesMeterErrorFromFadingByReadingsBelowSensitivity)
{
    for (const bool real : {true, false})
    {
        std::mt19937_64 engine(1);
        const Fade fade = LogNormalFade(2);
        ChannelStatistics statistics;
        std::array<SignalTrack, 20> tracks;
        for (int second = 0; second < 100; ++second)
        {
            for (std::size_t i = 0; i < tracks.size(); ++i)
            {
                const double dbm =
                    SENSITIVITY_DBM + 0.25 + 0.5 * static_cast<double>(i) + fade(engine);
                if (dbm > SENSITIVITY_DBM || !real)
                {
                    tracks[i].Add(second, dbm, SENSITIVITY_DBM, statistics);
                }
            }
        }
        EXPECT_NEAR(statistics.RealSpreadDb(statistics.spreadDb.value),
                    real ? 2 : 0,
                    real ? 0.4 : 1);
    }
}

TEST(Estimates, TakesTheForwardPathLossFromTheNeighboursIhu)
{
    LinkSensor sensor(Seconds(100));
    sensor.profile.txPowerDbm = 16;
    sensor.profile.sensitivityDbm = SENSITIVITY_DBM;
    const Mac48Address peer("00:00:00:00:00:01");
    for (int second = 1; second <= 5; ++second)
    {
        Simulator::Stop(Seconds(1));
        Simulator::Run();
        sensor.Heard(peer, LinkSensor::Frame::BROADCAST, -64, -94);
    }
    sensor.ReceiveHello(peer, sensor.GetRadio(), {});
    sensor.ReceiveIhu(peer, 80.25);
    EXPECT_NEAR(sensor.Estimate(peer)->pathLossDb, 80, 0.01) << "rounding explains that";
    for (int echo = 0; echo < 12; ++echo)
    {
        sensor.ReceiveIhu(peer, 90);
    }
    EXPECT_NEAR(sensor.Estimate(peer)->pathLossDb, 90, 0.5);
    EXPECT_NEAR(sensor.Estimate(peer)->reversePathLossDb, 80, 0.01);
    sensor.ReceiveIhu(peer, std::nullopt);
    EXPECT_LT(sensor.Estimate(peer)->quality, 0.01);
    sensor.Delivered(peer, 1e6);
    EXPECT_GT(sensor.Estimate(peer)->quality, 0.99);
    Simulator::Destroy();
}

TEST(Estimates, ANeighbourWhoseHelloHasNotBeenHeardIsNotTakenForAWire)
{
    LinkSensor sensor(Seconds(100));
    sensor.profile.txPowerDbm = 16;
    sensor.profile.sensitivityDbm = SENSITIVITY_DBM;
    const Mac48Address peer("00:00:00:00:00:01");
    sensor.Heard(peer, LinkSensor::Frame::UNICAST, SENSITIVITY_DBM + 1, -94);
    sensor.Failed(peer);
    const LinkEstimate link = sensor.Estimate(peer).value_or(LinkEstimate{});
    EXPECT_NEAR(link.pathLossDb, 16 - (SENSITIVITY_DBM + 1), 0.1);
    EXPECT_EQ(link.unanswered, 1U);
    sensor.Heard(peer, LinkSensor::Frame::BROADCAST, -50, -94);
    EXPECT_NEAR(sensor.Estimate(peer)->pathLossDb, 66, 1);
    Simulator::Destroy();
}

TEST(Meter, ErrsForEachReadingIsBiasedForGoodAndRounds)
{
    SignalMeter meter;
    meter.AssignStreams(1);
    EXPECT_EQ(meter.Read(-70.3, {}), -70.3);
    EXPECT_NEAR(meter.Read(-70.3, {0, 0, 2}), -70, 1e-9);
    EXPECT_EQ(meter.Read(-70, {0, 3, 0}), meter.Read(-70, {0, 3, 0}));
    double errors = 0;
    double biases = 0;
    for (int64_t i = 0; i < 2000; ++i)
    {
        errors += std::pow(meter.Read(0, {2, 0, 0}), 2) / 2000;
        SignalMeter other;
        other.AssignStreams(10 + 2 * i);
        biases += std::pow(other.Read(0, {0, 3, 0}), 2) / 2000;
    }
    EXPECT_NEAR(std::sqrt(errors), 2, 0.15);
    EXPECT_NEAR(std::sqrt(biases), 3, 0.2);
}

} // namespace ns3::eqpo

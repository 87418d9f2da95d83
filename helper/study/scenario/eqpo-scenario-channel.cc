// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-channel.h"

#include "helper/eqpo-shadowing-loss-model.h"
#include "helper/study/program/eqpo-process.h"
#include "helper/study/program/eqpo-spelling.h"
#include "model/link/eqpo-link-model.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/jakes-propagation-loss-model.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <boost/math/special_functions/gamma.hpp>

namespace ns3::eqpo
{

namespace
{

/// Between the streams of the devices and those of the mobility models.
constexpr int64_t SHADOW_STREAM = FIRST_FREE_STREAM / 3;
constexpr int64_t FADING_STREAM = SHADOW_STREAM + 1;

/// One kind of --fading, with the range of its figure.
struct FadingKind
{
    const char* name;
    double least;
    double most;
    Ptr<PropagationLossModel> (*make)(double figure);
    double (*chanceAbove)(double figure, double marginDb);
};

Ptr<PropagationLossModel>
MakeLogNormal(double deviationDb)
{
    const auto loss =
        CreateObjectWithAttributes<NormalRandomVariable>("Variance",
                                                         DoubleValue(deviationDb * deviationDb));
    return CreateObjectWithAttributes<RandomPropagationLossModel>("Variable", PointerValue(loss));
}

Ptr<PropagationLossModel>
MakeNakagami(double m)
{
    const DoubleValue shape(m);
    return CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0",
                                                                    shape,
                                                                    "m1",
                                                                    shape,
                                                                    "m2",
                                                                    shape);
}

Ptr<PropagationLossModel>
MakeJakes(double dopplerHz)
{
    // The model makes each link's process itself.
    Config::SetDefault("ns3::JakesProcess::DopplerFrequencyHz", DoubleValue(dopplerHz));
    return CreateObject<JakesPropagationLossModel>();
}

const std::array<FadingKind, 3> FADING_KINDS{
    {{"lognormal",
      0.01,
      30,
      MakeLogNormal,
      [](double deviationDb, double marginDb) {
          return std::erfc(-marginDb / deviationDb / std::sqrt(2.0)) / 2;
      }},
     {"nakagami",
      0.5,
      100,
      MakeNakagami,
      [](double m, double marginDb) { return boost::math::gamma_q(m, m * FromDb(-marginDb)); }},
     {"jakes", 0.01, 10000, MakeJakes, [](double /* dopplerHz */, double marginDb) {
          return std::exp(-FromDb(-marginDb));
      }}}};

/// @return the kind and its figure; no kind if the option is none, or not given
std::pair<const FadingKind*, double>
FadingOf(const Values& options)
{
    const std::string& text = options.Text("fading");
    if (text == "none" || (text.empty() && !options.IsSet("fading")))
    {
        return {nullptr, 0};
    }
    const std::vector<std::string> parts = Split(text, ':');
    for (const FadingKind& kind : FADING_KINDS)
    {
        if (parts.size() == 2 && parts[0] == kind.name)
        {
            const double figure = ParseNumber(parts[1]).value_or(NAN);
            if (figure >= kind.least && figure <= kind.most)
            {
                return {&kind, figure};
            }
            throw options.Error("fading",
                                parts[0] + " takes a number from " + FormatNumber(kind.least) +
                                    " to " + FormatNumber(kind.most));
        }
    }
    throw options.Error("fading",
                        "must be none, lognormal:DB, nakagami:M or jakes:HZ" +
                            DidYouMean(parts[0], {"none", "lognormal", "nakagami", "jakes"}));
}

double
ShadowingDbOf(const Values& options)
{
    return options.Number("shadowing", 0, 30);
}

bool
WantsSpectrumPhy(const Values& options)
{
    return options.Choice("phy", {"yans", "spectrum"}) == "spectrum";
}

/// Where a channel is no multiple of 20 MHz wide, some releases abort, and others fall silent.
bool
CarriesFramesOnSpectrumPhys(AdhocWifi wifi)
{
    constexpr int FRAMES = 3;
    constexpr uint16_t EXPERIMENTAL_ETHERTYPE = 0x88b5;
    NodeContainer nodes;
    nodes.Create(2);
    MobilityHelper().Install(nodes);
    wifi.txPowerDbm = 0;
    wifi.loss = CreateObject<LogDistancePropagationLossModel>();
    wifi.spectrum = true;
    const NetDeviceContainer devices = wifi.Install(nodes, FIRST_DEVICE_STREAM);
    static int received = 0;
    devices.Get(1)->SetReceiveCallback(
        MakeCallback(+[](Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&) {
            return ++received > 0;
        }));
    for (int frame = 0; frame < FRAMES; ++frame)
    {
        Simulator::Stop(MilliSeconds(100));
        Simulator::Run();
        devices.Get(0)->Send(Create<Packet>(1),
                             devices.Get(1)->GetAddress(),
                             EXPERIMENTAL_ETHERTYPE);
    }
    Simulator::Stop(MilliSeconds(100));
    Simulator::Run();
    return received == FRAMES;
}

} // namespace

std::vector<Option>
ChannelOptions()
{
    return {
        {"fading",
         "",
         "From frame to frame: none, lognormal:DB, nakagami:M or jakes:HZ; the scenario's own"},
        {"shadowing", "0", "The deviation of shadows that change over 50 m, in dB", false, "dB"},
        {"phy", "yans", "ns-3's model of the PHY: yans or spectrum"}};
}

void
CheckChannel(const Scenario& scenario, const AdhocWifi& wifi)
{
    FadingOf(scenario.options);
    ShadowingDbOf(scenario.options);
    if (WantsSpectrumPhy(scenario.options) &&
        !PassesApart([&] { return CarriesFramesOnSpectrumPhys(wifi); }))
    {
        throw scenario.options.Error("phy",
                                     "this ns-3's spectrum PHY carries no frames at " + wifi.rate +
                                         ", the rate of " + scenario.name + "; it does in uav");
    }
}

void
InstallWifiOnChannel(const Scenario& scenario,
                     AdhocWifi wifi,
                     Ptr<PropagationLossModel> meanLoss,
                     ScenarioNetwork& network,
                     int64_t firstStream,
                     Ptr<PropagationLossModel> ownFading)
{
    // Each model is put in front of the chain, so that the bounds can ask the part behind it.
    network.meanLoss = meanLoss;
    if (const double deviationDb = ShadowingDbOf(scenario.options); deviationDb > 0)
    {
        network.meanLoss =
            CreateObjectWithAttributes<ShadowingLossModel>("Deviation", DoubleValue(deviationDb));
        network.meanLoss->AssignStreams(SHADOW_STREAM);
        network.meanLoss->SetNext(meanLoss);
        network.shadowed = true;
    }

    Ptr<PropagationLossModel> fading = scenario.options.IsSet("fading") ? nullptr : ownFading;
    if (const auto chosen = FadingOf(scenario.options); chosen.first != nullptr)
    {
        fading = chosen.first->make(chosen.second);
        fading->AssignStreams(FADING_STREAM);
        network.chanceAbove = [chosen](double marginDb) {
            return chosen.first->chanceAbove(chosen.second, marginDb);
        };
    }
    network.fades = static_cast<bool>(fading);
    if (fading)
    {
        fading->SetNext(network.meanLoss);
    }

    wifi.loss = fading ? fading : network.meanLoss;
    wifi.spectrum = WantsSpectrumPhy(scenario.options);
    InstallWifi(scenario, wifi, network, firstStream);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-steps.h"
#include "helper/study/program/eqpo-process.h"
#include "model/link/eqpo-link-model.h"

#include "ns3/config.h"
#include "ns3/double.h"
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

/// @return the kind and the figure of --fading; no kind if the option is none, or not given
std::pair<std::string, double>
FadingOf(const Values& options)
{
    const std::map<std::string, std::pair<double, double>> ranges{{"lognormal", {0.01, 30}},
                                                                  {"nakagami", {0.5, 100}},
                                                                  {"jakes", {0.01, 10000}}};
    const std::string& text = options.Text("fading");
    if (text == "none" || (text.empty() && !options.IsSet("fading")))
    {
        return {};
    }
    const std::vector<std::string> parts = Split(text, ':');
    if (parts.size() != 2 || ranges.count(parts[0]) == 0)
    {
        throw options.Error("fading",
                            "must be none, lognormal:DB, nakagami:M or jakes:HZ" +
                                DidYouMean(parts[0], {"none", "lognormal", "nakagami", "jakes"}));
    }
    const auto [least, most] = ranges.at(parts[0]);
    const double figure = ParseNumber(parts[1]).value_or(-1);
    if (figure < least || figure > most)
    {
        throw options.Error("fading",
                            parts[0] + " takes a number from " + FormatNumber(least) + " to " +
                                FormatNumber(most));
    }
    return {parts[0], figure};
}

/// @return the model of such fading, whose distribution it enters in @p network
Ptr<PropagationLossModel>
MakeFading(const std::string& kind, double figure, ScenarioNetwork& network)
{
    ObjectFactory model;
    if (kind == "lognormal")
    {
        const DoubleValue variance(figure * figure);
        const auto loss = CreateObjectWithAttributes<NormalRandomVariable>("Variance", variance);
        model = ObjectFactory("ns3::RandomPropagationLossModel", "Variable", PointerValue(loss));
        network.chanceAbove = [figure](double marginDb) {
            return std::erfc(-marginDb / figure / std::sqrt(2.0)) / 2;
        };
    }
    else if (kind == "nakagami")
    {
        const DoubleValue m(figure);
        model = ObjectFactory("ns3::NakagamiPropagationLossModel", "m0", m, "m1", m, "m2", m);
        network.chanceAbove = [figure](double marginDb) {
            return boost::math::gamma_q(figure, figure * FromDb(-marginDb));
        };
    }
    else
    {
        // The model makes each link's process itself.
        Config::SetDefault("ns3::JakesProcess::DopplerFrequencyHz", DoubleValue(figure));
        model = ObjectFactory("ns3::JakesPropagationLossModel");
        network.chanceAbove = [](double marginDb) { return std::exp(-FromDb(-marginDb)); };
    }
    return model.Create<PropagationLossModel>();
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

void
CheckChannel(const Scenario& scenario, const AdhocWifi& wifi)
{
    FadingOf(scenario.options);
    scenario.options.Number("shadowing", 0, 30);
    if (scenario.options.Choice("phy", {"yans", "spectrum"}) == "spectrum" &&
        AskApart([&] { return CarriesFramesOnSpectrumPhys(wifi) ? "yes" : "no"; }) != "yes")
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
    if (const double deviationDb = scenario.options.Number("shadowing", 0, 30); deviationDb > 0)
    {
        ObjectFactory shadows("ns3::eqpo::ShadowingLossModel");
        shadows.Set("Deviation", DoubleValue(deviationDb));
        network.meanLoss = shadows.Create<PropagationLossModel>();
        network.meanLoss->AssignStreams(SHADOW_STREAM);
        network.meanLoss->SetNext(meanLoss);
        network.shadowed = true;
    }

    Ptr<PropagationLossModel> fading = scenario.options.IsSet("fading") ? nullptr : ownFading;
    if (const auto [kind, figure] = FadingOf(scenario.options); !kind.empty())
    {
        fading = MakeFading(kind, figure, network);
        fading->AssignStreams(FADING_STREAM);
    }
    network.fades = static_cast<bool>(fading);
    if (fading)
    {
        fading->SetNext(network.meanLoss);
    }

    wifi.loss = fading ? fading : network.meanLoss;
    wifi.spectrum = scenario.options.Text("phy") == "spectrum";
    InstallWifi(scenario, wifi, network, firstStream);
}

} // namespace ns3::eqpo

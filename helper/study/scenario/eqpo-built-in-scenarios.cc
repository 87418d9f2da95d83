// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"
#include "helper/eqpo-paper-network-helper.h"
#include "helper/study/program/eqpo-process.h"
#include "model/link/eqpo-link-model.h"

#include "ns3/box.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/waypoint-mobility-model.h"

#include <algorithm>
#include <cmath>
#include <utility>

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

/// @return the regularised upper incomplete gamma function. Boost's takes seconds to compile.
double
GammaQ(double a, double x)
{
    // Far above a, the series of the lower function would start with an underflow.
    double lower = x > 3 * a + 50 ? 1 : 0;
    for (double term = std::exp(a * std::log(x) - x - std::lgamma(a + 1)); term > 1e-17 * lower;
         term *= x / ++a)
    {
        lower += term;
    }
    return std::max(0.0, 1 - lower);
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
            return GammaQ(figure, figure * FromDb(-marginDb));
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
    constexpr uint16_t EXPERIMENTAL_TYPE = 0x88b5;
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
    for (int frame = 0; frame <= FRAMES; ++frame)
    {
        Simulator::Stop(MilliSeconds(100));
        Simulator::Run();
        devices.Get(0)->Send(Create<Packet>(1), devices.Get(1)->GetAddress(), EXPERIMENTAL_TYPE);
    }
    return received == FRAMES;
}

/// Checks --fading, --shadowing and --phy, and that ns-3 can give them to such devices.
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

/**
 * Calls InstallWifi() with the channel and the PHY that those options ask for, and tells the
 * bounds.
 * @param wifi whose loss is left out
 * @param meanLoss the scenario's loss without fading
 * @param ownFading what the scenario adds to that unless --fading is given
 */
void
InstallWifiOnChannel(const Scenario& scenario,
                     AdhocWifi wifi,
                     Ptr<PropagationLossModel> meanLoss,
                     ScenarioNetwork& network,
                     int64_t firstStream = FIRST_DEVICE_STREAM,
                     Ptr<PropagationLossModel> ownFading = nullptr)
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

// InstallWifi() sets the power by --tx-power, for which each type has a default.
const AdhocWifi MANET_WIFI{WIFI_STANDARD_80211b, "DsssRate11Mbps", NAN, {}};
const AdhocWifi CLASSIC_WIFI{WIFI_STANDARD_80211b, "DsssRate2Mbps", NAN, {}, "DsssRate1Mbps"};
const AdhocWifi UAV_WIFI{WIFI_STANDARD_80211g, "ErpOfdmRate12Mbps", NAN, {}, "ErpOfdmRate6Mbps"};
const AdhocWifi HIGHWAY_WIFI{WIFI_STANDARD_80211p, "OfdmRate6MbpsBW10MHz", NAN, {}};

StringValue
Between(double least, double most)
{
    return {"ns3::UniformRandomVariable[Min=" + FormatNumber(least, 17) +
            "|Max=" + FormatNumber(most, 17) + "]"};
}

StringValue
Around(double deviation)
{
    return {"ns3::NormalRandomVariable[Mean=0|Variance=" + FormatNumber(deviation * deviation) +
            "|Bound=" + FormatNumber(3 * deviation) + "]"};
}

/// @return how much longer each side of a field must be to keep the density of @p usual nodes
double
Growth(const Scenario& scenario, double usual)
{
    return std::sqrt(static_cast<double>(scenario.nodes.names.size()) / usual);
}

/// @return the sides of the field in metres: those of --area, or else the type's own
std::pair<double, double>
AreaOf(const Scenario& scenario, double xM, double yM)
{
    const Values& options = scenario.options;
    if (!options.IsSet("area"))
    {
        return {xM, yM};
    }
    std::vector<double> sidesM;
    const std::vector<std::string> sides = Split(options.Text("area"), 'x');
    const std::string lastUnit = ParseQuantity(sides.back()).value_or(Quantity{0, ""}).unit;
    for (const std::string& side : sides)
    {
        Quantity length = ParseQuantity(side).value_or(Quantity{0, ""});
        length.unit = length.unit.empty() ? lastUnit : length.unit;
        sidesM.push_back(InUnit(length, "m").value_or(0));
        if (sides.size() > 2 || sidesM.back() < 1 || sidesM.back() > 1e6)
        {
            throw options.Error("area",
                                "must give a square's side or both sides, each from 1 m to 1000 "
                                "km, as in 1500x300 or 2km");
        }
    }
    return {sidesM.front(), sidesM.back()};
}

double
PauseSOf(const Scenario& scenario)
{
    return scenario.options.IsSet("pause") ? scenario.options.Number("pause", 0, LATEST_FLOW_S) : 0;
}

/// Checks --area and --pause, and gives the former one spelling.
void
SettleField(Scenario& scenario)
{
    Values& options = scenario.options;
    if (scenario.trace)
    {
        options.RefuseWith({"area", "pause"}, "--mobility");
    }
    if (options.IsSet("positions") && !options.IsSet("speed"))
    {
        options.RefuseWith({"area", "pause"}, "--positions, unless --speed moves the nodes");
    }
    PauseSOf(scenario);
    if (options.IsSet("area"))
    {
        const auto [xM, yM] = AreaOf(scenario, 0, 0);
        if (std::max(xM, yM) < 10 && options.Text("area").back() != 'm')
        {
            scenario.notes.push_back(
                "Warning: --area=" + options.Text("area") +
                " is in metres. End it in km if that was meant, and else in m.");
        }
        options.Declare("area", FormatNumber(xM) + "x" + FormatNumber(yM));
    }
}

void
SettleAddresses(Scenario& scenario)
{
    constexpr std::size_t MOST_SCATTERED = 256;
    scenario.scatteredAddresses =
        scenario.options.Choice("addresses", {"row", "scattered"}) == "scattered";
    if (scenario.scatteredAddresses && scenario.nodes.names.size() > MOST_SCATTERED)
    {
        throw scenario.options.Error("addresses",
                                     "has room for only " + std::to_string(MOST_SCATTERED) +
                                         " nodes");
    }
}

/// @return places anywhere in a field, at one height
Ptr<PositionAllocator>
PlacesIn(std::pair<double, double> sidesM, double z)
{
    ObjectFactory field("ns3::RandomRectanglePositionAllocator");
    field.Set("X", Between(0, sidesM.first), "Y", Between(0, sidesM.second), "Z", DoubleValue(z));
    return field.Create<PositionAllocator>();
}

/// @return the number of random streams that it has taken, from 0 on
int64_t
MoveBetweenWaypoints(const Scenario& scenario,
                     double usualXM,
                     double usualYM,
                     const ScenarioNetwork& network)
{
    const auto sidesM = AreaOf(scenario, usualXM, usualYM);
    const auto field = PlacesIn(sidesM, 0);
    const int64_t streams = field->AssignStreams(0);
    MobilityHelper mobility;
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              Between(0, scenario.speed),
                              "Pause",
                              StringValue("ns3::ConstantRandomVariable[Constant=" +
                                          FormatNumber(PauseSOf(scenario), 17) + "]"),
                              "PositionAllocator",
                              PointerValue(field));
    PlaceNodes(scenario, mobility, field, network);
    // A node with a height keeps it.
    for (uint32_t i = 0; i < scenario.nodes.sites.size() && scenario.speed > 0; ++i)
    {
        if (const double z = scenario.nodes.sites[i].z; z != 0)
        {
            const PointerValue level(PlacesIn(sidesM, z));
            network.nodes.Get(i)->GetObject<MobilityModel>()->SetAttribute("PositionAllocator",
                                                                           level);
        }
    }
    return scenario.trace ? 0 : streams;
}

void
FinishPaper(Scenario& scenario)
{
    const Values& options = scenario.options;
    const bool block = options.Choice("link", {"block", "symbol"}) == "block";
    scenario.txPowerDbm =
        scenario.txPowerDbm.value_or(block ? BLOCK_TX_POWER_DBM : SYMBOL_TX_POWER_DBM);
    if (options.IsSet("reference-loss"))
    {
        options.Number("reference-loss", 0, 200);
    }
    const std::size_t last = scenario.nodes.names.size() - 1;
    if (!options.IsSet("head") && IsPresent(scenario, last, {0, scenario.endS}))
    {
        scenario.head = last;
    }
}

void
InstallPaper(const Scenario& scenario, ScenarioNetwork& network)
{
    network.fades = scenario.options.Text("link") == "block";
    PaperNetworkHelper helper(network.fades ? LinkKind::BLOCK : LinkKind::SYMBOL);
    helper.SetPowerControl(scenario.powerControl);
    helper.SetSpeed(scenario.speed);
    helper.SetSites(scenario.nodes.sites);
    helper.maker = network.maker;
    helper.txPowerDbm = scenario.txPowerDbm.value();
    if (scenario.options.IsSet("reference-loss"))
    {
        helper.referenceLossDb = scenario.options.Number("reference-loss", 0, 200);
    }
    network.devices = helper.Install(network.nodes);
    network.meanLoss = helper.GetMeanLoss();
    network.noiseFiguresDb = helper.noiseFiguresDb;
}

void
InstallManet(const Scenario& scenario, ScenarioNetwork& network)
{
    const int64_t stream = MoveBetweenWaypoints(scenario, 300, 1500, network);
    const auto loss = CreateObject<FriisPropagationLossModel>();
    InstallWifiOnChannel(scenario, MANET_WIFI, loss, network, stream);
}

void
InstallClassic(const Scenario& scenario, ScenarioNetwork& network)
{
    const double growth = Growth(scenario, 50);
    MoveBetweenWaypoints(scenario, 1500 * growth, 300 * growth, network);
    const auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(914e6);
    loss->SetHeightAboveZ(1.5);
    InstallWifiOnChannel(scenario, CLASSIC_WIFI, loss, network);
}

void
InstallUav(const Scenario& scenario, ScenarioNetwork& network)
{
    const double sideM = 1000 * Growth(scenario, 30);
    const auto [xM, yM] = AreaOf(scenario, sideM, sideM);
    Box air(0, xM, 0, yM, 50, 250);
    ObjectFactory box("ns3::RandomBoxPositionAllocator");
    box.Set("X", Between(0, xM), "Y", Between(0, yM), "Z", Between(air.zMin, air.zMax));
    const auto field = box.Create<PositionAllocator>();
    field->AssignStreams(0);
    // The model stops a node that starts outside its bounds.
    for (const Site& site : scenario.nodes.sites)
    {
        air = {std::min(air.xMin, site.x),
               std::max(air.xMax, site.x),
               std::min(air.yMin, site.y),
               std::max(air.yMax, site.y),
               std::min(air.zMin, site.z),
               std::max(air.zMax, site.z)};
    }
    MobilityHelper mobility;
    mobility.SetMobilityModel("ns3::GaussMarkovMobilityModel",
                              "Bounds",
                              BoxValue(air),
                              "Alpha",
                              DoubleValue(0.85),
                              "MeanVelocity",
                              Between(scenario.speed * 5 / 6, scenario.speed * 7 / 6),
                              "MeanPitch",
                              Between(-0.05, 0.05),
                              "NormalVelocity",
                              Around(scenario.speed / 15),
                              "NormalDirection",
                              Around(0.4),
                              "NormalPitch",
                              Around(0.05));
    PlaceNodes(scenario, mobility, field, network);
    const auto loss = CreateObject<FriisPropagationLossModel>();
    loss->SetFrequency(2.412e9);
    InstallWifiOnChannel(scenario, UAV_WIFI, loss, network);
}

/// Each vehicle keeps its own speed, and turns into the opposite lane at the road's ends.
void
Drive(const Scenario& scenario, const NodeContainer& nodes)
{
    constexpr double SPACING_M = 50;
    constexpr double LANE_M = 4;
    const double lengthM = SPACING_M * nodes.GetN();
    const auto random = CreateObject<UniformRandomVariable>();
    random->SetStream(0);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const double speed = scenario.speed * random->GetValue(5.0 / 6, 7.0 / 6);
        double direction = i % 2 == 0 ? 1 : -1;
        Vector place(random->GetValue(0, lengthM), direction * LANE_M, 0);
        if (!scenario.nodes.sites.empty())
        {
            const Site& site = scenario.nodes.sites[i];
            place = {site.x, site.y, site.z};
        }
        const auto model = CreateObject<WaypointMobilityModel>();
        model->AddWaypoint({Time(), place});
        for (double timeS = 0; speed > 0 && timeS < scenario.endS; direction = -direction)
        {
            const Vector end(direction > 0 ? lengthM : 0, direction * LANE_M, place.z);
            for (const Vector& next : {end, Vector(end.x, -end.y, end.z)})
            {
                timeS += std::max(CalculateDistance(std::exchange(place, next), next), 1.0) / speed;
                model->AddWaypoint({Seconds(timeS), next});
            }
        }
        nodes.Get(i)->AggregateObject(model);
    }
}

void
InstallHighway(const Scenario& scenario, ScenarioNetwork& network)
{
    if (!network.nodes.Get(0)->GetObject<MobilityModel>())
    {
        Drive(scenario, network.nodes);
    }
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(2.1);
    loss->SetReference(1, 47.86);
    const auto fading = CreateObject<NakagamiPropagationLossModel>();
    fading->AssignStreams(1);
    InstallWifiOnChannel(scenario, HIGHWAY_WIFI, loss, network, FIRST_DEVICE_STREAM, fading);
}

/// @param values of nodes, speed, flow-count, rate, size, start, stop and tx-power
std::map<std::string, std::string>
Defaults(const std::array<double, 8>& values)
{
    std::map<std::string, std::string> defaults;
    for (const char* name :
         {"nodes", "speed", "flow-count", "rate", "size", "start", "stop", "tx-power"})
    {
        defaults.emplace(name, FormatNumber(values.at(defaults.size())));
    }
    return defaults;
}

/// Gives a type the options of its channel and its addresses.
ScenarioType
OnChannel(const AdhocWifi& wifi, ScenarioType type)
{
    type.options.insert(
        type.options.end(),
        {{"fading",
          "",
          "From frame to frame: none, lognormal:DB, nakagami:M or jakes:HZ; the scenario's own"},
         {"shadowing", "0", "The deviation of shadows that change over 50 m, in dB", false, "dB"},
         {"phy", "yans", "ns-3's model of the PHY: yans or spectrum"},
         {"addresses", "row", "The nodes' IP addresses: in a row, or scattered"}});
    type.finish = [&wifi](Scenario& scenario) {
        CheckChannel(scenario, wifi);
        SettleField(scenario);
        SettleAddresses(scenario);
    };
    return type;
}

std::vector<ScenarioType>
BuiltInScenarios()
{
    const Option area{"area", "", "The field in m, as in 1500x300, or a square's side"};
    const Option pause{"pause",
                       "0",
                       "A node's rest at the start and at waypoints, in s",
                       false,
                       "s"};
    return {
        {"paper",
         Defaults({9, 2, 1, 20, 512, 10, 60, NAN}),
         InstallPaper,
         {{"link", "block", "The fading: block (per frame) or symbol"},
          {"reference-loss", "", "The loss at 1 m, in dB; 60.07", false, "dB"}},
         {},
         FinishPaper},
        OnChannel(
            MANET_WIFI,
            {"manet", Defaults({50, 20, 10, 4, 64, 100, 200, 7.5}), InstallManet, {area, pause}}),
        OnChannel(CLASSIC_WIFI,
                  {"classic",
                   Defaults({50, 20, 10, 4, 512, 20, 80, 6.9}),
                   InstallClassic,
                   {area, pause}}),
        OnChannel(UAV_WIFI, {"uav", Defaults({30, 30, 10, 4, 512, 20, 80, 8}), InstallUav, {area}}),
        OnChannel(HIGHWAY_WIFI,
                  {"highway", Defaults({40, 30, 10, 4, 512, 20, 80, 20}), InstallHighway})};
}

} // namespace

Registry<ScenarioType>&
Scenarios()
{
    static Registry<ScenarioType> registry{"scenario", BuiltInScenarios};
    return registry;
}

void
RegisterScenario(ScenarioType type)
{
    Scenarios().Add(std::move(type));
}

} // namespace ns3::eqpo

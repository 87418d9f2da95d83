// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"
#include "helper/study/program/eqpo-attributes.h"
#include "model/link/eqpo-power-control-wifi-manager.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/link/eqpo-wifi-profile.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/waypoint-mobility-model.h"

namespace ns3::eqpo
{

namespace
{

void
RequireComplete(const Scenario& scenario, const ScenarioNetwork& network, bool madeByProtocol)
{
    const auto require = [&](bool holds, const char* cause) {
        if (!holds)
        {
            throw UserError("the scenario " + scenario.name + " " + cause);
        }
    };
    require(network.nodes.GetN() == scenario.nodes.names.size() &&
                network.devices.GetN() == network.nodes.GetN(),
            "must keep the nodes that it is given, and put one device of each into "
            "ScenarioNetwork::devices");
    require(madeByProtocol || !network.maker,
            "makes its own devices, but this protocol needs others; use InstallWifi()");
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        const Ptr<Node> node = network.nodes.Get(i);
        require(network.devices.Get(i)->GetNode() == node,
                "must list its devices in the order of the nodes");
        require(!node->GetObject<Ipv4>(), "must leave the IP stack to the protocol");
        require(!WifiParts::Of(network.devices.Get(i)).phys.empty(),
                "has a device that is no Wi-Fi device");
        require(static_cast<bool>(node->GetObject<MobilityModel>()),
                "leaves a node without a position; use PlaceNodes()");
        require(!scenario.powerControl ||
                    DynamicCast<PowerControlWifiManager>(
                        PointerOf(network.devices.Get(i), "RemoteStationManager")),
                "makes its own devices, so --power-control cannot reach them; use InstallWifi()");
    }
}

bool
IsPlacedByFile(const Scenario& scenario)
{
    return scenario.trace || (!scenario.nodes.sites.empty() && scenario.speed == 0);
}

/// Gives the nodes what the user's files say of them.
void
ApplyFiles(const Scenario& scenario, ScenarioNetwork& network)
{
    if (scenario.trace)
    {
        InstallTrace(scenario.trace, network.nodes);
    }
    for (uint32_t i = 0; i < scenario.nodes.sites.size(); ++i)
    {
        const Site& site = scenario.nodes.sites[i];
        if (IsPlacedByFile(scenario))
        {
            network.nodes.Get(i)->GetObject<MobilityModel>()->SetPosition({site.x, site.y, site.z});
        }
        if (scenario.nodes.hasInterference.at(i) &&
            scenario.attributes.count("ns3::WifiPhy::RxNoiseFigure") == 0)
        {
            const WifiParts parts = WifiParts::Of(network.devices.Get(i));
            network.noiseFiguresDb[i] =
                site.interferenceDbm - WifiProfile::Of(parts.phys[0], parts.macs[0]).NoiseDbm(0);
            parts.phys[0]->SetRxNoiseFigure(network.noiseFiguresDb[i]);
        }
    }
}

/// What is on the command line wins over what the scenario has set.
void
OverrideAll(const Scenario& scenario, const ScenarioNetwork& network)
{
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        for (const Ptr<WifiPhy>& phy : WifiParts::Of(network.devices.Get(i)).phys)
        {
            if (scenario.txPowerDbm && phy->GetTxPowerEnd() != *scenario.txPowerDbm)
            {
                phy->SetTxPowerStart(*scenario.txPowerDbm);
                phy->SetTxPowerEnd(*scenario.txPowerDbm);
            }
            Override(phy, scenario.attributes);
            Override(PointerOf(phy, "PreambleDetectionModel"), scenario.attributes);
        }
        Override(PointerOf(network.devices.Get(i), "RemoteStationManager"), scenario.attributes);
        Override(network.nodes.Get(i)->GetObject<MobilityModel>(), scenario.attributes);
    }
    for (auto loss = LossOf(network); loss; loss = loss->GetNext())
    {
        Override(loss, scenario.attributes);
    }
    Override(network.meanLoss, scenario.attributes);
}

} // namespace

Ptr<Object>
PointerOf(Ptr<Object> object, const char* attribute)
{
    PointerValue value;
    return object && object->GetAttributeFailSafe(attribute, value) ? value.GetObject() : nullptr;
}

Ptr<PropagationLossModel>
LossOf(const ScenarioNetwork& network)
{
    return DynamicCast<PropagationLossModel>(
        PointerOf(network.devices.Get(0)->GetChannel(), "PropagationLossModel"));
}

void
PlaceNodes(const Scenario& scenario,
           MobilityHelper& mobility,
           Ptr<PositionAllocator> field,
           const ScenarioNetwork& network)
{
    if (IsPlacedByFile(scenario))
    {
        return;
    }
    mobility.SetPositionAllocator(field);
    if (!scenario.nodes.sites.empty())
    {
        const auto given = CreateObject<ListPositionAllocator>();
        for (const Site& site : scenario.nodes.sites)
        {
            given->Add(Vector(site.x, site.y, site.z));
        }
        mobility.SetPositionAllocator(given);
    }
    if (scenario.speed == 0 && !scenario.options.Text("speed").empty())
    {
        mobility.SetMobilityModel("ns3::ConstantPositionMobilityModel");
    }
    mobility.Install(network.nodes);
}

void
InstallWifi(const Scenario& scenario, AdhocWifi wifi, ScenarioNetwork& network, int64_t firstStream)
{
    wifi.txPowerDbm = scenario.txPowerDbm.value_or(wifi.txPowerDbm);
    wifi.powerControl = scenario.powerControl;
    wifi.maker = network.maker;
    network.devices = wifi.Install(network.nodes, firstStream);
}

ScenarioNetwork
BuildNetwork(const Scenario& scenario, const DeviceMaker& maker)
{
    ScenarioNetwork network;
    network.nodes.Create(scenario.nodes.names.size());
    // These models are there first and get their places last, so that no type can undo a file.
    for (uint32_t i = 0; i < network.nodes.GetN() && IsPlacedByFile(scenario); ++i)
    {
        network.nodes.Get(i)->AggregateObject(
            scenario.trace ? Ptr<Object>(CreateObject<WaypointMobilityModel>())
                           : Ptr<Object>(CreateObject<ConstantPositionMobilityModel>()));
    }
    const auto made = std::make_shared<bool>(false);
    if (maker)
    {
        network.maker = [maker, made](const auto&... arguments) {
            *made = true;
            return maker(arguments...);
        };
    }
    Scenarios().Find(scenario.name).install(scenario, network);
    RequireComplete(scenario, network, *made);
    if (network.noiseFiguresDb.empty() ||
        scenario.attributes.count("ns3::WifiPhy::RxNoiseFigure") != 0)
    {
        const auto about = AboutAttribute("ns3::WifiPhy::RxNoiseFigure");
        network.noiseFiguresDb.assign(
            network.nodes.GetN(),
            std::stod(about.initialValue->SerializeToString(about.checker)));
    }
    ApplyFiles(scenario, network);
    // A model that takes no random stream has no fading.
    if (const auto loss = LossOf(network);
        !network.meanLoss && loss && loss->AssignStreams(FIRST_FREE_STREAM / 4) == 0)
    {
        network.meanLoss = loss;
    }
    OverrideAll(scenario, network);
    if (scenario.links)
    {
        InstallLinks(scenario, network);
    }
    InstallBatteries(scenario, network);
    MobilityHelper().AssignStreams(network.nodes, FIRST_FREE_STREAM / 2);
    return network;
}

} // namespace ns3::eqpo

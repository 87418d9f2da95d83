// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-network.h"

#include "eqpo-attributes.h"
#include "eqpo-files.h"

#include "ns3/double.h"
#include "ns3/eqpo-adhoc-setup.h"
#include "ns3/eqpo-paper-network-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/ns2-mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::eqpo
{

namespace
{

constexpr double MANET_TX_POWER_DBM = 7.5;

void
Replay(const std::string& trace, const std::filesystem::path& scratch, const NodeContainer& nodes)
{
    WriteFile(scratch, trace);
    Ns2MobilityHelper(scratch.string()).Install(nodes.Begin(), nodes.End());
    std::filesystem::remove(scratch);
}

void
InstallPaper(const Scenario& scenario, const std::string& pcapPrefix, ScenarioNetwork& network)
{
    PaperNetworkHelper helper(scenario.link == "block" ? LinkKind::BLOCK : LinkKind::SYMBOL);
    helper.SetSpeed(scenario.speed);
    helper.SetSites(scenario.nodes.sites);
    if (scenario.txPowerDbm)
    {
        helper.SetTxPower(*scenario.txPowerDbm);
    }
    if (scenario.referenceLossDb)
    {
        helper.SetReferenceLoss(*scenario.referenceLossDb);
    }
    network.devices = helper.Install(network.nodes);
    network.meanLoss = helper.GetMeanLoss();
    if (!pcapPrefix.empty())
    {
        helper.GetPhyHelper().EnablePcap(pcapPrefix, network.devices);
    }
}

std::string
UpTo(double most)
{
    return "ns3::UniformRandomVariable[Min=0|Max=" + FormatNumber(most, 17) + "]";
}

void
MoveAsInManet(const Scenario& scenario, const NodeContainer& nodes, int64_t& stream)
{
    const auto field =
        CreateObjectWithAttributes<RandomRectanglePositionAllocator>("X",
                                                                     StringValue(UpTo(300)),
                                                                     "Y",
                                                                     StringValue(UpTo(1500)));
    stream += field->AssignStreams(stream);
    MobilityHelper mobility;
    mobility.SetPositionAllocator(field);
    if (!scenario.nodes.sites.empty())
    {
        const auto given = CreateObject<ListPositionAllocator>();
        for (const Site& site : scenario.nodes.sites)
        {
            given->Add(Vector(site.x, site.y, 0));
        }
        mobility.SetPositionAllocator(given);
    }
    if (scenario.speed > 0)
    {
        mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                                  "Speed",
                                  StringValue(UpTo(scenario.speed)),
                                  "Pause",
                                  StringValue("ns3::ConstantRandomVariable[Constant=0]"),
                                  "PositionAllocator",
                                  PointerValue(field));
    }
    mobility.Install(nodes);
}

void
InstallManet(const Scenario& scenario, const std::string& pcapPrefix, ScenarioNetwork& network)
{
    int64_t stream = 0;
    if (scenario.mobilityTrace.empty())
    {
        MoveAsInManet(scenario, network.nodes, stream);
    }
    network.meanLoss = CreateObject<FriisPropagationLossModel>();
    YansWifiPhyHelper phy;
    network.devices = AdhocWifi{WIFI_STANDARD_80211b,
                                "DsssRate11Mbps",
                                scenario.txPowerDbm.value_or(MANET_TX_POWER_DBM),
                                network.meanLoss}
                          .Install(phy, network.nodes, stream);
    if (!pcapPrefix.empty())
    {
        phy.EnablePcap(pcapPrefix, network.devices);
    }
}

Ptr<Object>
PointerOf(Ptr<Object> object, const char* attribute)
{
    PointerValue value;
    object->GetAttribute(attribute, value);
    return value.GetObject();
}

/// An attribute on the command line wins over what the scenario has set.
void
OverrideAll(const std::map<std::string, std::string>& attributes, const ScenarioNetwork& network)
{
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(network.devices.Get(i));
        Override(device->GetPhy(), attributes);
        Override(PointerOf(device->GetPhy(), "PreambleDetectionModel"), attributes);
        Override(device->GetRemoteStationManager(), attributes);
        Override(network.nodes.Get(i)->GetObject<MobilityModel>(), attributes);
    }
    for (auto loss = DynamicCast<PropagationLossModel>(
             PointerOf(network.devices.Get(0)->GetChannel(), "PropagationLossModel"));
         loss;
         loss = loss->GetNext())
    {
        Override(loss, attributes);
    }
    Override(network.meanLoss, attributes);
}

} // namespace

ScenarioNetwork
BuildNetwork(const Scenario& scenario,
             const std::filesystem::path& scratch,
             const std::string& pcapPrefix)
{
    ScenarioNetwork network;
    network.nodes.Create(scenario.nodes.names.size());
    if (!scenario.mobilityTrace.empty())
    {
        Replay(scenario.mobilityTrace, scratch, network.nodes);
    }
    (scenario.name == "paper" ? InstallPaper : InstallManet)(scenario, pcapPrefix, network);
    OverrideAll(scenario.attributes, network);
    MobilityHelper().AssignStreams(network.nodes, FIRST_FREE_STREAM / 2);
    return network;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario-network.h"

#include "eqpo-scenario-types.h"

#include "ns3/eqpo-attributes.h"
#include "ns3/eqpo-files.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/ns2-mobility-helper.h"
#include "ns3/pointer.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3::eqpo
{

namespace
{

void
Replay(const std::string& trace, const std::filesystem::path& scratch, const NodeContainer& nodes)
{
    WriteFile(scratch, trace);
    Ns2MobilityHelper(scratch.string()).Install(nodes.Begin(), nodes.End());
    std::filesystem::remove(scratch);
}

double
DefaultNoiseFigureDb()
{
    TypeId::AttributeInformation attribute;
    WifiPhy::GetTypeId().LookupAttributeByName("RxNoiseFigure", &attribute);
    return std::stod(attribute.initialValue->SerializeToString(attribute.checker));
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
    ScenarioTypeOf(scenario.name).install(scenario, network);
    if (network.noiseFiguresDb.empty() ||
        scenario.attributes.count("ns3::WifiPhy::RxNoiseFigure") != 0)
    {
        network.noiseFiguresDb.assign(network.nodes.GetN(), DefaultNoiseFigureDb());
    }
    if (!pcapPrefix.empty())
    {
        YansWifiPhyHelper().EnablePcap(pcapPrefix, network.devices);
    }
    OverrideAll(scenario.attributes, network);
    MobilityHelper().AssignStreams(network.nodes, FIRST_FREE_STREAM / 2);
    return network;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-adhoc-setup.h"

#include "model/link/eqpo-wifi-parts.h"

#include "ns3/arp-cache.h"
#include "ns3/double.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"

namespace ns3::eqpo
{

namespace
{

/// Each mesh point wraps the channel of its node's radio in one of its own.
Ptr<Channel>
ChannelOf(const Ipv4Interface& interface)
{
    const Ptr<NetDevice> device = interface.GetDevice();
    const Ptr<Channel> channel = device->GetChannel();
    if (channel && channel->GetNDevices() > 0)
    {
        return channel->GetDevice(0)->GetChannel();
    }
    // Spectrum PHYs join their channel only when the simulation starts.
    for (uint32_t i = 0; IsMeshPoint(device) && i < device->GetNode()->GetNDevices(); ++i)
    {
        if (const auto radio = DynamicCast<WifiNetDevice>(device->GetNode()->GetDevice(i)))
        {
            return radio->GetChannel();
        }
    }
    return channel;
}

NetDeviceContainer
InstallDevices(const AdhocWifi& setup,
               WifiPhyHelper& phy,
               const NodeContainer& nodes,
               int64_t firstStream)
{
    phy.Set("TxPowerStart", DoubleValue(setup.txPowerDbm));
    phy.Set("TxPowerEnd", DoubleValue(setup.txPowerDbm));
    WifiHelper wifi;
    wifi.SetStandard(setup.standard);
    const StringValue mode(setup.basicRate.empty() ? setup.rate : setup.basicRate);
    wifi.SetRemoteStationManager(setup.powerControl ? "ns3::eqpo::PowerControlWifiManager"
                                                    : "ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(setup.rate),
                                 "ControlMode",
                                 mode,
                                 "NonUnicastMode",
                                 mode);
    if (setup.maker)
    {
        return setup.maker(wifi, phy, nodes);
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, firstStream);
    return devices;
}

} // namespace

NetDeviceContainer
AdhocWifi::Install(const NodeContainer& nodes, int64_t firstStream) const
{
    if (!spectrum)
    {
        YansWifiPhyHelper phy;
        return Install(phy, nodes, firstStream);
    }
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    SpectrumWifiPhyHelper phy;
    phy.SetChannel(channel);
    return InstallDevices(*this, phy, nodes, firstStream);
}

NetDeviceContainer
AdhocWifi::Install(YansWifiPhyHelper& phy, const NodeContainer& nodes, int64_t firstStream) const
{
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    return InstallDevices(*this, phy, nodes, firstStream);
}

void
FillArpCaches(const NodeContainer& nodes)
{
    std::vector<Ptr<Ipv4Interface>> interfaces;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        const auto ipv4 = nodes.Get(i)->GetObject<Ipv4L3Protocol>();
        NS_ABORT_MSG_IF(!ipv4,
                        "FillArpCaches: node " << nodes.Get(i)->GetId() << " has no IPv4 stack");
        for (uint32_t j = 0; j < ipv4->GetNInterfaces(); ++j)
        {
            if (ipv4->GetInterface(j)->GetArpCache() && ipv4->GetNAddresses(j) > 0)
            {
                interfaces.push_back(ipv4->GetInterface(j));
            }
        }
    }
    for (const auto& here : interfaces)
    {
        for (const auto& there : interfaces)
        {
            const Ipv4Address address = there->GetAddress(0).GetLocal();
            if (here != there && ChannelOf(*here) == ChannelOf(*there) &&
                here->GetArpCache()->Lookup(address) == nullptr)
            {
                ArpCache::Entry* entry = here->GetArpCache()->Add(address);
                entry->SetMacAddress(there->GetDevice()->GetAddress());
                entry->MarkPermanent();
            }
        }
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-adhoc-setup.h"

#include "ns3/arp-cache.h"
#include "ns3/double.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/string.h"

namespace ns3::eqpo
{

namespace
{

/// Each mesh point wraps the channel in one of its own, so a channel is known by its first device.
Ptr<NetDevice>
FirstOnChannel(const Ipv4Interface& interface)
{
    const Ptr<Channel> channel = interface.GetDevice()->GetChannel();
    return channel ? channel->GetDevice(0) : nullptr;
}

} // namespace

NetDeviceContainer
AdhocWifi::Install(YansWifiPhyHelper& phy, const NodeContainer& nodes, int64_t firstStream) const
{
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(txPowerDbm));
    phy.Set("TxPowerEnd", DoubleValue(txPowerDbm));
    WifiHelper wifi;
    wifi.SetStandard(standard);
    const StringValue mode(basicRate.empty() ? rate : basicRate);
    wifi.SetRemoteStationManager(powerControl ? "ns3::eqpo::PowerControlWifiManager"
                                              : "ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue(rate),
                                 "ControlMode",
                                 mode,
                                 "NonUnicastMode",
                                 mode);
    if (maker)
    {
        return maker(wifi, phy, nodes);
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, firstStream);
    return devices;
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
            if (here != there && FirstOnChannel(*here) == FirstOnChannel(*there) &&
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

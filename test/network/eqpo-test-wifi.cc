// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-wifi.h"

#include "ns3/config.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

#ifdef EQPO_HAVE_WAVE
#include "ns3/wave-helper.h"
#include "ns3/wave-mac-helper.h"
#include "ns3/wifi-80211p-helper.h"
#endif

namespace ns3::eqpo
{

namespace
{

struct Standard
{
    WifiStandard standard;
    const char* rate;
    const char* controlRate;
    const char* adaptiveManager;
};

const Standard&
StandardOf(const std::string& name)
{
    static const std::map<std::string, Standard> standards{
        {"a", {WIFI_STANDARD_80211a, "OfdmRate12Mbps", "OfdmRate6Mbps", "MinstrelWifiManager"}},
        {"b", {WIFI_STANDARD_80211b, "DsssRate2Mbps", "DsssRate1Mbps", "AarfWifiManager"}},
        {"g", {WIFI_STANDARD_80211g, "ErpOfdmRate12Mbps", "ErpOfdmRate6Mbps", "ArfWifiManager"}},
        {"n", {WIFI_STANDARD_80211n, "HtMcs1", "HtMcs0", "MinstrelHtWifiManager"}},
        {"ac", {WIFI_STANDARD_80211ac, "VhtMcs0", "OfdmRate6Mbps", "IdealWifiManager"}},
        {"ax", {WIFI_STANDARD_80211ax, "HeMcs0", "OfdmRate6Mbps", "IdealWifiManager"}},
        {"be", {WIFI_STANDARD_80211be, "EhtMcs0", "OfdmRate6Mbps", "IdealWifiManager"}},
        {"p",
         {WIFI_STANDARD_80211p,
          "OfdmRate6MbpsBW10MHz",
          "OfdmRate3MbpsBW10MHz",
          "AarfWifiManager"}}};
    return standards.at(name == "wave" ? "p" : name);
}

template <typename Helper>
void
SetManager(const TestWifi& setup, Helper& helper)
{
    const Standard& standard = StandardOf(setup.standard);
    if (setup.manager != "ConstantRateWifiManager" &&
        setup.manager != "eqpo::PowerControlWifiManager")
    {
        helper.SetRemoteStationManager(
            "ns3::" + (setup.manager.empty() ? standard.adaptiveManager : setup.manager));
        return;
    }
    helper.SetRemoteStationManager("ns3::" + setup.manager,
                                   "DataMode",
                                   StringValue(setup.rate.empty() ? standard.rate : setup.rate),
                                   "ControlMode",
                                   StringValue(standard.controlRate));
}

} // namespace

NetDeviceContainer
TestWifi::Install(const NodeContainer& nodes, Ptr<PropagationLossModel> loss) const
{
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    const auto configure = [&](YansWifiPhyHelper& helper) {
        helper.SetChannel(channel);
        for (const auto& [name, value] : phy)
        {
            helper.Set(name, StringValue(value));
        }
    };
    Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold",
                       UintegerValue(rts ? 0 : 65535));
    const int64_t stream = int64_t{100000} * (nodes.Get(0)->GetNDevices() + 1);
    YansWifiPhyHelper phyHelper;
    configure(phyHelper);
    NetDeviceContainer devices;
#ifdef EQPO_HAVE_WAVE
    if (standard == "wave")
    {
        YansWavePhyHelper wavePhy = YansWavePhyHelper::Default();
        configure(wavePhy);
        // Its AssignStreams() crashes in ns-3.37.
        return WaveHelper::Default().Install(wavePhy, QosWaveMacHelper::Default(), nodes);
    }
    if (standard == "p" && !adhocMac)
    {
        Wifi80211pHelper ocb = Wifi80211pHelper::Default();
        SetManager(*this, ocb);
        devices = ocb.Install(phyHelper, NqosWaveMacHelper::Default(), nodes);
        ocb.AssignStreams(devices, stream);
        return devices;
    }
#endif
    WifiHelper wifi;
    if (standard != "default")
    {
        wifi.SetStandard(StandardOf(standard).standard);
        SetManager(*this, wifi);
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    devices = wifi.Install(phyHelper, mac, nodes);
    wifi.AssignStreams(devices, stream);
    return devices;
}

} // namespace ns3::eqpo

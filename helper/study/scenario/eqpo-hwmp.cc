// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-built-in.h"

#ifdef EQPO_HAVE_MESH

#include "eqpo-protocols.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/boolean.h"
#include "ns3/dot11s-installer.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mesh-helper.h"
#include "ns3/mesh-point-device.h"
#include "ns3/mesh-wifi-interface-mac.h"
#include "ns3/wifi-module.h"

namespace ns3::eqpo
{

namespace
{

template <typename Mac>
auto
GiveScheduler(Mac& mac, int /* preferred */) -> decltype(void(mac.GetMacQueueScheduler()))
{
    using Scheduler = std::decay_t<decltype(*mac.GetMacQueueScheduler())>;
    mac.SetMacQueueScheduler(ObjectFactory("ns3::FcfsWifiQueueScheduler").Create<Scheduler>());
}

/// ns-3.35 has none.
template <typename Mac>
void
GiveScheduler(Mac& /* mac */, long /* fallback */)
{
}

/**
 * The mesh MAC, so that WifiHelper can make it: it needs a queue scheduler sooner than that helper
 * gives one. MeshHelper cannot be used, since it moves every radio to a channel in the 5 GHz band.
 */
class MeshMac : public MeshWifiInterfaceMac
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type = TypeId("ns3::eqpo::MeshMac")
                                       .SetParent<MeshWifiInterfaceMac>()
                                       .AddConstructor<MeshMac>();
        return type;
    }

  private:
    void NotifyConstructionCompleted() override
    {
        MeshWifiInterfaceMac::NotifyConstructionCompleted();
        GiveScheduler(*this, 0);
    }
};

NetDeviceContainer
MakeInterfaces(const WifiHelper& wifi, const WifiPhyHelper& phy, const NodeContainer& nodes)
{
    WifiMacHelper mac;
    mac.SetType(MeshMac::GetTypeId().GetName(), "QosSupported", BooleanValue(true));
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    // One frame for each access to the channel, as the ad hoc MAC has it. Under load, ns-3.37 lets
    // a second queue start in the middle of another's burst, and aborts.
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        for (const Ptr<Txop>& txop : TxopsOf(WifiParts::Of(devices.Get(i)).macs.front()))
        {
            txop->SetTxopLimit(Time());
        }
    }
    return devices;
}

void
InstallHwmp(const Scenario& /* scenario */, ScenarioNetwork& network)
{
    NetDeviceContainer points;
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        const auto point = CreateObject<MeshPointDevice>();
        network.nodes.Get(i)->AddDevice(point);
        point->AddInterface(network.devices.Get(i));
        CreateObject<Dot11sStack>()->InstallStack(point);
        points.Add(point);
    }
    MeshHelper().AssignStreams(points, FIRST_PROTOCOL_STREAM);
    network.devices = points;
    InstallStack(Ipv4StaticRoutingHelper(), network.nodes);
}

} // namespace

} // namespace ns3::eqpo

#endif

void
ns3::eqpo::RegisterHwmp()
{
#ifdef EQPO_HAVE_MESH
    RegisterProtocol({"hwmp", InstallHwmp, {}, MakeInterfaces, {}, {}, true});
#endif
}

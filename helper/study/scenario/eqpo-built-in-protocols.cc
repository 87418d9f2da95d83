// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"
#include "helper/eqpo-helper.h"
#include "helper/study/program/eqpo-process.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/aodv-helper.h"
#include "ns3/boolean.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"
#include "ns3/wifi-net-device.h"

#ifdef EQPO_HAVE_DSR
#include "ns3/dsr-main-helper.h"
#endif

#ifdef EQPO_HAVE_MESH
#include "ns3/dot11s-installer.h"
#include "ns3/mesh-helper.h"
#include "ns3/mesh-point-device.h"
#include "ns3/mesh-wifi-interface-mac.h"
#include "ns3/wifi-module.h" // for the queue scheduler, whose own header ns-3.35 lacks
#endif

namespace ns3::eqpo
{

namespace
{

Ptr<PropagationLossModel>
RequireMeanLoss(const Scenario& scenario, const ScenarioNetwork& network)
{
    if (!network.meanLoss)
    {
        throw UserError("the bounds ideal and eqpo-oracle need the true mean loss; the scenario " +
                        scenario.name + " must set ScenarioNetwork::meanLoss");
    }
    return network.meanLoss;
}

void
SetPolicies(EqpoHelper& helper, const Scenario& scenario)
{
    for (const TrafficClass& known : TrafficClasses())
    {
        // The one policy alone would make the nodes report, and the other add to every front.
        const auto hasClass = [&](const FlowPlan& flow) {
            return flow.trafficClass.name == known.name;
        };
        if ((known.name == GUARANTEED_CLASS || known.name == LIFETIME_CLASS) &&
            std::none_of(scenario.flows.begin(), scenario.flows.end(), hasClass))
        {
            continue;
        }
        ObjectFactory policy(known.policy);
        if (known.name == GUARANTEED_CLASS && scenario.options.IsSet("deadline") &&
            scenario.attributes.count(known.policy + "::Deadline") == 0)
        {
            policy.Set("Deadline", TimeValue(Seconds(scenario.deadlineMs / 1000)));
        }
        if (known.name == LIFETIME_CLASS && scenario.delayBoundMs)
        {
            policy.Set("MaxDelay", TimeValue(Seconds(*scenario.delayBoundMs / 1000)));
        }
        helper.SetPolicy(known.dscp, policy.Create<Policy>());
    }
    if (!scenario.delayBoundMs)
    {
        return;
    }
    const auto policy = CreateObjectWithAttributes<BoundedPolicy>(
        "Objective",
        StringValue("energy"),
        "MaxDelay",
        TimeValue(Seconds(*scenario.delayBoundMs / 1000)));
    for (const FlowPlan& flow : scenario.flows)
    {
        if (flow.trafficClass.name != LIFETIME_CLASS)
        {
            helper.SetPolicy(flow.trafficClass.dscp, policy);
        }
    }
}

/// @param attributes of RoutingProtocol, which the variant sets
ProtocolType
Eqpo(const std::string& name, bool oracle, const AttributeTexts& attributes = {})
{
    return {name, [=](const Scenario& scenario, ScenarioNetwork& network) {
                EqpoHelper helper;
                if (oracle)
                {
                    helper.EnableOracle(RequireMeanLoss(scenario, network));
                }
                for (const auto& [attribute, value] : attributes)
                {
                    helper.Set(attribute, StringValue(value));
                }
                if (scenario.head)
                {
                    helper.SetClusterHead(network.nodes.Get(*scenario.head));
                }
                SetPolicies(helper, scenario);
                InstallStack(helper, network.nodes);
                helper.AssignStreams(network.nodes, FIRST_PROTOCOL_STREAM);
            }};
}

template <typename Helper>
ProtocolType
Baseline(const std::string& name, Helper helper)
{
    return {name, [helper](const Scenario&, ScenarioNetwork& network) mutable {
                InstallStack(helper, network.nodes);
                helper.AssignStreams(network.nodes, FIRST_PROTOCOL_STREAM);
            }};
}

/// For a protocol whose helper has no AssignStreams().
template <typename Agent>
void
AssignAgentStreams(const NodeContainer& nodes)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        nodes.Get(i)->GetObject<Agent>()->AssignStreams(FIRST_PROTOCOL_STREAM + i);
    }
}

void
InstallDsdv(const Scenario& /* scenario */, ScenarioNetwork& network)
{
    InstallStack(DsdvHelper(), network.nodes);
    AssignAgentStreams<dsdv::RoutingProtocol>(network.nodes);
}

void
InstallIdeal(const Scenario& scenario, ScenarioNetwork& network)
{
    RequireMeanLoss(scenario, network);
    InstallIdealRouting(network);
}

#ifdef EQPO_HAVE_DSR

void
InstallDsr(const Scenario& /* scenario */, ScenarioNetwork& network)
{
    InstallStack(Ipv4StaticRoutingHelper(), network.nodes);
    DsrHelper helper;
    DsrMainHelper().Install(helper, network.nodes);
    AssignAgentStreams<dsr::DsrRouting>(network.nodes);
}

void
CheckDsr(const Scenario& scenario)
{
    constexpr std::size_t MOST_NODES = 256;
    if (scenario.nodes.names.size() > MOST_NODES)
    {
        throw UserError("ns-3's dsr tells only " + std::to_string(MOST_NODES) +
                        " nodes apart, and there are " +
                        std::to_string(scenario.nodes.names.size()));
    }
}

/// Up to ns-3.37, DSR aborts on an obsolete trace if it is disposed of while its device has a MAC.
void
RemoveMacs(const ScenarioNetwork& network)
{
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(network.devices.Get(i));
        if (const Ptr<WifiMac> mac = device->GetMac())
        {
            device->SetMac(nullptr);
            mac->Dispose();
        }
    }
}

#endif

#ifdef EQPO_HAVE_MESH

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

/// ns-3.37 crashes when it reads the extended rates in a mesh's peering frame.
void
CheckHwmp(const Scenario& scenario)
{
    constexpr std::size_t MOST_RATES = 8;
    TryApart([&] {
        const ScenarioNetwork network = BuildNetwork(scenario, MakeInterfaces);
        if (WifiParts::Of(network.devices.Get(0)).phys[0]->GetModeList().size() > MOST_RATES)
        {
            throw UserError("hwmp cannot run in the scenario " + scenario.name +
                            ": the mesh of ns-3.37 crashes on radios with over eight rates, such "
                            "as 802.11g. Use another release of ns-3");
        }
    });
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

#endif

std::vector<ProtocolType>
BuiltInProtocols()
{
    OlsrHelper quick;
    quick.Set("HelloInterval", TimeValue(Seconds(0.5)));
    quick.Set("TcInterval", TimeValue(Seconds(1)));
    std::vector<ProtocolType> types{Baseline("aodv", AodvHelper()),
                                    Baseline("olsr", OlsrHelper()),
                                    Baseline("olsr-quick", quick),
                                    {"dsdv", InstallDsdv}};
#ifdef EQPO_HAVE_DSR
    types.push_back({"dsr", InstallDsr, {}, {}, CheckDsr, RemoveMacs});
#endif
#ifdef EQPO_HAVE_MESH
    types.push_back({"hwmp", InstallHwmp, {}, MakeInterfaces});
    types.back().check = std::string(EQPO_NS3_VERSION).rfind("3.37", 0) == 0 ? CheckHwmp : nullptr;
#endif
    types.push_back({"ideal", InstallIdeal});
    types.push_back(Eqpo("eqpo-local", false, {{"UseHead", "false"}}));
    types.push_back(Eqpo("eqpo-sleep", false, {{"PowerSave", "true"}}));
    types.push_back(Eqpo("eqpo-local-sleep", false, {{"UseHead", "false"}, {"PowerSave", "true"}}));
    for (const bool oracle : {false, true})
    {
        const std::string name = oracle ? "eqpo-oracle" : "eqpo";
        types.push_back(Eqpo(name, oracle));
        for (const std::string& optimizer : OptimizerNames())
        {
            types.push_back(Eqpo(Join({name, optimizer}, ":"), oracle, {{"Optimizer", optimizer}}));
        }
    }
    for (ProtocolType& type : types)
    {
        type.ignoresDeadline = true;
    }
    return types;
}

} // namespace

Registry<ProtocolType>&
Protocols()
{
    static Registry<ProtocolType> registry{"protocol", BuiltInProtocols};
    return registry;
}

void
RegisterProtocol(ProtocolType type)
{
    Protocols().Add(std::move(type));
}

Row
ChiefProtocolNames()
{
    Row names = Protocols().Names();
    const auto namesOptimizer = [](const std::string& name) {
        return name.rfind("eqpo:", 0) == 0 || name.rfind("eqpo-oracle:", 0) == 0;
    };
    names.erase(std::remove_if(names.begin(), names.end(), namesOptimizer), names.end());
    return names;
}

} // namespace ns3::eqpo

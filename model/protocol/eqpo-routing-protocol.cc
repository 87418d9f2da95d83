// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-routing-protocol.h"

#include "eqpo-agent.h"
#include "eqpo-static-routing-bypass.h"
#include "model/energy/eqpo-battery-gauge.h"

#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::eqpo
{

RoutingProtocol::RoutingProtocol()
    : m_context(std::make_unique<Context>())
{
    m_context->traces.controlDrop.ConnectWithoutContext(
        MakeCallback(&RoutingProtocol::CountControlDrop, this));
}

RoutingProtocol::~RoutingProtocol() = default;

void
RoutingProtocol::SetPolicy(uint8_t dscp, Ptr<Policy> policy)
{
    NS_ABORT_MSG_IF(dscp > 63,
                    "eqpo: a DSCP is at most 63, not " << int{dscp}
                                                       << "; a TOS byte is the DSCP times 4");
    NS_ABORT_MSG_IF(!policy, "eqpo: the policy for DSCP " << int{dscp} << " is null");
    m_context->settings.policies[dscp] = policy;
    if (IsInitialized())
    {
        AddBatteryObjective();
    }
}

void
RoutingProtocol::AddBatteryObjective()
{
    const Settings& settings = m_context->settings;
    const auto needsIt = [](const auto& set) {
        return static_cast<bool>(DynamicCast<LongestLifePolicy>(set.second));
    };
    const auto isIt = [](const Objective& added) {
        return added.name == LongestLifePolicy::OBJECTIVE;
    };
    if (std::any_of(settings.policies.begin(), settings.policies.end(), needsIt) &&
        std::none_of(settings.added.begin(), settings.added.end(), isIt))
    {
        const auto gauge =
            std::make_shared<BatteryGauge>(m_ipv4->GetObject<Node>(), settings.helloInterval);
        AddObjective(LongestLifePolicy::OBJECTIVE,
                     Combine::SUM,
                     [gauge](Ptr<Node> /* node */, Ipv4Address /* neighbor */) {
                         return gauge->Scarcity();
                     });
    }
}

void
RoutingProtocol::AddObjective(std::string name, Combine combine, LinkMeasure measure)
{
    auto& added = m_context->settings.added;
    const std::set<std::string> builtIn{"",
                                        "ber",
                                        "loss",
                                        "path_loss",
                                        "hops",
                                        "transmissions",
                                        "loss-chance",
                                        "delay",
                                        "energy"};
    const auto isNamedSo = [&](const AddedObjective& other) { return other.name == name; };
    NS_ABORT_MSG_IF(builtIn.count(name) > 0 || std::any_of(added.begin(), added.end(), isNamedSo),
                    "eqpo: the name '" << name << "' is not free for an added objective");
    NS_ABORT_MSG_IF(!measure, "eqpo: the objective '" << name << "' has no function to measure it");
    NS_ABORT_MSG_IF(added.size() == MAX_ADDED_OBJECTIVES,
                    "eqpo: at most " << MAX_ADDED_OBJECTIVES << " objectives can be added, so '"
                                     << name << "' is one too many");
    added.push_back({{std::move(name), combine, {}}, std::move(measure)});
}

void
RoutingProtocol::ExcludeInterface(uint32_t interface)
{
    m_context->settings.excludedInterfaces.insert(interface);
    UpdateInterfaces();
}

void
RoutingProtocol::AddNetwork(Ipv4Address network, Ipv4Mask mask)
{
    m_context->settings.networks.push_back({network, static_cast<uint8_t>(mask.GetPrefixLength())});
}

int64_t
RoutingProtocol::AssignStreams(int64_t stream)
{
    m_context->jitter->SetStream(stream);
    m_context->searchSeeds->SetStream(stream + 1);
    return 2 + m_context->meter.AssignStreams(stream + 2);
}

Ipv4Address
RoutingProtocol::GetMainAddress() const
{
    return m_context->self;
}

Ipv4Address
RoutingProtocol::GetClusterHead() const
{
    return m_agent ? m_agent->Head() : Ipv4Address::GetZero();
}

std::size_t
RoutingProtocol::GetQueueLength() const
{
    return m_agent ? m_agent->Waiting() : 0;
}

uint64_t
RoutingProtocol::GetControlDrops(MessageFault fault) const
{
    const auto found = m_controlDrops.find(fault);
    return found != m_controlDrops.end() ? found->second : 0;
}

void
RoutingProtocol::CountControlDrop(MessageFault fault)
{
    ++m_controlDrops[fault];
}

Ptr<Ipv4Route>
RoutingProtocol::RouteOutput(Ptr<Packet> p,
                             const Ipv4Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr)
{
    const Ptr<Ipv4Route> route = m_ipv4 ? NeedAgent().RouteOutput(p, header, oif) : nullptr;
    sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
    return route;
}

bool
RoutingProtocol::RouteInput(Ptr<const Packet> p,
                            const Ipv4Header& header,
                            Ptr<const NetDevice> idev,
                            compat::RouteInputParameter<3> ucb,
                            compat::RouteInputParameter<4> /* mcb */,
                            compat::RouteInputParameter<5> lcb,
                            compat::RouteInputParameter<6> ecb)
{
    const auto interface = static_cast<uint32_t>(m_ipv4->GetInterfaceForDevice(idev));
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        // A routing list has delivered the packet itself, and passes no callback.
        if (lcb.IsNull())
        {
            return false;
        }
        lcb(p, header, interface);
        return true;
    }
    const bool own = m_ipv4->GetInterfaceForAddress(header.GetSource()) >= 0;
    return m_agent && (own || m_ipv4->IsForwarding(interface)) &&
           m_agent->RouteInput({p, header, ucb}, idev, ecb);
}

void
RoutingProtocol::NotifyInterfaceUp(uint32_t /* interface */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyInterfaceDown(uint32_t /* interface */)
{
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress /* address */)
{
    // Ipv4AddressHelper brings an interface up before it installs its own queue disc.
    if (m_ipv4 && m_addressed.insert(interface).second && !m_ipv4->IsUp(interface) &&
        m_ipv4->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(
            m_ipv4->GetNetDevice(interface)))
    {
        m_context->settings.earlyQueueDiscs.insert(interface);
    }
    UpdateInterfaces();
}

void
RoutingProtocol::NotifyRemoveAddress(uint32_t /* interface */, Ipv4InterfaceAddress /* address */)
{
    UpdateInterfaces();
}

Agent&
RoutingProtocol::NeedAgent()
{
    if (!m_agent)
    {
        m_agent = std::make_unique<Agent>(*m_context, m_ipv4);
    }
    return *m_agent;
}

void
RoutingProtocol::UpdateInterfaces()
{
    if (m_agent)
    {
        m_agent->UpdateInterfaces();
    }
}

void
RoutingProtocol::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = ipv4;
    const auto node = ipv4->GetObject<Node>();
    NS_ABORT_MSG_IF(!node,
                    "eqpo: the IPv4 stack must be on a node before it is given the protocol");
    StaticRoutingBypass::InstallIfNeeded(ipv4, this);
    DropReporter::MakeFlowMonitorWait(m_context->settings.maxQueueTime);
    // Nobody else starts a protocol that is added while the simulation runs, or without the helper.
    Simulator::ScheduleWithContext(node->GetId(), Time(), &RoutingProtocol::Initialize, Ptr(this));
}

void
RoutingProtocol::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    std::ostream& out = *stream->GetStream();
    out << "Node: " << m_ipv4->GetObject<Node>()->GetId() << ", Time: " << Simulator::Now().As(unit)
        << ", EQPO routing table" << (m_context->settings.oracle ? " (oracle mode)" : "")
        << ", cluster head: " << GetClusterHead() << '\n';
    if (m_agent)
    {
        m_agent->Print(out);
    }
    out << '\n';
}

void
RoutingProtocol::DoInitialize()
{
    NS_ABORT_MSG_IF(!m_ipv4, "eqpo: the routing protocol has not been given to an IPv4 stack");
    NS_ABORT_MSG_UNLESS(
        m_context->settings.useHead || m_context->settings.localRepair,
        "eqpo: with both UseHead and LocalRepair off, no packet would have a route");
    AddBatteryObjective();
    // A policy that names an unknown objective stops the simulation now, and not at its first flow.
    Candidate sample;
    for (const AddedObjective& objective : m_context->settings.added)
    {
        sample.added[objective.name] = 0;
    }
    for (const auto& [dscp, policy] : m_context->settings.policies)
    {
        if (policy->UsesAddedObjectives() &&
            (DynamicCast<BoundedPolicy>(policy) || DynamicCast<WeightedPolicy>(policy)))
        {
            policy->Select({sample, sample}, nullptr, 0);
        }
    }
    StaticRoutingBypass::InstallIfNeeded(m_ipv4, this);
    NeedAgent().Start();
    Ipv4RoutingProtocol::DoInitialize();
}

void
RoutingProtocol::DoDispose()
{
    m_agent.reset();
    m_ipv4 = nullptr;
    m_context->settings.oracle = nullptr;
    m_context->settings.added.clear();
    Ipv4RoutingProtocol::DoDispose();
}

} // namespace ns3::eqpo

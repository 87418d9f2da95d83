// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-helper.h"

#include "eqpo-oracle.h"
#include "model/protocol/eqpo-internals.h"

#include "ns3/boolean.h"

namespace ns3
{

EqpoHelper::EqpoHelper()
{
    m_factory.SetTypeId(eqpo::RoutingProtocol::GetTypeId());
}

EqpoHelper*
EqpoHelper::Copy() const
{
    return new EqpoHelper(*this);
}

Ptr<Ipv4RoutingProtocol>
EqpoHelper::Create(Ptr<Node> node) const
{
    const auto agent = m_factory.Create<eqpo::RoutingProtocol>();
    if (m_head == node->GetId())
    {
        agent->SetAttribute("DesignatedHead", BooleanValue(true));
    }
    for (const auto& [dscp, policy] : m_policies)
    {
        agent->SetPolicy(dscp, policy);
    }
    for (const auto& [name, combine, measure] : m_objectives)
    {
        agent->AddObjective(name, combine, measure);
    }
    for (const auto& [id, interface] : m_excluded)
    {
        if (id == node->GetId())
        {
            agent->ExcludeInterface(interface);
        }
    }
    if (const auto meanLoss = DynamicCast<PropagationLossModel>(m_meanLoss))
    {
        eqpo::Internals::ContextOf(*agent).settings.oracle = [meanLoss] {
            return eqpo::ReadTrueLinkState(meanLoss);
        };
    }
    node->AggregateObject(agent);
    return agent;
}

void
EqpoHelper::Set(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

void
EqpoHelper::SetClusterHead(Ptr<Node> node)
{
    NS_ABORT_MSG_IF(!node, "EqpoHelper::SetClusterHead: the node is null");
    m_head = node->GetId();
    // The helper may have been copied and installed already.
    if (const auto agent = node->GetObject<eqpo::RoutingProtocol>())
    {
        agent->SetAttribute("DesignatedHead", BooleanValue(true));
    }
}

void
EqpoHelper::SetPolicy(uint8_t dscp, Ptr<eqpo::Policy> policy)
{
    m_policies[dscp] = policy;
}

void
EqpoHelper::AddObjective(std::string name, eqpo::Combine combine, eqpo::LinkMeasure measure)
{
    m_objectives.emplace_back(std::move(name), combine, std::move(measure));
}

void
EqpoHelper::ExcludeInterface(Ptr<Node> node, uint32_t interface)
{
    m_excluded.emplace(node->GetId(), interface);
}

void
EqpoHelper::EnableOracle(Ptr<PropagationLossModel> meanLoss)
{
    m_meanLoss = meanLoss;
}

int64_t
EqpoHelper::AssignStreams(const NodeContainer& nodes, int64_t stream) const
{
    int64_t taken = 0;
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (const auto agent = nodes.Get(i)->GetObject<eqpo::RoutingProtocol>())
        {
            taken += agent->AssignStreams(stream + taken);
        }
    }
    return taken;
}

} // namespace ns3

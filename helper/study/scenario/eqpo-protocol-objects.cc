// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocol-objects.h"

#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/text/eqpo-text.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/application.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Calls @p visit with the full name of each attribute of @p type that can be both read and set.
template <typename Visit>
void
ForEachAttribute(const TypeId& type, Visit visit)
{
    constexpr uint32_t BOTH = TypeId::ATTR_GET | TypeId::ATTR_SET;
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation about = type.GetAttribute(i);
        if (about.supportLevel == TypeId::SupportLevel::SUPPORTED && (about.flags & BOTH) == BOTH &&
            about.accessor->HasGetter() && about.accessor->HasSetter())
        {
            visit(type.GetName() + "::" + about.name, about);
        }
    }
}

std::vector<TypeId>
LineageOf(const Object& object)
{
    std::vector<TypeId> types;
    for (TypeId type = object.GetInstanceTypeId(); type.HasParent(); type = type.GetParent())
    {
        types.push_back(type);
    }
    return types;
}

/// Collects the objects of one node that the protocol has brought.
class ProtocolObjects
{
  public:
    explicit ProtocolObjects(Ptr<Node> node)
    {
        if (const auto ipv4 = node->GetObject<Ipv4>())
        {
            Add(ipv4->GetRoutingProtocol());
        }
        AddAggregatesOf(node);
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            AddAggregatesOf(node->GetDevice(i));
        }
        for (uint32_t i = 0; i < node->GetNApplications(); ++i)
        {
            Add(node->GetApplication(i));
        }
    }

    std::vector<Ptr<Object>> all;

  private:
    /// Some protocols put themselves into one of the stack's groups, so their kind is asked first.
    static bool IsProtocols(Ptr<Object> object)
    {
        const TypeId type = object->GetInstanceTypeId();
        return DynamicCast<Ipv4RoutingProtocol>(object) ||
               (!DynamicCast<NetDevice>(object) && !DynamicCast<MobilityModel>(object) &&
                !Contains({"Core",
                           "Internet",
                           "Mobility",
                           "Network",
                           "Propagation",
                           "TrafficControl",
                           "Wifi"},
                          type.GetGroupName()));
    }

    void AddAggregatesOf(Ptr<Object> owner)
    {
        for (auto others = owner->GetAggregateIterator(); others.HasNext();)
        {
            Add(ConstCast<Object>(others.Next()));
        }
    }

    void Add(Ptr<Object> object)
    {
        if (!object || !IsProtocols(object) ||
            std::find(all.begin(), all.end(), object) != all.end())
        {
            return;
        }
        all.push_back(object);
        const auto list = DynamicCast<Ipv4ListRouting>(object);
        for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
        {
            int16_t priority = 0;
            Add(list->GetRoutingProtocol(i, priority));
        }
        for (const TypeId& type : LineageOf(*object))
        {
            ForEachAttribute(type, [&](const std::string&, const auto& about) {
                const auto pointer = DynamicCast<PointerValue>(about.checker->Create());
                if (pointer && about.accessor->Get(PeekPointer(object), *pointer))
                {
                    Add(pointer->GetObject());
                }
            });
        }
    }
};

} // namespace

Footprint
Footprint::Of(const NodeContainer& nodes)
{
    Footprint footprint;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        for (const Ptr<Object>& object : ProtocolObjects(*node).all)
        {
            for (const TypeId& type : LineageOf(*object))
            {
                if (!footprint.types.insert(type.GetName()).second)
                {
                    continue;
                }
                ForEachAttribute(type, [&](const std::string& name, const auto& about) {
                    const auto usual = TextOfValue(*about.initialValue, about.checker);
                    const Ptr<AttributeValue> value = about.checker->Create();
                    if (usual && about.accessor->Get(PeekPointer(object), *value) &&
                        TextOfValue(*value, about.checker) != usual)
                    {
                        footprint.set[name] = TextOfValue(*value, about.checker).value_or("");
                    }
                });
            }
        }
    }
    return footprint;
}

std::vector<std::string>
Footprint::Attributes() const
{
    std::vector<std::string> names;
    for (const std::string& typeName : types)
    {
        const TypeId type = TypeId::LookupByName(typeName);
        for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
        {
            names.push_back(typeName + "::" + type.GetAttribute(i).name);
        }
    }
    return names;
}

bool
Footprint::MayDependOn(const std::string& attribute) const
{
    const TypeId owner = OwnerOf(attribute);
    if (owner.IsChildOf(Ipv4RoutingProtocol::GetTypeId()))
    {
        return types.count(owner.GetName()) != 0;
    }
    if (owner.IsChildOf(Policy::GetTypeId()))
    {
        return types.count(RoutingProtocol::GetTypeId().GetName()) != 0;
    }
    for (const std::string space : {"ns3::dsr::", "ns3::dot11s::"})
    {
        if (attribute.rfind(space, 0) == 0)
        {
            return std::any_of(types.begin(), types.end(), [&](const std::string& type) {
                return type.rfind(space, 0) == 0;
            });
        }
    }
    return true;
}

void
OverrideProtocol(const NodeContainer& nodes, const AttributeTexts& attributes)
{
    for (auto node = nodes.Begin(); node != nodes.End() && !attributes.empty(); ++node)
    {
        for (const Ptr<Object>& object : ProtocolObjects(*node).all)
        {
            Override(object, attributes);
        }
    }
}

} // namespace ns3::eqpo

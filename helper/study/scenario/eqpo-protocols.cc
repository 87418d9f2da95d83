// SPDX-License-Identifier: GPL-2.0-only

// Installs a protocol with the user's attributes. What it consists of is found without its help.

#include "eqpo-protocols.h"

#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-csv.h"
#include "helper/study/program/eqpo-process.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/application.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <utility>

namespace ns3::eqpo
{

namespace
{

using Objects = std::vector<Ptr<Object>>;

/// @return those of @p type that can be both read and set
std::vector<TypeId::AttributeInformation>
OpenAttributesOf(const TypeId& type)
{
    constexpr uint32_t BOTH = TypeId::ATTR_GET | TypeId::ATTR_SET;
    std::vector<TypeId::AttributeInformation> attributes;
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation about = type.GetAttribute(i);
        if (about.supportLevel == TypeId::SupportLevel::SUPPORTED && (about.flags & BOTH) == BOTH &&
            about.accessor->HasGetter() && about.accessor->HasSetter())
        {
            attributes.push_back(about);
        }
    }
    return attributes;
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

/// Some protocols put themselves into one of the stack's groups, so their kind is asked first.
bool
BelongsToProtocol(Ptr<Object> object)
{
    const Row stack = Split("Core Internet Mobility Network Propagation TrafficControl Wifi", ' ');
    return DynamicCast<Ipv4RoutingProtocol>(object) ||
           (!DynamicCast<NetDevice>(object) && !DynamicCast<MobilityModel>(object) &&
            !Contains(stack, object->GetInstanceTypeId().GetGroupName()));
}

/// Adds @p object and what it points to, as far as they belong to a protocol.
void
Collect(Ptr<Object> object, Objects& all)
{
    if (!object || !BelongsToProtocol(object) || std::count(all.begin(), all.end(), object) != 0)
    {
        return;
    }
    all.push_back(object);
    const auto list = DynamicCast<Ipv4ListRouting>(object);
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); ++i)
    {
        int16_t priority = 0;
        Collect(list->GetRoutingProtocol(i, priority), all);
    }
    for (const TypeId& type : LineageOf(*object))
    {
        for (const auto& about : OpenAttributesOf(type))
        {
            const auto pointer = DynamicCast<PointerValue>(about.checker->Create());
            if (pointer && about.accessor->Get(PeekPointer(object), *pointer))
            {
                Collect(pointer->GetObject(), all);
            }
        }
    }
}

/// @return the objects that a protocol has put on @p nodes
Objects
ProtocolObjects(const NodeContainer& nodes)
{
    Objects all;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Objects own;
        const auto ipv4 = (*node)->GetObject<Ipv4>();
        Collect(ipv4 ? ipv4->GetRoutingProtocol() : nullptr, own);
        Objects owners{*node};
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            owners.emplace_back((*node)->GetDevice(i));
        }
        for (const Ptr<Object>& owner : owners)
        {
            for (auto others = owner->GetAggregateIterator(); others.HasNext();)
            {
                Collect(ConstCast<Object>(others.Next()), own);
            }
        }
        for (uint32_t i = 0; i < (*node)->GetNApplications(); ++i)
        {
            Collect((*node)->GetApplication(i), own);
        }
        all.insert(all.end(), own.begin(), own.end());
    }
    return all;
}

/// @return a line of CSV for each of the objects' types, and for each attribute that is not as
/// usual
std::string
DescribeObjects(const Objects& objects)
{
    std::set<TypeId> known;
    std::string lines;
    for (const Ptr<Object>& object : objects)
    {
        for (const TypeId& type : LineageOf(*object))
        {
            if (!known.insert(type).second)
            {
                continue;
            }
            lines += CsvLine({type.GetName()});
            for (const auto& about : OpenAttributesOf(type))
            {
                const auto usual = TextOfValue(*about.initialValue, about.checker);
                const Ptr<AttributeValue> value = about.checker->Create();
                if (usual && about.accessor->Get(PeekPointer(object), *value) &&
                    TextOfValue(*value, about.checker) != usual)
                {
                    lines += CsvLine({type.GetName() + "::" + about.name,
                                      TextOfValue(*value, about.checker).value_or("")});
                }
            }
        }
    }
    return lines;
}

} // namespace

std::optional<Footprint>
Footprint::Of(const ProtocolType& protocol, const Scenario& scenario)
{
    const auto answer = AskApart([&] {
        ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
        protocol.install(scenario, network);
        return DescribeObjects(ProtocolObjects(network.nodes));
    });
    Footprint footprint;
    for (const std::string& line : Split(answer.value_or(""), '\n'))
    {
        const Row row = ParseCsvLine(line).value_or(Row{});
        // A type that registers itself only when it is first made has no attribute that can be
        // named.
        if (TypeId type; row.size() == 1 && TypeId::LookupByNameFailSafe(row[0], &type))
        {
            footprint.types.insert(row[0]);
        }
        else if (row.size() == 2)
        {
            footprint.set[row[0]] = row[1];
        }
    }
    return answer ? std::optional(footprint) : std::nullopt;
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
InstallStack(const Ipv4RoutingHelper& routing, const NodeContainer& nodes)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    stack.SetRoutingHelper(routing);
    stack.Install(nodes);
    stack.AssignStreams(nodes, 2 * FIRST_FREE_STREAM);
}

std::vector<Ipv4Address>
InstallProtocol(const ProtocolType& protocol,
                const Scenario& scenario,
                ScenarioNetwork& network,
                AttributeTexts named)
{
    protocol.install(scenario, network);
    if (Contains(Protocols().own, protocol.name))
    {
        named.insert(scenario.attributes.begin(), scenario.attributes.end());
    }
    for (const Ptr<Object>& object : named.empty() ? Objects() : ProtocolObjects(network.nodes))
    {
        Override(object, named);
    }
    Ipv4AddressHelper helper("10.1.0.0", "255.255.0.0");
    std::vector<Ipv4Address> addresses;
    for (uint32_t i = 0; i < network.devices.GetN(); ++i)
    {
        if (scenario.scatteredAddresses)
        {
            // Any two are 2^20 apart or more, which eqpo's messages need four bytes or more to say.
            helper.SetBase("16.0.0.0", "240.0.0.0", Ipv4Address((i << 20) + 1));
        }
        addresses.push_back(
            helper.Assign(NetDeviceContainer(network.devices.Get(i))).GetAddress(0));
    }
    if (!scenario.liveArp)
    {
        FillArpCaches(network.nodes);
    }
    return addresses;
}

ProtocolVariant::ProtocolVariant(std::string text)
    : name(std::move(text))
{
    // The double colons of ns-3's names do not separate pieces.
    Row pieces = Split(boost::replace_all_copy(name, "::", "\1"), ':');
    for (std::string& piece : pieces)
    {
        boost::replace_all(piece, "\1", "::");
    }
    std::string base = pieces.front();
    // A piece without an equals sign continues the protocol's name, or the last value.
    std::string* last = &base;
    for (auto piece = pieces.begin() + 1; piece != pieces.end(); ++piece)
    {
        const std::size_t equals = piece->find('=');
        if (equals == std::string::npos)
        {
            *last += ':' + *piece;
            continue;
        }
        const std::string attribute = piece->substr(0, equals);
        if (m_written.count(attribute) != 0)
        {
            throw UserError("--protocols: " + Cite(name) + " sets " + Cite(attribute) + " twice");
        }
        last = &(m_written[attribute] = piece->substr(equals + 1));
    }
    if (!Contains(Protocols().Names(), base))
    {
        throw UserError(
            "--protocols: " + Cite(base) + " is not one of " + Join(ChiefProtocolNames(), ", ") +
            DidYouMean(base,
                       Protocols().Names(),
                       ". A variant is written as in eqpo:exact or olsr:HelloInterval=4s"));
    }
    type = Protocols().Find(base);
    own = Contains(Protocols().own, base);
}

const std::optional<Footprint>&
ProtocolVariant::FootprintIn(const Scenario& scenario) const
{
    if (!std::exchange(m_inspected, true))
    {
        m_footprint = Footprint::Of(type, scenario);
    }
    return m_footprint;
}

AttributeTexts
ProtocolVariant::Named(const Scenario& scenario) const
{
    AttributeTexts named;
    for (const auto& [written, value] : m_written)
    {
        const auto& footprint = FootprintIn(scenario);
        const std::string start = "--protocols: in " + Cite(name) + ", ";
        if (!footprint)
        {
            throw UserError(start + type.name +
                            " cannot be installed; run it without attributes to see why");
        }
        Row shortNames;
        Row matches(written.rfind("ns3::", 0) == 0 ? 1 : 0, written);
        for (const std::string& typeName : footprint->types)
        {
            const TypeId owner = TypeId::LookupByName(typeName);
            for (std::size_t i = 0; i < owner.GetAttributeN(); ++i)
            {
                if (shortNames.emplace_back(owner.GetAttribute(i).name) == written)
                {
                    matches.push_back(owner.GetAttributeFullName(i));
                }
            }
        }
        if (matches.empty())
        {
            throw UserError(
                start + type.name + " has no attribute " + Cite(written) +
                DidYouMean(written,
                           shortNames,
                           shortNames.empty() ? "" : "; it has " + Join(shortNames, ", ")));
        }
        if (matches.size() > 1)
        {
            throw UserError(start + "write out which is meant: " + Join(matches, " or "));
        }
        CheckAttribute(matches.front(), value);
        if (!footprint->MayDependOn(matches.front()))
        {
            throw UserError(start + written + " is another protocol's attribute");
        }
        named[matches.front()] = value;
    }
    return named;
}

AttributeTexts
ProtocolVariant::Among(const AttributeTexts& attributes, const Scenario& scenario) const
{
    AttributeTexts chosen = Named(scenario);
    for (const auto& [attribute, value] : attributes)
    {
        // What matters to a protocol without objects matters to any, and needs no installing.
        if (Footprint().MayDependOn(attribute) || !FootprintIn(scenario) ||
            FootprintIn(scenario)->MayDependOn(attribute))
        {
            chosen.emplace(attribute, value);
        }
    }
    return chosen;
}

std::vector<std::string>
ProtocolVariant::Clashes(const Scenario& scenario) const
{
    const AttributeTexts named = Named(scenario);
    const AttributeTexts set = FootprintIn(scenario).value_or(Footprint()).set;
    Row sentences;
    for (const auto& entry : scenario.attributes)
    {
        const std::string& attribute = entry.first;
        const std::string setting = attribute.substr(attribute.rfind(':') + 1) + "=";
        if (named.count(attribute) != 0 || (set.count(attribute) != 0 && !own))
        {
            const std::string& value = (named.count(attribute) != 0 ? named : set).at(attribute);
            sentences.push_back(Join({"Warning: --",
                                      attribute,
                                      " does not reach ",
                                      name,
                                      ", whose name stands for ",
                                      setting,
                                      value,
                                      "."},
                                     ""));
        }
        else if (set.count(attribute) != 0)
        {
            sentences.push_back(Join({"Warning: the helper of ",
                                      name,
                                      " sets ",
                                      setting,
                                      set.at(attribute),
                                      ", but --",
                                      attribute,
                                      " wins."},
                                     ""));
        }
    }
    return sentences;
}

} // namespace ns3::eqpo

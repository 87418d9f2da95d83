// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-attributes.h"

#include "eqpo-text.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/nstime.h"
#include "ns3/string.h"

#include <cmath>

namespace ns3::eqpo
{

namespace
{

std::pair<std::string, std::string>
TypeAndAttribute(const std::string& name)
{
    const std::size_t split = name.rfind("::");
    return {name.substr(0, split), name.substr(split + 2)};
}

/// ns-3 reads "abc" as a time of zero and "-1" as a huge unsigned number, or aborts without naming
/// the attribute.
bool
IsWellFormed(const std::string& type, const std::string& value)
{
    if (type == "ns3::TimeValue")
    {
        const std::size_t unit = value.find_last_of("0123456789.") + 1;
        const auto number = ParseNumber(value.substr(0, unit));
        return number && std::abs(*number) < 1e18 &&
               Contains({"", "s", "ms", "us", "ns", "ps", "fs", "min", "h", "d", "y"},
                        value.substr(unit));
    }
    if (type == "ns3::UintegerValue" || type == "ns3::IntegerValue")
    {
        return ParseNumber(value) && value.size() < 20 &&
               value.find_first_not_of(
                   type == "ns3::IntegerValue" ? "-0123456789" : "0123456789") == std::string::npos;
    }
    return type != "ns3::DoubleValue" || ParseNumber(value);
}

void
Check(const std::string& name, const AttributeChecker& checker, const std::string& value)
{
    if (!IsWellFormed(checker.GetValueTypeName(), value) ||
        !checker.CreateValidValue(StringValue(value)))
    {
        throw UserError("--" + name + " is " + Cite(value) + ", but must be " +
                        (checker.HasUnderlyingTypeInformation()
                             ? checker.GetUnderlyingTypeInformation()
                             : checker.GetValueTypeName()));
    }
}

std::string
Spelled(const AttributeValue& value, Ptr<const AttributeChecker> checker)
{
    // ns-3 would round a time or a real number to six digits.
    if (const auto* time = dynamic_cast<const TimeValue*>(&value))
    {
        return FormatNumber(time->Get().GetSeconds(), 15) + "s";
    }
    const auto* real = dynamic_cast<const DoubleValue*>(&value);
    return real != nullptr ? FormatNumber(real->Get(), 15) : value.SerializeToString(checker);
}

/// Scenarios set the attributes of these types, so that ns-3's default is a change to them.
bool
IsSetByScenarios(TypeId type)
{
    for (; type.HasParent(); type = type.GetParent())
    {
        if (Contains({"ns3::WifiPhy",
                      "ns3::PreambleDetectionModel",
                      "ns3::WifiRemoteStationManager",
                      "ns3::MobilityModel",
                      "ns3::PropagationLossModel"},
                     type.GetName()))
        {
            return true;
        }
    }
    return false;
}

} // namespace

std::string
SpelledAttribute(const std::string& name, const std::string& value)
{
    const auto [typeName, attribute] = TypeAndAttribute(name);
    const TypeId type = TypeId::LookupByName(typeName);
    TypeId::AttributeInformation about;
    type.LookupAttributeByName(attribute, &about);
    const std::string kind = about.checker->GetValueTypeName();
    if (!Contains({"ns3::TimeValue",
                   "ns3::DoubleValue",
                   "ns3::UintegerValue",
                   "ns3::IntegerValue",
                   "ns3::BooleanValue",
                   "ns3::StringValue"},
                  kind))
    {
        return value.empty() ? "''" : value;
    }
    const auto spell = [&](const AttributeValue& given) {
        return Spelled(*about.checker->CreateValidValue(given), about.checker);
    };
    const std::string spelled = spell(StringValue(value));
    if (!IsSetByScenarios(type) && spelled == spell(*about.initialValue))
    {
        return "";
    }
    return spelled.empty() ? "''" : spelled;
}

void
CheckAttribute(const std::string& name, const std::string& value)
{
    const auto [typeName, attribute] = TypeAndAttribute(name);
    TypeId type;
    if (!TypeId::LookupByNameFailSafe(typeName, &type))
    {
        throw UserError("--" + name + ": there is no type " + Cite(typeName));
    }
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        if (type.GetAttribute(i).name == attribute)
        {
            Check(name, *type.GetAttribute(i).checker, value);
            return;
        }
    }
    throw UserError("--" + name +
                    ": there is no such attribute; see --PrintAttributes=" + typeName);
}

void
CheckGlobalValue(const std::string& name, const std::string& value)
{
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        if ((*global)->GetName() == name)
        {
            Check(name, *(*global)->GetChecker(), value);
            if (name == "RngSeed" && ParseNumber(value) == 0.0)
            {
                throw UserError("--RngSeed must not be 0");
            }
            return;
        }
    }
    throw UserError("there is no option " + Cite("--" + name) + "; see --help");
}

std::map<std::string, std::string>
GlobalValues()
{
    std::map<std::string, std::string> values;
    for (auto global = GlobalValue::Begin(); global != GlobalValue::End(); ++global)
    {
        StringValue value;
        (*global)->GetValue(value);
        values[(*global)->GetName()] = value.Get();
    }
    return values;
}

void
SetDefaults(const std::map<std::string, std::string>& attributes)
{
    for (const auto& [name, value] : attributes)
    {
        Config::SetDefault(name, StringValue(value));
    }
}

void
Override(Ptr<Object> object, const std::map<std::string, std::string>& attributes)
{
    for (const auto& [name, value] : attributes)
    {
        const auto [typeName, attribute] = TypeAndAttribute(name);
        const TypeId type = TypeId::LookupByName(typeName);
        if (object &&
            (object->GetInstanceTypeId() == type || object->GetInstanceTypeId().IsChildOf(type)))
        {
            object->SetAttributeFailSafe(attribute, StringValue(value));
        }
    }
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-attributes.h"

#include "helper/study/text/eqpo-text.h"

#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/global-value.h"
#include "ns3/nstime.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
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

/// @return what the attribute's values must be, in words
std::string
Wanted(const AttributeChecker& checker, const std::string& value)
{
    const std::string type = checker.GetValueTypeName();
    const std::string description =
        checker.HasUnderlyingTypeInformation() ? checker.GetUnderlyingTypeInformation() : type;
    // ns-3 describes a number or a time by the ends of its range, and gives a time in nanoseconds.
    const Row ends = Split(description.substr(description.find(' ') + 1), ':');
    const auto bound = [&](const std::string& words, const std::string& text) {
        const double number = std::strtod(text.c_str(), nullptr);
        if (type == "ns3::TimeValue")
        {
            const bool inNs = text.size() > 2 && text.substr(text.size() - 2) == "ns";
            return inNs && std::abs(number) < 9e18 ? words + FormatNumber(number / 1e9, 6) + "s"
                                                   : "";
        }
        return std::abs(number) < 1e18 ? words + text : "";
    };
    const std::string range = bound(", at least ", ends.front()) + bound(", at most ", ends.back());
    const bool whole = type == "ns3::UintegerValue" || type == "ns3::IntegerValue";
    return type == "ns3::TimeValue"                         ? "a time such as 150ms or 2s" + range
           : type == "ns3::BooleanValue"                    ? "true or false"
           : type == "ns3::DoubleValue" && ends.size() == 2 ? "a number" + range
           : whole && ends.size() == 2                      ? "a whole number" + range
                                       : description + DidYouMean(value, Split(description, '|'));
}

void
Check(const std::string& name, const AttributeChecker& checker, const std::string& value)
{
    if (!IsWellFormed(checker.GetValueTypeName(), value) ||
        !checker.CreateValidValue(StringValue(value)))
    {
        throw UserError("--" + name + " is " + Cite(value) + ", but must be " +
                        Wanted(checker, value));
    }
}

bool
HasOneSpelling(const AttributeChecker& checker)
{
    return Contains({"ns3::TimeValue",
                     "ns3::DoubleValue",
                     "ns3::UintegerValue",
                     "ns3::IntegerValue",
                     "ns3::BooleanValue",
                     "ns3::StringValue"},
                    checker.GetValueTypeName());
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

TypeId
OwnerOf(const std::string& name)
{
    return TypeId::LookupByName(TypeAndAttribute(name).first);
}

TypeId::AttributeInformation
AboutAttribute(const std::string& name)
{
    TypeId::AttributeInformation about;
    OwnerOf(name).LookupAttributeByName(TypeAndAttribute(name).second, &about);
    return about;
}

std::optional<std::string>
TextOfValue(const AttributeValue& value, Ptr<const AttributeChecker> checker)
{
    const Ptr<AttributeValue> kind = checker->Create();
    if (DynamicCast<PointerValue>(kind) || DynamicCast<ObjectPtrContainerValue>(kind) ||
        DynamicCast<CallbackValue>(kind))
    {
        return std::nullopt;
    }
    const Ptr<AttributeValue> valid = checker->CreateValidValue(value);
    const AttributeValue& checked = valid ? *valid : value;
    // ns-3 would round a time or a real number to six digits.
    if (const auto* time = dynamic_cast<const TimeValue*>(&checked))
    {
        return FormatNumber(time->Get().GetSeconds(), 15) + "s";
    }
    const auto* real = dynamic_cast<const DoubleValue*>(&checked);
    return real != nullptr ? FormatNumber(real->Get(), 15) : checked.SerializeToString(checker);
}

std::string
SpelledValue(const std::string& name, const std::string& value)
{
    const auto checker = AboutAttribute(name).checker;
    const std::string spelled =
        HasOneSpelling(*checker) ? TextOfValue(StringValue(value), checker).value_or(value) : value;
    return spelled.empty() ? "''" : spelled;
}

std::string
SpelledAttribute(const std::string& name, const std::string& value)
{
    const TypeId::AttributeInformation about = AboutAttribute(name);
    const bool isDefault = HasOneSpelling(*about.checker) && !IsSetByScenarios(OwnerOf(name)) &&
                           TextOfValue(StringValue(value), about.checker) ==
                               TextOfValue(*about.initialValue, about.checker);
    return isDefault ? "" : SpelledValue(name, value);
}

void
CheckAttribute(const std::string& name, const std::string& value)
{
    const auto [typeName, attribute] = TypeAndAttribute(name);
    TypeId type;
    std::vector<std::string> known;
    if (!TypeId::LookupByNameFailSafe(typeName, &type))
    {
        for (uint16_t i = 0; i < TypeId::GetRegisteredN(); ++i)
        {
            known.push_back(TypeId::GetRegistered(i).GetName());
        }
        throw UserError("--" + name + ": there is no type " + Cite(typeName) +
                        DidYouMean(typeName, known));
    }
    for (std::size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        if (known.emplace_back(type.GetAttribute(i).name) == attribute)
        {
            Check(name, *type.GetAttribute(i).checker, value);
            return;
        }
    }
    throw UserError("--" + name + ": there is no such attribute" +
                    DidYouMean(attribute, known, "; see --PrintAttributes=" + typeName));
}

bool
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
            return true;
        }
    }
    return false;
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

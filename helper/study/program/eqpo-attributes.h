// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ATTRIBUTES_H
#define EQPO_ATTRIBUTES_H

// ns-3 attributes and global values from the command line.

#include "ns3/object.h"

#include <map>
#include <optional>
#include <string>

namespace ns3::eqpo
{

/// @param name as in ns3::eqpo::RoutingProtocol::HelloInterval
/// @throws UserError unless the attribute exists and can have @p value
void CheckAttribute(const std::string& name, const std::string& value);

/// @return whether a global value such as RngRun has this name
/// @throws UserError if it cannot have @p value
bool CheckGlobalValue(const std::string& name, const std::string& value);

/// @return a checked attribute's value in one spelling; nothing if setting it changes nothing
std::string SpelledAttribute(const std::string& name, const std::string& value);

/// @return the same, but also where it is the default
std::string SpelledValue(const std::string& name, const std::string& value);

/// @return the type that a checked attribute belongs to
TypeId OwnerOf(const std::string& name);

/// @return what ns-3 knows of a checked attribute
TypeId::AttributeInformation AboutAttribute(const std::string& name);

/// @return @p value in one spelling; nothing if it is an object, or several
std::optional<std::string> TextOfValue(const AttributeValue& value,
                                       Ptr<const AttributeChecker> checker);

/// @return all global values, such as RngRun, by name
std::map<std::string, std::string> GlobalValues();

/// Makes checked attributes the defaults of objects created from now on.
void SetDefaults(const std::map<std::string, std::string>& attributes);

/// Sets on @p object those checked attributes that it has, over what a helper has set.
void Override(Ptr<Object> object, const std::map<std::string, std::string>& attributes);

} // namespace ns3::eqpo

#endif // EQPO_ATTRIBUTES_H

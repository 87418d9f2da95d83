// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CHOICE_CHECKER_H
#define EQPO_CHOICE_CHECKER_H

#include "ns3/attribute.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3::eqpo
{

/**
 * Makes a checker for a string attribute that takes one of several names. Unlike an enum's checker,
 * it fetches the names on each check, so users can register more.
 */
Ptr<const AttributeChecker> MakeChoiceChecker(std::function<std::vector<std::string>()> names);

} // namespace ns3::eqpo

#endif // EQPO_CHOICE_CHECKER_H

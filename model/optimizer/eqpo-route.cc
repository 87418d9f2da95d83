// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-route.h"

#include <stdexcept>
#include <tuple>

namespace ns3::eqpo
{

Dominance
ParseDominance(const std::string& name)
{
    if (name == "strict")
    {
        return Dominance::STRICT;
    }
    if (name == "standard")
    {
        return Dominance::STANDARD;
    }
    throw std::invalid_argument("unknown dominance '" + name + "'; use strict or standard");
}

bool
operator<(const Route& a, const Route& b)
{
    return std::forward_as_tuple(a.cost.Delay(), a.cost.berWeight, a.cost.loss, a.nodes) <
           std::forward_as_tuple(b.cost.Delay(), b.cost.berWeight, b.cost.loss, b.nodes);
}

} // namespace ns3::eqpo

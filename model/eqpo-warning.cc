// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-warning.h"

#include "ns3/simulation-singleton.h"

#include <iostream>
#include <set>

namespace ns3::eqpo
{

void
Warn(const std::string& text)
{
    struct Given
    {
        std::set<std::string> texts;
    };

    if (SimulationSingleton<Given>::Get()->texts.insert(text).second)
    {
        std::cerr << "eqpo: " + text + ".\n";
    }
}

} // namespace ns3::eqpo

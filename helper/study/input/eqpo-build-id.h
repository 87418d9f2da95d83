// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_BUILD_ID_H
#define EQPO_BUILD_ID_H

#include <string>

namespace ns3::eqpo
{

/// Fingerprints of the code that runs. Moving, installing or stripping it changes neither.
struct BuildIds
{
    /// Of this module's and ns-3's libraries.
    std::string libraries;
    /// Of the program, and of its other libraries outside the system's folders.
    std::string program;
};

/// @return those of this process; on other systems than Linux they are always the same
const BuildIds& ThisBuild();

} // namespace ns3::eqpo

#endif // EQPO_BUILD_ID_H

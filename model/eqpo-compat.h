// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPAT_H
#define EQPO_COMPAT_H

// All that differs between the ns-3 releases from 3.35 on. Types are deduced from ns-3's own
// declarations: source builds have no version macros, and __has_include can find the headers of
// another, installed release.

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/wifi-psdu.h"

#include <tuple>
#include <type_traits>

namespace ns3::eqpo
{

namespace compat
{

/// Only declared, to name the parameter types of a member function.
template <typename Class, typename... Parameters>
std::tuple<Parameters...> ParametersOf(bool (Class::*)(Parameters...));

/// A parameter type of RouteInput(), which takes its callbacks by reference from 3.39 on.
template <std::size_t Position>
using RouteInputParameter =
    std::tuple_element_t<Position, decltype(ParametersOf(&Ipv4RoutingProtocol::RouteInput))>;

/// WifiMpdu, which was WifiMacQueueItem before 3.37.
using Mpdu = std::decay_t<decltype(**std::declval<WifiPsdu>().begin())>;

/// The power of a PHY's level. The method has another name in later releases.
template <typename Phy>
auto
PowerDbm(const Phy& phy, uint8_t level) -> decltype(double{phy.GetPowerDbm(level)})
{
    return phy.GetPowerDbm(level);
}

template <typename Phy, typename... None>
double
PowerDbm(const Phy& phy, uint8_t level, None... /* makes this the second choice */)
{
    return phy.GetPower(level);
}

} // namespace compat

} // namespace ns3::eqpo

#endif // EQPO_COMPAT_H

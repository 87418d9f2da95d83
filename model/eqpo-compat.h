// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPAT_H
#define EQPO_COMPAT_H

// All that differs between the ns-3 releases from 3.35 on. Types are deduced from ns-3's own
// declarations: source builds have no version macros, and __has_include can find the headers of
// another, installed release.

#include "ns3/ipv4-routing-protocol.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-vector.h"

#include <cmath>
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

/// @return whether the IP layer answers a routing protocol's error callback with an ICMP message
template <typename Icmp>
constexpr auto
ErrorCallbackSendsIcmp(int /* preferred */) -> decltype(&Icmp::SendDestUnreachNetwork, true)
{
    return true;
}

template <typename Icmp>
constexpr bool
ErrorCallbackSendsIcmp(long /* fallback */)
{
    return false;
}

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

/// A channel's width in MHz, which became a real number.
using Width = decltype(std::declval<WifiTxVector>().GetChannelWidth());

/// @return the number of the lowest power level: 0 at first, and 1 in later releases
inline uint8_t
LowestPowerLevel()
{
    TypeId::AttributeInformation level;
    WifiRemoteStationManager::GetTypeId().LookupAttributeByName("DefaultTxPowerLevel", &level);
    return std::stoi(level.originalInitialValue->SerializeToString(level.checker));
}

/// @return the guard interval that a device is set to, as a WifiTxVector takes it
template <typename Mode, typename Device>
auto
GuardInterval(Mode mode, Device device, int /* preferred */)
    -> decltype(GetGuardIntervalForMode(mode, device))
{
    return GetGuardIntervalForMode(mode, device);
}

template <typename Mode, typename Device>
auto
GuardInterval(Mode mode, Device device, long /* fallback */)
{
    return ConvertGuardIntervalToNanoSeconds(mode, device);
}

/// @return whether the part of @p mac that receives frames has its address; in ns-3.35 it always
/// has
template <typename Mac>
auto
AnswersToItsAddress(const Mac& mac, int /* preferred */)
    -> decltype(mac.GetFrameExchangeManager()->GetAddress() == mac.GetAddress())
{
    return mac.GetFrameExchangeManager()->GetAddress() == mac.GetAddress();
}

template <typename Mac>
bool
AnswersToItsAddress(const Mac& /* mac */, long /* fallback */)
{
    return true;
}

/// The base of a rate manager. ns-3.35 asks for a data frame's vector without a width.
template <typename Base = WifiRemoteStationManager, typename = void>
class RateManager : public Base
{
    virtual WifiTxVector DataVector(WifiRemoteStation* station, double allowedWidthMhz) = 0;

    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station) override
    {
        return DataVector(station, INFINITY);
    }
};

template <typename Base>
class RateManager<Base,
                  decltype(void(std::declval<Base>().GetDataTxVector(WifiMacHeader(), Width())))>
    : public Base
{
    virtual WifiTxVector DataVector(WifiRemoteStation* station, double allowedWidthMhz) = 0;

    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station, Width allowedWidth) override
    {
        return DataVector(station, allowedWidth);
    }
};

} // namespace compat

} // namespace ns3::eqpo

#endif // EQPO_COMPAT_H

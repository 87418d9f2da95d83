// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_COMPAT_H
#define EQPO_COMPAT_H

// Bridges the differences between the ns-3 releases from 3.35 on. Types are deduced from ns-3's own
// declarations: source builds have no version macros, and __has_include can find the headers of
// another, installed release.

#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-vector.h"

#include <cmath>
#include <type_traits>

namespace ns3::eqpo::compat
{

/**
 * Calls @p preferred if this release has what it needs, and else @p fallback. Both are generic
 * lambdas, and the first names what it needs in its return type.
 */
template <typename Preferred, typename Fallback, typename... Arguments>
auto
CallEither(Preferred preferred, Fallback fallback, Arguments&&... arguments)
{
    constexpr bool AVAILABLE = std::is_invocable_v<Preferred, Arguments...>;
    return std::get < AVAILABLE
               ? 0
               : 1 > (std::tie(preferred, fallback))(std::forward<Arguments>(arguments)...);
}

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
inline double
PowerDbm(const WifiPhy& phy, uint8_t level)
{
    return CallEither([&](auto& old) -> decltype(double{old.GetPowerDbm(
                                         level)}) { return old.GetPowerDbm(level); },
                      [&](auto& later) -> double { return later.GetPower(level); },
                      phy);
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

/// The base of a rate manager. ns-3.35 asks for a data frame's vector without a width.
class RateManager : public WifiRemoteStationManager
{
    virtual WifiTxVector DataVector(WifiRemoteStation* station, double allowedWidthMhz) = 0;

    // NOLINTNEXTLINE(modernize-use-override): each release has only one of the two
    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station)
    {
        return DataVector(station, INFINITY);
    }

    // NOLINTNEXTLINE(modernize-use-override)
    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station, Width allowedWidth)
    {
        return DataVector(station, allowedWidth);
    }
};

} // namespace ns3::eqpo::compat

#endif // EQPO_COMPAT_H

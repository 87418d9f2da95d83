// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-gateways.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// Each hop takes up to three intervals off a lifetime, and the longest route has 64.
constexpr uint8_t NETWORK_INTERVALS = 3 * (MAX_PATH_NODES - 1);

} // namespace

Gateways::Gateways(const Settings& settings)
    : m_settings(settings)
{
}

bool
Gateways::Renew(const KnownNetwork& known)
{
    const uint8_t length = known.network.prefixLength;
    // A default route never has the longer prefix, so it need not be spread.
    if (length == 0 || known.intervals == 0)
    {
        return false;
    }
    const std::pair key(known.network.address.CombineMask(Ipv4Mask(UINT32_MAX << (32 - length))),
                        length);
    const Time lifetime = m_settings.Intervals(known.intervals);
    const Time* end = m_networks.Find(key);
    const bool isNew = end == nullptr;
    if (isNew || *end < Simulator::Now() + lifetime)
    {
        m_networks.Keep(key, lifetime) = Simulator::Now() + lifetime;
    }
    return isNew;
}

bool
Gateways::Heard(const std::vector<KnownNetwork>& networks)
{
    bool news = false;
    for (const KnownNetwork& known : networks)
    {
        news = Renew(known) || news;
    }
    return news;
}

std::vector<KnownNetwork>
Gateways::Announce(const std::vector<Network>& own)
{
    for (const Network& network : own)
    {
        Renew({network, NETWORK_INTERVALS});
    }
    std::vector<KnownNetwork> networks;
    m_networks.ForEach([&](const auto& key, const Time& end) {
        // Subtract one interval, so that the lifetime shrinks even if the HELLO is delayed.
        const double left =
            (end - Simulator::Now()).GetSeconds() / m_settings.helloInterval.GetSeconds() - 1;
        if (left >= 1)
        {
            networks.push_back({{key.first, key.second}, static_cast<uint8_t>(left)});
        }
    });
    if (networks.size() > MAX_NETWORKS)
    {
        const auto first = static_cast<std::ptrdiff_t>(m_turn++ * MAX_NETWORKS % networks.size());
        std::rotate(networks.begin(), networks.begin() + first, networks.end());
        networks.resize(MAX_NETWORKS);
    }
    return networks;
}

bool
Gateways::IsBest(Ipv4Address address) const
{
    int own = -1;
    for (const Network& network : m_settings.networks)
    {
        own = network.Contains(address) ? std::max<int>(own, network.prefixLength) : own;
    }
    if (own < 0)
    {
        return false;
    }
    bool best = true;
    m_networks.ForEach([&](const auto& key, const Time& /* end */) {
        best = best && !(key.second > own && Network{key.first, key.second}.Contains(address));
    });
    return best;
}

} // namespace ns3::eqpo

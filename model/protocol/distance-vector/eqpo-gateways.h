// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_GATEWAYS_H
#define EQPO_GATEWAYS_H

#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"

namespace ns3::eqpo
{

/**
 * The networks that nodes are gateways to. HELLOs spread them, so that a gateway can leave an
 * address to another whose prefix is longer. Each has a lifetime that only its gateway renews.
 */
class Gateways
{
  public:
    /// @param settings must outlive this object
    explicit Gateways(const Settings& settings);

    /// Processes the networks in a neighbour's HELLO.
    /// @return whether any is new
    bool Heard(const std::vector<KnownNetwork>& networks);
    /// @param own this node's networks @return the networks for its HELLO
    std::vector<KnownNetwork> Announce(const std::vector<Network>& own);
    /// @return whether this node announces a network that contains @p address, and no other node
    /// announces one with a longer prefix
    bool IsBest(Ipv4Address address) const;

  private:
    /// Extends a network's lifetime to at least the given intervals.
    /// @return whether it is new
    bool Renew(const KnownNetwork& known);

    const Settings& m_settings;
    /// The expiry time of each network, by first address and prefix length.
    ExpiringMap<std::pair<Ipv4Address, uint8_t>, Time> m_networks{4096};
    /// Counts this node's HELLOs. Where the networks are too many for one, they take turns.
    std::size_t m_turn{0};
};

} // namespace ns3::eqpo

#endif // EQPO_GATEWAYS_H

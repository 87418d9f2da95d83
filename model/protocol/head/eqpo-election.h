// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ELECTION_H
#define EQPO_ELECTION_H

#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"

namespace ns3::eqpo
{

/// Decides who the cluster head is: the living claimant with the lowest rank and address. Every
/// node is a claimant itself.
class Election
{
  public:
    /// @param settings must outlive the election
    explicit Election(const Settings& settings);

    /// @return a node's rank: the designated head first, then those that hear best
    static uint8_t RankOf(bool designated, const Radio& radio);

    /// Takes in a neighbour's HELLO.
    void Heard(const Hello& hello);
    /// Chooses the head. @return whether it has changed
    bool Decide(Ipv4Address self, uint8_t rank);

    /// @return the latest beacon of the head, without a way
    const Beacon& GetBeacon() const
    {
        return m_beacon;
    }

    /// @return the head's main address
    Ipv4Address Head() const
    {
        return m_beacon.head;
    }

  private:
    /// What is known of a node that claims to be head.
    struct Claim
    {
        /// The beacon of the latest round, and when that was first heard.
        Beacon newest;
        Time renewedAt;
        /// Between rounds.
        Time interval;
        /// The expected transmissions to the claimant, when there last was a way.
        double distance{0};
    };

    /// @return whether the claimant is believed to be alive and in reach
    bool IsAlive(const Claim& claim) const;

    const Settings& m_settings;
    ExpiringMap<Ipv4Address, Claim> m_claims{1024};
    /// When any HELLO was last heard.
    Time m_lastHello;
    Beacon m_beacon;
};

} // namespace ns3::eqpo

#endif // EQPO_ELECTION_H

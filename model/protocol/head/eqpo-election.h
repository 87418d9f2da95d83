// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ELECTION_H
#define EQPO_ELECTION_H

#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-settings.h"

namespace ns3::eqpo
{

/// Elects the cluster head: the live candidate with the lowest rank and address. Every node is a
/// candidate.
class Election
{
  public:
    /// @param settings must outlive the election
    explicit Election(const Settings& settings);

    /// @return a node's rank: the designated head first, then the most sensitive receivers
    static uint8_t RankOf(bool designated, const Radio& radio);

    /// Processes a neighbour's HELLO.
    void Heard(const Hello& hello);
    /// Chooses the head. @return whether it has changed
    bool Decide(Ipv4Address self, uint8_t rank);

    /// @return the latest beacon of the head, with an infinite distance
    const Beacon& GetBeacon() const
    {
        return m_beacon;
    }

    /// @return the head's main address
    Ipv4Address Head() const
    {
        return m_beacon.Head();
    }

  private:
    /// What is known of a candidate for head.
    struct Candidacy
    {
        /// The beacon with the newest sequence number, and when that was first heard.
        Beacon newest;
        Time renewedAt;
        /// The time between two sequence numbers.
        Time interval;
        /// The ETX to the candidate, when there last was a route.
        double distance{0};
    };

    /// @return whether the candidate is believed to be alive and reachable
    bool IsAlive(const Candidacy& candidacy) const;

    const Settings& m_settings;
    ExpiringMap<Ipv4Address, Candidacy> m_candidacies{1024};
    /// When any HELLO was last heard.
    Time m_lastHello;
    Beacon m_beacon;
};

} // namespace ns3::eqpo

#endif // EQPO_ELECTION_H

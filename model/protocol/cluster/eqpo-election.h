// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ELECTION_H
#define EQPO_ELECTION_H

#include "ns3/eqpo-expiring-map.h"
#include "ns3/eqpo-settings.h"

namespace ns3::eqpo
{

/**
 * Decides who the cluster head is, and through which neighbour to reach it.
 *
 * The head is the living claimant with the lowest rank and address; every node is one itself. The
 * way to it is kept free of loops as in Babel (RFC 8966): a neighbour is eligible only if it is
 * closer than this node has claimed to be, or has news of a later round.
 */
class Election
{
  public:
    /// A neighbour's way to its head.
    struct Way
    {
        Ipv4Address neighbor{0U}; ///< its main address
        Beacon beacon;            ///< from its latest HELLO
        double transmissions{1};  ///< expected on the link to it
    };

    /// @param settings must outlive the election
    explicit Election(const Settings& settings);

    /// @return a node's rank: the designated head first, then those that hear best
    static uint8_t RankOf(bool designated, const Radio& radio);

    /// Takes in a neighbour's HELLO.
    void Heard(const Hello& hello);
    /// Chooses the head. @return whether it has changed
    bool Decide(Ipv4Address self, uint8_t rank);
    /// Chooses the neighbour through which to reach the head. If none is eligible the last one
    /// stays.
    void ChooseParent(const std::vector<Way>& ways);
    /// @param busy whether this node, if it is the head, has flows to route
    /// @return the beacon for this node's next HELLO
    Beacon Announce(bool busy);

    /// @return the head's main address
    Ipv4Address Head() const
    {
        return m_beacon.head;
    }

    /// @return whether the head has flows to route
    bool IsBusy() const
    {
        return m_beacon.busy;
    }

    /// @return the expected transmissions to the head
    double Distance() const;

    /// @return the next node towards the head; at the head, itself
    std::optional<Ipv4Address> Parent() const
    {
        return m_parent;
    }

  private:
    /// What is known of a node that claims to be head.
    struct Claim
    {
        Beacon newest;                   ///< the beacon of the latest round
        Time renewedAt;                  ///< when that was first heard
        Time interval;                   ///< between rounds
        std::optional<Beacon> announced; ///< the best that this node has announced for it
    };

    /// @return whether the claimant is believed to be alive and in reach
    bool IsAlive(const Claim& claim) const;

    const Settings& m_settings;                     ///< for the interval
    ExpiringMap<Ipv4Address, Claim> m_claims{1024}; ///< by claimant
    Time m_lastHello;                               ///< when any HELLO was last heard
    bool m_isHead{false};                           ///< whether this node won
    uint16_t m_round{0};                            ///< of this node's own claim
    Beacon m_beacon;                                ///< this node's way
    std::optional<Ipv4Address> m_parent;            ///< see Parent()
};

} // namespace ns3::eqpo

#endif // EQPO_ELECTION_H

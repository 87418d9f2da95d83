// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WAY_TABLE_H
#define EQPO_WAY_TABLE_H

#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-context.h"

namespace ns3::eqpo
{

/**
 * A distance vector that cannot loop, by the feasibility condition of Babel (RFC 8966).
 *
 * A way has a *label*: its round, its cost and the node that tells it. A later round is lower, and
 * then a lower cost. A node's *floor* is the lowest label that it has told for a destination.
 *
 * The invariant: **a packet goes only to a neighbour that has told a label below this node's
 * floor.** Floors never rise while anyone may remember what was told. So the floors fall from hop
 * to hop, whatever messages are lost, late or repeated.
 */
class WayTable
{
  public:
    /// The transmissions on the link to a neighbour, at least one; infinite if it is not to be
    /// used.
    using LinkCost = std::function<double(Ipv4Address)>;

    struct Choice
    {
        Ipv4Address next;
        /// From this node.
        Way way;
        /// Whether the packets end at the next hop.
        bool ends{false};
    };

    /// @param context must outlive the table
    explicit WayTable(const Context& context);

    /// Takes all ways of a neighbour. They replace its earlier ones.
    void Replace(Ipv4Address neighbor, const std::vector<Way>& ways);
    /// Takes one way of a neighbour.
    void Learn(Ipv4Address neighbor, const Way& way);
    /// @return the transmissions that a neighbour has told; infinite if it has not
    double ToldBy(Ipv4Address neighbor, Ipv4Address destination) const;
    /// @return the destinations that neighbours have told of, in order
    std::vector<Ipv4Address> Destinations() const;

    /// @param after if set, only ways from a later round count
    /// @return the cheapest way that packets may take
    std::optional<Choice> Best(Ipv4Address destination,
                               const LinkCost& cost,
                               std::optional<uint8_t> after = {}) const;
    /// @return the cheapest way of all, for a message that keeps itself from looping
    std::optional<Choice> Lead(Ipv4Address destination, const LinkCost& cost) const;

    /// Every way must pass through here before it is sent. @return it as it is to be sent
    Way Tell(Way way);
    /// @return the round of the floor, if there is one: any way from a later round may be taken
    std::optional<uint8_t> FloorRound(Ipv4Address destination) const;

  private:
    struct Label
    {
        uint8_t round{0};
        double transmissions{0};
        Ipv4Address teller{0U};

        bool IsBelow(const Label& other) const;
    };

    /// A neighbour's way.
    struct Heard
    {
        Label latest;
        /// The lowest that it has told in the same round. Its floor is no higher, so a way that has
        /// only grown dearer may still be taken.
        Label lowest;
        Time at;
    };

    /// @return the cheapest way whose lowest label passes @p admits
    std::optional<Choice> Cheapest(Ipv4Address destination,
                                   const LinkCost& cost,
                                   const std::function<bool(const Label&)>& admits) const;

    const Context& m_context;
    /// By neighbour and destination.
    ExpiringMap<Ipv4Address, std::map<Ipv4Address, Heard>> m_heard{2048};
    ExpiringMap<Ipv4Address, Label> m_floors{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_WAY_TABLE_H

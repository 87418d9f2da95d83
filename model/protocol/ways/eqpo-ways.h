// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_WAYS_H
#define EQPO_WAYS_H

#include "eqpo-way-table.h"
#include "model/eqpo-timers.h"
#include "model/protocol/link/eqpo-link-layer.h"

namespace ns3::eqpo
{

/**
 * A next hop that is ready without the head, to each destination that has traffic. HELLOs carry the
 * ways. A node that has packets and no way that it may take calls for one from a later round.
 */
class Ways
{
  public:
    /// What the ways need of the node's other parts.
    struct Handlers
    {
        /// Whether packets to this address leave the network here.
        std::function<bool(Ipv4Address)> endsHere;
        /// Brings the next HELLO forward.
        std::function<void()> hurryHello;
    };

    /// A way from this node.
    struct Choice
    {
        Link link;
        double transmissions{0};
        /// Whether the packets end at the next hop.
        bool ends{false};
    };

    /// The references must outlive this object.
    Ways(const Context& context, LinkLayer& links, Handlers handlers);

    /// @return the cheapest way that packets may take
    std::optional<Choice> To(Ipv4Address destination, std::optional<uint32_t> interface = {}) const;
    /// @param lasting whether the link is wanted for a route
    /// @return the next hop of a message that has been at @p visited, and so cannot loop
    std::optional<Choice> Lead(Ipv4Address destination,
                               const NodePath& visited = {},
                               bool lasting = false) const;
    /// @return the transmissions from @p neighbor on; infinite if it has told none
    double ToldBy(Ipv4Address neighbor, Ipv4Address destination) const;

    /// @return the destinations that neighbours have told of
    std::vector<Ipv4Address> Destinations() const;

    /// Announces for a while that packets to @p destination end here.
    void Originate(Ipv4Address destination);
    /// Notes that this node has packets for @p destination. @param waiting whether they lack a way,
    /// so that the next step to find one is taken when it is due
    /// @param enters whether they enter the network here
    void NoteUse(Ipv4Address destination, bool waiting = false, bool enters = false);
    /// @return whether it has had any lately
    bool IsUsed(Ipv4Address destination) const;

    /// @param own whether the way to this node itself is wanted
    /// @return this node's ways, for a HELLO
    std::vector<Way> Announce(bool own);
    /// Takes in the ways of a neighbour's HELLO.
    void Heard(Ipv4Address neighbor, const std::vector<Way>& ways);
    void Receive(const Message& message, const Detour& call);
    void Receive(const Message& message, const Offer& offer);

  private:
    /// The steps taken so far to find a way, and when the next is due.
    struct Search
    {
        unsigned steps{0};
        unsigned floods{0};
        Time nextAt;
    };

    /// @return the costs of the links that @p admits
    WayTable::LinkCost CostIf(std::function<bool(const Link&)> admits,
                              std::optional<uint32_t> interface = {}) const;
    /// @return the cheaper of @p choice and the link to a destination that is a neighbour
    std::optional<Choice> OrDirect(const std::optional<WayTable::Choice>& choice,
                                   Ipv4Address destination,
                                   const WayTable::LinkCost& cost,
                                   std::optional<uint32_t> interface = {}) const;
    void Seek(Ipv4Address destination, bool enters, Search& search);
    /// Broadcasts a flooded call, unless the neighbours have it by now, and looks again later.
    /// @param sent how often this node has broadcast it
    void Flood(const Message& message, unsigned sent);

    const Context& m_context;
    LinkLayer& m_links;
    Handlers m_handlers;
    WayTable m_table;
    /// The destinations that end here, and those that this node has packets for.
    ExpiringMap<Ipv4Address, bool> m_own{MAX_WAYS};
    ExpiringMap<Ipv4Address, Search> m_used{4096};
    /// Of all destinations that end here, and when a HELLO last raised it.
    uint8_t m_round{0};
    Time m_raisedAt;
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_WAYS_H

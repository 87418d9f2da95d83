// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DISTANCE_VECTOR_H
#define EQPO_DISTANCE_VECTOR_H

#include "eqpo-route-table.h"
#include "model/eqpo-timers.h"
#include "model/protocol/link/eqpo-link-layer.h"

namespace ns3::eqpo
{

/**
 * Distance-vector routing, which needs no cluster head. HELLOs advertise routes to the destinations
 * that have traffic. A node that has packets but no feasible route sends a RouteRequest for one
 * with a newer sequence number.
 */
class DistanceVector
{
  public:
    /// Callbacks into the node's other parts.
    struct Handlers
    {
        /// Whether packets to this address leave the network here.
        std::function<bool(Ipv4Address)> endsHere;
        /// Sends the next HELLO early, as a triggered update.
        std::function<void()> triggerHello;
    };

    /// A route from this node.
    struct Choice
    {
        Link link;
        double etx{0};
        /// Whether the next hop is the destination, or its gateway.
        bool ends{false};
    };

    /// The references must outlive this object.
    DistanceVector(const Context& context, LinkLayer& links, Handlers handlers);

    /// @return the cheapest feasible route, for data packets
    std::optional<Choice> To(Ipv4Address destination, std::optional<uint32_t> interface = {}) const;
    /// @param visited the nodes that the message has passed; avoiding them prevents loops
    /// @param lasting whether the link has to live long enough for a flow route
    /// @return the next hop for a control message, which need not be feasible
    std::optional<Choice> Toward(Ipv4Address destination,
                                 const NodePath& visited = {},
                                 bool lasting = false) const;
    /// @return the ETX that @p neighbor has advertised; infinite if it has not
    double AdvertisedBy(Ipv4Address neighbor, Ipv4Address destination) const;

    /// @return the destinations that neighbours have advertised
    std::vector<Ipv4Address> Destinations() const;

    /// Advertises for a while that this node is @p destination, or its gateway.
    void Originate(Ipv4Address destination);
    /// Notes that this node has packets for @p destination.
    /// @param waiting whether they lack a route, in which case a route request is sent when it is
    /// due
    /// @param enters whether they enter the network here
    void NoteUse(Ipv4Address destination, bool waiting = false, bool enters = false);
    /// @return whether this node has lately had packets for @p destination
    bool IsUsed(Ipv4Address destination) const;

    /// @param own whether to include the route to this node itself
    /// @return the routes to advertise in a HELLO
    std::vector<RouteUpdate> Announce(bool own);
    /// Processes the routes in a neighbour's HELLO.
    /// @param toHead its route to its head, which this node passes on only while that is its head
    /// too
    void Heard(Ipv4Address neighbor,
               std::vector<RouteUpdate> routes,
               const std::optional<RouteUpdate>& toHead = {});
    void Receive(const Message& message, const RouteRequest& request);
    void Receive(const Message& message, const RouteReply& reply);

  private:
    /// The state of a route discovery: its attempts so far, and when the next is due.
    struct Search
    {
        unsigned steps{0};
        unsigned floods{0};
        Time nextAt;
        Time floodedAt;
    };

    /// @return the costs of the links that @p admits
    RouteTable::CostOfLink CostIf(std::function<bool(const Link&)> admits,
                                  std::optional<uint32_t> interface = {}) const;
    /// @return the cheaper of @p choice and the link to a destination that is a neighbour
    std::optional<Choice> OrDirect(const std::optional<RouteTable::Choice>& choice,
                                   Ipv4Address destination,
                                   const RouteTable::CostOfLink& cost,
                                   std::optional<uint32_t> interface = {}) const;
    /// @return whether a search takes its next step now
    bool IsDue(const Search& search) const;
    void Discover(Ipv4Address destination, bool enters, Search& search);
    /// Broadcasts a route request unless the neighbours already have it, and checks again later.
    /// @param sent how often this node has broadcast it
    void Flood(const Message& message, unsigned sent);

    const Context& m_context;
    LinkLayer& m_links;
    Handlers m_handlers;
    RouteTable m_table;
    /// The destinations that end here, and those that this node has packets for.
    ExpiringMap<Ipv4Address, bool> m_own{MAX_UPDATES};
    ExpiringMap<Ipv4Address, Search> m_used{4096};
    /// The sequence number of all destinations that end here, and when a HELLO last incremented it.
    uint8_t m_seqno{0};
    Time m_raisedAt;
    /// When the first copy of another node's flood last arrived.
    Time m_floodHeardAt{Time::Min() / 2};
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_DISTANCE_VECTOR_H

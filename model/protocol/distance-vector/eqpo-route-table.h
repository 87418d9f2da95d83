// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_TABLE_H
#define EQPO_ROUTE_TABLE_H

#include "model/eqpo-expiring-map.h"
#include "model/protocol/base/eqpo-context.h"

namespace ns3::eqpo
{

/**
 * The distance-vector routes of a node, kept free of loops by the feasibility condition of Babel
 * (RFC 8966).
 *
 * A route's *distance* is its sequence number, its ETX and the node that advertises it. Of two
 * distances, the lower has the newer sequence number, or else the lower ETX. A node's *feasibility
 * distance* is the lowest that it has advertised for a destination.
 *
 * The invariant: **a packet goes only to a neighbour that has advertised a distance below this
 * node's feasibility distance.** That never rises while another node may remember the
 * advertisement. So feasibility distances fall from hop to hop, even if messages are lost, late or
 * repeated.
 */
class RouteTable
{
  public:
    /// The ETX of the link to a neighbour, at least one; infinite if it must not be used.
    using CostOfLink = std::function<double(Ipv4Address)>;

    struct Choice
    {
        Ipv4Address next;
        /// The route, with the ETX from this node.
        RouteUpdate route;
        /// Whether the next hop is the destination, or its gateway.
        bool ends{false};
    };

    /// @param context must outlive the table
    explicit RouteTable(const Context& context);

    /// Replaces all routes of a neighbour.
    void Replace(Ipv4Address neighbor, const std::vector<RouteUpdate>& routes);
    /// Adds or updates one route of a neighbour.
    void Learn(Ipv4Address neighbor, const RouteUpdate& route);
    /// Notes a route's sequence number as a sign that its destination still advertises itself.
    void NoteSeqno(const RouteUpdate& route);
    /// @return whether a new sequence number of the destination has lately been noted
    bool IsRenewed(Ipv4Address destination) const;
    /// @return the ETX that a neighbour has advertised; infinite if it has not
    double AdvertisedBy(Ipv4Address neighbor, Ipv4Address destination) const;
    /// @return the destinations that neighbours have advertised, in order
    std::vector<Ipv4Address> Destinations() const;

    /// @param after if set, only routes with a newer sequence number count
    /// @return the cheapest feasible route
    std::optional<Choice> Best(Ipv4Address destination,
                               const CostOfLink& cost,
                               std::optional<uint8_t> after = {}) const;
    /// @return the cheapest route, feasible or not, for a control message that avoids loops itself
    std::optional<Choice> Toward(Ipv4Address destination, const CostOfLink& cost) const;

    /// Updates the feasibility distance. Every route must pass through here before it is sent.
    /// @return the route as it is to be sent
    RouteUpdate Advertise(RouteUpdate route);
    /// @return the sequence number of the feasibility distance, if there is one. Any route with a
    /// newer one is feasible.
    std::optional<uint8_t> FeasibleSeqno(Ipv4Address destination) const;

  private:
    struct Distance
    {
        uint8_t seqno{0};
        double etx{0};
        Ipv4Address advertiser{0U};

        bool IsBelow(const Distance& other) const;
    };

    /// A route that a neighbour has advertised.
    struct Heard
    {
        Distance latest;
        /// The lowest distance that it has advertised with the same sequence number. Its
        /// feasibility distance is no higher, so a route whose ETX has merely risen stays feasible.
        Distance lowest;
        Time at;
    };

    /// A destination's newest sequence number, and when it was first heard.
    struct Renewal
    {
        uint8_t seqno{0};
        Time at;
    };

    /// @return the cheapest route whose lowest distance passes @p admits
    std::optional<Choice> Cheapest(Ipv4Address destination,
                                   const CostOfLink& cost,
                                   const std::function<bool(const Distance&)>& admits) const;

    const Context& m_context;
    /// By neighbour and destination.
    ExpiringMap<Ipv4Address, std::map<Ipv4Address, Heard>> m_heard{2048};
    ExpiringMap<Ipv4Address, Distance> m_feasibilityDistances{4096};
    ExpiringMap<Ipv4Address, Renewal> m_renewals{4096};
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_TABLE_H

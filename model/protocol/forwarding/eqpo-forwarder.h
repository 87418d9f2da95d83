// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FORWARDER_H
#define EQPO_FORWARDER_H

#include "eqpo-link-monitor.h"
#include "eqpo-packet-queue.h"
#include "eqpo-route-finder.h"
#include "eqpo-throttle.h"

namespace ns3::eqpo
{

/**
 * The way of data packets. Each takes its flow's route, or else the node's own way to its
 * destination. It waits while there is neither, and while the MAC has enough to do.
 */
class Forwarder
{
  public:
    /// The references must outlive the forwarder.
    Forwarder(Context& context,
              Ptr<Ipv4> ipv4,
              const Interfaces& interfaces,
              Neighbors& neighbors,
              Ways& ways,
              Port& port,
              Member& member);

    /// @return the route that a packet from this node is about to take, or null if it has to wait
    Ptr<Ipv4Route> RouteFor(const Lane& lane, Ptr<const Packet> packet);
    /// Answers a mere question, and changes nothing. @return the next hop of the lane's packets, or
    /// else that of the packets which pass this node for the same destination
    Ptr<Ipv4Route> RouteInUse(const Lane& lane) const;

    /// Takes a packet that has come to this node, unless its flow is being thinned out.
    void Accept(Datagram datagram);
    /// Gives up a packet.
    void Drop(const Datagram& datagram, DropCause cause);
    /// Sends waiting packets soon, since the MAC has room.
    void Resume();
    /// Looks again for next hops for the packets that have none.
    void Reconsider();
    /// Forgets all routes, which name this node by an address that it no longer has.
    void ForgetRoutes();

    /// Sets how the IP layer, and FlowMonitor with it, learns of dropped packets.
    void SetErrorCallback(const Ipv4RoutingProtocol::ErrorCallback& callback)
    {
        m_error = callback;
    }

    /// @return how long packets have lately waited for their turn at the MAC, in seconds
    double BacklogS() const;

    const FlowTable& Flows() const
    {
        return m_flows;
    }

    const PacketQueue& Queue() const
    {
        return m_queue;
    }

    PacketHistory& History()
    {
        return m_history;
    }

    LinkMonitor& Monitor()
    {
        return m_monitor;
    }

    RouteFinder& Finder()
    {
        return m_finder;
    }

    Throttle& Admission()
    {
        return m_throttle;
    }

  private:
    struct NextHop
    {
        Link link;
        /// Whether it is that of an installed route, and whether the head chose that from a front.
        bool onRoute{false};
        bool onFront{false};
        /// Whether the neighbour has to pass the packet on.
        bool relay{false};
    };

    /// Sends a packet on, or queues it.
    void Forward(Datagram datagram);
    /// @return the nodes at which the lane's packets have been
    NodePath VisitedBy(const Lane& lane) const;
    /// @return whether the next link of a route costs far more than the head can have meant it to
    bool HasWornOut(const Flow& flow, const FlowEntry& entry, const Link& link) const;
    std::optional<NextHop> Choose(const Lane& lane, const NodePath& visited) const;
    bool HasRoom(const Lane& lane, const NextHop& next) const;
    Ptr<Ipv4Route> RouteOver(const Link& link, const Flow& flow) const;
    /// Notes that a packet goes out to @p next. @return its route
    Ptr<Ipv4Route> Depart(const Lane& lane,
                          const NextHop& next,
                          Ptr<const Packet> packet,
                          const Departure& departure);
    void Send(const Datagram& datagram, const NextHop& next);
    /// Acts on a lane's packet that cannot follow its route.
    void NoteLeaving(const Lane& lane, bool stalled);
    /// Sends one packet of each lane in turn, while the MAC has room.
    void Pump();
    /// @return whether it has sent the lane's next packet
    bool Serve(const Lane& lane);
    /// Takes the next step to find a next hop for a stalled lane, and schedules the one after.
    void Seek(const Lane& lane, uint64_t search, unsigned step);

    Context& m_context;
    Ptr<Ipv4> m_ipv4;
    const Interfaces& m_interfaces;
    const Neighbors& m_neighbors;
    Ways& m_ways;
    Member& m_member;
    Ipv4RoutingProtocol::ErrorCallback m_error;
    FlowTable m_flows;
    PacketQueue m_queue;
    PacketHistory m_history;
    LinkMonitor m_monitor;
    RouteFinder m_finder;
    Throttle m_throttle;
    /// For each stalled lane, the number of its search, which tells its timer from earlier ones.
    std::map<Lane, uint64_t> m_searches;
    uint64_t m_searchCount{0};
    /// For packets whose own IP identification may mean nothing.
    uint16_t m_identification{0};
    /// See BacklogS(), and when a packet last added to it.
    double m_backlogS{0};
    Time m_backlogAt;
    Alarm m_pump{[this] { Pump(); }};
    Agenda m_agenda;
};

} // namespace ns3::eqpo

#endif // EQPO_FORWARDER_H

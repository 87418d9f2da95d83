// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FORWARDER_H
#define EQPO_FORWARDER_H

#include "eqpo-drop-reporter.h"
#include "eqpo-packet-history.h"
#include "eqpo-packet-queue.h"
#include "model/protocol/flow-routes/eqpo-flow-route-finder.h"
#include "model/protocol/link/eqpo-link-monitor.h"

namespace ns3::eqpo
{

/**
 * Forwards data packets. Each takes its flow route, or else the distance-vector route to its
 * destination. It is queued while there is neither, and while the MAC has no room.
 */
class Forwarder
{
  public:
    /// The layers below. They must outlive the forwarder.
    struct Layers
    {
        const Interfaces& interfaces;
        LinkLayer& links;
        LinkMonitor& monitor;
        DistanceVector& distanceVector;
        FlowRouteTable& flowRoutes;
        FlowRouteFinder& finder;
    };

    Forwarder(Context& context, Ptr<Ipv4> ipv4, const Layers& below);

    /// Looks a route up without side effects.
    /// @return the next hop of the flow's packets, or else that of the packets which pass this node
    /// for the same destination
    Ptr<Ipv4Route> RouteInUse(const Flow& flow, std::optional<uint32_t> interface) const;

    /// Takes a packet that has come to this node, or from one of its sockets.
    void Accept(Datagram datagram);
    /// Takes back a packet that the MAC gave up on. @param link on which it failed, if still known
    void Salvage(Datagram datagram, const std::optional<Link>& link, const MacFailure& failure);
    /// Notes that the MAC is done with a packet.
    void NoteDone(const Ipv4Header& header);
    /// Serves the queues soon, since the MAC may have room, or a route may have appeared.
    void Resume();

    /// @return how long packets have lately waited for their turn at the MAC, in seconds
    double BacklogS() const;

    const PacketQueue& Queue() const
    {
        return m_queue;
    }

    PacketHistory& History()
    {
        return m_history;
    }

    DropReporter& Drops()
    {
        return m_drops;
    }

  private:
    struct NextHop
    {
        Link link;
        /// Null on a distance-vector route.
        const FlowRoute* route{nullptr};
        /// Whether the next hop is the destination, or its gateway.
        bool ends{false};
        /// The ETX from the next hop on.
        double later{0};
    };

    /// Drops a packet that the queue has given up.
    void Shed(const Datagram& datagram, DropCause cause);
    /// Puts a packet into its flow's queue.
    void Enqueue(Datagram datagram);
    /// Chooses a packet's next hop.
    std::optional<NextHop> Choose(const Flow& flow, const Arrival& arrival) const;
    /// Notifies the layers below of a packet, and then chooses its next hop.
    std::optional<NextHop> NoteAndChoose(const Datagram& datagram);
    /// Sends packets while the MAC has room, each from the first queue that can be served.
    void ServeQueues();
    /// @return the queues that hold packets: guaranteed flows first, and then by rising airtime
    /// share
    std::vector<QueueId> QueuesInTurn() const;
    /// @return whether a packet has a next hop, which sleeps
    bool WaitsForWindow(const Datagram& datagram) const;

    /// @return whether the queue's oldest packet has left it
    bool Serve(const QueueId& id);
    void Send(Datagram datagram, const NextHop& next);
    /// Notifies the layers below, and the Forward trace, that a packet is sent to @p next.
    void NoteDeparture(const Datagram& datagram, const NextHop& next);
    Ptr<Ipv4Route> RouteOver(const Link& link, const Flow& flow) const;

    Context& m_context;
    Ptr<Ipv4> m_ipv4;
    Layers m_below;
    DropReporter m_drops;
    PacketHistory m_history{m_context.settings};
    PacketQueue m_queue;
    /// The flows from this node of which a packet has lately left.
    ExpiringMap<Flow, bool> m_running{4096};
    /// The packets that have come so far.
    uint64_t m_arrivals{0};
    /// See BacklogS(), and when a packet last added to it.
    double m_backlogS{0};
    Time m_backlogAt;
    OneShotTimer m_serveTimer{[this] { ServeQueues(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_FORWARDER_H

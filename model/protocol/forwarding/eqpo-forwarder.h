// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FORWARDER_H
#define EQPO_FORWARDER_H

#include "eqpo-route-finder.h"

#include "ns3/eqpo-link-monitor.h"

namespace ns3::eqpo
{

/// The way of data packets: onto their flow's route, or into the queue until there is one.
class Forwarder
{
  public:
    /// The references must outlive the forwarder.
    Forwarder(Context& context,
              Ptr<Ipv4> ipv4,
              const Interfaces& interfaces,
              Neighbors& neighbors,
              Port& port,
              Member& member);

    /**
     * @param sending whether a packet is about to take the route; a mere question changes nothing
     * @return the route for a packet from this node, or null if it has to wait
     */
    Ptr<Ipv4Route> RouteFor(const Flow& flow, std::optional<uint32_t> interface, bool sending);
    /// Sends a packet on, or queues it.
    void Forward(const Datagram& datagram);
    /// Gives up a packet.
    void Drop(const Datagram& datagram, DropCause cause);

    /// Sets how the IP layer, and FlowMonitor with it, learns of dropped packets.
    void SetErrorCallback(const Ipv4RoutingProtocol::ErrorCallback& callback)
    {
        m_error = callback;
    }

    /// @return the routes
    const FlowTable& Flows() const
    {
        return m_flows;
    }

    /// @return the packets that wait
    const PacketQueue& Queue() const
    {
        return m_queue;
    }

    /// @return the part that watches next hops
    LinkMonitor& Monitor()
    {
        return m_monitor;
    }

    /// @return the part that gets routes
    RouteFinder& Finder()
    {
        return m_finder;
    }

  private:
    /// @return the link on which a packet of @p flow goes on, or nullptr
    const Neighbor* NextHop(const Flow& flow,
                            std::optional<Ipv4Address> previous,
                            std::optional<uint32_t> interface);
    /// Notes that a packet of @p flow goes out over @p link.
    void NoteUse(const Flow& flow, const Neighbor& link);
    /// Sends a flow's waiting packets, if it has a route.
    void Release(const Flow& flow);

    Context& m_context;                         ///< shared by all parts
    Ptr<Ipv4> m_ipv4;                           ///< sends
    const Interfaces& m_interfaces;             ///< make routes
    const Neighbors& m_neighbors;               ///< the links
    Ipv4RoutingProtocol::ErrorCallback m_error; ///< see SetErrorCallback()
    FlowTable m_flows;                          ///< the routes
    PacketQueue m_queue;                        ///< the packets that wait
    LinkMonitor m_monitor;                      ///< watches next hops
    RouteFinder m_finder;                       ///< gets routes
};

} // namespace ns3::eqpo

#endif // EQPO_FORWARDER_H

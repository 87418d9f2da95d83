// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_AGENT_H
#define EQPO_AGENT_H

#include "ns3/eqpo-cluster-head.h"
#include "ns3/eqpo-forwarder.h"

namespace ns3::eqpo
{

/// The running protocol on one node: it owns the parts, and takes each event to the right one.
class Agent
{
  public:
    /// @p context must outlive the agent.
    Agent(Context& context, Ptr<Ipv4> ipv4);

    /// Starts the timers. Until then the agent draws no random number.
    void Start();

    /// Catches up with a change of the node's interfaces or addresses.
    void UpdateInterfaces();
    /// Sees each IPv4 packet from a device just before the IP layer does.
    void NoteArrival(Ptr<NetDevice> device, Ptr<const Packet> packet, const Address& sender);

    /// Does the work of Ipv4RoutingProtocol::RouteOutput(). @return null if there is no route
    Ptr<Ipv4Route> RouteOutput(Ptr<const Packet> packet,
                               const Ipv4Header& header,
                               Ptr<const NetDevice> only);
    /// Takes a packet that is not for this node. @return whether it is this protocol's to forward
    bool RouteInput(Datagram datagram,
                    Ptr<const NetDevice> device,
                    const Ipv4RoutingProtocol::ErrorCallback& error);

    /// Writes the routes and the neighbours.
    void Print(std::ostream& out) const;

    /// @return the head's main address
    Ipv4Address Head() const
    {
        return m_member.Head();
    }

    /// @return the number of packets that wait for a route
    std::size_t Waiting() const
    {
        return m_forwarder.Queue().Size();
    }

    /// @return the node's interfaces
    const Interfaces& GetInterfaces() const
    {
        return m_interfaces;
    }

  private:
    /// The packet that the IP layer is taking in.
    struct Arrival
    {
        uint64_t uid{0};     ///< tells it from a packet that the node sends to itself
        Address sender;      ///< its last hop
        bool revisit{false}; ///< whether it has been here before
    };

    /// Takes a control message to the part that it is for.
    void Dispatch(const Message& message, Ipv4Address sender);
    /// Takes a packet that the MAC gave up on to the part that sent it.
    void Salvage(const MacFailure& failure);
    /// Tells the parts of a new head.
    void HeadChanged();
    /// @return whether packets to @p destination leave the network at this node, by another
    /// protocol
    bool IsGatewayTo(Ipv4Address destination) const;

    Context& m_context;               ///< shared by all parts
    Interfaces m_interfaces;          ///< the node's own
    Neighbors m_neighbors;            ///< the nodes in reach
    Port m_port;                      ///< control messages
    Member m_member;                  ///< HELLOs and reports
    Forwarder m_forwarder;            ///< data packets
    ClusterHead m_head;               ///< at work while this node is the head
    bool m_started{false};            ///< see Start()
    std::optional<Arrival> m_arrival; ///< see NoteArrival()
    Agenda m_agenda;                  ///< for what must wait until the MAC has finished
};

} // namespace ns3::eqpo

#endif // EQPO_AGENT_H

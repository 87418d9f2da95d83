// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_AGENT_H
#define EQPO_AGENT_H

#include "model/protocol/admission/eqpo-admission.h"
#include "model/protocol/admission/eqpo-reservations.h"
#include "model/protocol/distance-vector/eqpo-gateways.h"
#include "model/protocol/forwarder/eqpo-forwarder.h"
#include "model/protocol/head/eqpo-cluster-head.h"
#include "model/protocol/head/eqpo-member.h"
#include "model/protocol/link/eqpo-hello-sender.h"
#include "model/protocol/link/eqpo-ingress.h"
#include "model/protocol/sleep/eqpo-power-save.h"

namespace ns3::eqpo
{

/// The protocol on one node: it owns the parts, and dispatches each event to the right one.
class Agent
{
  public:
    /// @p context must outlive the agent.
    Agent(Context& context, Ptr<Ipv4> ipv4);

    /// Starts the timers. Until then the agent draws no random number.
    void Start();

    /// Reacts to a change of the node's interfaces or addresses.
    void UpdateInterfaces();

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
        return m_context.head;
    }

    /// @return the number of packets that wait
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
    /// Gets each IPv4 packet from a device, and passes it up unless it is a duplicate.
    void Receive(Ptr<NetDevice> device,
                 Ptr<const Packet> packet,
                 const Address& sender,
                 const std::function<void()>& passUp);
    /// Hands a control message to the part that it is for.
    void Dispatch(const Message& message, Ipv4Address sender);
    /// Returns a packet that the MAC gave up on to the part that sent it.
    void Salvage(const MacFailure& failure);
    /// Notes the packets that the MAC is done with.
    void NoteDrained(const std::vector<Ptr<Packet>>& packets);
    /// Takes back the frames for a neighbour that does not answer them.
    void NoteUnanswered(Mac48Address receiver);
    /// Hands a neighbour's HELLO to each layer.
    void Heard(Ipv4Address sender, const Hello& hello);
    /// Has the layers fill in this node's HELLO.
    void Announce(Hello& hello);
    /// @return this node's link state
    Report Measure() const;
    /// @return whether packets to @p destination leave the network at this node, by another
    /// protocol
    bool IsGatewayTo(Ipv4Address destination) const;
    /// @return whether they leave it here at all
    bool EndsHere(Ipv4Address destination) const;

    Context& m_context;
    // The layers, from the lowest.
    Interfaces m_interfaces;
    Neighbors m_neighbors;
    Ingress m_ingress;
    ControlSocket m_control;
    HelloSender m_helloSender;
    LinkMonitor m_monitor;
    PowerSave m_powerSave;
    Gateways m_gateways{m_context.settings};
    DistanceVector m_distanceVector;
    FlowRouteTable m_flowRoutes;
    FlowRouteFinder m_finder;
    Reservations m_reservations{m_context, m_finder};
    Admission m_admission{m_context.settings};
    Member m_member;
    /// Used only while this node is the head.
    ClusterHead m_head;
    Forwarder m_forwarder;

    /// The packet from a neighbour that the IP layer is working on, by its destination.
    std::optional<std::pair<Ipv4Address, Arrival>> m_incoming;
    bool m_started{false};
    TimerSet m_timers;
    /// When the set-up is checked: a while after the last change of the interfaces.
    Time m_checkAt;
};

} // namespace ns3::eqpo

#endif // EQPO_AGENT_H

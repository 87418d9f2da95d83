// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CONTROL_SOCKET_H
#define EQPO_CONTROL_SOCKET_H

#include "eqpo-neighbors.h"
#include "model/eqpo-timers.h"
#include "model/protocol/base/eqpo-message-filter.h"

#include "ns3/socket.h"

namespace ns3::eqpo
{

/// Sends control messages to neighbours, and passes on those received that are valid and new.
class ControlSocket : public LinkLayer
{
  public:
    /// Takes a message, and the main address of the node that passed it on.
    using Handler = std::function<void(const Message& message, Ipv4Address sender)>;

    /// Opens the UDP socket. The references must outlive this object.
    ControlSocket(Context& context,
                  Ptr<Node> node,
                  const Interfaces& interfaces,
                  Neighbors& neighbors,
                  Handler handler);
    ControlSocket(const ControlSocket&) = delete;
    ControlSocket& operator=(const ControlSocket&) = delete;
    ~ControlSocket() override;

    std::optional<Link> LinkTo(Ipv4Address node,
                               std::optional<uint32_t> interface = {}) const override
    {
        return m_neighbors.LinkTo(node, interface);
    }

    Message Compose(Body body) override;
    void Send(const Message& message, Ipv4Address node) override;
    void Broadcast(const Message& message, std::optional<uint32_t> interface = {}) override;

    NodePath SendersOf(const Message& message) const override
    {
        return m_filter.SendersOf(message);
    }

    std::vector<Link> All() const override
    {
        return m_neighbors.All();
    }

    /// Sets the last hop of the packet that the node is receiving.
    void SetLastHop(const std::optional<Hop>& hop)
    {
        m_hop = hop;
    }

    /// @return the message in a packet that the MAC gave up on, if it should be resent
    std::optional<Message> Salvage(Ptr<const Packet> udpDatagram);

  private:
    /// Encodes a message, and hands it to UDP. @param receiver null for a broadcast
    void Transmit(Message message, uint32_t interface, const Neighbor* receiver);
    /// Reads the socket.
    void Receive(Ptr<Socket> socket);
    /// Checks a datagram from @p address, and hands its message over.
    void Accept(const Packet& packet, Ipv4Address address, const Hop& hop);

    Context& m_context;
    Ptr<Node> m_node;               ///< has the UDP protocol
    const Interfaces& m_interfaces; ///< where to send
    Neighbors& m_neighbors;         ///< learns from each message
    std::optional<Hop> m_hop;       ///< see SetLastHop()
    Handler m_handler;              ///< gets each message
    Ptr<Socket> m_socket;           ///< receives on all interfaces
    MessageFilter m_filter;         ///< rejects duplicate and stale messages
    uint16_t m_sequence{0};         ///< of the latest message composed
    /// By origin and sequence.
    ExpiringMap<std::pair<Ipv4Address, uint16_t>, unsigned> m_resent{256};
    TimerSet m_timers; ///< for messages to this node
};

} // namespace ns3::eqpo

#endif // EQPO_CONTROL_SOCKET_H

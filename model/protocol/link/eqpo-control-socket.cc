// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-control-socket.h"

#include "ns3/inet-socket-address.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoPort");

namespace
{

/// No copy of a message is delayed for longer. A node that takes over another's address restarts
/// its sequence numbers, and is ignored for this long.
constexpr double FILTER_MEMORY_S = 6 * MAC_LIFETIME_S;
/// After this many resends, a newer message has usually replaced it.
constexpr unsigned MOST_RESENDS = 4;

Ptr<Socket>
CreateSocket(Ptr<Node> node)
{
    const auto udp = node->GetObject<UdpL4Protocol>();
    NS_ABORT_MSG_IF(!udp, "eqpo: node " << node->GetId() << " has no UDP for the control messages");
    return udp->CreateSocket();
}

std::variant<Message, MessageFault>
MessageIn(const Packet& packet)
{
    MessageHeader header;
    packet.PeekHeader(header);
    return header.GetMessage();
}

/// @return whether it asks for a ruling or carries one, which matters most on a busy channel
bool
ConcernsGuarantee(const Message& message)
{
    const auto* request = std::get_if<FlowRequest>(&message.body);
    const auto* install = std::get_if<Install>(&message.body);
    return (request != nullptr && request->demand && !request->demand->ruling) ||
           (install != nullptr && install->ruling);
}

} // namespace

ControlSocket::ControlSocket(Context& context,
                             Ptr<Node> node,
                             const Interfaces& interfaces,
                             Neighbors& neighbors,
                             Handler handler)
    : LinkLayer(context.settings),
      m_context(context),
      m_node(node),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_handler(std::move(handler)),
      m_socket(CreateSocket(node))
{
    const int failed = m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), CONTROL_PORT));
    NS_ABORT_MSG_IF(failed != 0,
                    "eqpo: UDP port " << CONTROL_PORT << " is taken on node " << node->GetId());
    m_socket->SetRecvCallback(MakeCallback(&ControlSocket::Receive, this));
    fairShare.load = [&interfaces] { return interfaces.GetLoad(); };
}

ControlSocket::~ControlSocket()
{
    m_socket->SetRecvCallback(MakeNullCallback<void, Ptr<Socket>>());
}

Message
ControlSocket::Compose(Body body)
{
    return {m_context.self, ++m_sequence, std::nullopt, std::move(body)};
}

void
ControlSocket::Broadcast(const Message& message, std::optional<uint32_t> interface)
{
    for (const auto& active : m_interfaces.All())
    {
        if (interface.value_or(active.first) == active.first)
        {
            Transmit(message, active.first, nullptr);
        }
    }
}

void
ControlSocket::Send(const Message& message, Ipv4Address node)
{
    if (node == m_context.self)
    {
        m_timers.After(Time(), [this, message] { m_handler(message, m_context.self); });
    }
    else if (const auto link = m_neighbors.LinkTo(node))
    {
        Transmit(message, link->neighbor->hop.interface, link->neighbor);
    }
}

void
ControlSocket::Transmit(Message message, uint32_t interface, const Neighbor* receiver)
{
    if (sleepGate != nullptr && !sleepGate->Passes(message, interface, receiver))
    {
        return;
    }
    const Ipv4Address address =
        receiver != nullptr ? receiver->address : Ipv4Address::GetBroadcast();
    const Ptr<Ipv4Route> route = m_interfaces.MakeRoute(interface, address, address);
    message.sender =
        route->GetSource() != m_context.self ? std::optional(m_context.self) : std::nullopt;
    const auto packet = Create<Packet>();
    packet->AddHeader(MessageHeader(message));
    SocketIpTtlTag ttl;
    ttl.SetTtl(1);
    packet->AddPacketTag(ttl);
    NS_LOG_LOGIC(m_context.self << " sends to " << address << ": " << message);
    m_context.traces.tx(message, packet->GetSize());
    m_node->GetObject<UdpL4Protocol>()
        ->Send(packet, route->GetSource(), address, CONTROL_PORT, CONTROL_PORT, route);
}

void
ControlSocket::Receive(Ptr<Socket> socket)
{
    Address from;
    const Ptr<Packet> packet = socket->RecvFrom(from);
    const Ipv4Address address = InetSocketAddress::ConvertFrom(from).GetIpv4();
    if (const auto hop = m_hop; hop && !m_interfaces.IsLocal(address))
    {
        Accept(*packet, address, *hop);
    }
}

void
ControlSocket::Accept(const Packet& packet, Ipv4Address address, const Hop& hop)
{
    const auto decoded = MessageIn(packet);
    const Message* message = std::get_if<Message>(&decoded);
    // Only the first copy of a flood is processed, so ignore those that come over unusable links.
    const auto* request = message != nullptr ? std::get_if<RouteRequest>(&message->body) : nullptr;
    if (const auto link =
            request != nullptr && request->flooded ? m_neighbors.LinkAt(hop.mac) : std::nullopt;
        link && !IsUsable(link->state))
    {
        return;
    }
    const auto fault = message == nullptr ? std::get<MessageFault>(decoded)
                                          : m_filter.Admit(*message,
                                                           message->sender.value_or(address),
                                                           hop.interface,
                                                           Seconds(FILTER_MEMORY_S));
    if (fault)
    {
        NS_LOG_LOGIC(m_context.self << " drops a message from " << address << ": " << *fault);
        m_context.traces.controlDrop(*fault);
        return;
    }
    m_neighbors.Heard(*message, address, hop);
    if (m_context.settings.learnMacAddresses)
    {
        m_interfaces.LearnMacAddress(hop.interface, address, hop.mac);
    }
    m_context.traces.rx(*message, packet.GetSize());
    m_handler(*message, message->sender.value_or(address));
}

std::optional<Message>
ControlSocket::Salvage(Ptr<const Packet> udpDatagram)
{
    const Ptr<Packet> payload = udpDatagram->Copy();
    UdpHeader udp;
    payload->RemoveHeader(udp);
    auto decoded = MessageIn(*payload);
    Message* message = std::get_if<Message>(&decoded);
    // Probes and answers are not resent, since the link monitor repeats its probe.
    if (message == nullptr || std::holds_alternative<Probe>(message->body) ||
        std::holds_alternative<Answer>(message->body) ||
        ++m_resent.Keep({message->origin, message->sequence}, Seconds(FILTER_MEMORY_S)) >
            MOST_RESENDS / (ConcernsGuarantee(*message) ? 1 : fairShare.Slowdown()))
    {
        return std::nullopt;
    }
    return std::move(*message);
}

} // namespace ns3::eqpo

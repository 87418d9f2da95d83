// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-agent.h"

#include "ns3/node.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

template <typename Content, typename... Kinds>
constexpr bool IS_ONE_OF = (std::is_same_v<Content, Kinds> || ...);

bool
IsControl(const Ipv4Header& header, const Packet& payload)
{
    UdpHeader udp;
    return header.GetProtocol() == UdpL4Protocol::PROT_NUMBER && header.GetFragmentOffset() == 0 &&
           payload.GetSize() >= udp.GetSerializedSize() && payload.PeekHeader(udp) > 0 &&
           udp.GetDestinationPort() == CONTROL_PORT;
}

/// An address as one piece, which a field width then applies to.
std::string
Text(Ipv4Address address)
{
    return ToString({address});
}

} // namespace

Agent::Agent(Context& context, Ptr<Ipv4> ipv4)
    : m_context(context),
      m_interfaces(context,
                   ipv4,
                   [this](const MacFailure& failure) {
                       m_agenda.After(Time(), [this, failure] { Salvage(failure); });
                   }),
      m_neighbors(context, m_interfaces),
      m_port(context,
             ipv4->GetObject<Node>(),
             m_interfaces,
             m_neighbors,
             [this](const Message& message, Ipv4Address sender) { Dispatch(message, sender); }),
      m_member(context,
               m_interfaces,
               m_neighbors,
               m_port,
               {[this] { HeadChanged(); }, [this] { return m_head.IsBusy(); }}),
      m_forwarder(context, ipv4, m_interfaces, m_neighbors, m_port, m_member),
      m_head(context,
             [this](const Carry& carry) { m_port.Send(m_port.Compose(carry), m_context.self); })
{
}

void
Agent::Start()
{
    m_started = true;
    UpdateInterfaces();
}

void
Agent::UpdateInterfaces()
{
    m_interfaces.Update();
    if (m_started)
    {
        m_member.Introduce();
    }
}

void
Agent::HeadChanged()
{
    m_head.ForgetFlows();
    m_forwarder.Finder().HeadChanged();
}

void
Agent::Dispatch(const Message& message, Ipv4Address sender)
{
    std::visit(
        [&](const auto& content) {
            using Content = std::decay_t<decltype(content)>;
            if constexpr (IS_ONE_OF<Content, Hello>)
            {
                m_member.Receive(content);
            }
            else if constexpr (IS_ONE_OF<Content, Report, Failure, Request, Rescue>)
            {
                if (m_member.IsHead())
                {
                    m_head.Receive(message.origin, content);
                }
                else
                {
                    m_member.SendUp(message);
                }
            }
            else if constexpr (IS_ONE_OF<Content, Carry, Install>)
            {
                m_forwarder.Finder().Receive(message, content);
            }
            else if constexpr (IS_ONE_OF<Content, Probe, Answer>)
            {
                m_forwarder.Monitor().Receive(sender, content);
            }
            else
            {
                m_forwarder.Finder().Receive(message.origin, content);
            }
        },
        message.body);
}

void
Agent::Salvage(const MacFailure& failure)
{
    const Ptr<Packet> packet = failure.packet;
    Ipv4Header header;
    packet->RemoveHeader(header);
    const auto node = m_neighbors.NodeAt(failure.receiver);
    if (!node)
    {
        return;
    }
    if (!IsControl(header, *packet))
    {
        // Another protocol of a routing list may have sent it.
        if (m_forwarder.Flows().Entries().Find(FlowOf(header)) != nullptr)
        {
            const Datagram datagram{packet, header, {}, {}, {}, {}, {}};
            if (failure.expired)
            {
                m_forwarder.Monitor().Expired(*node, datagram);
            }
            else
            {
                m_forwarder.Monitor().Unacknowledged(*node, datagram);
            }
        }
    }
    else if (const auto message =
                 failure.expired ? std::nullopt : m_port.Salvage(packet, header.GetSource()))
    {
        if (std::holds_alternative<Probe>(message->body))
        {
            m_forwarder.Monitor().ProbeFailed(*node);
            return;
        }
        m_forwarder.Monitor().Doubt(*node);
        const bool upward = std::visit(
            [](const auto& content) {
                return IS_ONE_OF<std::decay_t<decltype(content)>, Report, Failure, Request, Rescue>;
            },
            message->body);
        if (upward)
        {
            m_member.SendUp(*message);
        }
        else
        {
            m_port.Send(*message, *node);
        }
    }
}

void
Agent::NoteArrival(Ptr<NetDevice> device, Ptr<const Packet> packet, const Address& sender)
{
    const uint32_t interface = m_interfaces.IndexOf(device);
    m_port.SetArrival({interface, sender});
    m_arrival.reset();
    if (m_interfaces.Find(interface) != nullptr)
    {
        Ipv4Header header;
        packet->PeekHeader(header);
        m_arrival = {packet->GetUid(),
                     sender,
                     !header.GetDestination().IsBroadcast() &&
                         m_forwarder.Monitor().Arrived(header)};
    }
}

bool
Agent::IsGatewayTo(Ipv4Address destination) const
{
    const auto& networks = m_context.settings.networks;
    return std::any_of(networks.begin(),
                       networks.end(),
                       [&](const Network& network) { return network.Contains(destination); }) &&
           !m_interfaces.IsInOwnSubnet(destination);
}

Ptr<Ipv4Route>
Agent::RouteOutput(Ptr<const Packet> packet, const Ipv4Header& header, Ptr<const NetDevice> only)
{
    const Ipv4Address destination = header.GetDestination();
    if (m_interfaces.IsLocal(destination))
    {
        return m_interfaces.MakeRoute(LOOPBACK,
                                      Ipv4Address::GetLoopback(),
                                      destination,
                                      destination);
    }
    if (const auto direct = m_interfaces.DirectInterface(destination, only))
    {
        return m_interfaces.MakeRoute(*direct, Ipv4Address::GetZero(), destination);
    }
    const auto interface = only ? std::optional(m_interfaces.IndexOf(only)) : std::nullopt;
    if (m_interfaces.All().empty() || destination.IsMulticast() || IsGatewayTo(destination) ||
        (interface && m_interfaces.Find(*interface) == nullptr))
    {
        return nullptr;
    }

    Flow flow = FlowOf(header);
    if (!m_interfaces.IsLocal(flow.source))
    {
        flow.source = interface ? m_interfaces.Find(*interface)->address : m_context.self;
    }
    if (SocketIpTosTag tos; packet && packet->PeekPacketTag(tos))
    {
        flow.dscp = tos.GetTos() >> 2;
    }
    // TCP asks without a packet, and NetAnim with an empty one.
    if (const Ptr<Ipv4Route> route =
            m_forwarder.RouteFor(flow, interface, packet && packet->GetSize() > 0))
    {
        return route;
    }

    // The packet comes back to RouteInput() once it is complete. One that is bound to a device
    // comes back through that device, by being addressed to it.
    return m_interfaces.MakeRoute(interface.value_or(LOOPBACK),
                                  interface ? m_interfaces.Find(*interface)->address
                                            : Ipv4Address::GetLoopback(),
                                  destination,
                                  flow.source);
}

bool
Agent::RouteInput(Datagram datagram,
                  Ptr<const NetDevice> device,
                  const Ipv4RoutingProtocol::ErrorCallback& error)
{
    const Ipv4Address destination = datagram.header.GetDestination();
    if (const auto direct = m_interfaces.DirectInterface(destination, nullptr))
    {
        datagram.forward(m_interfaces.MakeRoute(*direct, Ipv4Address::GetZero(), destination),
                         datagram.payload,
                         datagram.header);
        return true;
    }
    if (IsGatewayTo(destination))
    {
        return false;
    }
    m_forwarder.SetErrorCallback(error);
    const uint32_t interface = m_interfaces.IndexOf(device);
    const bool own = interface == LOOPBACK || m_interfaces.IsLocal(datagram.header.GetSource());
    const auto arrival =
        m_arrival && m_arrival->uid == datagram.payload->GetUid() ? m_arrival : std::nullopt;
    if (arrival && (own || arrival->revisit))
    {
        m_forwarder.Drop(datagram, DropCause::REVISIT);
        return true;
    }
    if (arrival)
    {
        datagram.previous = m_neighbors.NodeAt(arrival->sender);
    }
    else if (own)
    {
        datagram.forward.Nullify();
        datagram.interface = interface != LOOPBACK ? std::optional(interface) : std::nullopt;
    }
    m_forwarder.Forward(datagram);
    return true;
}

void
Agent::Print(std::ostream& out) const
{
    constexpr int WIDTH = 16;
    std::ostringstream table;
    table << std::left << std::setw(WIDTH) << "Source" << std::setw(WIDTH) << "Destination"
          << "DSCP  " << std::setw(WIDTH) << "NextHop"
          << "Route\n";
    m_forwarder.Flows().Entries().ForEach([&](const Flow& flow, const FlowEntry& entry) {
        table << std::setw(WIDTH) << Text(flow.source) << std::setw(WIDTH) << Text(flow.destination)
              << std::setw(6) << int{flow.dscp} << std::setw(WIDTH) << Text(entry.Next())
              << ToString(entry.path) << (entry.broken ? " (broken)\n" : "\n");
    });
    table << std::setw(WIDTH) << "Neighbor"
          << "Interface  Loss(dB)  Quality\n"
          << std::fixed << std::setprecision(2);
    for (const Neighbor* neighbor : m_neighbors.Present())
    {
        table << std::setw(WIDTH) << Text(neighbor->node) << std::setw(11)
              << neighbor->hop.interface << std::setw(10) << m_neighbors.LossDb(*neighbor)
              << m_neighbors.Quality(*neighbor) << '\n';
    }
    out << table.str();
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-agent.h"

#include "ns3/node.h"

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t LOOPBACK = 0;

/// Joins one function for each type of message.
template <typename... Functions>
struct ByType : Functions...
{
    using Functions::operator()...;
};

template <typename... Functions>
ByType(Functions...) -> ByType<Functions...>;

/// An address as one string, so that a field width applies to all of it.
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
                   {[this](const MacFailure& failure) { Salvage(failure); },
                    [this](Mac48Address receiver) { NoteUnanswered(receiver); },
                    [this](const auto& packets) { NoteDrained(packets); },
                    [this](auto source, auto destination) {
                        m_control.fairShare.Overheard(source, destination);
                    }}),
      m_neighbors(context, m_interfaces),
      m_ingress(ipv4->GetObject<Node>(),
                [this](auto device, auto packet, const auto& sender, const auto& passUp) {
                    Receive(device, packet, sender, passUp);
                }),
      m_control(context,
                ipv4->GetObject<Node>(),
                m_interfaces,
                m_neighbors,
                [this](const Message& message, Ipv4Address sender) { Dispatch(message, sender); }),
      m_helloSender(context,
                    m_interfaces,
                    m_neighbors,
                    m_control,
                    [this](Hello& hello) { Announce(hello); }),
      m_monitor(context, m_neighbors, m_control),
      m_powerSave(context,
                  m_interfaces,
                  m_control,
                  {[this] { m_forwarder.Resume(); }, [this] { m_helloSender.Trigger(); }}),
      m_distanceVector(context,
                       m_control,
                       {[this](Ipv4Address destination) { return EndsHere(destination); },
                        [this] { m_helloSender.Trigger(); }}),
      m_flowRoutes(context,
                   m_control,
                   m_distanceVector,
                   [this](const Flow& flow, const LinkRecord& cause) {
                       m_finder.NoteRouteError(flow, cause);
                   }),
      m_finder(context,
               m_control,
               m_distanceVector,
               m_flowRoutes,
               [this](const FlowRequest& request) { m_head.Receive(request); }),
      m_member(context,
               m_control,
               m_distanceVector,
               {[this] { m_head.ForgetFlows(); },
                [this] { return Measure(); },
                [this](Ipv4Address node, const Report& report) { m_head.Receive(node, report); }}),
      m_head(context,
             m_admission,
             [this](const Install& install) {
                 m_control.Send(m_control.Compose(install), m_context.self);
             }),
      m_forwarder(context,
                  ipv4,
                  {m_interfaces, m_control, m_monitor, m_distanceVector, m_flowRoutes, m_finder})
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
    const Ipv4Address before = m_context.self;
    m_interfaces.Update();
    if (m_context.self != before)
    {
        m_flowRoutes.Clear();
    }
    if (m_started)
    {
        m_helloSender.Restart();
        // The node may be receiving a packet now, and a queue disc is installed after the address.
        m_timers.After(Time(), [this] {
            m_interfaces.Update();
            m_ingress.Update();
            m_forwarder.Drops().Update();
        });
        // By then the script has finished its set-up, and several HELLOs have been sent.
        const Time wait = m_context.settings.Intervals(LIVENESS_INTERVALS);
        m_checkAt = Simulator::Now() + wait;
        m_timers.After(wait, [this] {
            if (Simulator::Now() == m_checkAt)
            {
                m_interfaces.CheckSetUp();
            }
        });
    }
}

void
Agent::Announce(Hello& hello)
{
    m_powerSave.Announce();
    m_member.Elect(m_interfaces.MainRadio().value_or(WIRED_RADIO));
    hello.updates = m_distanceVector.Announce(m_context.head == m_context.self);
    m_member.Announce(hello, m_head.NeededReporting());
    hello.networks = m_gateways.Announce(m_context.settings.relay ? m_interfaces.GatewayNetworks()
                                                                  : std::vector<Network>{});
}

void
Agent::Heard(Ipv4Address sender, const Hello& hello)
{
    m_control.fairShare.Heard(sender, hello);
    // A link that is doubtful because of failed attempts recovers only through an answered probe.
    if (const auto link = m_neighbors.LinkTo(sender);
        link && !IsUsable(link->state) && link->evidence.unanswered > 0 &&
        link->quality > m_context.settings.minLinkQuality / 10)
    {
        m_monitor.Retry(sender);
    }
    if (m_gateways.Heard(hello.networks))
    {
        m_helloSender.Trigger();
    }
    m_member.Heard(hello);
    m_member.Elect(m_interfaces.MainRadio().value_or(WIRED_RADIO));
    m_distanceVector.Heard(sender,
                           hello.updates,
                           hello.beacon.Head().IsAny() ? std::nullopt
                                                       : std::optional(hello.beacon.route));
}

Report
Agent::Measure() const
{
    Report report = m_interfaces.Describe();
    report.backlogS = m_forwarder.BacklogS();
    report.links = m_neighbors.Describe();
    return report;
}

void
Agent::Dispatch(const Message& message, Ipv4Address sender)
{
    m_powerSave.Heard(message, sender);
    std::visit(
        ByType{
            [&](const Hello& hello) { Heard(sender, hello); },
            [&](const Probe& /* probe */) { m_control.Send(m_control.Compose(Answer{}), sender); },
            [&](const Answer& /* answer */) { m_monitor.Answered(sender); },
            [](const Wake& /* wake */) {},
            [&](const RouteRequest& request) { m_distanceVector.Receive(message, request); },
            [&](const RouteReply& reply) { m_distanceVector.Receive(message, reply); },
            [&](const FlowRequest& request) { m_finder.Receive(message, request); },
            [&](const Install& install) { m_finder.Receive(message, install); },
            [&](const RouteError& error) { m_flowRoutes.Receive(sender, error); },
            [&](const Report& report) { m_member.Receive(message, report); }},
        message.body);
    m_forwarder.Resume();
}

void
Agent::NoteUnanswered(Mac48Address receiver)
{
    m_powerSave.NoteMacProgress();
    const auto link = m_neighbors.LinkAt(receiver);
    // A probe gets as many attempts as any frame.
    if (link && !IsUsable(link->state) && link->evidence.unanswered % MAC_ATTEMPTS == 0)
    {
        m_interfaces.TapOf(link->neighbor->hop.interface)->Recall(receiver);
    }
}

void
Agent::NoteDrained(const std::vector<Ptr<Packet>>& packets)
{
    for (const Ptr<Packet>& packet : packets)
    {
        Ipv4Header header;
        packet->RemoveHeader(header);
        if (!IsControl(header, *packet))
        {
            m_forwarder.NoteDone(header);
        }
    }
    m_powerSave.NoteMacProgress();
    m_forwarder.Resume();
}

void
Agent::Salvage(const MacFailure& failure)
{
    const Ptr<Packet> packet = WithoutDeviceTag(failure.packet)->Copy();
    Ipv4Header header;
    packet->RemoveHeader(header);
    const auto link = m_neighbors.LinkAt(failure.receiver);
    if (!IsControl(header, *packet))
    {
        m_forwarder.Salvage({packet, header}, link, failure);
        return;
    }
    const auto message = m_control.Salvage(packet);
    if (!link || !message || (failure.cause == MacFailure::Cause::EXPIRED && IsUsable(link->state)))
    {
        return;
    }
    if (const auto* report = std::get_if<Report>(&message->body))
    {
        m_member.Receive(*message, *report);
    }
    else if (IsUsable(link->state))
    {
        m_control.Send(*message, link->neighbor->node);
    }
    else if (const auto* install = std::get_if<Install>(&message->body))
    {
        m_finder.NoteFailure(*install, link->neighbor->node);
    }
}

void
Agent::Receive(Ptr<NetDevice> device,
               Ptr<const Packet> packet,
               const Address& sender,
               const std::function<void()>& passUp)
{
    const uint32_t interface = m_interfaces.IndexOf(device);
    if (m_interfaces.Find(interface) == nullptr)
    {
        passUp();
        return;
    }
    const Ptr<Packet> payload = packet->Copy();
    Ipv4Header header;
    payload->RemoveHeader(header);
    const Ipv4Address destination = header.GetDestination();
    if (IsControl(header, *payload))
    {
        m_control.SetLastHop(Hop{interface, sender});
    }
    else if (m_interfaces.IsUnicast(destination))
    {
        const bool ends = EndsHere(destination);
        const Visit visit = m_forwarder.History().Arrived(header, ends);
        if (visit == Visit::DUPLICATE)
        {
            return;
        }
        if (ends)
        {
            m_distanceVector.Originate(destination);
        }
        m_incoming = {destination,
                      Arrival{m_neighbors.NodeAt(sender), false, visit == Visit::RETURN}};
    }
    passUp();
    m_control.SetLastHop(std::nullopt);
    m_incoming.reset();
}

bool
Agent::EndsHere(Ipv4Address destination) const
{
    if (m_interfaces.IsLocal(destination) || IsGatewayTo(destination))
    {
        return true;
    }
    const auto direct = m_interfaces.DirectInterface(destination, nullptr);
    return direct && m_interfaces.Find(*direct) == nullptr;
}

bool
Agent::IsGatewayTo(Ipv4Address destination) const
{
    return m_gateways.IsBest(destination) && !m_interfaces.IsInOwnSubnet(destination);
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
    // TCP asks without a packet, and NetAnim with an empty one that has no protocol.
    const bool asks = !packet || (packet->GetSize() == 0 && header.GetProtocol() == 0);
    if (const Ptr<Ipv4Route> route = asks ? m_forwarder.RouteInUse(flow, interface) : nullptr)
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
    datagram.payload = WithoutDeviceTag(datagram.payload);
    const Ipv4Address destination = datagram.header.GetDestination();
    if (!m_context.settings.relay && m_interfaces.IsUnicast(destination) &&
        !m_interfaces.IsLocal(datagram.header.GetSource()))
    {
        // Its sender has not heard yet that Relay is off.
        m_helloSender.Trigger();
        m_flowRoutes.NotePacket(FlowOf(datagram.header),
                                m_incoming ? m_incoming->second.previous : std::nullopt);
        m_forwarder.Drops().SetErrorCallback(error);
        m_forwarder.Drops().Drop(datagram, DropCause::NO_ROUTE);
        return true;
    }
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
    m_forwarder.Drops().SetErrorCallback(error);
    // A socket may answer within the reception of another packet.
    if (m_incoming && m_incoming->first == destination)
    {
        datagram.arrival = std::exchange(m_incoming, std::nullopt)->second;
    }
    else
    {
        datagram.arrival.enters = true;
        datagram.header.SetDscp(static_cast<Ipv4Header::DscpType>(
            m_reservations.Mark(FlowOf(datagram.header), SizeOf(datagram))));
        const uint32_t interface = m_interfaces.IndexOf(device);
        if (interface == LOOPBACK || m_interfaces.IsLocal(datagram.header.GetSource()))
        {
            datagram.forward.Nullify();
            datagram.arrival.boundInterface =
                interface != LOOPBACK ? std::optional(interface) : std::nullopt;
        }
    }
    m_forwarder.Accept(std::move(datagram));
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
    m_flowRoutes.Entries().ForEach([&](const Flow& flow, const FlowRoute& entry) {
        table << std::setw(WIDTH) << Text(flow.source) << std::setw(WIDTH) << Text(flow.destination)
              << std::setw(6) << int{flow.dscp} << std::setw(WIDTH) << Text(entry.Next())
              << ToString(entry.path) << (entry.endsAt ? " (broken)\n" : "\n");
    });
    table << std::setw(WIDTH) << "Destination" << std::setw(WIDTH) << "NextHop"
          << "Interface  ETX\n"
          << std::fixed << std::setprecision(2);
    const std::vector<Ipv4Address> advertised = m_distanceVector.Destinations();
    std::set<Ipv4Address> destinations(advertised.begin(), advertised.end());
    for (const Link& link : m_neighbors.All())
    {
        destinations.insert(link.neighbor->node);
    }
    for (const Ipv4Address destination : destinations)
    {
        if (const auto route =
                EndsHere(destination) ? std::nullopt : m_distanceVector.To(destination))
        {
            const Neighbor& next = *route->link.neighbor;
            table << std::setw(WIDTH) << Text(destination) << std::setw(WIDTH) << Text(next.node)
                  << std::setw(11) << next.hop.interface << route->etx << '\n';
        }
    }
    table << std::setw(WIDTH) << "Neighbor"
          << "Interface  Loss(dB)  Quality  State\n";
    for (const Link& link : m_neighbors.All())
    {
        if (link.state != LinkState::GONE)
        {
            table << std::setw(WIDTH) << Text(link.neighbor->node) << std::setw(11)
                  << link.neighbor->hop.interface << std::setw(10) << link.estimate.pathLossDb
                  << std::setw(9) << link.quality << link.state << '\n';
        }
    }
    out << table.str();
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// The messages as text.

#include "eqpo-messages.h"

#include <algorithm>
#include <array>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

void
Print(std::ostream& out, const RouteUpdate& update)
{
    out << update.destination << " seqno=" << +update.seqno << " etx=" << update.etx;
}

void
Print(std::ostream& out, const ReportedLink& link)
{
    out << link.neighbor << " pathLoss=" << link.pathLossDb << "dB quality=" << link.quality;
    for (const float& value : link.values)
    {
        out << (&value == link.values.data() ? " values=" : "/") << value;
    }
}

void
Print(std::ostream& out, const LinkRecord& record)
{
    Print(out << record.from << '>', record.link);
}

template <typename Item>
void
PrintList(std::ostream& out, const std::vector<Item>& items)
{
    out << '[';
    for (const Item& item : items)
    {
        Print(out << (&item == items.data() ? "" : ", "), item);
    }
    out << ']';
}

void
Print(std::ostream& out, const Hello& hello)
{
    out << "Hello power=" << hello.radio.txPowerDbm << "dBm load=" << hello.channel.load;
    Print(out << " head=", hello.beacon.route);
    PrintList(out << " routes=", hello.updates);
}

void
Print(std::ostream& out, const Report& report)
{
    PrintList(out << "Report links=", report.links);
}

void
Print(std::ostream& out, const FlowRequest& request)
{
    PrintList(out << "FlowRequest " << request.flow << " links=", request.records);
    if (request.demand)
    {
        out << " demand=" << request.demand->packetsPerSecond << "/s";
    }
}

void
Print(std::ostream& out, const Install& install)
{
    out << "Install " << install.flow << " path=" << ToString(install.path)
        << (install.pinned ? " pinned" : "");
    if (install.ruling)
    {
        out << (Admits(*install.ruling) ? " admitted" : " refused");
    }
}

void
Print(std::ostream& out, const RouteError& error)
{
    Print(out << "RouteError " << error.flow << " link=", error.cause);
}

void
Print(std::ostream& out, const RouteRequest& request)
{
    out << "RouteRequest destination=" << request.flow.destination
        << " path=" << ToString(request.path) << (request.flooded ? " flooded" : "");
}

void
Print(std::ostream& out, const RouteReply& reply)
{
    Print(out << "RouteReply path=" << ToString(reply.path) << " destination=",
          RouteUpdate{reply.flow.destination, reply.seqno, reply.etx});
}

void
Print(std::ostream& out, const Probe& /* probe */)
{
    out << "Probe";
}

void
Print(std::ostream& out, const Answer& /* answer */)
{
    out << "Answer";
}

void
Print(std::ostream& out, const Wake& /* wake */)
{
    out << "Wake";
}

} // namespace

uint8_t
TypeOf(const Body& body)
{
    return std::visit([](const auto& content) { return std::decay_t<decltype(content)>::TYPE; },
                      body);
}

std::ostream&
operator<<(std::ostream& out, const Message& message)
{
    std::visit([&](const auto& body) { Print(out, body); }, message.body);
    if (message.sleep)
    {
        out << " clock=" << message.sleep->clock.GetSeconds()
            << "s stayAwake=" << message.sleep->request.GetSeconds() << 's';
    }
    return out << " origin=" << message.origin << " sequence=" << message.sequence;
}

std::ostream&
operator<<(std::ostream& out, MessageFault fault)
{
    constexpr std::array<const char*, 6> TEXTS{"truncated",
                                               "oversized",
                                               "unknown type",
                                               "invalid",
                                               "duplicate",
                                               "stale"};
    return out << TEXTS.at(static_cast<std::size_t>(fault));
}

std::ostream&
operator<<(std::ostream& out, const Flow& flow)
{
    return out << "flow " << flow.source << '>' << flow.destination << " DSCP " << int{flow.dscp};
}

std::ostream&
operator<<(std::ostream& out, Ruling ruling)
{
    constexpr std::array<const char*, 6> TEXTS{"the channel can carry it",
                                               "its policy asks for no check",
                                               "there is no head",
                                               "the head knows no route",
                                               "no route keeps its deadline",
                                               "the airtime is reserved for other flows"};
    return out << TEXTS.at(static_cast<std::size_t>(ruling));
}

std::size_t
PositionOn(const NodePath& path, Ipv4Address node)
{
    return std::find(path.begin(), path.end(), node) - path.begin();
}

std::string
ToString(const NodePath& path)
{
    std::ostringstream text;
    for (const Ipv4Address& node : path)
    {
        text << (&node == path.data() ? "" : ">") << node;
    }
    return text.str();
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-forwarder.h"

#include "ns3/log.h"

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoForwarder");

Forwarder::Forwarder(Context& context,
                     Ptr<Ipv4> ipv4,
                     const Interfaces& interfaces,
                     Neighbors& neighbors,
                     Port& port,
                     Member& member)
    : m_context(context),
      m_ipv4(ipv4),
      m_interfaces(interfaces),
      m_neighbors(neighbors),
      m_flows(context),
      m_queue(context.settings,
              [this](const Datagram& datagram, DropCause cause) { Drop(datagram, cause); }),
      m_monitor(context,
                neighbors,
                port,
                {[this](const Datagram& datagram) { Forward(datagram); },
                 [this](const Datagram& datagram, DropCause cause) { Drop(datagram, cause); },
                 [&member](Ipv4Address node) { member.ReportFailure(node); }}),
      m_finder(context, neighbors, m_flows, m_queue, port, member, [this](const Flow& flow) {
          Release(flow);
      })
{
}

const Neighbor*
Forwarder::NextHop(const Flow& flow,
                   std::optional<Ipv4Address> previous,
                   std::optional<uint32_t> interface)
{
    const FlowEntry* entry = m_flows.Find(flow);
    if (entry == nullptr)
    {
        return nullptr;
    }
    const auto former = previous ? m_flows.FormerNext(*entry, *previous) : std::nullopt;
    if (const Neighbor* link = former ? m_neighbors.LinkTo(*former) : nullptr)
    {
        return link;
    }
    return entry->broken ? nullptr : m_neighbors.LinkTo(entry->Next(), interface);
}

void
Forwarder::NoteUse(const Flow& flow, const Neighbor& link)
{
    m_flows.Use(flow);
    const FlowEntry& entry = *m_flows.Find(flow);
    m_finder.KeepAlive(flow, entry);
    if (link.node != entry.path.back())
    {
        m_monitor.SentToRelay(link);
    }
}

Ptr<Ipv4Route>
Forwarder::RouteFor(const Flow& flow, std::optional<uint32_t> interface, bool sending)
{
    const Neighbor* link = NextHop(flow, std::nullopt, interface);
    if (link == nullptr || m_queue.Oldest(flow) != nullptr)
    {
        return nullptr;
    }
    if (sending)
    {
        NoteUse(flow, *link);
    }
    return m_interfaces.MakeRoute(link->hop.interface,
                                  link->address,
                                  flow.destination,
                                  flow.source);
}

void
Forwarder::Forward(const Datagram& datagram)
{
    const Flow flow = FlowOf(datagram.header);
    Release(flow);
    const Neighbor* link = NextHop(flow, datagram.previous, datagram.interface);
    if (link != nullptr)
    {
        NoteUse(flow, *link);
        const Ptr<Ipv4Route> route = m_interfaces.MakeRoute(link->hop.interface,
                                                            link->address,
                                                            flow.destination,
                                                            flow.source);
        if (datagram.forward.IsNull())
        {
            m_ipv4->SendWithHeader(datagram.payload->Copy(), datagram.header, route);
        }
        else
        {
            datagram.forward(route, datagram.payload, datagram.header);
        }
    }
    else if (datagram.interface && NextHop(flow, std::nullopt, std::nullopt) != nullptr)
    {
        Drop(datagram, DropCause::NO_ROUTE);
    }
    else
    {
        m_flows.Use(flow);
        Datagram waiting = datagram;
        if (const FlowEntry* entry = m_flows.Find(flow);
            entry != nullptr && waiting.visited.empty())
        {
            waiting.visited = entry->Visited();
        }
        m_queue.Add(std::move(waiting));
        m_finder.Seek(flow);
    }
}

void
Forwarder::Release(const Flow& flow)
{
    if (m_queue.Oldest(flow) != nullptr && NextHop(flow, std::nullopt, std::nullopt) != nullptr)
    {
        for (const Datagram& datagram : m_queue.Take(flow))
        {
            if (m_flows.Find(flow)->LeadsTo(datagram.visited))
            {
                Drop(datagram, DropCause::REVISIT);
            }
            else
            {
                Forward(datagram);
            }
        }
    }
}

void
Forwarder::Drop(const Datagram& datagram, DropCause cause)
{
    NS_LOG_LOGIC(m_context.self << " drops a packet to " << datagram.header.GetDestination()
                                << ", cause " << static_cast<int>(cause));
    if (!m_error.IsNull())
    {
        m_error(datagram.payload, datagram.header, Socket::ERROR_NOROUTETOHOST);
    }
    m_context.traces.drop(datagram.payload, datagram.header, cause);
}

} // namespace ns3::eqpo

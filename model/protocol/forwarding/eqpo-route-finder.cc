// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-route-finder.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoRouteFinder");

namespace
{

/// A flow that runs on a way asks for a route this soon, and then ever more slowly.
constexpr double FIRST_REQUEST_INTERVALS = 0.5;
/// Each node passes a flood on within this time, if its link is perfect.
constexpr double FLOOD_JITTER_S = 0.015;
/// A node that has heard a flood this often would reach hardly anyone new.
constexpr unsigned ENOUGH_COPIES = 3;

} // namespace

RouteFinder::RouteFinder(const Context& context,
                         const Neighbors& neighbors,
                         Ways& ways,
                         FlowTable& flows,
                         Port& port,
                         Member& member,
                         std::function<void()> onNews)
    : m_context(context),
      m_neighbors(neighbors),
      m_ways(ways),
      m_flows(flows),
      m_port(port),
      m_member(member),
      m_onNews(std::move(onNews))
{
}

NodePath
RouteFinder::RouteInUse(const Flow& flow) const
{
    const FlowEntry* entry = m_flows.Entries().Find(flow);
    return entry != nullptr && entry->position == 0 && !entry->broken && !entry->givenUpAt
               ? entry->path
               : NodePath{};
}

void
RouteFinder::NoteEntry(const Flow& flow, uint32_t bytes)
{
    Source& source = m_sources.Keep(flow, m_context.settings.routeTimeout);
    source.bytes += (bytes - source.bytes) * (source.bytes == 0 ? 1 : 0.1);
    const Time age = Simulator::Now() - source.toldAt;
    if (!m_context.settings.useHead || source.isNew || source.tellPending ||
        age < m_context.settings.Intervals(FIRST_REQUEST_INTERVALS))
    {
        return;
    }
    const double backoff =
        std::ldexp(FIRST_REQUEST_INTERVALS, static_cast<int>(std::min(source.requests, 8U)));
    const double intervals =
        RouteInUse(flow).empty() ? std::min(backoff, CONFIRM_INTERVALS) : CONFIRM_INTERVALS;
    // The nodes' own ways serve the default class nearly as well, so it yields first.
    const double exponent = m_context.settings.WantsFewestTransmissions(flow.dscp) ? 2 : 0.5;
    if (age < m_context.settings.Intervals(intervals * std::pow(m_member.Slowdown(), exponent)))
    {
        return;
    }
    // Not at once, or the message would compete for the air with the packet that set it off.
    source.tellPending = true;
    m_agenda.After(m_context.Jitter(0.02, 0.05), [this, flow] {
        if (Source* still = m_sources.Find(flow))
        {
            still->tellPending = false;
            Tell(flow, *still);
        }
    });
}

void
RouteFinder::Tell(const Flow& flow, Source& source)
{
    const NodePath path = RouteInUse(flow);
    source.toldAt = Simulator::Now();
    source.requests = path.empty() ? source.requests + 1 : 0;
    if (path.empty())
    {
        NS_LOG_INFO(flow << ": " << m_context.self << " asks the head " << m_member.Head()
                         << " for a route");
    }
    m_member.SendUp(m_port.Compose(Request{flow, path, static_cast<uint16_t>(source.bytes)}));
}

bool
RouteFinder::IsNew(const Flow& flow) const
{
    const Source* source = m_sources.Find(flow);
    return source == nullptr || source->isNew;
}

void
RouteFinder::StopWaiting(const Flow& flow)
{
    m_sources.Keep(flow, m_context.settings.routeTimeout).isNew = false;
}

void
RouteFinder::AskHead(const Flow& flow, const NodePath& visited)
{
    if (visited.empty())
    {
        Tell(flow, m_sources.Keep(flow, m_context.settings.routeTimeout));
        return;
    }
    NodePath path = visited;
    path.push_back(m_context.self);
    NS_LOG_INFO(flow << ": " << m_context.self << " asks the head for a way on");
    m_member.SendUp(m_port.Compose(Rescue{flow, path}));
}

void
RouteFinder::GiveUp(const Flow& flow, FlowEntry& entry)
{
    const Time now = Simulator::Now();
    if (entry.givenUpAt &&
        now - *entry.givenUpAt < m_context.settings.Intervals(FIRST_REQUEST_INTERVALS))
    {
        return;
    }
    const bool first = !std::exchange(entry.givenUpAt, now);
    if (first && !entry.broken)
    {
        m_member.HurryReport();
    }
    if (entry.position > 0)
    {
        m_port.Send(m_port.Compose(Break{flow}), entry.path[entry.position - 1]);
    }
}

void
RouteFinder::HeadChanged()
{
    for (const Flow& flow : m_sources.Keys())
    {
        // The new head needs a moment to gather its reports.
        m_sources.Find(flow)->toldAt =
            Simulator::Now() - m_context.settings.Intervals(CONFIRM_INTERVALS - 1);
    }
}

void
RouteFinder::Receive(const Message& message, const Carry& carry)
{
    const Install& install = carry.install;
    if (install.path.back() == m_context.self)
    {
        if (m_ways.Originate(install.flow.destination))
        {
            m_member.HurryHello();
        }
        Receive({message.origin, message.sequence, std::nullopt, install}, install);
        return;
    }
    const std::size_t position = PositionOn(carry.way, m_context.self);
    for (std::size_t next = position + 1; next < carry.way.size(); ++next)
    {
        if (m_neighbors.UsableLinkTo(carry.way[next]))
        {
            m_port.Send(message, carry.way[next]);
            return;
        }
    }
    m_member.HurryReport();
    if (position + 1 < carry.way.size() && !m_context.settings.localRepair)
    {
        m_port.Send(message, carry.way[position + 1]);
    }
}

void
RouteFinder::Receive(const Message& message, const Install& install)
{
    const NodePath& path = install.path;
    const std::size_t position = PositionOn(path, m_context.self);
    if (position >= path.size() || position < install.first ||
        (position == 0 && m_sources.Find(install.flow) == nullptr))
    {
        return;
    }
    if (position > install.first)
    {
        m_port.Send(message, path[position - 1]);
    }
    if (position + 1 < path.size())
    {
        NS_LOG_LOGIC(install.flow << ": " << m_context.self << " installs " << ToString(path));
        m_flows.Set(install.flow, path, install.first == 0);
        const auto link = m_neighbors.UsableLinkTo(path[position + 1]);
        m_flows.Find(install.flow)->planned = link ? link->transmissions : 1;
        if (position == 0)
        {
            m_sources.Find(install.flow)->isNew = false;
        }
        m_onNews();
    }
}

void
RouteFinder::Receive(const Message& message, const Break& notice)
{
    FlowEntry* entry = m_flows.Find(notice.flow);
    if (entry != nullptr && entry->Next() == message.origin)
    {
        NS_LOG_INFO(notice.flow << ": " << m_context.self << " gives up " << ToString(entry->path)
                                << ", since " << message.origin << " cannot follow it");
        entry->broken = true;
        GiveUp(notice.flow, *entry);
    }
}

void
RouteFinder::Flood(const Flow& flow)
{
    NS_LOG_INFO(flow << ": " << m_context.self << " has no way, and calls the destination");
    m_port.Broadcast(m_port.Compose(Detour{flow, {m_context.self}}));
}

void
RouteFinder::Receive(const Message& message, const Detour& detour, bool ends)
{
    const auto link = m_neighbors.LinkTo(detour.path.back());
    if (!link || PositionOn(detour.path, m_context.self) < detour.path.size() ||
        detour.path.size() == MAX_PATH_NODES)
    {
        return;
    }
    NodePath path = detour.path;
    path.push_back(m_context.self);
    if (ends)
    {
        m_ways.Originate(detour.flow.destination);
        m_member.HurryHello();
        m_port.Send(m_port.Compose(Offer{detour.flow, path, m_ways.NextRound()}),
                    detour.path.back());
        return;
    }
    // Copies that came over good links go on first, and the first to arrive wins.
    const double delayS = FLOOD_JITTER_S * (m_context.jitter->GetValue(0, 1) +
                                            std::min(link->transmissions - 1, 10.0));
    m_agenda.After(
        Seconds(delayS),
        [this, longer = Message{message.origin, message.sequence, {}, Detour{detour.flow, path}}] {
            if (m_port.CopiesOf(longer) < ENOUGH_COPIES)
            {
                m_port.Broadcast(longer);
            }
        });
}

void
RouteFinder::Receive(const Message& message, const Offer& offer)
{
    const NodePath& path = offer.path;
    const std::size_t position = PositionOn(path, m_context.self);
    if (position + 1 >= path.size())
    {
        return;
    }
    Way way{offer.flow.destination, offer.round, static_cast<double>(path.size() - position - 2)};
    for (std::size_t i = position + 2; i + 1 < path.size() && way.relays.size() < MAX_WAY_RELAYS;
         ++i)
    {
        way.relays.push_back(path[i]);
    }
    m_ways.Learn(path[position + 1], way);
    if (position > 0)
    {
        m_port.Send(message, path[position - 1]);
    }
    m_onNews();
}

} // namespace ns3::eqpo

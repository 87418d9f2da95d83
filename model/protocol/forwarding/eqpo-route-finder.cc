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

constexpr unsigned DETOUR_CALLS = 2;
constexpr double FIRST_BACKOFF_INTERVALS = 0.15;
constexpr double LONGEST_BACKOFF_INTERVALS = 2;
constexpr double CONFIRM_INTERVALS = 5;

} // namespace

RouteFinder::RouteFinder(const Context& context,
                         const Neighbors& neighbors,
                         FlowTable& flows,
                         const PacketQueue& queue,
                         Port& port,
                         Member& member,
                         std::function<void(const Flow&)> onRoute)
    : m_context(context),
      m_flows(flows),
      m_queue(queue),
      m_port(port),
      m_member(member),
      m_onRoute(std::move(onRoute)),
      m_detours(context, neighbors, flows, port)
{
}

void
RouteFinder::Seek(const Flow& flow)
{
    if (m_attempts.count(flow) == 0 && m_queue.Oldest(flow) != nullptr)
    {
        m_attempts[flow].id = ++m_started;
        m_agenda.After(Time(), [this, flow, id = m_started] { Step(flow, id); });
    }
}

void
RouteFinder::Step(const Flow& flow, uint64_t id)
{
    const auto found = m_attempts.find(flow);
    if (found == m_attempts.end() || found->second.id != id)
    {
        return;
    }
    // The next hop may be back.
    m_onRoute(flow);
    if (m_queue.Oldest(flow) == nullptr)
    {
        m_attempts.erase(flow);
        return;
    }
    Attempt& attempt = found->second;
    const FlowEntry* entry = m_flows.Find(flow);
    const bool repair = entry != nullptr && m_context.settings.localRepair;
    if (repair)
    {
        if (const NodePath path = m_detours.Shortcut(*entry); !path.empty())
        {
            Adopt(flow, path);
            return;
        }
    }
    Time wait;
    if (repair && attempt.calls < DETOUR_CALLS)
    {
        ++attempt.calls;
        wait = m_detours.Call(flow, *entry);
    }
    else
    {
        AskHead(flow, entry);
        const double backoff =
            std::min(std::ldexp(FIRST_BACKOFF_INTERVALS,
                                static_cast<int>(std::min(attempt.requests++, 16U))),
                     LONGEST_BACKOFF_INTERVALS);
        wait = m_context.Jitter(0.75 * backoff, 1.25 * backoff);
        attempt.calls = DETOUR_CALLS - 1;
    }
    m_agenda.After(wait, [this, flow, id] { Step(flow, id); });
}

void
RouteFinder::AskHead(const Flow& flow, const FlowEntry* entry)
{
    NodePath visited{m_context.self};
    if (entry != nullptr)
    {
        visited = entry->Visited();
    }
    else if (const auto previous = m_queue.Oldest(flow)->previous)
    {
        visited.insert(visited.begin(), *previous);
    }
    NS_LOG_INFO(m_context.self << " asks for a route to " << flow.destination);
    if (visited.size() == 1)
    {
        m_member.SendUp(m_port.Compose(Request{flow, {}}));
        return;
    }
    m_member.SendUp(m_port.Compose(Rescue{flow, visited}));
    m_port.Send(m_port.Compose(Break{flow}), visited[visited.size() - 2]);
}

void
RouteFinder::Adopt(const Flow& flow, const NodePath& path)
{
    m_flows.Set(flow, path);
    m_attempts.erase(flow);
    m_onRoute(flow);
}

void
RouteFinder::KeepAlive(const Flow& flow, const FlowEntry& entry)
{
    if (entry.position == 0 && m_confirmed.Find(flow) == nullptr)
    {
        m_confirmed.Keep(flow, m_context.settings.Intervals(CONFIRM_INTERVALS));
        // Not at once, or the message would compete for the air with the packet that set it off.
        m_agenda.After(m_context.Jitter(0.01, 0.04), [this, flow] {
            const FlowEntry* now = m_flows.Find(flow);
            if (now != nullptr && now->position == 0 && !now->broken)
            {
                m_member.SendUp(m_port.Compose(Request{flow, now->path}));
            }
        });
    }
}

void
RouteFinder::HeadChanged()
{
    for (const Flow& flow : m_confirmed.Keys())
    {
        m_confirmed.Keep(flow, m_context.settings.helloInterval);
    }
    for (const auto& search : std::exchange(m_attempts, {}))
    {
        Seek(search.first);
    }
}

void
RouteFinder::Receive(const Message& message, const Carry& carry)
{
    const std::size_t position = PositionOn(carry.way, m_context.self);
    if (position + 1 < carry.way.size())
    {
        m_port.Send(message, carry.way[position + 1]);
    }
    else if (position < carry.way.size())
    {
        const NodePath& path = carry.install.path;
        m_port.Send({message.origin, message.sequence, std::nullopt, carry.install},
                    path[path.size() - 2]);
    }
}

void
RouteFinder::Receive(const Message& message, const Install& install)
{
    const std::size_t position = PositionOn(install.path, m_context.self);
    const bool wanted = position > 0 || m_flows.Find(install.flow) != nullptr ||
                        m_queue.Oldest(install.flow) != nullptr;
    if (position + 1 >= install.path.size() || position < install.first || !wanted)
    {
        return;
    }
    if (position > install.first)
    {
        m_port.Send(message, install.path[position - 1]);
    }
    Adopt(install.flow, install.path);
    if (position == 0 && m_confirmed.Find(install.flow) == nullptr)
    {
        m_confirmed.Keep(install.flow, m_context.settings.Intervals(CONFIRM_INTERVALS));
    }
}

void
RouteFinder::Receive(Ipv4Address origin, const Break& message)
{
    FlowEntry* entry = m_flows.Find(message.flow);
    if (entry != nullptr && entry->Next() == origin)
    {
        entry->broken = true;
    }
}

void
RouteFinder::Receive(Ipv4Address origin, const Detour& detour)
{
    m_detours.Receive(origin, detour);
}

void
RouteFinder::Receive(Ipv4Address origin, const Offer& offer)
{
    m_detours.Receive(offer);
    const FlowEntry* entry = m_flows.Find(offer.flow);
    if (entry != nullptr && m_attempts.count(offer.flow) != 0 &&
        offer.path[PositionOn(offer.path, origin) - 1] == m_context.self)
    {
        Adopt(offer.flow, offer.path);
    }
}

} // namespace ns3::eqpo

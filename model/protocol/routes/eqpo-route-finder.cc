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

/// A route is worth as much as the packets on it. Each pays for control transmissions: this share
/// of its own, and on a short route for at least so many.
constexpr double CONTROL_SHARE = 1.0 / 3;
constexpr double LEAST_WORTH = 1.1;
/// About one route on credit, in case the first does not last.
constexpr double GREATEST_DEBT = 12;
/// A flow that no way can stand in for pays so much less.
constexpr double PINNED_PRICE = 0.25;
/// A request is not repeated sooner.
constexpr double LEAST_REQUEST_INTERVALS = 0.2;
/// About one frame.
constexpr double FAILURE_NOTICE_S = 0.001;

} // namespace

RouteFinder::RouteFinder(const Context& context,
                         LinkLayer& links,
                         const Ways& ways,
                         RouteTable& routes,
                         std::function<void(const Request&)> toHead)
    : m_context(context),
      m_links(links),
      m_ways(ways),
      m_routes(routes),
      m_toHead(std::move(toHead))
{
}

RouteFinder::Source&
RouteFinder::Keep(const Flow& flow, uint32_t bytes)
{
    Source& source = m_sources.Keep(flow, m_context.settings.routeTimeout);
    source.bytes += (bytes - source.bytes) * (source.bytes == 0 ? 1 : 0.1);
    return source;
}

void
RouteFinder::AskSoon(const Flow& flow, bool insists)
{
    // Not at once, or the request would compete for the air with the packet that set it off.
    const bool waits = !m_context.settings.localRepair && m_routes.Entries().Find(flow) == nullptr;
    m_timers.After(Seconds(waits ? 0 : MAC_PERSISTENCE_S * m_context.jitter->GetValue(0.4, 0.8)),
                   [this, flow, insists] { Ask(flow, insists); });
}

void
RouteFinder::Consult(const Flow& flow, uint32_t bytes)
{
    if (!m_context.head.IsAny())
    {
        Keep(flow, bytes);
        AskSoon(flow, true);
    }
}

void
RouteFinder::NoteEntry(const Flow& flow, uint32_t bytes)
{
    if (m_context.head.IsAny())
    {
        return;
    }
    Source& source = Keep(flow, bytes);
    source.debt =
        std::max(0.0, source.debt - std::max(CONTROL_SHARE * source.transmissions, LEAST_WORTH));
    const RouteEntry* entry = m_routes.Entries().Find(flow);
    if (entry == nullptr || entry->endsAt || entry->pinned)
    {
        AskSoon(flow);
    }
}

void
RouteFinder::NoteLoss(const Flow& flow, const Leg& cause)
{
    if (Source* source = m_sources.Find(flow))
    {
        source->cause = cause;
    }
    AskSoon(flow);
}

std::optional<double>
RouteFinder::SurveyCost(const Flow& flow) const
{
    const auto along = m_ways.Lead(flow.destination, {}, true);
    const auto up = m_ways.Lead(m_context.head);
    if (!along || (!up && m_context.head != m_context.self))
    {
        return std::nullopt;
    }
    return 2 * (along->transmissions + (up ? up->transmissions : 0)) *
           (m_context.settings.Pins(flow.dscp) ? PINNED_PRICE : 1) * m_links.fairShare.Slowdown();
}

RouteFinder::Errand
RouteFinder::ErrandOf(const Flow& flow, const Source& source) const
{
    const auto after = [&](double intervals, Errand errand) {
        const bool due =
            Simulator::Now() >= source.askedAt + m_context.settings.Intervals(intervals);
        return due ? errand : Errand::NONE;
    };
    if (const RouteEntry* entry = m_routes.Entries().Find(flow); entry != nullptr && !entry->endsAt)
    {
        return entry->pinned ? after(CONFIRM_INTERVALS, Errand::CONFIRM) : Errand::NONE;
    }
    return source.debt <= GREATEST_DEBT && SurveyCost(flow)
               ? after(LEAST_REQUEST_INTERVALS, Errand::SURVEY)
               : Errand::NONE;
}

void
RouteFinder::Ask(const Flow& flow, bool insists)
{
    Source* source = m_sources.Find(flow);
    const Errand errand = source == nullptr ? Errand::NONE
                          : insists         ? Errand::CONFIRM
                                            : ErrandOf(flow, *source);
    if (errand == Errand::NONE)
    {
        return;
    }
    Request request{flow, {}, static_cast<uint16_t>(source->bytes), m_context.self};
    hooks.onRequest(request);
    if (const RouteEntry* entry = m_routes.Entries().Find(flow); entry != nullptr && !entry->endsAt)
    {
        request.path.assign(entry->path.begin() + static_cast<std::ptrdiff_t>(entry->position),
                            entry->path.end());
        request.last = entry->path.back();
    }
    else if (errand == Errand::SURVEY)
    {
        NS_LOG_INFO(flow << ": " << m_context.self << " asks the head " << m_context.head
                         << " for a route");
        source->debt += *SurveyCost(flow);
        source->transmissions = m_ways.Lead(flow.destination, {}, true)->transmissions;
        request.legs.resize(source->cause ? 1 : 0, source->cause.value_or(Leg{}));
    }
    else
    {
        request.last = flow.destination;
    }
    source->askedAt = Simulator::Now();
    Receive(m_links.Compose(request), request);
}

void
RouteFinder::Receive(const Message& message, Request request)
{
    // Where the air is scarce, a route that only matches the ways is not worth it.
    if (!m_context.settings.Pins(request.flow.dscp) && request.path.empty() &&
        m_links.fairShare.IsBusy())
    {
        return;
    }
    while (request.last.IsAny() || m_context.head != m_context.self)
    {
        NodePath visited;
        for (auto leg = request.legs.end() - request.passed; leg != request.legs.end(); ++leg)
        {
            visited.push_back(leg->from);
        }
        const bool climbs = !request.last.IsAny();
        const auto lead =
            m_ways.Lead(climbs ? m_context.head : request.flow.destination, visited, !climbs);
        if (!lead || request.legs.size() == MAX_PATH_NODES)
        {
            return;
        }
        request.legs.push_back({m_context.self, lead->link.Describe()});
        ++request.passed;
        if (climbs || !lead->ends)
        {
            m_links.Send({message.origin, message.sequence, {}, request},
                         lead->link.neighbor->node);
            return;
        }
        // The last link is known without passing it.
        request.last = lead->link.neighbor->node;
        request.passed = 0;
    }
    m_toHead(request);
}

void
RouteFinder::Receive(const Message& message, Install install)
{
    const auto pass = [&](Ipv4Address next) {
        m_links.UsableLinkTo(next)
            ? m_links.Send({message.origin, message.sequence, {}, install}, next)
            : NoteFailure(install, next);
    };
    if (!install.approach.empty())
    {
        const Ipv4Address next = install.approach.front();
        install.approach.erase(install.approach.begin());
        pass(next);
        return;
    }
    const NodePath& path = install.path;
    if (!hooks.onInstall(install))
    {
        return;
    }
    const std::size_t position = PositionOn(path, m_context.self);
    Source* source = m_sources.Find(install.flow);
    if (position + 1 >= path.size() || (position == 0 && source == nullptr))
    {
        return;
    }
    // The last link is the only one that the message does not try.
    if (position + 2 == path.size() && !m_links.UsableLinkTo(path.back()))
    {
        NoteFailure(install, path.back());
        return;
    }
    m_routes.Set(install);
    if (position >= install.first && position + 2 < path.size())
    {
        pass(path[position + 1]);
    }
    if (position == 0)
    {
        source->cause.reset();
    }
    else if (position <= install.first)
    {
        pass(path[position - 1]);
    }
}

void
RouteFinder::NoteFailure(const Install& install, Ipv4Address neighbor)
{
    const Request request{install.flow,
                          {},
                          0,
                          install.path.front(),
                          install.path.back(),
                          {{m_context.self, {neighbor, 0, 0, 0}}}};
    // At the head this answer needs no air. If it took no time either, the head could send the same
    // route for ever, and the clock would stand still.
    m_timers.After(Seconds(FAILURE_NOTICE_S),
                   [this, request] { Receive(m_links.Compose(request), request); });
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-flow-route-finder.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoRouteFinder");

namespace
{

/// A token bucket limits each flow's requests, and a token is one control transmission. Each data
/// packet earns this many tokens per transmission of its own, and at least the minimum.
constexpr double TOKENS_PER_TRANSMISSION = 1.0 / 3;
constexpr double MIN_TOKENS_PER_PACKET = 1.1;
/// About one request and its answer, in case the first route does not last.
constexpr double BUCKET_DEPTH = 12;
/// A pinned flow spends fewer tokens, since no distance-vector route can replace its route.
constexpr double PINNED_TOKEN_FACTOR = 0.25;
/// The least time between two requests of a flow.
constexpr double LEAST_REQUEST_INTERVALS = 0.2;
/// The delay before a failed installation is reported; about one frame.
constexpr double FAILURE_NOTICE_S = 0.001;

} // namespace

FlowRouteFinder::FlowRouteFinder(const Context& context,
                                 LinkLayer& links,
                                 const DistanceVector& distanceVector,
                                 FlowRouteTable& flowRoutes,
                                 std::function<void(const FlowRequest&)> toHead)
    : m_context(context),
      m_links(links),
      m_distanceVector(distanceVector),
      m_flowRoutes(flowRoutes),
      m_toHead(std::move(toHead))
{
}

FlowRouteFinder::Source&
FlowRouteFinder::Keep(const Flow& flow, uint32_t bytes)
{
    Source& source = m_sources.Keep(flow, m_context.settings.routeTimeout);
    source.bytes += (bytes - source.bytes) * (source.bytes == 0 ? 1 : 0.1);
    return source;
}

void
FlowRouteFinder::AskSoon(const Flow& flow, const std::optional<Demand>& demand)
{
    // Wait a little, or the request would contend for the channel with the packet that caused it.
    const bool waits =
        !m_context.settings.localRepair && m_flowRoutes.Entries().Find(flow) == nullptr;
    m_timers.After(Seconds(waits ? 0 : MAC_PERSISTENCE_S * m_context.jitter->GetValue(0.4, 0.8)),
                   [this, flow, demand] { Ask(flow, demand); });
}

void
FlowRouteFinder::ContactHead(const Flow& flow, uint32_t bytes, const Demand& demand)
{
    if (!m_context.head.IsAny())
    {
        Keep(flow, bytes);
        AskSoon(flow, demand);
    }
}

void
FlowRouteFinder::NoteEntry(const Flow& flow, uint32_t bytes)
{
    if (m_context.head.IsAny())
    {
        return;
    }
    Source& source = Keep(flow, bytes);
    source.tokensSpent = std::max(
        0.0,
        source.tokensSpent - std::max(TOKENS_PER_TRANSMISSION * source.etx, MIN_TOKENS_PER_PACKET));
    const FlowRoute* entry = m_flowRoutes.Entries().Find(flow);
    if (entry == nullptr || entry->endsAt || entry->pinned)
    {
        AskSoon(flow);
    }
}

void
FlowRouteFinder::NoteRouteError(const Flow& flow, const LinkRecord& cause)
{
    if (Source* source = m_sources.Find(flow))
    {
        source->cause = cause;
    }
    AskSoon(flow);
}

std::optional<double>
FlowRouteFinder::TokensForDiscovery(const Flow& flow) const
{
    const auto toDestination = m_distanceVector.Toward(flow.destination, {}, true);
    const auto toHead = m_distanceVector.Toward(m_context.head);
    if (!toDestination || (!toHead && m_context.head != m_context.self))
    {
        return std::nullopt;
    }
    return 2 * (toDestination->etx + (toHead ? toHead->etx : 0)) *
           (m_context.settings.Pins(flow.dscp) ? PINNED_TOKEN_FACTOR : 1) *
           m_links.fairShare.Slowdown();
}

bool
FlowRouteFinder::MayAsk(const Flow& flow, const Source& source) const
{
    const Time waited = Simulator::Now() - source.askedAt;
    if (const FlowRoute* entry = m_flowRoutes.Entries().Find(flow);
        entry != nullptr && !entry->endsAt)
    {
        return entry->pinned &&
               waited >= m_context.settings.Intervals(m_context.settings.confirmIntervals);
    }
    return source.tokensSpent <= BUCKET_DEPTH && TokensForDiscovery(flow) &&
           waited >= m_context.settings.Intervals(LEAST_REQUEST_INTERVALS);
}

void
FlowRouteFinder::Ask(const Flow& flow, const std::optional<Demand>& demand)
{
    Source* source = m_sources.Find(flow);
    if (source == nullptr || !(demand || MayAsk(flow, *source)))
    {
        return;
    }
    FlowRequest request{flow, {}, static_cast<uint16_t>(source->bytes), m_context.self};
    request.demand = demand;
    // The head follows the links of a pinned route through reports, so the request only confirms
    // it.
    if (const FlowRoute* entry = m_flowRoutes.Entries().Find(flow);
        entry != nullptr && !entry->endsAt && entry->pinned)
    {
        request.path.assign(entry->path.begin() + static_cast<std::ptrdiff_t>(entry->position),
                            entry->path.end());
        request.last = entry->path.back();
    }
    else if (const auto tokens = TokensForDiscovery(flow))
    {
        NS_LOG_INFO(flow << ": " << m_context.self << " asks the head " << m_context.head
                         << " for a route");
        source->tokensSpent += *tokens;
        source->etx = m_distanceVector.Toward(flow.destination, {}, true)->etx;
        request.records.resize(source->cause ? 1 : 0, source->cause.value_or(LinkRecord{}));
    }
    else
    {
        request.last = flow.destination;
    }
    source->askedAt = Simulator::Now();
    Receive(m_links.Compose(request), request);
}

void
FlowRouteFinder::Receive(const Message& message, FlowRequest request)
{
    // On a busy channel, a flow route that is no better than the distance-vector route is not worth
    // its airtime.
    if (!m_context.settings.Pins(request.flow.dscp) && request.path.empty() && !request.demand &&
        m_links.fairShare.IsBusy())
    {
        return;
    }
    while (request.last.IsAny() || m_context.head != m_context.self)
    {
        NodePath visited;
        for (auto record = request.records.end() - request.passed; record != request.records.end();
             ++record)
        {
            visited.push_back(record->from);
        }
        const bool toHead = !request.last.IsAny();
        const auto toward =
            m_distanceVector.Toward(toHead ? m_context.head : request.flow.destination,
                                    visited,
                                    !toHead);
        if (!toward || request.records.size() == MAX_PATH_NODES)
        {
            return;
        }
        request.records.push_back({m_context.self, toward->link.Describe()});
        ++request.passed;
        if (toHead || !toward->ends)
        {
            m_links.Send({message.origin, message.sequence, {}, request},
                         toward->link.neighbor->node);
            return;
        }
        // The last link is recorded without being crossed, and the request turns towards the head.
        request.last = toward->link.neighbor->node;
        request.passed = 0;
    }
    m_toHead(request);
}

void
FlowRouteFinder::Receive(const Message& message, Install install)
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
    if (!onInstall(install))
    {
        return;
    }
    const std::size_t position = PositionOn(path, m_context.self);
    Source* source = m_sources.Find(install.flow);
    if (position + 1 >= path.size() || (position == 0 && source == nullptr))
    {
        return;
    }
    // The message does not cross the last link, so that one is checked here.
    if ((position + 2 == path.size() && !m_links.UsableLinkTo(path.back())) ||
        (position > 0 && !m_context.settings.relay))
    {
        NoteFailure(install, path[position + 1]);
        return;
    }
    m_flowRoutes.Set(install);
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
FlowRouteFinder::NoteFailure(const Install& install, Ipv4Address neighbor)
{
    const FlowRequest request{install.flow,
                              {},
                              0,
                              install.path.front(),
                              install.path.back(),
                              {{m_context.self, {neighbor, 0, 0, 0}}}};
    // At the head itself this needs no transmission. Without a delay, the head could send the same
    // route for ever at one instant of simulated time.
    m_timers.After(Seconds(FAILURE_NOTICE_S),
                   [this, request] { Receive(m_links.Compose(request), request); });
}

} // namespace ns3::eqpo

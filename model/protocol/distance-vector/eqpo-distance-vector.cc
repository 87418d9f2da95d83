// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-distance-vector.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoWays");

namespace
{

/// A node that has heard a flooded request from this many neighbours does not rebroadcast it, since
/// it would reach hardly any new node.
constexpr unsigned ENOUGH_COPIES = 3;
/// That node may be the only bridge, though. So after a failed flood, one flood in this many is
/// rebroadcast by all nodes.
constexpr unsigned FLOODS_PER_FULL_FLOOD = 4;
/// The silence after which other floods count as over. It is also the shortest wait for a reply.
constexpr double PAUSE_S = 2 * MAC_PERSISTENCE_S;

bool
IsLinkUsable(const Link& link)
{
    return IsUsable(link.state);
}

std::function<bool(const Link&)>
IsUsableAndAvoids(const NodePath& visited)
{
    return [&visited](const Link& link) {
        return IsLinkUsable(link) && PositionOn(visited, link.neighbor->node) == visited.size();
    };
}

} // namespace

DistanceVector::DistanceVector(const Context& context, LinkLayer& links, Handlers handlers)
    : m_context(context),
      m_links(links),
      m_handlers(std::move(handlers)),
      m_table(context)
{
}

RouteTable::CostOfLink
DistanceVector::CostIf(std::function<bool(const Link&)> admits,
                       std::optional<uint32_t> interface) const
{
    return [this, admits = std::move(admits), interface](Ipv4Address neighbor) {
        const auto link = m_links.LinkTo(neighbor, interface);
        return link && admits(*link) ? link->etx : HUGE_VAL;
    };
}

std::optional<DistanceVector::Choice>
DistanceVector::OrDirect(const std::optional<RouteTable::Choice>& choice,
                         Ipv4Address destination,
                         const RouteTable::CostOfLink& cost,
                         std::optional<uint32_t> interface) const
{
    if (const double direct = cost(destination); direct < (choice ? choice->route.etx : HUGE_VAL))
    {
        return Choice{*m_links.LinkTo(destination, interface), direct, true};
    }
    return choice ? std::optional(Choice{*m_links.LinkTo(choice->next, interface),
                                         choice->route.etx,
                                         choice->ends})
                  : std::nullopt;
}

std::optional<DistanceVector::Choice>
DistanceVector::To(Ipv4Address destination, std::optional<uint32_t> interface) const
{
    const auto cost = CostIf(IsLinkUsable, interface);
    return OrDirect(m_table.Best(destination, cost), destination, cost, interface);
}

std::optional<DistanceVector::Choice>
DistanceVector::Toward(Ipv4Address destination, const NodePath& visited, bool lasting) const
{
    const auto admits = IsUsableAndAvoids(visited);
    const RouteTable::CostOfLink cost = [&](Ipv4Address neighbor) {
        const auto link = m_links.LinkTo(neighbor);
        return link && admits(*link) ? (lasting ? link->flowRouteEtx : link->etx) : HUGE_VAL;
    };
    const auto choice = OrDirect(m_table.Toward(destination, cost), destination, cost);
    // The message may move sideways but not away from the destination. Otherwise it would wander
    // along the stale routes to an unreachable node.
    const auto nearest = m_table.Toward(destination, CostIf(IsLinkUsable));
    return choice && nearest &&
                   AdvertisedBy(choice->link.neighbor->node, destination) >
                       nearest->route.etx + choice->link.etx / 2
               ? std::nullopt
               : choice;
}

double
DistanceVector::AdvertisedBy(Ipv4Address neighbor, Ipv4Address destination) const
{
    return neighbor == destination ? 0 : m_table.AdvertisedBy(neighbor, destination);
}

std::vector<Ipv4Address>
DistanceVector::Destinations() const
{
    return m_table.Destinations();
}

void
DistanceVector::Originate(Ipv4Address destination)
{
    // Advertise it for as long as packets may wait for it beyond a partition.
    const Settings& settings = m_context.settings;
    m_own.Keep(destination, std::max(settings.routeTimeout, settings.maxQueueTime));
}

void
DistanceVector::NoteUse(Ipv4Address destination, bool waiting, bool enters)
{
    Search& search = m_used.Keep(destination, Seconds(4 * MAC_LIFETIME_S));
    if (!waiting)
    {
        search = {};
    }
    else if (IsDue(search))
    {
        Discover(destination, enters, search);
    }
}

bool
DistanceVector::IsUsed(Ipv4Address destination) const
{
    return m_used.Find(destination) != nullptr;
}

bool
DistanceVector::IsDue(const Search& search) const
{
    // Other floods delay the reply, and a further flood would delay theirs. Searches that start
    // together would so choke the channel, unless each waits for a pause before it floods again.
    const Time now = Simulator::Now();
    return now >= search.nextAt &&
           (search.floods == 0 || now - m_floodHeardAt >= Seconds(PAUSE_S) ||
            now - search.floodedAt >= m_context.settings.helloInterval);
}

void
DistanceVector::Discover(Ipv4Address destination, bool enters, Search& search)
{
    RouteRequest request{{m_context.self, destination},
                         {m_context.self},
                         m_table.FeasibleSeqno(destination)};
    const auto toward = Toward(destination);
    // The source searches until it succeeds. So does a relay that has never had a route: a flow
    // route has led the packets here, so no upstream node will search. Any other relay floods once,
    // if no neighbour has a route, and then leaves the search to the source.
    request.flooded = enters || !request.seqno
                          ? search.steps > 0 || !toward
                          : !toward && search.floods == 0 && !m_links.fairShare.IsBusy();
    request.full = request.flooded && search.floods++ % FLOODS_PER_FULL_FLOOD == 1;
    search.floodedAt = request.flooded ? Simulator::Now() : search.floodedAt;
    if (request.flooded || toward)
    {
        NS_LOG_INFO(m_context.self << " has no route to " << destination
                                   << ", and sends a route request");
        request.flooded ? Flood(m_links.Compose(request), 0)
                        : m_links.Send(m_links.Compose(request), toward->link.neighbor->node);
    }
    // Retract the route that this node has advertised, since neighbours may rely on it.
    if (request.seqno && search.steps == (toward ? 1U : 0U))
    {
        m_handlers.triggerHello();
    }
    // Exponential back-off, from the time that a reply takes (longer after a flood) up to a HELLO
    // interval.
    search.steps = std::max(search.steps, !request.flooded ? 0U : request.seqno ? 2U : 1U);
    const double waitS =
        std::min(std::ldexp(MAC_PERSISTENCE_S, static_cast<int>(std::min(search.steps++, 20U))),
                 m_context.settings.helloInterval.GetSeconds());
    search.nextAt = Simulator::Now() + Seconds(waitS * m_context.jitter->GetValue(0.9, 1.2));
}

void
DistanceVector::Flood(const Message& message, unsigned sent)
{
    const NodePath senders = m_links.SendersOf(message);
    // On a busy channel copies are lost to collisions, and more copies would cause more.
    const bool ignoresCopies =
        std::get<RouteRequest>(message.body).full && (sent == 0 || !m_links.fairShare.IsBusy());
    if (sent == MAC_ATTEMPTS || (senders.size() >= ENOUGH_COPIES && !ignoresCopies))
    {
        return;
    }
    // Broadcasts are not acknowledged. A neighbour is assumed to have the request if it was heard
    // to rebroadcast it, or if its link is unlikely to have lost all copies.
    const auto mayLackIt = [&](const Link& link) {
        const double chance = std::min(link.estimate.chanceOfData, link.evidence.chanceToHear);
        return IsLinkUsable(link) && PositionOn(senders, link.neighbor->node) == senders.size() &&
               std::pow(1 - chance, sent) > NEGLIGIBLE_CHANCE;
    };
    if (const auto links = sent > 0 ? m_links.All() : std::vector<Link>{};
        sent == 0 || std::any_of(links.begin(), links.end(), mayLackIt))
    {
        m_links.Broadcast(message);
        m_timers.After(
            Seconds(m_context.settings.floodJitter.GetSeconds() * m_context.jitter->GetValue(2, 3)),
            [this, message, sent] { Flood(message, sent + 1); });
    }
}

std::vector<RouteUpdate>
DistanceVector::Announce(bool own)
{
    if (Simulator::Now() - m_raisedAt > m_context.settings.Intervals(0.8))
    {
        ++m_seqno;
        m_raisedAt = Simulator::Now();
    }
    std::vector<RouteUpdate> routes;
    if (own && m_own.Find(m_context.self) == nullptr)
    {
        routes.push_back({m_context.self, m_seqno, 0});
    }
    for (const Ipv4Address destination : m_own.Keys())
    {
        // A gateway may since have heard of a better one.
        if (m_handlers.endsHere(destination))
        {
            routes.push_back({destination, m_seqno, 0});
        }
    }
    const auto usable = CostIf(IsLinkUsable);
    std::map<Ipv4Address, double> costs;
    const auto cost = [&](Ipv4Address neighbor) {
        const auto known = costs.find(neighbor);
        return known != costs.end() ? known->second : costs[neighbor] = usable(neighbor);
    };
    for (const Ipv4Address destination : m_table.Destinations())
    {
        // A retraction moves one hop in each interval, and each node falls back on the next
        // feasible route. So in a dense network, routes would outlive their destination by half a
        // minute.
        const bool lives =
            m_table.IsRenewed(destination) || destination == m_context.head || IsUsed(destination);
        if (const auto choice = lives ? m_table.Best(destination, cost) : std::nullopt;
            choice && m_context.settings.relay && !m_handlers.endsHere(destination))
        {
            routes.push_back(choice->route);
        }
    }
    // If there are too many routes, those that end or are in use here go first, then the shortest.
    const auto rank = [this](const RouteUpdate& route) {
        return std::pair(route.etx > 0 && route.destination != m_context.head &&
                             !IsUsed(route.destination),
                         route.etx);
    };
    std::stable_sort(routes.begin(), routes.end(), [&](const RouteUpdate& a, const RouteUpdate& b) {
        return rank(a) < rank(b);
    });
    routes.resize(std::min(routes.size(), MAX_UPDATES));
    for (RouteUpdate& route : routes)
    {
        route = m_table.Advertise(route);
    }
    return routes;
}

void
DistanceVector::Heard(Ipv4Address neighbor,
                      std::vector<RouteUpdate> routes,
                      const std::optional<RouteUpdate>& toHead)
{
    for (const RouteUpdate& route : routes)
    {
        m_table.NoteSeqno(route);
    }
    if (toHead)
    {
        routes.push_back(*toHead);
    }
    m_table.Replace(neighbor, routes);
    // Gateways to the same network synchronise their sequence numbers, so that the nearest wins.
    for (const RouteUpdate& route : routes)
    {
        if (IsNewerSeqno(route.seqno, m_seqno) && m_handlers.endsHere(route.destination))
        {
            m_seqno = route.seqno;
        }
    }
}

void
DistanceVector::Receive(const Message& message, const RouteRequest& request)
{
    const Ipv4Address destination = request.flow.destination;
    const auto back = m_links.LinkTo(request.path.back());
    if (!back || !(m_context.settings.relay || m_handlers.endsHere(destination)) ||
        PositionOn(request.path, m_context.self) < request.path.size() ||
        request.path.size() == MAX_PATH_NODES)
    {
        return;
    }
    m_floodHeardAt = request.flooded ? Simulator::Now() : m_floodHeardAt;
    RouteRequest longer = request;
    longer.path.push_back(m_context.self);
    const auto answer = [&](const RouteUpdate& route) {
        const RouteUpdate advertised = m_table.Advertise(route);
        m_links.Send(m_links.Compose(
                         RouteReply{request.flow, longer.path, advertised.seqno, advertised.etx}),
                     request.path.back());
    };
    const Message onward{message.origin, message.sequence, {}, longer};
    if (m_handlers.endsHere(destination))
    {
        m_seqno =
            request.seqno && !IsNewerSeqno(m_seqno, *request.seqno) ? *request.seqno + 1 : m_seqno;
        if (m_own.Find(destination) == nullptr)
        {
            m_handlers.triggerHello();
        }
        Originate(destination);
        answer({destination, m_seqno, 0});
    }
    // A flood without a sequence number must reach the destination, so that it starts to advertise
    // itself: no node near the origin knows it yet.
    else if (const auto choice = request.seqno || !request.flooded
                                     ? m_table.Best(destination,
                                                    CostIf(IsUsableAndAvoids(request.path)),
                                                    request.seqno)
                                     : std::nullopt)
    {
        answer(choice->route);
    }
    else if (request.flooded)
    {
        // Copies that came over good links are rebroadcast first, and the first to arrive wins.
        const double delay = m_context.jitter->GetValue(0, 1) + std::min(back->etx - 1, 10.0);
        m_timers.After(Seconds(m_context.settings.floodJitter.GetSeconds() * delay),
                       [this, onward] { Flood(onward, 0); });
    }
    else if (const auto toward = Toward(destination, request.path))
    {
        m_links.Send(onward, toward->link.neighbor->node);
    }
}

void
DistanceVector::Receive(const Message& message, const RouteReply& reply)
{
    const std::size_t position = PositionOn(reply.path, m_context.self);
    const auto link =
        position + 1 < reply.path.size() ? m_links.LinkTo(reply.path[position + 1]) : std::nullopt;
    if (!link)
    {
        return;
    }
    RouteUpdate route{reply.flow.destination, reply.seqno, reply.etx};
    m_table.Learn(link->neighbor->node, route);
    m_table.NoteSeqno(route);
    if (position > 0 && std::isfinite(link->etx) && m_context.settings.relay)
    {
        route.etx += link->etx;
        route = m_table.Advertise(route);
        m_links.Send({message.origin,
                      message.sequence,
                      {},
                      RouteReply{reply.flow, reply.path, route.seqno, route.etx}},
                     reply.path[position - 1]);
    }
}

} // namespace ns3::eqpo

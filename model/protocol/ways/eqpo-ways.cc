// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-ways.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoWays");

namespace
{

/// Each node passes a flood on within this time, if its link is perfect.
constexpr double FLOOD_JITTER_S = 0.015;
/// A node that has heard a flood from so many neighbours would reach hardly anyone new.
constexpr unsigned ENOUGH_COPIES = 3;
/// Unless it is the only bridge. So after a flood that has failed, all nodes pass on one in so
/// many.
constexpr unsigned FLOODS_PER_FULL_FLOOD = 4;

bool
IsSound(const Link& link)
{
    return IsUsable(link.verdict);
}

std::function<bool(const Link&)>
IsSoundAndAvoids(const NodePath& visited)
{
    return [&visited](const Link& link) {
        return IsSound(link) && PositionOn(visited, link.neighbor->node) == visited.size();
    };
}

} // namespace

Ways::Ways(const Context& context, LinkLayer& links, Handlers handlers)
    : m_context(context),
      m_links(links),
      m_handlers(std::move(handlers)),
      m_table(context)
{
}

WayTable::LinkCost
Ways::CostIf(std::function<bool(const Link&)> admits, std::optional<uint32_t> interface) const
{
    return [this, admits = std::move(admits), interface](Ipv4Address neighbor) {
        const auto link = m_links.LinkTo(neighbor, interface);
        return link && admits(*link) ? link->transmissions : HUGE_VAL;
    };
}

std::optional<Ways::Choice>
Ways::OrDirect(const std::optional<WayTable::Choice>& choice,
               Ipv4Address destination,
               const WayTable::LinkCost& cost,
               std::optional<uint32_t> interface) const
{
    if (const double direct = cost(destination);
        direct < (choice ? choice->way.transmissions : HUGE_VAL))
    {
        return Choice{*m_links.LinkTo(destination, interface), direct, true};
    }
    return choice ? std::optional(Choice{*m_links.LinkTo(choice->next, interface),
                                         choice->way.transmissions,
                                         choice->ends})
                  : std::nullopt;
}

std::optional<Ways::Choice>
Ways::To(Ipv4Address destination, std::optional<uint32_t> interface) const
{
    const auto cost = CostIf(IsSound, interface);
    return OrDirect(m_table.Best(destination, cost), destination, cost, interface);
}

std::optional<Ways::Choice>
Ways::Lead(Ipv4Address destination, const NodePath& visited, bool lasting) const
{
    const auto admits = IsSoundAndAvoids(visited);
    const WayTable::LinkCost cost = [&](Ipv4Address neighbor) {
        const auto link = m_links.LinkTo(neighbor);
        const double lifeS = link && lasting ? link->estimate.lifeS : HUGE_VAL;
        // The head must still accept the link when it hears of it, and prefers one that lasts.
        return link && admits(*link) && lifeS > LEAST_ROUTE_LIFE_S + 2 * MAC_PERSISTENCE_S
                   ? link->transmissions + 2 * LEAST_ROUTE_LIFE_S / lifeS
                   : HUGE_VAL;
    };
    const auto choice = OrDirect(m_table.Lead(destination, cost), destination, cost);
    // It may step aside but not away, or it would roam the stale ways to a lost destination.
    const auto nearest = m_table.Lead(destination, CostIf(IsSound));
    return choice && nearest &&
                   ToldBy(choice->link.neighbor->node, destination) >
                       nearest->way.transmissions + choice->link.transmissions / 2
               ? std::nullopt
               : choice;
}

double
Ways::ToldBy(Ipv4Address neighbor, Ipv4Address destination) const
{
    return neighbor == destination ? 0 : m_table.ToldBy(neighbor, destination);
}

std::vector<Ipv4Address>
Ways::Destinations() const
{
    return m_table.Destinations();
}

void
Ways::Originate(Ipv4Address destination)
{
    // As long as packets may wait for it beyond a partition.
    const Settings& settings = m_context.settings;
    m_own.Keep(destination, std::max(settings.routeTimeout, settings.maxQueueTime));
}

void
Ways::NoteUse(Ipv4Address destination, bool waiting, bool enters)
{
    Search& search = m_used.Keep(destination, Seconds(4 * MAC_LIFETIME_S));
    if (!waiting)
    {
        search = {};
    }
    else if (Simulator::Now() >= search.nextAt)
    {
        Seek(destination, enters, search);
    }
}

bool
Ways::IsUsed(Ipv4Address destination) const
{
    return m_used.Find(destination) != nullptr;
}

void
Ways::Seek(Ipv4Address destination, bool enters, Search& search)
{
    Detour call{{m_context.self, destination}, {m_context.self}, m_table.FloorRound(destination)};
    const auto lead = Lead(destination);
    // A relay that has never had a way was led here by a route, so no node before it will search.
    // Any other floods once if no neighbour has a way, and then leaves the search to the source.
    call.flooded = enters || !call.round
                       ? search.steps > 0 || !lead
                       : !lead && search.floods == 0 && !m_links.fairShare.IsBusy();
    call.full = call.flooded && search.floods++ % FLOODS_PER_FULL_FLOOD == 1;
    if (call.flooded || lead)
    {
        NS_LOG_INFO(m_context.self << " has no way to " << destination << ", and calls for one");
        call.flooded ? Flood(m_links.Compose(call), 0)
                     : m_links.Send(m_links.Compose(call), lead->link.neighbor->node);
    }
    // Others may count on the way that this node has told.
    if (call.round && search.steps == (lead ? 1U : 0U))
    {
        m_handlers.hurryHello();
    }
    // From the time for an answer, which is longer for a flood, up to a HELLO interval.
    search.steps = std::max(search.steps, !call.flooded ? 0U : call.round ? 2U : 1U);
    const double waitS =
        std::min(std::ldexp(MAC_PERSISTENCE_S, static_cast<int>(std::min(search.steps++, 20U))) *
                     m_links.fairShare.Slowdown(),
                 m_context.settings.helloInterval.GetSeconds());
    search.nextAt = Simulator::Now() + Seconds(waitS * m_context.jitter->GetValue(0.9, 1.2));
}

void
Ways::Flood(const Message& message, unsigned sent)
{
    const NodePath senders = m_links.SendersOf(message);
    // In a busy crowd it is collisions that lose the copies, and more copies would add to them.
    const bool insists =
        std::get<Detour>(message.body).full && (sent == 0 || !m_links.fairShare.IsBusy());
    if (sent == MAC_ATTEMPTS || (senders.size() >= ENOUGH_COPIES && !insists))
    {
        return;
    }
    // No frame acknowledges a broadcast. A neighbour has it if it is heard to pass it on, or if
    // its link can hardly have lost all copies.
    const auto mayLackIt = [&](const Link& link) {
        const double chance = std::min(link.estimate.chanceOfData, link.evidence.chanceToHear);
        return IsSound(link) && PositionOn(senders, link.neighbor->node) == senders.size() &&
               std::pow(1 - chance, sent) > NEGLIGIBLE_CHANCE;
    };
    if (const auto links = sent > 0 ? m_links.All() : std::vector<Link>{};
        sent == 0 || std::any_of(links.begin(), links.end(), mayLackIt))
    {
        m_links.Broadcast(message);
        m_timers.After(Seconds(FLOOD_JITTER_S * m_context.jitter->GetValue(2, 3)),
                       [this, message, sent] { Flood(message, sent + 1); });
    }
}

std::vector<Way>
Ways::Announce(bool own)
{
    if (Simulator::Now() - m_raisedAt > m_context.settings.Intervals(0.8))
    {
        ++m_round;
        m_raisedAt = Simulator::Now();
    }
    std::vector<Way> ways;
    if (own && m_own.Find(m_context.self) == nullptr)
    {
        ways.push_back({m_context.self, m_round, 0});
    }
    for (const Ipv4Address destination : m_own.Keys())
    {
        // A gateway may since have heard of a better one.
        if (m_handlers.endsHere(destination))
        {
            ways.push_back({destination, m_round, 0});
        }
    }
    const auto sound = CostIf(IsSound);
    std::map<Ipv4Address, double> costs;
    const auto cost = [&](Ipv4Address neighbor) {
        const auto known = costs.find(neighbor);
        return known != costs.end() ? known->second : costs[neighbor] = sound(neighbor);
    };
    for (const Ipv4Address destination : m_table.Destinations())
    {
        if (const auto choice = m_table.Best(destination, cost);
            choice && !m_handlers.endsHere(destination))
        {
            ways.push_back(choice->way);
        }
    }
    // Where they are too many, those that end or are in use here go first, and then the nearest.
    const auto rank = [this](const Way& way) {
        return std::pair(way.transmissions > 0 && way.destination != m_context.head &&
                             !IsUsed(way.destination),
                         way.transmissions);
    };
    std::stable_sort(ways.begin(), ways.end(), [&](const Way& a, const Way& b) {
        return rank(a) < rank(b);
    });
    ways.resize(std::min(ways.size(), MAX_WAYS));
    for (Way& way : ways)
    {
        way = m_table.Tell(way);
    }
    return ways;
}

void
Ways::Heard(Ipv4Address neighbor, const std::vector<Way>& ways)
{
    m_table.Replace(neighbor, ways);
    // Gateways to one network so share their rounds, and the nearest wins.
    for (const Way& way : ways)
    {
        if (IsLaterRound(way.round, m_round) && m_handlers.endsHere(way.destination))
        {
            m_round = way.round;
        }
    }
}

void
Ways::Receive(const Message& message, const Detour& call)
{
    const Ipv4Address destination = call.flow.destination;
    const auto back = m_links.LinkTo(call.path.back());
    if (!back || PositionOn(call.path, m_context.self) < call.path.size() ||
        call.path.size() == MAX_PATH_NODES)
    {
        return;
    }
    Detour longer = call;
    longer.path.push_back(m_context.self);
    const auto answer = [&](const Way& way) {
        const Way told = m_table.Tell(way);
        m_links.Send(m_links.Compose(Offer{call.flow, longer.path, told.round, told.transmissions}),
                     call.path.back());
    };
    const Message onward{message.origin, message.sequence, {}, longer};
    if (m_handlers.endsHere(destination))
    {
        m_round = call.round && !IsLaterRound(m_round, *call.round) ? *call.round + 1 : m_round;
        if (m_own.Find(destination) == nullptr)
        {
            m_handlers.hurryHello();
        }
        Originate(destination);
        answer({destination, m_round, 0});
    }
    // A flood without a round is for a destination that nobody near its origin knows yet.
    else if (const auto choice =
                 call.round || !call.flooded
                     ? m_table.Best(destination, CostIf(IsSoundAndAvoids(call.path)), call.round)
                     : std::nullopt)
    {
        answer(choice->way);
    }
    else if (call.flooded)
    {
        // Copies that came over good links go on first, and the first to arrive wins.
        const double delay =
            m_context.jitter->GetValue(0, 1) + std::min(back->transmissions - 1, 10.0);
        m_timers.After(Seconds(FLOOD_JITTER_S * delay), [this, onward] { Flood(onward, 0); });
    }
    else if (const auto lead = Lead(destination, call.path))
    {
        m_links.Send(onward, lead->link.neighbor->node);
    }
}

void
Ways::Receive(const Message& message, const Offer& offer)
{
    const std::size_t position = PositionOn(offer.path, m_context.self);
    const auto link =
        position + 1 < offer.path.size() ? m_links.LinkTo(offer.path[position + 1]) : std::nullopt;
    if (!link)
    {
        return;
    }
    Way way{offer.flow.destination, offer.round, offer.transmissions};
    m_table.Learn(link->neighbor->node, way);
    if (position > 0)
    {
        way.transmissions += link->transmissions;
        way = m_table.Tell(way);
        m_links.Send({message.origin,
                      message.sequence,
                      {},
                      Offer{offer.flow, offer.path, way.round, way.transmissions}},
                     offer.path[position - 1]);
    }
}

} // namespace ns3::eqpo

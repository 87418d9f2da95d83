// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-route-table.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A route lasts as long as the longest silence that a weak link is allowed.
constexpr double ROUTE_LIFETIME_INTERVALS = NEIGHBOR_MEMORY_INTERVALS / 3;
/// A destination has a new sequence number in each interval, but lossy hops pass those on in
/// bursts.
constexpr double RENEWAL_INTERVALS = ROUTE_LIFETIME_INTERVALS / 2;
/// A feasibility distance must outlast the advertised routes by more than a message's delay.
constexpr double FEASIBILITY_HOLD_S = 10 * MAC_LIFETIME_S;

} // namespace

bool
RouteTable::Distance::IsBelow(const Distance& other) const
{
    return seqno != other.seqno ? IsNewerSeqno(seqno, other.seqno)
                                : std::tie(etx, advertiser) < std::tie(other.etx, other.advertiser);
}

RouteTable::RouteTable(const Context& context)
    : m_context(context)
{
}

void
RouteTable::Replace(Ipv4Address neighbor, const std::vector<RouteUpdate>& routes)
{
    auto& heard = m_heard.Keep(neighbor, m_context.settings.Intervals(ROUTE_LIFETIME_INTERVALS));
    auto earlier = std::exchange(heard, {});
    for (const RouteUpdate& route : routes)
    {
        if (std::isfinite(route.etx))
        {
            heard.insert(earlier.extract(route.destination));
        }
        Learn(neighbor, route);
    }
}

void
RouteTable::Learn(Ipv4Address neighbor, const RouteUpdate& route)
{
    auto& routes = m_heard.Keep(neighbor, m_context.settings.Intervals(ROUTE_LIFETIME_INTERVALS));
    if (std::isfinite(route.etx) && routes.size() < 2 * MAX_UPDATES)
    {
        const Distance advertised{route.seqno, route.etx, neighbor};
        const Time now = Simulator::Now();
        Heard& heard =
            routes.try_emplace(route.destination, Heard{advertised, advertised, now}).first->second;
        const bool holds = heard.lowest.seqno == advertised.seqno &&
                           heard.lowest.IsBelow(advertised) &&
                           now - heard.at < m_context.settings.Intervals(ROUTE_LIFETIME_INTERVALS);
        heard = {advertised, holds ? heard.lowest : advertised, now};
    }
}

void
RouteTable::NoteSeqno(const RouteUpdate& route)
{
    // The number is remembered for longer than any node repeats it, so that it is not new again.
    if (const Renewal* known = m_renewals.Find(route.destination);
        known == nullptr || IsNewerSeqno(route.seqno, known->seqno))
    {
        m_renewals.Keep(route.destination,
                        m_context.settings.Intervals(3 * RENEWAL_INTERVALS)) = {route.seqno,
                                                                                Simulator::Now()};
    }
}

bool
RouteTable::IsRenewed(Ipv4Address destination) const
{
    const Renewal* renewal = m_renewals.Find(destination);
    return renewal != nullptr &&
           Simulator::Now() - renewal->at < m_context.settings.Intervals(RENEWAL_INTERVALS);
}

double
RouteTable::AdvertisedBy(Ipv4Address neighbor, Ipv4Address destination) const
{
    const auto toward =
        Toward(destination, [&](Ipv4Address node) { return node == neighbor ? 1 : HUGE_VAL; });
    return toward ? toward->route.etx - 1 : HUGE_VAL;
}

std::vector<Ipv4Address>
RouteTable::Destinations() const
{
    std::set<Ipv4Address> all;
    m_heard.ForEach([&](Ipv4Address /* neighbor */, const auto& routes) {
        for (const auto& route : routes)
        {
            all.insert(route.first);
        }
    });
    return {all.begin(), all.end()};
}

std::optional<RouteTable::Choice>
RouteTable::Cheapest(Ipv4Address destination,
                     const CostOfLink& cost,
                     const std::function<bool(const Distance&)>& admits) const
{
    const Time oldest = Simulator::Now() - m_context.settings.Intervals(ROUTE_LIFETIME_INTERVALS);
    std::vector<Distance> distances;
    m_heard.ForEach([&](Ipv4Address /* neighbor */, const auto& routes) {
        const auto route = routes.find(destination);
        if (route != routes.end() && route->second.at > oldest && admits(route->second.lowest))
        {
            distances.push_back(route->second.latest);
        }
    });
    // Assessing a link is slow, so routes that cannot win are skipped.
    std::stable_sort(distances.begin(), distances.end(), [](const Distance& a, const Distance& b) {
        return a.etx < b.etx;
    });
    std::optional<Choice> best;
    double least = UINT16_MAX / DISTANCE_STEPS - 1;
    for (auto distance = distances.begin();
         distance != distances.end() && distance->etx + 1 < least;
         ++distance)
    {
        if (const double total = cost(distance->advertiser) + distance->etx; total < least)
        {
            least = total;
            best = {distance->advertiser,
                    {destination, distance->seqno, total},
                    distance->etx == 0};
        }
    }
    return best;
}

std::optional<RouteTable::Choice>
RouteTable::Best(Ipv4Address destination,
                 const CostOfLink& cost,
                 std::optional<uint8_t> after) const
{
    const Distance* feasibility = m_feasibilityDistances.Find(destination);
    return Cheapest(destination, cost, [&](const Distance& distance) {
        return (feasibility == nullptr || distance.IsBelow(*feasibility)) &&
               (!after || IsNewerSeqno(distance.seqno, *after));
    });
}

std::optional<RouteTable::Choice>
RouteTable::Toward(Ipv4Address destination, const CostOfLink& cost) const
{
    return Cheapest(destination, cost, [](const Distance& /* distance */) { return true; });
}

RouteUpdate
RouteTable::Advertise(RouteUpdate route)
{
    route.etx = std::round(DISTANCE_STEPS * route.etx) / DISTANCE_STEPS;
    const Distance advertised{route.seqno, route.etx, m_context.self};
    const bool isNew = m_feasibilityDistances.Find(route.destination) == nullptr;
    Distance& feasibility = m_feasibilityDistances.Keep(
        route.destination,
        m_context.settings.Intervals(ROUTE_LIFETIME_INTERVALS) + Seconds(FEASIBILITY_HOLD_S));
    // No loop can pass through the destination, so its feasibility distance may follow a sequence
    // number that jumps.
    feasibility =
        isNew || advertised.IsBelow(feasibility) || route.etx == 0 ? advertised : feasibility;
    return route;
}

std::optional<uint8_t>
RouteTable::FeasibleSeqno(Ipv4Address destination) const
{
    const Distance* feasibility = m_feasibilityDistances.Find(destination);
    return feasibility != nullptr ? std::optional(feasibility->seqno) : std::nullopt;
}

} // namespace ns3::eqpo

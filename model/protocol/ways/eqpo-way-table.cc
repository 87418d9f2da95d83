// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-way-table.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The longest silence that a faint link is allowed.
constexpr double WAY_INTERVALS = NEIGHBOR_MEMORY_INTERVALS / 3;
/// A floor outlasts the ways that were told by more than a message can be under way.
constexpr double FLOOR_RESERVE_S = 10 * MAC_LIFETIME_S;

} // namespace

bool
WayTable::Label::IsBelow(const Label& other) const
{
    return round != other.round
               ? IsLaterRound(round, other.round)
               : std::tie(transmissions, teller) < std::tie(other.transmissions, other.teller);
}

WayTable::WayTable(const Context& context)
    : m_context(context)
{
}

void
WayTable::Replace(Ipv4Address neighbor, const std::vector<Way>& ways)
{
    auto& heard = m_heard.Keep(neighbor, m_context.settings.Intervals(WAY_INTERVALS));
    auto earlier = std::exchange(heard, {});
    for (const Way& way : ways)
    {
        if (std::isfinite(way.transmissions))
        {
            heard.insert(earlier.extract(way.destination));
        }
        Learn(neighbor, way);
    }
}

void
WayTable::Learn(Ipv4Address neighbor, const Way& way)
{
    auto& ways = m_heard.Keep(neighbor, m_context.settings.Intervals(WAY_INTERVALS));
    if (std::isfinite(way.transmissions) && ways.size() < 2 * MAX_WAYS)
    {
        const Label told{way.round, way.transmissions, neighbor};
        const Time now = Simulator::Now();
        Heard& heard = ways.try_emplace(way.destination, Heard{told, told, now}).first->second;
        const bool holds = heard.lowest.round == told.round && heard.lowest.IsBelow(told) &&
                           now - heard.at < m_context.settings.Intervals(WAY_INTERVALS);
        heard = {told, holds ? heard.lowest : told, now};
    }
}

double
WayTable::ToldBy(Ipv4Address neighbor, Ipv4Address destination) const
{
    const auto lead =
        Lead(destination, [&](Ipv4Address node) { return node == neighbor ? 1 : HUGE_VAL; });
    return lead ? lead->way.transmissions - 1 : HUGE_VAL;
}

std::vector<Ipv4Address>
WayTable::Destinations() const
{
    std::set<Ipv4Address> all;
    m_heard.ForEach([&](Ipv4Address /* neighbor */, const auto& ways) {
        for (const auto& way : ways)
        {
            all.insert(way.first);
        }
    });
    return {all.begin(), all.end()};
}

std::optional<WayTable::Choice>
WayTable::Cheapest(Ipv4Address destination,
                   const LinkCost& cost,
                   const std::function<bool(const Label&)>& admits) const
{
    const Time oldest = Simulator::Now() - m_context.settings.Intervals(WAY_INTERVALS);
    std::vector<Label> labels;
    m_heard.ForEach([&](Ipv4Address /* neighbor */, const auto& ways) {
        const auto way = ways.find(destination);
        if (way != ways.end() && way->second.at > oldest && admits(way->second.lowest))
        {
            labels.push_back(way->second.latest);
        }
    });
    // To assess a link takes time, so those that cannot win are skipped.
    std::stable_sort(labels.begin(), labels.end(), [](const Label& a, const Label& b) {
        return a.transmissions < b.transmissions;
    });
    std::optional<Choice> best;
    double least = UINT16_MAX / DISTANCE_STEPS - 1;
    for (auto label = labels.begin(); label != labels.end() && label->transmissions + 1 < least;
         ++label)
    {
        if (const double total = cost(label->teller) + label->transmissions; total < least)
        {
            least = total;
            best = {label->teller, {destination, label->round, total}, label->transmissions == 0};
        }
    }
    return best;
}

std::optional<WayTable::Choice>
WayTable::Best(Ipv4Address destination, const LinkCost& cost, std::optional<uint8_t> after) const
{
    const Label* floor = m_floors.Find(destination);
    return Cheapest(destination, cost, [&](const Label& label) {
        return (floor == nullptr || label.IsBelow(*floor)) &&
               (!after || IsLaterRound(label.round, *after));
    });
}

std::optional<WayTable::Choice>
WayTable::Lead(Ipv4Address destination, const LinkCost& cost) const
{
    return Cheapest(destination, cost, [](const Label& /* label */) { return true; });
}

Way
WayTable::Tell(Way way)
{
    way.transmissions = std::round(DISTANCE_STEPS * way.transmissions) / DISTANCE_STEPS;
    const Label told{way.round, way.transmissions, m_context.self};
    const bool isNew = m_floors.Find(way.destination) == nullptr;
    Label& floor =
        m_floors.Keep(way.destination,
                      m_context.settings.Intervals(WAY_INTERVALS) + Seconds(FLOOR_RESERVE_S));
    // Where the packets end nothing can loop, so there the floor may follow a round that jumps.
    floor = isNew || told.IsBelow(floor) || way.transmissions == 0 ? told : floor;
    return way;
}

std::optional<uint8_t>
WayTable::FloorRound(Ipv4Address destination) const
{
    const Label* floor = m_floors.Find(destination);
    return floor != nullptr ? std::optional(floor->round) : std::nullopt;
}

} // namespace ns3::eqpo

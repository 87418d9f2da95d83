// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-ways.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// A node that has had no packet for this long has no flow that would miss its way.
constexpr double USE_S = 4 * MAC_LIFETIME_S;

/// A way has gained or lost a hop.
constexpr double NOTABLE_TRANSMISSIONS = 1;

/// Added to a way over a doubtful link.
constexpr double LAST_RESORT = 1000;

bool
Passes(const NodePath& relays, Ipv4Address node)
{
    return PositionOn(relays, node) < relays.size();
}

bool
IsSound(const Link& link)
{
    return IsUsable(link.verdict);
}

bool
IsOneWay(const Link& link)
{
    return link.verdict == Verdict::ONE_WAY;
}

bool
IsInDoubt(const Link& link)
{
    return IsOneWay(link) || (link.verdict == Verdict::DOUBTFUL && !link.evidence.faded);
}

bool
ByDestination(const Way& a, const Way& b)
{
    return a.destination < b.destination;
}

} // namespace

const Way*
Ways::Announcement::To(Ipv4Address destination, bool head) const
{
    const auto found = std::lower_bound(ways.begin(), ways.end(), Way{destination}, ByDestination);
    if (!head && found != ways.end() && found->destination == destination)
    {
        return &*found;
    }
    // The way to the head serves its data too, unless it is one of last resort.
    return toHead.destination == destination && (head || toHead.transmissions < LAST_RESORT)
               ? &toHead
               : nullptr;
}

void
Ways::Announcement::Put(const Way& way)
{
    const auto place = std::lower_bound(ways.begin(), ways.end(), way, ByDestination);
    if (place != ways.end() && place->destination == way.destination)
    {
        *place = way;
    }
    else if (ways.size() < WAY_PARTS * MAX_WAYS)
    {
        ways.insert(place, way);
    }
}

Ways::Ways(const Context& context, const Neighbors& neighbors)
    : m_context(context),
      m_neighbors(neighbors)
{
}

bool
Ways::Originate(Ipv4Address destination)
{
    // As long as packets may wait for it beyond a partition.
    const Settings& settings = m_context.settings;
    return !std::exchange(
        m_own.Keep(destination, std::max(settings.routeTimeout, settings.maxQueueTime)),
        true);
}

uint8_t
Ways::NextRound()
{
    return ++m_round;
}

void
Ways::NoteUse(Ipv4Address destination)
{
    m_used.Keep(destination, Seconds(USE_S));
}

bool
Ways::IsUsed(Ipv4Address destination) const
{
    return m_used.Find(destination) != nullptr;
}

bool
Ways::IsAlive(const Pulse* pulse) const
{
    // Hearing nothing at all is no news of the destination: this node's receiver may be jammed.
    return pulse != nullptr &&
           m_lastHello - pulse->at < m_context.settings.Intervals(LIVENESS_INTERVALS);
}

void
Ways::NotePulse(const Way& way)
{
    // Neighbours lag by a few rounds. One further back is from a new owner of the address.
    constexpr uint8_t LAG = 32;
    const Pulse* pulse = m_pulses.Find(way.destination);
    if (pulse == nullptr ||
        static_cast<uint8_t>(pulse->round - way.round) > (IsAlive(pulse) ? INT8_MAX : LAG))
    {
        m_pulses.Keep(way.destination,
                      m_context.settings.Intervals(4 * LIVENESS_INTERVALS)) = {way.round,
                                                                               Simulator::Now()};
    }
}

bool
Ways::Heard(Ipv4Address neighbor, const Hello& hello)
{
    m_lastHello = Simulator::Now();
    Announcement& known =
        m_announcements.Keep(neighbor, m_context.settings.Intervals(NEIGHBOR_MEMORY_INTERVALS));
    known.at = m_lastHello;
    known.toHead = WayOf(hello.beacon);
    const auto outdated = [&](const Way& way) {
        return !hello.part || PartOf(way.destination) == hello.part;
    };
    known.ways.erase(std::remove_if(known.ways.begin(), known.ways.end(), outdated),
                     known.ways.end());
    bool urgent = false;
    for (const Way& way : hello.ways)
    {
        known.Put(way);
        NotePulse(way);
        // The neighbour has lost its way, and takes this node's to lead through it.
        if (std::isinf(way.transmissions) && !urgent)
        {
            const auto next = m_announced.find(way.destination);
            urgent = next != m_announced.end() && next->second.next == neighbor &&
                     (IsUsed(way.destination) || To(way.destination));
        }
    }
    return urgent;
}

void
Ways::Learn(Ipv4Address neighbor, const Way& way)
{
    NotePulse(way);
    Announcement& known =
        m_announcements.Keep(neighbor, m_context.settings.Intervals(NEIGHBOR_MEMORY_INTERVALS));
    known.at = Simulator::Now();
    known.Put(way);
}

std::vector<Ways::Option>
Ways::Options(bool (*isOfKind)(const Link&), std::optional<uint32_t> interface) const
{
    std::vector<Option> options;
    for (const Link& link : m_neighbors.All(interface))
    {
        if (isOfKind(link))
        {
            options.emplace_back(link, m_announcements.Find(link.neighbor->node));
        }
    }
    return options;
}

double
Ways::Recheck(const Way& way, Time announcedAt, bool head) const
{
    double transmissions = way.transmissions;
    for (std::size_t i = 0; i < way.relays.size(); ++i)
    {
        const Announcement* relay = m_announcements.Find(way.relays[i]);
        if (const Way* own = relay != nullptr && relay->at > announcedAt
                                 ? relay->To(way.destination, head)
                                 : nullptr)
        {
            transmissions =
                std::max(transmissions, static_cast<double>(i + 1) + own->transmissions);
        }
    }
    return transmissions;
}

std::optional<Ways::Choice>
Ways::Best(const std::vector<Option>& options,
           Ipv4Address destination,
           bool head,
           const NodePath& avoided) const
{
    const Way direct{destination, 0, 0};
    const bool alive = destination == m_head || head || IsAlive(m_pulses.Find(destination));
    const Link* bestLink = nullptr;
    const Way* bestWay = nullptr;
    double least = INFINITY;
    for (const auto& [link, announcement] : options)
    {
        const Neighbor& neighbor = *link.neighbor;
        const Way* way =
            alive && announcement != nullptr ? announcement->To(destination, head) : nullptr;
        if (neighbor.node == destination || neighbor.address == destination)
        {
            way = &direct;
        }
        if (way == nullptr || link.transmissions + way->transmissions >= least ||
            Passes(way->relays, m_context.self) ||
            std::any_of(avoided.begin(), avoided.end(), [&](Ipv4Address node) {
                return node == neighbor.node || Passes(way->relays, node);
            }))
        {
            continue;
        }
        const double transmissions =
            link.transmissions +
            (way->relays.empty() ? way->transmissions : Recheck(*way, announcement->at, head));
        if (transmissions < least)
        {
            least = transmissions;
            bestLink = &link;
            bestWay = way;
        }
    }
    if (bestLink == nullptr)
    {
        return std::nullopt;
    }
    Choice choice{*bestLink, {destination, 0, least, bestWay->relays}};
    if (bestWay->transmissions > 0)
    {
        NodePath& relays = choice.way.relays;
        relays.insert(relays.begin(), bestLink->neighbor->node);
        relays.resize(std::min(relays.size(), MAX_WAY_RELAYS));
    }
    return choice;
}

std::optional<Ways::Choice>
Ways::To(Ipv4Address destination, const NodePath& avoided, std::optional<uint32_t> interface) const
{
    return Best(Options(IsSound, interface), destination, false, avoided);
}

std::optional<Ways::Choice>
Ways::OneWayTo(Ipv4Address destination,
               const NodePath& avoided,
               std::optional<uint32_t> interface) const
{
    return Best(Options(IsOneWay, interface), destination, false, avoided);
}

double
Ways::AnnouncedBy(Ipv4Address neighbor, Ipv4Address destination) const
{
    const Announcement* announcement = m_announcements.Find(neighbor);
    const Way* way = announcement != nullptr ? announcement->To(destination, false) : nullptr;
    return way != nullptr ? way->transmissions : 0;
}

std::optional<Ways::Choice>
Ways::ToHead(Ipv4Address head, const NodePath& avoided) const
{
    if (head.IsAny())
    {
        return std::nullopt;
    }
    auto choice = Best(Options(IsSound), head, true, avoided);
    // A node that hears badly has only doubtful links, and must still report.
    if (!choice && (choice = Best(Options(IsInDoubt), head, true, avoided)))
    {
        choice->way.transmissions =
            std::min(choice->way.transmissions + LAST_RESORT, 3 * LAST_RESORT);
    }
    return choice;
}

std::optional<Ipv4Address>
Ways::DoubtfulTo(Ipv4Address destination, const NodePath& avoided) const
{
    const auto choice = Best(Options(IsInDoubt), destination, false, avoided);
    return choice ? std::optional(choice->link.neighbor->node) : std::nullopt;
}

void
Ways::Announce(Hello& hello, bool brief)
{
    const Ipv4Address head = m_head = hello.beacon.head;
    std::vector<Way>& ways = hello.ways;
    m_part = (m_part + 1) % WAY_PARTS;
    hello.part = brief ? std::optional(m_part) : std::nullopt;
    const uint8_t round = NextRound();
    m_own.ForEach([&](Ipv4Address destination, bool) {
        if (destination != head)
        {
            ways.push_back({destination, round, 0});
        }
    });
    const auto before = std::exchange(m_announced, {});
    const std::vector<Option> options = Options(IsSound);
    m_pulses.ForEach([&](Ipv4Address destination, const Pulse& pulse) {
        if (!IsAlive(&pulse) || destination == head || m_own.Find(destination) != nullptr)
        {
            return;
        }
        const auto told = before.find(destination);
        const bool standing = brief && !IsUsed(destination) && told != before.end();
        auto choice = Best(options, destination, false, {});
        if (!choice)
        {
            // A whole list can withdraw an idle way by leaving it out.
            if (IsUsed(destination) || standing)
            {
                ways.push_back({destination, pulse.round});
            }
        }
        else if (!standing || PartOf(destination) == m_part ||
                 std::abs(told->second.transmissions - choice->way.transmissions) >=
                     NOTABLE_TRANSMISSIONS)
        {
            m_announced[destination] = {choice->link.neighbor->node, choice->way.transmissions};
            choice->way.round = pulse.round;
            ways.push_back(std::move(choice->way));
        }
        else
        {
            m_announced.insert(*told);
        }
    });
    // Where they are too many, those in use here go first, and then the nearest.
    const auto rank = [this](const Way& way) {
        return std::pair(way.transmissions > 0 && !IsUsed(way.destination), way.transmissions);
    };
    if (ways.size() > MAX_WAYS)
    {
        std::stable_sort(ways.begin(), ways.end(), [&](const Way& a, const Way& b) {
            return rank(a) < rank(b);
        });
        ways.resize(MAX_WAYS);
    }
}

} // namespace ns3::eqpo

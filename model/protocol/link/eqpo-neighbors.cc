// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-neighbors.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The share of HELLOs heard is taken over about ten, and the signal's prediction counts as two.
constexpr double HELLO_AGEING = 0.9;
/// The link's model counts as so many HELLOs, so that the first few do not decide alone.
constexpr double MODEL_WEIGHT_HELLOS = 2;
/// What differs between two directions is mostly the radios, which do not change. So a few bytes
/// do.
constexpr std::size_t USUAL_ECHOES = 2;
/// While no link has shown a difference, only one HELLO in so many has echoes.
constexpr uint32_t IDLE_ECHO_HELLOS = 4;

bool
IsBetter(const Link& a, const Link& b)
{
    return IsUsable(a.verdict) != IsUsable(b.verdict) ? IsUsable(a.verdict)
                                                      : a.transmissions < b.transmissions;
}

} // namespace

Neighbors::Neighbors(const Context& context, const Interfaces& interfaces)
    : m_context(context),
      m_interfaces(interfaces)
{
}

void
Neighbors::Heard(const Message& message, Ipv4Address address, const Hop& hop)
{
    const Time now = Simulator::Now();
    const Time memory = m_context.settings.Intervals(NEIGHBOR_MEMORY_INTERVALS);
    const Key key{message.sender.value_or(address), hop.interface};
    // A neighbour that has changed its address would else live on under the old one.
    const Key former = std::exchange(m_keys.Keep(hop.mac, memory), key);
    if (const Neighbor* old = former.first != key.first ? m_links.Find(former) : nullptr;
        old != nullptr && old->hop.mac == hop.mac)
    {
        m_links.Erase(former);
    }
    Neighbor& neighbor = m_links.Keep(key, memory);
    neighbor.node = key.first;
    neighbor.address = address;
    neighbor.hop = hop;
    neighbor.heardAt = now;

    const auto* hello = std::get_if<Hello>(&message.body);
    if (hello == nullptr)
    {
        return;
    }
    if (WifiTap* tap = m_interfaces.TapOf(hop.interface))
    {
        tap->Sensor().Introduce(Mac48Address::ConvertFrom(hop.mac), hello->radio, hello->channel);
    }
    double gap = std::round((now - neighbor.helloAt).GetSeconds() / hello->interval.GetSeconds());
    if (gap > 1)
    {
        // A longer gap is an absence, and says nothing about the link as it is now.
        const double longest = MissesToBeSure(Assess(neighbor)->evidence.chanceToHear) + 1;
        neighbor.firstHelloAt = gap > longest ? now : neighbor.firstHelloAt;
        gap = neighbor.interval.IsZero() ? 1 : std::min(gap, longest);
    }
    neighbor.firstHelloAt = neighbor.interval.IsZero() ? now : neighbor.firstHelloAt;
    TakeEcho(neighbor, hello->echoes);
    neighbor.hellosSent = HELLO_AGEING * neighbor.hellosSent + std::max(gap, 1.0);
    neighbor.hellosHeard = HELLO_AGEING * neighbor.hellosHeard + 1;
    neighbor.interval = hello->interval;
    neighbor.load = hello->channel.load;
    neighbor.hasOtherInterfaces = hello->hasOtherInterfaces;
    neighbor.helloAt = now;
}

void
Neighbors::TakeEcho(const Neighbor& neighbor, const Echoes& echoes) const
{
    WifiTap* tap = m_interfaces.TapOf(neighbor.hop.interface);
    if (tap == nullptr || !echoes.Covers(m_context.self))
    {
        return;
    }
    const auto mac = Mac48Address::ConvertFrom(neighbor.hop.mac);
    for (const Echo& echo : echoes.list)
    {
        if (echo.neighbor == m_context.self)
        {
            tap->Sensor().Echoed(mac, echo.lossDb);
            return;
        }
    }
    // A new neighbour may not yet have had two HELLOs to hear.
    if (echoes.list.size() < MAX_ECHOES &&
        Simulator::Now() - neighbor.firstHelloAt > m_context.settings.Intervals(2))
    {
        tap->Sensor().Echoed(mac, std::nullopt);
    }
}

Echoes
Neighbors::EchoesFor(uint32_t interface, uint32_t turn, bool all) const
{
    WifiTap* tap = m_interfaces.TapOf(interface);
    const uint32_t every =
        all || tap == nullptr || tap->Sensor().HasSkewedLink() ? 1 : IDLE_ECHO_HELLOS;
    if (tap == nullptr || turn % every != 0)
    {
        return {};
    }
    std::vector<Echo> heard;
    for (const Link& link : All(interface))
    {
        if (link.verdict != Verdict::GONE && link.estimate.introduced)
        {
            heard.push_back({link.neighbor->node, link.estimate.returnLossDb});
        }
    }
    Echoes echoes{1};
    while (heard.size() > echoes.parts * (all ? MAX_ECHOES - 1 : USUAL_ECHOES) &&
           echoes.parts < MAX_ECHO_PARTS)
    {
        echoes.parts *= 2;
    }
    echoes.part = turn / every % echoes.parts;
    for (const Echo& echo : heard)
    {
        if (echoes.Covers(echo.neighbor) && echoes.list.size() < MAX_ECHOES)
        {
            echoes.list.push_back(echo);
        }
    }
    return echoes;
}

void
Neighbors::NoteMute(Ipv4Address node)
{
    if (const auto link = LinkTo(node))
    {
        m_links.Find({node, link->neighbor->hop.interface})->muteAt = Simulator::Now();
    }
}

std::optional<Link>
Neighbors::Assess(const Neighbor& neighbor) const
{
    const Interfaces::Active* active = m_interfaces.Find(neighbor.hop.interface);
    if (active == nullptr)
    {
        return std::nullopt;
    }
    Link link;
    link.neighbor = &neighbor;
    LinkEstimate& estimate = link.estimate;
    Evidence& evidence = link.evidence;
    Time lastBusy;
    if (active->tap)
    {
        const LinkSensor& sensor = active->tap->Sensor();
        estimate = sensor.Estimate(Mac48Address::ConvertFrom(neighbor.hop.mac)).value_or(estimate);
        evidence.load = std::max(neighbor.load, sensor.GetChannel().load);
        lastBusy = sensor.LastBusy();
    }
    estimate.heardAt = std::max(estimate.heardAt, neighbor.heardAt);
    estimate.spokeAt = std::max(estimate.spokeAt, neighbor.heardAt);

    const Time interval =
        neighbor.interval.IsZero() ? m_context.settings.helloInterval : neighbor.interval;
    const auto intervalsSince = [&](Time then) {
        return (Simulator::Now() - then).GetSeconds() / interval.GetSeconds();
    };
    evidence.quality = estimate.quality;
    evidence.unanswered = estimate.unanswered;
    evidence.mute = (neighbor.muteAt && *neighbor.muteAt >= estimate.spokeAt) ||
                    (active->tap && active->tap->IsOff());
    evidence.faded = estimate.lifeS <= MAC_PERSISTENCE_S;
    evidence.chanceToHear = (neighbor.hellosHeard + MODEL_WEIGHT_HELLOS * estimate.chanceOfAck) /
                            (neighbor.hellosSent + MODEL_WEIGHT_HELLOS);
    evidence.silence = intervalsSince(estimate.heardAt);
    evidence.quietSilence = intervalsSince(std::max(estimate.heardAt, lastBusy));
    evidence.unheard = estimate.unheard;
    link.verdict = Judge(evidence);
    estimate.quality *= TrustIn(evidence);
    link.transmissions = TransmissionsOver(estimate.quality, estimate.lifeS);
    return link;
}

std::optional<Link>
Neighbors::LinkTo(Ipv4Address node, std::optional<uint32_t> interface) const
{
    std::optional<Link> best;
    for (const auto& active : m_interfaces.All())
    {
        const Neighbor* neighbor = m_links.Find({node, active.first});
        if (neighbor != nullptr && interface.value_or(active.first) == active.first)
        {
            const auto link = Assess(*neighbor);
            best = !best || IsBetter(*link, *best) ? link : best;
        }
    }
    return best;
}

std::optional<Link>
Neighbors::LinkAt(const Address& mac) const
{
    const Key* key = m_keys.Find(mac);
    return key != nullptr ? LinkTo(key->first, key->second) : std::nullopt;
}

std::optional<Ipv4Address>
Neighbors::NodeAt(const Address& mac) const
{
    const Key* key = m_keys.Find(mac);
    return key != nullptr ? std::optional(key->first) : std::nullopt;
}

std::vector<Link>
Neighbors::All(std::optional<uint32_t> interface) const
{
    std::vector<Link> links;
    m_links.ForEach([&](const Key& key, const Neighbor& neighbor) {
        const auto link =
            interface.value_or(key.second) == key.second ? Assess(neighbor) : std::nullopt;
        if (link && (links.empty() || links.back().neighbor->node != key.first))
        {
            links.push_back(*link);
        }
        else if (link && IsBetter(*link, links.back()))
        {
            links.back() = *link;
        }
    });
    return links;
}

std::vector<ReportedLink>
Neighbors::Describe() const
{
    std::vector<ReportedLink> links;
    for (const Link& link : All())
    {
        if (IsUsable(link.verdict) && !link.neighbor->interval.IsZero())
        {
            links.push_back(link.Describe());
        }
    }
    std::stable_sort(links.begin(), links.end(), [](const ReportedLink& a, const ReportedLink& b) {
        return std::pair(a.quality, -a.lossDb) > std::pair(b.quality, -b.lossDb);
    });
    links.resize(std::min(links.size(), MAX_REPORTED_LINKS));
    return links;
}

std::size_t
Neighbors::CountLinksTo(Ipv4Address node) const
{
    return std::count_if(m_interfaces.All().begin(),
                         m_interfaces.All().end(),
                         [&](const auto& active) {
                             return m_links.Find({node, active.first}) != nullptr;
                         });
}

Time
Neighbors::LastSpoke(Ipv4Address node) const
{
    Time last;
    for (const auto& active : m_interfaces.All())
    {
        if (const auto link = LinkTo(node, active.first))
        {
            last = std::max(last, link->estimate.spokeAt);
        }
    }
    return last;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-neighbors.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// The share of HELLOs received is averaged over about ten.
constexpr double HELLO_AGEING = 0.9;
/// The prediction from the signal counts as this many HELLOs, so that the first few do not decide
/// alone.
constexpr double MODEL_WEIGHT_HELLOS = 2;
/// The IHUs per HELLO. A few are enough, since asymmetry mostly comes from the radios, which do not
/// change.
constexpr std::size_t USUAL_IHUS = 2;
/// While no link is asymmetric, only one HELLO in this many carries IHUs.
constexpr uint32_t IDLE_IHU_HELLOS = 4;

bool
IsBetter(const Link& a, const Link& b)
{
    return IsUsable(a.state) != IsUsable(b.state) ? IsUsable(a.state) : a.etx < b.etx;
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
    // Remove the old entry of a neighbour that has changed its address.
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
        tap->Sensor().ReceiveHello(Mac48Address::ConvertFrom(hop.mac),
                                   hello->radio,
                                   hello->channel);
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
    ReceiveIhus(neighbor, hello->ihus);
    neighbor.hellosSent = HELLO_AGEING * neighbor.hellosSent + std::max(gap, 1.0);
    neighbor.hellosHeard = HELLO_AGEING * neighbor.hellosHeard + 1;
    neighbor.interval = hello->interval;
    neighbor.load = hello->channel.load;
    neighbor.hasOtherInterfaces = hello->hasOtherInterfaces;
    neighbor.helloAt = now;
}

void
Neighbors::ReceiveIhus(const Neighbor& neighbor, const IhuList& ihus) const
{
    WifiTap* tap = m_interfaces.TapOf(neighbor.hop.interface);
    if (tap == nullptr || !ihus.Covers(m_context.self))
    {
        return;
    }
    const auto mac = Mac48Address::ConvertFrom(neighbor.hop.mac);
    for (const Ihu& ihu : ihus.list)
    {
        if (ihu.neighbor == m_context.self)
        {
            tap->Sensor().ReceiveIhu(mac, ihu.pathLossDb);
            return;
        }
    }
    // A missing IHU means that this node is not heard, unless the neighbour is too new to have
    // received two HELLOs.
    if (ihus.list.size() < MAX_IHUS &&
        Simulator::Now() - neighbor.firstHelloAt > m_context.settings.Intervals(2))
    {
        tap->Sensor().ReceiveIhu(mac, std::nullopt);
    }
}

IhuList
Neighbors::IhusFor(uint32_t interface, uint32_t turn, bool all) const
{
    WifiTap* tap = m_interfaces.TapOf(interface);
    const uint32_t every =
        all || tap == nullptr || tap->Sensor().HasAsymmetricLink() ? 1 : IDLE_IHU_HELLOS;
    if (tap == nullptr || turn % every != 0)
    {
        return {};
    }
    std::vector<Ihu> heard;
    for (const Link& link : All(interface))
    {
        if (link.state != LinkState::GONE && link.estimate.helloHeard)
        {
            heard.push_back({link.neighbor->node, link.estimate.reversePathLossDb});
        }
    }
    IhuList ihus{1};
    while (heard.size() > ihus.parts * (all ? MAX_IHUS - 1 : USUAL_IHUS) &&
           ihus.parts < MAX_IHU_PARTS)
    {
        ihus.parts *= 2;
    }
    ihus.part = turn / every % ihus.parts;
    for (const Ihu& ihu : heard)
    {
        if (ihus.Covers(ihu.neighbor) && ihus.list.size() < MAX_IHUS)
        {
            ihus.list.push_back(ihu);
        }
    }
    return ihus;
}

void
Neighbors::NoteUnresponsive(Ipv4Address node)
{
    if (const auto link = LinkTo(node))
    {
        m_links.Find({node, link->neighbor->hop.interface})->unresponsiveAt = Simulator::Now();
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
    LinkEstimate estimate;
    LinkEvidence evidence;
    Time lastBusy;
    if (active->tap)
    {
        const LinkSensor& sensor = active->tap->Sensor();
        estimate = sensor.Estimate(Mac48Address::ConvertFrom(neighbor.hop.mac)).value_or(estimate);
        // Frames that crowd into wake windows collide as on a channel that is so much busier.
        evidence.load =
            std::min(1.0, std::max(neighbor.load, sensor.GetChannel().load) / m_context.dutyCycle);
        lastBusy = sensor.LastBusy();
    }
    estimate.heardAt = std::max(estimate.heardAt, neighbor.heardAt);
    estimate.activeAt = std::max(estimate.activeAt, neighbor.heardAt);

    const Time interval =
        neighbor.interval.IsZero() ? m_context.settings.helloInterval : neighbor.interval;
    const auto intervalsSince = [&](Time then) {
        return (Simulator::Now() - then).GetSeconds() / interval.GetSeconds();
    };
    evidence.quality = estimate.quality;
    evidence.unanswered = estimate.unanswered;
    evidence.unresponsive =
        (neighbor.unresponsiveAt && *neighbor.unresponsiveAt >= estimate.activeAt) ||
        (active->tap && active->tap->IsOff());
    evidence.lifetimeS = estimate.lifetimeS;
    evidence.chanceToHear = (neighbor.hellosHeard + MODEL_WEIGHT_HELLOS * estimate.chanceOfAck) /
                            (neighbor.hellosSent + MODEL_WEIGHT_HELLOS);
    evidence.silence = intervalsSince(estimate.heardAt);
    evidence.quietSilence = intervalsSince(std::max(estimate.heardAt, lastBusy));
    evidence.unheard = estimate.unheard;
    std::vector<float> values = m_interfaces.ValuesOf(neighbor.node);
    evidence.forbidden = std::count(values.begin(), values.end(), INFINITY) > 0;
    return Link{CostOf(evidence), &neighbor, estimate, evidence, std::move(values)};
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
        if (IsUsable(link.state) && !link.neighbor->interval.IsZero())
        {
            links.push_back(link.Describe());
        }
    }
    std::stable_sort(links.begin(), links.end(), [](const ReportedLink& a, const ReportedLink& b) {
        return std::pair(a.quality, -a.pathLossDb) > std::pair(b.quality, -b.pathLossDb);
    });
    links.resize(std::min(links.size(), m_context.settings.MaxReportedLinks()));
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
Neighbors::LastActive(Ipv4Address node) const
{
    Time last;
    for (const auto& active : m_interfaces.All())
    {
        if (const auto link = LinkTo(node, active.first))
        {
            last = std::max(last, link->estimate.activeAt);
        }
    }
    return last;
}

} // namespace ns3::eqpo

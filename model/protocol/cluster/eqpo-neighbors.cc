// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-neighbors.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr double MEMORY_INTERVALS = 60;
constexpr double FAILURE_HOLD_INTERVALS = 2;
constexpr unsigned MOST_MISSED_HELLOS = 20;
constexpr double BAD_LUCK = 0.01;
constexpr double HELLO_AGEING = 0.9;
constexpr double MODEL_WEIGHT_HELLOS = 2;
constexpr double LEAST_QUALITY = 1e-9;

} // namespace

unsigned
MissesToBeSure(double chance, unsigned most)
{
    const double misses = std::log(BAD_LUCK) / std::log1p(-std::clamp(chance, 1e-6, 1 - 1e-6));
    return static_cast<unsigned>(std::clamp<double>(std::ceil(misses), 2, most));
}

Neighbors::Neighbors(const Context& context, const Interfaces& interfaces)
    : m_context(context),
      m_interfaces(interfaces)
{
}

void
Neighbors::Heard(const Message& message, Ipv4Address address, const Hop& hop)
{
    const Time now = Simulator::Now();
    const Time memory = m_context.settings.Intervals(MEMORY_INTERVALS);
    const Ipv4Address node = message.sender.value_or(address);
    m_nodes.Keep(hop.mac, memory) = node;
    Neighbor& neighbor = m_links.Keep({node, hop.interface}, memory);
    neighbor.node = node;
    neighbor.address = address;
    neighbor.hop = hop;
    neighbor.heardAt = now;

    const auto* hello = std::get_if<Hello>(&message.body);
    // A HELLO does not show that the neighbour can hear this node.
    if (hello == nullptr ||
        (neighbor.failedAt &&
         now > *neighbor.failedAt + m_context.settings.Intervals(FAILURE_HOLD_INTERVALS)))
    {
        neighbor.failedAt.reset();
    }
    if (hello != nullptr)
    {
        // A longer gap is an absence, and says nothing about the link as it is now.
        const double longest =
            neighbor.hello ? MissesToBeSure(ChanceToHear(neighbor), MOST_MISSED_HELLOS) + 1 : 1;
        const double gap =
            std::round((now - neighbor.helloAt).GetSeconds() / hello->interval.GetSeconds());
        neighbor.hellosSent = HELLO_AGEING * neighbor.hellosSent + std::clamp(gap, 1.0, longest);
        neighbor.hellosHeard = HELLO_AGEING * neighbor.hellosHeard + 1;
        neighbor.hello = *hello;
        neighbor.helloAt = now;
    }
}

void
Neighbors::Fail(Ipv4Address node)
{
    if (const Neighbor* link = LinkTo(node))
    {
        m_links.Find({node, link->hop.interface})->failedAt = Simulator::Now();
    }
}

const Neighbor*
Neighbors::LinkTo(Ipv4Address node, std::optional<uint32_t> interface) const
{
    const auto merit = [this](const Neighbor& link) {
        return std::pair(IsPresent(link), Quality(link));
    };
    const Neighbor* best = nullptr;
    for (const auto& active : m_interfaces.All())
    {
        const Neighbor* link = m_links.Find({node, active.first});
        if (link != nullptr && IsUsable(*link) &&
            interface.value_or(active.first) == active.first &&
            (best == nullptr || merit(*link) > merit(*best)))
        {
            best = link;
        }
    }
    return best;
}

std::optional<Ipv4Address>
Neighbors::NodeAt(const Address& mac) const
{
    const Ipv4Address* node = m_nodes.Find(mac);
    return node != nullptr ? std::optional(*node) : std::nullopt;
}

std::vector<const Neighbor*>
Neighbors::Present() const
{
    std::vector<const Neighbor*> present;
    m_links.ForEach([&](const auto& /* key */, const Neighbor& link) {
        if (link.hello && LinkTo(link.node) == &link && IsPresent(link))
        {
            present.push_back(&link);
        }
    });
    return present;
}

bool
Neighbors::IsUsable(const Neighbor& neighbor) const
{
    // Wi-Fi tells when a frame fails, so silence need not count there: this node may just hear
    // badly.
    return !neighbor.failedAt && (IsWireless(neighbor) || IsPresent(neighbor));
}

bool
Neighbors::IsPresent(const Neighbor& neighbor) const
{
    const Time interval =
        neighbor.hello ? neighbor.hello->interval : m_context.settings.helloInterval;
    const double silence =
        (Simulator::Now() - LastHeard(neighbor)).GetSeconds() / interval.GetSeconds();
    return silence < MissesToBeSure(ChanceToHear(neighbor), MOST_MISSED_HELLOS) + 0.5;
}

bool
Neighbors::IsWireless(const Neighbor& neighbor) const
{
    return SensorOf(neighbor) != nullptr;
}

bool
Neighbors::Fades(const Neighbor& neighbor) const
{
    return IsWireless(neighbor) && SensorOf(neighbor)->Fades();
}

Time
Neighbors::LastHeard(const Neighbor& neighbor) const
{
    const LinkSensor* sensor = SensorOf(neighbor);
    return sensor == nullptr
               ? neighbor.heardAt
               : std::max(neighbor.heardAt,
                          sensor->LastHeard(Mac48Address::ConvertFrom(neighbor.hop.mac)));
}

double
Neighbors::LossDb(const Neighbor& neighbor) const
{
    const LinkSensor* sensor = SensorOf(neighbor);
    if (sensor == nullptr)
    {
        return 0;
    }
    return RadioOf(neighbor).txPowerDbm -
           sensor->SignalDbm(Mac48Address::ConvertFrom(neighbor.hop.mac))
               .value_or(sensor->GetRadio().ackFloorDbm);
}

double
Neighbors::Quality(const Neighbor& neighbor) const
{
    const LinkSensor* sensor = SensorOf(neighbor);
    if (sensor == nullptr)
    {
        return 1;
    }
    return std::max(
        LEAST_QUALITY,
        sensor->Correct(Mac48Address::ConvertFrom(neighbor.hop.mac),
                        LinkQuality(sensor->GetRadio(), RadioOf(neighbor), LossDb(neighbor))));
}

double
Neighbors::ChanceToReach(const Neighbor& neighbor) const
{
    return ChanceAbove(RadioOf(neighbor).dataFloorDbm,
                       m_interfaces.RadioOf(neighbor.hop.interface).txPowerDbm - LossDb(neighbor));
}

double
Neighbors::ChanceToAck(const Neighbor& neighbor) const
{
    return ChanceAbove(m_interfaces.RadioOf(neighbor.hop.interface).ackFloorDbm,
                       RadioOf(neighbor).txPowerDbm - LossDb(neighbor));
}

double
Neighbors::ChanceToHear(const Neighbor& neighbor) const
{
    return (neighbor.hellosHeard + MODEL_WEIGHT_HELLOS * ChanceToAck(neighbor)) /
           (neighbor.hellosSent + MODEL_WEIGHT_HELLOS);
}

const LinkSensor*
Neighbors::SensorOf(const Neighbor& neighbor) const
{
    const Interfaces::Active* active = m_interfaces.Find(neighbor.hop.interface);
    return active != nullptr && active->tap ? &active->tap->Sensor() : nullptr;
}

Radio
Neighbors::RadioOf(const Neighbor& neighbor) const
{
    return neighbor.hello ? neighbor.hello->radio : m_interfaces.RadioOf(neighbor.hop.interface);
}

} // namespace ns3::eqpo

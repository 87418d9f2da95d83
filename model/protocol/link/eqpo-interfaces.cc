// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-interfaces.h"

#include "model/eqpo-warning.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/queue-disc.h"
#include "ns3/traffic-control-layer.h"

namespace ns3::eqpo
{

namespace
{

/// @return whether a queue disc is as Ipv4AddressHelper installs it: FQ-CoDel for each queue of the
/// device, with ns-3's own attributes
bool
IsDefault(Ptr<QueueDisc> disc)
{
    const TypeId type = disc->GetInstanceTypeId();
    if (type.GetName() == "ns3::MqQueueDisc")
    {
        for (std::size_t i = 0; i < disc->GetNQueueDiscClasses(); ++i)
        {
            if (!IsDefault(disc->GetQueueDiscClass(i)->GetQueueDisc()))
            {
                return false;
            }
        }
        return true;
    }
    bool stock = type.GetName() == "ns3::FqCoDelQueueDisc";
    for (std::size_t i = 0; stock && i < type.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation info = type.GetAttribute(i);
        const Ptr<AttributeValue> value = info.checker->Create();
        stock = !disc->GetAttributeFailSafe(info.name, *value) ||
                value->SerializeToString(info.checker) ==
                    info.checker->CreateValidValue(*info.originalInitialValue)
                        ->SerializeToString(info.checker);
    }
    return stock;
}

} // namespace

Interfaces::Interfaces(Context& context, Ptr<Ipv4> ipv4, WifiTap::Handlers handlers)
    : m_context(context),
      m_ipv4(ipv4),
      m_handlers(std::move(handlers))
{
    const Settings& settings = context.settings;
    m_handlers.readsNoise = settings.readsNoise;
    m_handlers.read = [&meter = context.meter, &settings](double levelDbm) {
        return meter.Read(levelDbm,
                          {settings.signalErrorDb, settings.signalBiasDb, settings.signalStepDb});
    };
    Update();
}

template <typename Visitor>
void
Interfaces::ForEachAddress(Visitor visit) const
{
    for (uint32_t interface = 0; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        for (uint32_t i = 0; m_ipv4->IsUp(interface) && i < m_ipv4->GetNAddresses(interface); ++i)
        {
            const Ipv4InterfaceAddress address = m_ipv4->GetAddress(interface, i);
            if (!address.GetLocal().IsLocalhost())
            {
                visit(interface, address);
            }
        }
    }
}

void
Interfaces::Update()
{
    for (auto& [interface, former] : m_active)
    {
        m_inactiveTaps[interface] = std::move(former.tap);
    }
    std::map<uint32_t, Active> active;
    ForEachAddress([&](uint32_t interface, const Ipv4InterfaceAddress& address) {
        if (m_context.settings.excludedInterfaces.count(interface) != 0 ||
            active.count(interface) != 0)
        {
            return;
        }
        Active& entry = active[interface];
        entry.device = m_ipv4->GetNetDevice(interface);
        entry.address = address.GetLocal();
        const auto disc =
            m_ipv4->GetObject<TrafficControlLayer>()->GetRootQueueDiscOnDevice(entry.device);
        entry.hasUsersQueueDisc =
            disc && (m_context.settings.earlyQueueDiscs.count(interface) != 0 || !IsDefault(disc));
        auto known = m_inactiveTaps.extract(interface);
        entry.tap = known ? std::move(known.mapped())
                          : WifiTap::Attach(entry.device,
                                            m_context.settings.Intervals(NEIGHBOR_MEMORY_INTERVALS),
                                            m_handlers);
    });
    m_active = std::move(active);
    if (!m_active.empty() && !IsLocal(m_context.self))
    {
        m_context.self = m_active.begin()->second.address;
    }
}

const Interfaces::Active*
Interfaces::Find(uint32_t interface) const
{
    const auto found = m_active.find(interface);
    return found != m_active.end() ? &found->second : nullptr;
}

uint32_t
Interfaces::IndexOf(Ptr<const NetDevice> device) const
{
    return static_cast<uint32_t>(m_ipv4->GetInterfaceForDevice(device));
}

Radio
Interfaces::RadioOf(uint32_t interface) const
{
    const auto& tap = m_active.at(interface).tap;
    return tap ? tap->Sensor().GetRadio() : WIRED_RADIO;
}

WifiTap*
Interfaces::TapOf(uint32_t interface) const
{
    const Active* active = Find(interface);
    return active != nullptr ? active->tap.get() : nullptr;
}

WifiTap*
Interfaces::MainTap() const
{
    for (const auto& active : m_active)
    {
        if (active.second.tap)
        {
            return active.second.tap.get();
        }
    }
    return nullptr;
}

std::optional<Radio>
Interfaces::MainRadio() const
{
    return MainTap() != nullptr ? std::optional(MainTap()->Sensor().GetRadio()) : std::nullopt;
}

Report
Interfaces::Describe() const
{
    Report report{MainRadio().value_or(WIRED_RADIO), Networks(), {}};
    if (MainTap() != nullptr)
    {
        const LinkSensor& sensor = MainTap()->Sensor();
        report.channel = sensor.GetChannel();
        report.timing = sensor.profile.timing;
        report.txGainDb = sensor.profile.txGainDb;
        report.powerRangeDb = sensor.profile.powerRangeDb;
    }
    report.relays = m_context.settings.relay;
    return report;
}

std::vector<float>
Interfaces::ValuesOf(Ipv4Address neighbor) const
{
    std::vector<float> values;
    for (const AddedObjective& objective : m_context.settings.added)
    {
        const double value = objective.measure(m_ipv4->GetObject<Node>(), neighbor);
        NS_ABORT_MSG_UNLESS(value >= 0,
                            "eqpo: the objective '" << objective.name << "' is " << value
                                                    << " on the link from " << m_context.self
                                                    << " to " << neighbor
                                                    << ". It must be zero or more");
        constexpr double LARGEST = std::numeric_limits<float>::max();
        values.push_back(static_cast<float>(std::isinf(value) ? value : std::min(value, LARGEST)));
    }
    const bool zero =
        std::all_of(values.begin(), values.end(), [](float value) { return value == 0; });
    return zero ? std::vector<float>{} : values;
}

std::size_t
Interfaces::CountUp() const
{
    std::set<uint32_t> up;
    ForEachAddress([&](uint32_t interface, const auto& /* address */) { up.insert(interface); });
    return up.size();
}

bool
Interfaces::HasRoom(uint8_t dscp) const
{
    return m_active.empty() ||
           std::any_of(m_active.begin(), m_active.end(), [&](const auto& active) {
               return HasRoom(dscp, active.first);
           });
}

bool
Interfaces::HasRoom(uint8_t dscp, uint32_t interface) const
{
    const Active& active = m_active.at(interface);
    return !active.tap || active.hasUsersQueueDisc || active.tap->HasRoom(dscp);
}

double
Interfaces::AirtimeS(uint32_t interface, uint32_t bytes, double bitsPerSecond) const
{
    WifiTap* tap = TapOf(interface);
    return tap != nullptr && bitsPerSecond > 0 ? tap->FrameS() + 8.0 * bytes / bitsPerSecond : 0;
}

ChannelLoad
Interfaces::GetLoad() const
{
    return MainTap() != nullptr ? MainTap()->Sensor().GetLoad() : ChannelLoad{};
}

void
Interfaces::CheckSetUp() const
{
    for (const auto& active : m_active)
    {
        if (const char* fault = active.second.tap ? active.second.tap->Fault() : nullptr)
        {
            Warn(fault);
        }
        if (!m_ipv4->IsForwarding(active.first))
        {
            Warn("IP forwarding is off on an interface, so routes through its node lose their "
                 "packets");
        }
    }
}

bool
Interfaces::IsLocal(Ipv4Address address) const
{
    return m_ipv4->GetInterfaceForAddress(address) >= 0;
}

bool
Interfaces::IsInOwnSubnet(Ipv4Address address) const
{
    for (uint32_t interface = 1; interface < m_ipv4->GetNInterfaces(); ++interface)
    {
        for (uint32_t i = 0; i < m_ipv4->GetNAddresses(interface); ++i)
        {
            const Ipv4InterfaceAddress own = m_ipv4->GetAddress(interface, i);
            if (m_context.settings.excludedInterfaces.count(interface) == 0 &&
                own.GetMask().IsMatch(own.GetLocal(), address))
            {
                return true;
            }
        }
    }
    return false;
}

bool
Interfaces::IsUnicast(Ipv4Address address) const
{
    return m_ipv4->GetObject<Ipv4L3Protocol>()->IsUnicast(address);
}

std::vector<Network>
Interfaces::GatewayNetworks() const
{
    std::vector<Network> networks = m_context.settings.networks;
    ForEachAddress([&](uint32_t interface, const Ipv4InterfaceAddress& address) {
        if (Find(interface) == nullptr)
        {
            networks.push_back(
                {address.GetLocal(), static_cast<uint8_t>(address.GetMask().GetPrefixLength())});
        }
    });
    return networks;
}

std::vector<Network>
Interfaces::Networks() const
{
    std::vector<Network> networks = GatewayNetworks();
    ForEachAddress([&](uint32_t /* interface */, const Ipv4InterfaceAddress& address) {
        if (address.GetLocal() != m_context.self)
        {
            networks.push_back({address.GetLocal(), 32});
        }
    });
    NS_ABORT_MSG_IF(networks.size() > MAX_NETWORKS,
                    "eqpo: node " << m_context.self << " has more than " << MAX_NETWORKS
                                  << " further addresses and networks");
    return networks;
}

std::optional<uint32_t>
Interfaces::DirectInterface(Ipv4Address destination, Ptr<const NetDevice> only) const
{
    std::optional<uint32_t> found;
    ForEachAddress([&](uint32_t interface, const Ipv4InterfaceAddress& address) {
        const Ipv4Mask mask = address.GetMask();
        const bool onLink =
            mask != Ipv4Mask::GetOnes() && mask.IsMatch(address.GetLocal(), destination);
        const bool direct =
            destination.IsBroadcast() ||
            (onLink && (Find(interface) == nullptr || destination.IsSubnetDirectedBroadcast(mask)));
        if (!found && direct && (!only || IndexOf(only) == interface))
        {
            found = interface;
        }
    });
    return found;
}

Ptr<Ipv4Route>
Interfaces::MakeRoute(uint32_t interface,
                      Ipv4Address gateway,
                      Ipv4Address destination,
                      Ipv4Address source) const
{
    const auto route = Create<Ipv4Route>();
    route->SetOutputDevice(m_ipv4->GetNetDevice(interface));
    route->SetGateway(gateway);
    route->SetDestination(destination);
    route->SetSource(source.IsAny() ? m_ipv4->GetAddress(interface, 0).GetLocal() : source);
    return route;
}

void
Interfaces::LearnMacAddress(uint32_t interface, Ipv4Address address, const Address& mac) const
{
    const Ptr<ArpCache> cache =
        m_ipv4->GetObject<Ipv4L3Protocol>()->GetInterface(interface)->GetArpCache();
    if (!cache)
    {
        return;
    }
    ArpCache::Entry* entry = cache->Lookup(address);
    if (entry != nullptr && entry->IsDead())
    {
        cache->Remove(entry);
        entry = nullptr;
    }
    if (entry == nullptr)
    {
        entry = cache->Add(address);
    }
    // Permanent entries, and those that wait for a reply, are left to ARP.
    if (entry->IsAlive())
    {
        entry->SetMacAddress(mac);
        entry->UpdateSeen();
    }
}

} // namespace ns3::eqpo

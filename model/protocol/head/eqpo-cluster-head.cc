// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-cluster-head.h"

#include "ns3/log.h"

#include <sstream>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoClusterHead");

namespace
{

/// @return for the log, why the route in use is replaced
[[maybe_unused]] std::string
WhyReplaced(const NodePath& path, const std::optional<Candidate>& route, const Policy& policy)
{
    if (path.empty())
    {
        return "it had none";
    }
    std::ostringstream text;
    text << ToString(path);
    route ? text << " costs " << policy.CostOf(*route)
          : text << " has a link that has ended or is about to";
    return text.str();
}

} // namespace

ClusterHead::ClusterHead(Context& context,
                         RouteGate& gate,
                         std::function<void(const Install&)> send)
    : m_context(context),
      m_gate(gate),
      m_send(std::move(send)),
      m_topology(context.settings),
      m_planner(context, [this](Time delay) { m_review.ExpireWithin(delay); }),
      m_defaultPolicy(CreateObject<FewestTransmissionsPolicy>())
{
}

void
ClusterHead::Receive(Ipv4Address origin, const Report& report)
{
    m_topology.Update(origin, report);
    m_view.reset();
}

void
ClusterHead::Receive(const FlowRequest& request)
{
    for (const LinkRecord& record : request.records)
    {
        m_topology.Update(record);
    }
    m_view.reset();
    const Settings& settings = m_context.settings;
    const Key key{request.flow, request.first};
    const Ipv4Address last = LastNodeOf(request);
    Client& client = m_clients.Keep(key, settings.FlowLifetime());
    client.margins.resize(request.path == client.path ? client.margins.size() : 0);
    client.path = request.path;
    client.last = last;
    client.bytes = request.bytes > 0 ? request.bytes : client.bytes;
    client.pinned |= NeedsPin(request.flow.dscp) || last != request.last;
    client.wantsRoute = client.pinned || !request.demand;
    if (m_gate.Heard(request) || request.path.empty())
    {
        Review(key, client);
    }
    m_review.ExpireWithin(m_context.Jitter(0.85, 1.15));
}

bool
ClusterHead::NeedsPin(uint8_t dscp) const
{
    // If all frames have the same power and rate, the lowest ETX is also the least energy. The
    // reports that a pinned route needs would only add to it.
    const Settings& settings = m_context.settings;
    const bool sameAsDistanceVector =
        dynamic_cast<const LeastEnergyPolicy*>(&PolicyOf(dscp)) != nullptr &&
        settings.objectives == "measured" && settings.localRepair && m_topology.HasUniformRadios();
    return settings.Pins(dscp) && !sameAsDistanceVector;
}

Ipv4Address
ClusterHead::LastNodeOf(const FlowRequest& request)
{
    // The distance vector knows neither prefixes nor gateways that have had no packets, so the head
    // may know a better gateway.
    Ipv4Address last = request.last;
    double least = INFINITY;
    for (const Ipv4Address owner : m_topology.OwnersOf(request.flow.destination))
    {
        const auto route = View().Evaluate(View().Cheapest(request.first, owner));
        if (route && route->transmissions < least)
        {
            least = route->transmissions;
            last = owner;
        }
    }
    return last;
}

Reporting
ClusterHead::NeededReporting() const
{
    bool pinned = false;
    m_clients.ForEach([&](const Key& /* key */, const Client& client) { pinned |= client.pinned; });
    return pinned                  ? Reporting::ON_CHANGE
           : m_gate.NeedsReports() ? Reporting::PERIODIC
                                   : Reporting::RARE;
}

void
ClusterHead::ForgetFlows()
{
    m_clients.Clear();
    m_gate.Clear();
}

const NetworkView&
ClusterHead::View()
{
    if (!m_view)
    {
        if (m_context.settings.oracle)
        {
            m_topology.Clear();
            for (const auto& [node, report] : m_context.settings.oracle())
            {
                m_topology.Update(node, report);
            }
        }
        m_view = m_topology.View(NeededReporting() == Reporting::ON_CHANGE);
    }
    return *m_view;
}

void
ClusterHead::ReviewAll()
{
    m_view.reset();
    if (m_joint.IsDue())
    {
        ChooseJointly();
    }
    for (const Key& key : m_clients.Keys())
    {
        if (Client& client = *m_clients.Find(key);
            (client.pinned || client.path.empty()) && !m_gate.Blocks(key))
        {
            Review(key, client);
        }
        m_review.ExpireWithin(m_context.settings.helloInterval);
    }
}

void
ClusterHead::ChooseJointly()
{
    std::map<Key, std::vector<Candidate>> fronts;
    for (const Key& key : m_clients.Keys())
    {
        if (m_context.settings.WantsFewestTransmissions(key.first.dscp))
        {
            if (auto front = FrontOf(key, *m_clients.Find(key)); !front.empty())
            {
                fronts[key] = std::move(front);
            }
        }
    }
    m_joint.Choose(fronts);
}

std::vector<Candidate>
ClusterHead::FrontOf(const Key& key, const Client& client)
{
    const auto& [flow, first] = key;
    const NetworkView& view = View();
    const bool measured =
        m_context.settings.objectives == "measured" && PolicyOf(flow.dscp).UsesMeasuredObjectives();
    return m_planner.FrontOf(
        view,
        {first, client.last, measured, client.bytes, PolicyOf(flow.dscp).ChoosesPowers()});
}

void
ClusterHead::Review(const Key& key, Client& client)
{
    const Flow& flow = key.first;
    const NetworkView& view = View();
    const Policy& policy = PolicyOf(flow.dscp);
    RouteGate::Offered routes{FrontOf(key, client),
                              view.Evaluate(client.path, client.bytes, client.margins),
                              client.bytes};
    auto& current = routes.current;
    const std::vector<Candidate>& front = routes.front;
    if (current && current->path.back() != client.last)
    {
        current.reset();
    }
    // Keep a route that its source still uses, even if the head's topology lacks one.
    if (!front.empty() || client.path.empty())
    {
        if (const auto refusal = m_gate.Filter(key, view, routes);
            refusal && key.second != client.last)
        {
            Dispatch({flow, {key.second, client.last}, 0, true, {}, {}, refusal});
        }
    }
    if (m_gate.Blocks(key))
    {
        client.path.clear();
        return;
    }
    if (front.empty())
    {
        NS_LOG_INFO(flow << ": the head " << m_context.self << " has no route for it yet");
        return;
    }
    const Candidate* joint = m_joint.Find(key, front);
    const Candidate& chosen =
        joint != nullptr
            ? *joint
            : policy.Select(front, current ? &*current : nullptr, m_context.settings.hysteresis);
    Install install{flow, chosen.path, 0, client.pinned, {}, chosen.margins};
    // The route in use is judged afresh, and is as much a fallback as the front is.
    install.fallback = front.front().fallback;
    m_gate.Chosen(view, client.bytes, install);
    if (!install.ruling &&
        (!client.wantsRoute || (chosen.path == client.path && chosen.margins == client.margins)))
    {
        client.path = chosen.path;
        m_context.traces.routeKept(flow, chosen);
        return;
    }
    NS_LOG_INFO(flow << ": the head " << m_context.self << " chooses " << ToString(chosen.path)
                     << " from a front of " << front.size()
                     << (joint != nullptr ? ", jointly with other flows, under "
                                          : ", at the least cost under ")
                     << policy.GetInstanceTypeId().GetName() << ", " << policy.CostOf(chosen)
                     << " (" << chosen.transmissions << " transmissions, " << 1000 * chosen.delayS
                     << " ms, " << 1000 * chosen.energyJ << " mJ); "
                     << WhyReplaced(client.path, current, policy));
    m_context.traces.routeSelected(flow, chosen);
    if (policy.ExcessOf(chosen) > 0)
    {
        m_context.traces.boundsMissed(flow, chosen);
    }
    client.path = chosen.path;
    client.margins = chosen.margins;
    Dispatch(std::move(install));
}

void
ClusterHead::Dispatch(Install install)
{
    double least = INFINITY;
    for (std::size_t position = 0; position + 1 < install.path.size(); ++position)
    {
        const NodePath approach = View().Cheapest(m_context.self, install.path[position]);
        const auto route = View().Evaluate(approach);
        if (const double cost = route              ? route->transmissions
                                : approach.empty() ? HUGE_VAL
                                                   : 0;
            cost < least)
        {
            least = cost;
            install.first = static_cast<uint8_t>(position);
            install.approach.assign(approach.begin() + 1, approach.end());
        }
    }
    if (std::isfinite(least))
    {
        m_send(install);
    }
}

const Policy&
ClusterHead::PolicyOf(uint8_t dscp) const
{
    const Policy* policy = m_context.settings.PolicyOf(dscp);
    return policy != nullptr ? *policy : *m_defaultPolicy;
}

} // namespace ns3::eqpo

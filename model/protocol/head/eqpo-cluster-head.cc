// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-cluster-head.h"

#include "ns3/log.h"

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoClusterHead");

namespace
{

constexpr double CLIENT_LIFETIME_INTERVALS = 12;
constexpr double MENDED_INTERVALS = 8;

bool
HasLink(const NodePath& path, Ipv4Address from, Ipv4Address to)
{
    const std::size_t position = PositionOn(path, from);
    return position + 1 < path.size() && path[position + 1] == to;
}

} // namespace

ClusterHead::ClusterHead(Context& context, std::function<void(const Carry&)> send)
    : m_context(context),
      m_send(std::move(send)),
      m_topology(context.settings),
      m_planner(context, [this](Time delay) { m_review.RingWithin(delay); }),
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
ClusterHead::Receive(Ipv4Address origin, const Failure& failure)
{
    m_topology.Fail(origin, failure.neighbor);
    m_view.reset();
    for (const Key& key : m_clients.Keys())
    {
        // A route still on its way may have been lost on that link.
        Client& client = *m_clients.Find(key);
        if (Simulator::Now() - client.sentAt < m_context.settings.helloInterval &&
            HasLink(client.way, origin, failure.neighbor))
        {
            client.path.clear();
        }
    }
    m_review.RingWithin(Time());
}

void
ClusterHead::Receive(Ipv4Address origin, const Request& request)
{
    const Key key{request.flow, origin};
    Client& client = m_clients.Keep(key, m_context.settings.Intervals(CLIENT_LIFETIME_INTERVALS));
    client.path = request.path;
    if (request.path.empty())
    {
        Review(key, client);
    }
    m_review.RingWithin(m_context.Jitter(0.85, 1.15));
}

void
ClusterHead::Receive(Ipv4Address origin, const Rescue& rescue)
{
    NodePath path(rescue.visited.begin(), rescue.visited.end() - 1);
    const NodePath rest =
        View().Cheapest(origin, m_topology.OwnerOf(rescue.flow.destination), path);
    if (rest.size() >= 2 && path.size() + rest.size() <= MAX_PATH_NODES)
    {
        path.insert(path.end(), rest.begin(), rest.end());
        Dispatch({rescue.flow, path, static_cast<uint8_t>(rescue.visited.size() - 1)});
    }
    // The flow's own route has failed for good, and the rescue may have crossed it.
    const Key key{rescue.flow, rescue.visited.front()};
    if (Client* client = m_clients.Find(key);
        client != nullptr && PositionOn(client->path, origin) < client->path.size() &&
        Simulator::Now() - client->sentAt > m_context.settings.Intervals(0.25))
    {
        client->path.clear();
        Review(key, *client);
    }
}

void
ClusterHead::ForgetFlows()
{
    m_clients.Clear();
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
        m_view = m_topology.View();
    }
    return *m_view;
}

void
ClusterHead::ReviewAll()
{
    m_view.reset();
    for (const Key& key : m_clients.Keys())
    {
        Review(key, *m_clients.Find(key));
        m_review.RingWithin(m_context.settings.helloInterval);
    }
}

void
ClusterHead::Review(const Key& key, Client& client)
{
    const auto& [flow, first] = key;
    const NetworkView& view = View();
    auto current = view.Evaluate(client.path);
    // A broken route has been mended on the spot, with fresher knowledge than the head's, or its
    // nodes would have asked.
    const bool mended = !current && !client.path.empty() && m_context.settings.localRepair;
    if (mended && Simulator::Now() - client.sentAt < m_context.settings.Intervals(MENDED_INTERVALS))
    {
        return;
    }
    const Ipv4Address last = m_topology.OwnerOf(flow.destination);
    const std::vector<Candidate> front = m_planner.FrontOf(view, first, last);
    if (front.empty())
    {
        return;
    }
    if (current && (current->path.back() != last ||
                    (view.IsSuspect(current->path) && !view.IsSuspect(front.front().path))))
    {
        current.reset();
    }
    const Policy& policy = PolicyOf(flow.dscp);
    const Candidate& chosen =
        policy.Select(front, current ? &*current : nullptr, m_context.settings.hysteresis);
    if (chosen.path == client.path)
    {
        return;
    }
    NS_LOG_INFO(flow.source << " to " << flow.destination << ": " << chosen.hops << " hops, "
                            << chosen.transmissions << " transmissions");
    m_context.traces.routeSelected(flow, chosen);
    if (policy.ExcessOf(chosen) > 0)
    {
        m_context.traces.boundsMissed(flow, chosen);
    }
    client = {chosen.path, Dispatch({flow, chosen.path, 0}), Simulator::Now()};
}

NodePath
ClusterHead::Dispatch(const Install& install)
{
    NodePath way = View().Cheapest(m_context.self, install.path.back());
    if (!way.empty())
    {
        m_send({install, way});
    }
    return way;
}

const Policy&
ClusterHead::PolicyOf(uint8_t dscp) const
{
    const auto found = m_context.settings.policies.find(dscp);
    return found != m_context.settings.policies.end() ? *found->second : *m_defaultPolicy;
}

} // namespace ns3::eqpo

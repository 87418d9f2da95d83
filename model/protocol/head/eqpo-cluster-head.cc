// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-cluster-head.h"

#include "ns3/eqpo-link-sensor.h"
#include "ns3/log.h"

#include <sstream>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoClusterHead");

namespace
{

/// One confirmation may be lost.
constexpr double CLIENT_LIFETIME_INTERVALS = 2 * (CONFIRM_INTERVALS + 1);

/// @return for the log, why the route in use is replaced
[[maybe_unused]] std::string
Predecessor(const NodePath& path, const std::optional<Candidate>& route, const Policy& policy)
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
    m_review.RingWithin(Time());
}

void
ClusterHead::Receive(Ipv4Address origin, const Request& request)
{
    const Key key{request.flow, origin};
    Client& client = m_clients.Keep(
        key,
        m_context.settings.Intervals(CLIENT_LIFETIME_INTERVALS * SlowdownAt(PeakLoad())));
    client.path = request.path;
    client.bytes = request.bytes;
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
    if (m_joint.IsDue())
    {
        ChooseJointly();
    }
    for (const Key& key : m_clients.Keys())
    {
        Review(key, *m_clients.Find(key));
        m_review.RingWithin(m_context.settings.helloInterval);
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
    return m_planner.FrontOf(view,
                             {first, m_topology.OwnerOf(flow.destination), measured, client.bytes});
}

void
ClusterHead::Review(const Key& key, Client& client)
{
    const Flow& flow = key.first;
    // Each route costs airtime, and under load the picture that it comes from is old. The default
    // class can do without; the others wait only until the reports may have changed.
    const double excess = SlowdownAt(PeakLoad()) - 1;
    const double holds =
        m_context.settings.WantsFewestTransmissions(flow.dscp) ? excess : std::min(excess, 1.0);
    if (!client.path.empty() && Simulator::Now() - client.sentAt <
                                    m_context.settings.Intervals(holds * CHANGED_REPORT_INTERVALS))
    {
        return;
    }
    const NetworkView& view = View();
    auto current = view.Evaluate(client.path, client.bytes);
    const Ipv4Address last = m_topology.OwnerOf(flow.destination);
    const Policy& policy = PolicyOf(flow.dscp);
    const std::vector<Candidate> front = FrontOf(key, client);
    if (front.empty())
    {
        NS_LOG_INFO(flow << ": the head " << m_context.self << " has no route for it yet");
        return;
    }
    if (current && current->path.back() != last)
    {
        current.reset();
    }
    const Candidate* joint = m_joint.Find(key, front);
    const Candidate& chosen =
        joint != nullptr
            ? *joint
            : policy.Select(front, current ? &*current : nullptr, m_context.settings.hysteresis);
    if (chosen.path == client.path)
    {
        return;
    }
    NS_LOG_INFO(flow << ": the head " << m_context.self << " chooses " << ToString(chosen.path)
                     << " from a front of " << front.size()
                     << (joint != nullptr ? ", jointly with other flows, under "
                                          : ", at the least cost under ")
                     << policy.GetInstanceTypeId().GetName() << ", " << policy.CostOf(chosen)
                     << " (" << chosen.transmissions << " transmissions, " << 1000 * chosen.delayS
                     << " ms, " << 1000 * chosen.energyJ << " mJ); "
                     << Predecessor(client.path, current, policy));
    m_context.traces.routeSelected(flow, chosen);
    if (policy.ExcessOf(chosen) > 0)
    {
        m_context.traces.boundsMissed(flow, chosen);
    }
    client.path = chosen.path;
    client.sentAt = Simulator::Now();
    Dispatch({flow, chosen.path, 0});
}

void
ClusterHead::Dispatch(const Install& install)
{
    const NodePath way = View().Cheapest(m_context.self, install.path.back());
    if (!way.empty())
    {
        m_send({install, way});
    }
}

const Policy&
ClusterHead::PolicyOf(uint8_t dscp) const
{
    const auto found = m_context.settings.policies.find(dscp);
    return found != m_context.settings.policies.end() ? *found->second : *m_defaultPolicy;
}

} // namespace ns3::eqpo

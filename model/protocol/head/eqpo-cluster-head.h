// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_CLUSTER_HEAD_H
#define EQPO_CLUSTER_HEAD_H

#include "eqpo-joint-choice.h"
#include "eqpo-route-gate.h"
#include "eqpo-topology.h"
#include "model/eqpo-timers.h"

namespace ns3::eqpo
{

/// The cluster head: it gathers reports, and gives each flow the route that its policy prefers. It
/// reviews pinned routes regularly. For the others, a route error leads to a new request.
class ClusterHead
{
  public:
    /// @param send sends an Install
    /// @param gate may restrict the routes, and must outlive the head
    ClusterHead(Context& context, RouteGate& gate, std::function<void(const Install&)> send);

    void Receive(Ipv4Address origin, const Report& report); ///< updates the topology
    void Receive(const FlowRequest& request);               ///< also starts or confirms a flow

    /// Forgets the flows when another node becomes head. The reports are kept, since members may
    /// not notice a short change.
    void ForgetFlows();

    /// @return the reports that it needs from its members
    Reporting NeededReporting() const;

  private:
    using Key = JointChoice::Key;

    /// What the head knows of a flow.
    struct Client
    {
        NodePath path;        ///< the route last sent to it, or since reported by its first node
        Ipv4Address last{0U}; ///< where it leaves the network
        uint32_t bytes{REFERENCE_PACKET_BYTES}; ///< the mean size of its packets
        bool pinned{false};                     ///< see Install
        bool wantsRoute{true};  ///< false if its last request only renewed its demand
        PowerMargins margins{}; ///< those that were sent with the path
    };

    /// @return the network as it is now believed to be
    const NetworkView& View();
    /// Reviews the flows that are pinned or lack a route, and schedules the next review.
    void ReviewAll();
    /// Gives the joint choice the fronts of the default class's flows.
    void ChooseJointly();
    std::vector<Candidate> FrontOf(const Key& key, const Client& client);
    /// Sends the flow a route if its policy prefers one that it does not have.
    void Review(const Key& key, Client& client);
    /// Sends a route to the nearest of its nodes.
    void Dispatch(Install install);
    /// @return whether the routes of a class are to be pinned in this network
    bool NeedsPin(uint8_t dscp) const;
    /// @return the node at which a flow is to leave the network
    Ipv4Address LastNodeOf(const FlowRequest& request);
    /// @return the policy of a QoS class
    const Policy& PolicyOf(uint8_t dscp) const;

    Context& m_context;
    RouteGate& m_gate;
    std::function<void(const Install&)> m_send;
    Topology m_topology;
    std::optional<NetworkView> m_view;              ///< built from the topology on demand
    OneShotTimer m_review{[this] { ReviewAll(); }}; ///< the next review of all flows
    Planner m_planner;
    JointChoice m_joint{m_context, m_planner};
    Ptr<Policy> m_defaultPolicy;              ///< for classes without their own
    ExpiringMap<Key, Client> m_clients{4096}; ///< the flows in use
};

} // namespace ns3::eqpo

#endif // EQPO_CLUSTER_HEAD_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_HELPER_H
#define EQPO_HELPER_H

#include "ns3/eqpo-routing-protocol.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <map>
#include <set>

namespace ns3
{

class PropagationLossModel;

/// Installs eqpo::RoutingProtocol. Configure it before giving it to a stack or list helper, which
/// copies it.
class EqpoHelper : public Ipv4RoutingHelper
{
  public:
    EqpoHelper();

    EqpoHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /// Sets an attribute of eqpo::RoutingProtocol for all nodes.
    void Set(const std::string& name, const AttributeValue& value);
    /// Makes @p node the cluster head whenever it is in reach. Otherwise the nodes elect one.
    void SetClusterHead(Ptr<Node> node);
    /// Sets how routes are chosen for packets with this DSCP (0 to 63).
    void SetPolicy(uint8_t dscp, Ptr<eqpo::Policy> policy);
    /**
     * Adds an objective to all fronts, in which lower is better. There can be six.
     * @param name by which policies and traces know it
     * @param combine whether a route has the sum of its links' values, or the highest
     * @param measure is called at a node whenever it looks at its link to a neighbour, so it should
     * be quick, and use only what that node knows. It returns zero or more. Infinity forbids the
     * link to all data packets.
     */
    void AddObjective(std::string name, eqpo::Combine combine, eqpo::LinkMeasure measure);
    /// Keeps the protocol off an interface of @p node. Its subnet is still reached through that
    /// node.
    void ExcludeInterface(Ptr<Node> node, uint32_t interface);

    /**
     * Switches to the oracle mode, an upper bound and no real protocol: the head reads the true
     * positions instead of reports. Routes are still requested and installed over the air.
     * @param meanLoss the channel's loss without fading
     */
    void EnableOracle(Ptr<PropagationLossModel> meanLoss);

    /// Fixes the random streams of the installed agents. @return how many it has taken
    int64_t AssignStreams(const NodeContainer& nodes, int64_t stream) const;

  private:
    ObjectFactory m_factory;                            ///< makes the agents
    std::optional<uint32_t> m_head;                     ///< the designated head's node id
    std::map<uint8_t, Ptr<eqpo::Policy>> m_policies;    ///< by DSCP
    std::set<std::pair<uint32_t, uint32_t>> m_excluded; ///< node ids and interfaces
    /// The arguments of AddObjective().
    std::vector<std::tuple<std::string, eqpo::Combine, eqpo::LinkMeasure>> m_objectives;
    Ptr<Object> m_meanLoss; ///< the oracle's PropagationLossModel
};

namespace eqpo
{
using ns3::EqpoHelper;
} // namespace eqpo

} // namespace ns3

#endif // EQPO_HELPER_H

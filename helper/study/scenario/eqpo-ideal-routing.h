// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_IDEAL_ROUTING_H
#define EQPO_IDEAL_ROUTING_H

#include "eqpo-scenario-network.h"

#include "ns3/ipv4-routing-helper.h"

#include <memory>

namespace ns3::eqpo
{

/**
 * Installs the bound "ideal", which is no real protocol. Five times a second every node is given
 * the routes with the fewest expected transmissions, from the true mean losses. It has no control
 * traffic and no queue, and sends nothing again.
 */
class IdealRoutingHelper : public Ipv4RoutingHelper
{
  public:
    /// @param network whose nodes the helper is going to be asked for
    explicit IdealRoutingHelper(const ScenarioNetwork& network);

    IdealRoutingHelper* Copy() const override;
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    class Routes;

  private:
    std::shared_ptr<Routes> m_routes;
};

} // namespace ns3::eqpo

#endif // EQPO_IDEAL_ROUTING_H

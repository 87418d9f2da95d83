// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTING_PROTOCOL_H
#define EQPO_ROUTING_PROTOCOL_H

#include "ns3/eqpo-link-graph.h"
#include "ns3/eqpo-traces.h"
#include "ns3/ipv4-routing-protocol.h"

#include <functional>
#include <map>
#include <memory>
#include <set>

namespace ns3::eqpo
{

class Agent;
struct Context;

namespace compat
{

/// Only declared, to name the parameter types of a member function.
template <typename... Parameters>
std::tuple<Parameters...> ParametersOf(bool (Ipv4RoutingProtocol::*)(Parameters...));

/// A parameter type of RouteInput(), which takes its callbacks by reference from ns-3.39 on.
template <std::size_t Position>
using RouteInputParameter =
    std::tuple_element_t<Position, decltype(ParametersOf(&Ipv4RoutingProtocol::RouteInput))>;

} // namespace compat

/// Gives a node's value, in an added objective, of its link to the neighbour with this main
/// address.
using LinkMeasure = std::function<double(Ptr<Node> node, Ipv4Address neighbor)>;

/// Routing along Pareto-optimal routes that a cluster head computes. EqpoHelper installs it.
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    RoutingProtocol();
    ~RoutingProtocol() override;

    /// Sets how this node, if it is the head, chooses routes for packets with this DSCP (0 to 63).
    void SetPolicy(uint8_t dscp, Ptr<Policy> policy);
    /// See EqpoHelper::AddObjective(). All nodes need the same objectives, in the same order.
    void AddObjective(std::string name, Combine combine, LinkMeasure measure);
    /// Keeps the protocol off an interface. Its subnet is still reached through this node.
    void ExcludeInterface(uint32_t interface);
    /// Announces a network beyond this node. Another protocol in its routing list has to lead
    /// there.
    void AddNetwork(Ipv4Address network, Ipv4Mask mask);
    /// Fixes the random streams. @return how many it has taken, from @p stream on
    int64_t AssignStreams(int64_t stream);

    /// @return the address that names this node in routes; zero before the simulation starts
    Ipv4Address GetMainAddress() const;
    /// @return the main address of the head that this node has elected; zero if there is none yet
    Ipv4Address GetClusterHead() const;
    /// @return the number of packets that wait, for a next hop or for their turn at the MAC
    std::size_t GetQueueLength() const;
    /// @return the number of control messages dropped for @p fault
    uint64_t GetControlDrops(MessageFault fault) const;

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::RouteInputParameter<3> ucb,
                    compat::RouteInputParameter<4> mcb,
                    compat::RouteInputParameter<5> lcb,
                    compat::RouteInputParameter<6> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  private:
    friend struct Internals;

    void DoInitialize() override;
    void DoDispose() override;

    /// @return the agent, which is made when it is first needed: a socket may connect before the
    /// simulation starts
    Agent& NeedAgent();
    /// Adds the objective of LongestLifePolicy, if a class has that policy.
    void AddBatteryObjective();

    /// Notifies the agent of a change of interfaces or addresses.
    void UpdateInterfaces();
    /// Counts a dropped control message.
    void CountControlDrop(MessageFault fault);

    std::unique_ptr<Context> m_context;              ///< the attributes and trace sources
    Ptr<Ipv4> m_ipv4;                                ///< the node's IP layer
    std::set<uint32_t> m_addressed;                  ///< the interfaces that have had an address
    std::unique_ptr<Agent> m_agent;                  ///< the running protocol
    std::map<MessageFault, uint64_t> m_controlDrops; ///< by fault
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTING_PROTOCOL_H

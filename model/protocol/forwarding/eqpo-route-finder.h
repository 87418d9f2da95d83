// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_FINDER_H
#define EQPO_ROUTE_FINDER_H

#include "eqpo-flow-table.h"

#include "ns3/eqpo-member.h"

namespace ns3::eqpo
{

/// Gets routes from the cluster head, installs them, and gives up those that have broken.
class RouteFinder
{
  public:
    /// The references must outlive the finder. @p onNews is called when there may be a new next
    /// hop.
    RouteFinder(const Context& context,
                const Neighbors& neighbors,
                Ways& ways,
                FlowTable& flows,
                Port& port,
                Member& member,
                std::function<void()> onNews);

    /// Notes a packet that enters the network here. The head is told of its flow now and then.
    void NoteEntry(const Flow& flow, uint32_t bytes);
    /// @return whether a flow that enters here still waits for the head's first answer
    bool IsNew(const Flow& flow) const;
    /// Lets a new flow take a way without the head.
    void StopWaiting(const Flow& flow);
    /// Asks the head for a route from here, for packets that have been at @p visited.
    void AskHead(const Flow& flow, const NodePath& visited);
    /// Tells the source and the head that the flow's route cannot be followed from here.
    void GiveUp(const Flow& flow, FlowEntry& entry);
    /// Floods the network with a call for the flow's destination.
    void Flood(const Flow& flow);
    /// Makes the flows known to a new head.
    void HeadChanged();

    void Receive(const Message& message, const Carry& carry);
    void Receive(const Message& message, const Install& install);
    void Receive(const Message& message, const Break& notice);
    /// @param ends whether the flow leaves the network at this node
    void Receive(const Message& message, const Detour& detour, bool ends);
    void Receive(const Message& message, const Offer& offer);

  private:
    /// A flow that enters the network at this node.
    struct Source
    {
        bool isNew{true};
        /// The mean size of its packets.
        double bytes{0};
        /// When the head was last told of it, and the requests since the last route that lasted.
        Time toldAt;
        unsigned requests{0};
        bool tellPending{false};
    };

    /// @return the route that starts here, unless it has broken
    NodePath RouteInUse(const Flow& flow) const;
    void Tell(const Flow& flow, Source& source);

    const Context& m_context;
    const Neighbors& m_neighbors;
    Ways& m_ways;
    FlowTable& m_flows;
    Port& m_port;
    Member& m_member;
    std::function<void()> m_onNews;
    ExpiringMap<Flow, Source> m_sources{4096};
    Agenda m_agenda;
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_FINDER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_ROUTE_FINDER_H
#define EQPO_ROUTE_FINDER_H

#include "eqpo-detours.h"
#include "eqpo-packet-queue.h"

#include "ns3/eqpo-member.h"

namespace ns3::eqpo
{

/// Gets routes for the packets that wait: by local repair first, then from the cluster head.
class RouteFinder
{
  public:
    /// The references must outlive the finder. @p onRoute is called when a flow has a new route.
    RouteFinder(const Context& context,
                const Neighbors& neighbors,
                FlowTable& flows,
                const PacketQueue& queue,
                Port& port,
                Member& member,
                std::function<void(const Flow&)> onRoute);

    /// Starts looking for a route for a flow with waiting packets, unless it is looking already.
    void Seek(const Flow& flow);
    /// Tells the head now and then that a flow which starts here still runs.
    void KeepAlive(const Flow& flow, const FlowEntry& entry);
    /// Makes the flows known to a new head.
    void HeadChanged();

    void Receive(const Message& message,
                 const Carry& carry); ///< passes it on, or starts the Install
    void Receive(const Message& message, const Install& install); ///< stores it, and passes it on
    void Receive(Ipv4Address origin, const Break& message);       ///< marks the route as broken
    void Receive(Ipv4Address origin, const Detour& detour);       ///< may offer help
    void Receive(Ipv4Address origin, const Offer& offer);         ///< takes the help

  private:
    /// A search for a route.
    struct Attempt
    {
        uint64_t id{0};       ///< tells it from earlier searches, whose timers may still be pending
        unsigned calls{0};    ///< for a detour
        unsigned requests{0}; ///< to the head
    };

    /// Takes the search's next step, and schedules the one after.
    void Step(const Flow& flow, uint64_t id);
    /// Asks the head, and from a relay also warns the previous hop.
    void AskHead(const Flow& flow, const FlowEntry* entry);
    /// Stores a route, and releases the flow's packets.
    void Adopt(const Flow& flow, const NodePath& path);

    const Context& m_context;                   ///< shared by all parts
    FlowTable& m_flows;                         ///< the routes
    const PacketQueue& m_queue;                 ///< the packets that wait
    Port& m_port;                               ///< to neighbours
    Member& m_member;                           ///< to the head
    std::function<void(const Flow&)> m_onRoute; ///< see the constructor
    Detours m_detours;                          ///< local repair
    std::map<Flow, Attempt> m_attempts;         ///< the searches under way
    uint64_t m_started{0};                      ///< searches so far
    ExpiringMap<Flow, bool> m_confirmed{4096};  ///< the flows that the head has lately heard of
    Agenda m_agenda;                            ///< for the steps
};

} // namespace ns3::eqpo

#endif // EQPO_ROUTE_FINDER_H

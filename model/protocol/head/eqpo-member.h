// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MEMBER_H
#define EQPO_MEMBER_H

#include "eqpo-election.h"
#include "model/protocol/distance-vector/eqpo-distance-vector.h"

namespace ns3::eqpo
{

/// A node as a member of its cluster: it elects the head, and reports its links to it.
class Member
{
  public:
    /// Callbacks into the node's other parts.
    struct Handlers
    {
        /// Called when the head has changed.
        std::function<void()> headChanged;
        /// The node's link state.
        std::function<Report()> measure;
        /// Gets the reports that have reached this node as the head.
        std::function<void(Ipv4Address, const Report&)> toHead;
    };

    /// The references must outlive the member.
    Member(Context& context,
           LinkLayer& links,
           const DistanceVector& distanceVector,
           Handlers handlers);

    /// Processes a neighbour's HELLO.
    void Heard(const Hello& hello);
    /// Chooses the head, as a node with this radio.
    void Elect(const Radio& radio);
    /// Puts the beacon into a HELLO, and moves the route to the head into it.
    /// @param reporting what this node needs if it is the head
    void Announce(Hello& hello, Reporting reporting);
    /// Forwards a report, or hands it to this node's head.
    void Receive(const Message& message, const Report& report);

  private:
    /// Sends the head a report if one is due.
    void ReportIfDue();
    /// @return whether @p report differs notably from the last one
    bool Differs(const Report& report) const;

    Context& m_context;
    LinkLayer& m_links;
    const DistanceVector& m_distanceVector;
    Handlers m_handlers;
    Election m_election;
    Time m_electedAt;
    /// The last report, when it was sent, and the beacon of the head that it was for.
    Report m_reported;
    std::optional<Time> m_reportedAt;
    Beacon m_reportedTo;
    OneShotTimer m_reportTimer{[this] { ReportIfDue(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_MEMBER_H

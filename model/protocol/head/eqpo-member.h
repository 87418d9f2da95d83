// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MEMBER_H
#define EQPO_MEMBER_H

#include "eqpo-election.h"
#include "model/protocol/ways/eqpo-ways.h"

namespace ns3::eqpo
{

/// What every node does for its cluster: it elects the head, and reports its links there.
class Member
{
  public:
    /// How the member reaches the node's other parts.
    struct Handlers
    {
        /// Called after each change.
        std::function<void()> headChanged;
        /// The node's link state.
        std::function<Report()> measure;
        /// Gets the reports that have reached this node as the head.
        std::function<void(Ipv4Address, const Report&)> toHead;
    };

    /// The references must outlive the member.
    Member(Context& context, LinkLayer& links, const Ways& ways, Handlers handlers);

    /// Takes in a neighbour's HELLO.
    void Heard(const Hello& hello);
    /// @return whether a beacon's claimant is about to yield to this node's head
    bool Outranks(const Beacon& beacon) const;
    /// Chooses the head, as a node with this radio.
    void Elect(const Radio& radio);
    /// Puts the beacon into a HELLO, and moves the way to the head there.
    /// @param busy whether this node, if it is the head, has pinned routes
    void Announce(Hello& hello, bool busy);
    /// Takes a report one hop further.
    void Receive(const Message& message, const Report& report);

  private:
    /// Reports to the head, if it has news and its turn has come.
    void ReportIfDue();
    /// @return whether @p report would change the head's picture
    bool Differs(const Report& report) const;

    Context& m_context;
    LinkLayer& m_links;
    const Ways& m_ways;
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

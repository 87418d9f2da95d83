// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MEMBER_H
#define EQPO_MEMBER_H

#include "eqpo-election.h"
#include "eqpo-ways.h"

#include "ns3/eqpo-port.h"

namespace ns3::eqpo
{

/// What every node does for its cluster: it sends HELLOs and reports, and passes messages to the
/// head.
class Member
{
  public:
    /// How the member reaches the node's other parts.
    struct Handlers
    {
        /// Called after each change.
        std::function<void()> headChanged;
        /// Whether this node, as head, has flows to route.
        std::function<bool()> isBusy;
        /// The highest load that it has been told of.
        std::function<double()> peakLoad;
        /// How long a packet that comes now would wait behind others, in seconds.
        std::function<double()> backlogS;
    };

    /// The references must outlive the member.
    Member(Context& context,
           const Interfaces& interfaces,
           const Neighbors& neighbors,
           Ways& ways,
           Port& port,
           Handlers handlers);

    /// Sends the first HELLOs in quick succession, as after an interface has come up.
    void Introduce();
    /// Brings the next HELLO forward, since neighbours need to know of a change.
    void HurryHello();
    /// Brings the next report forward, since the head has relied on a link that has failed.
    void HurryReport();
    /// Takes in a neighbour's HELLO.
    void Receive(Ipv4Address sender, const Hello& hello);
    /// Sends a message one hop towards the head, but not back to @p sender.
    void SendUp(const Message& message, std::optional<Ipv4Address> sender = {});

    /// @return the head's main address
    Ipv4Address Head() const
    {
        return m_election.Head();
    }

    /// @return whether this node is the head
    bool IsHead() const
    {
        return Head() == m_context.self;
    }

    /// @return by how much messages to the head are spaced out, so as not to add to a congestion
    double Slowdown() const;

  private:
    /// Sends one on every interface, and schedules the next.
    void SendHello();
    void Elect();
    /// Reports to a new head, after a change, or when the last report is old.
    void ReportIfDue();
    /// Tells the head of neighbours that are gone although this node was sending to them.
    void ReportFailures(const std::vector<Link>& links);
    /// @return this node's link state
    Report Measure(const std::vector<Link>& links) const;
    /// @return whether @p report would change the head's picture
    bool Differs(const Report& report) const;

    Context& m_context;
    const Interfaces& m_interfaces;
    const Neighbors& m_neighbors;
    Ways& m_ways;
    Port& m_port;
    Handlers m_handlers;
    Election m_election;
    /// When an interface last came up, and the quick HELLOs still to be sent since.
    Time m_introducedAt;
    unsigned m_quickHellos{0};
    Time m_helloAt;
    /// The HELLOs so far, and the one that gives every neighbour a first echo, once they have
    /// settled.
    uint32_t m_hellos{0};
    uint32_t m_allEchoesAt{0};
    /// The expected transmissions to the head.
    double m_distance{INFINITY};
    /// What the present head was last told, and when.
    Report m_reported;
    std::optional<Time> m_reportedAt;
    bool m_reportIsUrgent{false};
    std::set<Ipv4Address> m_failed;
    Alarm m_helloAlarm{[this] { SendHello(); }};
    Alarm m_reportAlarm{[this] { ReportIfDue(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_MEMBER_H

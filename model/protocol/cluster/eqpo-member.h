// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MEMBER_H
#define EQPO_MEMBER_H

#include "eqpo-election.h"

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
        std::function<void()> headChanged; ///< called after each change
        std::function<bool()> isBusy;      ///< whether this node, as head, has flows to route
    };

    /// The references must outlive the member.
    Member(Context& context,
           const Interfaces& interfaces,
           const Neighbors& neighbors,
           Port& port,
           Handlers handlers);

    /// Sends the first HELLOs in quick succession, as after an interface has come up.
    void Introduce();
    /// Takes in a neighbour's HELLO.
    void Receive(const Hello& hello);
    /// Sends a message one hop towards the head.
    void SendUp(const Message& message);
    /// Tells the head that a neighbour has stopped answering.
    void ReportFailure(Ipv4Address neighbor);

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

  private:
    void SendHello();    ///< on every interface, and schedules the next
    void Elect();        ///< chooses the head again
    void ChooseParent(); ///< chooses the way to it again
    void ReportIfDue();  ///< to a new head, after a change, or when the last report is old

    /// @return this node's link state
    Report Measure() const;
    /// @return whether @p report would change the head's picture
    bool Differs(const Report& report) const;

    Context& m_context;                             ///< shared by all parts
    const Interfaces& m_interfaces;                 ///< where to send
    const Neighbors& m_neighbors;                   ///< what to report
    Port& m_port;                                   ///< how to send
    Handlers m_handlers;                            ///< the other parts
    Election m_election;                            ///< who the head is
    Time m_introducedAt;                            ///< when an interface last came up
    unsigned m_quickHellos{0};                      ///< still to be sent
    std::map<Ipv4Address, double> m_reported;       ///< each link's quality, as the head knows it
    std::optional<Time> m_reportedAt;               ///< when the present head was last told
    Alarm m_helloAlarm{[this] { SendHello(); }};    ///< the next HELLO
    Alarm m_reportAlarm{[this] { ReportIfDue(); }}; ///< the next look at the links
};

} // namespace ns3::eqpo

#endif // EQPO_MEMBER_H

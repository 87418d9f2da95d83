// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_MONITOR_H
#define EQPO_LINK_MONITOR_H

#include "eqpo-packet-history.h"

#include "ns3/eqpo-port.h"

namespace ns3::eqpo
{

/**
 * Sends probes where the device's own evidence leaves a question open: whether a doubtful link
 * works again, whether a silent relay is still there, and whether a packet without an ACK arrived.
 */
class LinkMonitor
{
  public:
    /// Where the findings go.
    struct Handlers
    {
        std::function<void(const Datagram&)> resend;
        std::function<void(const Datagram&, DropCause)> drop;
    };

    /// The references must outlive the monitor.
    LinkMonitor(const Context& context,
                Neighbors& neighbors,
                PacketHistory& history,
                Port& port,
                Handlers handlers);

    /// Notes a packet sent over @p link. A @p relay should soon be heard passing it on.
    /// @return whether the neighbour's silence has raised a question
    bool Sent(const Link& link, bool relay);
    /// Takes a data packet that the MAC gave up on. @param link on which it failed, if still known
    void Lost(const std::optional<Link>& link, const Datagram& datagram, bool expired);
    /// Probes a neighbour whose link is doubtful, unless it was probed too recently.
    void Retry(Ipv4Address node);

    void Receive(Ipv4Address origin, const Probe& probe);
    void Receive(Ipv4Address origin, const Answer& answer);

  private:
    /// Questions to one neighbour.
    struct Inquiry
    {
        /// Those that may or may not have arrived.
        std::vector<Datagram> packets;
        /// Since this time the probes have had no answer.
        Time since;
        unsigned probes{0};
    };

    /// The packets sent to a relay since it was last heard.
    struct Silence
    {
        Time since;
        unsigned packets{0};
        /// Grows if the relay turns out to be there, and only cannot be overheard.
        double patienceS{0};
    };

    struct Backoff
    {
        Time until;
        double intervals{0};
    };

    /// Starts an inquiry, unless one is under way.
    Inquiry& Inquire(Ipv4Address node);
    /// Sends the next probe, or ends the inquiry.
    void Ask(Ipv4Address node);

    const Context& m_context;
    Neighbors& m_neighbors;
    PacketHistory& m_history;
    Port& m_port;
    Handlers m_handlers;
    std::map<Ipv4Address, Inquiry> m_inquiries;
    ExpiringMap<Ipv4Address, Silence> m_silences{2048};
    ExpiringMap<Ipv4Address, Backoff> m_backoffs{2048};
    Agenda m_agenda;
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_MONITOR_H

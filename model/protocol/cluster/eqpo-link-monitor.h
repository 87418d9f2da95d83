// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_MONITOR_H
#define EQPO_LINK_MONITOR_H

#include "ns3/eqpo-datagram.h"
#include "ns3/eqpo-port.h"

namespace ns3::eqpo
{

/**
 * Finds out whether a next hop is still there, and what became of the packets that the MAC gave
 * up on. Under fading a missing ACK means neither that the link is broken nor that the packet is
 * lost, so the monitor asks.
 */
class LinkMonitor
{
  public:
    /// Where the findings go.
    struct Handlers
    {
        std::function<void(const Datagram&)> resend;          ///< a packet has not arrived
        std::function<void(const Datagram&, DropCause)> drop; ///< a packet is given up
        std::function<void(Ipv4Address)> failed;              ///< a neighbour does not answer
    };

    /// The references must outlive the monitor.
    LinkMonitor(const Context& context, Neighbors& neighbors, Port& port, Handlers handlers);

    /// Notes a packet that a neighbour has sent to this node. @return whether it has come round
    /// again
    bool Arrived(const Ipv4Header& header);
    /// Notes a packet sent to a relay, which should soon be heard passing it on.
    void SentToRelay(const Neighbor& relay);
    /// Takes a data packet that the MAC gave up on.
    void Unacknowledged(Ipv4Address node, const Datagram& datagram);
    /// Takes a data packet that has waited too long in the MAC's queue.
    void Expired(Ipv4Address node, const Datagram& datagram);
    /// Asks whether @p node is there, if a frame that the MAC gave up on makes that doubtful.
    void Doubt(Ipv4Address node);
    /// Goes on without waiting for an answer to a probe that the MAC gave up on.
    void ProbeFailed(Ipv4Address node);

    void Receive(Ipv4Address origin, const Probe& probe);   ///< answers it
    void Receive(Ipv4Address origin, const Answer& answer); ///< ends the doubt

  private:
    /// Questions to one neighbour.
    struct Inquiry
    {
        std::vector<Datagram> packets; ///< in doubt
        unsigned patience{0};          ///< how many probes in a row may go unanswered
        unsigned unanswered{0};        ///< probes since the last answer
        uint64_t step{0};              ///< tells the pending timer from earlier ones
    };

    /// Packets sent to a relay since it was last heard.
    struct Silence
    {
        Time since;          ///< when the first was sent
        unsigned packets{0}; ///< how many
    };

    /// @return whether a failed frame has most likely arrived, because its ACKs are what is weak
    bool LostOnlyAcks(const Neighbor& link) const;
    /// @return whether a failed frame has most likely not arrived, because the way there is what is
    /// weak
    bool LostData(const Neighbor& link) const;
    /// @return how many probes must go unanswered to rule out bad luck
    unsigned ProbesFor(const Neighbor& link) const;
    /// Schedules the inquiry's next step, instead of any earlier one.
    void AskAfter(Ipv4Address node, Inquiry& inquiry, Time delay);
    /// Starts an inquiry, unless one is under way.
    Inquiry& Inquire(const Neighbor& link);
    /// Sends the next probe, or ends the inquiry.
    void Ask(Ipv4Address node);
    /// Hands a packet back, unless it has been sent too often.
    void Resend(const Datagram& datagram);

    const Context& m_context;                           ///< shared by all parts
    Neighbors& m_neighbors;                             ///< learns of failures
    Port& m_port;                                       ///< for probes
    Handlers m_handlers;                                ///< see the constructor
    std::map<Ipv4Address, Inquiry> m_inquiries;         ///< by neighbour
    ExpiringMap<Ipv4Address, Silence> m_silences{2048}; ///< by relay
    ExpiringMap<uint32_t, uint8_t> m_arrivals{8192};    ///< each recent packet's TTL, by digest
    ExpiringMap<uint32_t, unsigned> m_resends{1024};    ///< by digest
    ExpiringMap<Ipv4Address, unsigned> m_blocked{
        2048};           ///< neighbours whose failed frames hold up the MAC's queue
    uint64_t m_steps{0}; ///< scheduled so far
    Agenda m_agenda;     ///< for the probes
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_MONITOR_H

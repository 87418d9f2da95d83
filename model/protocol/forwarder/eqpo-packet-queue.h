// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_QUEUE_H
#define EQPO_PACKET_QUEUE_H

#include "eqpo-datagram.h"

#include "ns3/eqpo-agenda.h"
#include "ns3/eqpo-settings.h"
#include "ns3/eqpo-traces.h"

#include <deque>

namespace ns3::eqpo
{

/// The packets of a flow that came the same way, and so can go on the same way.
struct Lane
{
    Flow flow;
    std::optional<Ipv4Address> previous;
    std::optional<uint32_t> interface;
    /// Whether they have been here before. The route has then failed them.
    bool returned{false};
};

/// Orders lanes, for tables.
inline bool
operator<(const Lane& a, const Lane& b)
{
    return std::tie(a.flow, a.previous, a.interface, a.returned) <
           std::tie(b.flow, b.previous, b.interface, b.returned);
}

/// @return the lane of a packet
inline Lane
LaneOf(const Datagram& datagram)
{
    return {FlowOf(datagram.header), datagram.previous, datagram.interface, datagram.returned};
}

/// The packets that wait for a next hop, or for their turn at the MAC, bounded in number and time.
class PacketQueue
{
  public:
    /// Gets each packet that is given up.
    using DropHandler = std::function<void(const Datagram&, DropCause)>;

    /// @param settings must outlive the queue
    PacketQueue(const Settings& settings, DropHandler onDrop);

    /// Adds a packet. When the queue is full, the longest lane loses its oldest, and a guaranteed
    /// one only if there is no other.
    void Add(Datagram datagram);
    /// Notes whether the lane is stalled: whether it lacks a next hop.
    void SetStalled(const Lane& lane, bool stalled);
    /**
     * A packet that can still be in time goes before those that have waited long. TCP's keep their
     * order.
     * @return the lane's next packet, or nullptr if it is empty or has to pause
     */
    const Datagram* Next(const Lane& lane) const;
    /// Removes that packet. If it has been stalled, the next such has to wait for @p pause.
    Datagram Take(const Lane& lane, Time pause);

    /// @return the lanes that hold packets, in turn from the one last served
    std::vector<Lane> Lanes() const;
    /// @return whether the lane holds packets
    bool Holds(const Lane& lane) const;
    /// @return whether it does, and is stalled
    bool IsStalled(const Lane& lane) const;

    /// @return the number of packets
    std::size_t Size() const
    {
        return m_size;
    }

  private:
    /// A lane's packets, oldest first; never none.
    struct Line
    {
        std::deque<Datagram> packets;
        std::optional<Time> stalledAt;
        Time pausedUntil;
    };

    using Lines = std::map<Lane, Line>;

    /// @return the position of the next packet, or the line's length
    std::size_t NextIn(const Line& line) const;
    /// @return how long a packet may wait before newer ones pass it
    Time FreshFor(const Datagram& datagram) const;
    /// @return when a packet is given up if nothing changes
    Time ExpiryOf(const Line& line, const Datagram& datagram) const;
    Datagram Remove(Lines::iterator line, std::size_t position);
    /// Gives up the packets that have waited too long.
    void Expire();

    const Settings& m_settings;
    DropHandler m_onDrop;
    Lines m_lines;
    Lane m_served;
    std::size_t m_size{0};
    Alarm m_expiry{[this] { Expire(); }};
};

} // namespace ns3::eqpo

#endif // EQPO_PACKET_QUEUE_H

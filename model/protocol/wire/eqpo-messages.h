// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGES_H
#define EQPO_MESSAGES_H

// The control messages. doc/wire-format.rst gives their bytes.

#include "ns3/eqpo-radio.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"

#include <optional>
#include <ostream>
#include <tuple>
#include <variant>
#include <vector>

namespace ns3::eqpo
{

constexpr uint16_t CONTROL_PORT = 6542;         ///< the UDP port of all control messages
constexpr std::size_t MAX_MESSAGE_BYTES = 1400; ///< so that none is fragmented
constexpr std::size_t MAX_PATH_NODES = 65;      ///< as far as the default TTL reaches
constexpr std::size_t MAX_REPORTED_LINKS = 64;  ///< a node reports its best links
constexpr std::size_t MAX_NETWORKS = 64;        ///< further addresses and networks of one node
constexpr std::size_t MAX_PROBED_PACKETS = 64;  ///< in one probe
constexpr uint8_t MAX_RANK = 31;                ///< of a claim to be head
constexpr uint8_t MAX_HALVINGS = 3;             ///< see Beacon
constexpr std::size_t MAX_WAYS = 40;            ///< in one HELLO, which so stays unfragmented
constexpr std::size_t MAX_WAY_RELAYS = 4;       ///< further on, a way is stale anyway

constexpr std::size_t MAX_ECHOES = 24;  ///< in one HELLO, beside the most ways
constexpr uint8_t MAX_ECHO_PARTS = 128; ///< see Echoes
/// A way is repeated well within the time for which its destination counts as alive.
constexpr uint8_t WAY_PARTS = 3;

/// A route, as the main addresses of its nodes.
using NodePath = std::vector<Ipv4Address>;

/// @return where @p node is on @p path, or the path's size
std::size_t PositionOn(const NodePath& path, Ipv4Address node);

/// @return the addresses, joined by '>'
std::string ToString(const NodePath& path);

/// @return whether sequence number @p a comes after @p b, allowing for wrap-around
inline bool
IsNewer(uint16_t a, uint16_t b)
{
    return a != b && static_cast<uint16_t>(a - b) < 0x8000;
}

/// The packets that share one route.
struct Flow
{
    Ipv4Address source{0U};      ///< from the IP header
    Ipv4Address destination{0U}; ///< from the IP header
    uint8_t dscp{0};             ///< the QoS class
};

/// Orders flows, for tables.
inline bool
operator<(const Flow& a, const Flow& b)
{
    return std::tie(a.source, a.destination, a.dscp) < std::tie(b.source, b.destination, b.dscp);
}

/// Writes a flow as it starts the lines of the log.
std::ostream& operator<<(std::ostream& out, const Flow& flow);

/// Addresses that are reached through a node.
struct Network
{
    Ipv4Address address{0U};  ///< any address in it
    uint8_t prefixLength{32}; ///< 32 for a single address

    /// @return whether @p other is in the network
    bool Contains(Ipv4Address other) const
    {
        return prefixLength == 0 || (address.Get() ^ other.Get()) >> (32 - prefixLength) == 0;
    }
};

/// A node's best way to a destination.
struct Way
{
    Ipv4Address destination{0U};
    /// The newest sign of life of the destination, which raises it with each HELLO.
    uint8_t round{0};
    /// Expected; infinite if the node has lost its way.
    double transmissions{INFINITY};
    /// The first nodes between the two.
    NodePath relays{};
};

/// A node's way to its cluster head.
struct Beacon
{
    Ipv4Address head{0U}; ///< the head's main address; zero if the node uses none
    uint8_t rank{0};      ///< the head's claim to its office; lower is stronger
    uint16_t round{0};    ///< the head raises it with each HELLO
    uint16_t distance{0}; ///< expected transmissions to the head, in eighths
    bool busy{false};     ///< whether the head has flows to route
    NodePath relays{};    ///< the first nodes between the two
    /// How often the nodes are to halve their messages to the head, since the network is congested.
    uint8_t halvings{0};
};

/// @return the way in a beacon
Way WayOf(const Beacon& beacon);
/// Puts a way into a beacon.
void SetWay(Beacon& beacon, const Way& way);

/// Tells a neighbour how it is heard, since a link's two directions may differ.
struct Echo
{
    Ipv4Address neighbor{0U}; ///< its main address
    double lossDb{0};         ///< on the way from there
};

/// The neighbours take turns to get their echo.
struct Echoes
{
    /// A power of two; zero if nobody's turn has come.
    uint8_t parts{0};
    /// It is the turn of the addresses that leave this remainder.
    uint8_t part{0};
    /// Unless it is full, such a node that is missing from it is not heard.
    std::vector<Echo> list{};

    /// @return whether it is the turn of @p node
    bool Covers(Ipv4Address node) const
    {
        return parts > 0 && node.Get() % parts == part;
    }
};

/// Broadcast regularly by every node.
struct Hello
{
    Time interval; ///< the sender's HelloInterval
    Radio radio;   ///< of the sending interface
    Beacon beacon; ///< the sender's way to its head
    ChannelState channel{};
    /// Whether the sender may pass a packet on where this interface does not show it.
    bool hasOtherInterfaces{false};
    /// To the destinations that have traffic.
    std::vector<Way> ways{};
    /// If set, the list is complete only for the destinations of this part; see PartOf(). Other
    /// ways that it leaves out have hardly changed.
    std::optional<uint8_t> part{};
    Echoes echoes{};
};

/// @return the part of a HELLO's ways that a destination belongs to
inline uint8_t
PartOf(Ipv4Address destination)
{
    return destination.Get() % WAY_PARTS;
}

/// A link as one of its ends measures it.
struct ReportedLink
{
    Ipv4Address neighbor{0U}; ///< the other end
    double lossDb{0};         ///< the mean path loss on the way there
    double quality{0};        ///< the chance that one attempt to send there is acknowledged
    double lifeS{INFINITY};   ///< until its signal runs out, by its trend
    double bitsPerSecond{0};  ///< of data frames; zero on a wire
    bool measured{false};     ///< whether these rest on recent traffic, and not on HELLOs alone
};

/// To the head: a node's link state.
struct Report
{
    Radio radio;                     ///< of its first Wi-Fi interface
    std::vector<Network> networks;   ///< what it stands for besides its main address
    std::vector<ReportedLink> links; ///< its neighbours
    ChannelState channel{};          ///< of the same interface, as all that follows
    Timing timing{};
    /// How long packets have lately waited in the node's queue.
    double backlogS{0};
    /// The part of its power that is the antenna's gain.
    double txGainDb{0};
    /// How far it can lower the power of data frames.
    double powerRangeDb{0};
};

/// To the head: a neighbour that the origin was sending to is gone.
struct Failure
{
    Ipv4Address neighbor{0U}; ///< which
};

/// To the head: a flow enters the network at the origin.
struct Request
{
    Flow flow;                              ///< which
    NodePath path;                          ///< the route in use; empty if there is none
    uint16_t bytes{REFERENCE_PACKET_BYTES}; ///< the mean size of its IP packets
};

/// To the head: packets are stranded at a relay.
struct Rescue
{
    Flow flow;        ///< whose
    NodePath visited; ///< where they have been, up to the origin
};

/// Travels a route backwards, so that each node's successors are ready before it switches.
struct Install
{
    Flow flow;        ///< whose route
    NodePath path;    ///< the route
    uint8_t first{0}; ///< the position at which it stops
};

/// Takes an Install from the head to the last node of its route.
struct Carry
{
    Install install; ///< what is carried
    NodePath way;    ///< from the head to that node
};

/// To the previous hop: the origin cannot take a flow any further.
struct Break
{
    Flow flow; ///< which
};

/// Flooded: the origin has packets and no way, and calls for the destination.
struct Detour
{
    Flow flow;     ///< whose packets
    NodePath path; ///< that this copy has come, from the origin on
};

/// Travels back the path of a Detour, and shows each node a way.
struct Offer
{
    Flow flow;        ///< whose packets
    NodePath path;    ///< from the caller to the origin
    uint8_t round{0}; ///< as in a Way
};

/// To a neighbour: is it there, and did these packets arrive?
struct Probe
{
    std::vector<uint32_t> digests; ///< of the packets in doubt
};

/// The answer to a Probe.
struct Answer
{
    std::vector<uint32_t> arrived; ///< digests of packets that came
    std::vector<uint32_t> missing; ///< digests of those that did not
};

/// To a flow's source, back the way of its packets: the origin loses them to congestion.
struct Excess
{
    Flow flow;       ///< whose packets
    double share{0}; ///< of those that have lately come to the origin
};

/// The content of a message. Its index, plus one, is the type on the wire.
using Body = std::variant<Hello,
                          Report,
                          Failure,
                          Request,
                          Rescue,
                          Carry,
                          Install,
                          Break,
                          Detour,
                          Offer,
                          Probe,
                          Answer,
                          Excess>;

/// A control message. Relays leave all of it unchanged except the sender, and the path of a Detour.
struct Message
{
    Ipv4Address origin{0U};            ///< the main address of its author
    uint16_t sequence{0};              ///< counts the author's messages
    std::optional<Ipv4Address> sender; ///< the last hop's main address, if not the IP source
    Body body;                         ///< the content
};

/// Why a control message is dropped.
enum class MessageFault
{
    TRUNCATED,    ///< it ends too early
    OVERSIZED,    ///< it goes on past its end, or a list in it is too long
    UNKNOWN_TYPE, ///< no such message exists
    INVALID,      ///< a field has an impossible value
    DUPLICATE,    ///< it has been received before
    STALE         ///< a newer one has been received
};

/// @param source of the IP packet; addresses are written as their distance from it
/// @return the message's bytes
std::vector<uint8_t> Encode(const Message& message, Ipv4Address source);

/// @return the message in @p bytes, which came in an IP packet from @p source, or what is wrong
/// with them
std::variant<Message, MessageFault> Decode(const std::vector<uint8_t>& bytes, Ipv4Address source);

} // namespace ns3::eqpo

#endif // EQPO_MESSAGES_H

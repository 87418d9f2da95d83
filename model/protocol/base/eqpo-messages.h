// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGES_H
#define EQPO_MESSAGES_H

// The control messages. doc/wire-format.rst gives their bytes.

#include "ns3/eqpo-power-margin.h"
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
constexpr uint8_t MAX_RANK = 31;                ///< of a claim to be head
constexpr std::size_t MAX_WAYS = 40;            ///< in one HELLO, which so stays unfragmented
constexpr std::size_t MAX_ECHOES = 24;          ///< in one HELLO, beside the most ways
constexpr uint8_t MAX_ECHO_PARTS = 128;         ///< see Echoes
constexpr double DISTANCE_STEPS = 8;            ///< a way's transmissions are sent in eighths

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

/// @return whether round @p a comes after @p b. Rounds wrap, so those that are more than a third of
/// their circle apart are not compared.
inline bool
IsLaterRound(uint8_t a, uint8_t b)
{
    return a != b && static_cast<uint8_t>(a - b) <= UINT8_MAX / 3;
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

/// A network that some node is a gateway to.
struct KnownNetwork
{
    Network network;
    /// For how many more HELLO intervals that is to be believed.
    uint8_t intervals{0};
};

/// A node's best way to a destination.
struct Way
{
    Ipv4Address destination{0U};
    /// The destination raises it once in each HELLO interval, and when it is called.
    uint8_t round{0};
    /// Expected; infinite if the node has lost its way.
    double transmissions{INFINITY};
};

/// A node's way to its cluster head.
struct Beacon
{
    Ipv4Address head{0U}; ///< the head's main address; zero if the node uses none
    uint8_t rank{0};      ///< the head's claim to its office; lower is stronger
    uint16_t round{0};    ///< as in a Way
    uint16_t distance{0}; ///< expected transmissions to the head, in eighths
    bool busy{false};     ///< whether the head has pinned routes; see Install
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

/// The most airtime that a flow may take in a second; infinite for no limit. See FairShare.
struct AirtimeLimits
{
    /// What the sender needs for its packets to be in time, and the least that a neighbour needs.
    double own{INFINITY};
    double nearby{INFINITY};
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
    Echoes echoes{};
    AirtimeLimits limits{};
    std::vector<KnownNetwork> networks{};
};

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

/// One direction of a link, as the node that sends on it measures it.
struct Leg
{
    Ipv4Address from{0U}; ///< that node
    ReportedLink link;    ///< with a quality of zero if it has failed
};

/// Why a guaranteed flow is admitted, or refused.
enum class Ruling : uint8_t
{
    FITS,      ///< admitted: the air can carry it beside the flows that were admitted before
    UNCHECKED, ///< admitted: its policy has Admission off
    NO_HEAD,   ///< no head has answered, or UseHead is off
    NO_ROUTE,  ///< the head knows of none
    TOO_SLOW,  ///< even alone it would miss its deadline or its share, on every route
    NO_AIR     ///< it would miss them beside the admitted flows, or make one of those miss them
};

/// @return whether a flow with this ruling is admitted
inline bool
Admits(Ruling ruling)
{
    return ruling == Ruling::FITS || ruling == Ruling::UNCHECKED;
}

/// Writes the reason in words.
std::ostream& operator<<(std::ostream& out, Ruling ruling);

/// What the source of a guaranteed flow tells the head.
struct Demand
{
    double packetsPerSecond{0};     ///< as it has measured them
    std::optional<Ruling> ruling{}; ///< the last that it has had
    double ageS{0};                 ///< of that ruling

    /// @return whether the source has been told so
    bool IsRefused() const
    {
        return ruling && !Admits(*ruling);
    }
};

/// Asks the head for a route. It first follows the ways of the flow's packets, and then those to
/// the head, and notes each link.
struct Request
{
    Flow flow;                              ///< which
    NodePath path;                          ///< the route in use; empty if there is none
    uint16_t bytes{REFERENCE_PACKET_BYTES}; ///< the mean size of its IP packets; zero if not known
    Ipv4Address first{0U};                  ///< where the route is to start
    Ipv4Address last{0U};                   ///< where it is to end; zero until that is found
    std::vector<Leg> legs{};                ///< the links noted so far
    /// How many of those, from the end, it has passed on the way to its present goal.
    uint8_t passed{0};
    std::optional<Demand> demand{}; ///< of a guaranteed flow
};

/// Goes from the head to the nearest node of a route, and from there towards both ends.
struct Install
{
    Flow flow;        ///< whose route
    NodePath path;    ///< the route
    uint8_t first{0}; ///< the position of that node
    /// Whether the route serves another aim than the ways do, so that no cheaper way replaces it.
    bool pinned{false};
    /// The nodes that it still has to pass after the receiver, up to that one.
    NodePath approach{};
    /// The power of each hop.
    PowerMargins margins{};
    /// For a guaranteed flow. A refusal goes only to the first node, and its path is no route.
    std::optional<Ruling> ruling{};
};

/// To the previous hop, and so on to the source: a route is given up.
struct Break
{
    Flow flow;   ///< whose
    Leg cause{}; ///< the link at which that was decided
};

/// A call: the origin has packets, and no way that it may take.
struct Detour
{
    Flow flow;     ///< from the origin to the destination that it seeks
    NodePath path; ///< that this copy has come, from the origin on
    /// A way must be from a later round than this.
    std::optional<uint8_t> round{};
    /// Whether all nodes pass it on, and not only those that ways lead to.
    bool flooded{false};
    /// Whether even those do which have heard it from several neighbours.
    bool full{false};
};

/// Travels back the path of a call, and shows each node a way.
struct Offer
{
    Flow flow;               ///< that of the call
    NodePath path;           ///< from the caller to the origin
    uint8_t round{0};        ///< of the sender's way
    double transmissions{0}; ///< of that way
};

/// To a neighbour: is it there?
struct Probe
{
};

/// The answer to a Probe.
struct Answer
{
};

/// The content of a message.
using Body = std::variant<Hello, Report, Request, Install, Break, Detour, Offer, Probe, Answer>;

/// @return the number of a message's type on the wire
uint8_t TypeOf(const Body& body);

/// A control message. Relays leave its origin and its sequence number as they are.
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

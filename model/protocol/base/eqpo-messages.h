// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MESSAGES_H
#define EQPO_MESSAGES_H

// The control messages. doc/wire-format.rst gives their bytes.

#include "ns3/eqpo-radio.h"
#include "ns3/header.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"

#include <cmath>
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
constexpr std::size_t MAX_ADDED_OBJECTIVES = 6; ///< beside the three of a front
constexpr uint8_t MAX_RANK = 31;                ///< of a candidate for head
constexpr std::size_t MAX_UPDATES = 40;         ///< routes per HELLO, so that it is not fragmented
constexpr std::size_t MAX_IHUS = 24;            ///< per HELLO, in addition to MAX_UPDATES routes
constexpr uint8_t MAX_IHU_PARTS = 128;          ///< see IhuList
constexpr int64_t MIN_WAKE_WINDOW_MS = 3;       ///< room for a frame between the guard times
constexpr double DISTANCE_STEPS = 8;            ///< the ETX of a route is sent in eighths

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

/// @return whether route sequence number @p a is newer than @p b. They wrap, so two that are more
/// than a third of the range apart are not comparable.
inline bool
IsNewerSeqno(uint8_t a, uint8_t b)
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
    /// Its remaining lifetime, in HELLO intervals.
    uint8_t intervals{0};
};

/// A node's best distance-vector route to a destination, as it advertises it.
struct RouteUpdate
{
    Ipv4Address destination{0U};
    /// The destination increments it once per HELLO interval, and when a route request needs it.
    uint8_t seqno{0};
    /// Infinite if the node has lost its route.
    double etx{INFINITY};
};

/// How closely the head needs to follow the nodes' links.
enum class Reporting : uint8_t
{
    RARE,     ///< flow requests bring it the links that matter
    PERIODIC, ///< admission control needs to know who hears whom
    ON_CHANGE ///< it maintains pinned routes; see Install
};

/// A node's route to its cluster head.
struct Beacon
{
    RouteUpdate route;                    ///< to the head
    uint8_t rank{0};                      ///< the head's rank in the election; the lowest wins
    Reporting reporting{Reporting::RARE}; ///< what the head asks of its members

    /// @return the head's main address; zero if the node uses none
    Ipv4Address Head() const
    {
        return route.destination;
    }
};

/// "I heard you", as in Babel. It gives a neighbour the path loss of its frames, since the two
/// directions of a link may differ.
struct Ihu
{
    Ipv4Address neighbor{0U}; ///< its main address
    double pathLossDb{0};     ///< from that neighbour to this node
};

/// The IHUs of one HELLO. The neighbours are split into parts by address, and each HELLO covers one
/// part.
struct IhuList
{
    /// The number of parts, a power of two; zero if the HELLO has no IHUs.
    uint8_t parts{0};
    /// This HELLO covers the addresses that leave this remainder.
    uint8_t part{0};
    /// A covered node that is missing from the list is not heard, unless the list is full.
    std::vector<Ihu> list{};

    /// @return whether @p node belongs to this part
    bool Covers(Ipv4Address node) const
    {
        return parts > 0 && node.Get() % parts == part;
    }
};

/// The most airtime that a flow may take in a second; infinite for no limit. See FairShare.
struct AirtimeLimits
{
    /// The limit that the sender has set, and the lowest that its neighbours have set.
    double own{INFINITY};
    double nearby{INFINITY};
};

/// Broadcast regularly by every node.
struct Hello
{
    static constexpr uint8_t TYPE = 1; ///< on the wire

    Time interval{Seconds(1)}; ///< the sender's HelloInterval
    Radio radio;               ///< of the sending interface
    Beacon beacon;             ///< the sender's route to its head
    ChannelState channel{};
    /// Whether the sender may forward packets on another interface, where they are not overheard.
    bool hasOtherInterfaces{false};
    /// Routes to the destinations that have traffic.
    std::vector<RouteUpdate> updates{};
    IhuList ihus{};
    AirtimeLimits limits{};
    std::vector<KnownNetwork> networks{};
};

/// A link as one of its ends measures it.
struct ReportedLink
{
    Ipv4Address neighbor{0U};   ///< the other end
    double pathLossDb{0};       ///< the mean path loss towards the neighbour
    double quality{0};          ///< the probability that an attempt is acknowledged
    double lifetimeS{INFINITY}; ///< predicted from the signal's trend
    double bitsPerSecond{0};    ///< of data frames; zero on a wire
    bool measured{false};       ///< whether based on recent traffic, not on HELLOs alone
    /// Of the added objectives, in their order. Those that are missing at the end are zero.
    std::vector<float> values{};
};

/// A node's link state, sent to the head.
struct Report
{
    static constexpr uint8_t TYPE = 2; ///< on the wire

    Radio radio;                     ///< of its first Wi-Fi interface
    std::vector<Network> networks;   ///< its further addresses and networks
    std::vector<ReportedLink> links; ///< its neighbours
    ChannelState channel{};          ///< of the same interface, as are the fields below
    Timing timing{};
    /// How long packets have lately waited in the node's queue.
    double backlogS{0};
    /// The part of its power that is the antenna's gain.
    double txGainDb{0};
    /// How far it can lower the power of data frames.
    double powerRangeDb{0};
    /// Whether it passes on the packets of others.
    bool relays{true};
};

/// One direction of a link, as the node that sends on it measures it.
struct LinkRecord
{
    Ipv4Address from{0U}; ///< that node
    ReportedLink link;    ///< with a quality of zero if it has failed
};

/// Why a guaranteed flow is admitted, or refused.
enum class Ruling : uint8_t
{
    FITS,      ///< admitted: the channel can carry it beside the flows admitted before
    UNCHECKED, ///< admitted: its policy has Admission off
    NO_HEAD,   ///< no head has answered, or UseHead is off
    NO_ROUTE,  ///< the head knows no route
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

/// What the source of a guaranteed flow reports to the head.
struct Demand
{
    double packetsPerSecond{0};     ///< as measured at the source
    std::optional<Ruling> ruling{}; ///< the last that the source has received
    double ageS{0};                 ///< of that ruling

    /// @return whether the source knows that the flow is refused
    bool IsRefused() const
    {
        return ruling && !Admits(*ruling);
    }
};

/// Asks the head for a flow route. It follows the distance-vector routes, first to the flow's
/// destination and then to the head, and records each link.
struct FlowRequest
{
    static constexpr uint8_t TYPE = 3; ///< on the wire

    Flow flow;                              ///< the flow that needs a route
    NodePath path;                          ///< the route in use; empty if there is none
    uint16_t bytes{REFERENCE_PACKET_BYTES}; ///< the mean size of its IP packets; zero if not known
    Ipv4Address first{0U};                  ///< where the route is to start
    Ipv4Address last{0U};                   ///< where it is to end; zero until that is found
    std::vector<LinkRecord> records{};      ///< the links recorded so far
    /// How many of the last records belong to the current stage: towards the destination, or
    /// towards the head.
    uint8_t passed{0};
    std::optional<Demand> demand{}; ///< of a guaranteed flow
};

/// Installs a flow route. It goes from the head to the nearest node of the route, and from there
/// towards both ends.
struct Install
{
    static constexpr uint8_t TYPE = 4; ///< on the wire

    Flow flow;        ///< the flow that gets the route
    NodePath path;    ///< the route
    uint8_t first{0}; ///< the position of the nearest node
    /// Whether the route is pinned: it optimises something other than ETX, so a cheaper
    /// distance-vector route must not replace it.
    bool pinned{false};
    /// The nodes between the receiver and the nearest node of the route, the latter included.
    NodePath approach{};
    /// The power of each hop.
    PowerMargins margins{};
    /// For a guaranteed flow. A refusal goes only to the first node, and its path is no route.
    std::optional<Ruling> ruling{};
    /// Whether the route is not the optimiser's, which has found none.
    bool fallback{false};
};

/// Reports that a flow route is given up. It travels hop by hop back to the source.
struct RouteError
{
    static constexpr uint8_t TYPE = 5; ///< on the wire

    Flow flow;          ///< the flow whose route is given up
    LinkRecord cause{}; ///< the link that caused it
};

/// Asks for a distance-vector route: the origin has packets, but no feasible route. It combines
/// AODV's route request with Babel's seqno request.
struct RouteRequest
{
    static constexpr uint8_t TYPE = 6; ///< on the wire

    Flow flow;     ///< from the origin to the destination that it seeks
    NodePath path; ///< that this copy has travelled, from the origin on
    /// If set, only a route with a newer sequence number is of use.
    std::optional<uint8_t> seqno{};
    /// Whether it is flooded. Otherwise it is unicast towards the destination.
    bool flooded{false};
    /// Whether nodes rebroadcast it even after hearing it from several neighbours.
    bool full{false};
};

/// Answers a route request. It travels back along the request's path, and gives each node a route.
struct RouteReply
{
    static constexpr uint8_t TYPE = 7; ///< on the wire

    Flow flow;        ///< that of the request
    NodePath path;    ///< from the requester to the node that replies
    uint8_t seqno{0}; ///< of the sender's route
    double etx{0};    ///< of the sender's route
};

/// Tests whether a neighbour is still reachable.
struct Probe
{
    static constexpr uint8_t TYPE = 8; ///< on the wire
};

/// The answer to a Probe.
struct Answer
{
    static constexpr uint8_t TYPE = 9; ///< on the wire
};

/// Carries its sender's SleepState between HELLOs.
struct Wake
{
    static constexpr uint8_t TYPE = 10; ///< on the wire
};

/// When a node is awake; see PowerSave.
struct SleepState
{
    Time clock;    ///< the sender's, as it hands the message to its MAC
    Time interval; ///< a wake window opens at each multiple of it, by that clock
    Time window;   ///< how long it stays open
    /// For how long the receivers are asked to stay awake. A Wake that asks for any is answered.
    Time request;
    /// For how long the sender will not fall asleep; nothing if it never does.
    std::optional<Time> awakeFor;
};

/// The content of a message.
using Body = std::variant<Hello,
                          Report,
                          FlowRequest,
                          Install,
                          RouteError,
                          RouteRequest,
                          RouteReply,
                          Probe,
                          Answer,
                          Wake>;

/// @return the number of a message's type on the wire
uint8_t TypeOf(const Body& body);

/// A control message. Relays leave its origin and its sequence number as they are.
struct Message
{
    Ipv4Address origin{0U};            ///< the main address of the originator
    uint16_t sequence{0};              ///< counts the originator's messages
    std::optional<Ipv4Address> sender; ///< the last hop's main address, if not the IP source
    Body body;                         ///< the content
    /// In a Hello or a Wake, once the sender knows of any node that sleeps.
    std::optional<SleepState> sleep{};
};

/// Why a control message is dropped.
enum class MessageFault
{
    TRUNCATED,    ///< it ends too early
    OVERSIZED,    ///< it, or a list in it, is too long
    UNKNOWN_TYPE, ///< no such message exists
    INVALID,      ///< a field has an impossible value
    DUPLICATE,    ///< it has been received before
    STALE         ///< a newer one has been received
};

/// Writes a message's type and main fields.
std::ostream& operator<<(std::ostream& out, const Message& message);
/// Writes the fault in words.
std::ostream& operator<<(std::ostream& out, MessageFault fault);

/// A control message in a packet. It is the whole payload of its UDP datagram.
class MessageHeader : public Header
{
  public:
    /// @return the TypeId
    static TypeId GetTypeId();

    MessageHeader() = default;
    /// Encodes @p message. Its figures are rounded.
    explicit MessageHeader(Message message);

    /// @return the message as a receiver reads it, or what is wrong with its bytes
    std::variant<Message, MessageFault> GetMessage() const;

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    uint32_t Deserialize(Buffer::Iterator start, Buffer::Iterator end) override;
    void Print(std::ostream& out) const override;

  private:
    std::vector<uint8_t> m_bytes; ///< as on the wire
};

} // namespace ns3::eqpo

#endif // EQPO_MESSAGES_H

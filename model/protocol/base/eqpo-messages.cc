// SPDX-License-Identifier: GPL-2.0-only

// Each message's layout is written once, in a Fields() function that both a Writer and a Reader
// run.

#include "eqpo-messages.h"

#include <algorithm>
#include <array>
#include <set>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

/// In the order of Body.
constexpr std::array<uint8_t, std::variant_size_v<Body>> TYPES{1, 2, 4, 7, 8, 9, 10, 11, 12};
constexpr uint8_t HAS_SENDER = 0x80;
constexpr double LOWEST_TX_POWER_DBM = -30;
constexpr double LOWEST_NOISE_DBM = -140;
constexpr double LOWEST_GAIN_DB = -60;
constexpr double LOWEST_IHU_DB = 30;

class Writer
{
  public:
    static constexpr bool READS = false;

    template <typename Integer>
    void Fixed(Integer& value)
    {
        for (int shift = 8 * (sizeof(Integer) - 1); shift >= 0; shift -= 8)
        {
            bytes.push_back(static_cast<uint8_t>(value >> shift));
        }
    }

    void Varint(uint32_t& value)
    {
        uint32_t rest = value;
        for (; rest >= 0x80; rest >>= 7)
        {
            bytes.push_back(static_cast<uint8_t>(rest | 0x80));
        }
        bytes.push_back(static_cast<uint8_t>(rest));
    }

    bool Require(bool /* condition */, MessageFault /* otherwise */)
    {
        return true;
    }

    uint32_t source{0};
    uint32_t origin{0};
    std::vector<uint8_t> bytes;
};

/// After the first fault it reads zeros, and keeps that fault.
class Reader
{
  public:
    static constexpr bool READS = true;

    explicit Reader(const std::vector<uint8_t>& bytes)
        : m_bytes(bytes)
    {
    }

    template <typename Integer>
    void Fixed(Integer& value)
    {
        value = 0;
        for (std::size_t i = 0; i < sizeof(Integer); ++i)
        {
            value = static_cast<Integer>(value << 8 | Next());
        }
    }

    void Varint(uint32_t& value)
    {
        value = 0;
        for (unsigned shift = 0;; shift += 7)
        {
            const uint32_t byte = Next();
            if (!Require(shift < 28 || byte < 0x10, MessageFault::INVALID))
            {
                return;
            }
            value |= (byte & 0x7f) << shift;
            if (byte < 0x80)
            {
                return;
            }
        }
    }

    bool Require(bool condition, MessageFault otherwise)
    {
        if (!condition && !fault)
        {
            fault = otherwise;
        }
        return !fault;
    }

    bool AtEnd() const
    {
        return m_position == m_bytes.size();
    }

    uint32_t source{0};
    uint32_t origin{0};
    std::optional<MessageFault> fault;

  private:
    uint8_t Next()
    {
        return Require(!AtEnd(), MessageFault::TRUNCATED) ? m_bytes[m_position++] : 0;
    }

    const std::vector<uint8_t>& m_bytes;
    std::size_t m_position{0};
};

uint32_t
Quantize(double steps, uint32_t most)
{
    return steps > 0 ? static_cast<uint32_t>(std::lround(std::min<double>(steps, most))) : 0;
}

/// A level in steps of half a dB.
template <typename Io>
void
Level(Io& io, double& dbm, double lowestDbm)
{
    auto code = static_cast<uint8_t>(Quantize(2 * (dbm - lowestDbm), UINT8_MAX));
    io.Fixed(code);
    dbm = lowestDbm + code / 2.0;
}

/// A quantity on a logarithmic scale in one byte, whose ends stand for zero and infinity.
template <typename Io>
void
Scaled(Io& io, double& value, double least, double stepsPerDoubling)
{
    auto code =
        static_cast<uint8_t>(Quantize(stepsPerDoubling * std::log2(value / least), UINT8_MAX));
    io.Fixed(code);
    value = code == UINT8_MAX ? INFINITY : least * std::exp2(code / stepsPerDoubling);
    value = code == 0 ? 0 : value;
}

/// From a microsecond to 2.5 s, to within 3%.
template <typename Io>
void
Duration(Io& io, double& seconds)
{
    seconds = std::min(seconds, 2.0);
    Scaled(io, seconds, 1e-6, 12);
    io.Require(std::isfinite(seconds), MessageFault::INVALID);
    seconds = std::min(seconds, 2.0);
}

/// Up to eight flags in one byte, the first in its lowest bit.
template <typename Io, typename... Flag>
void
Flags(Io& io, Flag&... flags)
{
    uint8_t byte = 0;
    unsigned bit = 0;
    ((byte |= static_cast<uint8_t>(flags) << bit++), ...);
    io.Fixed(byte);
    bit = 0;
    ((flags = (byte >> bit++ & 1) != 0), ...);
}

template <typename Io, typename Integer>
void
Bounded(Io& io, Integer& value, uint32_t least, uint32_t most)
{
    auto wide = static_cast<uint32_t>(value);
    io.Varint(wide);
    io.Require(least <= wide && wide <= most, MessageFault::INVALID);
    value = static_cast<Integer>(wide);
}

/// The offset from the packet's source address, with the sign in the lowest bit. It is usually one
/// byte.
template <typename Io>
void
Fields(Io& io, Ipv4Address& address)
{
    const uint32_t difference = address.Get() - io.source;
    uint32_t code = (difference << 1) ^ (0 - (difference >> 31));
    io.Varint(code);
    address.Set(io.source + ((code >> 1) ^ (0 - (code & 1))));
}

template <typename Io>
void
Fields(Io& io, Network& network)
{
    Fields(io, network.address);
    Bounded(io, network.prefixLength, 0, 32);
}

template <typename Io>
void
Fields(Io& io, KnownNetwork& known)
{
    Fields(io, known.network);
    io.Fixed(known.intervals);
}

/// Ten bits of path loss in quarters of a dB, and six of ln(ETX) on a logarithmic scale.
template <typename Io>
void
Fields(Io& io, ReportedLink& link)
{
    Fields(io, link.neighbor);
    auto code = static_cast<uint16_t>(Quantize(4 * link.pathLossDb, 1023) << 6 |
                                      Quantize(5 * (std::log2(-std::log(link.quality)) + 8), 63));
    io.Fixed(code);
    link.pathLossDb = (code >> 6) / 4.0;
    link.quality = std::exp(-std::exp2((code & 63) / 5.0 - 8));
}

template <typename Io>
void
Fields(Io& io, Ihu& ihu)
{
    Fields(io, ihu.neighbor);
    Level(io, ihu.pathLossDb, LOWEST_IHU_DB);
}

template <typename Io>
void Fields(Io& io, RouteUpdate& update);

template <typename Io, typename Item>
void
Items(Io& io, std::vector<Item>& items, std::size_t count, std::size_t most)
{
    if (io.Require(count <= most, MessageFault::OVERSIZED))
    {
        items.resize(count);
        for (Item& item : items)
        {
            Fields(io, item);
        }
    }
}

template <typename Io, typename Item>
void
List(Io& io, std::vector<Item>& items, std::size_t most)
{
    auto count = static_cast<uint8_t>(items.size());
    io.Fixed(count);
    Items(io, items, count, most);
}

template <typename Io>
void
PathOfAtLeast(Io& io, NodePath& path, std::size_t least)
{
    List(io, path, MAX_PATH_NODES);
    if constexpr (Io::READS)
    {
        io.Require(path.size() >= least && std::set(path.begin(), path.end()).size() == path.size(),
                   MessageFault::INVALID);
    }
}

template <typename Io>
void
RequireOriginAt(Io& io, const NodePath& path, std::size_t position)
{
    io.Require(position < path.size() && path[position].Get() == io.origin, MessageFault::INVALID);
}

template <typename Io>
void
Fields(Io& io, Flow& flow)
{
    Fields(io, flow.source);
    Fields(io, flow.destination);
    Bounded(io, flow.dscp, 0, 63);
}

template <typename Io>
void
Fields(Io& io, Radio& radio)
{
    Level(io, radio.txPowerDbm, LOWEST_TX_POWER_DBM);
    Level(io, radio.dataSensitivityDbm, LOWEST_NOISE_DBM);
    Level(io, radio.ackSensitivityDbm, LOWEST_NOISE_DBM);
    Level(io, radio.noiseDbm, LOWEST_NOISE_DBM);
}

/// Four flags, of which the caller gives the last, and above them the load in fifteenths.
template <typename Io>
void
Fields(Io& io, ChannelState& channel, bool& flag)
{
    const uint32_t steps = Quantize(15 * channel.load, 15);
    std::array<bool, 4> load{(steps & 1) != 0,
                             (steps & 2) != 0,
                             (steps & 4) != 0,
                             (steps & 8) != 0};
    Flags(io,
          channel.fades,
          channel.dataAtHelloPower,
          channel.acksAtHelloPower,
          flag,
          load[0],
          load[1],
          load[2],
          load[3]);
    channel.load = (int{load[0]} + 2 * int{load[1]} + 4 * int{load[2]} + 8 * int{load[3]}) / 15.0;
}

uint16_t
DistanceOf(double etx)
{
    return std::isinf(etx) ? UINT16_MAX : Quantize(DISTANCE_STEPS * etx, UINT16_MAX - 1);
}

double
EtxOfDistance(uint16_t distance)
{
    return distance == UINT16_MAX ? INFINITY : distance / double{DISTANCE_STEPS};
}

/// The ETX in eighths, plus one, so that infinity wraps to zero and takes only one byte.
template <typename Io>
void
Distance(Io& io, double& etx)
{
    auto code = static_cast<uint16_t>(DistanceOf(etx) + 1);
    Bounded(io, code, 0, UINT16_MAX);
    etx = EtxOfDistance(code - 1);
}

template <typename Io>
void
Fields(Io& io, RouteUpdate& update)
{
    Fields(io, update.destination);
    io.Fixed(update.seqno);
    Distance(io, update.etx);
}

/// MAX_RANK means that the node has no head, and no further field follows.
template <typename Io>
void
Fields(Io& io, Beacon& beacon)
{
    const uint8_t rank =
        beacon.head.IsAny() ? MAX_RANK : std::min<uint8_t>(beacon.rank, MAX_RANK - 1);
    auto code = static_cast<uint8_t>(rank | static_cast<uint8_t>(beacon.reporting) << 6);
    io.Fixed(code);
    beacon.rank = code & MAX_RANK;
    beacon.reporting = static_cast<Reporting>(code >> 6);
    io.Require(beacon.reporting <= Reporting::ON_CHANGE, MessageFault::INVALID);
    if (beacon.rank != MAX_RANK)
    {
        RouteUpdate update = UpdateOf(beacon);
        Fields(io, update);
        io.Require(!update.destination.IsAny(), MessageFault::INVALID);
        beacon.head = update.destination;
        SetUpdate(beacon, update);
    }
}

/// The highest bit of the first byte is the number of parts, and those below it are the part.
template <typename Io>
void
Fields(Io& io, IhuList& ihus)
{
    auto code = static_cast<uint8_t>(ihus.parts + ihus.part);
    io.Fixed(code);
    ihus.parts = code > 0 ? 1 << std::ilogb(code) : 0;
    ihus.part = code - ihus.parts;
    if (code > 0)
    {
        List(io, ihus.list, MAX_IHUS);
    }
}

template <typename Io>
void
Fields(Io& io, Hello& hello)
{
    int64_t code = 4 * hello.interval.GetMilliSeconds() + (hello.networks.empty() ? 0 : 2) +
                   (std::isfinite(std::min(hello.limits.own, hello.limits.nearby)) ? 1 : 0);
    Bounded(io, code, 4, 4 * 3600000 + 3);
    hello.interval = MilliSeconds(code / 4);
    Fields(io, hello.radio);
    Fields(io, hello.beacon);
    Fields(io, hello.channel, hello.hasOtherInterfaces);
    List(io, hello.updates, MAX_UPDATES);
    Fields(io, hello.ihus);
    if ((code & 1) != 0)
    {
        for (double* limit : {&hello.limits.own, &hello.limits.nearby})
        {
            Scaled(io, *limit, 0.001, 16);
            io.Require(*limit > 0, MessageFault::INVALID);
        }
    }
    if ((code & 2) != 0)
    {
        List(io, hello.networks, MAX_NETWORKS);
    }
}

/// What is the same for all links, or has its usual value, is sent once or not at all.
template <typename Io>
void
Links(Io& io, std::vector<ReportedLink>& links, std::size_t most)
{
    List(io, links, most);
    const auto any = [&](auto test) { return std::any_of(links.begin(), links.end(), test); };
    bool lifetimes = any([](const ReportedLink& link) { return std::isfinite(link.lifetimeS); });
    bool rates =
        any([&](const ReportedLink& link) { return link.bitsPerSecond != links[0].bitsPerSecond; });
    bool measured = any([](const ReportedLink& link) { return link.measured; });
    if (!links.empty())
    {
        Flags(io, lifetimes, rates, measured);
    }
    for (std::size_t first = 0; measured && first < links.size(); first += 8)
    {
        const std::size_t count = std::min<std::size_t>(8, links.size() - first);
        uint8_t bits = 0;
        for (std::size_t i = 0; i < count; ++i)
        {
            bits |= static_cast<uint8_t>(links[first + i].measured) << i;
        }
        io.Fixed(bits);
        for (std::size_t i = 0; i < count; ++i)
        {
            links[first + i].measured = (bits >> i & 1) != 0;
        }
    }
    for (ReportedLink& link : links)
    {
        if (lifetimes)
        {
            Scaled(io, link.lifetimeS, 0.1, 20);
        }
        if (rates || &link == links.data())
        {
            Scaled(io, link.bitsPerSecond, 1e5, 15);
            io.Require(std::isfinite(link.bitsPerSecond), MessageFault::INVALID);
        }
        link.bitsPerSecond = (rates ? link : links[0]).bitsPerSecond;
    }
}

template <typename Io>
void
LinkRecords(Io& io, std::vector<LinkRecord>& records)
{
    std::vector<ReportedLink> links;
    links.reserve(records.size());
    for (const LinkRecord& record : records)
    {
        links.push_back(record.link);
    }
    Links(io, links, MAX_PATH_NODES);
    records.resize(links.size());
    for (std::size_t i = 0; i < records.size(); ++i)
    {
        Fields(io, records[i].from);
        records[i].link = links[i];
        io.Require(records[i].from != links[i].neighbor, MessageFault::INVALID);
    }
}

template <typename Io>
void
Fields(Io& io, Report& report)
{
    Fields(io, report.radio);
    List(io, report.networks, MAX_NETWORKS);
    Links(io, report.links, MAX_REPORTED_LINKS);
    for (const ReportedLink& link : report.links)
    {
        io.Require(link.neighbor.Get() != io.origin, MessageFault::INVALID);
    }
    bool power = report.txGainDb != 0 || report.powerRangeDb != 0;
    Fields(io, report.channel, power);
    report.channel.spreadDb = std::min(report.channel.spreadDb, 60.0);
    Scaled(io, report.channel.spreadDb, 0.01, 20);
    io.Require(std::isfinite(report.channel.spreadDb), MessageFault::INVALID);
    if (power)
    {
        Level(io, report.txGainDb, LOWEST_GAIN_DB);
        Level(io, report.powerRangeDb, 0);
    }
    Timing& timing = report.timing;
    for (double* seconds :
         {&timing.preambleS, &timing.controlS, &timing.gapsS, &timing.backoffS, &report.backlogS})
    {
        Duration(io, *seconds);
    }
}

/// Zero stands for no ruling.
template <typename Io>
void
Fields(Io& io, std::optional<Ruling>& ruling)
{
    uint32_t code = ruling ? static_cast<uint32_t>(*ruling) + 1 : 0;
    Bounded(io, code, 0, static_cast<uint32_t>(Ruling::NO_AIR) + 1);
    ruling = code > 0 ? std::optional(static_cast<Ruling>(code - 1)) : std::nullopt;
}

template <typename Io>
void
Fields(Io& io, Demand& demand)
{
    demand.packetsPerSecond = std::min(demand.packetsPerSecond, 2e5);
    Scaled(io, demand.packetsPerSecond, 0.1, 12);
    io.Require(std::isfinite(demand.packetsPerSecond), MessageFault::INVALID);
    Fields(io, demand.ruling);
    uint32_t tenths = Quantize(10 * demand.ageS, UINT32_MAX / 2);
    io.Varint(tenths);
    demand.ageS = tenths / 10.0;
}

template <typename Io>
void
Fields(Io& io, FlowRequest& request)
{
    Fields(io, request.flow);
    io.Fixed(request.bytes);
    Fields(io, request.first);
    LinkRecords(io, request.records);
    bool ends = !request.last.IsAny();
    uint32_t code = 4U * request.passed + (request.demand ? 2 : 0) + (ends ? 1 : 0);
    Bounded(io, code, 0, 4 * request.records.size() + 3);
    request.passed = static_cast<uint8_t>(code / 4);
    if ((code & 2) != 0)
    {
        request.demand = request.demand.value_or(Demand{});
        Fields(io, *request.demand);
    }
    if (code % 2 != 0)
    {
        Fields(io, request.last);
        PathOfAtLeast(io, request.path, 0);
        io.Require(!request.last.IsAny() && request.path.size() != 1, MessageFault::INVALID);
    }
}

template <typename Io>
void
Fields(Io& io, Install& install)
{
    Fields(io, install.flow);
    PathOfAtLeast(io, install.path, 2);
    constexpr uint32_t HAS_MARGINS = 128;
    constexpr uint32_t HAS_RULING = 256;
    uint32_t code = 2U * install.first + (install.pinned ? 1 : 0) +
                    (install.margins.empty() ? 0 : HAS_MARGINS) + (install.ruling ? HAS_RULING : 0);
    io.Varint(code);
    const bool hasMargins = (code & HAS_MARGINS) != 0;
    if ((code & HAS_RULING) != 0)
    {
        Fields(io, install.ruling);
        io.Require(install.ruling.has_value(), MessageFault::INVALID);
    }
    code &= ~(HAS_MARGINS | HAS_RULING);
    io.Require(code / 2 + 1 < install.path.size(), MessageFault::INVALID);
    install.first = static_cast<uint8_t>(code / 2);
    install.pinned = code % 2 != 0;
    PathOfAtLeast(io, install.approach, 0);
    install.margins.resize(hasMargins && !install.path.empty() ? install.path.size() - 1 : 0);
    for (PowerMargin& margin : install.margins)
    {
        auto number = static_cast<uint8_t>(margin);
        io.Fixed(number);
        margin = static_cast<PowerMargin>(number);
        io.Require(margin <= PowerMargin::LOUD, MessageFault::INVALID);
    }
}

template <typename Io>
void
Fields(Io& io, RouteError& error)
{
    Fields(io, error.flow);
    std::vector<LinkRecord> records(Io::READS ? 0 : 1, error.cause);
    LinkRecords(io, records);
    if (io.Require(records.size() == 1, MessageFault::INVALID))
    {
        error.cause = records[0];
    }
}

/// The flow of a route request or reply starts at the first node of its path, so its source is not
/// sent.
template <typename Io>
void
FlowAndPath(Io& io, Flow& flow, NodePath& path, std::size_t least)
{
    Fields(io, flow.destination);
    PathOfAtLeast(io, path, least);
    flow.source = path.empty() ? flow.source : path.front();
}

template <typename Io>
void
Fields(Io& io, RouteRequest& request)
{
    FlowAndPath(io, request.flow, request.path, 1);
    RequireOriginAt(io, request.path, 0);
    bool bounded = request.seqno.has_value();
    Flags(io, request.flooded, bounded, request.full);
    if (bounded)
    {
        request.seqno = request.seqno.value_or(0);
        io.Fixed(*request.seqno);
    }
}

template <typename Io>
void
Fields(Io& io, RouteReply& reply)
{
    FlowAndPath(io, reply.flow, reply.path, 2);
    RequireOriginAt(io, reply.path, reply.path.size() - 1);
    io.Fixed(reply.seqno);
    Distance(io, reply.etx);
}

template <typename Io>
void
Fields(Io& /* io */, Probe& /* probe */)
{
}

template <typename Io>
void
Fields(Io& /* io */, Answer& /* answer */)
{
}

/// All that follows the type.
template <typename Io>
void
Fields(Io& io, Message& message)
{
    Fields(io, message.origin);
    io.origin = message.origin.Get();
    io.Fixed(message.sequence);
    if (message.sender)
    {
        Fields(io, *message.sender);
    }
    std::visit([&](auto& body) { Fields(io, body); }, message.body);
}

template <std::size_t... Index>
Body
EmptyBody(std::size_t index, std::index_sequence<Index...> /* indices */)
{
    Body body;
    ((index == Index ? void(body.emplace<Index>()) : void()), ...);
    return body;
}

} // namespace

uint8_t
TypeOf(const Body& body)
{
    return TYPES.at(body.index());
}

RouteUpdate
UpdateOf(const Beacon& beacon)
{
    return {beacon.head, static_cast<uint8_t>(beacon.seqno), EtxOfDistance(beacon.distance)};
}

void
SetUpdate(Beacon& beacon, const RouteUpdate& update)
{
    beacon.distance = DistanceOf(update.etx);
    beacon.seqno = update.seqno;
}

std::ostream&
operator<<(std::ostream& out, const Flow& flow)
{
    return out << "flow " << flow.source << '>' << flow.destination << " DSCP " << int{flow.dscp};
}

std::ostream&
operator<<(std::ostream& out, Ruling ruling)
{
    constexpr std::array<const char*, 6> TEXTS{"the channel can carry it",
                                               "its policy asks for no check",
                                               "there is no head",
                                               "the head knows no route",
                                               "no route keeps its deadline",
                                               "the airtime is reserved for other flows"};
    return out << TEXTS.at(static_cast<std::size_t>(ruling));
}

std::size_t
PositionOn(const NodePath& path, Ipv4Address node)
{
    return std::find(path.begin(), path.end(), node) - path.begin();
}

std::string
ToString(const NodePath& path)
{
    std::ostringstream text;
    for (const Ipv4Address& node : path)
    {
        text << (&node == path.data() ? "" : ">") << node;
    }
    return text.str();
}

std::vector<uint8_t>
Encode(const Message& message, Ipv4Address source)
{
    Writer writer;
    writer.source = source.Get();
    auto type = static_cast<uint8_t>(TypeOf(message.body) | (message.sender ? HAS_SENDER : 0));
    writer.Fixed(type);
    Message copy = message;
    Fields(writer, copy);
    return std::move(writer.bytes);
}

std::variant<Message, MessageFault>
Decode(const std::vector<uint8_t>& bytes, Ipv4Address source)
{
    Reader reader(bytes);
    reader.source = source.Get();
    reader.Require(bytes.size() <= MAX_MESSAGE_BYTES, MessageFault::OVERSIZED);
    uint8_t type = 0;
    reader.Fixed(type);
    const std::size_t index =
        std::find(TYPES.begin(), TYPES.end(), type & ~HAS_SENDER) - TYPES.begin();
    Message message;
    if (reader.Require(index < TYPES.size(), MessageFault::UNKNOWN_TYPE))
    {
        message.body = EmptyBody(index, std::make_index_sequence<TYPES.size()>());
        if ((type & HAS_SENDER) != 0)
        {
            message.sender.emplace(0U);
        }
        Fields(reader, message);
        reader.Require(reader.AtEnd(), MessageFault::OVERSIZED);
    }
    if (reader.fault)
    {
        return *reader.fault;
    }
    return message;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Each message's layout, in a Fields() function that both a Writer and a Reader run: first the
// fixed part, then the TLVs. To add a field to a message, give it a TLV with a free number.

#include "eqpo-wire.h"

#include <cstring>
#include <set>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(MessageHeader);

namespace wire
{

namespace
{

/// The TLVs that have the same number in all messages. The others count from 1 in each message.
constexpr uint8_t SLEEP_TLV = 10;
constexpr uint8_t VALUES_TLV = 11;
constexpr uint8_t RATES_TLV = 12;
constexpr uint8_t LIFETIMES_TLV = 13;
constexpr uint8_t MEASURED_TLV = 14;
constexpr uint8_t SENDER_TLV = 15;

/// Thirty years in seconds, which ns-3's clock still holds.
constexpr uint32_t MAX_TIME_UNITS = 1000000000;

constexpr double LOWEST_TX_POWER_DBM = -30;
constexpr double LOWEST_NOISE_DBM = -140;
constexpr double LOWEST_GAIN_DB = -60;
constexpr double LOWEST_IHU_DB = 30;

/// Scaled(), for a finite quantity of at most @p most.
template <typename Io>
void
Finite(Io& io, double& value, double least, double stepsPerDoubling, double most)
{
    value = std::min(value, most);
    Scaled(io, value, least, stepsPerDoubling);
    io.Require(std::isfinite(value));
    value = std::min(value, most);
}

/// The offset from the origin's address, with the sign in the lowest bit. It is usually one byte.
template <typename Io>
void
Fields(Io& io, Ipv4Address& address)
{
    const uint32_t difference = address.Get() - io.origin.Get();
    uint32_t code = (difference << 1) ^ (0 - (difference >> 31));
    io.Varint(code);
    address.Set(io.origin.Get() + ((code >> 1) ^ (0 - (code & 1))));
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
Fields(Io& io, LinkRecord& record)
{
    Fields(io, record.from);
    Fields(io, record.link);
    io.Require(record.from != record.link.neighbor);
}

template <typename Io>
void
Fields(Io& io, Ihu& ihu)
{
    Fields(io, ihu.neighbor);
    Level(io, ihu.pathLossDb, LOWEST_IHU_DB);
}

/// The ETX in eighths, plus one, so that infinity is zero and takes only one byte.
template <typename Io>
void
Distance(Io& io, double& etx)
{
    uint32_t code = std::isinf(etx) ? 0 : Quantize(DISTANCE_STEPS * etx, UINT16_MAX - 1) + 1;
    Bounded(io, code, 0, UINT16_MAX);
    etx = code == 0 ? HUGE_VAL : (code - 1) / DISTANCE_STEPS;
}

template <typename Io>
void
Fields(Io& io, RouteUpdate& update)
{
    Fields(io, update.destination);
    io.Fixed(update.seqno);
    Distance(io, update.etx);
}

template <typename Io>
void
Fields(Io& io, PowerMargin& margin)
{
    Bounded(io, margin, 0, static_cast<uint32_t>(PowerMargin::LOUD));
}

/// Items after their count.
template <typename Io, typename Item>
void
List(Io& io, std::vector<Item>& items, std::size_t most)
{
    auto count = static_cast<uint8_t>(items.size());
    io.Fixed(count);
    items.resize(io.Require(count <= most, MessageFault::OVERSIZED) ? count : 0);
    for (Item& item : items)
    {
        Fields(io, item);
    }
}

/// Items up to the end of their TLV.
template <typename Io, typename Item>
void
Items(Io& io, std::vector<Item>& items, std::size_t most)
{
    for (std::size_t i = 0; io.GoesOn(i < items.size()); ++i)
    {
        Fields(io, Io::READS ? items.emplace_back() : items[i]);
        io.Require(i < most, MessageFault::OVERSIZED);
    }
}

/// A TLV of items, if there are any.
template <typename Io, typename Item>
void
ItemsTlv(Io& io, uint8_t type, std::vector<Item>& items, std::size_t most)
{
    io.Tlv(type, !items.empty(), [&] { Items(io, items, most); });
}

template <typename Io>
void
Path(Io& io, NodePath& path, std::size_t least)
{
    List(io, path, MAX_PATH_NODES);
    io.Require(!Io::READS ||
               (path.size() >= least && std::set(path.begin(), path.end()).size() == path.size()));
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

/// Three flags, and the load in fifteenths.
template <typename Io>
void
Fields(Io& io, ChannelState& channel)
{
    auto code = static_cast<uint8_t>(Quantize(15 * channel.load, 15) << 4 |
                                     int{channel.acksAtHelloPower} << 2 |
                                     int{channel.dataAtHelloPower} << 1 | int{channel.fades});
    io.Fixed(code);
    channel = {(code >> 4) / 15.0,
               (code & 1) != 0,
               (code & 2) != 0,
               (code & 4) != 0,
               channel.spreadDb};
}

/// MAX_RANK means that the node has no head, and no further field follows.
template <typename Io>
void
Fields(Io& io, Beacon& beacon)
{
    const uint8_t rank =
        beacon.Head().IsAny() ? MAX_RANK : std::min<uint8_t>(beacon.rank, MAX_RANK - 1);
    auto code = static_cast<uint8_t>(rank | static_cast<uint8_t>(beacon.reporting) << 6);
    io.Fixed(code);
    beacon.rank = code & MAX_RANK;
    beacon.reporting = static_cast<Reporting>(code >> 6);
    io.Require(beacon.reporting <= Reporting::ON_CHANGE);
    if (beacon.rank != MAX_RANK)
    {
        Fields(io, beacon.route);
        io.Require(!beacon.Head().IsAny());
    }
}

template <typename Io>
void
Fields(Io& io, Hello& hello)
{
    Fields(io, hello.radio);
    Fields(io, hello.beacon);
    Fields(io, hello.channel);
    io.Tlv(1, hello.interval != Seconds(1), [&] {
        int64_t milliseconds = hello.interval.GetMilliSeconds();
        Bounded(io, milliseconds, 1, 3600000);
        hello.interval = MilliSeconds(milliseconds);
    });
    ItemsTlv(io, 2, hello.updates, MAX_UPDATES);
    io.Tlv(3, hello.ihus.parts > 0, [&ihus = hello.ihus, &io] {
        // The highest bit is the number of parts, and those below it are the part.
        auto code = static_cast<uint8_t>(ihus.parts + ihus.part);
        io.Fixed(code);
        ihus.parts = io.Require(code > 0) ? 1 << std::ilogb(code) : 0;
        ihus.part = code - ihus.parts;
        Items(io, ihus.list, MAX_IHUS);
    });
    io.Tlv(4, std::isfinite(std::min(hello.limits.own, hello.limits.nearby)), [&] {
        for (double* limit : {&hello.limits.own, &hello.limits.nearby})
        {
            Scaled(io, *limit, 0.001, 16);
            io.Require(*limit > 0);
        }
    });
    ItemsTlv(io, 5, hello.networks, MAX_NETWORKS);
    io.Tlv(6, hello.hasOtherInterfaces, [&] { hello.hasOtherInterfaces = true; });
}

ReportedLink&
LinkOf(ReportedLink& link)
{
    return link;
}

ReportedLink&
LinkOf(LinkRecord& record)
{
    return record.link;
}

/// A float's bits, as their difference from those of @p before. A repeated value takes one byte.
template <typename Io>
void
Value(Io& io, float& value, uint32_t& before)
{
    uint32_t code = 0;
    std::memcpy(&code, &value, sizeof code);
    code ^= before;
    io.Varint(code);
    before ^= code;
    std::memcpy(&value, &before, sizeof value);
    io.Require(value >= 0);
}

/// What links have beyond their fixed part. Usual values are not sent.
template <typename Io, typename Item>
void
LinkTlvs(Io& io, std::vector<Item>& items)
{
    const auto any = [&](auto test) {
        return std::any_of(items.begin(), items.end(), [&](Item& it) { return test(LinkOf(it)); });
    };
    std::size_t objectives = 0;
    for (Item& item : items)
    {
        objectives = std::max(objectives, LinkOf(item).values.size());
    }
    io.Tlv(VALUES_TLV, objectives > 0, [&] {
        Bounded(io, objectives, 1, MAX_ADDED_OBJECTIVES);
        std::array<uint32_t, MAX_ADDED_OBJECTIVES> before{};
        for (Item& item : items)
        {
            std::vector<float>& values = LinkOf(item).values;
            values.resize(std::min(objectives, before.size()));
            for (std::size_t i = 0; i < values.size(); ++i)
            {
                Value(io, values[i], before.at(i));
            }
        }
    });
    io.Tlv(RATES_TLV, any([](const auto& link) { return link.bitsPerSecond > 0; }), [&] {
        const bool differ = any(
            [&](const auto& link) { return link.bitsPerSecond != LinkOf(items[0]).bitsPerSecond; });
        for (Item& item : items)
        {
            if (io.GoesOn(differ || &item == items.data()))
            {
                Finite(io, LinkOf(item).bitsPerSecond, 1e5, 15, 1.2e10);
            }
            else
            {
                LinkOf(item).bitsPerSecond = LinkOf(items[0]).bitsPerSecond;
            }
        }
    });
    io.Tlv(LIFETIMES_TLV, any([](const auto& link) { return std::isfinite(link.lifetimeS); }), [&] {
        for (Item& item : items)
        {
            Scaled(io, LinkOf(item).lifetimeS, 0.1, 20);
        }
    });
    io.Tlv(MEASURED_TLV, any([](const auto& link) { return link.measured; }), [&] {
        for (std::size_t first = 0; first < items.size(); first += 8)
        {
            const std::size_t count = std::min<std::size_t>(8, items.size() - first);
            uint8_t bits = 0;
            for (std::size_t i = 0; i < count; ++i)
            {
                bits |= static_cast<uint8_t>(LinkOf(items[first + i]).measured) << i;
            }
            io.Fixed(bits);
            for (std::size_t i = 0; i < count; ++i)
            {
                LinkOf(items[first + i]).measured = (bits >> i & 1) != 0;
            }
        }
    });
}

template <typename Io>
void
Fields(Io& io, Report& report)
{
    Fields(io, report.radio);
    Fields(io, report.channel);
    Finite(io, report.channel.spreadDb, 0.01, 20, 60);
    Timing& timing = report.timing;
    for (double* seconds :
         {&timing.preambleS, &timing.controlS, &timing.gapsS, &timing.backoffS, &report.backlogS})
    {
        Finite(io, *seconds, 1e-6, 12, 2);
    }
    List(io, report.links, MAX_REPORTED_LINKS);
    for (const ReportedLink& link : report.links)
    {
        io.Require(link.neighbor != io.origin);
    }
    ItemsTlv(io, 1, report.networks, MAX_NETWORKS);
    io.Tlv(2, report.txGainDb != 0 || report.powerRangeDb != 0, [&] {
        Level(io, report.txGainDb, LOWEST_GAIN_DB);
        Level(io, report.powerRangeDb, 0);
    });
    io.Tlv(3, !report.relays, [&] { report.relays = false; });
    LinkTlvs(io, report.links);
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
Fields(Io& io, FlowRequest& request)
{
    Fields(io, request.flow);
    io.Fixed(request.bytes);
    Fields(io, request.first);
    List(io, request.records, MAX_PATH_NODES);
    Bounded(io, request.passed, 0, request.records.size());
    io.Tlv(1, !request.last.IsAny(), [&] {
        Fields(io, request.last);
        Path(io, request.path, 0);
        io.Require(!request.last.IsAny() && request.path.size() != 1);
    });
    io.Tlv(2, request.demand.has_value(), [&] {
        Demand& demand = request.demand ? *request.demand : request.demand.emplace();
        Finite(io, demand.packetsPerSecond, 0.1, 12, 2e5);
        Fields(io, demand.ruling);
        uint32_t tenths = Quantize(10 * demand.ageS, UINT32_MAX / 2);
        Bounded(io, tenths, 0, UINT32_MAX / 2);
        demand.ageS = tenths / 10.0;
    });
    LinkTlvs(io, request.records);
}

template <typename Io>
void
Fields(Io& io, Install& install)
{
    Fields(io, install.flow);
    Path(io, install.path, 2);
    io.Fixed(install.first);
    io.Require(install.first + 1U < install.path.size());
    io.Tlv(1, install.pinned, [&] { install.pinned = true; });
    ItemsTlv(io, 2, install.approach, MAX_PATH_NODES);
    ItemsTlv(io, 3, install.margins, MAX_PATH_NODES - 1);
    io.Tlv(4, install.ruling.has_value(), [&] { Fields(io, install.ruling); });
    io.Tlv(5, install.fallback, [&] { install.fallback = true; });
}

template <typename Io>
void
Fields(Io& io, RouteError& error)
{
    std::vector<LinkRecord> records{error.cause};
    Fields(io, error.flow);
    Fields(io, records[0]);
    LinkTlvs(io, records);
    error.cause = records[0];
}

/// The flow of a route request or reply starts at the first node of its path, so its source is not
/// sent.
template <typename Io>
void
FlowAndPath(Io& io, Flow& flow, NodePath& path, std::size_t least)
{
    Fields(io, flow.destination);
    Path(io, path, least);
    flow.source = path.empty() ? flow.source : path.front();
}

template <typename Io>
void
Fields(Io& io, RouteRequest& request)
{
    FlowAndPath(io, request.flow, request.path, 1);
    io.Require(request.flow.source == io.origin);
    Flags(io, request.flooded, request.full);
    io.Tlv(1, request.seqno.has_value(), [&] {
        io.Fixed(request.seqno ? *request.seqno : request.seqno.emplace());
    });
}

template <typename Io>
void
Fields(Io& io, RouteReply& reply)
{
    FlowAndPath(io, reply.flow, reply.path, 2);
    io.Require(!reply.path.empty() && reply.path.back() == io.origin);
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

/// A time as a varint in this @p unit, rounded down.
template <typename Io>
void
Duration(Io& io, Time& time, Time unit)
{
    auto count = static_cast<uint32_t>(
        std::clamp<int64_t>(time.GetTimeStep() / unit.GetTimeStep(), 0, MAX_TIME_UNITS));
    Bounded(io, count, 0, MAX_TIME_UNITS);
    time = unit * int64_t{count};
}

template <typename Io>
void
Fields(Io& /* io */, Wake& /* wake */)
{
}

template <typename Io>
void
Fields(Io& io, SleepState& state)
{
    Time seconds = state.clock;
    Duration(io, seconds, Seconds(1));
    Time fraction = state.clock - seconds;
    Duration(io, fraction, MicroSeconds(64));
    state.clock = seconds + fraction;
    Duration(io, state.interval, MilliSeconds(1));
    Duration(io, state.window, MilliSeconds(1));
    io.Require(state.window >= MilliSeconds(MIN_WAKE_WINDOW_MS) && state.window < state.interval);
    Duration(io, state.request, MilliSeconds(1));
    if (io.GoesOn(state.awakeFor.has_value()))
    {
        Duration(io, state.awakeFor ? *state.awakeFor : state.awakeFor.emplace(), MilliSeconds(1));
    }
}

/// Makes @p body an empty message of this type. @return whether there is such a type
template <typename... Content>
bool
SetType(std::variant<Content...>& body, uint8_t type)
{
    return ((Content::TYPE == type && (body.template emplace<Content>(), true)) || ...);
}

template <typename Io>
void
Fields(Io& io, Message& message)
{
    uint8_t type = TypeOf(message.body);
    io.Fixed(type);
    io.Require(!Io::READS || SetType(message.body, type), MessageFault::UNKNOWN_TYPE);
    uint32_t origin = message.origin.Get();
    io.Fixed(origin);
    io.origin = message.origin = Ipv4Address(origin);
    io.Fixed(message.sequence);
    std::visit([&](auto& body) { Fields(io, body); }, message.body);
    io.Tlv(SLEEP_TLV, message.sleep.has_value(), [&] {
        Fields(io, message.sleep ? *message.sleep : message.sleep.emplace());
    });
    io.Tlv(SENDER_TLV, message.sender.has_value(), [&] {
        Fields(io, message.sender ? *message.sender : message.sender.emplace(0U));
    });
}

} // namespace

} // namespace wire

MessageHeader::MessageHeader(Message message)
{
    wire::Writer writer;
    wire::Fields(writer, message);
    m_bytes = std::move(writer.bytes);
}

TypeId
MessageHeader::GetTypeId()
{
    static TypeId tid = TypeId("ns3::eqpo::MessageHeader")
                            .SetParent<Header>()
                            .SetGroupName("Eqpo")
                            .AddConstructor<MessageHeader>();
    return tid;
}

TypeId
MessageHeader::GetInstanceTypeId() const
{
    return GetTypeId();
}

std::variant<Message, MessageFault>
MessageHeader::GetMessage() const
{
    wire::Reader reader(m_bytes);
    reader.Require(m_bytes.size() <= MAX_MESSAGE_BYTES, MessageFault::OVERSIZED);
    Message message;
    wire::Fields(reader, message);
    if (reader.fault)
    {
        return *reader.fault;
    }
    return message;
}

uint32_t
MessageHeader::GetSerializedSize() const
{
    return static_cast<uint32_t>(m_bytes.size());
}

void
MessageHeader::Serialize(Buffer::Iterator start) const
{
    for (const uint8_t byte : m_bytes)
    {
        start.WriteU8(byte);
    }
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start)
{
    Buffer::Iterator end = start;
    end.Next(start.GetRemainingSize());
    return Deserialize(start, end);
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start, Buffer::Iterator end)
{
    m_bytes.resize(end.GetDistanceFrom(start));
    start.Read(m_bytes.data(), GetSerializedSize());
    return GetSerializedSize();
}

void
MessageHeader::Print(std::ostream& out) const
{
    std::visit([&](const auto& content) { out << content; }, GetMessage());
}

} // namespace ns3::eqpo

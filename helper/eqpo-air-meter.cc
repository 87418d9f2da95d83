// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-packet-ledger.h"
#include "model/eqpo-connections.h"
#include "model/eqpo-protocol-numbers.h"
#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/wifi-ppdu.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t LLC_BYTES = 8;
constexpr uint32_t PLAIN_IP_BYTES = 20;
constexpr uint32_t UDP_HEADER_BYTES = 8;
/// What an 802.11s mesh puts before a data frame's body: flags, TTL and sequence number.
constexpr uint32_t MESH_HEADER_BYTES = 6;

/// The start of a data frame's body. ns-3's headers would abort on what a protocol has made up.
struct BodyStart
{
    /// @param llcAt where the LLC header starts
    BodyStart(const Packet& body, uint32_t llcAt)
    {
        constexpr uint16_t ARP_ETHERTYPE = 0x0806;
        constexpr uint8_t ICMP_PROTOCOL = 1;
        std::array<uint8_t, 96> bytes{};
        body.CopyData(bytes.data(), bytes.size());
        const auto word = [&](uint32_t at) -> uint16_t { return 256 * bytes[at] + bytes[at + 1]; };
        const uint32_t ip = llcAt + LLC_BYTES;
        isIp = word(ip - 2) == IPV4_ETHERTYPE;
        ipHeaderBytes = 4 * (bytes[ip] & 0xf);
        ipBytes = word(ip + 2);
        fragmentOffset = 8 * (word(ip + 6) & 0x1fff);
        moreFragments = (word(ip + 6) & 0x2000) != 0;
        protocol = isIp && fragmentOffset == 0 ? bytes[ip + 9] : 0;
        const uint32_t next = ip + ipHeaderBytes;
        ports = {word(next), word(next + 2)};
        isStackTraffic = word(ip - 2) == ARP_ETHERTYPE ||
                         (protocol == ICMP_PROTOCOL && (bytes[next] == 3 || bytes[next] == 11));
    }

    bool isIp;
    uint32_t ipHeaderBytes;
    uint32_t ipBytes;
    uint32_t fragmentOffset;
    bool moreFragments;
    uint8_t protocol; ///< whose header follows IP's; 0 if none does
    std::pair<uint16_t, uint16_t> ports;
    bool isStackTraffic; ///< ARP, or ICMP's "unreachable" or "time exceeded"
};

uint32_t
Beyond(uint32_t bytes, uint32_t plain)
{
    return bytes > plain ? bytes - plain : 0;
}

/// The overhead in one frame.
struct FrameOverhead
{
    uint32_t bytes{0};
    bool control{false}; ///< whether all of the frame is control traffic
    bool starts{false};  ///< whether a control packet starts in it
    std::optional<std::pair<uint16_t, uint16_t>> udpPorts{};
};

FrameOverhead
OverheadIn(const Packet& body,
           const WifiMacHeader& header,
           uint32_t sender,
           const PacketLedger& ledger)
{
    const uint32_t size = body.GetSize();
    const bool mesh = ledger.meshNodes.count(sender) != 0;
    if (header.IsMgt())
    {
        return mesh ? FrameOverhead{size, true, true} : FrameOverhead{};
    }
    const auto segment = ledger.segmentBytes.find(body.GetUid());
    const bool tcp = segment != ledger.segmentBytes.end();
    const PacketRecord* record = ledger.Find(body.GetUid());
    const bool ofFlow = tcp || record != nullptr;
    if (header.GetFragmentNumber() > 0)
    {
        // The first of the MAC's fragments has told what was added to a flow's packet.
        return ofFlow ? FrameOverhead{} : FrameOverhead{size, true};
    }
    const uint32_t below = mesh ? MESH_HEADER_BYTES : 0;
    const BodyStart start(body, below);
    if (ofFlow)
    {
        const uint32_t sentBytes = tcp ? segment->second : record->bytes + UDP_HEADER_BYTES;
        if (!start.isIp)
        {
            return {Beyond(size, LLC_BYTES + PLAIN_IP_BYTES + sentBytes)};
        }
        // A control packet that was cut from a flow's keeps its identifier, but cannot hold it.
        // TCP may send a shorter segment under the same identifier.
        const uint32_t end = start.fragmentOffset + Beyond(start.ipBytes, start.ipHeaderBytes);
        if (tcp || start.moreFragments || end >= sentBytes)
        {
            return {below + Beyond(start.ipHeaderBytes, PLAIN_IP_BYTES) +
                    Beyond(size, below + LLC_BYTES + start.ipBytes) +
                    (start.moreFragments ? 0 : Beyond(end, sentBytes))};
        }
    }
    else if (const auto [from, to] = start.ports;
             start.isStackTraffic || (start.protocol == TCP_PROTOCOL &&
                                      ledger.tcpPorts.count(from) + ledger.tcpPorts.count(to) != 0))
    {
        return {below};
    }
    return {Beyond(size, LLC_BYTES),
            true,
            !start.isIp || start.fragmentOffset == 0,
            start.protocol == UDP_PROTOCOL ? std::optional(start.ports) : std::nullopt};
}

/// The trace sink of one PHY.
class Transmitter
{
  public:
    /// By MAC address, once they have sent with it.
    using Senders = std::shared_ptr<std::map<Mac48Address, Transmitter*>>;

    Transmitter(uint32_t node, Ptr<WifiPhy> phy, PacketLedger& ledger, Senders senders)
        : m_node(node),
          m_phy(phy),
          m_ledger(ledger),
          m_senders(std::move(senders))
    {
        m_connections.Add(phy, "PhyTxPsduBegin", &Transmitter::OnSent, this);
    }

  private:
    struct Spent
    {
        double joules{0};
        double seconds{0};
    };

    /// A packet in its last frame.
    struct Carried
    {
        PacketRecord* record;
        bool control;
    };

    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW)
    {
        const double seconds =
            WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand()).GetSeconds();
        const Spent spent{powerW / FromDb(m_phy->GetTxGain()) * seconds, seconds};
        m_ledger.energyJ[m_node] += spent.joules;
        const WifiPsdu& psdu = *psdus.begin()->second;
        const WifiMacHeader& header = psdu.GetHeader(0);
        if (header.IsAck() || header.IsBlockAck() || header.IsCts())
        {
            if (const auto asker = m_senders->find(header.GetAddr1()); asker != m_senders->end())
            {
                asker->second->ChargeControl(header, spent);
            }
            return;
        }
        (*m_senders)[header.GetAddr2()] = this;
        if (header.IsCtl())
        {
            m_requests += header.IsRts() ? 1 : 0;
            ChargeControl(header, spent);
            return;
        }
        const Spent advance = std::exchange(m_advance, {});
        ChargeFrames(psdu,
                     vector,
                     {spent.joules + advance.joules, spent.seconds + advance.seconds});
    }

    /// An RTS and a CTS belong to the packets that follow them, all else to those before.
    void ChargeControl(const WifiMacHeader& header, const Spent& spent)
    {
        if (header.IsRts() || header.IsCts())
        {
            m_advance = {m_advance.joules + spent.joules, m_advance.seconds + spent.seconds};
            return;
        }
        for (const Carried& packet : m_last)
        {
            Charge(packet, spent, m_last.size());
        }
    }

    void ChargeFrames(const WifiPsdu& psdu, const WifiTxVector& vector, const Spent& spent)
    {
        const bool refused = std::exchange(m_requests, 0) > 1;
        m_last.clear();
        for (const auto& mpdu : psdu)
        {
            const WifiMacHeader& header = mpdu->GetHeader();
            const auto packets = header.IsMgt() ? std::vector<Ptr<const Packet>>{mpdu->GetPacket()}
                                                : PacketsIn(*mpdu);
            for (const Ptr<const Packet>& packet : packets)
            {
                PacketRecord* record = m_ledger.Recognize(*packet);
                if (record != nullptr)
                {
                    m_ledger.OnFrame(*record, m_node, refused || header.IsRetry());
                }
                const FrameOverhead own = OverheadIn(*packet, header, m_node, m_ledger);
                m_last.push_back({record, own.control});
                Charge(m_last.back(), spent, packets.size() * psdu.GetNMpdus());
                Count(own, header, vector);
            }
        }
    }

    /// Charges a packet with one of so many equal shares.
    void Charge(const Carried& packet, const Spent& spent, std::size_t shares)
    {
        if (packet.record != nullptr)
        {
            packet.record->energyJ += spent.joules / static_cast<double>(shares);
        }
        m_ledger.overhead.airtimeS +=
            packet.control ? spent.seconds / static_cast<double>(shares) : 0;
    }

    void Count(const FrameOverhead& frame, const WifiMacHeader& header, const WifiTxVector& vector)
    {
        Overhead& total = m_ledger.overhead;
        if (!frame.control && frame.bytes > 0)
        {
            const uint64_t bitsPerSecond = vector.GetMode().GetDataRate(vector);
            total.airtimeS += 8.0 * frame.bytes / static_cast<double>(bitsPerSecond);
        }
        if (!header.IsRetry())
        {
            total.bytes += frame.bytes;
            total.packets += frame.starts ? 1 : 0;
        }
        if (frame.udpPorts)
        {
            total.udpPorts.insert(*frame.udpPorts);
        }
    }

    uint32_t m_node;
    Ptr<WifiPhy> m_phy;
    PacketLedger& m_ledger;
    Senders m_senders;
    std::vector<Carried> m_last;
    /// The RTS frames since its last frame, and what they and their answers have cost.
    unsigned m_requests{0};
    Spent m_advance;
    Connections m_connections;
};

} // namespace

void
WatchAir(PacketLedger& ledger)
{
    const auto senders = std::make_shared<Transmitter::Senders::element_type>();
    for (const auto& [node, phy] : ledger.radios)
    {
        ledger.sources.push_back(std::make_shared<Transmitter>(node, phy, ledger, senders));
    }
}

} // namespace ns3::eqpo

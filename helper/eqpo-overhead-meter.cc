// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-overhead-meter.h"

#include "eqpo-control-meter.h"
#include "model/eqpo-protocol-numbers.h"

#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t LLC_BYTES = 8;
constexpr uint32_t PLAIN_IP_BYTES = 20;

/// The start of a data frame's body. ns-3's headers would abort on what a protocol has made up.
class BodyStart
{
  public:
    /// @param llcAt where the LLC header starts
    BodyStart(const Packet& body, uint32_t llcAt)
        : m_ip(llcAt + LLC_BYTES)
    {
        body.CopyData(m_bytes.data(), m_bytes.size());
    }

    bool IsIp() const
    {
        return Word(m_ip - 2) == IPV4_ETHERTYPE;
    }

    /// @return whether it is ARP, or ICMP's "unreachable" or "time exceeded"
    bool IsTheStacks() const
    {
        constexpr uint16_t ARP_ETHERTYPE = 0x0806;
        constexpr uint8_t ICMP_PROTOCOL = 1;
        return Word(m_ip - 2) == ARP_ETHERTYPE ||
               (Starts(ICMP_PROTOCOL) && (m_bytes[Transport()] == 3 || m_bytes[Transport()] == 11));
    }

    /// @return whether it has the header of this IP protocol
    bool Starts(uint8_t protocol) const
    {
        return IsIp() && m_bytes[m_ip + 9] == protocol && FragmentOffset() == 0;
    }

    std::pair<uint16_t, uint16_t> Ports() const
    {
        return {Word(Transport()), Word(Transport() + 2)};
    }

    uint32_t FragmentOffset() const
    {
        return 8 * (Word(m_ip + 6) & 0x1fff);
    }

    bool HasMoreFragments() const
    {
        return (Word(m_ip + 6) & 0x2000) != 0;
    }

    uint32_t IpBytes() const
    {
        return Word(m_ip + 2);
    }

    uint32_t IpHeaderBytes() const
    {
        return 4 * (m_bytes[m_ip] & 0xf);
    }

  private:
    uint32_t Transport() const
    {
        return m_ip + IpHeaderBytes();
    }

    uint16_t Word(uint32_t at) const
    {
        return 256 * m_bytes[at] + m_bytes[at + 1];
    }

    uint32_t m_ip;
    std::array<uint8_t, 96> m_bytes{};
};

uint32_t
Beyond(uint32_t bytes, uint32_t plain)
{
    return bytes > plain ? bytes - plain : 0;
}

} // namespace

/// What one frame holds.
struct OverheadMeter::Reading
{
    /// Of overhead.
    uint32_t bytes{0};
    /// Whether all of it is control traffic.
    bool control{false};
    /// Whether a control packet starts in it.
    bool starts{false};
    std::optional<std::pair<uint16_t, uint16_t>> udpPorts{};
};

OverheadMeter::OverheadMeter(const NodeContainer& nodes, Lookup lookup)
    : m_lookup(std::move(lookup))
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            if (IsMeshPoint((*node)->GetDevice(i)))
            {
                m_meshNodes.insert((*node)->GetId());
            }
        }
    }
}

void
OverheadMeter::AddTcpPort(uint16_t port)
{
    m_tcpPorts.insert(port);
}

OverheadMeter::Reading
OverheadMeter::Read(uint64_t packet, const AirMeter::Charge& charge) const
{
    const uint32_t size = charge.body->GetSize();
    const bool mesh = m_meshNodes.count(charge.sender) != 0;
    if (charge.header->IsMgt())
    {
        return mesh ? Reading{size, true, true} : Reading{};
    }
    const std::optional<Sent> sent = m_lookup(packet);
    if (charge.header->GetFragmentNumber() > 0)
    {
        // The first of the MAC's fragments has told what was added to a flow's packet.
        return sent ? Reading{} : Reading{size, true};
    }
    const uint32_t below = mesh ? MESH_HEADER_BYTES : 0;
    const BodyStart start(*charge.body, below);
    const auto [from, to] = start.Ports();
    if (!sent && (start.IsTheStacks() || (start.Starts(TCP_PROTOCOL) &&
                                          m_tcpPorts.count(from) + m_tcpPorts.count(to) != 0)))
    {
        return {below};
    }
    if (sent && !start.IsIp())
    {
        return {Beyond(size, LLC_BYTES + PLAIN_IP_BYTES + sent->bytes)};
    }
    const uint32_t end = start.FragmentOffset() + Beyond(start.IpBytes(), start.IpHeaderBytes());
    // A control packet that was cut from a flow's keeps its identifier, but cannot hold it.
    if (sent && (sent->tcp || start.HasMoreFragments() || end >= sent->bytes))
    {
        return {below + Beyond(start.IpHeaderBytes(), PLAIN_IP_BYTES) +
                Beyond(size, below + LLC_BYTES + start.IpBytes()) +
                (start.HasMoreFragments() ? 0 : Beyond(end, sent->bytes))};
    }
    return {Beyond(size, LLC_BYTES),
            true,
            !start.IsIp() || start.FragmentOffset() == 0,
            start.Starts(UDP_PROTOCOL) ? std::optional(start.Ports()) : std::nullopt};
}

void
OverheadMeter::OnAir(uint64_t packet, const AirMeter::Charge& charge)
{
    Last& last = m_last[charge.sender];
    if (!charge.frame)
    {
        m_total.airtimeS += last.control.count(packet) != 0 ? charge.airtimeS : 0;
        return;
    }
    if (last.at != Simulator::Now())
    {
        last = {Simulator::Now(), {}};
    }
    const Reading reading = Read(packet, charge);
    if (reading.control)
    {
        last.control.insert(packet);
        m_total.airtimeS += charge.airtimeS;
    }
    else if (reading.bytes > 0)
    {
        const uint64_t bitsPerSecond = charge.vector->GetMode().GetDataRate(*charge.vector);
        m_total.airtimeS += 8.0 * reading.bytes / static_cast<double>(bitsPerSecond);
    }
    if (!charge.header->IsRetry())
    {
        m_total.bytes += reading.bytes;
        m_total.packets += reading.starts ? 1 : 0;
    }
    if (reading.udpPorts)
    {
        m_total.udpPorts.insert(*reading.udpPorts);
    }
}

} // namespace ns3::eqpo

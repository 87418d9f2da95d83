// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-control-meter.h"

#include "model/eqpo-protocol-numbers.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/udp-header.h"
#include "ns3/wifi-psdu.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;
constexpr uint16_t DSDV_PORT = 269;

/**
 * @return the bytes that DSR adds to a data packet; nothing for a control packet. The header is
 * read here, so that the module needs no dsr.
 */
std::optional<uint32_t>
DsrOverheadOf(const Packet& payload)
{
    std::array<uint8_t, 8> bytes{};
    payload.CopyData(bytes.data(), bytes.size());
    // Up to ns-3.48, eight bytes hold the kind of packet in the second, and the options' length.
    constexpr uint8_t CONTROL = 1;
    if (bytes[1] != 0)
    {
        return bytes[1] == CONTROL ? std::nullopt : std::optional(8U + bytes[6] + 256U * bytes[7]);
    }
    // Later it has the four of RFC 4728, and options padded to whole words. Only data follow them.
    const uint32_t overhead = 4 + (256U * bytes[2] + bytes[3] + 3) / 4 * 4;
    return payload.GetSize() > overhead ? std::optional(overhead) : std::nullopt;
}

} // namespace

bool
IsMeshPoint(Ptr<const NetDevice> device)
{
    return device->GetInstanceTypeId().GetName() == "ns3::MeshPointDevice";
}

ControlMeter::ControlMeter()
    : m_ports{CONTROL_PORT, AODV_PORT, OLSR_PORT, DSDV_PORT}
{
}

void
ControlMeter::AddPort(uint16_t port)
{
    m_ports.insert(port);
}

void
ControlMeter::WatchMesh(Ptr<Object> phy)
{
    m_connections.Add(phy, "PhyTxPsduBegin", &ControlMeter::OnMeshFrame, this);
}

void
ControlMeter::OnHandedDown(const Ipv4Header& header, const Packet& payload)
{
    // Only the first fragment says what a packet is; the others follow it at once.
    if (header.GetFragmentOffset() == 0)
    {
        bool control = false;
        if (header.GetProtocol() == UDP_PROTOCOL)
        {
            UdpHeader udp;
            control = payload.GetSize() >= udp.GetSerializedSize() && payload.PeekHeader(udp) > 0 &&
                      m_ports.count(udp.GetDestinationPort()) != 0;
        }
        else if (header.GetProtocol() == DSR_PROTOCOL)
        {
            const auto overhead = DsrOverheadOf(payload);
            control = !overhead;
            m_bytes += overhead.value_or(0);
        }
        m_last = control ? std::optional(payload.GetUid()) : std::nullopt;
        m_packets += control ? 1 : 0;
    }
    if (m_last == payload.GetUid())
    {
        m_bytes += header.GetSerializedSize() + payload.GetSize();
    }
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
ControlMeter::OnMeshFrame(WifiConstPsduMap psdus, WifiTxVector /* vector */, double /* powerW */)
{
    for (const auto& mpdu : *psdus.begin()->second)
    {
        const WifiMacHeader& header = mpdu->GetHeader();
        if (header.IsMgt() && !header.IsRetry())
        {
            ++m_packets;
            m_bytes += mpdu->GetPacket()->GetSize();
        }
        else if (header.HasData() && !header.IsRetry())
        {
            m_bytes += MESH_HEADER_BYTES;
        }
    }
}

} // namespace ns3::eqpo

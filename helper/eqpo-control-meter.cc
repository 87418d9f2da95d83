// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-control-meter.h"

#include "ns3/eqpo-routing-protocol.h"
#include "ns3/udp-header.h"
#include "ns3/udp-l4-protocol.h"
#include "ns3/wifi-psdu.h"

#include <array>

namespace ns3::eqpo
{

namespace
{

constexpr uint16_t AODV_PORT = 654;
constexpr uint16_t OLSR_PORT = 698;
constexpr uint16_t DSDV_PORT = 269;
/// Flags, TTL and sequence number.
constexpr uint32_t MESH_HEADER_BYTES = 6;

/// The fixed part of ns-3's DSR header. It is read here, so that the module needs no dsr.
struct DsrStart
{
    bool IsControl() const
    {
        return bytes[1] == 1;
    }

    uint32_t WithOptionsBytes() const
    {
        return bytes.size() + bytes[6] + std::size_t{256} * bytes[7];
    }

    std::array<uint8_t, 8> bytes{};
};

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
        if (header.GetProtocol() == UdpL4Protocol::PROT_NUMBER)
        {
            UdpHeader udp;
            control = payload.GetSize() >= udp.GetSerializedSize() && payload.PeekHeader(udp) > 0 &&
                      m_ports.count(udp.GetDestinationPort()) != 0;
        }
        else if (header.GetProtocol() == DSR_PROTOCOL)
        {
            DsrStart dsr;
            payload.CopyData(dsr.bytes.data(), dsr.bytes.size());
            control = dsr.IsControl();
            m_bytes += control ? 0 : dsr.WithOptionsBytes();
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

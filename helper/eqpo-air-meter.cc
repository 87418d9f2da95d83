// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-air-meter.h"

#include "ns3/eqpo-connections.h"
#include "ns3/eqpo-link-model.h"
#include "ns3/eqpo-wifi-parts.h"
#include "ns3/wifi-ppdu.h"

#include <utility>

namespace ns3::eqpo
{

class AirMeter::Transmitter
{
  public:
    Transmitter(AirMeter& meter, Ptr<const Node> owner, Ptr<WifiPhy> phy)
        : node(owner),
          m_meter(meter),
          m_phy(phy)
    {
        m_connections.Add(phy, "PhyTxPsduBegin", &Transmitter::OnSent, this);
    }

    Ptr<const Node> node;
    double energyJ{0};

  private:
    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW)
    {
        const double joules =
            powerW / FromDb(m_phy->GetTxGain()) *
            WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand()).GetSeconds();
        energyJ += joules;
        const WifiPsdu& psdu = *psdus.begin()->second;
        const WifiMacHeader& header = psdu.GetHeader(0);
        if (header.IsAck() || header.IsBlockAck() || header.IsCts())
        {
            if (const auto asker = m_meter.m_senders.find(header.GetAddr1());
                asker != m_meter.m_senders.end())
            {
                asker->second->ChargeControl(header, joules);
            }
            return;
        }
        m_meter.m_senders[header.GetAddr2()] = this;
        if (header.IsCtl())
        {
            m_requests += header.IsRts() ? 1 : 0;
            ChargeControl(header, joules);
            return;
        }
        ChargeFrames(psdu, joules + std::exchange(m_advanceJ, 0));
    }

    /// An RTS and a CTS belong to the packets that follow them, all else to those before.
    void ChargeControl(const WifiMacHeader& header, double joules)
    {
        if (header.IsRts() || header.IsCts())
        {
            m_advanceJ += joules;
            return;
        }
        for (const uint64_t packet : m_last)
        {
            m_meter.m_handler(packet, {joules / static_cast<double>(m_last.size()), false, false});
        }
    }

    void ChargeFrames(const WifiPsdu& psdu, double joules)
    {
        const bool refused = std::exchange(m_requests, 0) > 1;
        m_last.clear();
        for (const auto& mpdu : psdu)
        {
            const auto packets = PacketsIn(*mpdu);
            const auto shares = static_cast<double>(packets.size() * psdu.GetNMpdus());
            for (const Ptr<const Packet>& packet : packets)
            {
                m_last.push_back(packet->GetUid());
                m_meter.m_handler(
                    packet->GetUid(),
                    {joules / shares, true, refused || mpdu->GetHeader().IsRetry(), node->GetId()});
            }
        }
    }

    AirMeter& m_meter;
    Ptr<WifiPhy> m_phy;
    /// The packets in its last data frame.
    std::vector<uint64_t> m_last;
    /// The RTS frames since then, and what they and their answers have cost.
    unsigned m_requests{0};
    double m_advanceJ{0};
    Connections m_connections;
};

AirMeter::AirMeter(const NodeContainer& nodes, Handler handler)
    : m_handler(std::move(handler))
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            for (const Ptr<WifiPhy>& phy : WifiParts::Of((*node)->GetDevice(i)).phys)
            {
                m_transmitters.push_back(std::make_unique<Transmitter>(*this, *node, phy));
            }
        }
    }
}

AirMeter::~AirMeter() = default;

double
AirMeter::EnergyJ(Ptr<const Node> node) const
{
    double joules = 0;
    for (const auto& transmitter : m_transmitters)
    {
        joules += !node || transmitter->node == node ? transmitter->energyJ : 0;
    }
    return joules;
}

} // namespace ns3::eqpo

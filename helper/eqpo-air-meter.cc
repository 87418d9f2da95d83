// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-air-meter.h"

#include "model/eqpo-connections.h"
#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-wifi-parts.h"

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
    struct Spent
    {
        double joules{0};
        double seconds{0};

        Spent operator+(const Spent& other) const
        {
            return {joules + other.joules, seconds + other.seconds};
        }
    };

    Charge ShareOf(const Spent& spent, std::size_t shares) const
    {
        Charge charge;
        charge.energyJ = spent.joules / static_cast<double>(shares);
        charge.airtimeS = spent.seconds / static_cast<double>(shares);
        charge.sender = node->GetId();
        return charge;
    }

    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW)
    {
        const double seconds =
            WifiPhy::CalculateTxDuration(psdus, vector, m_phy->GetPhyBand()).GetSeconds();
        const Spent spent{powerW / FromDb(m_phy->GetTxGain()) * seconds, seconds};
        energyJ += spent.joules;
        const WifiPsdu& psdu = *psdus.begin()->second;
        const WifiMacHeader& header = psdu.GetHeader(0);
        if (header.IsAck() || header.IsBlockAck() || header.IsCts())
        {
            if (const auto asker = m_meter.m_senders.find(header.GetAddr1());
                asker != m_meter.m_senders.end())
            {
                asker->second->ChargeControl(header, spent);
            }
            return;
        }
        m_meter.m_senders[header.GetAddr2()] = this;
        if (header.IsCtl())
        {
            m_requests += header.IsRts() ? 1 : 0;
            ChargeControl(header, spent);
            return;
        }
        ChargeFrames(psdu, vector, spent + std::exchange(m_advance, {}));
    }

    /// An RTS and a CTS belong to the packets that follow them, all else to those before.
    void ChargeControl(const WifiMacHeader& header, const Spent& spent)
    {
        if (header.IsRts() || header.IsCts())
        {
            m_advance = m_advance + spent;
            return;
        }
        for (const uint64_t packet : m_last)
        {
            m_meter.m_handler(packet, ShareOf(spent, m_last.size()));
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
                m_last.push_back(packet->GetUid());
                Charge charge = ShareOf(spent, packets.size() * psdu.GetNMpdus());
                charge.frame = true;
                charge.repeated = refused || header.IsRetry();
                charge.body = packet;
                charge.header = &header;
                charge.vector = &vector;
                m_meter.m_handler(packet->GetUid(), charge);
            }
        }
    }

    AirMeter& m_meter;
    Ptr<WifiPhy> m_phy;
    /// The packets in its last frame.
    std::vector<uint64_t> m_last;
    /// The RTS frames since then, and what they and their answers have cost.
    unsigned m_requests{0};
    Spent m_advance;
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

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-wifi-tap.h"

#include "eqpo-link-model.h"

#include "ns3/ampdu-subframe-header.h"
#include "ns3/double.h"
#include "ns3/eqpo-compat.h"
#include "ns3/llc-snap-header.h"
#include "ns3/pointer.h"
#include "ns3/preamble-detection-model.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace ns3::eqpo
{

namespace
{

constexpr double DATA_FRAME_BITS = 8 * 576;
constexpr double ACK_FRAME_BITS = 8 * 14;
constexpr uint16_t ETHERTYPE_IPV4 = 0x0800;

/// A threshold that the detector lacks stops no frame.
double
ThresholdOf(Ptr<const Object> object, const char* name)
{
    DoubleValue value;
    return object && object->GetAttributeFailSafe(name, value)
               ? value.Get()
               : std::numeric_limits<double>::lowest();
}

class ConnectedTap : public WifiTap
{
  public:
    ConnectedTap(Ptr<WifiNetDevice> device, Time memory, FailureHandler onFailure)
        : m_phy(device->GetPhy()),
          m_mac(device->GetMac()),
          m_manager(device->GetRemoteStationManager()),
          m_sensor(std::move(memory)),
          m_onFailure(std::move(onFailure))
    {
        m_sensor.Configure(m_phy->GetTxPowerEnd(), {});
        ForEachTrace(&ObjectBase::TraceConnectWithoutContext);
    }

    ConnectedTap(const ConnectedTap&) = delete;
    ConnectedTap& operator=(const ConnectedTap&) = delete;

    ~ConnectedTap() override
    {
        ForEachTrace(&ObjectBase::TraceDisconnectWithoutContext);
    }

    const LinkSensor& Sensor() const override
    {
        return m_sensor;
    }

  private:
    template <typename Action>
    void ForEachTrace(Action action)
    {
        ((*m_phy).*action)("MonitorSnifferRx", MakeCallback(&ConnectedTap::OnFrame, this));
        ((*m_mac).*action)("AckedMpdu", MakeCallback(&ConnectedTap::OnAcked, this));
        ((*m_mac).*action)("DroppedMpdu", MakeCallback(&ConnectedTap::OnDropped, this));
        ((*m_manager).*action)("MacTxDataFailed", MakeCallback(&ConnectedTap::OnMissed, this));
    }

    void OnFrame(
        Ptr<const Packet> frame,
        uint16_t /* frequency */,
        WifiTxVector txVector, // NOLINT(performance-unnecessary-value-param): the trace's signature
        MpduInfo mpdu,
        SignalNoiseDbm levels,
        uint16_t /* staId */)
    {
        if (mpdu.type == MIDDLE_MPDU_IN_AGGREGATE || mpdu.type == LAST_MPDU_IN_AGGREGATE)
        {
            return;
        }
        if (mpdu.type != NORMAL_MPDU)
        {
            const Ptr<Packet> inner = frame->Copy();
            AmpduSubframeHeader delimiter;
            inner->RemoveHeader(delimiter);
            frame = inner;
        }
        WifiMacHeader header;
        frame->PeekHeader(header);
        if (!header.IsData())
        {
            return;
        }
        if (!m_needs && header.GetAddr1().IsGroup())
        {
            m_needs = NeedsFor(txVector);
        }
        m_sensor.Configure(m_phy->GetTxPowerEnd(), m_needs.value_or(LinkSensor::Needs{}));
        m_sensor.Heard(header.GetAddr2(), levels.signal, levels.noise);
    }

    /// Asks the PHY's own error model. A rate manager that adapts can fall back to the broadcast
    /// rate.
    LinkSensor::Needs NeedsFor(const WifiTxVector& broadcast) const
    {
        WifiTxVector data = broadcast;
        if (WifiModeValue mode; m_manager->GetAttributeFailSafe("DataMode", mode))
        {
            data.SetMode(mode.Get());
            if (mode.Get().GetModulationClass() != broadcast.GetModulationClass())
            {
                data.SetChannelWidth(20);
            }
        }
        const Ptr<const Object> detector = Detector();
        const double detectionDb = ThresholdOf(detector, "Threshold");
        return {std::max(ToDb(m_phy->CalculateSnr(data, 1 / DATA_FRAME_BITS)), detectionDb),
                std::max(ToDb(m_phy->CalculateSnr(broadcast, 1 / ACK_FRAME_BITS)), detectionDb),
                std::max<double>(m_phy->GetRxSensitivity(), ThresholdOf(detector, "MinimumRssi"))};
    }

    Ptr<const Object> Detector() const
    {
        PointerValue detector;
        m_phy->GetAttribute("PreambleDetectionModel", detector);
        return detector.GetObject();
    }

    void OnAcked(Ptr<const compat::Mpdu> mpdu)
    {
        m_sensor.Attempted(mpdu->GetHeader().GetAddr1(), true);
    }

    void OnMissed(Mac48Address receiver)
    {
        m_sensor.Attempted(receiver, false);
    }

    void OnDropped(WifiMacDropReason reason, Ptr<const compat::Mpdu> mpdu)
    {
        const WifiMacHeader& header = mpdu->GetHeader();
        const bool expired = reason == WIFI_MAC_DROP_EXPIRED_LIFETIME;
        if ((reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT && !expired) || !header.HasData() ||
            header.IsMoreFragments() || header.GetFragmentNumber() != 0 ||
            (header.IsQosData() && header.IsQosAmsdu()))
        {
            return;
        }
        const Ptr<Packet> packet = mpdu->GetPacket()->Copy();
        LlcSnapHeader llc;
        packet->RemoveHeader(llc);
        if (llc.GetType() == ETHERTYPE_IPV4)
        {
            m_onFailure({header.GetAddr1(), packet, expired});
        }
    }

    Ptr<WifiPhy> m_phy;
    Ptr<WifiMac> m_mac;
    Ptr<WifiRemoteStationManager> m_manager;
    LinkSensor m_sensor;
    std::optional<LinkSensor::Needs> m_needs;
    FailureHandler m_onFailure;
};

} // namespace

std::unique_ptr<WifiTap>
WifiTap::Attach(Ptr<NetDevice> device, Time memory, FailureHandler onFailure)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    return wifi ? std::make_unique<ConnectedTap>(wifi, std::move(memory), std::move(onFailure))
                : nullptr;
}

} // namespace ns3::eqpo

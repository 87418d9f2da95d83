// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-wifi-tap.h"

#include "eqpo-link-model.h"
#include "eqpo-mac-queues.h"
#include "eqpo-power-control-wifi-manager.h"
#include "model/eqpo-protocol-numbers.h"
#include "model/eqpo-warning.h"

#include "ns3/ampdu-subframe-header.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-ppdu.h"

#include <array>
#include <utility>

namespace ns3::eqpo
{

namespace
{

/// ns-3's default.
constexpr double NOMINAL_NOISE_FIGURE_DB = 7;

WifiMacHeader
HeaderOf(Ptr<const Packet> frame, MpduType type)
{
    if (type != NORMAL_MPDU)
    {
        const Ptr<Packet> inner = frame->Copy();
        AmpduSubframeHeader delimiter;
        inner->RemoveHeader(delimiter);
        frame = inner;
    }
    WifiMacHeader header;
    frame->PeekHeader(header);
    return header;
}

bool
IsResponse(const WifiMacHeader& header)
{
    return header.IsAck() || header.IsBlockAck() || header.IsCts();
}

class ConnectedTap : public WifiTap
{
  public:
    ConnectedTap(const WifiParts& parts, Time memory, Handlers handlers)
        : m_phy(parts.phys.front()),
          m_macs(parts.macs),
          m_sensor(std::move(memory)),
          m_handlers(std::move(handlers)),
          m_queues(
              parts,
              m_blockAck,
              [this](const auto& failure) { OnFailure(failure); },
              m_handlers.drained),
          m_powerControl(DynamicCast<PowerControlWifiManager>(
              parts.macs.front()->GetWifiRemoteStationManager()))
    {
        if (m_powerControl)
        {
            m_powerControl->SetAdviser([this](Mac48Address receiver) { return Advise(receiver); });
        }
        m_sensor.profile = WifiProfile::Of(m_phy, parts.macs.front());
        m_sensor.profile.powerRangeDb = m_powerControl ? m_powerControl->GetRangeDb() : 0;
        m_sensor.profile.acksAtHelloPower = !HasQuietAnswers();
        m_bitsPerSecond = m_sensor.profile.rates.front().bitsPerSecond;
        m_ackPowerDbm = m_sensor.profile.txPowerDbm;
        for (const Ptr<WifiPhy>& phy : parts.phys)
        {
            m_connections.Add(phy, "MonitorSnifferRx", &ConnectedTap::OnHeard, this);
            m_connections.Add(phy, "PhyTxPsduBegin", &ConnectedTap::OnSent, this);
        }
        m_connections.Add(m_phy->GetState(), "State", &ConnectedTap::OnState, this);
        // These traces only signal that the wait for a response is over. Where they are missing,
        // the next attempt does.
        const auto onMissed = [this](Mac48Address /* receiver */) {
            // An internal collision fires this too, as the winning queue goes on the air.
            if (!m_phy->IsStateTx())
            {
                GiveUpWaiting();
            }
        };
        for (const Ptr<WifiMac>& mac : parts.macs)
        {
            m_connections.Add(mac,
                              "MpduResponseTimeout",
                              &ConnectedTap::OnTimeout<compat::Mpdu>,
                              this);
            m_connections.Add(mac, "PsduResponseTimeout", &ConnectedTap::OnTimeout<WifiPsdu>, this);
            m_connections.Add(mac->GetWifiRemoteStationManager(), "MacTxDataFailed", onMissed);
            m_connections.Add(mac->GetWifiRemoteStationManager(), "MacTxRtsFailed", onMissed);
        }
    }

    ~ConnectedTap() override
    {
        if (m_powerControl)
        {
            m_powerControl->SetAdviser(nullptr);
        }
    }

    LinkSensor& Sensor() override
    {
        return m_sensor;
    }

    bool HasRoom(uint8_t dscp) const override
    {
        return m_queues.HasRoom(dscp, m_bitsPerSecond, FrameS());
    }

    bool IsDrained() const override
    {
        return m_queues.IsEmpty();
    }

    bool IsOff() const override
    {
        return m_phy->IsStateOff();
    }

    double FrameS() const override
    {
        const Timing& timing = m_sensor.profile.timing;
        return m_aggregates ? 0
                            : timing.preambleS + timing.controlS + timing.gapsS + timing.backoffS;
    }

    void Recall(Mac48Address receiver) override
    {
        if (!m_attempt)
        {
            m_queues.Recall(receiver);
        }
    }

    const char* Fault() const override
    {
        if (!m_hasSent && !m_phy->IsStateOff() && !m_phy->IsStateSleep())
        {
            return "a Wi-Fi device has sent none of the HELLOs that it was given. A WaveNetDevice "
                   "needs StartSch() and RegisterTxProfile() before it carries IP";
        }
        // In ns-3.35 the part of a MAC that receives frames always has its address.
        const bool answers = std::any_of(m_macs.begin(), m_macs.end(), [](const Ptr<WifiMac>& any) {
            return compat::CallEither(
                [](auto& mac) -> decltype(mac.GetFrameExchangeManager()->GetAddress(), true) {
                    return mac.GetFrameExchangeManager()->GetAddress() == mac.GetAddress();
                },
                [](auto& /* mac */) { return true; },
                *any);
        });
        return answers ? nullptr
                       : "a Wi-Fi MAC was given its address after its set-up, as WaveHelper does "
                         "in ns-3.37, and so ignores unicast frames. Pass the address to its "
                         "GetFrameExchangeManager()->SetAddress(), or use Wifi80211pHelper";
    }

  private:
    /// A frame whose answer is awaited.
    struct Attempt
    {
        Mac48Address sender;
        Mac48Address receiver;
        /// Only the answer to data shows that the link carries data: other frames are more robust.
        bool data;
    };

    bool HasQuietAnswers() const
    {
        return m_powerControl && m_powerControl->HasQuietAnswers();
    }

    std::optional<PowerControlWifiManager::Advice> Advise(Mac48Address receiver) const
    {
        const auto link = m_sensor.Estimate(receiver);
        if (!link || !link->helloHeard)
        {
            return std::nullopt;
        }
        return {{*link, m_queues.NextMargin(receiver)}};
    }

    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    void OnSent(WifiConstPsduMap psdus, WifiTxVector vector, double powerW)
    {
        m_hasSent = true;
        const WifiMacHeader& header = psdus.begin()->second->GetHeader(0);
        const double powerDbm = ToDb(1000 * powerW);
        WifiProfile& profile = m_sensor.profile;
        if (IsResponse(header))
        {
            m_ackPowerDbm = powerDbm;
            return;
        }
        GiveUpWaiting();
        if (header.GetAddr1().IsGroup())
        {
            profile.txPowerDbm = powerDbm;
            profile.acksAtHelloPower =
                profile.dataAtHelloPower ||
                (!HasQuietAnswers() && std::abs(powerDbm - m_ackPowerDbm) < ROUNDING_DB);
            return;
        }
        m_attempt = {header.GetAddr2(), header.GetAddr1(), header.IsData()};
        NS_ABORT_MSG_IF(header.IsMoreFragments(),
                        "eqpo: a Wi-Fi MAC splits packets into fragments. Once one is lost, ns-3's "
                        "receiver acknowledges and discards all that its sender sends. Raise "
                        "FragmentationThreshold, and lower the device's Mtu for smaller frames");
        if (header.IsAction())
        {
            m_blockAck.SentAction(header.GetAddr1(), *psdus.begin()->second->GetPayload(0));
        }
        else if (header.IsRts() && !std::exchange(m_usesRts, true))
        {
            // RTS and CTS each take about as long as an ACK.
            profile.timing.controlS *= 3;
        }
        else if (header.IsData())
        {
            m_bitsPerSecond = static_cast<double>(vector.GetMode().GetDataRate(vector));
            m_aggregates = vector.GetModulationClass() >= WIFI_MOD_CLASS_HT;
            if (profile.rates.size() == 1 && profile.rates.front().bitsPerSecond != m_bitsPerSecond)
            {
                profile.rates = {profile.RateOf(m_phy, vector)};
            }
        }
    }

    void OnHeard(Ptr<const Packet> frame,
                 uint16_t /* frequency */,
                 // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
                 WifiTxVector vector,
                 MpduInfo mpdu,
                 SignalNoiseDbm levels,
                 uint16_t /* staId */)
    {
        const WifiMacHeader header = HeaderOf(frame, mpdu.type);
        const bool forThisMac = header.GetAddr1() == m_macs.front()->GetAddress();
        if (forThisMac)
        {
            m_blockAck.Received(header, *frame);
        }
        // All frames of an aggregate have the same levels.
        if (std::exchange(m_heardAt, Simulator::Now()) == Simulator::Now())
        {
            return;
        }
        const WifiProfile& profile = m_sensor.profile;
        const auto note = [&](Mac48Address sender, LinkSensor::Frame kind) {
            const double signalDbm = m_handlers.read(levels.signal) - profile.rxGainDb;
            const double noiseDbm =
                m_handlers.readsNoise
                    ? m_handlers.read(levels.noise) - profile.rxGainDb -
                          ToDb(vector.GetChannelWidth() / profile.broadcastWidthMhz)
                    : profile.NoiseDbm(NOMINAL_NOISE_FIGURE_DB);
            m_sensor.Heard(sender,
                           kind,
                           signalDbm,
                           noiseDbm,
                           NeededSnrDb(vector, frame->GetSize()));
        };
        if (m_powerControl && forThisMac && !IsResponse(header))
        {
            m_powerControl->PrepareAnswer(header);
        }
        if (header.IsData())
        {
            NoteEnds(*frame, header, mpdu.type);
            note(header.GetAddr2(),
                 header.GetAddr1().IsGroup() ? LinkSensor::Frame::BROADCAST
                                             : LinkSensor::Frame::UNICAST);
        }
        else if (IsResponse(header) && m_attempt && header.GetAddr1() == m_attempt->sender)
        {
            const Attempt attempt = *std::exchange(m_attempt, std::nullopt);
            note(attempt.receiver, LinkSensor::Frame::RESPONSE);
            if (attempt.data)
            {
                const auto [chanceRatio, excessDb] =
                    m_powerControl ? m_powerControl->GetDeviation(attempt.receiver)
                                   : PowerControlWifiManager::Deviation{};
                m_sensor.Delivered(attempt.receiver, m_bitsPerSecond, chanceRatio, excessDb);
                m_blockAck.Acknowledged(attempt.receiver);
            }
        }
    }

    /// Reads the addresses of the IPv4 packet in a data frame, unless it goes only one hop.
    void NoteEnds(const Packet& frame, const WifiMacHeader& header, MpduType type) const
    {
        // The bytes of a delimiter, of an LLC header that ends with the EtherType, and of IP's.
        const std::size_t start = (type != NORMAL_MPDU ? 4 : 0) + header.GetSerializedSize() + 8;
        std::array<uint8_t, 80> bytes{};
        if (!header.GetAddr1().IsGroup() &&
            frame.CopyData(bytes.data(), start + 20) == start + 20 &&
            (bytes[start - 2] << 8 | bytes[start - 1]) == IPV4_ETHERTYPE && bytes[start + 8] > 1)
        {
            m_handlers.overheard(Ipv4Address::Deserialize(&bytes[start + 12]),
                                 Ipv4Address::Deserialize(&bytes[start + 16]));
        }
    }

    /// @return the SNR below which such a frame would have gone missing
    double NeededSnrDb(const WifiTxVector& vector, uint32_t bytes)
    {
        if (vector.IsMu())
        {
            return -HUGE_VAL;
        }
        const WifiProfile& profile = m_sensor.profile;
        const auto [known, isNew] = m_neededSnrsDb.try_emplace(
            {vector.GetMode().GetUid(), vector.GetChannelWidth(), vector.GetNss()});
        if (isNew)
        {
            known->second = profile.RateOf(m_phy, vector).snrDb;
        }
        return known->second +
               profile.dbPerDecade * std::log10(1.0 * bytes / REFERENCE_FRAME_BYTES);
    }

    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    void OnState(Time start, Time duration, WifiPhyState state)
    {
        const Time end = start + duration;
        if (state == WifiPhyState::SLEEP)
        {
            m_wokeAt = end;
        }
        else if (state == WifiPhyState::TX || state == WifiPhyState::RX ||
                 state == WifiPhyState::CCA_BUSY)
        {
            // Nothing counts from before the last wake-up: ns-3.35 reports each sleep once more, as
            // part of a time in which the channel was busy.
            m_sensor.Occupied(end - std::clamp(m_wokeAt, start, end), state == WifiPhyState::TX);
        }
    }

    template <typename Unit>
    void OnTimeout(uint8_t /* reason */,
                   Ptr<const Unit> /* unit */,
                   const WifiTxVector& /* vector */)
    {
        GiveUpWaiting();
    }

    void OnFailure(const MacFailure& failure)
    {
        m_timers.After(Time(), [this, failure] {
            // Otherwise the frames behind it would arrive before it.
            if (failure.cause == MacFailure::Cause::RETRY_LIMIT)
            {
                Recall(failure.receiver);
            }
            m_handlers.failed(failure);
        });
    }

    void GiveUpWaiting()
    {
        if (const auto attempt = std::exchange(m_attempt, std::nullopt))
        {
            m_sensor.Failed(attempt->receiver, attempt->data);
            m_timers.After(Time(), [this, attempt] { m_handlers.unanswered(attempt->receiver); });
        }
    }

    Ptr<WifiPhy> m_phy;
    std::vector<Ptr<WifiMac>> m_macs;
    LinkSensor m_sensor;
    Handlers m_handlers;
    BlockAckWorkarounds m_blockAck{m_macs.front()};
    MacQueues m_queues;
    Ptr<PowerControlWifiManager> m_powerControl;
    std::optional<Attempt> m_attempt;
    /// When the radio last woke from sleep.
    Time m_wokeAt;
    /// Of the latest data frame.
    double m_bitsPerSecond{0};
    bool m_aggregates{false};
    double m_ackPowerDbm{0};
    bool m_hasSent{false};
    bool m_usesRts{false};
    Time m_heardAt;
    /// Of a reference frame, by mode, width and streams.
    std::map<std::tuple<uint32_t, compat::Width, uint8_t>, double> m_neededSnrsDb;
    TimerSet m_timers;
    Connections m_connections;
};

} // namespace

std::unique_ptr<WifiTap>
WifiTap::Attach(Ptr<NetDevice> device, Time memory, Handlers handlers)
{
    const WifiParts parts = WifiParts::Of(device);
    if (parts.macs.empty())
    {
        return nullptr;
    }
    if (const TypeOfStation type = parts.macs.front()->GetTypeOfStation();
        type == AP || type == STA)
    {
        Warn("an interface is an access point or its station. Its frames go through the access "
             "point, so its links are not measured, and count as wires. Use ns3::AdhocWifiMac");
        return nullptr;
    }
    return std::make_unique<ConnectedTap>(parts, std::move(memory), std::move(handlers));
}

} // namespace ns3::eqpo

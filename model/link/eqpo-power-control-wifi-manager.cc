// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-power-control-wifi-manager.h"

#include "eqpo-link-state.h"
#include "eqpo-power-loop.h"
#include "eqpo-wifi-profile.h"

#include "ns3/boolean.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <sstream>
#include <utility>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(PowerControlWifiManager);

namespace
{

/// The range given to a PHY with one level, in steps of 1 dB. Less power would save nothing
/// compared with the HELLOs.
constexpr unsigned DEFAULT_RANGE_DB = 30;

/// The target share of successful attempts where there is no advice.
constexpr double USUAL_QUALITY = 0.8;
/// The highest target, since collisions occur even on a perfect link.
constexpr double HIGHEST_QUALITY = 0.9;
/// The sum of the correction's steps after a success and after a failure.
constexpr double STEP_DB = 1;
/// Failures in a row raise the power once they are less likely than this, by 7 dB for each factor
/// of ten.
constexpr double UNLIKELY = 0.1;
constexpr double RISE_DB = 7;
/// A run of failures this unlikely is not chance, so the frame gets full power.
constexpr double IMPLAUSIBLE = 0.002;
/// About this share of attempts collides on any link.
constexpr double USUAL_COLLISIONS = 0.05;

/// @return the saving that is left after a run of failures on a link without fading. Such a run
/// means that the link has changed, by an unknown amount.
double
AfterFailures(double savingDb, unsigned failures, double quality)
{
    const double likelihood = std::pow(1 - quality, failures);
    return likelihood > IMPLAUSIBLE
               ? savingDb - RISE_DB * std::max(0.0, std::log10(UNLIKELY / likelihood))
               : 0;
}

void
RequireServed(const WifiPhy& phy, const WifiTxVector& vector, const char* attribute)
{
    std::list<WifiMode> modes = phy.GetModeList();
    modes.splice(modes.end(), phy.GetMcsList());
    modes.remove_if([&](const WifiMode& mode) {
        return mode.GetModulationClass() == vector.GetModulationClass() &&
               !mode.IsAllowed(vector.GetChannelWidth(), vector.GetNss());
    });
    if (std::find(modes.begin(), modes.end(), vector.GetMode()) == modes.end())
    {
        std::ostringstream known;
        for (const WifiMode& mode : modes)
        {
            known << ' ' << mode;
        }
        NS_FATAL_ERROR("ns3::eqpo::PowerControlWifiManager: this PHY cannot send the "
                       << attribute << ' ' << vector.GetMode() << "; use one of" << known.str());
    }
}

} // namespace

struct PowerControlWifiManager::Station : public WifiRemoteStation
{
    /// Added to the advised power, or without advice to full power.
    double correctionDb{0};
    /// The correction stays where it is while this share of the attempts succeeds.
    double quality{USUAL_QUALITY};
    /// Since the last success.
    unsigned failures{0};
    /// RTS frames since the last CTS.
    unsigned rtsFailures{0};
    /// On a fading link, this takes the place of the correction.
    PowerLoop loop;
    /// What the latest attempt needed, if it was on such a link, and what it got.
    std::optional<PowerNeed> need;
    double powerDbm{0};
    PowerNeed answer;
    double responseLogEtx{0};
};

TypeId
PowerControlWifiManager::GetTypeId()
{
    static TypeId tid =
        TypeId("ns3::eqpo::PowerControlWifiManager")
            .SetParent<WifiRemoteStationManager>()
            .SetGroupName("Eqpo")
            .AddConstructor<PowerControlWifiManager>()
            .AddAttribute("DataMode",
                          "The rate of unicast data frames.",
                          StringValue("OfdmRate6Mbps"),
                          MakeWifiModeAccessor(&PowerControlWifiManager::m_dataMode),
                          MakeWifiModeChecker())
            .AddAttribute("ControlMode",
                          "The rate of RTS frames.",
                          StringValue("OfdmRate6Mbps"),
                          MakeWifiModeAccessor(&PowerControlWifiManager::m_controlMode),
                          MakeWifiModeChecker())
            .AddAttribute("QuietAnswers",
                          "Whether ACKs, RTS and CTS have only the power that their link needs.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&PowerControlWifiManager::m_quietAnswers),
                          MakeBooleanChecker());
    return tid;
}

void
PowerControlWifiManager::SetAdviser(Adviser adviser)
{
    m_adviser = std::move(adviser);
    if (m_adviser)
    {
        PrepareLevels();
    }
}

double
PowerControlWifiManager::GetRangeDb() const
{
    return GetPhy()->GetTxPowerEnd() - GetPhy()->GetTxPowerStart();
}

bool
PowerControlWifiManager::HasQuietAnswers() const
{
    return m_quietAnswers;
}

PowerControlWifiManager::Deviation
PowerControlWifiManager::GetDeviation(Mac48Address receiver)
{
    return m_peers[receiver].deviation;
}

void
PowerControlWifiManager::PrepareAnswer(const WifiMacHeader& header)
{
    // A repeated frame shows that the response to it was lost.
    Peer& peer = m_peers[header.GetAddr2()];
    if (!header.IsCtl())
    {
        const bool again = header.IsRetry() && header.GetSequenceControl() == peer.sequence;
        peer.sequence = header.GetSequenceControl();
        peer.duplicates = again ? peer.duplicates + 1 : 0;
        peer.requests = 0;
    }
    const unsigned lost = header.IsCtl() ? peer.requests++ : peer.duplicates;
    // ns-3 gives an answer the default level, a SIFS from now. No broadcast can start before it.
    SetDefaultTxPowerLevel(ShortFrameLevel(header.GetAddr2(), lost));
    m_restore.Cancel();
    m_restore = Simulator::Schedule(GetPhy()->GetSifs() + MicroSeconds(1),
                                    &PowerControlWifiManager::SetDefaultTxPowerLevel,
                                    this,
                                    m_fullLevel);
}

uint8_t
PowerControlWifiManager::ShortFrameLevel(Mac48Address receiver, unsigned lost) const
{
    const auto advice = m_adviser && m_quietAnswers ? m_adviser(receiver) : std::nullopt;
    if (!advice || lost > 2)
    {
        return m_fullLevel;
    }
    const PowerNeed& need = advice->link.shortNeed;
    return LevelFor(need.fullDbm - need.PowerDbm(PowerMargin::LOUD) - RISE_DB * lost);
}

uint8_t
PowerControlWifiManager::LevelFor(double savingDb) const
{
    const double rangeDb = GetRangeDb();
    if (savingDb <= 0 || rangeDb <= 0)
    {
        return m_fullLevel;
    }
    // A level may be up to half a dB too low.
    const double steps = std::floor(std::min(savingDb / rangeDb, 1.0) * (m_levels - 1) +
                                    0.5 * std::min(1.0, (m_levels - 1) / rangeDb));
    return m_fullLevel - static_cast<uint8_t>(steps);
}

void
PowerControlWifiManager::DoDispose()
{
    m_restore.Cancel();
    m_connections.reset();
    WifiRemoteStationManager::DoDispose();
}

void
PowerControlWifiManager::DoInitialize()
{
    PrepareLevels();
    WifiRemoteStationManager::DoInitialize();
}

void
PowerControlWifiManager::PrepareLevels()
{
    if (m_levels > 0)
    {
        return;
    }
    const Ptr<WifiPhy> phy = GetPhy();
    RequireServed(*phy, UsualVector(phy, m_dataMode), "DataMode");
    // NOLINTNEXTLINE(performance-unnecessary-value-param): the trace's signature
    const auto onSent = [this](WifiConstPsduMap psdus, WifiTxVector /* vector */, double /* W */) {
        const WifiMacHeader& header = psdus.begin()->second->GetHeader(0);
        m_peers[header.GetAddr1()].awaited |= !header.IsCtl();
    };
    m_connections.emplace().Add(phy, "PhyTxPsduBegin", onSent);
    UintegerValue levels;
    phy->GetAttribute("TxPowerLevels", levels);
    if (levels.Get() < 2)
    {
        if (GetRangeDb() <= 0)
        {
            phy->SetTxPowerEnd(phy->GetTxPowerStart());
            phy->SetTxPowerStart(phy->GetTxPowerEnd() - DEFAULT_RANGE_DB);
        }
        levels.Set(1 + std::lround(std::clamp(GetRangeDb(), 1.0, 100.0)));
        phy->SetAttribute("TxPowerLevels", levels);
    }
    m_levels = levels.Get();
    m_fullLevel = compat::LowestPowerLevel() + m_levels - 1;
    SetDefaultTxPowerLevel(m_fullLevel);
}

WifiRemoteStation*
PowerControlWifiManager::DoCreateStation() const
{
    return new Station;
}

WifiTxVector
PowerControlWifiManager::VectorFor(WifiMode mode, WifiRemoteStation* station) const
{
    WifiTxVector vector = UsualVector(GetPhy(), mode);
    vector.SetPreambleType(
        GetPreambleForTransmission(mode.GetModulationClass(), GetShortPreambleEnabled()));
    vector.SetGuardInterval(compat::CallEither(
        [&](auto device) -> decltype(GetGuardIntervalForMode(mode, device)) {
            return GetGuardIntervalForMode(mode, device);
        },
        [&](auto device) { return ConvertGuardIntervalToNanoSeconds(mode, device); },
        DynamicCast<WifiNetDevice>(GetPhy()->GetDevice())));
    vector.SetNTx(GetNumberOfAntennas());
    vector.SetAggregation(GetAggregation(station));
    vector.SetTxPowerLevel(m_fullLevel);
    return vector;
}

double
PowerControlWifiManager::SavingDb(Station& state)
{
    const auto advice = m_adviser ? m_adviser(GetAddress(&state)) : std::nullopt;
    state.need.reset();
    if (!advice)
    {
        state.correctionDb = std::clamp(state.correctionDb, -GetRangeDb(), 0.0);
        return AfterFailures(-state.correctionDb, state.failures, state.quality);
    }
    const double fullDbm = GetPhy()->GetTxPowerEnd() + GetPhy()->GetTxGain();
    const LinkEstimate& link = advice->link;
    if (link.dataNeed.Fades())
    {
        const double nowS = Simulator::Now().GetSeconds();
        const PowerNeed& need = state.need.emplace(state.loop.Corrected(link.dataNeed, nowS));
        state.answer = state.loop.Corrected(link.responseNeed, nowS);
        // The receiver is taken to be set up as this device is.
        state.responseLogEtx = m_quietAnswers ? state.answer.LogEtx(PowerMargin::LOUD)
                                              : state.answer.LogEtxAtFullPower();
        const double logEtx = need.LogEtx(advice->margin) + state.responseLogEtx;
        const double chanceRatio =
            std::exp(need.LogEtx(PowerMargin::USUAL) + state.answer.LogEtxAtFullPower() - logEtx);
        m_peers[GetAddress(&state)].deviation.chanceRatio = chanceRatio;
        state.quality = std::min(std::exp(-logEtx - USUAL_COLLISIONS), chanceRatio * link.quality);
        // A link is not given up before it has been tried with all the power.
        const bool lastChance = state.failures >= MAC_ATTEMPTS &&
                                std::pow(1 - state.quality, state.failures) < IMPLAUSIBLE;
        return lastChance ? 0
                          : fullDbm - need.PowerDbm(advice->margin) -
                                RiseAfterDb(state.failures, state.quality);
    }
    // More power does not help against lost ACKs, which the advised quality includes.
    state.quality = std::min(link.QualityBySignal(), HIGHEST_QUALITY);
    const double savingDb = fullDbm - link.dataNeed.PowerDbm(advice->margin);
    state.correctionDb = std::clamp(state.correctionDb, 0.0, std::max(savingDb, 0.0));
    return AfterFailures(savingDb - state.correctionDb, state.failures, state.quality);
}

WifiTxVector
PowerControlWifiManager::DataVector(WifiRemoteStation* station, double allowedWidthMhz)
{
    PrepareLevels();
    auto& state = *static_cast<Station*>(station);
    WifiTxVector vector = VectorFor(m_dataMode, station);
    if (m_dataMode.GetModulationClass() >= WIFI_MOD_CLASS_HT)
    {
        vector.SetChannelWidth(static_cast<compat::Width>(
            std::min<double>(vector.GetChannelWidth(), allowedWidthMhz)));
    }
    vector.SetTxPowerLevel(LevelFor(SavingDb(state)));
    state.powerDbm = compat::PowerDbm(*GetPhy(), vector.GetTxPowerLevel()) + GetPhy()->GetTxGain();
    return vector;
}

WifiTxVector
PowerControlWifiManager::DoGetRtsTxVector(WifiRemoteStation* station)
{
    WifiTxVector vector = VectorFor(m_controlMode, station);
    vector.SetNss(1);
    vector.SetTxPowerLevel(
        ShortFrameLevel(GetAddress(station), static_cast<Station*>(station)->rtsFailures));
    RequireServed(*GetPhy(), vector, "ControlMode");
    return vector;
}

void
PowerControlWifiManager::Learn(WifiRemoteStation* station, bool answered)
{
    Peer& peer = m_peers[GetAddress(station)];
    if (!std::exchange(peer.awaited, false))
    {
        return;
    }
    auto& state = *static_cast<Station*>(station);
    state.failures = answered ? 0 : state.failures + 1;
    if (!state.need)
    {
        // The advice is trusted, so a correction decays faster than chance failures build it up.
        const double wear = state.correctionDb > 0 ? 0.25 : 0;
        state.correctionDb += STEP_DB * (answered ? state.quality - 1 - wear : state.quality);
        peer.deviation = {};
        return;
    }
    const double nowS = Simulator::Now().GetSeconds();
    const PowerNeed& need = *state.need;
    const double logEtx = LogEtxAt(state.powerDbm - need.thresholdDbm, DbPerDecade(need.spreadDb));
    // The receiver sets an ACK's power, so its failures depend on the path loss only as far as they
    // would at full power.
    state.loop.Learn(answered,
                     logEtx + state.answer.LogEtxAtFullPower(),
                     std::exp(-logEtx - state.responseLogEtx - USUAL_COLLISIONS),
                     need.spreadDb,
                     nowS);
    peer.deviation.pathLossDb = state.loop.CorrectionDb(nowS);
}

void
PowerControlWifiManager::DoReportRtsFailed(WifiRemoteStation* station)
{
    ++static_cast<Station*>(station)->rtsFailures;
}

void
PowerControlWifiManager::DoReportRtsOk(WifiRemoteStation* station,
                                       double /* ctsSnr */,
                                       WifiMode /* ctsMode */,
                                       double /* rtsSnr */)
{
    static_cast<Station*>(station)->rtsFailures = 0;
}

} // namespace ns3::eqpo

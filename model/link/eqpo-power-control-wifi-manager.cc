// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-power-control-wifi-manager.h"

#include "eqpo-wifi-profile.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <sstream>

namespace ns3::eqpo
{

NS_OBJECT_ENSURE_REGISTERED(PowerControlWifiManager);

namespace
{

/// For a PHY with one level, in steps of 1 dB. Less power than that saves nothing beside the ACK.
constexpr unsigned DEFAULT_RANGE_DB = 30;

/// The share of attempts that is to succeed where there is no advice.
constexpr double USUAL_QUALITY = 0.8;
/// Even on a perfect link this share of failures is put down to collisions.
constexpr double HIGHEST_QUALITY = 0.9;
/// A success and a failure move the correction by this much between them.
constexpr double STEP_DB = 1;
/// Failures in a row raise the power once they are less likely than this, by 7 dB for each factor
/// of ten, and to the full when they are as unlikely as four at the usual quality.
constexpr double UNLIKELY = 0.1;
constexpr double RISE_DB = 7;
/// A run of failures this unlikely is no bad luck, so the frame gets full power.
constexpr double IMPLAUSIBLE = 0.002;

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
    /// Over the advice, or without it over full power.
    double correctionDb{0};
    /// The correction stays where it is while this share of the attempts succeeds.
    double quality{USUAL_QUALITY};
    /// Since the last success.
    unsigned failures{0};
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
                          MakeWifiModeChecker());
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
    SetDefaultTxPowerLevel(compat::LowestPowerLevel() + m_levels - 1);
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
    vector.SetGuardInterval(
        compat::GuardInterval(mode, DynamicCast<WifiNetDevice>(GetPhy()->GetDevice()), 0));
    vector.SetNTx(GetNumberOfAntennas());
    vector.SetAggregation(GetAggregation(station));
    vector.SetTxPowerLevel(GetDefaultTxPowerLevel());
    return vector;
}

WifiTxVector
PowerControlWifiManager::DataVector(WifiRemoteStation* station, double allowedWidthMhz)
{
    PrepareLevels();
    auto& state = *static_cast<Station*>(station);
    const auto advice = m_adviser ? m_adviser(GetAddress(station)) : std::nullopt;
    const double rangeDb = GetRangeDb();
    double savingDb = 0;
    if (advice)
    {
        // No power helps where it is the ACKs that are lost, and the advice knows of those.
        state.quality = std::min(advice->quality, HIGHEST_QUALITY);
        savingDb = GetPhy()->GetTxPowerEnd() + GetPhy()->GetTxGain() - advice->powerDbm;
    }
    state.correctionDb = advice ? std::clamp(state.correctionDb, 0.0, std::max(savingDb, 0.0))
                                : std::clamp(state.correctionDb, -rangeDb, 0.0);
    const double likelihood = std::pow(1 - state.quality, state.failures);
    savingDb -= state.correctionDb + RISE_DB * std::max(0.0, std::log10(UNLIKELY / likelihood));

    WifiTxVector vector = VectorFor(m_dataMode, station);
    if (m_dataMode.GetModulationClass() >= WIFI_MOD_CLASS_HT)
    {
        vector.SetChannelWidth(static_cast<compat::Width>(
            std::min<double>(vector.GetChannelWidth(), allowedWidthMhz)));
    }
    if (likelihood > IMPLAUSIBLE && savingDb > 0 && rangeDb > 0)
    {
        // A level may be up to half a dB too low.
        const double steps = std::floor(std::min(savingDb / rangeDb, 1.0) * (m_levels - 1) +
                                        0.5 * std::min(1.0, (m_levels - 1) / rangeDb));
        vector.SetTxPowerLevel(GetDefaultTxPowerLevel() - static_cast<uint8_t>(steps));
    }
    return vector;
}

WifiTxVector
PowerControlWifiManager::DoGetRtsTxVector(WifiRemoteStation* station)
{
    WifiTxVector vector = VectorFor(m_controlMode, station);
    vector.SetNss(1);
    RequireServed(*GetPhy(), vector, "ControlMode");
    return vector;
}

void
PowerControlWifiManager::DoReportDataFailed(WifiRemoteStation* station)
{
    auto& state = *static_cast<Station*>(station);
    ++state.failures;
    state.correctionDb += STEP_DB * state.quality;
}

void
PowerControlWifiManager::DoReportDataOk(WifiRemoteStation* station,
                                        double /* ackSnr */,
                                        WifiMode /* ackMode */,
                                        double /* dataSnr */,
                                        compat::Width /* dataChannelWidth */,
                                        uint8_t /* dataNss */)
{
    // The SNR that ns-3 passes here was measured by the receiver, and did not come over the air.
    auto& state = *static_cast<Station*>(station);
    state.failures = 0;
    // Advice is trusted, so a correction of it wears off faster than chance builds it up.
    state.correctionDb -= STEP_DB * (1 - state.quality + (state.correctionDb > 0 ? 0.25 : 0));
}

void
PowerControlWifiManager::DoReportAmpduTxStatus(WifiRemoteStation* station,
                                               uint16_t nSuccessfulMpdus,
                                               uint16_t nFailedMpdus,
                                               double /* rxSnr */,
                                               double /* dataSnr */,
                                               compat::Width /* dataChannelWidth */,
                                               uint8_t /* dataNss */)
{
    if (nSuccessfulMpdus > nFailedMpdus)
    {
        DoReportDataOk(station, 0, {}, 0, 0, 0);
    }
    else
    {
        DoReportDataFailed(station);
    }
}

void
PowerControlWifiManager::DoReportRxOk(WifiRemoteStation* /* station */,
                                      double /* rxSnr */,
                                      WifiMode /* txMode */)
{
}

void
PowerControlWifiManager::DoReportRtsFailed(WifiRemoteStation* /* station */)
{
}

void
PowerControlWifiManager::DoReportRtsOk(WifiRemoteStation* /* station */,
                                       double /* ctsSnr */,
                                       WifiMode /* ctsMode */,
                                       double /* rtsSnr */)
{
}

void
PowerControlWifiManager::DoReportFinalRtsFailed(WifiRemoteStation* /* station */)
{
}

void
PowerControlWifiManager::DoReportFinalDataFailed(WifiRemoteStation* /* station */)
{
}

} // namespace ns3::eqpo

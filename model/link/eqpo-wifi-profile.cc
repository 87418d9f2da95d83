// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-wifi-profile.h"

#include "eqpo-link-model.h"
#include "eqpo-wifi-parts.h"

#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t ACK_BYTES = 14;
constexpr double NARROW_MHZ = 20;
constexpr double DSSS_MHZ = 22;
/// kT at 290 K, in a megahertz.
constexpr double THERMAL_NOISE_DBM_PER_MHZ = -113.976;
/// Adaptive managers aim at a few percent of lost frames, which is two decades above the
/// sensitivity.
constexpr double SAFE_DECADES = 2;

/// A threshold that the detector lacks stops no frame.
double
DetectorThreshold(Ptr<WifiPhy> phy, const char* name)
{
    PointerValue detector;
    phy->GetAttribute("PreambleDetectionModel", detector);
    DoubleValue value;
    return detector.GetObject() && detector.GetObject()->GetAttributeFailSafe(name, value)
               ? value.Get()
               : -1000;
}

bool
IsMcs(WifiMode mode)
{
    return mode.GetModulationClass() >= WIFI_MOD_CLASS_HT;
}

/// @return the vectors with which the manager may send data, the most robust first
std::vector<WifiTxVector>
DataVectors(Ptr<WifiPhy> phy, Ptr<WifiRemoteStationManager> manager)
{
    if (WifiModeValue mode; manager->GetAttributeFailSafe("DataMode", mode))
    {
        return {UsualVector(phy, mode.Get())};
    }
    // ns-3.37 takes every vector of 802.11be for one to several users, and its managers use none.
    std::list<WifiMode> schemes = phy->GetMcsList();
    schemes.remove_if([&](const WifiMode& mode) { return UsualVector(phy, mode).IsMu(); });
    std::vector<WifiTxVector> vectors;
    for (const WifiMode& mode : schemes.empty()
                                    ? phy->GetModeList()
                                    : phy->GetMcsList(schemes.back().GetModulationClass()))
    {
        WifiTxVector vector = UsualVector(phy, mode);
        if (vectors.empty())
        {
            vector.SetNss(1);
        }
        if (mode.IsAllowed(vector.GetChannelWidth(), vector.GetNss()))
        {
            vectors.push_back(vector);
        }
    }
    return vectors;
}

Timing
TimingOf(Ptr<WifiPhy> phy, Ptr<WifiMac> mac, const WifiTxVector& data, const WifiTxVector& control)
{
    const Ptr<Txop> txop = TxopsOf(mac).front();
    const double slotS = phy->GetSlot().GetSeconds();
    const double sifsS = phy->GetSifs().GetSeconds();
    const WifiPhyBand band = phy->GetPhyBand();
    Timing timing;
    timing.preambleS = WifiPhy::CalculateTxDuration(1, data, band).GetSeconds();
    timing.controlS = WifiPhy::CalculateTxDuration(ACK_BYTES, control, band).GetSeconds();
    timing.gapsS = 2 * sifsS + txop->GetAifsn() * slotS;
    timing.backoffS = slotS * txop->GetMinCw() / 2;
    return timing;
}

/// A frame must pass two thresholds: the error model's, which is gradual, and the preamble
/// detector's.
WifiProfile::Odds
OddsAbove(double errorSensitivityDbm,
          double errorSpreadDb,
          double hardSensitivityDbm,
          const Signal& signal)
{
    const auto above = [&](double sensitivityDbm, double spreadDb) -> WifiProfile::Odds {
        const double marginDb = signal.levelDbm - sensitivityDbm;
        const double decadeDb = DbPerDecade(spreadDb);
        // A shortcut for links far above the threshold, which most are.
        if (marginDb > 9 * decadeDb)
        {
            return {1, marginDb};
        }
        const double logEtx = LogEtxAt(marginDb, decadeDb);
        return {std::exp(-logEtx), decadeDb * std::log10(1 + 1 / logEtx)};
    };
    const auto soft = above(errorSensitivityDbm, std::hypot(signal.spreadDb, errorSpreadDb));
    const auto hard = above(hardSensitivityDbm, signal.spreadDb);
    return {std::min(soft.chance, hard.chance), std::min(soft.reserveDb, hard.reserveDb)};
}

} // namespace

WifiTxVector
UsualVector(Ptr<WifiPhy> phy, WifiMode mode)
{
    const WifiModulationClass modulation = mode.GetModulationClass();
    double widthMhz = phy->GetChannelWidth();
    if (modulation == WIFI_MOD_CLASS_DSSS || modulation == WIFI_MOD_CLASS_HR_DSSS)
    {
        widthMhz = DSSS_MHZ;
    }
    else if (modulation <= WIFI_MOD_CLASS_HT)
    {
        widthMhz = std::min(widthMhz, IsMcs(mode) ? 2 * NARROW_MHZ : NARROW_MHZ);
    }
    WifiTxVector vector;
    vector.SetMode(mode);
    vector.SetPreambleType(GetPreambleForTransmission(modulation, false));
    vector.SetChannelWidth(static_cast<uint16_t>(widthMhz));
    vector.SetNss(1);
    if (IsMcs(mode))
    {
        // An HT MCS names its streams, in groups of eight.
        vector.SetNss(modulation == WIFI_MOD_CLASS_HT ? 1 + mode.GetMcsValue() / 8
                                                      : phy->GetMaxSupportedTxSpatialStreams());
    }
    return vector;
}

WifiProfile
WifiProfile::Of(Ptr<WifiPhy> phy, Ptr<WifiMac> mac)
{
    const Ptr<WifiRemoteStationManager> manager = mac->GetWifiRemoteStationManager();
    // The managers of a WaveNetDevice know no mode until they are given a PHY.
    WifiModeValue chosen;
    manager->GetAttribute("NonUnicastMode", chosen);
    const WifiTxVector broadcast =
        UsualVector(phy, chosen.Get() == WifiMode() ? phy->GetModeList().front() : chosen.Get());

    WifiProfile profile;
    profile.txGainDb = phy->GetTxGain();
    profile.rxGainDb = phy->GetRxGain();
    profile.txPowerDbm =
        compat::PowerDbm(*phy, manager->GetDefaultTxPowerLevel()) + profile.txGainDb;
    profile.broadcastWidthMhz = broadcast.GetChannelWidth();
    profile.ackSnrDb = ToDb(phy->CalculateSnr(broadcast, 1.0 / (8 * ACK_BYTES)));
    profile.detectionSnrDb = DetectorThreshold(phy, "Threshold");

    const std::vector<WifiTxVector> vectors = DataVectors(phy, manager);
    const WifiTxVector& robust = vectors.front();
    profile.rates.clear();
    for (const WifiTxVector& vector : vectors)
    {
        profile.rates.push_back(profile.RateOf(phy, vector));
    }
    std::stable_sort(profile.rates.begin(), profile.rates.end(), [](const Rate& a, const Rate& b) {
        return a.snrDb < b.snrDb;
    });
    // Towards more errors, since ns-3's bisection never ends for an SNR above 42 dB.
    constexpr double BER = 1.0 / (8 * REFERENCE_FRAME_BYTES);
    profile.dbPerDecade =
        std::max(0.5, ToDb(phy->CalculateSnr(robust, BER) / phy->CalculateSnr(robust, 10 * BER)));

    // The sensitivity applies to each 20 MHz. So does the detector's threshold, but only a spectrum
    // PHY divides a signal among them.
    const double widthDb = std::max(0.0, ToDb(robust.GetChannelWidth() / DSSS_MHZ) + 0.4);
    const bool divides = phy->GetInstanceTypeId().GetName() == "ns3::SpectrumWifiPhy";
    const double sensitivityDbm = phy->GetRxSensitivity();
    const double detectorDbm = DetectorThreshold(phy, "MinimumRssi");
    const double narrowDbm = std::max(sensitivityDbm, detectorDbm);
    profile.sensitivityDbm = narrowDbm - profile.rxGainDb;
    profile.wideningDb =
        IsMcs(robust.GetMode())
            ? std::max(sensitivityDbm + widthDb, detectorDbm + (divides ? widthDb : 0)) - narrowDbm
            : 0;
    profile.dataAtHelloPower = phy->GetTxPowerStart() == phy->GetTxPowerEnd();
    profile.timing = TimingOf(phy, mac, robust, broadcast);
    return profile;
}

WifiProfile::Rate
WifiProfile::RateOf(Ptr<WifiPhy> phy, const WifiTxVector& vector) const
{
    // Noise grows with the width, and each further stream costs its share of the diversity gain.
    return {ToDb(phy->CalculateSnr(vector, 1.0 / (8 * REFERENCE_FRAME_BYTES)) * vector.GetNss() *
                 vector.GetChannelWidth() / broadcastWidthMhz),
            static_cast<double>(vector.GetMode().GetDataRate(vector))};
}

Radio
WifiProfile::RadioAt(double noiseDbm) const
{
    Radio radio{txPowerDbm, noiseDbm};
    radio.ackSensitivityDbm =
        std::max(noiseDbm + std::max(ackSnrDb, detectionSnrDb), sensitivityDbm);
    radio.dataSensitivityDbm = DataSensitivityAt(radio);
    return radio;
}

double
WifiProfile::NoiseDbm(double noiseFigureDb) const
{
    return THERMAL_NOISE_DBM_PER_MHZ + ToDb(broadcastWidthMhz) + noiseFigureDb - rxGainDb;
}

const WifiProfile::Rate&
WifiProfile::RateAt(double snrDb) const
{
    const Rate* best = &rates.front();
    for (const Rate& rate : rates)
    {
        if (rate.snrDb + SAFE_DECADES * dbPerDecade <= snrDb &&
            rate.bitsPerSecond > best->bitsPerSecond)
        {
            best = &rate;
        }
    }
    return *best;
}

double
WifiProfile::DataSensitivityAt(const Radio& receiver) const
{
    return std::max(receiver.noiseDbm + rates.front().snrDb,
                    receiver.ackSensitivityDbm + wideningDb);
}

WifiProfile::Odds
WifiProfile::OddsOfData(const Radio& receiver, const Signal& signal) const
{
    return OddsAbove(receiver.noiseDbm + rates.front().snrDb,
                     ErrorSpreadDb(),
                     receiver.ackSensitivityDbm + wideningDb,
                     signal);
}

WifiProfile::Odds
WifiProfile::OddsOfAck(const Radio& receiver, const Signal& signal) const
{
    return OddsAbove(receiver.noiseDbm + ackSnrDb,
                     ErrorSpreadDb(),
                     receiver.ackSensitivityDbm,
                     signal);
}

} // namespace ns3::eqpo

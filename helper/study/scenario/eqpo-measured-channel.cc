// SPDX-License-Identifier: GPL-2.0-only

// Turns a measured network's links into a channel.

#include "eqpo-scenario-links.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/link/eqpo-wifi-profile.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/yans-wifi-channel.h"

#include <unordered_map>

namespace ns3::eqpo
{

namespace
{

/// Beside the streams of the other channels.
constexpr int64_t MEASURED_CHANNEL_STREAM = FIRST_FREE_STREAM / 3 + 10;
constexpr double NO_LINK_GAIN_DB = -1000;
/// Under Rayleigh fading a ratio of 1 would take an endless margin. This one goes with 0.999.
constexpr double GREATEST_MARGIN_DB = 30;
/// Keeps a frame clear of the floor, on the side on which it has fallen.
constexpr double CLEARANCE_DB = 0.01;
/// Where a steady signal arrives, and where it does not, from the floor.
constexpr double STEADY_MARGIN_DB = 15;
constexpr double STEADY_SHORTFALL_DB = 3;
/// How far a receiver's faintest measured signal is above its sensitivity, at least.
constexpr double FAINTEST_MARGIN_DB = 3;
/// Each takes the error model's own losses down to a tenth.
constexpr double DECADES_TO_NO_ERRORS = 4;

/// Gives each direction its delivery ratio, its signal or its loss. Other pairs hear nothing.
class MeasuredLossModel : public PropagationLossModel
{
  public:
    /// What becomes of the frames on a link with a delivery ratio.
    enum class Draw
    {
        NONE, ///< all have the mean level
        FADING,
        STEADY
    };

    struct Station
    {
        Ptr<MobilityModel> place;
        /// Its full power, with the antenna's gain.
        double txPowerDbm;
        /// It decodes any frame above this, and none below.
        double floorDbm;
    };

    static TypeId GetTypeId()
    {
        static const TypeId type =
            TypeId("ns3::eqpo::MeasuredLossModel").SetParent<PropagationLossModel>();
        return type;
    }

    MeasuredLossModel(std::shared_ptr<const MeasuredNetwork> network,
                      std::vector<Station> stations,
                      Draw draw)
        : m_network(std::move(network)),
          m_stations(std::move(stations)),
          m_draw(draw)
    {
        for (const Station& station : m_stations)
        {
            m_indices.emplace(PeekPointer(station.place), m_indices.size());
        }
    }

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        const auto from = m_indices.find(PeekPointer(a));
        const auto to = m_indices.find(PeekPointer(b));
        const auto value = from != m_indices.end() && to != m_indices.end()
                               ? m_network->ValueOf(from->second, to->second)
                               : std::nullopt;
        if (!value)
        {
            return txPowerDbm + NO_LINK_GAIN_DB;
        }
        // The links were measured at full power.
        const double reductionDb = m_stations[from->second].txPowerDbm - txPowerDbm;
        switch (m_network->measure)
        {
        case MeasuredNetwork::Measure::LOSS:
            return txPowerDbm - *value;
        case MeasuredNetwork::Measure::SIGNAL:
            return *value - reductionDb;
        default:
            return m_stations[to->second].floorDbm + MarginDb(*value, reductionDb);
        }
    }

    /// Under Rayleigh fading a frame is above the floor with the chance exp(-floor / mean).
    double MarginDb(double ratio, double reductionDb) const
    {
        const double meanDb =
            std::min(-ToDb(std::abs(std::log(ratio))), GREATEST_MARGIN_DB) - reductionDb;
        if (m_draw == Draw::NONE)
        {
            return meanDb;
        }
        const double luck = std::max(m_random->GetValue(), 1e-12);
        if (m_draw == Draw::STEADY)
        {
            return (luck <= ratio ? STEADY_MARGIN_DB : -STEADY_SHORTFALL_DB) - reductionDb;
        }
        const double marginDb = meanDb + ToDb(-std::log(luck));
        const bool arrives = reductionDb < CLEARANCE_DB ? luck <= ratio : marginDb > 0;
        return arrives ? std::max(marginDb, CLEARANCE_DB) : std::min(marginDb, -CLEARANCE_DB);
    }

    int64_t DoAssignStreams(int64_t stream) override
    {
        if (m_draw == Draw::NONE)
        {
            return 0;
        }
        m_random->SetStream(stream);
        return 1;
    }

    std::shared_ptr<const MeasuredNetwork> m_network;
    std::vector<Station> m_stations;
    Draw m_draw;
    std::unordered_map<const MobilityModel*, std::size_t> m_indices;
    Ptr<UniformRandomVariable> m_random{CreateObject<UniformRandomVariable>()};
};

/// Raises a receiver's floor to where its error model loses next to nothing, so that frames of any
/// length fare alike. @return that floor
double
HardenSensitivity(const WifiParts& parts, const WifiProfile& profile, double noiseFigureDb)
{
    const Radio radio = profile.RadioAt(profile.NoiseDbm(noiseFigureDb));
    const double floorDbm = std::max(radio.dataSensitivityDbm,
                                     radio.noiseDbm + profile.rates.front().snrDb +
                                         DECADES_TO_NO_ERRORS * profile.dbPerDecade);
    PointerValue detector;
    parts.phys[0]->GetAttribute("PreambleDetectionModel", detector);
    if (!detector.Get<ThresholdPreambleDetectionModel>())
    {
        detector.SetObject(CreateObject<ThresholdPreambleDetectionModel>());
        parts.phys[0]->SetAttribute("PreambleDetectionModel", detector);
    }
    detector.GetObject()->SetAttribute("MinimumRssi", DoubleValue(floorDbm + profile.rxGainDb));
    return floorDbm;
}

/// A signal was measured on frames that arrived. So this makes a receiver that is deaf to its
/// faintest link as much more sensitive as that takes, unless the user has set how sensitive it is.
void
HearFaintest(const Scenario& scenario,
             const WifiParts& parts,
             double faintestDbm,
             double& noiseFigureDb)
{
    const WifiProfile profile = WifiProfile::Of(parts.phys[0], parts.macs[0]);
    const auto isFree = [&](const char* attribute) {
        return scenario.attributes.count(attribute) == 0;
    };
    const double levelDbm = faintestDbm - FAINTEST_MARGIN_DB;
    const double quietDb = levelDbm - profile.NoiseDbm(0) - profile.rates.front().snrDb -
                           DECADES_TO_NO_ERRORS * profile.dbPerDecade;
    // The paper's radio has no floor, and its noise stands for interference.
    if (scenario.name != "paper" && quietDb < noiseFigureDb &&
        isFree("ns3::WifiPhy::RxNoiseFigure"))
    {
        parts.phys[0]->SetRxNoiseFigure(noiseFigureDb = quietDb);
    }
    if (levelDbm < parts.phys[0]->GetRxSensitivity() && isFree("ns3::WifiPhy::RxSensitivity"))
    {
        parts.phys[0]->SetRxSensitivity(levelDbm);
    }
    PointerValue detector;
    parts.phys[0]->GetAttribute("PreambleDetectionModel", detector);
    if (DoubleValue leastDbm; detector.Get<ThresholdPreambleDetectionModel>() &&
                              isFree("ns3::ThresholdPreambleDetectionModel::MinimumRssi"))
    {
        detector.GetObject()->GetAttribute("MinimumRssi", leastDbm);
        detector.GetObject()->SetAttribute("MinimumRssi",
                                           DoubleValue(std::min(leastDbm.Get(), levelDbm)));
    }
}

} // namespace

void
InstallLinks(const Scenario& scenario, ScenarioNetwork& network)
{
    using Draw = MeasuredLossModel::Draw;
    const bool ratios = scenario.links->measure == MeasuredNetwork::Measure::RATIO;
    const auto channel =
        DynamicCast<YansWifiChannel>(WifiParts::Of(network.devices.Get(0)).phys[0]->GetChannel());
    std::vector<double> faintestDbm(network.nodes.GetN(), HUGE_VAL);
    for (const MeasuredNetwork::Link& link : scenario.links->links)
    {
        faintestDbm[link.to] = std::min(faintestDbm[link.to], link.value);
    }
    std::vector<MeasuredLossModel::Station> stations;
    for (uint32_t i = 0; i < network.nodes.GetN(); ++i)
    {
        const WifiParts parts = WifiParts::Of(network.devices.Get(i));
        if (!channel || parts.phys[0]->GetChannel() != channel)
        {
            throw UserError(
                "--links needs all devices on one YansWifiChannel, as --phy=yans has them");
        }
        if (scenario.links->measure == MeasuredNetwork::Measure::SIGNAL)
        {
            HearFaintest(scenario, parts, faintestDbm[i], network.noiseFiguresDb[i]);
        }
        const WifiProfile profile = WifiProfile::Of(parts.phys[0], parts.macs[0]);
        stations.push_back(
            {network.nodes.Get(i)->GetObject<MobilityModel>(),
             profile.txPowerDbm,
             ratios ? HardenSensitivity(parts, profile, network.noiseFiguresDb[i]) : NAN});
    }
    network.meanLoss = CreateObject<MeasuredLossModel>(scenario.links, stations, Draw::NONE);
    network.shadowed = false;
    if (ratios)
    {
        const bool steady = scenario.options.Text("link-signal") == "steady";
        const auto loss = CreateObject<MeasuredLossModel>(scenario.links,
                                                          stations,
                                                          steady ? Draw::STEADY : Draw::FADING);
        loss->AssignStreams(MEASURED_CHANNEL_STREAM);
        channel->SetPropagationLossModel(loss);
        network.fades = true;
        network.chanceAbove = [](double marginDb) { return std::exp(-FromDb(-marginDb)); };
    }
    else if (network.fades && scenario.options.IsSet("fading"))
    {
        // That model is the first of the channel's.
        PointerValue fading;
        channel->GetAttribute("PropagationLossModel", fading);
        fading.Get<PropagationLossModel>()->SetNext(network.meanLoss);
    }
    else
    {
        channel->SetPropagationLossModel(network.meanLoss);
        network.fades = false;
    }
}

} // namespace ns3::eqpo

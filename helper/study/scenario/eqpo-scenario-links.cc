// SPDX-License-Identifier: GPL-2.0-only

// The option --links: a measured network in place of positions.

#include "eqpo-scenario.h"
#include "helper/study/program/eqpo-link-arguments.h"
#include "model/link/eqpo-link-model.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/link/eqpo-wifi-profile.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/yans-wifi-channel.h"

#include <algorithm>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/fruchterman_reingold.hpp>
#include <boost/graph/random_layout.hpp>
#include <boost/graph/topology.hpp>
#include <unordered_map>

namespace ns3::eqpo
{

namespace
{

constexpr const char* SENSITIVITY = "ns3::ThresholdPreambleDetectionModel::MinimumRssi";
constexpr double DEFAULT_SENSITIVITY_DBM = -82;

/// @return the flows whose ends no links of @p network join in both directions
std::vector<std::string>
StrandedFlows(const Scenario& scenario, const MeasuredNetwork& network)
{
    const std::vector<std::size_t> islands = network.Islands();
    std::vector<std::string> stranded;
    for (const FlowPlan& flow : scenario.flows)
    {
        if (islands[flow.source] != islands[flow.destination])
        {
            stranded.push_back(network.names[flow.source] + " > " +
                               network.names[flow.destination]);
        }
    }
    return stranded;
}

/// A table of path losses may well list pairs that cannot hear each other, but no flow may need
/// one.
void
CheckPathLosses(Scenario& scenario)
{
    if (scenario.name == "paper" || scenario.attributes.count(SENSITIVITY) != 0)
    {
        return;
    }
    MeasuredNetwork heard = *scenario.links;
    const auto isFaint = [&](const MeasuredNetwork::Link& link) {
        return scenario.txPowerDbm.value_or(HUGE_VAL) - link.value < DEFAULT_SENSITIVITY_DBM;
    };
    heard.links.erase(std::remove_if(heard.links.begin(), heard.links.end(), isFaint),
                      heard.links.end());
    const std::size_t all = scenario.links->links.size();
    const std::string cause =
        "in " + std::to_string(all - heard.links.size()) + " of " + Counted(all, "direction") +
        " the signal is below " + FormatNumber(DEFAULT_SENSITIVITY_DBM) +
        " dBm, where ns-3's Wi-Fi notices no frame. Raise --tx-power, or lower --" + SENSITIVITY +
        ".";
    if (const auto stranded = StrandedFlows(scenario, heard);
        stranded.size() > StrandedFlows(scenario, *scenario.links).size() &&
        !scenario.options.IsSet("fading"))
    {
        throw UserError(scenario.options.Text("links") + ": no route is left for " +
                        CiteSome(stranded) + ", since " + cause);
    }
    if (heard.links.size() < all)
    {
        scenario.notes.push_back(scenario.options.Text("links") + ": " + cause);
    }
}

/// Beside the streams of the other channels.
constexpr int64_t MEASURED_CHANNEL_STREAM = FIRST_FREE_STREAM / 3 + 10;
constexpr double NO_LINK_GAIN_DB = -1000;
/// Under Rayleigh fading a ratio of 1 would take an endless margin. This one goes with 0.999.
constexpr double GREATEST_MARGIN_DB = 30;
/// Keeps a frame clear of the sensitivity, on the side on which it has fallen.
constexpr double CLEARANCE_DB = 0.01;
/// Where a steady signal arrives, and where it does not, from the sensitivity.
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
        double sensitivityDbm;
    };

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
            return m_stations[to->second].sensitivityDbm + MarginDb(*value, reductionDb);
        }
    }

    /// Under Rayleigh fading a frame arrives with the chance exp(-sensitivity / mean).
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

/// Raises a receiver's threshold to where its error model loses next to nothing, so that frames of
/// any length fare alike. @return that sensitivity
double
HardenSensitivity(const WifiParts& parts, const WifiProfile& profile, double noiseFigureDb)
{
    const Radio radio = profile.RadioAt(profile.NoiseDbm(noiseFigureDb));
    const double sensitivityDbm = std::max(radio.dataSensitivityDbm,
                                           radio.noiseDbm + profile.rates.front().snrDb +
                                               DECADES_TO_NO_ERRORS * profile.dbPerDecade);
    Ptr<Object> detector = PointerOf(parts.phys[0], "PreambleDetectionModel");
    if (!DynamicCast<ThresholdPreambleDetectionModel>(detector))
    {
        detector = CreateObject<ThresholdPreambleDetectionModel>();
        parts.phys[0]->SetAttribute("PreambleDetectionModel", PointerValue(detector));
    }
    detector->SetAttribute("MinimumRssi", DoubleValue(sensitivityDbm + profile.rxGainDb));
    return sensitivityDbm;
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
    // The paper's radio has no threshold, and its noise stands for interference.
    if (scenario.name != "paper" && quietDb < noiseFigureDb &&
        isFree("ns3::WifiPhy::RxNoiseFigure"))
    {
        parts.phys[0]->SetRxNoiseFigure(noiseFigureDb = quietDb);
    }
    if (levelDbm < parts.phys[0]->GetRxSensitivity() && isFree("ns3::WifiPhy::RxSensitivity"))
    {
        parts.phys[0]->SetRxSensitivity(levelDbm);
    }
    const Ptr<Object> detector = PointerOf(parts.phys[0], "PreambleDetectionModel");
    if (DoubleValue leastDbm;
        DynamicCast<ThresholdPreambleDetectionModel>(detector) && isFree(SENSITIVITY))
    {
        detector->GetAttribute("MinimumRssi", leastDbm);
        detector->SetAttribute("MinimumRssi", DoubleValue(std::min(leastDbm.Get(), levelDbm)));
    }
}

} // namespace

std::vector<Site>
SketchOf(const MeasuredNetwork& network)
{
    const std::size_t nodes = network.names.size();
    std::vector<std::pair<std::size_t, std::size_t>> ends;
    ends.reserve(network.links.size());
    for (const MeasuredNetwork::Link& link : network.links)
    {
        ends.emplace_back(link.from, link.to);
    }
    const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted,
                                                     ends.begin(),
                                                     ends.end(),
                                                     nodes);
    // Its generator starts alike each time, and takes nothing from the simulation's.
    boost::minstd_rand random;
    const boost::rectangle_topology<> square(random, 0, 0, SQUARE_SIDE_M, SQUARE_SIDE_M);
    std::vector<boost::rectangle_topology<>::point_type> points(nodes);
    const auto places =
        boost::make_iterator_property_map(points.begin(), boost::get(boost::vertex_index, graph));
    boost::random_graph_layout(graph, places, square);
    // Each round takes every pair, and each run makes the sketch anew.
    const std::size_t rounds = std::clamp<std::size_t>(2000000 / (nodes * nodes + 1), 1, 200);
    const auto repulsion = [](auto, auto, double k, double distance, const auto&) {
        // Weaker than usual, which would press the nodes against the border.
        return 0.1 * k * k / distance;
    };
    const auto options = boost::repulsive_force(repulsion)
                             .force_pairs(boost::all_force_pairs())
                             .cooling(boost::linear_cooling<double>(rounds, SQUARE_SIDE_M / 5));
    boost::fruchterman_reingold_force_directed_layout(graph, places, square, options);
    std::vector<Site> sites;
    sites.reserve(nodes);
    for (const auto& point : points)
    {
        sites.push_back({point[0], point[1]});
    }
    return sites;
}

bool
ReadLinks(Scenario& scenario)
{
    const Values& values = scenario.options;
    if (IsCommonOptionSet(scenario, "columns") || IsCommonOptionSet(scenario, "flow-columns"))
    {
        CheckColumnsOptions(values);
    }
    if (!IsCommonOptionSet(scenario, "links"))
    {
        for (const char* option : {"link-filter", "link-reverse", "link-signal"})
        {
            if (IsCommonOptionSet(scenario, option))
            {
                throw values.Error(option, "has no meaning without --links");
            }
        }
        return false;
    }
    values.RefuseWith(
        {"positions", "mobility", "speed", "pause", "area", "shadowing", "reference-loss"},
        "--links");
    const auto network = std::make_shared<MeasuredNetwork>(ReadLinksOption(values));
    if (network->measure == MeasuredNetwork::Measure::RATIO)
    {
        values.RefuseWith({"fading"}, "delivery ratios in --links, which include the fading");
        if (values.IsSet("link-signal"))
        {
            values.Choice("link-signal", {"fading", "steady"});
        }
    }
    else
    {
        values.RefuseWith({"link-signal"},
                          "signals or losses in --links; --fading adds fading to those");
    }
    scenario.options.Declare("speed", "0");
    scenario.links = network;
    scenario.nodes = {network->names, SketchOf(*network), std::vector<bool>(network->names.size())};
    scenario.notes = network->notes;
    return true;
}

void
SettleLinks(Scenario& scenario)
{
    const MeasuredNetwork& network = *scenario.links;
    if (network.measure == MeasuredNetwork::Measure::LOSS)
    {
        CheckPathLosses(scenario);
    }
    else if (scenario.options.IsSet("tx-power"))
    {
        scenario.notes.emplace_back(
            "The links are as measured at any --tx-power, which so changes only the energy.");
    }
    const std::vector<std::string> stranded = StrandedFlows(scenario, network);
    const std::string cause = "no links that work both ways join the ends of " +
                              Counted(stranded.size(), "flow") + ": " + CiteSome(stranded);
    if (stranded.size() == scenario.flows.size())
    {
        throw UserError(scenario.options.Text("links") + ": " + cause + "; no other flow is left");
    }
    if (!stranded.empty())
    {
        scenario.notes.push_back("Warning: " + cause + ".");
    }
    const std::vector<std::size_t> islands = network.Islands();
    const std::size_t first = islands[scenario.flows.front().source];
    if (scenario.head && islands[*scenario.head] != first)
    {
        scenario.notes.push_back("Warning: the head " + Cite(network.names[*scenario.head]) +
                                 " is on another island than the first flow.");
    }
}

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
        LossOf(network)->SetNext(network.meanLoss);
    }
    else
    {
        channel->SetPropagationLossModel(network.meanLoss);
        network.fades = false;
    }
}

} // namespace ns3::eqpo

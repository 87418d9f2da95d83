// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-paper-network-helper.h"

#include "model/link/eqpo-link-model.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/position-allocator.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

/// kTB over 20 MHz at 290 K, to which ns-3 adds the noise figure.
constexpr double THERMAL_NOISE_DBM = -100.966;

/// Far below any interference, which alone is to decide the range.
constexpr double NO_SENSITIVITY_DBM = -140;

Ptr<UniformRandomVariable>
Uniform(double least, double most)
{
    const DoubleValue min(least);
    return CreateObjectWithAttributes<UniformRandomVariable>("Min", min, "Max", DoubleValue(most));
}

Ptr<ConstantRandomVariable>
Constant(double value)
{
    return CreateObjectWithAttributes<ConstantRandomVariable>("Constant", DoubleValue(value));
}

/// Waypoints in the smallest rectangle around all sites, at one height.
Ptr<PositionAllocator>
WaypointsAmong(const std::vector<Site>& sites, double z)
{
    const auto [left, right] =
        std::minmax_element(sites.begin(), sites.end(), [](const Site& a, const Site& b) {
            return a.x < b.x;
        });
    const auto [low, high] =
        std::minmax_element(sites.begin(), sites.end(), [](const Site& a, const Site& b) {
            return a.y < b.y;
        });
    const auto waypoints = CreateObject<RandomRectanglePositionAllocator>();
    // At least a metre wide: between waypoints at one spot, simulated time would stand still.
    waypoints->SetX(Uniform(left->x, std::max(right->x, left->x + 1)));
    waypoints->SetY(Uniform(low->y, high->y));
    waypoints->SetZ(z);
    return waypoints;
}

/// Gives the nodes that have none a mobility model.
void
Place(const NodeContainer& nodes, const std::vector<Site>& sites, double speed, int64_t& stream)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (nodes.Get(i)->GetObject<MobilityModel>())
        {
            continue;
        }
        Ptr<MobilityModel> model = CreateObject<ConstantPositionMobilityModel>();
        if (speed > 0 && i > 0 && i + 1 < nodes.GetN())
        {
            model = CreateObjectWithAttributes<RandomWaypointMobilityModel>(
                "Speed",
                PointerValue(Constant(speed)),
                "Pause",
                PointerValue(Constant(0)),
                "PositionAllocator",
                PointerValue(WaypointsAmong(sites, sites[i].z)));
        }
        stream += model->AssignStreams(stream);
        model->SetPosition({sites[i].x, sites[i].y, sites[i].z});
        nodes.Get(i)->AggregateObject(model);
    }
}

} // namespace

PaperNetworkHelper::PaperNetworkHelper(LinkKind link)
    : txPowerDbm(link == LinkKind::BLOCK ? BLOCK_TX_POWER_DBM : SYMBOL_TX_POWER_DBM),
      referenceLossDb(PathLossDb(1)),
      m_link(link)
{
}

void
PaperNetworkHelper::SetPowerControl(bool enable)
{
    m_powerControl = enable;
}

void
PaperNetworkHelper::SetSpeed(double metresPerSecond)
{
    NS_ABORT_MSG_UNLESS(metresPerSecond >= 0,
                        "PaperNetworkHelper: the speed " << metresPerSecond << " is negative");
    m_speed = metresPerSecond;
}

void
PaperNetworkHelper::SetSites(std::vector<Site> sites)
{
    m_sites = std::move(sites);
}

Ptr<PropagationLossModel>
PaperNetworkHelper::GetMeanLoss() const
{
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    loss->SetPathLossExponent(PATH_LOSS_EXPONENT);
    loss->SetReference(1, referenceLossDb);
    return loss;
}

NetDeviceContainer
PaperNetworkHelper::Install(const NodeContainer& nodes)
{
    NS_ABORT_MSG_IF(nodes.GetN() < 2, "PaperNetworkHelper: a network needs at least 2 nodes");
    NS_ABORT_MSG_IF(!m_sites.empty() && m_sites.size() != nodes.GetN(),
                    "PaperNetworkHelper: " << m_sites.size() << " sites were set for "
                                           << nodes.GetN() << " nodes");
    int64_t stream = 0;
    const auto seeds = CreateObject<UniformRandomVariable>();
    seeds->SetStream(stream++);
    Random random(seeds->GetInteger(0, UINT32_MAX - 1));
    const std::vector<Site> sites =
        m_sites.empty() ? DrawPaperSites(nodes.GetN(), random) : m_sites;
    Place(nodes, sites, m_speed, stream);

    YansWifiPhyHelper phy;
    const Ptr<PropagationLossModel> loss = GetMeanLoss();
    if (m_link == LinkKind::BLOCK)
    {
        const auto rayleigh = CreateObject<NakagamiPropagationLossModel>();
        for (const char* shape : {"m0", "m1", "m2"})
        {
            rayleigh->SetAttribute(shape, DoubleValue(1));
        }
        loss->SetNext(rayleigh);
    }
    else
    {
        phy.SetErrorRateModel("ns3::eqpo::QpskRayleighErrorRateModel");
    }
    stream += loss->AssignStreams(stream);

    phy.Set("RxSensitivity", DoubleValue(NO_SENSITIVITY_DBM));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel",
                                  "MinimumRssi",
                                  DoubleValue(NO_SENSITIVITY_DBM));
    AdhocWifi wifi{WIFI_STANDARD_80211a, "OfdmRate12Mbps", txPowerDbm, loss};
    wifi.powerControl = m_powerControl;
    wifi.maker = maker;
    NetDeviceContainer devices = wifi.Install(phy, nodes, stream);
    noiseFiguresDb.clear();
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        noiseFiguresDb.push_back(sites[i].interferenceDbm - THERMAL_NOISE_DBM);
        DynamicCast<WifiNetDevice>(devices.Get(i))
            ->GetPhy()
            ->SetRxNoiseFigure(noiseFiguresDb.back());
    }

    return devices;
}

} // namespace ns3::eqpo

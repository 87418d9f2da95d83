// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"
#include "model/link/eqpo-wifi-parts.h"
#include "model/link/eqpo-wifi-profile.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/ipv4-route.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/simulator.h"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/dijkstra_shortest_paths_no_color_map.hpp>

namespace ns3::eqpo
{

namespace
{

constexpr double UPDATE_INTERVAL_S = 0.2;
/// A worse link would deliver less than one packet in a hundred with the MAC's seven attempts.
constexpr double LEAST_QUALITY = 1e-3;
constexpr uint32_t INTERFACE = 1;

/// The routes of all nodes.
class IdealRoutes
{
  public:
    explicit IdealRoutes(ScenarioNetwork network)
        : m_network(std::move(network))
    {
        Simulator::ScheduleNow(&IdealRoutes::Survey, this);
    }

    std::optional<Ipv4Address> NextHop(Ipv4Address here, Ipv4Address destination)
    {
        if (m_indices.count(destination) == 0)
        {
            return std::nullopt;
        }
        const std::size_t from = m_indices.at(here);
        std::size_t next = NextOnTree(from, m_indices.at(destination));
        if (m_network.shadowed && next != from &&
            QualityOf(from, next, GainDb(from, next), GainDb(next, from)) *
                    m_inward[boost::edge(next, from, m_inward).first].transmissions <
                0.5)
        {
            Measure();
            next = NextOnTree(from, m_indices.at(destination));
        }
        return next != from ? std::optional(m_addresses[next]) : std::nullopt;
    }

  private:
    std::size_t NextOnTree(std::size_t from, std::size_t root)
    {
        const auto [tree, isNew] = m_trees.try_emplace(root, m_addresses.size());
        if (isNew)
        {
            boost::dijkstra_shortest_paths_no_color_map(
                m_inward,
                root,
                boost::weight_map(boost::get(&Edge::transmissions, m_inward))
                    .predecessor_map(tree->second.data()));
        }
        return tree->second[from];
    }

    struct Edge
    {
        double transmissions;
    };

    using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Edge>;

    struct Station
    {
        Ptr<MobilityModel> place;
        Ptr<WifiPhy> phy;
        WifiProfile profile;
        Radio radio;
    };

    void Survey()
    {
        for (uint32_t i = 0; i < m_network.nodes.GetN(); ++i)
        {
            const Ptr<Node> node = m_network.nodes.Get(i);
            const WifiParts parts = WifiParts::Of(m_network.devices.Get(i));
            const auto profile = WifiProfile::Of(parts.phys.at(0), parts.macs.at(0));
            m_stations.push_back(
                {node->GetObject<MobilityModel>(),
                 parts.phys.front(),
                 profile,
                 profile.RadioAt(profile.NoiseDbm(m_network.noiseFiguresDb.at(i)))});
            m_addresses.push_back(node->GetObject<Ipv4>()->GetAddress(INTERFACE, 0).GetLocal());
            m_indices[m_addresses.back()] = i;
        }
        Update();
    }

    /// @return the chance that a data frame and its ACK arrive
    double QualityOf(std::size_t sender, std::size_t receiver, double forthDb, double backDb) const
    {
        const Station& from = m_stations[sender];
        const Station& to = m_stations[receiver];
        const double dataDbm = from.radio.txPowerDbm + forthDb;
        const double ackDbm = to.radio.txPowerDbm + backDb;
        if (m_network.fades && m_network.chanceAbove)
        {
            return m_network.chanceAbove(dataDbm - from.profile.DataSensitivityAt(to.radio)) *
                   m_network.chanceAbove(ackDbm - from.radio.ackSensitivityDbm);
        }
        const double spreadDb = m_network.fades ? RAYLEIGH_SPREAD_DB : 0;
        return from.profile.OddsOfData(to.radio, {dataDbm, spreadDb}).chance *
               to.profile.OddsOfAck(from.radio, {ackDbm, spreadDb}).chance;
    }

    double GainDb(std::size_t from, std::size_t to) const
    {
        return m_network.meanLoss->CalcRxPower(0, m_stations[from].place, m_stations[to].place);
    }

    void Update()
    {
        Measure();
        Simulator::Schedule(Seconds(UPDATE_INTERVAL_S), &IdealRoutes::Update, this);
    }

    void Measure()
    {
        m_trees.clear();
        std::vector<std::pair<std::size_t, std::size_t>> ends;
        std::vector<Edge> edges;
        const auto add = [&](std::size_t from, std::size_t to, double quality) {
            if (quality > LEAST_QUALITY)
            {
                ends.emplace_back(to, from);
                edges.push_back({1 / quality});
            }
        };
        for (std::size_t a = 0; a < m_stations.size(); ++a)
        {
            for (std::size_t b = 0; b < a; ++b)
            {
                if (!m_stations[a].phy->IsStateOff() && !m_stations[b].phy->IsStateOff())
                {
                    const double abDb = GainDb(a, b);
                    const double baDb = GainDb(b, a);
                    add(a, b, QualityOf(a, b, abDb, baDb));
                    add(b, a, QualityOf(b, a, baDb, abDb));
                }
            }
        }
        m_inward = Graph(boost::edges_are_unsorted_multi_pass,
                         ends.begin(),
                         ends.end(),
                         edges.begin(),
                         m_stations.size());
    }

    ScenarioNetwork m_network;
    std::vector<Station> m_stations;
    std::vector<Ipv4Address> m_addresses;
    std::map<Ipv4Address, std::size_t> m_indices;
    /// Each link points backwards, so that one search serves all sources of a destination.
    Graph m_inward;
    /// By destination, each node's next hop.
    std::map<std::size_t, std::vector<std::size_t>> m_trees;
};

/// Replaces the lookups of static routing, and leaves the notifications to it.
class IdealRouting : public Ipv4StaticRouting
{
  public:
    explicit IdealRouting(std::shared_ptr<IdealRoutes> routes)
        : m_routes(std::move(routes))
    {
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> /* p */,
                               const Ipv4Header& header,
                               Ptr<NetDevice> /* oif */,
                               Socket::SocketErrno& sockerr) override
    {
        const Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> /* idev */,
                    compat::RouteInputParameter<3> ucb,
                    compat::RouteInputParameter<4> /* mcb */,
                    compat::RouteInputParameter<5> lcb,
                    compat::RouteInputParameter<6> /* ecb */) override
    {
        if (m_ipv4->IsDestinationAddress(header.GetDestination(), INTERFACE))
        {
            lcb(p, header, INTERFACE);
            return true;
        }
        const Ptr<Ipv4Route> route = RouteTo(header.GetDestination());
        if (route)
        {
            ucb(route, p, header);
        }
        return static_cast<bool>(route);
    }

    void SetIpv4(Ptr<Ipv4> ipv4) override
    {
        m_ipv4 = ipv4;
        Ipv4StaticRouting::SetIpv4(ipv4);
    }

    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit /* unit */) const override
    {
        *stream->GetStream() << "The bound 'ideal' keeps no table in its nodes.\n";
    }

  private:
    void DoDispose() override
    {
        m_ipv4 = nullptr;
        m_routes.reset();
        Ipv4StaticRouting::DoDispose();
    }

    Ptr<Ipv4Route> RouteTo(Ipv4Address destination) const
    {
        const Ipv4Address self = m_ipv4->GetAddress(INTERFACE, 0).GetLocal();
        const auto next = m_routes->NextHop(self, destination);
        if (!next)
        {
            return nullptr;
        }
        const auto route = ns3::Create<Ipv4Route>();
        route->SetSource(self);
        route->SetDestination(destination);
        route->SetGateway(*next);
        route->SetOutputDevice(m_ipv4->GetNetDevice(INTERFACE));
        return route;
    }

    std::shared_ptr<IdealRoutes> m_routes;
    Ptr<Ipv4> m_ipv4;
};

} // namespace

void
InstallIdealRouting(const ScenarioNetwork& network)
{
    const auto routes = std::make_shared<IdealRoutes>(network);
    InstallStack(Ipv4StaticRoutingHelper(), network.nodes);
    for (auto node = network.nodes.Begin(); node != network.nodes.End(); ++node)
    {
        (*node)->GetObject<Ipv4>()->SetRoutingProtocol(CreateObject<IdealRouting>(routes));
    }
}

} // namespace ns3::eqpo

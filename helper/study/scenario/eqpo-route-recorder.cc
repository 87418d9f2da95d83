// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-simulation.h"
#include "helper/study/program/eqpo-files.h"
#include "model/eqpo-connections.h"
#include "model/protocol/eqpo-internals.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

namespace ns3::eqpo
{

namespace
{

/// A path can be on a front several times, with other powers.
bool
AreAlike(const Candidate& a, const Candidate& b)
{
    return a.path == b.path && a.margins == b.margins;
}

class RouteRecorder : public Recorder
{
  public:
    explicit RouteRecorder(const Simulation& simulation)
        : m_simulation(simulation),
          m_scenario(simulation.trial.scenario)
    {
        for (auto node = simulation.nodes.Begin(); node != simulation.nodes.End(); ++node)
        {
            const auto protocol = (*node)->GetObject<RoutingProtocol>();
            if (!protocol)
            {
                continue;
            }
            Internals::ContextOf(*protocol).settings.measuresCompletion = true;
            m_connections.Add(protocol, "FrontComputed", &RouteRecorder::OnFront, this);
            m_connections.Add(protocol, "RouteSelected", &RouteRecorder::OnChoice, this);
            m_connections.Add(protocol, "RouteKept", &RouteRecorder::OnKept, this);
            m_connections.Add(protocol, "Forward", &RouteRecorder::OnForward, this);
            m_connections.Add(protocol, "Admitted", &RouteRecorder::OnFate, this);
            m_connections.Add(protocol, "Refused", &RouteRecorder::OnFate, this);
        }
    }

    void Finish(Part& part) override
    {
        AddFlowCells(part);
        AddFrontCells(part);
        AddFirstFront(part);
        if (!m_log.empty())
        {
            const Row header =
                Split("time_s,event,route,ber,loss_db,hops,transmissions,dscp,parallel_cfe,"
                      "sequential_cfe,loss_chance,delay_ms,energy_mj,fallback,added",
                      ',');
            const std::filesystem::path path = m_simulation.trial.prefix.string() + "-fronts.csv";
            WriteFile(path, Table{header, m_log}.Csv());
            part[TRACE_FILES].push_back({"fronts", path.filename().string()});
        }
    }

  private:
    struct FlowRecord
    {
        Candidate route; ///< as the head last saw its choice
        /// The packets that set out on a route from a front, and the sums of its predictions.
        double packets{0};
        double delayS{0};
        double energyJ{0};
        std::map<NodePath, std::size_t> packetsByRoute;
        /// When each first happened to a guaranteed flow.
        std::optional<double> admittedS;
        std::optional<double> withdrawnS;
    };

    /// Sums over the fronts of all heads.
    struct FrontSums
    {
        std::size_t count{0};
        std::size_t fallbacks{0};
        double cfes{0};
        double completion{0};
        double compared{0}; ///< the fronts whose completion is known
    };

    void OnFront(const FrontRecord& record)
    {
        ++m_sums.count;
        m_sums.fallbacks += record.fallback ? 1 : 0;
        m_sums.cfes += record.ownCfe;
        if (!std::isnan(record.completion))
        {
            m_sums.completion += record.completion;
            ++m_sums.compared;
        }
        for (const Candidate& route : record.front)
        {
            Log(record.oracle ? "oracle-front" : "front",
                route,
                "",
                record.parallelCfe,
                record.sequentialCfe);
        }
        if (!m_chosen.empty())
        {
            return;
        }
        m_first = record;
        m_positions.clear();
        for (uint32_t i = 0; i < m_simulation.nodes.GetN(); ++i)
        {
            const Vector place =
                m_simulation.nodes.Get(i)->GetObject<MobilityModel>()->GetPosition();
            m_positions.push_back({m_scenario.nodes.names[i],
                                   FormatNumber(place.x),
                                   FormatNumber(place.y),
                                   FormatNumber(place.z)});
        }
    }

    void OnChoice(const Flow& flow, const Candidate& route)
    {
        OnKept(flow, route);
        Log("choice", route, std::to_string(flow.dscp), NAN, NAN);
        const auto isIt = [&](const Candidate& member) { return AreAlike(member, route); };
        if (std::any_of(m_first.front.begin(), m_first.front.end(), isIt))
        {
            m_chosen.emplace(flow.dscp, route);
        }
    }

    void OnKept(const Flow& flow, const Candidate& route)
    {
        m_flows[flow].route = route;
    }

    void OnForward(Ptr<const Packet> /* packet */, const Departure& departure)
    {
        FlowRecord& flow = m_flows[departure.flow];
        if (departure.onFront && flow.route.path.size() > 1 &&
            flow.route.path[1] == departure.nextHop)
        {
            ++flow.packets;
            ++flow.packetsByRoute[flow.route.path];
            flow.delayS += flow.route.delayS;
            flow.energyJ += flow.route.energyJ;
        }
    }

    void OnFate(const Fate& fate)
    {
        if (Admits(fate.reason) || fate.reverses)
        {
            FlowRecord& flow = m_flows[fate.flow];
            std::optional<double>& timeS = Admits(fate.reason) ? flow.admittedS : flow.withdrawnS;
            timeS = timeS.value_or(Simulator::Now().GetSeconds());
        }
    }

    std::string NamesOn(const NodePath& path) const
    {
        Row names;
        for (const Ipv4Address& node : path)
        {
            names.push_back(m_scenario.nodes.names.at(m_simulation.IndexOf(node)));
        }
        return Join(names, ">");
    }

    void Log(const char* event,
             const Candidate& route,
             const std::string& dscp,
             double parallelCfe,
             double sequentialCfe)
    {
        if (Contains(m_simulation.trial.traces, "fronts"))
        {
            m_log.push_back({FormatNumber(Simulator::Now().GetSeconds()),
                             event,
                             NamesOn(route.path),
                             FormatNumber(route.ber),
                             FormatNumber(route.lossDb),
                             std::to_string(route.hops),
                             FormatNumber(route.transmissions),
                             dscp,
                             FormatNumber(parallelCfe),
                             FormatNumber(sequentialCfe),
                             FormatNumber(route.lossChance),
                             FormatNumber(1000 * route.delayS),
                             FormatNumber(1000 * route.energyJ),
                             route.fallback ? "1" : "0",
                             AddedCell(route.added)});
        }
    }

    void AddFlowCells(Part& part)
    {
        PartTable flows(part, "flows");
        std::size_t admitted = 0;
        for (std::size_t i = 0; i < m_scenario.flows.size(); ++i)
        {
            const FlowPlan& plan = m_scenario.flows[i];
            const FlowRecord& flow = m_flows[{m_simulation.addresses[plan.source],
                                              m_simulation.addresses[plan.destination],
                                              plan.trafficClass.dscp}];
            const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
            const auto usual =
                std::max_element(flow.packetsByRoute.begin(), flow.packetsByRoute.end(), fewer);
            flows.Set(i,
                      {{"predicted_delay_ms", FormatNumber(1000 * flow.delayS / flow.packets)},
                       {"predicted_energy_mj", FormatNumber(1000 * flow.energyJ / flow.packets)},
                       {"admitted_s", FormatNumber(flow.admittedS.value_or(NAN))},
                       {"withdrawn_s", FormatNumber(flow.withdrawnS.value_or(NAN))},
                       {"route", flow.packets > 0 ? NamesOn(usual->first) : ""}});
            admitted += flow.admittedS ? 1 : 0;
        }
        PartTable(part, "runs").At(0, "flows_admitted") = std::to_string(admitted);
    }

    void AddFrontCells(Part& part) const
    {
        if (m_sums.count > 0)
        {
            PartTable runs(part, "runs");
            runs.Set(
                0,
                {{"fronts", std::to_string(m_sums.count)},
                 {"front_fallbacks", std::to_string(m_sums.fallbacks)},
                 {"front_completion", FormatNumber(m_sums.completion / m_sums.compared)},
                 {"front_cfes", FormatNumber(m_sums.cfes / static_cast<double>(m_sums.count))}});
        }
    }

    void AddFirstFront(Part& part) const
    {
        part["nodes"] = m_positions;
        for (const Candidate& route : m_first.front)
        {
            Row rows;
            for (const Ipv4Address& node : route.path)
            {
                rows.push_back(std::to_string(m_simulation.IndexOf(node) + 1));
            }
            Row classes;
            for (const TrafficClass& known : TrafficClasses())
            {
                if (m_chosen.count(known.dscp) != 0 && AreAlike(m_chosen.at(known.dscp), route))
                {
                    classes.emplace_back(known.name);
                }
            }
            part["front"].push_back({Join(rows, ">"),
                                     FormatNumber(route.ber),
                                     FormatNumber(route.lossDb),
                                     std::to_string(route.hops),
                                     Join(classes, " "),
                                     FormatNumber(route.lossChance),
                                     FormatNumber(1000 * route.delayS),
                                     FormatNumber(1000 * route.energyJ),
                                     m_first.measured ? "measured" : "paper",
                                     route.fallback ? "1" : "0",
                                     AddedCell(route.added)});
        }
    }

    const Simulation& m_simulation;
    const Scenario& m_scenario;
    std::map<Flow, FlowRecord> m_flows;
    FrontSums m_sums;
    std::vector<Row> m_log; ///< every front and choice, if --traces asks for them
    /// The first front that a route was chosen from, where the nodes were, and the choices by DSCP.
    FrontRecord m_first;
    std::vector<Row> m_positions;
    std::map<uint8_t, Candidate> m_chosen;
    Connections m_connections;
};

} // namespace

std::string
AddedCell(const std::map<std::string, double>& added)
{
    Row members;
    for (const auto& [name, value] : added)
    {
        members.push_back(JsonString(name) + ':' +
                          (std::isfinite(value) ? FormatNumber(value) : "null"));
    }
    return members.empty() ? "" : '{' + Join(members, ",") + '}';
}

std::unique_ptr<Recorder>
RecordRoutes(const Simulation& simulation)
{
    return std::make_unique<RouteRecorder>(simulation);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-front-recorder.h"

#include "eqpo-scenario.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/mobility-model.h"
#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

void
AppendMeasured(Row& row, const Candidate& route)
{
    row.insert(row.end(),
               {FormatNumber(route.lossChance),
                FormatNumber(1000 * route.delayS),
                FormatNumber(1000 * route.energyJ)});
}

/// A path can be on a front several times, with other powers.
bool
AreAlike(const Candidate& a, const Candidate& b)
{
    return a.path == b.path && a.margins == b.margins;
}

} // namespace

FrontRecorder::FrontRecorder(const NodeContainer& nodes,
                             const Ipv4InterfaceContainer& addresses,
                             Row names,
                             bool keepLog)
    : m_nodes(nodes),
      m_names(std::move(names)),
      m_keepLog(keepLog),
      m_log{{"time_s",
             "event",
             "route",
             "ber",
             "loss_db",
             "hops",
             "transmissions",
             "dscp",
             "parallel_cfe",
             "sequential_cfe",
             "loss_chance",
             "delay_ms",
             "energy_mj"},
            {}}
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        m_indices[addresses.GetAddress(i)] = i;
        if (const auto protocol = nodes.Get(i)->GetObject<RoutingProtocol>())
        {
            protocol->TraceConnectWithoutContext("FrontComputed",
                                                 MakeCallback(&FrontRecorder::OnFront, this));
            protocol->TraceConnectWithoutContext("Forward",
                                                 MakeCallback(&FrontRecorder::OnForward, this));
            protocol->TraceConnectWithoutContext("RouteSelected",
                                                 MakeCallback(&FrontRecorder::OnChoice, this));
            protocol->TraceConnectWithoutContext("RouteKept",
                                                 MakeCallback(&FrontRecorder::OnKept, this));
        }
    }
}

std::string
FrontRecorder::NamesOn(const std::vector<Ipv4Address>& path) const
{
    Row names;
    for (const Ipv4Address& node : path)
    {
        names.push_back(m_names[m_indices.at(node)]);
    }
    return Join(names, ">");
}

void
FrontRecorder::Note(const char* event, const Candidate& route, const Row& more)
{
    if (!m_keepLog)
    {
        return;
    }
    Row& row = m_log.rows.emplace_back(Row{FormatNumber(Simulator::Now().GetSeconds()),
                                           event,
                                           NamesOn(route.path),
                                           FormatNumber(route.ber),
                                           FormatNumber(route.lossDb),
                                           std::to_string(route.hops),
                                           FormatNumber(route.transmissions)});
    row.insert(row.end(), more.begin(), more.end());
    AppendMeasured(row, route);
}

void
FrontRecorder::OnForward(Ptr<const Packet> /* packet */, const Departure& departure)
{
    const auto found = m_predictions.find(departure.flow);
    if (found != m_predictions.end() && departure.onFront &&
        found->second.route.path[1] == departure.nextHop)
    {
        Prediction& prediction = found->second;
        ++prediction.packets;
        ++m_uses[departure.flow][prediction.route.path];
        prediction.delayS += prediction.route.delayS;
        prediction.energyJ += prediction.route.energyJ;
    }
}

Row
FrontRecorder::Predictions(const Flow& flow) const
{
    const auto found = m_predictions.find(flow);
    const Prediction sums = found != m_predictions.end() ? found->second : Prediction{};
    return {FormatNumber(1000 * sums.delayS / sums.packets),
            FormatNumber(1000 * sums.energyJ / sums.packets)};
}

std::string
FrontRecorder::UsualRoute(const Flow& flow) const
{
    const auto uses = m_uses.find(flow);
    if (uses == m_uses.end())
    {
        return "";
    }
    const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
    return NamesOn(std::max_element(uses->second.begin(), uses->second.end(), fewer)->first);
}

void
FrontRecorder::OnFront(const FrontRecord& record)
{
    for (const Candidate& route : record.front)
    {
        Note(record.oracle ? "oracle-front" : "front",
             route,
             {"", FormatNumber(record.parallelCfe), FormatNumber(record.sequentialCfe)});
    }
    if (!m_chosen.empty())
    {
        return;
    }
    m_front = record.front;
    m_measured = record.measured;
    m_positions.clear();
    for (uint32_t i = 0; i < m_nodes.GetN(); ++i)
    {
        const Vector position = m_nodes.Get(i)->GetObject<MobilityModel>()->GetPosition();
        m_positions.push_back({m_names[i],
                               FormatNumber(position.x),
                               FormatNumber(position.y),
                               FormatNumber(position.z)});
    }
}

void
FrontRecorder::OnKept(const Flow& flow, const Candidate& route)
{
    m_predictions[flow].route = route;
}

void
FrontRecorder::OnChoice(const Flow& flow, const Candidate& route)
{
    m_predictions[flow].route = route;
    Note("choice", route, {std::to_string(flow.dscp), "", ""});
    if (std::any_of(m_front.begin(), m_front.end(), [&](const Candidate& member) {
            return AreAlike(member, route);
        }))
    {
        m_chosen.emplace(flow.dscp, route);
    }
}

Part
FrontRecorder::Snapshot() const
{
    Part part{{"nodes", m_positions}};
    for (const Candidate& route : m_front)
    {
        Row rows;
        for (const Ipv4Address& node : route.path)
        {
            rows.push_back(std::to_string(m_indices.at(node) + 1));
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
                                 Join(classes, " ")});
        AppendMeasured(part["front"].back(), route);
        part["front"].back().emplace_back(m_measured ? "measured" : "paper");
    }
    return part;
}

} // namespace ns3::eqpo

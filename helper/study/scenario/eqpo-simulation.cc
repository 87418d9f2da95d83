// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-simulation.h"

#include "eqpo-admission-recorder.h"
#include "eqpo-deadline.h"
#include "eqpo-front-recorder.h"
#include "eqpo-mixed-load.h"
#include "eqpo-replay-recorder.h"
#include "eqpo-trace-writer.h"
#include "eqpo-variant.h"
#include "helper/eqpo-qos-collector.h"
#include "helper/study/program/eqpo-attributes.h"
#include "model/eqpo-timers.h"

#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <chrono>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

constexpr int DELAY_QUANTILES = 100;
constexpr std::size_t TIMELINE_STEPS = 20;

Row
operator+(Row a, const Row& b)
{
    a.insert(a.end(), b.begin(), b.end());
    return a;
}

Row
CellsOf(const Qos& qos)
{
    return {std::to_string(qos.offered),
            std::to_string(qos.delivered),
            FormatNumber(qos.delayMeanMs),
            FormatNumber(qos.DelayQuantileMs(0.95)),
            FormatNumber(qos.jitterMs),
            FormatNumber(qos.hopsMean)};
}

/// The cells that follow the sweep's.
Row
LaterCellsOf(const Qos& qos, double durationS, double energyJ)
{
    return {std::to_string(qos.inTime),
            FormatNumber(8e-3 * static_cast<double>(qos.deliveredBytes) / durationS),
            std::to_string(qos.dataFrames),
            FormatNumber(energyJ),
            std::to_string(qos.retransmitted),
            std::to_string(qos.onFront),
            FormatNumber(qos.late.routeMs),
            FormatNumber(qos.late.repairMs),
            FormatNumber(qos.late.queueMs),
            FormatNumber(qos.late.macMs)};
}

/// Jain's index. Flows may offer different loads, so each is held to its own, unless TCP sets one.
double
Fairness(const Scenario& scenario, const std::vector<Qos>& flows)
{
    // No one measure holds a call against a download.
    if (scenario.mixedLoad)
    {
        return NAN;
    }
    const bool tcp = std::any_of(scenario.flows.begin(),
                                 scenario.flows.end(),
                                 [](const FlowPlan& flow) { return flow.pattern == Pattern::TCP; });
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (std::size_t i = 0; i < flows.size(); ++i)
    {
        const FlowPlan& plan = scenario.flows[i];
        const double share =
            tcp ? static_cast<double>(flows[i].deliveredBytes) / (plan.stopS - plan.startS)
                : static_cast<double>(flows[i].delivered) / static_cast<double>(flows[i].offered);
        if (!std::isnan(share))
        {
            ++count;
            sum += share;
            squares += share * share;
        }
    }
    return sum > 0 ? sum * sum / (count * squares) : NAN;
}

Time
StepOf(const Scenario& scenario)
{
    const auto [startS, stopS] = scenario.TrafficSpanS();
    return std::max(Seconds((stopS - startS) / TIMELINE_STEPS), MicroSeconds(1));
}

std::vector<Row>
TimelineOf(const Row& key, const Scenario& scenario, const QosCollector& collector)
{
    const Time step = StepOf(scenario);
    std::vector<Row> rows;
    Time start = Seconds(scenario.TrafficSpanS().first);
    for (const Tally& tally : collector.GetTimeline(start, step, TIMELINE_STEPS))
    {
        rows.push_back(key + Row{FormatNumber(start.GetSeconds()),
                                 FormatNumber((start + step).GetSeconds()),
                                 std::to_string(tally.offered),
                                 std::to_string(tally.delivered),
                                 std::to_string(tally.inTime)});
        start += step;
    }
    return rows;
}

Part
Tabulate(const Trial& trial,
         const QosCollector& collector,
         const FrontRecorder& fronts,
         const AdmissionRecorder& admissions,
         const Ipv4InterfaceContainer& addresses)
{
    const Scenario& scenario = trial.scenario;
    const Row key{scenario.name,
                  trial.protocol,
                  std::to_string(scenario.nodeCount),
                  std::to_string(trial.run)};
    const Qos qos = collector.GetQos();
    const Overhead& overhead = collector.GetOverhead();
    Part part;
    Row& run = part["runs"].emplace_back(
        key + CellsOf(qos) + Row{std::to_string(overhead.bytes), std::to_string(qos.duplicates)});
    for (const uint64_t lost : qos.lost)
    {
        run.push_back(std::to_string(lost));
    }
    const auto [startS, stopS] = scenario.TrafficSpanS();
    run = run + LaterCellsOf(qos, stopS - startS, collector.GetTxEnergy());
    Row& delays = part["delays"].emplace_back(key + Row{std::to_string(qos.delivered)});
    for (int i = 1; i <= DELAY_QUANTILES; ++i)
    {
        delays.push_back(
            FormatNumber(qos.DelayQuantileMs(static_cast<double>(i) / DELAY_QUANTILES), 5));
    }
    std::vector<Qos> flows;
    std::size_t admitted = 0;
    for (uint32_t i = 0; i < scenario.flows.size(); ++i)
    {
        const FlowPlan& flow = scenario.flows[i];
        const Qos& own = flows.emplace_back(collector.GetQos(i));
        const Flow packets{addresses.GetAddress(flow.source),
                           addresses.GetAddress(flow.destination),
                           flow.trafficClass.dscp};
        admitted += admissions.WasAdmitted(packets) ? 1 : 0;
        part["flows"].push_back(
            key +
            Row{scenario.nodes.names[flow.source],
                scenario.nodes.names[flow.destination],
                flow.trafficClass.name} +
            CellsOf(own) + LaterCellsOf(own, flow.stopS - flow.startS, own.txEnergyJ) +
            fronts.Predictions(packets) +
            Row{PatternNames().at(static_cast<std::size_t>(flow.pattern))} +
            admissions.TimesOf(packets) +
            Row{scenario.mixedLoad ? KindInMixedLoad(i) : "", fronts.UsualRoute(packets)});
    }
    run = run + Row{std::to_string(overhead.packets),
                    FormatNumber(Fairness(scenario, flows)),
                    std::to_string(collector.GetBusiestRelayLoad()),
                    "",
                    std::to_string(admitted),
                    FormatNumber(overhead.airtimeS)};
    part["timeline"] = TimelineOf(key, scenario, collector);
    part[ARRIVALS] = ArrivalsOf(collector.GetPackets(), Seconds(startS), StepOf(scenario));
    ApplyDeadline(part, scenario.deadlineMs);
    return part;
}

/// They are worded alike in every run, so that a study gives each once.
std::vector<Row>
WarningsOn(const ProtocolType& protocol, const QosCollector& collector)
{
    const std::set<uint16_t> declared(protocol.controlPorts.begin(), protocol.controlPorts.end());
    std::set<uint16_t> others;
    bool used = false;
    for (const auto& [from, to] : collector.GetOverhead().udpPorts)
    {
        const bool agrees = declared.count(from) + declared.count(to) != 0;
        used |= agrees;
        if (!agrees)
        {
            others.insert(to);
        }
    }
    const auto listed = [](const std::set<uint16_t>& ports) {
        Row numbers;
        for (const uint16_t port : ports)
        {
            numbers.push_back(std::to_string(port));
        }
        return Join(numbers, ", ");
    };
    std::vector<Row> warnings;
    if (!declared.empty() && (!used || !others.empty()))
    {
        warnings.push_back(
            {"Warning: " + protocol.name + " declares the control port " + listed(declared) +
             ", but " +
             (others.empty() ? "sends nothing to it" : "sends to UDP port " + listed(others)) +
             ". All that is on the air and is no flow's has been counted as its control traffic."});
    }
    if (collector.GetUnknownArrivals() > 0)
    {
        warnings.push_back({"Warning: " + protocol.name +
                            " delivers data in new packets, which cannot be followed. They count "
                            "as lost, and as control traffic. Forward with Packet::Copy()."});
    }
    return warnings;
}

void
AddFlows(const Scenario& scenario,
         const NodeContainer& nodes,
         const Ipv4InterfaceContainer& addresses,
         QosCollector& collector)
{
    const auto spread = CreateObject<UniformRandomVariable>();
    int64_t stream = FIRST_FREE_STREAM;
    spread->SetStream(stream);
    for (const FlowPlan& flow : scenario.flows)
    {
        collector.AddFlow({nodes.Get(flow.source),
                           addresses.GetAddress(flow.destination),
                           flow.packetsPerSecond,
                           flow.bytes,
                           flow.trafficClass.dscp,
                           Seconds(flow.startS + spread->GetValue(0, flow.startSpreadS)),
                           Seconds(flow.stopS),
                           flow.pattern,
                           Seconds(scenario.meanOnS),
                           Seconds(scenario.meanOffS),
                           ++stream});
    }
}

/// Says every ten minutes of real time how far a long simulation is.
void
ShowProgress(const TimerSet& timers,
             const Trial& trial,
             std::chrono::steady_clock::time_point shown)
{
    if (const auto now = std::chrono::steady_clock::now(); now - shown > std::chrono::minutes(10))
    {
        shown = now;
        std::cerr << trial.protocol + ", run " + std::to_string(trial.run) + ": " +
                         FormatNumber(Simulator::Now().GetSeconds()) + " of " +
                         FormatNumber(trial.scenario.endS) + " s simulated\n";
    }
    timers.After(Seconds(1), [&timers, &trial, shown] { ShowProgress(timers, trial, shown); });
}

} // namespace

Row
TraceNames()
{
    Row names{"pcap", "flowmon", "tables", "fronts"};
#ifdef EQPO_HAVE_NETANIM
    names.emplace_back("netanim");
#endif
    return names;
}

std::map<std::string, Row>
SimulationColumns()
{
    const Row key{"scenario", "protocol", "nodes", "run"};
    const Row qos{"offered",
                  "delivered",
                  "delay_mean_ms",
                  "delay_p95_ms",
                  "jitter_ms",
                  "hops_mean"};
    std::map<std::string, Row> columns{
        {"runs", key + qos + Row{"control_bytes", "duplicates"}},
        {"delays", key + Row{"delivered"}},
        {"flows", key + Row{"source", "destination", "class"} + qos},
        {"timeline", key + Row{"start_s", "stop_s", "offered", "delivered", "in_time"}},
        {"nodes", {"id", "x", "y", "z"}},
        {"front",
         {"rows", "ber", "loss_db", "hops", "chosen_for", "loss_chance", "delay_ms", "energy_mj"}}};
    columns["front"].emplace_back("objectives");
    for (const char* cause : LOSS_NAMES)
    {
        columns["runs"].push_back(std::string("lost_") + cause);
    }
    for (int i = 1; i <= DELAY_QUANTILES; ++i)
    {
        columns["delays"].push_back("p" + std::to_string(i) + "_ms");
    }
    const Row later{"in_time",
                    "goodput_kbps",
                    "data_frames",
                    "tx_energy_j",
                    "retransmitted",
                    "on_front",
                    "late_route_ms",
                    "late_repair_ms",
                    "late_queue_ms",
                    "late_mac_ms"};
    for (const char* table : {"runs", "flows"})
    {
        columns[table] = columns[table] + later;
    }
    columns["flows"] = columns["flows"] + Row{"predicted_delay_ms",
                                              "predicted_energy_mj",
                                              "traffic",
                                              "admitted_s",
                                              "withdrawn_s",
                                              "kind",
                                              "route"};
    columns["runs"] = columns["runs"] + Row{"control_packets",
                                            "fairness",
                                            "busiest_relay",
                                            "flows_met",
                                            "flows_admitted",
                                            "control_airtime_s",
                                            "call_offered",
                                            "call_in_time",
                                            "video_offered",
                                            "video_in_time",
                                            "tcp_goodput_kbps"};
    return columns;
}

std::size_t
SweepPosition(const Row& columns)
{
    return std::find(columns.begin(), columns.end(), "in_time") - columns.begin();
}

Part
Simulate(const Trial& trial)
{
    const ProtocolVariant variant(trial.protocol);
    const AttributeTexts named = variant.Named(trial.scenario);
    Scenario scenario = trial.scenario;
    scenario.attributes = variant.Among(scenario.attributes, trial.scenario);
    TraceWriter traces(trial.traces, trial.prefix);
    SetDefaults(scenario.attributes);
    RngSeedManager::SetRun(trial.run);

    const ProtocolType& protocol = variant.Type();
    ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
    traces.Capture(network.devices);
    const Ipv4InterfaceContainer addresses = InstallProtocol(protocol, scenario, network);
    OverrideProtocol(network.nodes, named);
    QosCollector collector(network.nodes);
    collector.SetDeadline(Seconds(scenario.deadlineMs / 1000));
    AddFlows(scenario, network.nodes, addresses, collector);
    FrontRecorder fronts(network.nodes,
                         addresses,
                         scenario.nodes.names,
                         Contains(trial.traces, "fronts"));
    AdmissionRecorder admissions(network.nodes);
    const auto replay = trial.replay
                            ? std::make_unique<ReplayRecorder>(scenario, network.nodes, addresses)
                            : nullptr;
    traces.Watch(network.nodes);

    const TimerSet timers;
    ShowProgress(timers, trial, std::chrono::steady_clock::now());
    Simulator::Stop(Seconds(scenario.endS));
    Simulator::Run();

    Part part = Tabulate(trial, collector, fronts, admissions, addresses);
    part.merge(fronts.Snapshot());
    part.merge(replay ? replay->Finish(collector.GetPackets()) : Part());
    part[WARNINGS] = WarningsOn(protocol, collector);
    traces.SumUp(fronts.Log());
    if (protocol.finish)
    {
        protocol.finish(network);
    }
    Simulator::Destroy();
    part[TRACE_FILES] = traces.Close();
    return part;
}

} // namespace ns3::eqpo

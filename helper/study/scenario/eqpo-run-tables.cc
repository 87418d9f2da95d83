// SPDX-License-Identifier: GPL-2.0-only

// The tables of one run, and the cells in them that depend on the deadline.

#include "eqpo-simulation.h"
#include "helper/eqpo-packet-ledger.h"

#include <cmath>
#include <sstream>
#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr int DELAY_QUANTILES = 100;
constexpr std::size_t TIMELINE_STEPS = 20;
/// A flow is met if so many of a hundred packets are in time.
constexpr uint64_t MET_PERCENT = 95;

/// @return for how long traffic with these times ran; NaN if it was stopped before its start
double
DurationS(const Simulation& simulation, double startS, double stopS)
{
    return simulation.stoppedS > startS ? std::min(stopS, simulation.stoppedS) - startS : NAN;
}

/// Sets the cells that runs and flows both have.
void
SetQos(PartTable& table, std::size_t row, const Qos& qos, double durationS)
{
    table.Set(
        row,
        {{"offered", std::to_string(qos.offered)},
         {"delivered", std::to_string(qos.delivered)},
         {"delay_mean_ms", FormatNumber(qos.delayMeanMs)},
         {"delay_p95_ms", FormatNumber(qos.DelayQuantileMs(0.95))},
         {"jitter_ms", FormatNumber(qos.jitterMs)},
         {"hops_mean", FormatNumber(qos.hopsMean)},
         {"goodput_kbps", FormatNumber(8e-3 * static_cast<double>(qos.deliveredBytes) / durationS)},
         {"data_frames", std::to_string(qos.dataFrames)},
         {"tx_energy_j", FormatNumber(qos.txEnergyJ)},
         {"retransmitted", std::to_string(qos.retransmitted)},
         {"on_front", std::to_string(qos.onFront)}});
}

void
SetTimeliness(PartTable& table, std::size_t row, const Qos& qos)
{
    table.Set(row,
              {{"in_time", std::to_string(qos.inTime)},
               {"late_route_ms", FormatNumber(qos.late.routeMs)},
               {"late_repair_ms", FormatNumber(qos.late.repairMs)},
               {"late_queue_ms", FormatNumber(qos.late.queueMs)},
               {"late_mac_ms", FormatNumber(qos.late.macMs)}});
}

/// Jain's index. Flows may offer different loads, so each is held to its own, unless TCP sets one.
double
Fairness(const Simulation& simulation, const std::vector<Qos>& flows)
{
    const Scenario& scenario = simulation.trial.scenario;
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
            tcp ? static_cast<double>(flows[i].deliveredBytes) /
                      DurationS(simulation, plan.startS, plan.stopS)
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

/// Adds the timeline, and the arrivals by flow and by step of the timeline.
void
AddTimeline(Part& part, const Scenario& scenario, const std::vector<PacketFate>& packets)
{
    const auto [startS, stopS] = scenario.TrafficSpanS();
    const Time step = std::max(Seconds((stopS - startS) / TIMELINE_STEPS), MicroSeconds(1));
    Time start = Seconds(startS);
    std::map<std::size_t, Qos> byStep;
    std::map<std::pair<uint32_t, std::size_t>, std::string> arrivals;
    for (const PacketFate& packet : packets)
    {
        const std::size_t index = (packet.offeredAt - start).GetTimeStep() / step.GetTimeStep();
        ++byStep[index].offered;
        if (packet.delay)
        {
            ++byStep[index].delivered;
            // The delay and the three waits, in nanoseconds.
            std::string& cell = arrivals[{packet.flow, index}];
            cell += std::to_string(packet.delay->GetNanoSeconds()) + ' ';
            for (const double ms :
                 {packet.waits.routeMs, packet.waits.repairMs, packet.waits.queueMs})
            {
                cell += std::to_string(std::llround(1e6 * ms)) + ' ';
            }
        }
    }
    PartTable timeline(part, "timeline");
    for (std::size_t i = 0; i < TIMELINE_STEPS; ++i, start += step)
    {
        timeline.Set(i,
                     {{"start_s", FormatNumber(start.GetSeconds())},
                      {"stop_s", FormatNumber((start + step).GetSeconds())},
                      {"offered", std::to_string(byStep[i].offered)},
                      {"delivered", std::to_string(byStep[i].delivered)}});
    }
    for (const auto& [place, delays] : arrivals)
    {
        part[ARRIVALS].push_back(
            {std::to_string(place.first), std::to_string(place.second), Trim(delays)});
    }
}

/// Sums the measures of each kind of flow in a mixed load.
void
SumByKind(PartTable& flows, PartTable& runs)
{
    for (const auto& [kind, column] : {std::pair<std::string, const char*>{"call", "offered"},
                                       {"call", "in_time"},
                                       {"video", "offered"},
                                       {"video", "in_time"},
                                       {"tcp", "goodput_kbps"}})
    {
        std::optional<double> sum;
        for (std::size_t i = 0; i < flows.rows.size(); ++i)
        {
            if (flows.At(i, "kind") == kind)
            {
                // A flow that --until kept from starting has no goodput.
                sum = sum.value_or(0) + ParseNumber(flows.At(i, column)).value_or(0);
            }
        }
        runs.At(0, kind + "_" + column) = FormatNumber(sum.value_or(NAN));
    }
}

/// A packet counts if its deadline had passed when the first battery ran out, or if none did.
void
CountBeforeDeath(const Part& part, const Time& deadline, PartTable& runs)
{
    if (runs.At(0, "end_s").empty())
    {
        return;
    }
    if (part.count(BEFORE_DEATH) == 0)
    {
        runs.Set(0,
                 {{"offered_before_death", runs.At(0, "offered")},
                  {"in_time_before_death", runs.At(0, "in_time")}});
        return;
    }
    uint64_t offered = 0;
    uint64_t inTime = 0;
    std::istringstream cell(Join(part.at(BEFORE_DEATH).at(0), " "));
    for (int64_t leadNs = 0, delayNs = 0; cell >> leadNs >> delayNs;)
    {
        if (NanoSeconds(leadNs) >= deadline)
        {
            ++offered;
            inTime += delayNs >= 0 && NanoSeconds(delayNs) <= deadline ? 1 : 0;
        }
    }
    runs.Set(0,
             {{"offered_before_death", std::to_string(offered)},
              {"in_time_before_death", std::to_string(inTime)}});
}

/// A replay has the deadline of its simulation, and its delays to the microsecond.
void
RejudgeReplay(Part& part, double deadlineMs)
{
    constexpr std::size_t DEADLINE = 2;
    constexpr std::size_t FATE = 2;
    constexpr std::size_t DELAY = 3;
    const auto record = part.find("replay-runs");
    const std::string deadline = FormatNumber(deadlineMs);
    if (record == part.end() ||
        std::exchange(record->second.at(0).at(DEADLINE), deadline) == deadline)
    {
        return;
    }
    for (Row& packet : part["replay-packets"])
    {
        if (const auto delayMs = ParseNumber(packet.at(DELAY)))
        {
            packet[FATE] = *delayMs <= deadlineMs ? "in_time" : "late";
        }
    }
}

} // namespace

std::map<std::string, Row>
SimulationColumns()
{
    const std::string key = "scenario,protocol,nodes,run,";
    const std::string qos = "offered,delivered,delay_mean_ms,delay_p95_ms,jitter_ms,hops_mean,";
    const std::string afterSweep =
        "in_time,goodput_kbps,data_frames,tx_energy_j,retransmitted,on_front,"
        "late_route_ms,late_repair_ms,late_queue_ms,late_mac_ms,";
    const std::string losses = "lost_" + Join({LOSS_NAMES.begin(), LOSS_NAMES.end()}, ",lost_");
    const std::string runs =
        key + qos + "control_bytes,duplicates," + losses + "," + afterSweep +
        "control_packets,fairness,busiest_relay,flows_met,flows_admitted,control_airtime_s,"
        "call_offered,call_in_time,video_offered,video_in_time,tcp_goodput_kbps,"
        "fronts,front_fallbacks,front_completion,front_cfes,drawn_energy_j,residual_energy_j,"
        "first_death_s,half_dead_s,offered_before_death,in_time_before_death,end_s";
    const std::string flows =
        key + "source,destination,class," + qos + afterSweep +
        "predicted_delay_ms,predicted_energy_mj,traffic,admitted_s,withdrawn_s,kind,route";
    Row delays = Split(key + "delivered", ',');
    for (int i = 1; i <= DELAY_QUANTILES; ++i)
    {
        delays.push_back("p" + std::to_string(i) + "_ms");
    }
    return {{"runs", Split(runs, ',')},
            {"flows", Split(flows, ',')},
            {"delays", delays},
            {"timeline", Split(key + "start_s,stop_s,offered,delivered,in_time", ',')},
            {"batteries",
             Split(key + "node,initial_energy_j,drawn_energy_j,asleep_s,death_s,end_s", ',')},
            {"nodes", Split("id,x,y,z", ',')},
            {"front",
             Split("rows,ber,loss_db,hops,chosen_for,loss_chance,delay_ms,energy_mj,objectives,"
                   "fallback,added",
                   ',')}};
}

std::size_t
SweepPosition(const Row& columns)
{
    return std::find(columns.begin(), columns.end(), "in_time") - columns.begin();
}

PartTable::PartTable(Part& part, const std::string& name)
    : rows(part[name])
{
    static const std::map<std::string, Row> columns = SimulationColumns();
    m_columns = columns.at(name);
}

std::string&
PartTable::At(std::size_t row, const std::string& column)
{
    rows.resize(std::max(rows.size(), row + 1));
    rows[row].resize(m_columns.size());
    return rows[row].at(std::find(m_columns.begin(), m_columns.end(), column) - m_columns.begin());
}

void
PartTable::Set(std::size_t row, const std::vector<std::pair<std::string, std::string>>& cells)
{
    for (const auto& [column, text] : cells)
    {
        At(row, column) = text;
    }
}

void
SetRunKey(Row& row, const Trial& trial)
{
    const Row key{trial.scenario.name,
                  trial.protocol,
                  std::to_string(trial.scenario.nodeCount),
                  std::to_string(trial.run)};
    std::copy(key.begin(), key.end(), row.begin());
}

Part
Tabulate(const Simulation& simulation)
{
    const Trial& trial = simulation.trial;
    const Scenario& scenario = trial.scenario;
    const QosCollector& collector = simulation.collector;
    Part part;
    PartTable flows(part, "flows");
    std::vector<Qos> byFlow;
    for (uint32_t i = 0; i < scenario.flows.size(); ++i)
    {
        const FlowPlan& flow = scenario.flows[i];
        SetQos(flows,
               i,
               byFlow.emplace_back(collector.GetQos(i)),
               DurationS(simulation, flow.startS, flow.stopS));
        flows.Set(i,
                  {{"source", scenario.nodes.names[flow.source]},
                   {"destination", scenario.nodes.names[flow.destination]},
                   {"class", flow.trafficClass.name},
                   {"traffic", PatternNames().at(static_cast<std::size_t>(flow.pattern))},
                   {"kind", scenario.mixedLoad ? KindInMixedLoad(i) : ""}});
    }

    PartTable runs(part, "runs");
    const Qos qos = collector.GetQos();
    const auto [startS, stopS] = scenario.TrafficSpanS();
    SetQos(runs, 0, qos, DurationS(simulation, startS, stopS));
    runs.Set(0,
             {{"tx_energy_j", FormatNumber(collector.GetTxEnergy())},
              {"duplicates", std::to_string(qos.duplicates)},
              {"control_bytes", std::to_string(collector.GetOverhead().bytes)},
              {"control_packets", std::to_string(collector.GetOverhead().packets)},
              {"control_airtime_s", FormatNumber(collector.GetOverhead().airtimeS)},
              {"fairness", FormatNumber(Fairness(simulation, byFlow))},
              {"busiest_relay", std::to_string(collector.GetBusiestRelayLoad())}});
    for (std::size_t i = 0; i < LOSS_NAMES.size(); ++i)
    {
        runs.At(0, std::string("lost_") + LOSS_NAMES[i]) = std::to_string(qos.lost[i]);
    }

    PartTable delays(part, "delays");
    delays.At(0, "delivered") = std::to_string(qos.delivered);
    for (int i = 1; i <= DELAY_QUANTILES; ++i)
    {
        delays.At(0, "p" + std::to_string(i) + "_ms") =
            FormatNumber(qos.DelayQuantileMs(static_cast<double>(i) / DELAY_QUANTILES), 5);
    }
    AddTimeline(part, scenario, collector.GetPackets());

    for (const char* table : TABLES_BY_RUN)
    {
        for (Row& row : part[table])
        {
            SetRunKey(row, trial);
        }
    }
    return part;
}

void
ApplyDeadline(Part& part, double deadlineMs)
{
    PartTable runs(part, "runs");
    PartTable flows(part, "flows");
    PartTable timeline(part, "timeline");
    Qos all;
    std::vector<Qos> byFlow(flows.rows.size());
    std::map<std::size_t, Qos> byStep;
    const Time deadline = Seconds(deadlineMs / 1000);
    for (const Row& row : part[ARRIVALS])
    {
        const std::array counts{&all,
                                &byFlow.at(std::stoul(row.at(0))),
                                &byStep[std::stoul(row.at(1))]};
        std::istringstream cell(row.at(2));
        for (int64_t delayNs = 0, route = 0, repair = 0, queue = 0;
             cell >> delayNs >> route >> repair >> queue;)
        {
            const auto ms = [](int64_t ns) { return static_cast<double>(ns) / 1e6; };
            for (Qos* qos : counts)
            {
                CountByDeadline(NanoSeconds(delayNs),
                                {ms(route), ms(repair), ms(queue)},
                                deadline,
                                *qos);
            }
        }
    }
    std::size_t met = 0;
    for (std::size_t i = 0; i < byFlow.size(); ++i)
    {
        SetTimeliness(flows, i, byFlow[i]);
        const uint64_t offered = std::stoull(flows.At(i, "offered"));
        met += offered > 0 && 100 * byFlow[i].inTime >= MET_PERCENT * offered ? 1 : 0;
    }
    for (std::size_t i = 0; i < timeline.rows.size(); ++i)
    {
        timeline.At(i, "in_time") = std::to_string(byStep[i].inTime);
    }
    SetTimeliness(runs, 0, all);
    runs.At(0, "flows_met") = std::to_string(met);
    SumByKind(flows, runs);
    CountBeforeDeath(part, deadline, runs);
    RejudgeReplay(part, deadlineMs);
}

} // namespace ns3::eqpo

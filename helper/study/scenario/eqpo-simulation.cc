// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-protocols.h"
#include "eqpo-recorders.h"
#include "helper/study/program/eqpo-attributes.h"

#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <chrono>
#include <iostream>

namespace ns3::eqpo
{

namespace
{

/// They are worded alike in every run, so that a study gives each once.
std::vector<Row>
WarningsOn(const ProtocolType& protocol, const QosCollector& collector)
{
    const std::set<uint16_t> declared(protocol.controlPorts.begin(), protocol.controlPorts.end());
    const auto& used = collector.GetOverhead().udpPorts;
    std::set<uint16_t> others;
    for (const auto& [from, to] : used)
    {
        if (declared.count(from) + declared.count(to) == 0)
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
    if (!declared.empty() && (used.empty() || !others.empty()))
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
AddFlows(const Simulation& simulation, QosCollector& collector)
{
    const Scenario& scenario = simulation.trial.scenario;
    const auto spread = CreateObject<UniformRandomVariable>();
    int64_t stream = FIRST_FREE_STREAM;
    spread->SetStream(stream);
    for (const FlowPlan& flow : scenario.flows)
    {
        collector.AddFlow({simulation.nodes.Get(flow.source),
                           simulation.addresses[flow.destination],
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
ShowProgress(const Trial* trial, std::chrono::steady_clock::time_point shown)
{
    if (const auto now = std::chrono::steady_clock::now(); now - shown > std::chrono::minutes(10))
    {
        shown = now;
        std::cerr << trial->protocol + ", run " + std::to_string(trial->run) + ": " +
                         FormatNumber(Simulator::Now().GetSeconds()) + " of " +
                         FormatNumber(trial->scenario.endS) + " s simulated\n";
    }
    Simulator::Schedule(Seconds(1), ShowProgress, trial, shown);
}

} // namespace

Part
Simulate(const Trial& trial)
{
    const ProtocolVariant variant(trial.protocol);
    const AttributeTexts named = variant.Named(trial.scenario);
    Scenario scenario = trial.scenario;
    scenario.attributes = variant.Among(scenario.attributes, trial.scenario);
    SetDefaults(scenario.attributes);
    RngSeedManager::SetRun(trial.run);

    const ProtocolType& protocol = variant.Type();
    ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
    const NetDeviceContainer radios = network.devices;
    const std::vector<Ipv4Address> addresses = InstallProtocol(protocol, scenario, network);
    OverrideProtocol(network.nodes, named);
    QosCollector collector(network.nodes);
    const Simulation simulation{trial, network.nodes, radios, addresses, collector};
    AddFlows(simulation, collector);
    std::vector<std::unique_ptr<Recorder>> recorders;
    if (trial.replay)
    {
        recorders.push_back(RecordReplay(simulation));
    }
    recorders.push_back(RecordTraces(simulation));
    recorders.push_back(RecordRoutes(simulation));

    ShowProgress(&trial, std::chrono::steady_clock::now());
    Simulator::Stop(Seconds(scenario.endS));
    Simulator::Run();

    Part part = Tabulate(simulation);
    part[WARNINGS] = WarningsOn(protocol, collector);
    for (const auto& recorder : recorders)
    {
        recorder->Finish(part);
    }
    ApplyDeadline(part, scenario.deadlineMs);
    if (protocol.finish)
    {
        protocol.finish(network);
    }
    Simulator::Destroy();
    for (const auto& recorder : recorders)
    {
        recorder->Close();
    }
    return part;
}

} // namespace ns3::eqpo

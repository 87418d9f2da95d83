// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-simulation.h"

#include "eqpo-protocols.h"
#include "helper/study/program/eqpo-attributes.h"
#include "helper/study/program/eqpo-files.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/trace-helper.h"

#include <chrono>
#include <cstdio>
#include <cstring>
#include <iostream>
#ifdef EQPO_HAVE_NETANIM
#include "ns3/animation-interface.h"
#endif

namespace ns3::eqpo
{

namespace
{

/// A sink for either of a PHY's sniffer traces.
template <typename... Details>
void
CaptureFrame(Ptr<PcapFileWrapper> file, Ptr<const Packet> frame, Details... /* details */)
{
    file->Write(Simulator::Now(), frame);
}

/// Writes ns-3's own kinds of --traces. Its writers pass over a write that has failed, so each file
/// is checked at the end.
class TraceWriter
{
  public:
    explicit TraceWriter(const Simulation& simulation)
        : m_prefix(simulation.trial.prefix.string())
    {
        const Row& kinds = simulation.trial.traces;
        std::filesystem::create_directories(simulation.trial.prefix.parent_path());
        for (uint32_t i = 0; i < simulation.radios.GetN() && Contains(kinds, "pcap"); ++i)
        {
            Capture(simulation.radios.Get(i));
        }
        if (Contains(kinds, "flowmon"))
        {
            m_monitor.emplace().Install(simulation.nodes);
        }
        if (Contains(kinds, "tables"))
        {
            const std::string path = m_prefix + "-tables.txt";
            const auto file = Create<OutputStreamWrapper>(path, std::ios::out);
            Ipv4RoutingHelper::PrintRoutingTableAllEvery(Seconds(5), file);
            m_outputs.push_back(
                {"tables", path, [file] { return file->GetStream()->flush().good(); }});
        }
        if (Contains(kinds, "netanim"))
        {
            Animate();
        }
    }

    void Finish(Part& part)
    {
        if (m_monitor)
        {
            m_outputs.push_back({"flowmon", m_prefix + "-flowmon.xml"});
            WriteFile(m_outputs.back().path,
                      "<?xml version=\"1.0\" ?>\n" +
                          m_monitor->SerializeToXmlString(0, true, true));
        }
        for (const Output& output : m_outputs)
        {
            part[TRACE_FILES].push_back({output.kind, output.path.filename().string()});
        }
    }

    /// Ends its files, once the simulation is destroyed and can no longer call their writers.
    /// @throws UserError if one is not whole
    void Close()
    {
        for (const Output& output : m_outputs)
        {
            if (output.close && !output.close())
            {
                throw UserError(output.path.string() + ": was cut short. Is the disk full?");
            }
        }
    }

  private:
    /// A file that is being written.
    struct Output
    {
        std::string kind;
        std::filesystem::path path;
        /// Returns whether all has been written. A file that was written at once has none.
        std::function<bool()> close{};
    };

    void Capture(Ptr<NetDevice> device)
    {
        PcapHelper pcap;
        const std::string path = pcap.GetFilenameFromDevice(m_prefix, device);
        const auto file = pcap.CreateFile(path, std::ios::out, PcapHelper::DLT_IEEE802_11);
        for (const Ptr<WifiPhy>& phy : WifiParts::Of(device).phys)
        {
            phy->TraceConnectWithoutContext(
                "MonitorSnifferTx",
                MakeBoundCallback(&CaptureFrame<uint16_t, WifiTxVector, MpduInfo, uint16_t>, file));
            phy->TraceConnectWithoutContext(
                "MonitorSnifferRx",
                MakeBoundCallback(
                    &CaptureFrame<uint16_t, WifiTxVector, MpduInfo, SignalNoiseDbm, uint16_t>,
                    file));
        }
        m_outputs.push_back({"pcap", path, [file] {
                                 file->Close();
                                 return !file->Fail();
                             }});
    }

    /// AnimationInterface keeps its stream to itself, so it writes to a process whose status tells.
    void Animate()
    {
#ifdef EQPO_HAVE_NETANIM
        const std::string path = m_prefix + "-netanim.xml";
        FILE* pipe = popen(("cat >" + ShellWord(path)).c_str(), "w");
        if (pipe == nullptr)
        {
            throw UserError(path + ": cannot be written: " + std::strerror(errno));
        }
        auto animation =
            std::make_shared<AnimationInterface>("/dev/fd/" + std::to_string(fileno(pipe)));
        animation->SetMaxPktsPerTraceFile(UINT64_MAX);
        m_outputs.push_back({"netanim", path, [animation, pipe]() mutable {
                                 animation.reset();
                                 return pclose(pipe) == 0;
                             }});
#endif
    }

    std::string m_prefix;
    std::optional<FlowMonitorHelper> m_monitor;
    std::vector<Output> m_outputs;
};

/// They are worded alike in every run, so that a study gives each once.
std::vector<Row>
WarningsOn(const ProtocolType& protocol, const QosCollector& collector)
{
    Row declared;
    for (const uint16_t port : protocol.controlPorts)
    {
        AddOnce(declared, std::to_string(port));
    }
    const auto& used = collector.GetOverhead().udpPorts;
    std::set<std::string> others;
    for (const auto& [from, to] : used)
    {
        if (!Contains(declared, std::to_string(from)) && !Contains(declared, std::to_string(to)))
        {
            others.insert(std::to_string(to));
        }
    }
    const std::string ports = Join({others.begin(), others.end()}, ", ");
    std::vector<Row> warnings;
    if (!declared.empty() && (used.empty() || !others.empty()))
    {
        warnings.push_back(
            {"Warning: " + protocol.name + " declares the control port " + Join(declared, ", ") +
             ", but " + (others.empty() ? "sends nothing to it" : "sends to UDP port " + ports) +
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

Row
TraceNames()
{
    Row names{"pcap", "flowmon", "tables", "fronts"};
#ifdef EQPO_HAVE_NETANIM
    names.emplace_back("netanim");
#endif
    return names;
}

Part
Simulate(const Trial& trial)
{
    const ProtocolVariant variant(trial.protocol);
    const AttributeTexts named = variant.Named(trial.scenario);
    Scenario scenario = trial.scenario;
    scenario.attributes = variant.Among(scenario.attributes, trial.scenario);
    SetDefaults(scenario.attributes);
    RngSeedManager::SetRun(trial.run);

    const ProtocolType& protocol = variant.type;
    ScenarioNetwork network = BuildNetwork(scenario, protocol.maker);
    const NetDeviceContainer radios = network.devices;
    const std::vector<Ipv4Address> addresses = InstallProtocol(protocol, scenario, network, named);
    QosCollector collector(network.nodes);
    Simulation simulation{trial, network.nodes, radios, addresses, collector};
    AddFlows(simulation, collector);
    const auto replay = trial.replay ? RecordReplay(simulation) : nullptr;
    TraceWriter traces(simulation);
    const auto routes = RecordRoutes(simulation);
    const auto batteries = RecordBatteries(simulation, [&] {
        if (scenario.untilFirstDeath)
        {
            collector.StopTraffic();
            simulation.stoppedS = Simulator::Now().GetSeconds();
            Simulator::Stop(Seconds(scenario.endS - scenario.TrafficSpanS().second));
        }
    });
    ShowProgress(&trial, std::chrono::steady_clock::now());
    Simulator::Stop(Seconds(scenario.endS));
    Simulator::Run();

    Part part = Tabulate(simulation);
    part[WARNINGS] = WarningsOn(protocol, collector);
    if (replay)
    {
        replay->Finish(part);
    }
    traces.Finish(part);
    routes->Finish(part);
    batteries->Finish(part);
    ApplyDeadline(part, scenario.deadlineMs);
    if (protocol.finish)
    {
        protocol.finish(network);
    }
    Simulator::Destroy();
    traces.Close();
    return part;
}

} // namespace ns3::eqpo

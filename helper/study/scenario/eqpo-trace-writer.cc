// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-recorders.h"
#include "helper/study/program/eqpo-files.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/flow-monitor-helper.h"
#include "ns3/trace-helper.h"

#include <cstdio>
#include <cstring>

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

/// ns-3's own writers pass over a write that has failed, so each file is checked at the end.
class TraceWriter : public Recorder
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

    void Finish(Part& part) override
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

    void Close() override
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

std::unique_ptr<Recorder>
RecordTraces(const Simulation& simulation)
{
    return std::make_unique<TraceWriter>(simulation);
}

} // namespace ns3::eqpo

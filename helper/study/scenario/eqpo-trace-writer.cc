// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-trace-writer.h"

#include "helper/study/program/eqpo-files.h"
#include "helper/study/text/eqpo-text.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/ipv4-routing-helper.h"
#include "ns3/trace-helper.h"

#include <cstdio>
#include <cstring>
#include <memory>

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

} // namespace

TraceWriter::TraceWriter(Row kinds, const std::filesystem::path& prefix)
    : m_kinds(std::move(kinds)),
      m_prefix(prefix.string())
{
    std::filesystem::create_directories(prefix.parent_path());
}

void
TraceWriter::Capture(const NetDeviceContainer& devices)
{
    for (uint32_t i = 0; i < devices.GetN() && Contains(m_kinds, "pcap"); ++i)
    {
        PcapHelper pcap;
        const std::string path = pcap.GetFilenameFromDevice(m_prefix, devices.Get(i));
        const auto file = pcap.CreateFile(path, std::ios::out, PcapHelper::DLT_IEEE802_11);
        for (const Ptr<WifiPhy>& phy : WifiParts::Of(devices.Get(i)).phys)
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
}

void
TraceWriter::Watch(const NodeContainer& nodes)
{
    if (Contains(m_kinds, "flowmon"))
    {
        m_monitor.Install(nodes);
    }
    if (Contains(m_kinds, "tables"))
    {
        const std::string path = m_prefix + "-tables.txt";
        const auto file = Create<OutputStreamWrapper>(path, std::ios::out);
        Ipv4RoutingHelper::PrintRoutingTableAllEvery(Seconds(5), file);
        m_outputs.push_back({"tables", path, [file] { return file->GetStream()->flush().good(); }});
    }
    if (Contains(m_kinds, "netanim"))
    {
        Animate();
    }
}

/// AnimationInterface keeps its stream to itself, so it writes to a process whose status tells.
void
TraceWriter::Animate()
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

void
TraceWriter::SumUp(const Table& fronts)
{
    const auto write =
        [this](const std::string& kind, const char* ending, const std::string& text) {
            m_outputs.push_back({kind, m_prefix + "-" + kind + ending});
            WriteFile(m_outputs.back().path, text);
        };
    if (Contains(m_kinds, "flowmon"))
    {
        write("flowmon",
              ".xml",
              "<?xml version=\"1.0\" ?>\n" + m_monitor.SerializeToXmlString(0, true, true));
    }
    if (Contains(m_kinds, "fronts") && !fronts.rows.empty())
    {
        write("fronts", ".csv", fronts.Csv());
    }
}

std::vector<Row>
TraceWriter::Close()
{
    std::vector<Row> files;
    for (const Output& output : m_outputs)
    {
        if (output.close && !output.close())
        {
            throw UserError(output.path.string() + ": was cut short. Is the disk full?");
        }
        files.push_back({output.kind, output.path.filename().string()});
    }
    return files;
}

} // namespace ns3::eqpo

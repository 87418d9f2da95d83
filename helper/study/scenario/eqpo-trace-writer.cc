// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-trace-writer.h"

#include "ns3/eqpo-files.h"
#include "ns3/eqpo-text.h"
#include "ns3/eqpo-wifi-parts.h"
#include "ns3/flow-monitor-helper.h"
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

Row
TraceNames()
{
    Row names{"pcap", "flowmon", "tables", "fronts"};
#ifdef EQPO_HAVE_NETANIM
    names.emplace_back("netanim");
#endif
    return names;
}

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
        const std::string path = m_prefix + "-flowmon.xml";
        const auto monitor = std::make_shared<FlowMonitorHelper>();
        monitor->Install(nodes);
        m_outputs.push_back({"flowmon", path, [monitor, path] {
                                 WriteFile(path,
                                           "<?xml version=\"1.0\" ?>\n" +
                                               monitor->SerializeToXmlString(0, true, true));
                                 return true;
                             }});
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

std::vector<Row>
TraceWriter::Finish(const Table& fronts)
{
    std::vector<Row> files;
    for (const Output& output : m_outputs)
    {
        if (!output.close())
        {
            throw UserError(output.path.string() + ": was cut short. Is the disk full?");
        }
        files.push_back({output.kind, output.path.filename().string()});
    }
    if (Contains(m_kinds, "fronts") && !fronts.rows.empty())
    {
        const std::filesystem::path path = m_prefix + "-fronts.csv";
        WriteFile(path, fronts.Csv());
        files.push_back({"fronts", path.filename().string()});
    }
    return files;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-hop-recorder.h"

#include "model/eqpo-connections.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac-header.h"

#include <algorithm>

namespace ns3::eqpo
{

namespace
{

constexpr std::size_t MOST_RECORDED_LINKS = 12000;
constexpr std::size_t MOST_RECORDED_HOPS = 2000000;

} // namespace

/// The trace sinks of one node.
class HopRecorder::Listener
{
  public:
    Listener(HopRecorder& recorder, Ptr<Node> node, uint32_t index)
        : m_recorder(recorder),
          m_index(index)
    {
        m_connections.Add(node->GetObject<Ipv4L3Protocol>(), "Rx", &Listener::OnDatagram, this);
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            const WifiParts parts = WifiParts::Of(node->GetDevice(i));
            for (const Ptr<WifiPhy>& phy : parts.phys)
            {
                m_connections.Add(phy, "MonitorSnifferRx", &Listener::OnFrame, this);
            }
            for (const Ptr<WifiMac>& mac : parts.macs)
            {
                recorder.m_radios[mac->GetAddress()] = index;
            }
        }
    }

  private:
    void OnFrame(Ptr<const Packet> frame,
                 uint16_t /* frequencyMhz */,
                 WifiTxVector /* vector */, // NOLINT(performance-unnecessary-value-param)
                 MpduInfo aggregation,
                 SignalNoiseDbm /* signal */,
                 uint16_t /* station */)
    {
        // A part of an aggregate has another header, and has lost its packet's identifier.
        if (aggregation.type != NORMAL_MPDU || Simulator::Now().GetSeconds() < m_recorder.m_fromS)
        {
            return;
        }
        WifiMacHeader header;
        frame->PeekHeader(header);
        const auto& radios = m_recorder.m_radios;
        const auto sender = header.IsCtl() ? radios.end() : radios.find(header.GetAddr2());
        if (sender == radios.end())
        {
            return;
        }
        m_recorder.Hear(m_index, sender->second);
        const auto receiver = radios.find(header.GetAddr1());
        if (header.IsData() && receiver != radios.end() && receiver->second == m_index)
        {
            m_recorder.Arrive(frame->GetUid(), m_index, sender->second);
        }
    }

    /// For what OnFrame() cannot see: aggregates, and devices other than Wi-Fi.
    void OnDatagram(Ptr<const Packet> datagram, Ptr<Ipv4> /* ipv4 */, uint32_t interface)
    {
        Ipv4Header header;
        datagram->PeekHeader(header);
        if (interface != 0 && Simulator::Now().GetSeconds() >= m_recorder.m_fromS &&
            m_recorder.m_addresses.count(header.GetDestination()) != 0)
        {
            m_recorder.Arrive(datagram->GetUid(), m_index, std::nullopt);
        }
    }

    HopRecorder& m_recorder;
    uint32_t m_index;
    Connections m_connections;
};

HopRecorder::HopRecorder(const NodeContainer& nodes,
                         const Ipv4InterfaceContainer& addresses,
                         double fromS)
    : m_fromS(fromS)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        m_addresses[addresses.GetAddress(i)] = i;
        m_listeners.push_back(std::make_unique<Listener>(*this, nodes.Get(i), i));
    }
}

HopRecorder::~HopRecorder() = default;

void
HopRecorder::Hear(uint32_t node, uint32_t sender)
{
    if (m_linksEndS)
    {
        return;
    }
    const double nowS = Simulator::Now().GetSeconds();
    const Link fresh{std::min(node, sender), std::max(node, sender), nowS, nowS};
    const auto [latest, isNew] = m_latest.try_emplace({fresh.node, fresh.other});
    Link* link = isNew ? nullptr : &m_links[latest->second];
    if (link != nullptr && nowS - link->untilS <= LONGEST_GAP_S)
    {
        link->untilS = nowS;
    }
    else if (link != nullptr && link->untilS == link->fromS)
    {
        // A lone frame makes no link.
        *link = fresh;
    }
    else if (m_links.size() < MOST_RECORDED_LINKS)
    {
        latest->second = m_links.size();
        m_links.push_back(fresh);
    }
    else
    {
        m_linksEndS = nowS;
    }
}

void
HopRecorder::Arrive(uint64_t packet, uint32_t node, std::optional<uint32_t> sender)
{
    if (m_hopsEndS)
    {
        return;
    }
    std::vector<Hop>& hops = m_hops[packet];
    // A frame comes again if its ACK was lost, and IP sees what the radio has seen.
    if (std::any_of(hops.begin(), hops.end(), [&](const Hop& hop) {
            return hop.to == node && sender.value_or(hop.from) == hop.from;
        }))
    {
        return;
    }
    hops.push_back(
        {sender.value_or(hops.empty() ? UINT32_MAX : hops.back().to), node, Simulator::Now()});
    if (++m_hopCount >= MOST_RECORDED_HOPS)
    {
        m_hopsEndS = Simulator::Now().GetSeconds();
    }
}

std::vector<HopRecorder::Link>
HopRecorder::Links() const
{
    const double endS = m_linksEndS.value_or(Simulator::Now().GetSeconds());
    std::vector<Link> links;
    for (Link link : m_links)
    {
        if (link.untilS > link.fromS)
        {
            link.untilS = endS - link.untilS <= LONGEST_GAP_S ? endS : link.untilS;
            links.push_back(link);
        }
    }
    return links;
}

std::vector<HopRecorder::Hop>
HopRecorder::RouteOf(uint64_t packet, uint32_t destination) const
{
    const auto found = m_hops.find(packet);
    if (found == m_hops.end())
    {
        return {};
    }
    const std::vector<Hop>& hops = found->second;
    const auto arrival = std::find_if(hops.begin(), hops.end(), [&](const Hop& hop) {
        return hop.to == destination;
    });
    std::vector<Hop> route;
    for (auto hop = arrival != hops.end() ? std::make_reverse_iterator(std::next(arrival))
                                          : hops.rbegin();
         hop != hops.rend();
         ++hop)
    {
        if (route.empty() || hop->to == route.back().from)
        {
            route.push_back(*hop);
        }
    }
    std::reverse(route.begin(), route.end());
    return route;
}

} // namespace ns3::eqpo

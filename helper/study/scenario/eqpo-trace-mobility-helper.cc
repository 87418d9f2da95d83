// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-scenario.h"
#include "model/energy/eqpo-radio-switch.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#include <iostream>
#include <map>

namespace ns3::eqpo
{

namespace
{

using SharedTrack = std::shared_ptr<const Track>;

/// The model has an event for each waypoint that it holds, so it gets them a few at a time.
void
Feed(Ptr<WaypointMobilityModel> model, const SharedTrack& track, std::size_t next, Time last)
{
    constexpr std::size_t BATCH = 32;
    const std::size_t end = std::min(next + BATCH, track->points.size());
    Time again;
    for (std::size_t i = next; i < end; ++i)
    {
        // Its times must rise, so a jump takes one tick.
        last = std::max(Seconds(track->points[i].timeS), last + TimeStep(1));
        model->AddWaypoint({last, track->points[i].place});
        again = i == next ? last : again;
    }
    if (end < track->points.size())
    {
        Simulator::Schedule(again - Simulator::Now(), Feed, model, track, end, last);
    }
}

/// Switches radios on and off.
class Attendance
{
  public:
    Attendance(const MobilityTrace& trace, const NodeContainer& nodes)
        : m_nodes(nodes),
          m_present(nodes.GetN(), true)
    {
        for (std::size_t i = 0; i < trace.tracks.size(); ++i)
        {
            m_changes[Time()][i] = false;
            for (const Period& stay : trace.tracks[i].presence)
            {
                m_changes[Seconds(stay.fromS)][i] = true;
                if (stay.untilS != INFINITY)
                {
                    m_changes[Seconds(stay.untilS)][i] = false;
                }
            }
        }
    }

    static void Step(const std::shared_ptr<Attendance>& self)
    {
        self->Apply(self->m_changes.extract(self->m_changes.begin()).mapped());
        if (!self->m_changes.empty())
        {
            Simulator::Schedule(self->m_changes.begin()->first - Simulator::Now(), Step, self);
        }
    }

  private:
    struct Radio
    {
        std::size_t node;
        Ptr<WifiPhy> phy;
        /// The one that it was installed on; null unless that is a YansWifiChannel, and can be
        /// left.
        Ptr<YansWifiChannel> channel;
    };

    void Apply(const std::map<std::size_t, bool>& changes)
    {
        if (m_radios.empty())
        {
            FindRadios();
        }
        const std::vector<bool> before = m_present;
        for (const auto& [node, present] : changes)
        {
            m_present[node] = present;
        }
        for (const Radio& radio : m_radios)
        {
            if (m_present[radio.node] != before[radio.node])
            {
                RadioSwitch::Of(radio.phy)->SetOff(!m_present[radio.node],
                                                   RadioSwitch::Cause::ABSENT);
            }
        }
        if (m_present != before)
        {
            Regroup();
        }
    }

    void FindRadios()
    {
        std::map<Ptr<YansWifiChannel>, std::size_t> counts;
        for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
        {
            for (uint32_t i = 0; i < m_nodes.Get(node)->GetNDevices(); ++i)
            {
                for (const Ptr<WifiPhy>& phy : WifiParts::Of(m_nodes.Get(node)->GetDevice(i)).phys)
                {
                    m_radios.push_back(
                        {node, phy, DynamicCast<YansWifiChannel>(phy->GetChannel())});
                    ++counts[m_radios.back().channel];
                }
            }
        }
        for (Radio& radio : m_radios)
        {
            // A channel with radios of other nodes on it has to stay.
            if (radio.channel && counts[radio.channel] != radio.channel->GetNDevices())
            {
                radio.channel = nullptr;
            }
        }
    }

    /// A channel works out each frame for every radio that was ever on it. So those that are
    /// present move to a new one, with the same models.
    void Regroup()
    {
        std::map<Ptr<YansWifiChannel>, Ptr<YansWifiChannel>> successors;
        for (const Radio& radio : m_radios)
        {
            if (!m_present[radio.node] || !radio.channel)
            {
                continue;
            }
            Ptr<YansWifiChannel>& successor = successors[radio.channel];
            if (!successor)
            {
                successor = CreateObject<YansWifiChannel>();
                for (const char* name : {"PropagationLossModel", "PropagationDelayModel"})
                {
                    PointerValue model;
                    radio.channel->GetAttribute(name, model);
                    successor->SetAttribute(name, model);
                }
            }
            DynamicCast<YansWifiPhy>(radio.phy)->SetChannel(successor);
        }
    }

    NodeContainer m_nodes;
    std::vector<bool> m_present;
    std::vector<Radio> m_radios;
    /// By time and node, whether it is present from then on.
    std::map<Time, std::map<std::size_t, bool>> m_changes;
};

} // namespace

TraceMobilityHelper::TraceMobilityHelper(const std::filesystem::path& path,
                                         const std::string& presence,
                                         const std::string& columns)
    : m_trace(std::make_shared<MobilityTrace>(ReadMobilityTrace(path, presence, columns)))
{
    for (const std::string& note : m_trace->notes)
    {
        std::cerr << note << '\n';
    }
}

uint32_t
TraceMobilityHelper::GetNNodes() const
{
    return m_trace->tracks.size();
}

void
TraceMobilityHelper::Install(const NodeContainer& nodes) const
{
    NS_ABORT_MSG_IF(nodes.GetN() != GetNNodes(),
                    "TraceMobilityHelper: the trace has "
                        << GetNNodes() << " nodes, and the container " << nodes.GetN());
    NS_ABORT_MSG_UNLESS(Simulator::Now().IsZero(),
                        "TraceMobilityHelper: install it before the simulation starts");
    InstallTrace(m_trace, nodes);
}

void
InstallTrace(const std::shared_ptr<const MobilityTrace>& trace, const NodeContainer& nodes)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (!nodes.Get(i)->GetObject<MobilityModel>())
        {
            nodes.Get(i)->AggregateObject(CreateObject<WaypointMobilityModel>());
        }
        const auto model = nodes.Get(i)->GetObject<WaypointMobilityModel>();
        NS_ABORT_MSG_IF(!model,
                        "TraceMobilityHelper: node " << nodes.Get(i)->GetId()
                                                     << " has another mobility model already");
        const SharedTrack track(trace, &trace->tracks[i]);
        std::size_t next = 0;
        while (next < track->points.size() && track->points[next].timeS == 0)
        {
            ++next;
        }
        model->AddWaypoint({Time(), track->PlaceAt(0)});
        Feed(model, track, next, Time());
    }
    if (!trace->presenceSource.empty())
    {
        // The nodes exist, so this follows their initialisation.
        Simulator::ScheduleNow(Attendance::Step, std::make_shared<Attendance>(*trace, nodes));
    }
}

} // namespace ns3::eqpo

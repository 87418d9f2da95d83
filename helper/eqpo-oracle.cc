// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-oracle.h"

#include "model/link/eqpo-wifi-parts.h"
#include "model/protocol/eqpo-agent.h"
#include "model/protocol/eqpo-internals.h"

#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

namespace ns3::eqpo
{

namespace
{

bool
IsSwitchedOff(const Node& node)
{
    for (uint32_t i = 0; i < node.GetNDevices(); ++i)
    {
        for (const Ptr<WifiPhy>& phy : WifiParts::Of(node.GetDevice(i)).phys)
        {
            if (!phy->IsStateOff())
            {
                return false;
            }
        }
    }
    return true;
}

} // namespace

std::map<Ipv4Address, Report>
ReadTrueLinkState(Ptr<PropagationLossModel> meanLoss)
{
    constexpr double LEAST_QUALITY = 1e-3;
    std::map<Ipv4Address, Report> reports;
    std::map<Ipv4Address, std::pair<const Interfaces*, Ptr<MobilityModel>>> stations;
    for (uint32_t id = 0; id < NodeList::GetNNodes(); ++id)
    {
        const Ptr<Node> node = NodeList::GetNode(id);
        const auto protocol = node->GetObject<RoutingProtocol>();
        if (!protocol || Internals::AgentOf(*protocol) == nullptr)
        {
            continue;
        }
        const Interfaces& interfaces = Internals::AgentOf(*protocol)->GetInterfaces();
        if (interfaces.MainTap() != nullptr && !IsSwitchedOff(*node))
        {
            reports[protocol->GetMainAddress()] = interfaces.Describe();
            stations[protocol->GetMainAddress()] = {&interfaces, node->GetObject<MobilityModel>()};
        }
    }
    for (const auto& [address, here] : stations)
    {
        for (const auto& [neighbor, there] : stations)
        {
            if (neighbor == address)
            {
                continue;
            }
            const double pathLossDb = -meanLoss->CalcRxPower(0, here.second, there.second);
            const LinkEstimate link =
                here.first->MainTap()->Sensor().Predict(there.first->MainTap()->Sensor().GetRadio(),
                                                        pathLossDb);
            if (link.quality > LEAST_QUALITY)
            {
                reports[address].links.push_back({neighbor,
                                                  pathLossDb,
                                                  link.quality,
                                                  link.lifetimeS,
                                                  link.bitsPerSecond,
                                                  false,
                                                  here.first->ValuesOf(neighbor)});
            }
        }
    }
    return reports;
}

} // namespace ns3::eqpo

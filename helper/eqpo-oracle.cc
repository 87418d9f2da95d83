// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-oracle.h"

#include "ns3/eqpo-agent.h"
#include "ns3/eqpo-routing-protocol.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

namespace ns3::eqpo
{

std::map<Ipv4Address, Report>
ReadTrueLinkState(Ptr<PropagationLossModel> meanLoss)
{
    constexpr double LEAST_QUALITY = 1e-3;
    std::map<Ipv4Address, Report> reports;
    std::map<Ipv4Address, std::pair<Radio, Ptr<MobilityModel>>> stations;
    for (uint32_t id = 0; id < NodeList::GetNNodes(); ++id)
    {
        const Ptr<Node> node = NodeList::GetNode(id);
        const auto protocol = node->GetObject<RoutingProtocol>();
        if (!protocol || protocol->GetAgent() == nullptr)
        {
            continue;
        }
        const Interfaces& interfaces = protocol->GetAgent()->GetInterfaces();
        if (const auto radio = interfaces.MainRadio())
        {
            reports[protocol->GetMainAddress()] = {*radio, interfaces.Networks(), {}};
            stations[protocol->GetMainAddress()] = {*radio, node->GetObject<MobilityModel>()};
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
            const double lossDb = -meanLoss->CalcRxPower(0, here.second, there.second);
            const double quality = LinkQuality(here.first, there.first, lossDb);
            if (quality > LEAST_QUALITY)
            {
                reports[address].links.push_back({neighbor, lossDb, quality});
            }
        }
    }
    return reports;
}

} // namespace ns3::eqpo

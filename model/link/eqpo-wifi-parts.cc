// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-wifi-parts.h"

#include "ns3/boolean.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/wifi-net-device.h"

namespace ns3::eqpo
{

namespace
{

template <typename Part>
std::vector<Ptr<Part>>
EntitiesOf(const Object& device, const char* attribute)
{
    ObjectPtrContainerValue entities;
    device.GetAttributeFailSafe(attribute, entities);
    std::vector<Ptr<Part>> parts;
    for (auto entity = entities.Begin(); entity != entities.End(); ++entity)
    {
        parts.push_back(DynamicCast<Part>(entity->second));
    }
    return parts;
}

} // namespace

WifiParts
WifiParts::Of(Ptr<NetDevice> device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    if (!wifi)
    {
        return {};
    }
    WifiParts parts{EntitiesOf<WifiPhy>(*wifi, "PhyEntities"),
                    EntitiesOf<WifiMac>(*wifi, "MacEntities")};
    if (!parts.phys.empty() && !parts.macs.empty())
    {
        return parts;
    }
    return wifi->GetMac() ? WifiParts{{wifi->GetPhy()}, {wifi->GetMac()}} : WifiParts{};
}

std::vector<Ptr<Txop>>
TxopsOf(Ptr<WifiMac> mac)
{
    BooleanValue qos;
    mac->GetAttribute("QosSupported", qos);
    using Names = std::vector<const char*>;
    std::vector<Ptr<Txop>> txops;
    for (const char* name :
         qos.Get() ? Names{"BE_Txop", "BK_Txop", "VI_Txop", "VO_Txop"} : Names{"Txop"})
    {
        PointerValue txop;
        mac->GetAttribute(name, txop);
        txops.push_back(txop.Get<Txop>());
    }
    return txops;
}

std::vector<Ptr<const Packet>>
PacketsIn(const compat::Mpdu& mpdu)
{
    const WifiMacHeader& header = mpdu.GetHeader();
    if (!header.HasData())
    {
        return {};
    }
    if (!header.IsQosData() || !header.IsQosAmsdu())
    {
        return {mpdu.GetPacket()};
    }
    std::vector<Ptr<const Packet>> packets;
    // ns-3.35 has only a begin() that is not const.
    for (const auto& msdu : const_cast<compat::Mpdu&>(mpdu))
    {
        packets.push_back(msdu.first);
    }
    return packets;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-radio-energy-helper.h"

#include "model/link/eqpo-wifi-parts.h"

#include "ns3/pointer.h"

namespace ns3::eqpo
{

RadioEnergyHelper::RadioEnergyHelper()
{
    m_model.SetTypeId(RadioEnergyModel::GetTypeId());
}

void
RadioEnergyHelper::Set(std::string name, const AttributeValue& value)
{
    m_model.Set(name, value);
}

Ptr<compat::DeviceEnergyModel>
RadioEnergyHelper::DoInstall(Ptr<NetDevice> device, Ptr<compat::EnergySource> source) const
{
    const Ptr<Node> node = device->GetNode();
    std::vector<Ptr<WifiPhy>> phys = WifiParts::Of(device).phys;
    for (uint32_t i = 0; IsMeshPoint(device) && i < node->GetNDevices(); ++i)
    {
        const std::vector<Ptr<WifiPhy>> more = WifiParts::Of(node->GetDevice(i)).phys;
        phys.insert(phys.end(), more.begin(), more.end());
    }
    NS_ABORT_MSG_IF(phys.empty(),
                    "eqpo: RadioEnergyHelper needs a Wi-Fi device, and not a "
                        << device->GetInstanceTypeId().GetName());

    Ptr<RadioEnergyModel> first;
    for (const Ptr<WifiPhy>& phy : phys)
    {
        const auto model = m_model.Create<RadioEnergyModel>();
        if (m_txCurrentModel.IsTypeIdSet())
        {
            model->SetAttribute("TxCurrentModel", PointerValue(m_txCurrentModel.Create()));
        }
        model->SetEnergySource(source);
        model->SetPhy(phy, node->GetId());
        source->AppendDeviceEnergyModel(model);
        first = first ? first : model;
    }
    return first;
}

} // namespace ns3::eqpo

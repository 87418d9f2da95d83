// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_RADIO_ENERGY_HELPER_H
#define EQPO_RADIO_ENERGY_HELPER_H

#include "ns3/energy-model-helper.h"
#include "ns3/eqpo-radio-energy-model.h"

namespace ns3::eqpo
{

/// Lets Wi-Fi devices draw from energy sources, in place of ns-3's WifiRadioEnergyModelHelper. Each
/// radio of a WAVE device or a mesh point gets a model, and Install() returns the first.
class RadioEnergyHelper : public DeviceEnergyModelHelper
{
  public:
    RadioEnergyHelper();

    /// Sets an attribute of RadioEnergyModel.
    void Set(std::string name, const AttributeValue& value) override;

    /// Makes the current of a frame follow its power, by a WifiTxCurrentModel of this type with
    /// these pairs of attribute names and values.
    template <typename... Attributes>
    void SetTxCurrentModel(const std::string& type, Attributes&&... attributes)
    {
        m_txCurrentModel = ObjectFactory(type, std::forward<Attributes>(attributes)...);
    }

  private:
    Ptr<compat::DeviceEnergyModel> DoInstall(Ptr<NetDevice> device,
                                             Ptr<compat::EnergySource> source) const override;

    ObjectFactory m_model;          ///< makes the RadioEnergyModel
    ObjectFactory m_txCurrentModel; ///< has no type unless SetTxCurrentModel() was called
};

} // namespace ns3::eqpo

#endif // EQPO_RADIO_ENERGY_HELPER_H

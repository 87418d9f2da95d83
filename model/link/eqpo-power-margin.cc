// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-power-margin.h"

#include "ns3/packet.h"

namespace ns3::eqpo
{

namespace
{

/// The margins in units of DbPerDecade(). Each is -log10(-ln(the share of frames that arrive)).
constexpr double QUIET_DECADES = 0.29;
constexpr double LOUD_DECADES = 1.29;

class MarginTag : public Tag
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("ns3::eqpo::MarginTag")
                                .SetParent<Tag>()
                                .SetGroupName("Eqpo")
                                .AddConstructor<MarginTag>();
        return tid;
    }

    TypeId GetInstanceTypeId() const override
    {
        return GetTypeId();
    }

    uint32_t GetSerializedSize() const override
    {
        return 1;
    }

    void Serialize(TagBuffer buffer) const override
    {
        buffer.WriteU8(static_cast<uint8_t>(margin));
    }

    void Deserialize(TagBuffer buffer) override
    {
        margin = static_cast<PowerMargin>(buffer.ReadU8());
    }

    void Print(std::ostream& out) const override
    {
        out << "margin=" << static_cast<int>(margin);
    }

    PowerMargin margin{PowerMargin::USUAL};
};

} // namespace

double
PowerNeed::PowerDbm(PowerMargin margin) const
{
    const auto above = [this](double decades) {
        return std::clamp(thresholdDbm + decades * DbPerDecade(spreadDb),
                          fullDbm - rangeDb,
                          fullDbm);
    };
    const double usualDbm = ControlledPowerDbm(fullDbm, rangeDb, thresholdDbm, spreadDb);
    if (margin == PowerMargin::LOUD)
    {
        return std::max(above(LOUD_DECADES), usualDbm);
    }
    // Without fading a smaller margin would seem free, but movement would use it up.
    return margin == PowerMargin::QUIET && Fades() ? above(QUIET_DECADES) : usualDbm;
}

double
PowerNeed::LogEtx(PowerMargin margin) const
{
    return LogEtxAt(PowerDbm(margin) - thresholdDbm, DbPerDecade(spreadDb));
}

double
PowerNeed::LogEtxAtFullPower() const
{
    return LogEtxAt(fullDbm - thresholdDbm, DbPerDecade(spreadDb));
}

bool
PowerNeed::Fades() const
{
    return spreadDb > RAYLEIGH_SPREAD_DB * 2 / 3;
}

double
RiseAfterDb(unsigned failures, double quality)
{
    constexpr double UNLIKELY = 0.1;
    constexpr double STEP_DB = 3;
    const double toleratedFailures =
        std::max(1.0, std::log(UNLIKELY) / std::log1p(-std::clamp(quality, 1e-6, 1 - 1e-6)));
    return STEP_DB * std::max(0.0, failures - toleratedFailures);
}

void
SetPowerMargin(Packet& packet, PowerMargin margin)
{
    MarginTag tag;
    packet.RemovePacketTag(tag);
    if (margin != PowerMargin::USUAL)
    {
        tag.margin = margin;
        packet.AddPacketTag(tag);
    }
}

PowerMargin
GetPowerMargin(const Packet& packet)
{
    MarginTag tag;
    packet.PeekPacketTag(tag);
    return tag.margin;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// RadioEnergyModel and RadioSwitch.

#include "eqpo-user-script.h"
#include "model/energy/eqpo-radio-switch.h"
#include "model/eqpo-connections.h"
#include "model/link/eqpo-wifi-parts.h"

#include "ns3/basic-energy-harvester-helper.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-radio-energy-model.h"

#include <gtest/gtest.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace ns3::eqpo
{

namespace
{

constexpr double VOLTS = 3;

/// Two radios in range of each other, without IP.
class Batteries : public testing::Test, public UserScript
{
  public:
    Batteries()
    {
        Line(2, 10);
        devices = wifi.Install(nodes, loss);
    }

    /// Has node 0 broadcast 1,000 bytes a hundred times a second, from 5 ms on.
    void Broadcast(double untilS, double atS = 0.005)
    {
        At(atS, 0, [this, untilS, atS] {
            devices.Get(0)->Send(Create<Packet>(1000), devices.Get(0)->GetBroadcast(), 0x88b5);
            if (atS + 0.01 < untilS)
            {
                Broadcast(untilS, atS + 0.01);
            }
        });
    }
};

/// 1,036 bytes with the headers are 347 symbols of 4 µs at 6 Mb/s, after 20 µs of preamble.
constexpr double PAYLOAD_S = 347 * 4e-6;
constexpr double FRAME_S = PAYLOAD_S + 20e-6;

} // namespace

TEST(RadioEnergyModel, HasTheAttributesOfNs3sModel)
{
    const TypeId theirs = WifiRadioEnergyModel::GetTypeId();
    ASSERT_GE(theirs.GetAttributeN(), 7U);
    for (std::size_t i = 0; i < theirs.GetAttributeN(); ++i)
    {
        const TypeId::AttributeInformation usual = theirs.GetAttribute(i);
        TypeId::AttributeInformation own;
        ASSERT_TRUE(RadioEnergyModel::GetTypeId().LookupAttributeByName(usual.name, &own));
        EXPECT_EQ(own.initialValue->SerializeToString(own.checker),
                  usual.initialValue->SerializeToString(usual.checker));
    }
}

TEST_F(Batteries, TheDrawAgreesWithAHandCalculation)
{
    const auto sender = AddBattery(0, 100);
    const auto receiver = AddBattery(1, 100);
    Broadcast(10);
    At(10, 1, [this] { RadioSwitch::Of(PhyOf(1))->SetAsleep(true); });
    At(14, 1, [this] { RadioSwitch::Of(PhyOf(1))->SetOff(true); });
    RunUntil(20);

    const double senderJ = VOLTS * (0.273 * 20 + (0.380 - 0.273) * 1000 * FRAME_S);
    const double receiverJ = VOLTS * (0.273 * 10 + (0.313 - 0.273) * 1000 * PAYLOAD_S + 0.033 * 4);
    EXPECT_NEAR(sender->GetTotalEnergyConsumption(), senderJ, 1e-5 * senderJ);
    EXPECT_NEAR(receiver->GetTotalEnergyConsumption(), receiverJ, 1e-5 * receiverJ);
    EXPECT_NEAR(BatteryOf(0)->GetRemainingEnergy(), 100 - senderJ, 1e-5 * senderJ);
    EXPECT_NEAR(BatteryOf(1)->GetRemainingEnergy(), 100 - receiverJ, 1e-5 * receiverJ);
    EXPECT_EQ(RadioSwitch::Of(PhyOf(1))->GetTimeAsleep(), Seconds(4));
}

TEST_F(Batteries, TheDrawFollowsTheTransmitPowerAndABusyChannel)
{
    energyHelper.SetTxCurrentModel("ns3::LinearWifiTxCurrentModel", "Eta", DoubleValue(0.2));
    energyHelper.Set("CcaBusyCurrentA", DoubleValue(10.273));
    const auto sender = AddBattery(0, 100);
    const auto receiver = AddBattery(1, 100);
    PhyOf(0)->SetTxPowerStart(30);
    PhyOf(0)->SetTxPowerEnd(30);
    Broadcast(10);
    RunUntil(10);

    const double txA = 1 / (VOLTS * 0.2) + 0.273333;
    const double senderJ = VOLTS * (0.273 * 10 + (txA - 0.273) * 1000 * FRAME_S);
    // The PHY calls itself busy from the end of its 4 µs of detection up to the payload.
    const double receiverJ = VOLTS * (0.273 * 10 + 1000 * (0.04 * PAYLOAD_S + 10 * 16e-6));
    EXPECT_NEAR(sender->GetTotalEnergyConsumption(), senderJ, 1e-4 * senderJ);
    EXPECT_NEAR(receiver->GetTotalEnergyConsumption(), receiverJ, 1e-4 * receiverJ);
}

TEST_F(Batteries, ARadioThatTransmitsDiesAtTheSourcesThresholdAndReturnsWhenRecharged)
{
    const auto source = BasicEnergySourceHelper().Install(nodes.Get(0)).Get(0);
    const auto model = energyHelper.Install(devices.Get(0), source).Get(0);
    const auto receiver = AddBattery(1, 100);
    Broadcast(30);
    const double lifeS = 9 / (VOLTS * (0.273 + (0.380 - 0.273) * 100 * FRAME_S));
    RunUntil(0.9999 * lifeS);
    EXPECT_TRUE(DynamicCast<RadioEnergyModel>(model)->IsAlive());
    RunUntil(1.0001 * lifeS);
    EXPECT_FALSE(DynamicCast<RadioEnergyModel>(model)->IsAlive());
    RunUntil(20);
    EXPECT_TRUE(PhyOf(0)->IsStateOff());
    EXPECT_NEAR(source->GetRemainingEnergy(), 1, 1e-4);
    EXPECT_LT(PhyOf(1)->GetLastRxEndTime().GetSeconds(), lifeS + 0.01);

    source->SetAttribute("BasicEnergySourceInitialEnergyJ", DoubleValue(10));
    RunUntil(25);
    EXPECT_GT(PhyOf(1)->GetLastRxEndTime().GetSeconds(), 24.9);
    EXPECT_LT(source->GetRemainingEnergy(), 7);
}

TEST_F(Batteries, AHarvesterRevivesARadioAgainAndAgain)
{
    const auto model = AddBattery(0, 1);
    BasicEnergyHarvesterHelper harvester;
    harvester.Set("HarvestablePower", StringValue("ns3::ConstantRandomVariable[Constant=0.2]"));
    harvester.Install(BatteryOf(0));
    uint32_t returns = 0;
    Connections connections;
    connections.Add(model, "Alive", [&returns](bool alive) { returns += alive ? 1 : 0; });
    Broadcast(20);
    RunUntil(20);
    EXPECT_GT(returns, 5U);
    EXPECT_NEAR(model->GetTotalEnergyConsumption() + BatteryOf(0)->GetRemainingEnergy(), 5, 0.01);
}

TEST_F(Batteries, AnyKindOfSourceRunsOut)
{
    std::vector<Ptr<RadioEnergyModel>> models;
    for (const std::string kind : {"LiIonEnergySource", "RvBatteryModel"})
    {
        TypeId type;
        if (!TypeId::LookupByNameFailSafe("ns3::energy::" + kind, &type) &&
            !TypeId::LookupByNameFailSafe("ns3::" + kind, &type))
        {
            continue;
        }
        const auto source = ObjectFactory(type.GetName()).Create<compat::EnergySource>();
        source->SetAttributeFailSafe("LiIonEnergySourceInitialEnergyJ", DoubleValue(10));
        source->SetAttributeFailSafe("RvBatteryModelAlphaValue", DoubleValue(800));
        const auto node = static_cast<uint32_t>(models.size());
        source->SetNode(nodes.Get(node));
        nodes.Get(node)->AggregateObject(source);
        models.push_back(
            DynamicCast<RadioEnergyModel>(energyHelper.Install(devices.Get(node), source).Get(0)));
    }
    ASSERT_FALSE(models.empty());
    RunUntil(2);
    for (const auto& model : models)
    {
        EXPECT_TRUE(model->IsAlive());
    }
    bool died[2]{};
    for (double atS = 3; atS < 60; ++atS)
    {
        RunUntil(atS);
        for (uint32_t node = 0; node < models.size(); ++node)
        {
            died[node] |= PhyOf(node)->IsStateOff();
        }
    }
    EXPECT_EQ(std::count(died, died + 2, true), static_cast<int64_t>(models.size()));
}

#ifdef __GLIBC__
TEST_F(Batteries, MemoryDoesNotGrowWithTime)
{
    AddBattery(0, 1e6);
    AddBattery(1, 1e6);
    Broadcast(100);
    RunUntil(10);
    const std::size_t before = mallinfo2().uordblks;
    RunUntil(100);
    // One timer that is left behind for each frame would take a megabyte.
    EXPECT_LT(mallinfo2().uordblks, before + 50000);
}
#endif

TEST_F(Batteries, TheSwitchKeepsARadioOffWhileAnyCauseHolds)
{
    const auto radio = RadioSwitch::Of(PhyOf(1));
    Broadcast(2);
    // Within a frame, where ns-3 itself would leave the PHY deaf.
    RunUntil(0.0055);
    radio->SetOff(true, RadioSwitch::Cause::ABSENT);
    RunUntil(0.5);
    radio->SetAsleep(true);
    radio->SetOff(true);
    radio->SetOff(false, RadioSwitch::Cause::ABSENT);
    EXPECT_TRUE(PhyOf(1)->IsStateOff());
    radio->SetOff(false);
    EXPECT_TRUE(PhyOf(1)->IsStateSleep());
    radio->SetOff(true);
    EXPECT_TRUE(PhyOf(1)->IsStateOff());
    radio->SetAsleep(false);
    radio->SetOff(false);
    RunUntil(1);
    EXPECT_GT(PhyOf(1)->GetLastRxEndTime(), Seconds(0.99));
}

TEST_F(Batteries, ARadioGoesOffWithAnExpiredFrameInItsMac)
{
    const auto mac = WifiParts::Of(devices.Get(1)).macs.front();
    TxopsOf(mac).front()->GetWifiMacQueue()->SetMaxDelay(MicroSeconds(100));
    // The frame expires while its node receives, and the radio goes off right after that.
    Broadcast(0.01);
    At(0.0055, 1, [this] {
        devices.Get(1)->Send(Create<Packet>(100), devices.Get(1)->GetBroadcast(), 0x88b5);
        RadioSwitch::Of(PhyOf(1))->SetOff(true);
    });
    RunUntil(1);
    EXPECT_TRUE(PhyOf(1)->IsStateOff());
}

TEST(BatteriesUnderRouting, AChainIsCutWhenItsRelayDiesAndMendedWhenItIsRecharged)
{
    using Routing = UserScript::Routing;
    for (const Routing routing : {Routing::EQPO, Routing::AODV, Routing::OLSR})
    {
        UserScript script;
        script.routing = routing;
        script.eqpo.Set("MaxQueueTime", TimeValue(Seconds(1)));
        script.Line(3);
        script.Build();
        script.AddBattery(1, 15);
        const uint32_t before = script.Send(0, 2, {12, 17});
        const uint32_t dead = script.Send(0, 2, {19, 21});
        const uint32_t after = script.Send(0, 2, {72, 75});
        script.At(60, 1, [&] { script.Recharge(1); });
        UserScript::RunUntil(76);
        EXPECT_GE(script.Count(before).arrived, 48U) << static_cast<int>(routing);
        EXPECT_EQ(script.Count(dead).arrived, 0U) << static_cast<int>(routing);
        EXPECT_GE(script.Count(after).arrived, 28U) << static_cast<int>(routing);
    }
}

} // namespace ns3::eqpo

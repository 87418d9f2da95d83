// SPDX-License-Identifier: GPL-2.0-only

// The rules of delivery, in scripts that are drawn at random.

#include "eqpo-user-script.h"
#include "model/energy/eqpo-radio-switch.h"
#include "model/optimizer/eqpo-random.h"

#include "ns3/boolean.h"
#include "ns3/double.h"

#include <gtest/gtest.h>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

class RandomScript : public UserScript
{
  public:
    RandomScript(uint32_t seed, bool onBatteries)
        : UserScript(seed),
          m_random(seed)
    {
        described << "seed " << seed << ": ";
        DrawTopology();
        DrawWifi();
        if (onBatteries && OneIn(2, ", the longest life"))
        {
            eqpo.SetPolicy(0, CreateObject<LongestLifePolicy>());
        }
        DrawStack();
        DrawTraffic();
        DrawMishaps();
        if (onBatteries)
        {
            DrawEnergy();
        }
    }

    std::ostringstream described;

  private:
    bool OneIn(uint32_t count, const char* name)
    {
        const bool drawn = m_random.Below(count) == 0;
        described << (drawn ? name : "");
        return drawn;
    }

    void DrawTopology()
    {
        const uint32_t count = 3 + m_random.Below(10);
        const uint32_t kind = m_random.Below(5);
        described << count << " nodes, "
                  << std::array{"chain", "grid", "sparse", "dense", "swarm"}.at(kind);
        const double spacingM = 25 + 23 * m_random.Uniform();
        const double sideM = (kind == 3 ? 15 : 32) * std::sqrt(count);
        if (kind == 4)
        {
            Swarm(count, sideM, 5 + m_random.Below(26));
        }
        for (uint32_t i = 0; kind < 4 && i < count; ++i)
        {
            const auto [row, column] = std::div(static_cast<int>(i), kind == 0 ? 100 : 3);
            Place({kind < 2 ? Vector(column * spacingM, row * spacingM, 0)
                            : Vector{sideM * m_random.Uniform(), sideM * m_random.Uniform(), 0}});
        }
    }

    void DrawWifi()
    {
        const std::array standards{"a", "b", "g", "n", "ac", "ax", "p", "default"};
        const std::array managers{"", "ConstantRateWifiManager", "eqpo::PowerControlWifiManager"};
        wifi = {standards.at(m_random.Below(standards.size())),
                managers.at(m_random.Below(managers.size()))};
        described << ", Wi-Fi " << wifi.standard << ' ' << wifi.manager;
        wifi.rts = OneIn(3, ", RTS");
        if (OneIn(4, ", a fixed range"))
        {
            loss =
                CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(50));
        }
        else if (OneIn(2, ", fading"))
        {
            Fade(1 + m_random.Below(3));
        }
    }

    void DrawStack()
    {
        routing = OneIn(2, "")                 ? Routing::EQPO
                  : OneIn(2, ", static first") ? Routing::STATIC_THEN_EQPO
                                               : Routing::EQPO_THEN_STATIC;
        fillArp = OneIn(3, ", ARP filled");
        eqpo.Set("MaxQueueTime", TimeValue(Seconds(3)));
        eqpo.Set("UseHead", BooleanValue(!OneIn(4, ", no head")));
        eqpo.Set("LearnMacAddresses", BooleanValue(!OneIn(8, ", ARP alone")));
        eqpo.SetPolicy(34, CreateObject<LeastDelayPolicy>());
        if (OneIn(3, ", guarantees"))
        {
            eqpo.SetPolicy(44, CreateObject<GuaranteedPolicy>());
        }
        Build();
        if (OneIn(4, ", a deaf node"))
        {
            PhyOf(m_random.Below(devices.GetN()))->SetRxNoiseFigure(15 + m_random.Below(16));
        }
        if (routing == Routing::EQPO_THEN_STATIC && OneIn(2, ", gateways"))
        {
            AddHost(0, "198.51.100.7", Ipv4Address::GetZero(), Ipv4Mask::GetZero());
            AddHost(1 + m_random.Below(devices.GetN() - 1), "192.168.1.7", "192.168.1.0", "/24");
        }
    }

    void DrawTraffic()
    {
        for (uint32_t flow = 1 + m_random.Below(3); flow > 0; --flow)
        {
            const uint32_t from = m_random.Below(nodes.GetN());
            const uint32_t to = (from + 1 + m_random.Below(nodes.GetN() - 1)) % nodes.GetN();
            // Before a gateway has heard of a longer prefix, it sends packets out of the network.
            Traffic traffic{(nodes.GetN() > devices.GetN() ? 4 : 0.5) + 3 * m_random.Uniform(), 12};
            traffic.dscp = std::array{0, 0, 34, 44}.at(m_random.Below(4));
            traffic.bytes = OneIn(8, ", fragments") ? 4000 : 64 << m_random.Below(5);
            traffic.burst = OneIn(6, ", bursts") ? 10 : 1;
            if (OneIn(8, ", overload"))
            {
                traffic = {traffic.startS, traffic.startS + 1, 600, 1400};
            }
            Send(from, to, traffic);
        }
    }

    void DrawMishaps()
    {
        const uint32_t node = m_random.Below(devices.GetN());
        const double atS = 4 + 6 * m_random.Uniform();
        const auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
        if (OneIn(5, ", an interface down"))
        {
            At(atS, node, [ipv4] { ipv4->SetDown(1); });
            At(atS + 4 * m_random.Uniform(), node, [ipv4] { ipv4->SetUp(1); });
        }
        else if (OneIn(5, ", a radio off"))
        {
            At(atS, node, [this, node] { RadioSwitch::Of(PhyOf(node))->SetOff(true); });
        }
    }

    /// Lets some or all nodes sleep, and gives some a battery that runs out.
    void DrawEnergy()
    {
        const bool all = OneIn(2, ", all sleep");
        for (uint32_t node = 0; node < devices.GetN(); ++node)
        {
            ProtocolOf(node)->SetAttribute("PowerSave", BooleanValue(all || OneIn(2, "")));
            if (OneIn(4, ", a battery"))
            {
                AddBattery(node, 2 + 5 * m_random.Uniform());
                At(8 + 20 * m_random.Uniform(), node, [this, node] { Recharge(node); });
            }
        }
    }

    Random m_random;
};

uint32_t
SeedFrom(const char* variable, uint32_t otherwise)
{
    const char* value = std::getenv(variable);
    return value != nullptr ? std::stoul(value) : otherwise;
}

/// EQPO_FIRST_SCENARIO sets the first seed, and EQPO_SCENARIOS the last.
void
ExpectNoSilentLoss(bool onBatteries)
{
    uint64_t sent = 0;
    uint64_t arrived = 0;
    for (uint32_t seed = SeedFrom("EQPO_FIRST_SCENARIO", 1);
         seed <= SeedFrom("EQPO_SCENARIOS", onBatteries ? 30 : 60);
         ++seed)
    {
        RandomScript script(seed, onBatteries);
        RandomScript::RunUntil(20);
        const UserScript::Tally tally = script.Count();
        EXPECT_EQ(tally.twice, 0U) << script.described.str();
        EXPECT_LE(tally.missing, script.Waiting()) << script.described.str();
        sent += tally.sent;
        arrived += tally.arrived;
    }
    EXPECT_GT(arrived, sent / 4) << "a protocol that drops all packets would pass the rest";
}

} // namespace

TEST(RandomScripts, EachPacketArrivesOnceOrIsDroppedOrStillWaits)
{
    ExpectNoSilentLoss(false);
}

TEST(RandomScripts, ThatHoldsWhileNodesSleepDieAndReturn)
{
    ExpectNoSilentLoss(true);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// Breaks of a route on every kind of Wi-Fi.

#include "eqpo-test-network.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

struct Case
{
    const char* standard;
    bool adaptive;
    bool rts;
    const char* hop;
    bool walks;
    bool loaded;
};

std::string
NameOf(const Case& row)
{
    return std::string(row.standard) + (row.adaptive ? "_adaptive" : "_constant") +
           (row.rts ? "_rts_" : "_") + row.hop + (row.walks ? "_walks" : "_off") +
           (row.loaded ? "_loaded" : "_light");
}

void
PrintTo(const Case& row, std::ostream* out)
{
    *out << NameOf(row);
}

/// Every seventeenth row of the table has each value of each column. The sample leaves out those
/// that load an adaptive manager, which take up to twenty times as long.
std::vector<Case>
Table(bool sample)
{
    std::vector<Case> rows;
    unsigned count = 0;
    for (const char* standard : {"a", "b", "g", "n", "ac", "ax", "p"})
    {
        for (const char* hop : {"first", "middle", "last"})
        {
            for (unsigned bits = 0; bits < 16; ++bits)
            {
                if ((count++ % 17 == 0 && (bits & 9) != 9) == sample)
                {
                    rows.push_back({standard,
                                    (bits & 1) != 0,
                                    (bits & 2) != 0,
                                    hop,
                                    (bits & 4) != 0,
                                    (bits & 8) != 0});
                }
            }
        }
    }
    return rows;
}

/// Four hops from node 0 to node 7, with two relays to choose from at each step.
class Standards : public NetworkTest, public testing::WithParamInterface<Case>
{
  public:
    static constexpr uint32_t BYTES = 1400;

    void Ladder()
    {
        setup.wifi = {GetParam().standard,
                      GetParam().adaptive ? "" : "ConstantRateWifiManager",
                      "",
                      GetParam().rts};
        // The signal is still good where the range ends, so no trend announces a break.
        setup.loss = CreateObject<LogDistancePropagationLossModel>();
        setup.loss->SetNext(
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(42)));
        Place({{0, 0}, {30, 13}, {30, -13}, {60, 13}, {60, -13}, {90, 13}, {90, -13}, {120, 0}});
        Build();
    }

    double SaturationPps()
    {
        Ladder();
        Send(0, 7, 2, 3, 10, BYTES);
        const uint32_t flood = Send(0, 7, 3, 4, 3000, BYTES);
        RunUntil(4);
        const auto delivered = static_cast<double>(QosOf(flood).delivered);
        EXPECT_GT(delivered, 0);
        Reset();
        return delivered;
    }
};

} // namespace

TEST_P(Standards, DeliveryIsBackWithinASecondOfABreak)
{
    const Case& row = GetParam();
    // At 1 Mb/s, to which collisions can drive ARF, half of saturation is below the light load.
    const double rate = std::max(10.0, row.loaded ? SaturationPps() / 2 : 0);
    Ladder();
    std::map<uint32_t, uint32_t> nextOf;
    for (uint32_t node = 0; node < 7; ++node)
    {
        Trace(AgentOf(node),
              "Forward",
              std::function([&, node](Ptr<const Packet>, const Departure& departure) {
                  nextOf[node] = departure.nextHop.Get() - AddressOf(0).Get();
              }));
    }
    Send(0, 7, 3, row.loaded ? 11 : 23, rate, BYTES);
    RunUntil(6.05);
    std::vector<uint32_t> route{0};
    while (route.back() != 7)
    {
        route.push_back(nextOf.at(route.back()));
    }
    ASSERT_GE(route.size(), 5U);

    const std::string hop = row.hop;
    const uint32_t relay = route[hop == "first" ? 1 : hop == "middle" ? 2 : route.size() - 2];
    if (row.walks)
    {
        // An end walks away from its relay and towards the other one; a relay walks off.
        const double side = relay % 2 == 1 ? 1 : -1;
        const uint32_t walker = hop == "first" ? 0 : hop == "middle" ? relay : 7;
        SetVelocity(walker, {0, walker == relay ? 15 * side : -15 * side, 0});
        timers.After(Seconds(walker == relay ? 4 : 1.6),
                     [this, walker] { SetVelocity(walker, {}); });
    }
    else
    {
        SwitchOff(relay);
    }
    uint64_t delivered = QosOf().delivered;
    double lastS = 6.05;
    for (int step = 1; step < 49; ++step)
    {
        RunUntil(6.05 + 0.1 * step);
        if (std::exchange(delivered, QosOf().delivered) < QosOf().delivered)
        {
            lastS = Simulator::Now().GetSeconds();
        }
        ASSERT_LT(Simulator::Now().GetSeconds() - lastS, 0.95) << "since " << lastS;
    }
    RunUntil(55);

    const Qos qos = QosOf();
    EXPECT_GE(qos.delivered, 0.97 * qos.offered) << testing::PrintToString(qos.lost);
    EXPECT_EQ(qos.lost[static_cast<int>(Loss::IN_FLIGHT)], 0U);
    EXPECT_EQ(qos.duplicates, 0U);
}

INSTANTIATE_TEST_SUITE_P(Sample, Standards, testing::ValuesIn(Table(true)), [](const auto& row) {
    return NameOf(row.param);
});

// test/run leaves these out unless it is given --all.
INSTANTIATE_TEST_SUITE_P(Rest, Standards, testing::ValuesIn(Table(false)), [](const auto& row) {
    return NameOf(row.param);
});

} // namespace ns3::eqpo

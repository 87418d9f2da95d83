// SPDX-License-Identifier: GPL-2.0-only

// Users' scripts in which flows compete for the channel.

#include "eqpo-user-script.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/queue-disc.h"
#include "ns3/string.h"
#include "ns3/traffic-control-helper.h"
#include "ns3/udp-socket-factory.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

namespace
{

using Routing = UserScript::Routing;

/// @return the better of AODV's and OLSR's result
double
BetterBaseline(const std::function<double(Routing)>& simulate)
{
    return std::max(simulate(Routing::AODV), simulate(Routing::OLSR));
}

/// @return the packets that arrive of 10 s of these flows, on a line of five nodes
double
ArrivedOnALine(Routing routing,
               const std::vector<std::pair<uint32_t, uint32_t>>& flows,
               double packetsPerSecond,
               uint32_t bytes)
{
    UserScript script;
    script.routing = routing;
    script.fillArp = true;
    script.Line(5);
    script.Build();
    for (const auto& [from, to] : flows)
    {
        script.Send(from, to, {15 + 0.1 * from, 25, packetsPerSecond, bytes});
    }
    UserScript::RunUntil(25);
    return script.Count().arrived;
}

/// Expects that goodput is the baselines' past saturation, and does not fall as more is offered.
void
ExpectNoCollapse(const std::vector<std::pair<uint32_t, uint32_t>>& flows,
                 double saturating,
                 uint32_t bytes)
{
    const double before = ArrivedOnALine(Routing::EQPO, flows, saturating, bytes);
    const auto beyond = [&](Routing routing) {
        return ArrivedOnALine(routing, flows, 2.5 * saturating, bytes);
    };
    const double own = beyond(Routing::EQPO);
    const double baseline = BetterBaseline(beyond);
    testing::Test::RecordProperty("packets",
                                  testing::PrintToString(std::tuple(before, own, baseline)));
    EXPECT_GE(own, 0.97 * before);
    EXPECT_GE(own, 0.95 * baseline);
}

struct CallsAndDownload
{
    /// Of the call that did worst.
    double inTime{1};
    double tcpBytes{0};
};

/// 20 slow nodes on 802.11n with three calls, a video and a download.
CallsAndDownload
MediaOn80211n(uint32_t run, Ptr<Policy> forCalls)
{
    UserScript script(run);
    script.wifi = {"n", "MinstrelHtWifiManager"};
    script.Swarm(20, 100, 1);
    if (forCalls)
    {
        script.eqpo.SetPolicy(46, forCalls);
    }
    script.Build();
    for (uint32_t call = 0; call < 3; ++call)
    {
        script.Send(call, 10 + call, {6 + 0.007 * call, 18, 50, 160, 46});
    }
    script.Send(3, 13, {6, 18, 100, 1200, 34, 4});
    const auto sink = script.Download(4, 14, 6, 18);
    UserScript::RunUntil(18.2);
    CallsAndDownload result{1, static_cast<double>(sink->GetTotalRx())};
    for (uint32_t call = 0; call < 3; ++call)
    {
        result.inTime =
            std::min(result.inTime, 1.0 * script.Count(call).inTime / script.Count(call).sent);
    }
    return result;
}

} // namespace

TEST(Sharing, ACallDoesNotWaitForAPacketOfEachDownloadFromItsNode)
{
    UserScript script;
    script.wifi = {"b", "ConstantRateWifiManager", "DsssRate2Mbps"};
    script.Line(2, 20);
    script.Build();
    for (int download = 0; download < 6; ++download)
    {
        script.Download(0, 1, 3, 10);
    }
    script.Send(0, 1, {5, 10, 50, 60});
    UserScript::RunUntil(10.2);
    EXPECT_GE(script.Count().inTime, 0.98 * script.Count().sent);
}

TEST(Sharing, ACallIsInTimeBesideADownloadThatKeepsItsGoodput)
{
    double inTime = 0;
    const auto download = [&](Routing routing) {
        UserScript script;
        script.routing = routing;
        script.wifi = {"b"};
        script.fillArp = true;
        script.loss =
            CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(250));
        script.Place({{0, 0, 0}, {200, 0, 0}, {400, 0, 0}, {200, 100, 0}, {220, 100, 0}});
        script.Build();
        script.Send(0, 2, {15, 30, 25, 60, 46});
        const auto sink = script.Download(3, 4, 15, 30);
        UserScript::RunUntil(30.2);
        inTime = 1.0 * script.Count().inTime / script.Count().sent;
        return static_cast<double>(sink->GetTotalRx());
    };
    const double baseline = BetterBaseline(download);
    EXPECT_GE(download(Routing::EQPO), 0.85 * baseline);
    EXPECT_GE(inTime, 0.95);
}

TEST(Sharing, ACallIsInTimeBesideBulkTrafficBetweenTheSameHosts)
{
    UserScript script;
    script.Line(3);
    script.Build();
    const uint32_t call = script.Send(0, 2, {4, 9, 50, 60});
    const uint32_t bulk = script.Send(0, 2, {4, 9, 500, 1400});
    UserScript::RunUntil(9.2);
    EXPECT_GE(script.Count(call).inTime, 245U);
    EXPECT_GT(script.Count(bulk).arrived, 900U);
    EXPECT_LT(script.Count(bulk).arrived, 1500U) << "it has to be more than the channel carries";
}

TEST(LongSharing, On80211nCallsAreInTimeAndGuaranteesLeaveTcpMostOfItsAirtime)
{
    const CallsAndDownload ordinary = MediaOn80211n(1, nullptr);
    const CallsAndDownload guaranteed = MediaOn80211n(1, CreateObject<GuaranteedPolicy>());
    RecordProperty("results",
                   testing::PrintToString(std::tuple(ordinary.inTime,
                                                     ordinary.tcpBytes,
                                                     guaranteed.inTime,
                                                     guaranteed.tcpBytes)));
    EXPECT_GE(ordinary.inTime, 0.95);
    EXPECT_GE(guaranteed.inTime, 0.95);
    EXPECT_GE(guaranteed.tcpBytes, 0.6 * ordinary.tcpBytes);
}

TEST(LongSharing, GoodputHoldsPastSaturationOnAChain)
{
    ExpectNoCollapse({{0, 4}}, 200, 1000);
}

TEST(LongSharing, GoodputHoldsPastSaturationBetweenHiddenTerminals)
{
    ExpectNoCollapse({{0, 1}, {2, 1}}, 300, 1000);
}

TEST(LongSharing, GoodputHoldsPastSaturationWithFragmentedDatagrams)
{
    ExpectNoCollapse({{0, 3}}, 60, 4000);
}

TEST(Sharing, UnicastGetsThroughBesideTheNodesOwnBroadcasts)
{
    UserScript script;
    script.Line(2);
    script.Build();
    const auto socket = Socket::CreateSocket(script.nodes.Get(0), UdpSocketFactory::GetTypeId());
    socket->SetAllowBroadcast(true);
    for (int i = 0; i < 7000; ++i)
    {
        script.At(5 + i / 700.0, 0, [socket] {
            socket->SendTo(Create<Packet>(1000),
                           0,
                           InetSocketAddress(Ipv4Address::GetBroadcast(), 9));
        });
    }
    script.Send(0, 1, {});
    UserScript::RunUntil(17);
    // The broadcasts alone are more than the channel carries, so some frames expire in the MAC.
    EXPECT_GE(script.Count().arrived, 75U);
    EXPECT_EQ(script.Count().missing, 0U);
}

TEST(Sharing, AUsersQueueDiscGetsTheBacklogAndMarksPackets)
{
    for (const char* type : {"ns3::RedQueueDisc", "ns3::FqCoDelQueueDisc"})
    {
        UserScript script;
        Config::SetDefault("ns3::TcpSocketBase::UseEcn", StringValue("On"));
        Config::SetDefault("ns3::RedQueueDisc::UseEcn", BooleanValue(true));
        Config::SetDefault("ns3::WifiMacQueue::MaxSize", StringValue("10p"));
        script.Line(2);
        QueueDiscContainer discs;
        script.Build([&] {
            TrafficControlHelper helper;
            helper.SetRootQueueDisc(type);
            discs = helper.Install(script.devices);
        });
        const auto sink = script.Download(0, 1, 3, 8);
        UserScript::RunUntil(8);
        EXPECT_GT(discs.Get(0)->GetStats().nTotalMarkedPackets, 0U) << type;
        EXPECT_GT(sink->GetTotalRx(), 2000000U) << type;
    }
}

} // namespace ns3::eqpo

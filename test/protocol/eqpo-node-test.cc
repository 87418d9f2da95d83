// SPDX-License-Identifier: GPL-2.0-only

// The neighbour table and the forwarder, each on a node with one wired interface and no network.

#include "eqpo-test-links.h"
#include "model/protocol/forwarder/eqpo-forwarder.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/simple-net-device-helper.h"

namespace ns3::eqpo
{

namespace
{

class WiredNode : public LayerTest
{
  public:
    WiredNode()
    {
        interfaces.Update();
    }

    static Ptr<Ipv4> MakeStack()
    {
        const auto node = CreateObject<Node>();
        InternetStackHelper().Install(node);
        const auto stack = node->GetObject<Ipv4>();
        const uint32_t interface =
            stack->AddInterface(SimpleNetDeviceHelper().Install(node).Get(0));
        stack->AddAddress(interface, {At(1), Ipv4Mask("/24")});
        stack->SetUp(interface);
        return stack;
    }

    Ptr<Ipv4> ipv4{MakeStack()};
    Interfaces interfaces{context, ipv4, {}};
    Neighbors neighbors{context, interfaces};
};

class NeighborsAlone : public WiredNode
{
  public:
    void Hear(uint32_t node, Body body = Hello{}, const char* mac = "02:00:00:00:00:02")
    {
        neighbors.Heard({At(node), 0, {}, std::move(body)}, At(node), {1, Mac48Address(mac)});
    }

    LinkState StateAt(double seconds)
    {
        RunUntil(seconds);
        return neighbors.LinkTo(At(2)).value().state;
    }
};

class ForwarderAlone : public WiredNode
{
  public:
    ForwarderAlone()
    {
        context.traces.drop.ConnectWithoutContext(MakeCallback(&ForwarderAlone::OnDrop, this));
        for (const uint32_t node : {2, 3})
        {
            links.Set(node);
        }
    }

    /// Packet @p id of the flow from 8 to 9 comes from neighbour @p previous.
    Datagram Arrive(uint16_t id, uint32_t previous = 8)
    {
        Datagram datagram{Create<Packet>(100), {}, MakeCallback(&ForwarderAlone::OnSend, this)};
        datagram.header.SetSource(flow.source);
        datagram.header.SetDestination(flow.destination);
        datagram.header.SetIdentification(id);
        datagram.arrival.previous = At(previous);
        forwarder.Accept(datagram);
        return datagram;
    }

    void OnSend(Ptr<Ipv4Route> route, Ptr<const Packet> /* packet */, const Ipv4Header& header)
    {
        sent.emplace_back(header.GetIdentification(), route->GetGateway().Get());
    }

    void OnDrop(Ptr<const Packet> /* packet */, const Ipv4Header& /* header */, DropCause cause)
    {
        drops.push_back(cause);
    }

    /// Each packet's id and next hop.
    using Sent = std::vector<std::pair<uint16_t, uint32_t>>;

    const Flow flow{At(8), At(9)};
    ControlSocket control{context, ipv4->GetObject<Node>(), interfaces, neighbors, {}};
    LinkMonitor monitor{context, neighbors, control};
    DistanceVector routes{context, links, {[](Ipv4Address /* to */) { return false; }, [] {}}};
    FlowRouteTable flowRoutes{context, links, routes, {}};
    FlowRouteFinder finder{context, links, routes, flowRoutes, {}};
    Forwarder forwarder{context, ipv4, {interfaces, links, monitor, routes, flowRoutes, finder}};
    Sent sent;
    std::vector<DropCause> drops;
};

} // namespace

TEST_F(NeighborsAlone, ASilentNeighbourIsDoubtedThenGoneThenForgotten)
{
    Hear(2);
    EXPECT_EQ(StateAt(2), LinkState::GOOD);
    EXPECT_EQ(StateAt(3), LinkState::DOUBTFUL);
    EXPECT_EQ(StateAt(6), LinkState::GONE);
    Hear(2);
    EXPECT_EQ(StateAt(6.1), LinkState::GOOD);
    RunUntil(70);
    EXPECT_FALSE(neighbors.LinkTo(At(2)));
}

TEST_F(NeighborsAlone, SilenceIsCountedInTheNeighboursOwnInterval)
{
    Hear(2, Hello{Seconds(4), {}, {}});
    EXPECT_EQ(StateAt(9), LinkState::GOOD);
    EXPECT_EQ(StateAt(11), LinkState::DOUBTFUL);
}

TEST_F(NeighborsAlone, AnUnresponsiveNeighbourIsDoubtedUntilItSendsAgain)
{
    Hear(2);
    neighbors.NoteUnresponsive(At(2));
    EXPECT_EQ(StateAt(0.1), LinkState::DOUBTFUL);
    Hear(2, Answer{});
    EXPECT_EQ(StateAt(0.2), LinkState::GOOD);
}

TEST_F(NeighborsAlone, ANewAddressReplacesTheOldOneOfTheSameDevice)
{
    Hear(2);
    Hear(3);
    EXPECT_FALSE(neighbors.LinkTo(At(2)));
    EXPECT_EQ(neighbors.NodeAt(Mac48Address("02:00:00:00:00:02")), At(3));
}

TEST_F(NeighborsAlone, OnlyNeighboursThatHaveSentAHelloAreReported)
{
    Hear(2);
    Hear(3, Probe{}, "02:00:00:00:00:03");
    EXPECT_EQ(neighbors.All().size(), 2U);
    ASSERT_EQ(neighbors.Describe().size(), 1U);
    EXPECT_EQ(neighbors.Describe()[0].neighbor, At(2));
}

TEST_F(ForwarderAlone, APacketTakesItsFlowRouteAndElseTheDistanceVectorRoute)
{
    routes.Heard(At(2), {{At(9), 1, 1}});
    Arrive(1);
    flowRoutes.Set({flow, Via({8, 1, 3, 9}), 0, true});
    Arrive(2);
    Arrive(3, 7);
    links.Set(3, INFINITY);
    Arrive(4);
    EXPECT_EQ(sent, (Sent{{1, 2}, {2, 3}, {3, 2}, {4, 2}}));
}

TEST_F(ForwarderAlone, PacketsWaitForARouteAndLeaveInOrder)
{
    Arrive(1);
    Arrive(2);
    EXPECT_TRUE(links.Last<RouteRequest>().flooded);
    RunUntil(1);
    EXPECT_EQ(forwarder.Queue().Size(), 2U);
    routes.Heard(At(3), {{At(9), 1, 1}});
    Arrive(3);
    RunUntil(1.1);
    EXPECT_EQ(sent, (Sent{{1, 3}, {2, 3}, {3, 3}}));
}

TEST_F(ForwarderAlone, APacketWithoutARouteIsDroppedAfterMaxQueueTime)
{
    Arrive(1);
    RunUntil(context.settings.maxQueueTime.GetSeconds() - 0.1);
    EXPECT_TRUE(drops.empty());
    RunUntil(context.settings.maxQueueTime.GetSeconds() + 0.1);
    EXPECT_EQ(drops, std::vector{DropCause::NO_ROUTE});
}

TEST_F(ForwarderAlone, APacketThatTheMacGivesUpIsSentAgainMaxResendsTimes)
{
    context.settings.maxResends = 2;
    routes.Heard(At(2), {{At(9), 1, 1}});
    const Datagram datagram = Arrive(1);
    MacFailure failure{};
    failure.cause = MacFailure::Cause::RETRY_LIMIT;
    for (int i = 1; i <= 3; ++i)
    {
        forwarder.Salvage(datagram, links.LinkTo(At(2), {}), failure);
        RunUntil(0.01 * i);
    }
    EXPECT_EQ(sent.size(), 3U);
    EXPECT_EQ(drops, std::vector{DropCause::RETRY_LIMIT});
}

} // namespace ns3::eqpo

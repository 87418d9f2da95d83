// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-test-links.h"
#include "model/optimizer/eqpo-random.h"
#include "model/protocol/distance-vector/eqpo-distance-vector.h"

#include <utility>

namespace ns3::eqpo
{

namespace
{

constexpr uint32_t GOAL = 99;

DistanceVector::Handlers
HandlersOf(bool isGoal)
{
    return {[isGoal](Ipv4Address destination) { return isGoal && destination == At(GOAL); }, [] {}};
}

class DistanceVectorAlone : public LayerTest
{
  public:
    uint32_t Next() const
    {
        const auto route = distanceVector.To(At(GOAL));
        return route ? route->link.neighbor->node.Get() : 0;
    }

    DistanceVector distanceVector{context, links, HandlersOf(false)};
};

/// Nodes whose messages are lost, late and repeated. The first two are gateways to the goal.
class UnreliableNetwork
{
  public:
    static constexpr uint32_t NODES = 7;

    explicit UnreliableNetwork(uint64_t seed)
        : m_random(seed)
    {
        for (uint32_t node = 1; node <= NODES; ++node)
        {
            m_nodes[node] = std::make_unique<Node>(node);
        }
    }

    void Step()
    {
        const uint32_t node = 1 + m_random.Below(NODES);
        const uint32_t other = 1 + (node + m_random.Below(NODES - 1)) % NODES;
        Node& here = *m_nodes[node];
        const uint32_t event = m_random.Below(200);
        if (Simulator::Now() < here.upAt)
        {
            return;
        }
        if (event < 100)
        {
            Hello hello{Seconds(1), {}, {}};
            hello.updates = here.distanceVector.Announce(false);
            here.links.Broadcast(here.links.Compose(hello), {});
        }
        else if (event < 150)
        {
            here.links.Set(other, m_random.Below(2) == 0 ? HUGE_VAL : 1 + m_random.Below(20) / 7.0);
        }
        else if (event < 195)
        {
            here.distanceVector.NoteUse(At(GOAL),
                                        node > 2 && !here.distanceVector.To(At(GOAL)),
                                        event % 2 == 0);
        }
        else if (event < 199)
        {
            // A short restart loses the neighbours' routes. The feasibility distances are kept.
            for (uint32_t neighbor = 1; neighbor <= NODES; ++neighbor)
            {
                here.distanceVector.Heard(At(neighbor), {});
            }
        }
        else if (m_random.Below(3) == 0)
        {
            // A long one loses all, and so does a gateway's at any time.
            m_nodes[node] = std::make_unique<Node>(node);
            m_nodes[node]->upAt = Simulator::Now() + Seconds(node > 2 ? 25 : 0);
        }
        Carry();
    }

    /// @param infeasibleToo whether nodes also take infeasible routes
    /// @return whether the hops that nodes might choose, whatever their links' costs, hold a cycle
    bool HasCycle(bool infeasibleToo)
    {
        std::array<uint32_t, NODES + 1> reach{};
        for (uint32_t node = 3; node <= NODES; ++node)
        {
            Node& here = *m_nodes[node];
            for (uint32_t next = 1; next <= NODES; ++next)
            {
                here.links.only = At(next);
                const bool takes = (infeasibleToo ? here.distanceVector.Toward(At(GOAL))
                                                  : here.distanceVector.To(At(GOAL)))
                                       .has_value();
                reach[node] |= takes ? 1U << next : 0;
                relayedHops += takes && !infeasibleToo && next > 2 ? 1 : 0;
            }
            here.links.only.reset();
        }
        bool cycle = false;
        for (uint32_t via = 1; via <= NODES; ++via)
        {
            for (uint32_t node = 1; node <= NODES; ++node)
            {
                reach[node] |= (reach[node] >> via & 1) != 0 ? reach[via] : 0;
                cycle = cycle || (reach[node] >> node & 1) != 0;
            }
        }
        return cycle;
    }

    int relayedHops{0};
    int replies{0};

  private:
    struct Node
    {
        explicit Node(uint32_t number)
            : context(ContextOf(number)),
              links(context),
              distanceVector(context, links, HandlersOf(number <= 2))
        {
        }

        Context context;
        TestLinks links;
        DistanceVector distanceVector;
        Time upAt;
    };

    /// Takes each message to each receiver between none and two times, within 4 s.
    void Carry()
    {
        for (const auto& [node, state] : m_nodes)
        {
            for (const auto& [receiver, message] : std::exchange(state->links.sent, {}))
            {
                for (uint32_t copy = 0; copy < 2 * NODES; ++copy)
                {
                    const uint32_t to = 1 + copy / 2;
                    if (to != node &&
                        (receiver.IsBroadcast() ? m_random.Below(4) == 0
                                                : receiver == At(to) && m_random.Below(2) == 0))
                    {
                        m_timers.After(
                            Seconds(4 * std::pow(m_random.Uniform(), 4)),
                            [this, from = node, to, header = MessageHeader(message)] {
                                Deliver(from, *m_nodes[to], std::get<Message>(header.GetMessage()));
                            });
                    }
                }
            }
        }
    }

    void Deliver(uint32_t from, Node& to, const Message& message)
    {
        if (Simulator::Now() < to.upAt)
        {
            return;
        }
        if (const auto* hello = std::get_if<Hello>(&message.body))
        {
            to.distanceVector.Heard(At(from), hello->updates);
        }
        else if (const auto* reply = std::get_if<RouteReply>(&message.body))
        {
            ++replies;
            to.distanceVector.Receive(message, *reply);
        }
        else if (m_random.Below(2) == 0)
        {
            to.distanceVector.Receive(message, std::get<RouteRequest>(message.body));
        }
    }

    Random m_random;
    std::map<uint32_t, std::unique_ptr<Node>> m_nodes;
    TimerSet m_timers;
};

} // namespace

TEST_F(DistanceVectorAlone, NextHopsNeverFormACycle)
{
    const char* wanted = std::getenv("EQPO_SCENARIOS");
    for (int seed = 1; seed <= (wanted != nullptr ? std::stoi(wanted) / 10 : 6); ++seed)
    {
        UnreliableNetwork network(seed);
        int unguarded = 0;
        // Long enough for the sequence numbers to wrap.
        for (int step = 1; step <= 4000; ++step)
        {
            RunUntil(0.1 * step);
            network.Step();
            ASSERT_FALSE(network.HasCycle(false)) << "seed " << seed << ", step " << step;
            unguarded += step % 20 == 0 && network.HasCycle(true) ? 1 : 0;
        }
        EXPECT_GT(unguarded, 10) << "the same routes loop without the feasibility condition";
        EXPECT_GT(network.relayedHops, 1000);
        EXPECT_GT(network.replies, 5);
        Simulator::Destroy();
    }
}

TEST_F(DistanceVectorAlone, AnInfeasibleRouteIsTakenOnlyWithANewerSeqno)
{
    links.Set(2);
    links.Set(3);
    distanceVector.Heard(At(2), {{At(GOAL), 255, 1}});
    distanceVector.Heard(At(3), {{At(GOAL), 255, 2.5}});
    ASSERT_EQ(distanceVector.Announce(false).at(0).etx, 2);
    links.Set(2, HUGE_VAL);
    EXPECT_EQ(Next(), 0U);
    EXPECT_TRUE(distanceVector.Announce(false).empty());

    distanceVector.NoteUse(At(GOAL), true);
    EXPECT_EQ(links.sent.at(0).first, At(3));
    EXPECT_EQ(links.Last<RouteRequest>().seqno, 255);
    distanceVector.Receive({At(GOAL), 1, {}, {}},
                           RouteReply{{At(1), At(GOAL)}, Via({1, 3, GOAL}), 0, 2.5});
    EXPECT_EQ(Next(), 3U);
}

TEST_F(DistanceVectorAlone, ARouteWhoseEtxHasOnlyRisenIsKept)
{
    links.Set(2);
    distanceVector.Heard(At(2), {{At(GOAL), 7, 1}});
    distanceVector.Announce(false);
    distanceVector.Heard(At(2), {{At(GOAL), 7, 9}});
    EXPECT_EQ(Next(), 2U);
    EXPECT_EQ(distanceVector.Announce(false).at(0).etx, 10);
}

TEST_F(DistanceVectorAlone, AFloodIsRepeatedUntilEachNeighbourHasPassedItOnOrCanHardlyLackIt)
{
    links.Set(2, 1.25);
    links.Set(3, 1.25);
    const RouteRequest request{{At(2), At(GOAL)}, Via({2}), {}, true};
    links.senders = Via({2});
    distanceVector.Receive({At(2), 1, {}, request}, request);
    RunUntil(1);
    EXPECT_EQ(links.sent.size(), 3U) << "0.2 cubed is below 1%";
    links.senders = Via({2, 3});
    distanceVector.Receive({At(2), 2, {}, request}, request);
    RunUntil(2);
    EXPECT_EQ(links.sent.size(), 4U);
}

TEST_F(DistanceVectorAlone, ASourceFloodsEverMoreSlowlyAndARelayOnce)
{
    links.Set(2);
    for (int step = 0; step < 1000; ++step)
    {
        distanceVector.Heard(At(2), {{At(GOAL + 1), 1, 1}});
        distanceVector.Announce(false);
        distanceVector.Heard(At(2), {});
        RunUntil(0.01 * step);
        distanceVector.NoteUse(At(GOAL), true, true);
        distanceVector.NoteUse(At(GOAL + 1), true, false);
    }
    std::map<Ipv4Address, int> floods;
    for (const auto& [receiver, message] : links.sent)
    {
        EXPECT_TRUE(receiver.IsBroadcast());
        ++floods[std::get<RouteRequest>(message.body).flow.destination];
    }
    EXPECT_NEAR(floods[At(GOAL)], 12, 2);
    EXPECT_EQ(floods[At(GOAL + 1)], 1);
}

TEST_F(DistanceVectorAlone, ASourceFloodsAgainOnlyInAPauseOrAfterAnInterval)
{
    links.Set(2);
    const auto ownFloods = [this] {
        std::set<uint32_t> sequences;
        for (const auto& sent : links.sent)
        {
            if (sent.second.origin == context.self)
            {
                sequences.insert(sent.second.sequence);
            }
        }
        return sequences.size();
    };
    RouteRequest other{{At(2), At(GOAL + 1)}, {At(2)}, {}};
    other.flooded = true;
    std::vector<std::size_t> floods;
    for (uint16_t step = 0; step <= 150; ++step)
    {
        RunUntil(0.01 * step);
        if (step <= 135)
        {
            distanceVector.Receive(Message{At(2), step, {}, other}, other);
        }
        distanceVector.NoteUse(At(GOAL), true, true);
        floods.push_back(ownFloods());
    }
    EXPECT_EQ(floods[0], 1U);
    EXPECT_EQ(floods[95], 1U);
    EXPECT_EQ(floods[105], 2U);
    EXPECT_EQ(floods[140], 2U);
    EXPECT_EQ(floods[150], 3U);
}

TEST_F(DistanceVectorAlone, ARouteIsPassedOnOnlyWhileItsDestinationRenewsIt)
{
    links.Set(2);
    for (uint8_t second = 0; second < 20; ++second)
    {
        RunUntil(second);
        distanceVector.Heard(At(2), {{At(GOAL), std::min<uint8_t>(second, 5), 1}});
        EXPECT_EQ(distanceVector.Announce(false).size(), second < 15 ? 1U : 0U) << +second;
    }
    distanceVector.NoteUse(At(GOAL));
    EXPECT_EQ(distanceVector.Announce(false).size(), 1U) << "or while it is in use";
}

TEST_F(DistanceVectorAlone, ARouteToAHeadIsPassedOnOnlyByThatHeadsMembers)
{
    links.Set(2);
    distanceVector.Heard(At(2), {}, RouteUpdate{At(GOAL), 1, 1});
    context.head = At(GOAL);
    EXPECT_EQ(distanceVector.Announce(false).size(), 1U);
    context.head = At(3);
    EXPECT_TRUE(distanceVector.Announce(false).empty());
}

TEST_F(DistanceVectorAlone, AHelloRetractsTheRoutesThatItLeavesOut)
{
    links.Set(2);
    distanceVector.Heard(At(2), {{At(GOAL), 1, 1}});
    EXPECT_EQ(Next(), 2U);
    distanceVector.Heard(At(2), {{At(GOAL + 1), 1, 1}});
    EXPECT_EQ(Next(), 0U);
}

} // namespace ns3::eqpo

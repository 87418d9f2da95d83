// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_LINKS_H
#define EQPO_TEST_LINKS_H

#include "model/protocol/eqpo-internals.h"
#include "model/protocol/link/eqpo-link-layer.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

inline Ipv4Address
At(uint32_t number)
{
    return Ipv4Address(number);
}

inline NodePath
Via(const std::vector<uint32_t>& numbers)
{
    return {numbers.begin(), numbers.end()};
}

inline Context
ContextOf(uint32_t node)
{
    Context context;
    context.settings = Internals::ContextOf(*CreateObject<RoutingProtocol>()).settings;
    context.self = At(node);
    context.settings.maxQueueTime = Seconds(5);
    context.jitter->SetStream(node);
    return context;
}

/// A link layer without a network: the test sets the links, and reads what is sent.
class TestLinks : public LinkLayer
{
  public:
    explicit TestLinks(const Context& context)
        : LinkLayer(context.settings),
          m_self(context.self)
    {
    }

    void Set(uint32_t node, double etx = 1, double lifetimeS = HUGE_VAL)
    {
        Neighbor& neighbor = m_neighbors[At(node)];
        neighbor.node = neighbor.address = At(node);
        neighbor.hop.interface = 1;
        Link& link = m_links[At(node)];
        link.neighbor = &neighbor;
        link.etx = etx;
        link.flowRouteEtx = etx - 1 + CostOf({1, 0, false, lifetimeS}).flowRouteEtx;
        link.quality = link.estimate.chanceOfData = 1 / etx;
        link.estimate.lifetimeS = lifetimeS;
        link.state = std::isinf(etx) ? LinkState::GONE : LinkState::GOOD;
    }

    std::optional<Link> LinkTo(Ipv4Address node,
                               std::optional<uint32_t> /* interface */) const override
    {
        const auto found = m_links.find(node);
        return found != m_links.end() && only.value_or(node) == node ? std::optional(found->second)
                                                                     : std::nullopt;
    }

    Message Compose(Body body) override
    {
        return {m_self, ++m_sequence, {}, std::move(body)};
    }

    void Send(const Message& message, Ipv4Address node) override
    {
        sent.emplace_back(node, message);
    }

    void Broadcast(const Message& message, std::optional<uint32_t> /* interface */) override
    {
        sent.emplace_back(Ipv4Address::GetBroadcast(), message);
    }

    NodePath SendersOf(const Message& /* message */) const override
    {
        return senders;
    }

    std::vector<Link> All() const override
    {
        std::vector<Link> all;
        for (const auto& link : m_links)
        {
            all.push_back(link.second);
        }
        return all;
    }

    /// @return the content of the last message
    template <typename Content>
    Content Last() const
    {
        return std::get<Content>(sent.at(sent.size() - 1).second.body);
    }

    /// Each message with its receiver.
    std::vector<std::pair<Ipv4Address, Message>> sent;
    /// The neighbours that have passed on any message.
    NodePath senders;
    /// If set, hides the links to all other nodes.
    std::optional<Ipv4Address> only;

  private:
    Ipv4Address m_self;
    uint16_t m_sequence{0};
    std::map<Ipv4Address, Neighbor> m_neighbors;
    std::map<Ipv4Address, Link> m_links;
};

/// Node 1, with a clock and nothing else.
class LayerTest : public testing::Test
{
  public:
    void TearDown() override
    {
        Simulator::Destroy();
    }

    static void RunUntil(double seconds)
    {
        Simulator::Stop(Seconds(seconds) - Simulator::Now());
        Simulator::Run();
    }

    Context context{ContextOf(1)};
    TestLinks links{context};
};

} // namespace ns3::eqpo

#endif // EQPO_TEST_LINKS_H

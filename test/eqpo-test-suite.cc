// SPDX-License-Identifier: GPL-2.0-only

// The suite for ns-3's test.py. It needs no GoogleTest, under which the full tests run.

#include "helper/eqpo-helper.h"
#include "helper/eqpo-paper-network-helper.h"
#include "helper/eqpo-qos-collector.h"
#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/simulator.h"
#include "ns3/test.h"

namespace ns3::eqpo
{

namespace
{

class FrontTestCase : public TestCase
{
  public:
    FrontTestCase()
        : TestCase("The exact solver and BTA-EQPO find the front of exhaustive search")
    {
    }

  private:
    void DoRun() override
    {
        int complete = 0;
        for (uint64_t seed = 0; seed < 200; ++seed)
        {
            Random random(seed);
            const LinkGraph graph = MakeLinkGraph(DrawPaperSites(7, random));
            Options options;
            options.dominance = Dominance::STRICT;
            const auto front = [&](const char* name) {
                return Solve(name, graph, 0, 6, options, random).front;
            };
            NS_TEST_EXPECT_MSG_EQ((front("exact") == front("brute-force")),
                                  true,
                                  "network " << seed);
            complete += front("bta-eqpo") == front("exact") ? 1 : 0;
        }
        NS_TEST_EXPECT_MSG_GT(complete, 190, "BTA-EQPO misses routes too often");
    }
};

class DeliveryTestCase : public TestCase
{
  public:
    explicit DeliveryTestCase(LinkKind link)
        : TestCase(std::string("Packets go round a failed relay on the ") +
                   (link == LinkKind::BLOCK ? "block" : "symbol") + " link"),
          m_link(link)
    {
    }

  private:
    void DoRun() override
    {
        NodeContainer nodes;
        nodes.Create(4);
        PaperNetworkHelper network(m_link);
        network.SetSites({{0, 0, -90}, {100, 0, -95}, {100, 40, -90}, {200, 0, -90}});
        network.SetSpeed(0);
        const NetDeviceContainer devices = network.Install(nodes);
        const EqpoHelper routing;
        InternetStackHelper stack;
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        routing.AssignStreams(nodes, 100000);
        const Ipv4InterfaceContainer addresses =
            Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
        QosCollector collector(nodes);
        collector.AddFlow(
            {nodes.Get(0), addresses.GetAddress(3), 10, 200, 0, Seconds(5), Seconds(25)});
        Simulator::Schedule(Seconds(10), &Ipv4::SetDown, nodes.Get(1)->GetObject<Ipv4>(), 1);
        Simulator::Stop(Seconds(30));
        Simulator::Run();
        const Qos qos = collector.GetQos();
        Simulator::Destroy();
        NS_TEST_EXPECT_MSG_GT(qos.delivered, 180, "too few of 200 packets arrived");
        NS_TEST_EXPECT_MSG_GT(qos.hopsMean, 1.5, "the packets did not take the relays");
    }

    LinkKind m_link;
};

class EqpoTestSuite : public TestSuite
{
  public:
    EqpoTestSuite()
        : TestSuite("eqpo", Type::SYSTEM)
    {
        Add(new FrontTestCase);
        Add(new DeliveryTestCase(LinkKind::BLOCK));
        Add(new DeliveryTestCase(LinkKind::SYMBOL));
    }

  private:
    /// The enumeration of durations has changed its name. Its first value is QUICK.
    void Add(TestCase* test)
    {
        AddTestCase(test, {});
    }
};

EqpoTestSuite g_suite;

} // namespace

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_TEST_NETWORK_H
#define EQPO_TEST_NETWORK_H

#include "eqpo-test-wifi.h"
#include "helper/eqpo-helper.h"
#include "helper/eqpo-qos-collector.h"
#include "model/eqpo-timers.h"
#include "model/link/eqpo-link-model.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/ipv4-interface-container.h"
#include "ns3/net-device-container.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/vector.h"

#include <gtest/gtest.h>

namespace ns3::eqpo
{

/// A Wi-Fi network whose links the test sets one by one. Nodes send with 16 dBm, and hear down to
/// -82 dBm.
class NetworkTest : public testing::Test
{
  public:
    static constexpr double GOOD_DB = 70;
    static constexpr double NO_LINK_DB = 300;

    /// One IP packet that a node has handed to a real device.
    struct Transmission
    {
        uint32_t node;
        uint8_t ttl;
    };

    struct Setup
    {
        TestWifi wifi;
        /// If set, replaces the links that the test sets.
        Ptr<PropagationLossModel> loss;
        /// If set, replaces eqpo.
        const Ipv4RoutingHelper* baseline{nullptr};
        std::string mask{"255.255.255.0"};
        bool inList{false};
        bool fillArp{false};
    };

    void SetUp() override;
    void TearDown() override;

    /// Ends the simulation, so that another can be built.
    void Reset();
    /// Makes the nodes, without links.
    void AddNodes(uint32_t count);
    /// Makes a node at each site.
    void Place(const std::vector<Site>& sites);
    void SetVelocity(uint32_t node, const Vector& velocity) const;
    void Link(uint32_t a, uint32_t b, double pathLossDb = GOOD_DB) const;
    void Chain(const std::vector<uint32_t>& path, double pathLossDb = GOOD_DB) const;
    /// Makes nodes in a row, and installs everything.
    void Line(uint32_t count);
    /// Makes 0-1-3 and the slightly worse 0-2-3, and installs everything.
    void Diamond();
    /// Gives nodes Wi-Fi devices on a channel of their own.
    NetDeviceContainer AddWifi(const NodeContainer& members) const;
    /// Installs Wi-Fi and IP on all nodes.
    void Build();
    /// Starts the collector and the hop-by-hop record; Send() does so if the test has not.
    void Observe();

    /// @return the flow's number
    uint32_t Send(uint32_t from,
                  uint32_t to,
                  double startS,
                  double stopS,
                  double rate = 20,
                  uint32_t bytes = 100,
                  uint8_t dscp = 0);
    static void RunUntil(double seconds);
    void SetInterface(uint32_t node, bool up) const;
    /// Switches the radio off, which unlike an interface going down also ends its ACKs.
    void SwitchOff(uint32_t node) const;

    Ptr<RoutingProtocol> AgentOf(uint32_t node) const;
    Ipv4Address AddressOf(uint32_t node) const;
    NodePath PathOf(const std::vector<uint32_t>& path) const;
    Qos QosOf(std::optional<uint32_t> flow = {}) const;
    /// @return how many data packets each sequence of nodes has transmitted
    std::map<std::vector<uint32_t>, int> Routes() const;

    /// @return the control messages of this kind sent so far
    template <typename Content>
    int Sent() const
    {
        return std::count_if(messages.begin(), messages.end(), [](const Message& message) {
            return std::holds_alternative<Content>(message.body);
        });
    }

    /// Calls @p sink on a trace source of @p object.
    template <typename... Arguments>
    static void Trace(Ptr<Object> object,
                      const std::string& name,
                      std::function<void(Arguments...)> sink)
    {
        struct Holder : SimpleRefCount<Holder>
        {
            void Call(Arguments... arguments)
            {
                function(arguments...);
            }

            std::function<void(Arguments...)> function;
        };

        const auto holder = Create<Holder>();
        holder->function = std::move(sink);
        ASSERT_TRUE(object->TraceConnectWithoutContext(name, MakeCallback(&Holder::Call, holder)))
            << name;
    }

    Setup setup;
    EqpoHelper eqpo;
    NodeContainer nodes;
    NetDeviceContainer devices;
    Ipv4InterfaceContainer addresses;
    Ptr<MatrixPropagationLossModel> losses;
    std::unique_ptr<QosCollector> collector;
    std::vector<Message> messages;
    std::map<uint64_t, std::vector<Transmission>> transmissions; ///< by packet
    TimerSet timers;
};

} // namespace ns3::eqpo

#endif // EQPO_TEST_NETWORK_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_USER_SCRIPT_H
#define EQPO_USER_SCRIPT_H

#include "../network/eqpo-test-wifi.h"
#include "helper/eqpo-helper.h"
#include "helper/eqpo-radio-energy-helper.h"
#include "model/eqpo-timers.h"
#include "model/protocol/eqpo-routing-protocol.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface-container.h"
#include "ns3/mobility-model.h"
#include "ns3/packet-sink.h"
#include "ns3/socket.h"

#include <deque>

namespace ns3::eqpo
{

/**
 * A simulation as a user writes it, with ns-3's own helpers. It sees packets only at the sockets
 * and in the Drop trace. By default it has 802.11a at 6 Mb/s on a channel that reaches 51 m.
 */
class UserScript
{
  public:
    enum class Routing
    {
        EQPO,
        EQPO_THEN_STATIC,
        STATIC_THEN_EQPO,
        AODV,
        OLSR
    };

    /// What has become of the packets of a UDP flow.
    struct Tally
    {
        uint32_t sent{0};
        uint32_t arrived{0};
        /// Within 150 ms.
        uint32_t inTime{0};
        uint32_t twice{0};
        /// Those that arrived after a later one.
        uint32_t overtaken{0};
        /// Those that have neither arrived nor been dropped.
        uint32_t missing{0};
    };

    /// A UDP flow at a constant rate.
    struct Traffic
    {
        double startS{5};
        double stopS{15};
        double packetsPerSecond{10};
        /// A multiple of four.
        uint32_t bytes{512};
        uint8_t dscp{0};
        /// So many packets leave together.
        uint32_t burst{1};
    };

    explicit UserScript(uint32_t run = 1);
    UserScript(const UserScript&) = delete;
    UserScript& operator=(const UserScript&) = delete;
    ~UserScript();

    void Place(const std::vector<Vector>& positions);
    void Line(uint32_t count, double spacingM = 40);
    /// Makes nodes that fly straight across a square, and turn at its edges.
    void Swarm(uint32_t count, double sideM, double speed);
    /// Adds fading from frame to frame to the channel; 1 is Rayleigh's.
    void Fade(double nakagamiM) const;
    /// Installs Wi-Fi and IP. @param beforeAddresses is called when all else is there
    void Build(const std::function<void()>& beforeAddresses = [] {});
    /// Wires a new host to @p gateway, which announces @p network. @return the host's node number
    uint32_t AddHost(uint32_t gateway, Ipv4Address address, Ipv4Address network, Ipv4Mask mask);

    /// Gives a node that has its device a battery, all of which it can use.
    Ptr<RadioEnergyModel> AddBattery(uint32_t node, double joules);
    void Recharge(uint32_t node) const;

    /// @return the flow's number
    uint32_t Send(uint32_t from, uint32_t to, const Traffic& traffic);
    /// Sends over TCP as fast as it goes. @return the receiver
    Ptr<PacketSink> Download(uint32_t from, uint32_t to, double startS, double stopS);
    void MoveAt(double seconds, uint32_t node, const Vector& position) const;
    /// Schedules an event of a node.
    void At(double seconds, uint32_t node, std::function<void()> event) const;
    static void RunUntil(double seconds);

    /// @return the tally of one flow, or of all
    Tally Count(std::optional<uint32_t> flow = {}) const;
    /// @return the packets that wait in the protocol's queues
    std::size_t Waiting() const;
    Ptr<RoutingProtocol> ProtocolOf(uint32_t node) const;
    Ptr<WifiPhy> PhyOf(uint32_t node) const;
    Ptr<compat::EnergySource> BatteryOf(uint32_t node) const;

    TestWifi wifi{"a", "ConstantRateWifiManager", "OfdmRate6Mbps"};
    Ptr<PropagationLossModel> loss;
    Routing routing{Routing::EQPO};
    bool fillArp{false};
    EqpoHelper eqpo;
    RadioEnergyHelper energyHelper;

    NodeContainer nodes;
    NetDeviceContainer devices;
    /// By node.
    std::vector<Ipv4Address> addresses;
    std::map<DropCause, uint32_t> drops;

  private:
    struct Record
    {
        uint32_t flow{0};
        Time sentAt;
        uint32_t arrivals{0};
        bool inTime{false};
        bool overtaken{false};
        bool dropped{false};
    };

    void SendNext(uint32_t flow, Ptr<Socket> socket, const Traffic& traffic);
    void OnReceive(Ptr<Socket> socket);
    void OnDrop(Ptr<const Packet> payload, const Ipv4Header& header, DropCause cause);
    /// @return the number with which a payload, or a fragment of it, is filled
    static uint32_t NumberOf(const Packet& payload);

    std::deque<Record> m_records;
    /// For each flow, the highest number that has arrived.
    std::vector<uint32_t> m_newest;
    uint16_t m_port{2000};
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_USER_SCRIPT_H

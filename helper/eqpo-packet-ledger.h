// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_PACKET_LEDGER_H
#define EQPO_PACKET_LEDGER_H

#include "eqpo-qos-collector.h"
#include "model/protocol/base/eqpo-traces.h"

#include "ns3/wifi-phy.h"

#include <deque>
#include <map>
#include <unordered_map>

namespace ns3::eqpo
{

class RadioEnergyModel;

/// @return the models of the radios that draw from a node's energy sources
std::vector<Ptr<RadioEnergyModel>> EnergyModelsOf(const Node& node);

/// What has been seen of one offered packet.
struct PacketRecord : PacketFate
{
    uint32_t bytes{0};
    uint32_t duplicates{0};
    uint8_t firstTtl{0};
    uint8_t lowestTtl{UINT8_MAX}; ///< with which it has been sent
    uint8_t hops{0};
    uint32_t holder{0}; ///< the node that it has got furthest to
    uint32_t frames{0};
    bool retransmitted{false};
    double energyJ{0};
    /// Nothing until eqpo has forwarded it.
    std::optional<bool> onFront;
    /// Whether the sink reports its delivery. IP also passes up what a protocol has wrapped.
    bool toldBySink{false};
    /// The source in its first IP header.
    std::optional<Ipv4Address> source;
    /// Whether it is routed below or above IP, so that its TTL tells nothing.
    bool besideIp{false};
    /// The nodes that have handed it to a device, or in that case have had it on the air.
    std::vector<uint32_t> senders;
    /// Whether the holder has got it again after sending it on, and may discard it in silence.
    bool cameAgain{false};
    /// The last loss that any node has reported, of whichever copy.
    Loss reported{Loss::IN_FLIGHT};
};

/// Counts a packet that has arrived in @p qos: as in time, or its waits among the late packets'.
void CountByDeadline(Time delay, const Qos::Waits& waits, Time deadline, Qos& qos);

/// The front that a head has last finished for each pair of nodes, over each kind of objectives.
class NewestFronts
{
  public:
    /// Takes a front, which counts once its compute time has passed.
    void Add(const FrontRecord& record);
    /// @return whether @p path is on one of them
    bool Hold(const NodePath& path) const;

  private:
    struct Pair
    {
        std::set<NodePath> before;
        std::set<NodePath> latest;
        Time readyAt;

        const std::set<NodePath>& InForce() const;
    };

    std::map<std::tuple<Ipv4Address, Ipv4Address, bool>, Pair> m_pairs;
};

/// What a QosCollector knows. It follows each offered packet by its ns-3 identifier.
class PacketLedger
{
  public:
    /// Opens the record of a packet that is about to be sent.
    PacketRecord& Offer(const Packet& packet, uint32_t flow);
    /// Marks an offered packet's bytes, for Recognize().
    static void Mark(const Packet& packet);
    /// @return null if the packet has not been offered
    PacketRecord* Find(uint64_t uid) const;
    /// The same, but also for a packet that has been put together anew from a marked one, and so
    /// has another identifier. A MAC does that with its fragments.
    PacketRecord* Recognize(const Packet& packet);

    /// The packet is on the air. @param repeated whether @p sender has tried to send it before
    void OnFrame(PacketRecord& record, uint32_t sender, bool repeated);
    /// A flow's sink has read a packet.
    void OnSunk(uint64_t uid);

    /// @return the last thing that has happened to a packet that was not delivered
    Loss LossOf(const PacketRecord& record) const;

    /// In the order of the offers.
    std::deque<PacketRecord> records;
    /// By node, the packets that it has passed on for others.
    std::map<uint32_t, uint64_t> relayed;
    /// The packets that the sinks have read, and that were never offered.
    uint64_t unknownArrivals{0};
    /// Whether the flows have been ended before their stop.
    bool stopped{false};
    /// The sinks' ports of the TCP flows.
    std::set<uint16_t> tcpPorts;
    /// By identifier, the longest segment that either end of a TCP flow has sent, with its header.
    std::unordered_map<uint64_t, uint32_t> segmentBytes;
    /// The ids of the nodes that route below IP.
    std::set<uint32_t> meshNodes;
    /// By node.
    std::multimap<uint32_t, Ptr<WifiPhy>> radios;
    /// By node, what it has radiated, without its antennas' gains.
    std::map<uint32_t, double> energyJ;
    Overhead overhead;
    /// What reports to it. The functions below add to them.
    std::vector<std::shared_ptr<void>> sources;

  private:
    std::unordered_map<uint64_t, PacketRecord*> m_byUid;
};

/// Follows the offered packets through the layers of @p nodes, and enters their radios.
void WatchLayers(const NodeContainer& nodes, PacketLedger& ledger);

/**
 * Follows what the ledger's radios put on the air. It charges the flows' packets with their frames,
 * and counts the rest as overhead, without knowing any protocol. What the stack sends under every
 * protocol is neither: ARP, ICMP's errors, and the management frames of a MAC that does not route.
 */
void WatchAir(PacketLedger& ledger);

/// Starts both ends of a flow.
void StartTraffic(const QosCollector::Traffic& traffic,
                  Ptr<Node> receiver,
                  uint32_t flow,
                  PacketLedger& ledger);

} // namespace ns3::eqpo

#endif // EQPO_PACKET_LEDGER_H

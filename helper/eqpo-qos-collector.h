// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_QOS_COLLECTOR_H
#define EQPO_QOS_COLLECTOR_H

#include "ns3/ipv4-address.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"

#include <array>
#include <memory>
#include <optional>
#include <set>
#include <vector>

namespace ns3::eqpo
{

class PacketLedger;

/// When a flow sends.
enum class Pattern
{
    /// UDP packets at a constant rate.
    CONSTANT,
    /// UDP packets at independent times, with that mean rate.
    POISSON,
    /// The constant rate in periods of exponential length, with such pauses between.
    ON_OFF,
    /// A TCP transfer, as fast as it goes, which connects again if it must. Its packets are its
    /// segments: offered when first sent, and delivered when the application can read them.
    TCP,
    /// Intervals of 0.5 to 1.5 times the constant one, as ns-2's CBR has with random_.
    JITTERED
};

/// What became of a packet that was not delivered: the last thing that was seen to happen to it.
enum class Loss
{
    NO_ROUTE,      ///< the routing protocol refused it, or gave up waiting for a route
    ROUTING_QUEUE, ///< eqpo's queue was full
    LOOP,          ///< its TTL ran out, or it came to a node twice
    ARP,           ///< the next hop's address was not resolved
    MAC_RETRIES,   ///< no attempt on some link was acknowledged
    MAC_QUEUE,     ///< a queue below IP was full, or kept it too long
    NODE_DOWN,     ///< it met an interface that was down, or its holder's battery was empty
    IN_FLIGHT      ///< nothing: it is still on its way, or in some protocol's queue
};

/// The names of the causes, in the order of Loss.
constexpr std::array<const char*, 8> LOSS_NAMES{"no_route",
                                                "routing_queue",
                                                "loop",
                                                "arp",
                                                "mac_retries",
                                                "mac_queue",
                                                "node_down",
                                                "in_flight"};

/// The quality of service of a set of packets. Means over no packets are NaN.
struct Qos
{
    uint64_t offered{0};    ///< by the applications
    uint64_t delivered{0};  ///< each counted once
    uint64_t duplicates{0}; ///< further copies delivered
    /// By Loss; with the delivered they make the offered.
    std::array<uint64_t, LOSS_NAMES.size()> lost{};
    std::vector<double> delaysMs; ///< of the delivered packets, sorted
    double delayMeanMs{0};        ///< their mean
    /// The mean difference in delay between a flow's consecutive delivered packets.
    double jitterMs{0};
    double hopsMean{0}; ///< links crossed by the delivered packets
    /// Delivered within the collector's deadline.
    uint64_t inTime{0};
    /// Of the delivered packets' payload.
    uint64_t deliveredBytes{0};
    /// How often a packet was on the air in a Wi-Fi frame, at any hop, retries included.
    uint64_t dataFrames{0};
    /// The packets that some node tried to send more than once.
    uint64_t retransmitted{0};
    /// Radiated for these packets, with their retries, ACKs, RTS and CTS, without control traffic.
    double txEnergyJ{0};
    /// The delivered packets that travelled wholly on a route that eqpo's head chose from a front.
    uint64_t onFront{0};

    /// Where packets spent their time, summed. Other protocols tell nothing, so all is in the last.
    struct Waits
    {
        /// At the source, for their flow's first route.
        double routeMs{0};
        /// At any node, for a next hop after that.
        double repairMs{0};
        /// In eqpo's queues, for their turn at the MAC.
        double queueMs{0};
        /// In MAC queues and on the air, with all retries.
        double macMs{0};
    };

    /// Of the packets that were delivered, but not in time.
    Waits late{};

    /// @return the least delay that this share of the delivered packets do not exceed
    double DelayQuantileMs(double share) const;
};

/// What Wi-Fi devices have put on the air that is no flow's, at all hops.
struct Overhead
{
    /// Whole control packets, and what was added to the flows' packets. The MAC's header and its
    /// retries are left out.
    uint64_t bytes{0};
    /// How often a control packet was sent.
    uint64_t packets{0};
    /// The control packets' frames with their preambles, headers, retries, ACKs, RTS and CTS, and
    /// the time that the added bytes took.
    double airtimeS{0};
    /// The source and destination ports of the control packets that were UDP.
    std::set<std::pair<uint16_t, uint16_t>> udpPorts;
};

/// What became of one packet.
struct PacketFate
{
    uint64_t uid{0}; ///< ns-3's identifier
    uint32_t flow{0};
    Time offeredAt;
    std::optional<Time> delay;  ///< if it was delivered
    Loss loss{Loss::IN_FLIGHT}; ///< if it was not
    Qos::Waits waits{};         ///< as far as eqpo has told them; the time in MACs is left at 0
};

/**
 * Measures traffic under any routing protocol. It follows packets by their ns-3 identifiers
 * and a byte tag, and neither changes their bytes nor tells any node anything.
 */
class QosCollector
{
  public:
    /// Watches @p nodes, which must have their devices and addresses. Keep it until the simulation
    /// ends.
    explicit QosCollector(const NodeContainer& nodes);
    QosCollector(const QosCollector&) = delete;
    QosCollector& operator=(const QosCollector&) = delete;
    ~QosCollector();

    /// A stream of packets.
    struct Traffic
    {
        Ptr<Node> source;
        Ipv4Address destination{0U}; ///< of one of the watched nodes
        double packetsPerSecond{20};
        uint32_t bytes{512}; ///< of UDP payload
        uint8_t dscp{0};     ///< the QoS class
        Time start;          ///< of the first packet, from now
        Time stop;           ///< no packet is sent at or after this, from now
        Pattern pattern{Pattern::CONSTANT};
        /// The mean lengths of the periods of ON_OFF.
        Time meanOn{Seconds(1)};
        Time meanOff{Seconds(1)};
        /// The random stream of the send times; -1 leaves it to ns-3.
        int64_t stream{-1};
    };

    /// Sends @p traffic to a sink of its own. Sends that routing refuses count as offered. @return
    /// the flow's number
    uint32_t AddFlow(const Traffic& traffic);
    /// Counts a packet that your own application is about to send, under a flow number of your
    /// choice.
    void Offer(Ptr<const Packet> packet, uint32_t flow = 0);

    /// Ends the flows of AddFlow() now, as if this were their stop.
    void StopTraffic();

    /// Sets the longest delay of a packet that is in time. The default is 150 ms.
    void SetDeadline(Time deadline);

    /// @return the figures so far, of one flow or of all
    Qos GetQos(std::optional<uint32_t> flow = {}) const;
    /// @return every packet so far, in the order in which they were offered
    std::vector<PacketFate> GetPackets() const;
    /// @return how many packets have reached the flows' sinks as copies that it cannot follow
    uint64_t GetUnknownArrivals() const;

    /**
     * @return all that has been on the air and is no flow's. It needs no port, and holds what any
     * protocol adds to data packets. Traffic that you neither add nor offer is in it too.
     */
    const Overhead& GetOverhead() const;
    /**
     * @return the joules that one watched node, or all, have radiated over Wi-Fi: data, retries,
     * ACKs and control traffic. What a radio draws beyond that, idle or not, is left out.
     */
    double GetTxEnergy(Ptr<const Node> node = nullptr) const;

    /// @return the most packets of the flows that one node has passed on for others
    uint64_t GetBusiestRelayLoad() const;

  private:
    NodeContainer m_nodes;                  ///< that are watched
    uint32_t m_flows{0};                    ///< that have been added
    Time m_deadline{MilliSeconds(150)};     ///< of a packet that is in time
    std::unique_ptr<PacketLedger> m_ledger; ///< the records, and the trace sinks that keep them
};

} // namespace ns3::eqpo

#endif // EQPO_QOS_COLLECTOR_H

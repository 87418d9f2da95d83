// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-qos-collector.h"

#include "eqpo-packet-ledger.h"

#include "ns3/ipv4.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace ns3::eqpo
{

double
Qos::DelayQuantileMs(double share) const
{
    const auto count = static_cast<double>(delaysMs.size());
    return delaysMs.empty()
               ? NAN
               : delaysMs[static_cast<std::size_t>(
                              std::clamp(std::ceil(share * count - 1e-9), 1.0, count)) -
                          1];
}

QosCollector::QosCollector(const NodeContainer& nodes)
    : m_nodes(nodes),
      m_ledger(std::make_unique<PacketLedger>())
{
    WatchLayers(nodes, *m_ledger);
    WatchAir(*m_ledger);
}

QosCollector::~QosCollector() = default;

uint32_t
QosCollector::AddFlow(const Traffic& traffic)
{
    NS_ABORT_MSG_UNLESS(
        traffic.packetsPerSecond > 0 && traffic.dscp < 64 && traffic.start < traffic.stop,
        "QosCollector: a flow needs a positive rate, a DSCP below 64, and a start before its stop");
    NS_ABORT_MSG_IF(
        traffic.pattern == Pattern::ON_OFF &&
            (!traffic.meanOn.IsStrictlyPositive() || traffic.meanOff.IsStrictlyNegative()),
        "QosCollector: an on/off flow needs a positive mean time on, and no negative one off");
    NS_ABORT_MSG_IF(traffic.pattern == Pattern::TCP && traffic.bytes == 0,
                    "QosCollector: a TCP flow needs a segment size");
    const auto receiver = std::find_if(m_nodes.Begin(), m_nodes.End(), [&](Ptr<Node> node) {
        return node->GetObject<Ipv4>()->GetInterfaceForAddress(traffic.destination) >= 0;
    });
    NS_ABORT_MSG_IF(receiver == m_nodes.End(),
                    "QosCollector: no watched node has the address " << traffic.destination);
    StartTraffic(traffic, *receiver, m_flows, *m_ledger);
    return m_flows++;
}

void
QosCollector::Offer(Ptr<const Packet> packet, uint32_t flow)
{
    m_ledger->Offer(*packet, flow);
    PacketLedger::Mark(*packet);
}

void
QosCollector::StopTraffic()
{
    m_ledger->stopped = true;
}

void
QosCollector::SetDeadline(Time deadline)
{
    m_deadline = deadline;
}

double
QosCollector::GetTxEnergy(Ptr<const Node> node) const
{
    double sum = 0;
    for (const auto& [id, joules] : m_ledger->energyJ)
    {
        sum += !node || node->GetId() == id ? joules : 0;
    }
    return sum;
}

uint64_t
QosCollector::GetUnknownArrivals() const
{
    return m_ledger->unknownArrivals;
}

const Overhead&
QosCollector::GetOverhead() const
{
    return m_ledger->overhead;
}

uint64_t
QosCollector::GetBusiestRelayLoad() const
{
    uint64_t most = 0;
    for (const auto& [node, packets] : m_ledger->relayed)
    {
        most = std::max(most, packets);
    }
    return most;
}

std::vector<PacketFate>
QosCollector::GetPackets() const
{
    std::vector<PacketFate> packets;
    for (const PacketRecord& record : m_ledger->records)
    {
        packets.emplace_back(record).loss = m_ledger->LossOf(record);
    }
    return packets;
}

Qos
QosCollector::GetQos(std::optional<uint32_t> flow) const
{
    Qos qos;
    std::map<uint32_t, double> lastDelaysMs;
    double hops = 0;
    double variationMs = 0;
    for (const PacketRecord& record : m_ledger->records)
    {
        if (flow.value_or(record.flow) != record.flow)
        {
            continue;
        }
        ++qos.offered;
        qos.dataFrames += record.frames;
        qos.retransmitted += record.retransmitted ? 1 : 0;
        qos.txEnergyJ += record.energyJ;
        if (!record.delay)
        {
            ++qos.lost.at(static_cast<std::size_t>(m_ledger->LossOf(record)));
            continue;
        }
        const double delayMs = 1000 * record.delay->GetSeconds();
        variationMs += std::abs(
            delayMs -
            std::exchange(lastDelaysMs.try_emplace(record.flow, delayMs).first->second, delayMs));
        qos.delaysMs.push_back(delayMs);
        qos.duplicates += record.duplicates;
        qos.onFront += record.onFront.value_or(false) ? 1 : 0;
        CountByDeadline(*record.delay, record.waits, m_deadline, qos);
        qos.deliveredBytes += record.bytes;
        hops += record.hops;
    }
    const auto mean = [](double sum, std::size_t count) {
        return count > 0 ? sum / static_cast<double>(count) : NAN;
    };
    qos.delivered = qos.delaysMs.size();
    qos.delayMeanMs =
        mean(std::accumulate(qos.delaysMs.begin(), qos.delaysMs.end(), 0.0), qos.delivered);
    qos.jitterMs = mean(variationMs, qos.delivered - lastDelaysMs.size());
    qos.hopsMean = mean(hops, qos.delivered);
    std::sort(qos.delaysMs.begin(), qos.delaysMs.end());
    return qos;
}

} // namespace ns3::eqpo

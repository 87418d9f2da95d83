// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DROP_REPORTER_H
#define EQPO_DROP_REPORTER_H

#include "eqpo-datagram.h"
#include "model/eqpo-connections.h"
#include "model/protocol/base/eqpo-context.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/queue-item.h"

#include <optional>

namespace ns3::eqpo
{

/**
 * Fires the Drop trace for every unicast data packet that the node loses, whether the protocol, IP,
 * ARP or a queue disc drops it. It also keeps FlowMonitor's counts correct.
 */
class DropReporter
{
  public:
    /// @param context must outlive the reporter
    DropReporter(Context& context, Ptr<Ipv4> ipv4);

    /// Watches the interfaces and queue discs that the node has now.
    void Update();

    /// Sets how the IP layer, and FlowMonitor with it, learns of the protocol's drops.
    void SetErrorCallback(const Ipv4RoutingProtocol::ErrorCallback& callback)
    {
        m_error = callback;
    }

    /// Reports a packet that the protocol drops.
    void Drop(const Datagram& datagram, DropCause cause);

    /**
     * Marks a packet of which another copy may be in transit. FlowMonitor is not notified if such a
     * packet is dropped, since it would then ignore the copy that arrives. The mark is an ns-3 tag
     * that serves only this count; no routing decision depends on it.
     */
    static void MarkAsCopy(const Packet& payload);

    /**
     * FlowMonitor counts a packet as lost if it has not seen it for MaxPerHopDelay. This raises the
     * default of that to outlast @p wait, until the simulation is destroyed, unless the user has
     * set one.
     */
    static void MakeFlowMonitorWait(Time wait);

  private:
    void Report(Ptr<const Packet> payload, const Ipv4Header& header, DropCause cause) const;
    void OnIpDrop(const Ipv4Header& header,
                  Ptr<const Packet> payload,
                  Ipv4L3Protocol::DropReason reason,
                  Ptr<Ipv4> ipv4,
                  uint32_t interface);
    void OnQueueDiscDrop(Ptr<const QueueDiscItem> item);
    /// @param packet with its IP header, if it is an IPv4 packet at all
    template <DropCause CAUSE>
    void OnDrop(Ptr<const Packet> packet);

    Context& m_context;
    Ptr<Ipv4L3Protocol> m_ipv4;
    Ipv4RoutingProtocol::ErrorCallback m_error;
    /// Whether IP is being notified of one of the protocol's own drops.
    bool m_notifyingIp{false};
    std::optional<Connections> m_connections;
};

} // namespace ns3::eqpo

#endif // EQPO_DROP_REPORTER_H

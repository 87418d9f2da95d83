// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_MONITOR_H
#define EQPO_LINK_MONITOR_H

#include "eqpo-control-socket.h"

namespace ns3::eqpo
{

/**
 * Probes neighbours where the MAC's feedback is not enough: to find out whether a doubtful link
 * works again, and whether a silent relay is still there.
 */
class LinkMonitor
{
  public:
    /// The references must outlive the monitor.
    LinkMonitor(const Context& context, Neighbors& neighbors, ControlSocket& control);

    /// Notes a packet sent over @p link. A @p relay should soon be heard passing it on.
    void Sent(const Link& link, bool relay);
    /// Probes a neighbour whose link is doubtful, unless it was probed too recently.
    void Retry(Ipv4Address node);

    /// Notes that a neighbour has answered a probe.
    void Answered(Ipv4Address node);

  private:
    /// The packets sent to a relay since it was last heard.
    struct Silence
    {
        Time since;
        unsigned packets{0};
        /// Whether it is being probed.
        bool probing{false};
    };

    struct Backoff
    {
        Time until;
        double intervals{0};
    };

    /// Sends a silent neighbour the next probe, or marks it unresponsive.
    /// @param since when the first probe was sent
    void SendProbe(Ipv4Address node, Time since, unsigned probes);

    const Context& m_context;
    Neighbors& m_neighbors;
    ControlSocket& m_control;
    ExpiringMap<Ipv4Address, Silence> m_silences{2048};
    ExpiringMap<Ipv4Address, Backoff> m_backoffs{2048};
    TimerSet m_timers;
};

} // namespace ns3::eqpo

#endif // EQPO_LINK_MONITOR_H

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-monitor.h"

#include "ns3/log.h"

#include <algorithm>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoLinkMonitor");

namespace
{

/// A relay should be overheard forwarding a packet within this time.
constexpr double LEAST_SILENCE_S = 2 * MAC_PERSISTENCE_S;
/// The pause before a failed neighbour is tried again doubles from a few frame times to a few
/// HELLOs.
constexpr double FIRST_RETRY_INTERVALS = 0.05;
constexpr double LAST_RETRY_INTERVALS = 4;

} // namespace

LinkMonitor::LinkMonitor(const Context& context, Neighbors& neighbors, ControlSocket& control)
    : m_context(context),
      m_neighbors(neighbors),
      m_control(control)
{
}

void
LinkMonitor::Sent(const Link& link, bool relay)
{
    // A node whose IP interface is down still acknowledges frames, so only its silence shows the
    // failure.
    const Neighbor& neighbor = *link.neighbor;
    if (link.estimate.bitsPerSecond == 0 || link.evidence.unanswered > 0)
    {
        return;
    }
    const Time now = Simulator::Now();
    const Time activeAt = neighbor.hasOtherInterfaces ? m_neighbors.LastActive(neighbor.node)
                                                      : link.estimate.activeAt;
    Silence& silence = m_silences.Keep(neighbor.node, m_context.settings.routeTimeout);
    if (silence.packets == 0 || activeAt > silence.since)
    {
        silence = {now, 0, silence.probing};
    }
    const unsigned misses = MissesToBeSure(link.evidence);
    // If it may forward on another interface, or while this node sleeps, expect only its HELLOs.
    const bool overheard =
        relay && m_control.sleepGate == nullptr &&
        (!neighbor.hasOtherInterfaces || m_neighbors.CountLinksTo(neighbor.node) > 1);
    if (overheard ? ++silence.packets >= misses && now - silence.since >= Seconds(LEAST_SILENCE_S)
                  : now - activeAt > m_context.settings.Intervals(misses + 0.5))
    {
        if (!std::exchange(silence.probing, true))
        {
            m_timers.After(Time(), [this, node = neighbor.node, now] { SendProbe(node, now, 0); });
        }
    }
}

void
LinkMonitor::Retry(Ipv4Address node)
{
    Backoff& backoff =
        m_backoffs.Keep(node, m_context.settings.Intervals(2 * LAST_RETRY_INTERVALS));
    if (Simulator::Now() >= backoff.until)
    {
        backoff.intervals =
            std::clamp(2 * backoff.intervals, FIRST_RETRY_INTERVALS, LAST_RETRY_INTERVALS);
        backoff.until = Simulator::Now() + m_context.settings.Intervals(backoff.intervals);
        NS_LOG_INFO(m_context.self << " probes the doubtful link to " << node);
        m_control.Send(m_control.Compose(Probe{}), node);
    }
}

void
LinkMonitor::SendProbe(Ipv4Address node, Time since, unsigned probes)
{
    const auto link = m_control.UsableLinkTo(node);
    if (link && m_neighbors.LastActive(node) < since)
    {
        const double chance = 1 - ChanceThatAllFail(link->quality);
        if (probes < MissesToBeSure(chance * chance))
        {
            m_control.Send(m_control.Compose(Probe{}), node);
            // Both the probe and its answer may have to wait for a wake window.
            const Time asleep =
                m_control.sleepGate != nullptr ? m_control.sleepGate->LongestWait() * 2 : Time();
            m_timers.After(asleep +
                               Seconds(MAC_PERSISTENCE_S / std::max(1 - link->evidence.load, 0.1)),
                           [this, node, since, probes] { SendProbe(node, since, probes + 1); });
            return;
        }
        NS_LOG_INFO(m_context.self << " gets no answer from " << node);
        m_neighbors.NoteUnresponsive(node);
    }
    if (Silence* silence = m_silences.Find(node))
    {
        silence->probing = false;
    }
}

void
LinkMonitor::Answered(Ipv4Address node)
{
    m_backoffs.Erase(node);
}

} // namespace ns3::eqpo

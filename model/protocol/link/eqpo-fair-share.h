// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_FAIR_SHARE_H
#define EQPO_FAIR_SHARE_H

#include "model/eqpo-expiring-map.h"
#include "model/link/eqpo-link-sensor.h"
#include "model/protocol/base/eqpo-settings.h"

#include <functional>

namespace ns3::eqpo
{

/// The packets of a flow that have one protocol and one pair of ports (RFC 2475). They share a
/// queue.
struct Microflow
{
    Flow flow;
    uint8_t protocol{0};
    /// Both; zero for fragments, and for other protocols than UDP and TCP.
    uint32_t ports{0};
};

/// Orders microflows, for tables.
inline bool
operator<(const Microflow& a, const Microflow& b)
{
    return std::tie(a.flow, a.protocol, a.ports) < std::tie(b.flow, b.protocol, b.ports);
}

/**
 * Load control. It has one rule: **a flow is policed only if it takes more than its fair share of
 * the airtime, and only while the packets of a smaller or a guaranteed flow are late on a busy
 * channel.**
 *
 * A flow's *share* at a node is the airtime that its packets take per second, there and on the next
 * few hops. A node whose packets keep being late sets a *limit* on shares, and lowers it until they
 * are in time. The limit stays above the late flow's own share, and above an equal share for all
 * flows that the node hears. It applies within two hops, to reach hidden terminals. It rises again
 * with time, and is then removed.
 */
class FairShare
{
  public:
    /// @param settings must outlive this object
    explicit FairShare(const Settings& settings);

    /// Processes a neighbour's HELLO.
    void Heard(Ipv4Address neighbor, const Hello& hello);
    /// Notes that a packet between these two hosts has been sent or overheard here.
    void Overheard(Ipv4Address source, Ipv4Address destination);
    /// Puts the limits into this node's HELLO.
    void Announce(Hello& hello) const;

    /// @return the flow's share at this node, over about the last second
    double ShareOf(const Microflow& microflow) const;
    /// @return whether the flow's next packet may be sent now
    bool MaySend(const Microflow& microflow) const;
    /// Charges a flow for a packet. @param airtimeS that it takes here and on the next few hops
    void Charge(const Microflow& microflow, double airtimeS);
    /// Notes how long a packet has waited for the channel, as a multiple of what its class allows
    /// at a hop. That is infinite if it was dropped from its queue.
    void NoteDelay(const Microflow& microflow, double delay);

    /// @return whether the flow's late packets should make way for others, rather than be resent
    bool MustYield(const Microflow& microflow) const;

    /// @return whether frames take much of the time, here or at a neighbour
    bool IsBusy() const;
    /// @return the factor by which control messages are spaced out. It is 1 on a quiet channel, and
    /// then grows with the square of the load, as collisions do.
    double Slowdown() const;
    /// @return the lowest limit that holds here; infinite if there is none
    double Limit() const;

    /// The share of the time into which wake windows crowd the control messages.
    double dutyCycle{1};
    /// Gives the load of this node's channel.
    std::function<ChannelLoad()> load{[] { return ChannelLoad{}; }};
    /// Is called when the neighbours should hear of the limit soon, or at once if that is urgent.
    std::function<void(bool urgent)> limitFell{[](bool /* urgent */) {}};

  private:
    struct Usage
    {
        double share{0};
        Time chargedAt;
        /// Its recent late packets, less those that it tolerates.
        double excessLate{0};
        /// Likewise, those that have missed their deadline.
        double excessMissed{0};
        /// The earliest time at which the limit allows its next packet.
        Time nextSendAt;
    };

    /// What a neighbour has advertised.
    struct Report
    {
        double load{0};
        AirtimeLimits limits;
    };

    /// Lowers this node's limit by one step towards @p least, for the sake of @p flow.
    void Lower(const Flow& flow, double least);
    double OwnLimit() const;
    /// @param missed whether a packet has just missed its deadline here
    /// @return the share that each flow around this node can have
    double EqualShare(bool missed) const;
    static double ShareOf(const Usage& usage);

    const Settings& m_settings;
    ExpiringMap<Microflow, Usage> m_flows{4096};
    /// The pairs of hosts that share the channel here.
    ExpiringMap<std::pair<Ipv4Address, Ipv4Address>, bool> m_pairs{4096};
    ExpiringMap<Ipv4Address, Report> m_neighbors{2048};
    /// This node's limit when it was last lowered, and that time.
    double m_limit{INFINITY};
    Time m_loweredAt;
};

} // namespace ns3::eqpo

#endif // EQPO_FAIR_SHARE_H

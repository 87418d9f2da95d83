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
 * Load control. It has one rule: **a flow is slowed only if it takes more than its fair share of
 * the air, and only while the packets of a smaller or a guaranteed flow are late on a busy
 * channel.**
 *
 * A flow's *share* at a node is the airtime that its packets take in a second, there and on the
 * next few hops. A node whose packets are late sets a *limit* on shares, and lowers it until they
 * no longer are. It stops above the late flow's own share, and at an equal share for all flows that
 * it hears. The limit holds within two hops, which is as far as a hidden terminal can be. It rises
 * by itself, and so ends.
 */
class FairShare
{
  public:
    /// @param settings must outlive this object
    explicit FairShare(const Settings& settings);

    /// Takes in a neighbour's HELLO.
    void Heard(Ipv4Address neighbor, const Hello& hello);
    /// Notes that a packet between these two hosts has been on the air here.
    void Overheard(Ipv4Address source, Ipv4Address destination);
    /// Puts the limits into this node's HELLO.
    void Announce(Hello& hello);

    /// @return whether the flow's next packet may be sent now
    bool MaySend(const Microflow& microflow) const;
    /// Charges a flow for a packet. @param airtimeS that it takes here and on the next few hops
    void Charge(const Microflow& microflow, double airtimeS);
    /// Notes that a packet has waited too long for the channel.
    void NoteLate(const Microflow& microflow);

    /// @return whether frames take much of the time, here or at a neighbour
    bool IsBusy() const;
    /// @return the factor by which control messages are spaced out: 1 on a quiet channel, and then
    /// in step with the collisions, which grow with the square of the load
    double Slowdown() const;
    /// @return the lowest limit that holds here; infinite if there is none
    double Limit() const;

    /// Gives the load of this node's channel.
    std::function<ChannelLoad()> load{[] { return ChannelLoad{}; }};
    /// Is called when the neighbours should hear of the limit at once.
    std::function<void()> limitFell{[] {}};

  private:
    struct Usage
    {
        double share{0};
        Time chargedAt;
        /// When its packets so far will have been paid for at the limit.
        Time paidAt;
    };

    /// What a neighbour has told.
    struct Report
    {
        double load{0};
        AirtimeLimits limits;
    };

    double OwnLimit() const;
    static double ShareOf(const Usage& usage);

    const Settings& m_settings;
    ExpiringMap<Microflow, Usage> m_flows{4096};
    /// The pairs of hosts that share the air here.
    ExpiringMap<std::pair<Ipv4Address, Ipv4Address>, bool> m_pairs{4096};
    ExpiringMap<Ipv4Address, Report> m_neighbors{2048};
    /// This node's limit, as it was when it was last lowered, and as it was last told.
    double m_limit{INFINITY};
    Time m_loweredAt;
    double m_toldLimit{INFINITY};
};

} // namespace ns3::eqpo

#endif // EQPO_FAIR_SHARE_H

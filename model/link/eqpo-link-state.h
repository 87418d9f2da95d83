// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_STATE_H
#define EQPO_LINK_STATE_H

#include <cmath>
#include <ostream>
#include <string>

namespace ns3::eqpo
{

/// The state of a link.
enum class LinkState
{
    /// It carries packets.
    GOOD,
    /// It carries only probes, until one is answered or the neighbour is heard again.
    DOUBTFUL,
    /// The neighbour has been silent for longer than a busy channel or chance can explain.
    GONE
};

/// All that a node knows about the health of a link. Fields that a device cannot measure keep their
/// defaults.
struct LinkEvidence
{
    /// The probability that an attempt is acknowledged, as estimated before the unanswered ones.
    double quality{1};
    /// The data frames since the last that was acknowledged, and the RTS and block-ack requests
    /// since the last answer.
    unsigned unanswered{0};
    /// Whether the neighbour answers no probe, as with its IP layer down, or this radio is off.
    bool unresponsive{false};
    /// Until its signal, extrapolated, falls below the sensitivity.
    double lifetimeS{INFINITY};
    /// The chance that a HELLO of the neighbour is heard.
    double chanceToHear{1};
    /// HELLO intervals since any of its frames was heard.
    double silence{0};
    /// The part of that silence during which the channel was quiet at both ends.
    double quietSilence{0};
    /// The share of time for which the channel is busy, at the end where it is higher.
    double load{0};
    /// The attempts since any frame of the neighbour was heard.
    unsigned unheard{0};
    /// Whether an added objective is infinite on it.
    bool forbidden{false};
};

/// A probability too small to be worth another transmission.
constexpr double NEGLIGIBLE_CHANCE = 0.01;

/// The load from which queues and collisions grow.
constexpr double BUSY_LOAD = 0.4;

/// A HELLO may be early or late by this share of the interval.
constexpr double HELLO_JITTER = 0.15;

/// The attempts of one frame in 802.11. Fewer failures never make a link doubtful.
constexpr unsigned MAC_ATTEMPTS = 7;

/// Whether a link lives, and what it costs.
struct LinkCost
{
    LinkState state{LinkState::GOOD};
    /// The probability that the next attempt is acknowledged. Missing frames lower it long before
    /// they change the state.
    double quality{1};
    /// For distance-vector routes; see EtxOf(). It is infinite if the link is forbidden to data.
    double etx{1};
    /// For flow routes, which take more messages to replace. It is infinite if the link may not
    /// outlive the installation of one.
    double flowRouteEtx{1};
};

/// The one place that judges a link. No other part of a node decides on its state, or rescales its
/// quality.
LinkCost CostOf(const LinkEvidence& evidence);

/// @return whether a link in this state carries packets
inline bool
IsUsable(LinkState state)
{
    return state == LinkState::GOOD;
}

/// @return the chance that all attempts of a frame fail, if each succeeds with this one
double ChanceThatAllFail(double chance);

/// @return how many frames in a row, each heard with this probability, must be missed to rule out
/// chance
unsigned MissesToBeSure(double chance);

/// @return that number for the frames of a neighbour, allowing for collisions
unsigned MissesToBeSure(const LinkEvidence& evidence);

/// @return the state and its reasons, as the end of a sentence about the link
std::string Explain(const LinkEvidence& evidence);

/// Writes the state as a word.
std::ostream& operator<<(std::ostream& out, LinkState state);

} // namespace ns3::eqpo

#endif // EQPO_LINK_STATE_H

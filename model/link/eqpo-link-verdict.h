// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_LINK_VERDICT_H
#define EQPO_LINK_VERDICT_H

#include <ostream>
#include <string>

namespace ns3::eqpo
{

/// The state of a link.
enum class Verdict
{
    /// It takes packets.
    GOOD,
    /// It takes only probes, until one is answered or the neighbour is heard again.
    DOUBTFUL,
    /// The neighbour has been silent for longer than a busy channel or bad luck can explain.
    GONE
};

/// All that a node knows about the health of a link. What a device cannot tell keeps its default.
struct Evidence
{
    /// The chance that an attempt is acknowledged, as it was before those below.
    double quality{1};
    /// The data frames since the last that was acknowledged, and the RTS and block-ack requests
    /// since the last answer.
    unsigned unanswered{0};
    /// Whether the neighbour answers no probe, as with its IP layer down, or this radio is off.
    bool mute{false};
    /// Whether the trend of its signal has led below the floor.
    bool faded{false};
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
};

/// A chance that is not worth a frame on the air.
constexpr double NEGLIGIBLE_CHANCE = 0.01;

/// From this share of the time on, queues and collisions grow.
constexpr double BUSY_LOAD = 0.4;

/// A HELLO may be early or late by this share of the interval.
constexpr double HELLO_JITTER = 0.15;

/// The attempts of one frame in 802.11. Fewer failures than these never raise a doubt.
constexpr unsigned MAC_ATTEMPTS = 7;

/// The one place that decides what state a link is in.
Verdict Judge(const Evidence& evidence);

/// @return the chance that a link is still as good as its quality says, after the attempts and
/// HELLOs that have gone missing since it was last heard. It falls long before Judge() is sure.
double TrustIn(const Evidence& evidence);

/// @return whether a link in this state takes packets
inline bool
IsUsable(Verdict verdict)
{
    return verdict == Verdict::GOOD;
}

/// @return the chance that all attempts of a frame fail, if each succeeds with this one
double ChanceThatAllFail(double chance);

/// @return how many tries in a row must go unheard, each heard with this chance, to rule out luck
unsigned MissesToBeSure(double chance);

/// @return that number for the frames of a neighbour, allowing for collisions
unsigned MissesToBeSure(const Evidence& evidence);

/// @return why a link is left, as the end of a sentence about it
std::string Explain(const Evidence& evidence, double lifeS);

/// Writes the verdict as a word.
std::ostream& operator<<(std::ostream& out, Verdict verdict);

} // namespace ns3::eqpo

#endif // EQPO_LINK_VERDICT_H

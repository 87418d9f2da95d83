// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-state.h"

#include "eqpo-link-budget.h"
#include "model/eqpo-times.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

/// The accepted probabilities of doubting a working link. Silence is tested about once a second,
/// and attempts with every packet.
constexpr double HELLO_FALSE_ALARM = 1e-2;
constexpr double ATTEMPT_FALSE_ALARM = 1e-4;
/// Hidden terminals interfere in bursts, during which nearly all frames on a full channel collide.
constexpr double COLLISIONS_AT_FULL_LOAD = 0.8;
constexpr unsigned MOST_MISSED_HELLOS = 20;
constexpr unsigned MOST_ATTEMPTS = 20 * MAC_ATTEMPTS;
/// A neighbour that has left must be given up before its packets have used up their resends.
constexpr unsigned MOST_UNHEARD = 5 * MAC_ATTEMPTS;
/// Serves as three priors: the odds that a link is far worse than its estimate, the least frame
/// loss on any link, and the share of its quality that such a link keeps.
constexpr double SURPRISE = 0.1;

unsigned
TriesToBeSure(double chance, double falseAlarm, unsigned least, unsigned most)
{
    const double tries = std::log(falseAlarm) / std::log1p(-std::clamp(chance, 1e-6, 1 - 1e-6));
    return static_cast<unsigned>(std::clamp<double>(std::ceil(tries), least, most));
}

double
ChanceOfNoCollision(const LinkEvidence& evidence)
{
    return 1 - COLLISIONS_AT_FULL_LOAD * evidence.load;
}

LinkState
StateOf(const LinkEvidence& evidence)
{
    // Half an interval allows for the jitter.
    const double maxSilence = MissesToBeSure(evidence) + 0.5;
    if (evidence.quietSilence > 2 * maxSilence)
    {
        return LinkState::GONE;
    }
    const bool failing =
        evidence.unanswered >= MAC_ATTEMPTS &&
        evidence.unanswered >= TriesToBeSure(evidence.quality * ChanceOfNoCollision(evidence),
                                             ATTEMPT_FALSE_ALARM,
                                             MAC_ATTEMPTS,
                                             MOST_ATTEMPTS);
    const bool hopeless = evidence.quality * MOST_ATTEMPTS < 1;
    if (failing || evidence.unheard >= MOST_UNHEARD || hopeless || evidence.unresponsive ||
        evidence.lifetimeS <= MAC_PERSISTENCE_S || evidence.silence > maxSilence)
    {
        return LinkState::DOUBTFUL;
    }
    return LinkState::GOOD;
}

/// @return the probability that a link is still as good as its quality says, given the attempts and
/// HELLOs missed since it was last heard
double
ConfidenceIn(const LinkEvidence& evidence)
{
    const double clear = ChanceOfNoCollision(evidence);
    const auto chanceOfMisses = [](double chance, double misses) {
        return std::pow(1 - std::min(chance, 1 - SURPRISE), std::max(misses, 0.0));
    };
    const double missedHellos = std::floor(evidence.silence - HELLO_JITTER);
    // Bayes' rule between chance losses on a working link, and a link that has broken.
    const double likelihood =
        chanceOfMisses(evidence.quality * clear, evidence.unheard == 0 ? 0 : evidence.unanswered) *
        chanceOfMisses(std::min(evidence.chanceToHear, clear), missedHellos);
    return std::max(SURPRISE, likelihood * (1 + SURPRISE) / (likelihood + SURPRISE));
}

} // namespace

LinkCost
CostOf(const LinkEvidence& evidence)
{
    const double quality = evidence.quality * ConfidenceIn(evidence);
    const double etx = evidence.forbidden ? HUGE_VAL : EtxOf(quality, evidence.lifetimeS);
    // The link must still be usable when the head learns of it.
    const bool lasts = evidence.lifetimeS > MIN_ROUTE_LIFETIME_S + 2 * MAC_PERSISTENCE_S;
    return {StateOf(evidence),
            quality,
            etx,
            lasts ? etx + 2 * MIN_ROUTE_LIFETIME_S / evidence.lifetimeS : HUGE_VAL};
}

double
ChanceThatAllFail(double chance)
{
    return std::pow(1 - chance, MAC_ATTEMPTS);
}

unsigned
MissesToBeSure(double chance)
{
    return TriesToBeSure(chance, HELLO_FALSE_ALARM, 2, MOST_MISSED_HELLOS);
}

unsigned
MissesToBeSure(const LinkEvidence& evidence)
{
    return MissesToBeSure(std::min(evidence.chanceToHear, ChanceOfNoCollision(evidence)));
}

std::string
Explain(const LinkEvidence& evidence)
{
    std::ostringstream text;
    text.precision(2);
    text << " is " << StateOf(evidence) << ": " << evidence.unanswered
         << " attempts unanswered, silent for " << evidence.silence << " intervals"
         << (evidence.unresponsive ? ", no answer to probes" : "");
    if (std::isfinite(evidence.lifetimeS))
    {
        text << ", its signal runs out in " << std::max(evidence.lifetimeS, 0.0) << " s";
    }
    return text.str();
}

std::ostream&
operator<<(std::ostream& out, LinkState state)
{
    constexpr std::array<const char*, 3> NAMES{"good", "doubtful", "gone"};
    return out << NAMES.at(static_cast<std::size_t>(state));
}

} // namespace ns3::eqpo

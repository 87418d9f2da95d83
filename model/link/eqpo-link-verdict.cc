// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-link-verdict.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

namespace ns3::eqpo
{

namespace
{

/// A link is judged on silence about once a second, and on its attempts with every packet.
constexpr double BAD_LUCK_IN_HELLOS = 1e-2;
constexpr double BAD_LUCK_IN_ATTEMPTS = 1e-4;
/// Hidden terminals strike in bursts. While they do, nearly all frames on a full channel collide.
constexpr double COLLISIONS_AT_FULL_LOAD = 0.8;
constexpr unsigned MOST_MISSED_HELLOS = 20;
constexpr unsigned MOST_ATTEMPTS = 20 * MAC_ATTEMPTS;
/// A neighbour that has left must be given up while its packets have resends to spare.
constexpr unsigned MOST_UNHEARD = 5 * MAC_ATTEMPTS;
/// The odds that a link is far worse than its estimate, that a frame is lost on any link, and the
/// share of its quality that such a link keeps.
constexpr double SURPRISE = 0.1;

unsigned
TriesToBeSure(double chance, double badLuck, unsigned least, unsigned most)
{
    const double tries = std::log(badLuck) / std::log1p(-std::clamp(chance, 1e-6, 1 - 1e-6));
    return static_cast<unsigned>(std::clamp<double>(std::ceil(tries), least, most));
}

double
ChanceOfNoCollision(const Evidence& evidence)
{
    return 1 - COLLISIONS_AT_FULL_LOAD * evidence.load;
}

} // namespace

double
ChanceThatAllFail(double chance)
{
    return std::pow(1 - chance, MAC_ATTEMPTS);
}

unsigned
MissesToBeSure(double chance)
{
    return TriesToBeSure(chance, BAD_LUCK_IN_HELLOS, 2, MOST_MISSED_HELLOS);
}

unsigned
MissesToBeSure(const Evidence& evidence)
{
    return MissesToBeSure(std::min(evidence.chanceToHear, ChanceOfNoCollision(evidence)));
}

Verdict
Judge(const Evidence& evidence)
{
    // Half an interval allows for the jitter.
    const double patience = MissesToBeSure(evidence) + 0.5;
    if (evidence.quietSilence > 2 * patience)
    {
        return Verdict::GONE;
    }
    const bool failing =
        evidence.unanswered >= MAC_ATTEMPTS &&
        evidence.unanswered >= TriesToBeSure(evidence.quality * ChanceOfNoCollision(evidence),
                                             BAD_LUCK_IN_ATTEMPTS,
                                             MAC_ATTEMPTS,
                                             MOST_ATTEMPTS);
    const bool hopeless = evidence.quality * MOST_ATTEMPTS < 1;
    if (failing || evidence.unheard >= MOST_UNHEARD || hopeless || evidence.mute ||
        evidence.faded || evidence.silence > patience)
    {
        return Verdict::DOUBTFUL;
    }
    return Verdict::GOOD;
}

double
TrustIn(const Evidence& evidence)
{
    const double clear = ChanceOfNoCollision(evidence);
    const auto luck = [](double chance, double misses) {
        return std::pow(1 - std::min(chance, 1 - SURPRISE), std::max(misses, 0.0));
    };
    const double missedHellos = std::floor(evidence.silence - HELLO_JITTER);
    // Bayes' rule between bad luck on a sound link, and a link that has gone.
    const double sound =
        luck(evidence.quality * clear, evidence.unheard == 0 ? 0 : evidence.unanswered) *
        luck(std::min(evidence.chanceToHear, clear), missedHellos);
    return std::max(SURPRISE, sound * (1 + SURPRISE) / (sound + SURPRISE));
}

std::string
Explain(const Evidence& evidence, double lifeS)
{
    std::ostringstream text;
    text.precision(2);
    text << " is " << Judge(evidence) << ": " << evidence.unanswered
         << " attempts unanswered, silent for " << evidence.silence << " intervals"
         << (evidence.mute ? ", no answer to probes" : "");
    if (std::isfinite(lifeS))
    {
        text << ", its signal runs out in " << std::max(lifeS, 0.0) << " s";
    }
    return text.str();
}

std::ostream&
operator<<(std::ostream& out, Verdict verdict)
{
    constexpr std::array<const char*, 3> NAMES{"good", "doubtful", "gone"};
    return out << NAMES.at(static_cast<std::size_t>(verdict));
}

} // namespace ns3::eqpo

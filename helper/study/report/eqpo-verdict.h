// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_VERDICT_H
#define EQPO_VERDICT_H

// Which of two protocols is better, and by how much.

#include "eqpo-comparison.h"

namespace ns3::eqpo
{

/// With fewer runs, the sign test cannot reach 5%.
constexpr std::size_t RUNS_FOR_VERDICT = 6;

/// What the runs at one point say of a protocol against another, in one metric.
struct Verdict
{
    /// Of the first protocol.
    enum class Outcome
    {
        BETTER,
        WORSE,
        OPEN,   ///< the runs cannot tell them apart
        TOO_FEW ///< fewer than RUNS_FOR_VERDICT runs gave both a value
    };

    Outcome outcome;
    /// Such as "by 8.9 points [2.1, 15.0]; 31 runs to 2". Empty unless one is better.
    std::string evidence;
};

/// One is better if the sign test says so at 5%, and the estimated difference agrees.
Verdict Judge(const Comparison& comparison,
              const Metric& metric,
              const Row& point,
              const std::string& protocol,
              const std::string& other);

/// @return for how many points Judge() has each outcome
std::map<Verdict::Outcome, std::size_t> JudgeAllPoints(const Comparison& comparison,
                                                       const Metric& metric,
                                                       const std::string& protocol,
                                                       const std::string& other);

/// @return the most runs that two protocols share at any of @p points
std::size_t SharedRuns(const Comparison& comparison,
                       const std::vector<Row>& points,
                       const std::string& protocol,
                       const std::string& other);

/// @return the end of a sentence on why so many @p shared runs give no verdict
std::string WhyNoVerdict(std::size_t shared);

} // namespace ns3::eqpo

#endif // EQPO_VERDICT_H

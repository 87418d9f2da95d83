// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MONTE_CARLO_H
#define EQPO_MONTE_CARLO_H

#include "helper/study/report/eqpo-statistics.h"
#include "model/optimizer/eqpo-optimizer.h"

#include <array>

namespace ns3::eqpo
{

/// An optimiser with its back-tracing depth.
struct Variant
{
    std::string algorithm;       ///< one of OptimizerNames()
    unsigned backtraceStages{0}; ///< 0 where it has no such stages
    unsigned failedSearches{2};  ///< for quantum-labels
    CircuitOptions circuit{};    ///< for the optimisers that have a circuit
};

/// A family of random networks in the paper's square. Its members are numbered.
struct Ensemble
{
    std::size_t nodes{8};                   ///< in each
    LossSum lossSum{LossSum::LINEAR};       ///< how losses add
    Dominance dominance{Dominance::STRICT}; ///< when one route beats another
    double txPowerDbm{0};                   ///< of all nodes
    /// The chance that a pair of nodes has no link; a network without a route is drawn again.
    double missingLinks{0};
    uint64_t seed{0}; ///< with a member's number, decides all about it
};

/// The names of what is measured of each run.
constexpr std::array<const char*, 6> MEASURES{"completion",
                                              "pareto_distance",
                                              "false_share",
                                              "parallel_cfe",
                                              "sequential_cfe",
                                              "front_size"};

/// For each variant, the MEASURES.
using Measures = std::vector<std::array<Sample, MEASURES.size()>>;

/// Runs each variant on the members from @p first to before @p last, and compares with the true
/// front.
/// @throws UserError if an optimiser reaches a limit
Measures MeasureAccuracy(const Ensemble& ensemble,
                         const std::vector<Variant>& variants,
                         uint64_t first,
                         uint64_t last);

/// The same, and shows each result to @p observe, with its variant's place.
Measures MeasureAccuracy(const Ensemble& ensemble,
                         const std::vector<Variant>& variants,
                         uint64_t first,
                         uint64_t last,
                         const std::function<void(std::size_t, const Result&)>& observe);

/// @return the CFE budgets at which curves are sampled
const std::vector<double>& Budgets();

/// Completion and Pareto distance of the front so far: for the parallel and the sequential count,
/// at each of Budgets().
using Curves = std::array<std::vector<std::array<Sample, 2>>, 2>;

/// Follows one variant's front as it grows, on the members from @p first to before @p last.
Curves MeasureCurves(const Ensemble& ensemble,
                     const Variant& variant,
                     uint64_t first,
                     uint64_t last);

} // namespace ns3::eqpo

#endif // EQPO_MONTE_CARLO_H

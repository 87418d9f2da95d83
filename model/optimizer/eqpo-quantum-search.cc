// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-quantum-search.h"

#include <stdexcept>

namespace ns3::eqpo
{

namespace
{

/// Both are from Boyer, Brassard, Høyer and Tapp: the second is their bound on the expected
/// iterations.
constexpr double BBHT_GROWTH = 6.0 / 5;
constexpr double BBHT_TIMEOUT = 4.5;

/// sin²((2j + 1)θ), where sin²θ is the share of marked entries.
double
SuccessProbability(double markedShare, uint32_t iterations)
{
    constexpr uint32_t FEW = 16;
    if (iterations > FEW)
    {
        return std::pow(std::sin((2.0 * iterations + 1) * std::asin(std::sqrt(markedShare))), 2);
    }
    // Chebyshev's recurrence for sin((2j + 1)θ) / sin θ is cheaper than the trigonometry.
    const double twiceCosine = 2 - 4 * markedShare;
    double previous = -1;
    double gain = 1;
    for (uint32_t j = 0; j < iterations; ++j)
    {
        previous = std::exchange(gain, twiceCosine * gain - previous);
    }
    return gain * gain * markedShare;
}

} // namespace

double
ChanceOfMarked(double markedShare, uint32_t iterations, const Rounds* rounds)
{
    const double ideal = SuccessProbability(markedShare, iterations);
    if (rounds == nullptr || rounds->gateError == 0)
    {
        return ideal;
    }
    const auto gates =
        static_cast<double>(rounds->preparation.gates + iterations * rounds->iteration.gates);
    const double faultless = std::exp(gates * std::log1p(-rounds->gateError));
    return faultless * ideal + (1 - faultless) * markedShare;
}

std::optional<uint32_t>
MeasureAfterGrover(const Oracle& oracle, uint32_t iterations, Random& random)
{
    const auto marked = static_cast<uint32_t>(oracle.marked.size());
    if (marked == 0 ||
        random.Uniform() >=
            ChanceOfMarked(static_cast<double>(marked) / oracle.entries, iterations, oracle.rounds))
    {
        return std::nullopt;
    }
    return oracle.marked[random.Below(marked)];
}

std::optional<uint32_t>
Bbht(const Oracle& oracle, TrustedSearch& search)
{
    if (oracle.rounds == nullptr &&
        search.GetOptions().circuit.backend != CircuitOptions::Backend::FORMULA)
    {
        throw std::invalid_argument("this optimiser's oracle has no circuit; use bta-eqpo, "
                                    "bta-eqpo-full or eqpo, or the back end formula");
    }
    Random& random = search.GetRandom();
    const double root = std::sqrt(oracle.entries);
    // A single entry is never iterated on, so it would never time out; one look settles it.
    const auto timeout =
        oracle.entries > 1 ? static_cast<uint32_t>(std::ceil(BBHT_TIMEOUT * root)) : 0;
    std::optional<uint32_t> found;
    uint32_t iterations = 0;
    uint32_t rounds = 0;
    double range = 1;
    do
    {
        const uint32_t j = random.Below(static_cast<uint32_t>(std::ceil(range)));
        found = MeasureAfterGrover(oracle, j, random);
        iterations += j;
        ++rounds;
        range = std::min(range * BBHT_GROWTH, root);
    } while (!found && iterations < timeout);
    search.ChargeOracle(iterations + rounds, oracle.references);
    if (oracle.rounds != nullptr)
    {
        search.ChargeCircuit(oracle.rounds->preparation, rounds);
        search.ChargeCircuit(oracle.rounds->iteration, iterations);
    }
    return found;
}

} // namespace ns3::eqpo

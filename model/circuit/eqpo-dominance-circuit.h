// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_DOMINANCE_CIRCUIT_H
#define EQPO_DOMINANCE_CIRCUIT_H

#include "eqpo-reversible.h"
#include "eqpo-search-space.h"

#include <map>

namespace ns3::eqpo::circuit
{

/// Where LoadCosts() leaves its results.
struct Loaded
{
    std::vector<Register> costs;  ///< the candidate's
    std::vector<Literal> isRoute; ///< all hold if the index names a route
    Qubit work{0};                ///< all qubits from this one on are zero
};

/**
 * The first part of the oracle. It looks up the index's survivor and the three links around its
 * position, and adds and subtracts their costs. The index is in the first qubits, and the one after
 * them is left alone.
 */
Loaded LoadCosts(Circuit& circuit, const SearchSpace& space);

/// What a search asks of each route.
struct Question
{
    /// The two searches of P-NDQIO.
    enum class Kind
    {
        UNBEATEN, ///< no reference dominates it, or has the same costs
        BETTER    ///< it dominates the one reference
    };

    Kind kind{Kind::UNBEATEN};     ///< which it is
    bool strict{false};            ///< whether to dominate is to be lower in all objectives
    std::vector<Costs> references; ///< all different
};

/// @return the answer to @p question for a route of these @p costs, without a circuit
bool Answer(const Question& question, const Costs& costs);

/**
 * The circuits of the searches in one space. The index is in the first qubits, and the mark in the
 * next. All others start and end at zero.
 */
class DominanceCircuit
{
  public:
    /// Builds the gates that load a candidate's costs, which all questions share.
    explicit DominanceCircuit(SearchSpace space);

    /// @return what the indices stand for
    const SearchSpace& Space() const
    {
        return m_space;
    }

    /// @return the gates that leave each index's costs in CostQubits()
    const Circuit& Loader() const
    {
        return m_loader;
    }

    /// @return where Loader() leaves the costs
    const std::vector<Register>& CostQubits() const
    {
        return m_loaded.costs;
    }

    /// @return X, CNOT and Toffoli gates that flip the mark of each route whose answer is yes
    Circuit Oracle(const Question& question) const;

    /// @return an even superposition of the indices with the mark in the state |->, and then so
    /// many of Grover's @p iterations
    Circuit Grover(const Question& question, uint32_t iterations) const;

    /// @return what Grover() takes before its first iteration
    Resources CountPreparation() const
    {
        return m_preparation;
    }

    /// @return what each iteration adds. No oracle is built for this: each part is counted once,
    /// for all the questions in which it recurs.
    Resources CountIteration(const Question& question);

  private:
    /// Where the comparisons keep their findings.
    struct Findings
    {
        Qubit flag;      ///< whether the candidate is better, or else whether it is known
        Register rivals; ///< how many references beat it
        Qubit work;      ///< the first qubit that is free
    };

    /// @return the qubits that @p question needs
    Findings FindingsFor(const Question& question) const;
    /// @return the comparison with one of the question's references
    Circuit Comparison(const Question& question, const Costs& reference) const;
    /// @return the gates that flip the mark, after all comparisons
    Circuit Marking(const Question& question) const;

    SearchSpace m_space;     ///< what the indices stand for
    Circuit m_loader;        ///< the first part of each oracle
    Loaded m_loaded;         ///< where that leaves its results
    Circuit m_diffusion;     ///< the inversion about the mean
    Resources m_preparation; ///< of each round
    Resources m_shared;      ///< loading, unloading and the diffusion
    /// By the question's kind, its dominance, the bits that count its rivals, and the reference.
    std::map<std::tuple<Question::Kind, bool, unsigned, Costs>, Resources> m_comparisons;
};

} // namespace ns3::eqpo::circuit

#endif // EQPO_DOMINANCE_CIRCUIT_H

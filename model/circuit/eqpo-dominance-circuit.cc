// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-dominance-circuit.h"

namespace ns3::eqpo::circuit
{

bool
Answer(const Question& question, const Costs& costs)
{
    const auto beats = [&](const Costs& a, const Costs& b, bool orEquals) {
        std::size_t better = 0;
        for (std::size_t i = 0; i < a.size(); ++i)
        {
            if (a[i] > b[i])
            {
                return false;
            }
            better += a[i] < b[i] ? 1 : 0;
        }
        return better == 0 ? orEquals : !question.strict || better == a.size();
    };
    if (question.kind == Question::Kind::BETTER)
    {
        return beats(costs, question.references.at(0), false);
    }
    const auto rulesOut = [&](const Costs& reference) { return beats(reference, costs, true); };
    return std::none_of(question.references.begin(), question.references.end(), rulesOut);
}

DominanceCircuit::DominanceCircuit(SearchSpace space)
    : m_space(std::move(space)),
      m_loaded(LoadCosts(m_loader, m_space))
{
    Qubit mark = 0;
    const Register index = Take(mark, m_space.IndexBits());
    Circuit basis;
    for (const Qubit qubit : index)
    {
        basis.Hadamard(qubit);
    }
    std::vector<Literal> zero;
    RequireValue(zero, index, 0);
    m_diffusion = basis;
    FlipWhere(m_diffusion, mark, zero, mark + 1);
    m_diffusion.Undo(basis);
    m_preparation = Grover({}, 0).Count();
    m_shared.Add(m_loader.Count(), 2);
    m_shared.Add(m_diffusion.Count());
}

DominanceCircuit::Findings
DominanceCircuit::FindingsFor(const Question& question) const
{
    const bool counts = question.kind == Question::Kind::UNBEATEN;
    Findings findings{m_loaded.work, {}, m_loaded.work + 1};
    findings.rivals = Take(findings.work, counts ? BitsFor(question.references.size()) : 0);
    return findings;
}

Circuit
DominanceCircuit::Comparison(const Question& question, const Costs& reference) const
{
    const Findings findings = FindingsFor(question);
    const bool better = question.kind == Question::Kind::BETTER;
    // The candidate is below the reference in all objectives if it is to be better, and above it if
    // it is to be beaten. Under standard dominance it may also be level with it.
    const auto inOrder = [&](Circuit& computation, Qubit& work) {
        std::vector<Literal> each;
        for (std::size_t i = 0; i < reference.size(); ++i)
        {
            const uint64_t bound = reference[i] + (better == question.strict ? 0 : 1);
            const Literal above = AtLeast(computation, m_loaded.costs[i], bound, work);
            each.push_back(better ? !above : above);
        }
        return All(computation, each, work);
    };
    Circuit circuit;
    Where(circuit, findings.work, inOrder, [&](Qubit control, Qubit work) {
        better ? circuit.Flip(findings.flag, control)
               : Increment(circuit, findings.rivals, control, work);
    });
    // Equal costs are in order under standard dominance, but no better. Under strict dominance they
    // are not in order, but known.
    if (better != question.strict)
    {
        std::vector<Literal> equal;
        for (std::size_t i = 0; i < reference.size(); ++i)
        {
            RequireValue(equal, m_loaded.costs[i], reference[i]);
        }
        FlipWhere(circuit, findings.flag, equal, findings.work);
    }
    return circuit;
}

Circuit
DominanceCircuit::Marking(const Question& question) const
{
    const Findings findings = FindingsFor(question);
    std::vector<Literal> yes = m_loaded.isRoute;
    yes.push_back({findings.flag, question.kind == Question::Kind::UNBEATEN});
    RequireValue(yes, findings.rivals, 0);
    Circuit circuit;
    FlipWhere(circuit, m_space.IndexBits(), yes, findings.work);
    return circuit;
}

Circuit
DominanceCircuit::Oracle(const Question& question) const
{
    Circuit comparisons;
    for (const Costs& reference : question.references)
    {
        comparisons.Fence();
        comparisons.Append(Comparison(question, reference));
    }
    comparisons.Fence();
    Circuit oracle = m_loader;
    oracle.Append(comparisons);
    oracle.Append(Marking(question));
    oracle.Undo(comparisons);
    oracle.Undo(m_loader);
    return oracle;
}

Circuit
DominanceCircuit::Grover(const Question& question, uint32_t iterations) const
{
    Circuit circuit;
    circuit.Flip(m_space.IndexBits());
    for (Qubit qubit = 0; qubit <= m_space.IndexBits(); ++qubit)
    {
        circuit.Hadamard(qubit);
    }
    const Circuit oracle = iterations > 0 ? Oracle(question) : Circuit();
    for (uint32_t iteration = 0; iteration < iterations; ++iteration)
    {
        for (const Circuit* part : {&oracle, &m_diffusion})
        {
            circuit.Fence();
            circuit.Append(*part);
        }
    }
    return circuit;
}

Resources
DominanceCircuit::CountIteration(const Question& question)
{
    Resources total = m_shared;
    total.Add(Marking(question).Count());
    const unsigned bits = BitsFor(question.references.size());
    for (const Costs& reference : question.references)
    {
        const auto [known, isNew] =
            m_comparisons.try_emplace({question.kind, question.strict, bits, reference});
        if (isNew)
        {
            known->second = Comparison(question, reference).Count();
        }
        total.Add(known->second, 2);
    }
    return total;
}

} // namespace ns3::eqpo::circuit

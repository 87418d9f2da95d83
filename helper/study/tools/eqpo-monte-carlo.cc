// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-monte-carlo.h"

#include "helper/study/text/eqpo-text.h"
#include "model/link/eqpo-link-model.h"
#include "model/optimizer/eqpo-accuracy.h"

#include <cmath>

namespace ns3::eqpo
{

namespace
{

/// One network with its true front.
class Member
{
  public:
    Member(const Ensemble& ensemble, uint64_t number)
        : m_ensemble(ensemble),
          m_random(ensemble.seed + ensemble.nodes, number),
          m_graph(Draw())
    {
        while ((m_truth = Run({"exact", 0}).front).empty())
        {
            m_graph = Draw();
        }
    }

    /// Every variant starts from the same random numbers, so its result does not depend on the
    /// others.
    Result Run(const Variant& variant, Options options = {}) const
    {
        options.dominance = m_ensemble.dominance;
        options.backtraceStages = variant.backtraceStages;
        options.failedSearches = variant.failedSearches;
        options.circuit = variant.circuit;
        Random random = m_random;
        Result result = Solve(variant.algorithm, m_graph, 0, m_graph.Size() - 1, options, random);
        if (result.outcome == Outcome::LIMIT_REACHED)
        {
            throw UserError(variant.algorithm + " at " + std::to_string(m_graph.Size()) +
                            " nodes: " + result.limit);
        }
        return result;
    }

    Accuracy AccuracyOf(const std::vector<Route>& front) const
    {
        return CompareFronts(front, m_truth);
    }

    /// NaN where the routes are too many to count.
    double DistanceOf(const std::vector<Route>& front) const
    {
        const bool countable = m_graph.Size() <= MAX_EXHAUSTIVE_NODES &&
                               m_ensemble.missingLinks == 0 && !front.empty();
        return countable ? ParetoDistance(m_graph, front, m_truth, m_ensemble.dominance) : NAN;
    }

  private:
    LinkGraph Draw()
    {
        LinkGraph graph = MakeLinkGraph(DrawPaperSites(m_ensemble.nodes, m_random),
                                        m_ensemble.txPowerDbm,
                                        m_ensemble.lossSum);
        for (NodeIndex a = 0; m_ensemble.missingLinks > 0 && a < graph.Size(); ++a)
        {
            for (NodeIndex b = 0; b < a; ++b)
            {
                if (m_random.Uniform() < m_ensemble.missingLinks)
                {
                    graph.RemoveLink(a, b);
                    graph.RemoveLink(b, a);
                }
            }
        }
        return graph;
    }

    const Ensemble& m_ensemble;
    Random m_random;
    LinkGraph m_graph;
    std::vector<Route> m_truth;
};

} // namespace

Measures
MeasureAccuracy(const Ensemble& ensemble,
                const std::vector<Variant>& variants,
                uint64_t first,
                uint64_t last)
{
    return MeasureAccuracy(ensemble, variants, first, last, [](std::size_t, const Result&) {});
}

Measures
MeasureAccuracy(const Ensemble& ensemble,
                const std::vector<Variant>& variants,
                uint64_t first,
                uint64_t last,
                const std::function<void(std::size_t, const Result&)>& observe)
{
    Measures measures(variants.size());
    for (uint64_t number = first; number < last && !variants.empty(); ++number)
    {
        const Member member(ensemble, number);
        for (std::size_t i = 0; i < variants.size(); ++i)
        {
            const Result result = member.Run(variants[i]);
            observe(i, result);
            const Accuracy accuracy = member.AccuracyOf(result.front);
            const std::array values{accuracy.completion,
                                    member.DistanceOf(result.front),
                                    accuracy.falseShare,
                                    result.spent.parallel,
                                    result.spent.sequential,
                                    static_cast<double>(result.front.size())};
            for (std::size_t measure = 0; measure < values.size(); ++measure)
            {
                measures[i].at(measure).Add(values.at(measure));
            }
        }
    }
    return measures;
}

const std::vector<double>&
Budgets()
{
    static const std::vector<double> budgets = [] {
        constexpr int PER_DECADE = 10;
        std::vector<double> steps;
        for (int step = PER_DECADE; step <= 6 * PER_DECADE; ++step)
        {
            steps.push_back(std::round(std::pow(10, static_cast<double>(step) / PER_DECADE)));
        }
        return steps;
    }();
    return budgets;
}

Curves
MeasureCurves(const Ensemble& ensemble, const Variant& variant, uint64_t first, uint64_t last)
{
    Curves curves;
    for (auto& curve : curves)
    {
        curve.resize(Budgets().size());
    }
    for (uint64_t number = first; number < last; ++number)
    {
        const Member member(ensemble, number);
        std::vector<Route> before;
        std::array<std::size_t, 2> next{};
        // The front as it was before a change holds for all budgets that do not cover the change.
        const auto record = [&](const std::vector<Route>& front, const Cfe& spent) {
            std::optional<std::pair<double, double>> values;
            for (std::size_t count = 0; count < curves.size(); ++count)
            {
                for (std::size_t& step = next.at(count);
                     step < Budgets().size() &&
                     Budgets()[step] < (count == 0 ? spent.parallel : spent.sequential);
                     ++step)
                {
                    if (!values)
                    {
                        values.emplace(member.AccuracyOf(before).completion,
                                       member.DistanceOf(before));
                    }
                    curves.at(count)[step][0].Add(values->first);
                    curves.at(count)[step][1].Add(values->second);
                }
            }
            before = front;
        };
        Options options;
        options.onFrontChanged = record;
        member.Run(variant, options);
        record({}, {INFINITY, INFINITY});
    }
    return curves;
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-planner.h"

#include "model/optimizer/eqpo-optimizer.h"

#include "ns3/fatal-impl.h"
#include "ns3/log.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <utility>

namespace ns3::eqpo
{

NS_LOG_COMPONENT_DEFINE("EqpoPlanner");

namespace
{

/// Outlasts a flow's entry at the head, so that a flow which pauses finds its front again.
constexpr double PLAN_LIFETIME_INTERVALS = 30;

/// The growth in stretch that renews a front. It is below the default hysteresis, so that a stale
/// front never keeps a flow from a better route.
constexpr double NOTABLE_STRETCH = 1.1;

/// The same for energy, 1 dB. Under power control it varies far more than the ETX does.
constexpr double NOTABLE_ENERGY_STRETCH = 1.26;

/// Later than any simulation ends, and far from the end of ns-3's clock.
constexpr double LONGEST_COMPUTATION_S = 1e5;

std::vector<Candidate>
Evaluate(const NetworkView& view, const std::vector<Candidate>& routes, uint32_t bytes)
{
    std::vector<Candidate> front;
    for (const Candidate& old : routes)
    {
        if (auto route = view.Evaluate(old.path, bytes, old.margins))
        {
            route->fallback = old.fallback;
            front.push_back(std::move(*route));
        }
    }
    return front;
}

double
StretchOf(const std::vector<Candidate>& front, const Candidate& cheapest)
{
    double fewest = INFINITY;
    for (const Candidate& route : front)
    {
        fewest = std::min(fewest, route.transmissions);
    }
    return fewest / cheapest.transmissions;
}

double
EnergyStretchOf(const std::vector<Candidate>& front,
                const NetworkView& view,
                const NetworkView::Problem& problem)
{
    double least = INFINITY;
    for (const Candidate& route : front)
    {
        least = std::min(least, route.energyJ);
    }
    return least / std::max(view.LeastEnergyJ(problem), std::numeric_limits<double>::min());
}

/// Supplies the optima of the single objectives if the optimiser was stopped before it found a
/// route.
void
AddOptima(const LinkGraph& graph, Random& random, Result& result)
{
    const Result optima = Solve("optima", graph, 0, graph.Size() - 1, Options(), random);
    result.front = optima.front;
    result.spent.parallel += optima.spent.parallel;
    result.spent.sequential += optima.spent.sequential;
}

/// @return the share of the exact front's routes whose cost is in @p front, which is sorted; NaN if
/// the exact solver reaches a limit
double
CompletionOf(const std::vector<Route>& front, const LinkGraph& graph, const Settings& settings)
{
    if (front.empty())
    {
        return 0;
    }
    Options options;
    options.dominance = ParseDominance(settings.dominance);
    Random unused(0);
    const Result exact = Solve("exact", graph, 0, graph.Size() - 1, options, unused);
    if (exact.outcome != Outcome::FINISHED)
    {
        return NAN;
    }
    const auto cheaper = [](const Route& a, const Route& b) {
        return IsLowerIn(DELAY_OBJECTIVE, a.cost, b.cost);
    };
    const auto found =
        std::count_if(exact.front.begin(), exact.front.end(), [&](const Route& best) {
            return std::binary_search(front.begin(), front.end(), best, cheaper);
        });
    return static_cast<double>(found) / static_cast<double>(exact.front.size());
}

/// Ends the program if the optimiser fails. That is the fault of the user's code, so unlike
/// NS_FATAL_ERROR this gives the cause alone, and no core dump.
Result
SolveOrExit(const Settings& settings, const LinkGraph& graph, Random& random)
{
    try
    {
        return Solve(settings.optimizer, graph, 0, graph.Size() - 1, OptionsFrom(settings), random);
    }
    catch (const std::exception& error)
    {
        std::cout.flush();
        std::cerr << "eqpo: at " << Simulator::Now().GetSeconds() << " s, " << error.what() << '\n';
        FatalImpl::FlushStreams();
        std::fflush(nullptr);
        std::_Exit(EXIT_FAILURE);
    }
}

} // namespace

Options
OptionsFrom(const Settings& settings)
{
    Options options;
    options.dominance = ParseDominance(settings.dominance);
    options.backtraceStages = settings.backtraceStages;
    options.failedSearches = settings.failedSearches;
    options.maxFrontSize = settings.maxFrontSize;
    options.circuit = {ParseBackend(settings.backend), settings.circuitBits, settings.gateError};
    if (options.circuit.backend == CircuitOptions::Backend::FORMULA &&
        (settings.gateError > 0 || settings.toffoliTime.IsStrictlyPositive()))
    {
        options.circuit.backend = CircuitOptions::Backend::COUNTED;
    }
    if (settings.cfeBudget > 0)
    {
        (settings.cfeCount == "parallel" ? options.budget.parallel : options.budget.sequential) =
            settings.cfeBudget;
    }
    return options;
}

Planner::Planner(Context& context, std::function<void(Time)> onReady)
    : m_context(context),
      m_onReady(std::move(onReady))
{
}

std::vector<Candidate>
Planner::FrontOf(const NetworkView& view, const NetworkView::Problem& problem)
{
    const auto cheapest = view.Evaluate(view.Cheapest(problem.from, problem.to));
    if (!cheapest)
    {
        return {};
    }
    const Time now = Simulator::Now();
    const bool powers = problem.powers && problem.measured && view.OffersPowers();
    Plan& plan = m_plans.Keep({problem.from, problem.to, problem.measured, powers},
                              m_context.settings.Intervals(PLAN_LIFETIME_INTERVALS));
    const auto adopt = [&] {
        if (plan.next && plan.readyAt <= now)
        {
            plan.routes = *std::exchange(plan.next, std::nullopt);
        }
        return Evaluate(view, plan.routes, problem.bytes);
    };
    std::vector<Candidate> front = adopt();
    const bool outdated =
        front.empty() || view.SumOfAddedValues() != plan.addedValues ||
        StretchOf(front, *cheapest) > NOTABLE_STRETCH * plan.stretch ||
        (powers &&
         EnergyStretchOf(front, view, problem) > NOTABLE_ENERGY_STRETCH * plan.energyStretch) ||
        now - plan.readyAt > m_context.settings.Intervals(m_context.settings.frontAgeIntervals);
    if (outdated && !plan.next)
    {
        Compute(view, problem, *cheapest, plan);
        front = adopt();
    }
    if (plan.next)
    {
        m_onReady(plan.readyAt - now);
    }
    return front;
}

Time
Planner::TimeFor(const Cfe& work, uint64_t toffolis, double wallS) const
{
    const Settings& settings = m_context.settings;
    const double cfes = settings.cfeCount == "parallel" ? work.parallel : work.sequential;
    const double gatesS = static_cast<double>(toffolis) * settings.toffoliTime.GetSeconds();
    const double totalS =
        cfes * settings.cfeTime.GetSeconds() + gatesS + wallS * settings.wallTimeFactor;
    return Seconds(std::min(totalS, LONGEST_COMPUTATION_S));
}

Time
Planner::Occupy(const Cfe& work, uint64_t toffolis, double wallS)
{
    return m_busyUntil = std::max(m_busyUntil, Simulator::Now()) + TimeFor(work, toffolis, wallS);
}

void
Planner::Compute(const NetworkView& view,
                 const NetworkView::Problem& problem,
                 const Candidate& cheapest,
                 Plan& plan)
{
    const Settings& settings = m_context.settings;
    NodePath nodes;
    const LinkGraph graph = view.GraphFor(problem, settings.minLinkQuality, nodes);
    Random random(m_context.searchSeeds->GetInteger(0, UINT32_MAX - 1));
    Result result = SolveOrExit(settings, graph, random);
    if (result.outcome == Outcome::LIMIT_REACHED)
    {
        NS_LOG_WARN(result.limit);
        m_context.traces.limitReached(result.limit);
    }
    const double ownCfe =
        settings.cfeCount == "parallel" ? result.spent.parallel : result.spent.sequential;
    const double completion =
        settings.measuresCompletion ? CompletionOf(result.front, graph, settings) : NAN;
    const bool fallback = result.front.empty();
    if (fallback)
    {
        AddOptima(graph, random, result);
    }

    plan.next.emplace();
    for (const Route& route : result.front)
    {
        Candidate& candidate = plan.next->emplace_back();
        for (const NodeIndex node : route.nodes)
        {
            candidate.path.push_back(nodes.at(node));
        }
        candidate.fallback = fallback;
        candidate.margins = view.MarginsOf(candidate.path, route.choices);
    }

    const FrontRecord record{nodes.front(),
                             nodes.back(),
                             Evaluate(view, *plan.next, problem.bytes),
                             result.spent.parallel,
                             result.spent.sequential,
                             TimeFor(result.spent, result.circuit.toffolis, result.seconds),
                             static_cast<bool>(settings.oracle),
                             problem.measured,
                             result.circuit,
                             fallback,
                             ownCfe,
                             completion};
    plan.readyAt = Occupy(result.spent, result.circuit.toffolis, result.seconds);
    plan.addedValues = view.SumOfAddedValues();
    plan.stretch = StretchOf(record.front, cheapest);
    plan.energyStretch = graph.HasChoices() ? EnergyStretchOf(record.front, view, problem) : 1;
    NS_LOG_INFO(record.from << " to " << record.to << ": " << record.front.size() << " routes for "
                            << record.parallelCfe << " parallel CFEs");
    m_context.traces.frontComputed(record);
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

// MODQO chooses the routes of several flows together. This is a reconstruction from the abstract of
// Alanis et al. (2016), and could not be checked against the paper.

#include "eqpo-quantum-search.h"

#include <map>

namespace ns3::eqpo
{

namespace
{

using Fronts = std::vector<std::vector<Route>>;

/// Rounds costs to whole steps, so that sums are exact and their order cannot make or break a tie.
Fronts
OnGrid(Fronts fronts, const LinkGraph& graph)
{
    constexpr double STEPS = 0x1p46;
    for (std::size_t i = 0; i < graph.Objectives().size(); ++i)
    {
        double step = std::numeric_limits<double>::min();
        for (const std::vector<Route>& front : fronts)
        {
            for (const Route& route : front)
            {
                step = std::max(step, route.cost[i] / STEPS);
            }
        }
        // With a power of two, hop counts stay exact.
        step = std::exp2(std::ceil(std::log2(step)));
        for (std::vector<Route>& front : fronts)
        {
            for (Route& route : front)
            {
                auto& values = route.cost.values;
                values[i] = i == DELAY_OBJECTIVE ? std::ceil(values[i] / step)
                                                 : std::round(values[i] / step);
                // The power takes the place of the error ratio too, which changes neither
                // dominance.
                values[0] = i == 1 && graph.HasBuiltInObjectives() ? values[1] : values[0];
            }
        }
    }
    return fronts;
}

Combination
CombinationOf(std::vector<Route> routes, const LinkGraph& graph)
{
    Combination combination{std::move(routes)};
    std::map<NodeIndex, double> loads;
    double total = 0;
    for (const Route& route : combination.routes)
    {
        graph.Extend(combination.cost, route.cost);
        for (std::size_t i = 1; i < route.Hops(); ++i, ++total)
        {
            ++loads[route.nodes[i]];
        }
    }
    double entropy = 0;
    for (const auto& [relay, load] : loads)
    {
        entropy += load / total * std::log(total / load);
    }
    combination.balance = total > 0 ? entropy / std::log(graph.Size()) : 1;
    return combination;
}

/// Adds one step's work to the whole, and takes it from the budget.
std::vector<Route>
Account(Result step, JointResult& result, Options& options)
{
    result.spent = {result.spent.parallel + step.spent.parallel,
                    result.spent.sequential + step.spent.sequential};
    options.budget = {options.budget.parallel - step.spent.parallel,
                      options.budget.sequential - step.spent.sequential};
    if (result.outcome == Outcome::FINISHED)
    {
        result.outcome = step.outcome;
        result.limit = step.limit;
    }
    return std::move(step.front);
}

/// P-NDQIO sees a combination as a route, whose relays are the indices of the chosen routes.
void
Merge(const std::vector<Route>& earlier, const std::vector<Route>& front, TrustedSearch& search)
{
    RouteDatabase database(search, "a merged set of combinations");
    for (Route combination : earlier)
    {
        combination.nodes.push_back(0);
        for (std::size_t i = 0; i < front.size(); ++i)
        {
            combination.nodes[combination.Hops() - 1] = static_cast<NodeIndex>(i);
            Cost cost = combination.cost;
            search.Graph().Extend(cost, front[i].cost);
            database.Add(combination, cost);
        }
    }
    Pndqio(database, search);
}

JointResult
MergeAll(const Fronts& fronts,
         const LinkGraph& graph,
         Options options,
         Random& random,
         JointResult result)
{
    const auto any = [&](auto holds) { return std::any_of(fronts.begin(), fronts.end(), holds); };
    if (fronts.empty() || any([](const auto& front) { return front.empty(); }))
    {
        return result;
    }
    if (fronts.size() > MAX_JOINT_FLOWS ||
        any([](const auto& front) { return front.size() > UINT16_MAX; }))
    {
        result.outcome = Outcome::LIMIT_REACHED;
        result.limit = "there are " + std::to_string(fronts.size()) + " flows, and the limit is " +
                       std::to_string(MAX_JOINT_FLOWS) + " with 65535 routes each";
    }
    options.onFrontChanged = nullptr;
    const LinkGraph none(2, graph.Objectives());
    std::vector<Route> combinations{Route{{0, 0}}};
    for (const std::vector<Route>& front : OnGrid(fronts, graph))
    {
        if (result.outcome == Outcome::FINISHED)
        {
            const auto merge = [&](TrustedSearch& search) { Merge(combinations, front, search); };
            combinations =
                Account(TrustedSearch(none, 0, 1, options, random).Run(merge), result, options);
        }
    }
    if (result.outcome != Outcome::FINISHED || combinations.empty())
    {
        result.limit = result.limit.empty()
                           ? ""
                           : "modqo: " + result.limit + "; the routes are chosen separately";
        std::vector<Route> quickest;
        for (const std::vector<Route>& front : fronts)
        {
            quickest.push_back(*std::min_element(front.begin(), front.end()));
        }
        result.front = {CombinationOf(quickest, graph)};
        return result;
    }
    for (const Route& combination : combinations)
    {
        std::vector<Route> routes;
        for (std::size_t flow = 0; flow < fronts.size(); ++flow)
        {
            routes.push_back(fronts[flow][combination.nodes[flow + 1]]);
        }
        result.front.push_back(CombinationOf(std::move(routes), graph));
    }
    // They are in the order of delay, which so breaks ties.
    std::stable_sort(result.front.begin(), result.front.end(), [](const auto& a, const auto& b) {
        return std::round(1e12 * a.balance) > std::round(1e12 * b.balance);
    });
    return result;
}

} // namespace

JointResult
CombineFronts(const Fronts& fronts, const LinkGraph& graph, const Options& options, Random& random)
{
    return MergeAll(fronts, graph, options, random, {});
}

JointResult
SolveJointly(const LinkGraph& graph,
             const std::vector<std::pair<NodeIndex, NodeIndex>>& flows,
             const Options& options,
             Random& random,
             const std::string& optimizer)
{
    JointResult result;
    Options left = options;
    Fronts fronts;
    for (const auto& [source, destination] : flows)
    {
        fronts.push_back(
            Account(Solve(optimizer, graph, source, destination, left, random), result, left));
    }
    return MergeAll(fronts, graph, left, random, result);
}

} // namespace ns3::eqpo

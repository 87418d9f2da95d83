// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-modqo.h"

#include "eqpo-pndqio.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace ns3::eqpo
{

namespace
{

using Fronts = std::vector<std::vector<Route>>;

/// Rounds costs to whole steps, so that sums are exact and their order cannot make or break a tie.
class Grid
{
  public:
    explicit Grid(const Fronts& fronts)
    {
        constexpr double STEPS = 0x1p46;
        for (const std::vector<Route>& front : fronts)
        {
            for (const Route& route : front)
            {
                m_powerStep = std::max(m_powerStep, route.cost.loss / STEPS);
                m_delayStep = std::max(m_delayStep, route.cost.Delay() / STEPS);
            }
        }
        // With a power of two, hop counts stay exact.
        m_powerStep = std::exp2(std::ceil(std::log2(m_powerStep)));
        m_delayStep = std::exp2(std::ceil(std::log2(m_delayStep)));
    }

    /// The power stands for two of the search's three objectives, which changes neither dominance.
    Cost operator()(const Cost& cost) const
    {
        const double power = std::round(cost.loss / m_powerStep);
        return {power, power, 1, std::ceil(cost.Delay() / m_delayStep)};
    }

  private:
    double m_powerStep{std::numeric_limits<double>::min()};
    double m_delayStep{std::numeric_limits<double>::min()};
};

Combination
CombinationOf(std::vector<Route> routes, std::size_t nodes)
{
    Combination combination{std::move(routes)};
    std::map<NodeIndex, double> loads;
    double total = 0;
    for (const Route& route : combination.routes)
    {
        combination.delay += route.cost.Delay();
        combination.power += route.cost.loss;
        for (std::size_t i = 1; i + 1 < route.nodes.size(); ++i, ++total)
        {
            ++loads[route.nodes[i]];
        }
    }
    double entropy = 0;
    for (const auto& [relay, load] : loads)
    {
        entropy += load / total * std::log(total / load);
    }
    combination.balance = total > 0 ? entropy / std::log(nodes) : 1;
    return combination;
}

Combination
ChooseSeparately(const Fronts& fronts, std::size_t nodes)
{
    std::vector<Route> routes;
    for (const std::vector<Route>& front : fronts)
    {
        routes.push_back(*std::min_element(front.begin(), front.end()));
    }
    return CombinationOf(routes, nodes);
}

/// Adds one step's work to the whole, and takes it from the budget.
void
Account(const Result& step, JointResult& result, Options& options)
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
}

/// P-NDQIO sees a combination as a route, whose relays are the indices of the chosen routes.
Result
Merge(const std::vector<Route>& earlier,
      const std::vector<Route>& front,
      const Grid& grid,
      const Options& options,
      Random& random)
{
    const LinkGraph none(2);
    return Search(none, 0, 1, options, random).Run([&](Search& search) {
        RouteDatabase database(search, "a merged set of combinations");
        for (const Route& combination : earlier)
        {
            Path choices = combination.nodes;
            choices.push_back(0);
            for (std::size_t i = 0; i < front.size(); ++i)
            {
                choices[choices.size() - 2] = static_cast<NodeIndex>(i);
                database.Add(choices, combination.cost + grid(front[i].cost));
            }
        }
        Pndqio(database, search);
    });
}

JointResult
Combine(const Fronts& fronts,
        std::size_t nodes,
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
    const Grid grid(fronts);
    std::vector<Route> combinations{{{0, 0}, {0, 0, 1, 0}}};
    for (auto front = fronts.begin(); front != fronts.end() && result.outcome == Outcome::FINISHED;
         ++front)
    {
        Result step = Merge(combinations, *front, grid, options, random);
        Account(step, result, options);
        combinations = std::move(step.front);
    }
    if (result.outcome != Outcome::FINISHED || combinations.empty())
    {
        result.limit = result.limit.empty()
                           ? ""
                           : "modqo: " + result.limit + "; the routes are chosen separately";
        result.front = {ChooseSeparately(fronts, nodes)};
        return result;
    }
    for (const Route& combination : combinations)
    {
        std::vector<Route> routes;
        for (std::size_t flow = 0; flow < fronts.size(); ++flow)
        {
            routes.push_back(fronts[flow][combination.nodes[flow + 1]]);
        }
        result.front.push_back(CombinationOf(std::move(routes), nodes));
    }
    // They are in the order of delay, which so breaks ties.
    std::stable_sort(result.front.begin(),
                     result.front.end(),
                     [](const Combination& a, const Combination& b) {
                         return std::round(1e12 * a.balance) > std::round(1e12 * b.balance);
                     });
    return result;
}

} // namespace

JointResult
CombineFronts(const std::vector<std::vector<Route>>& fronts,
              std::size_t nodes,
              const Options& options,
              Random& random)
{
    return Combine(fronts, nodes, options, random, {});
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
        Result own = Solve(optimizer, graph, source, destination, left, random);
        Account(own, result, left);
        fronts.push_back(std::move(own.front));
    }
    return Combine(fronts, graph.Size(), left, random, result);
}

} // namespace ns3::eqpo

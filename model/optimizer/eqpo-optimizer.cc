// SPDX-License-Identifier: GPL-2.0-only

#include "eqpo-optimizer.h"

#include "eqpo-solvers.h"

#include <boost/algorithm/string/join.hpp>
#include <chrono>
#include <map>
#include <stdexcept>

namespace ns3::eqpo
{

namespace
{

std::map<std::string, Solver>&
Registry()
{
    static std::map<std::string, Solver> registry{{"bta-eqpo", SolveBtaEqpo},
                                                  {"bta-eqpo-full", SolveBtaEqpoFull},
                                                  {"eqpo", SolveEqpo},
                                                  {"ndqio", SolveNdqio},
                                                  {"ndqo", SolveNdqo},
                                                  {"cdp", SolveCdp},
                                                  {"exact", SolveExact},
                                                  {"quantum-labels", SolveQuantumLabels},
                                                  {"modqo", SolveQuantumLabels},
                                                  {"shortest", SolveShortest},
                                                  {"optima", SolveOptima},
                                                  {"larac", SolveLarac},
                                                  {"brute-force", SolveBruteForce}};
    return registry;
}

void
CheckCircuitOptions(const CircuitOptions& options)
{
    if (options.bits == 0 || options.bits > CircuitOptions::MAX_BITS)
    {
        throw std::invalid_argument("a circuit's costs take 1 to " +
                                    std::to_string(CircuitOptions::MAX_BITS) + " bits, not " +
                                    std::to_string(options.bits));
    }
    if (!(options.gateError >= 0 && options.gateError <= 1))
    {
        throw std::invalid_argument("the gate error must be a chance from 0 to 1");
    }
    if (options.gateError > 0 && options.backend == CircuitOptions::Backend::FORMULA)
    {
        throw std::invalid_argument("the back end formula has no gates that could fail; use "
                                    "counted or circuit");
    }
}

} // namespace

Dominance
ParseDominance(const std::string& name)
{
    if (name != "strict" && name != "standard")
    {
        throw std::invalid_argument("unknown dominance '" + name + "'; use strict or standard");
    }
    return name == "strict" ? Dominance::STRICT : Dominance::STANDARD;
}

std::vector<std::string>
BackendNames()
{
    return {"formula", "counted", "circuit"};
}

CircuitOptions::Backend
ParseBackend(const std::string& name)
{
    const std::vector<std::string> names = BackendNames();
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
    {
        throw std::invalid_argument("unknown back end '" + name +
                                    "'; use formula, counted or circuit");
    }
    return static_cast<CircuitOptions::Backend>(found - names.begin());
}

void
RegisterOptimizer(const std::string& name, Optimizer optimizer)
{
    if (!Registry().emplace(name, std::move(optimizer)).second)
    {
        throw std::invalid_argument("an optimiser called '" + name + "' already exists");
    }
}

std::vector<std::string>
OptimizerNames()
{
    std::vector<std::string> names;
    for (const auto& entry : Registry())
    {
        names.push_back(entry.first);
    }
    return names;
}

Result
Solve(const std::string& optimizer,
      const LinkGraph& graph,
      NodeIndex source,
      NodeIndex destination,
      const Options& options,
      Random& random)
{
    if (source >= graph.Size() || destination >= graph.Size() || source == destination)
    {
        throw std::invalid_argument(
            "source and destination must be two different nodes of the graph");
    }
    if (options.failedSearches == 0)
    {
        throw std::invalid_argument("a stage needs at least one failed search to end");
    }
    CheckCircuitOptions(options.circuit);
    const auto found = Registry().find(optimizer);
    if (found == Registry().end())
    {
        throw std::invalid_argument("unknown optimiser '" + optimizer + "'; use one of " +
                                    boost::join(OptimizerNames(), " "));
    }
    return TrustedSearch(graph, source, destination, options, random).Run(found->second, optimizer);
}

Result
TrustedSearch::Run(const Solver& solver, const std::string& name)
{
    constexpr std::size_t USUAL_FRONT = 32;
    m_result.front.reserve(USUAL_FRONT);
    m_name = name;
    const auto start = std::chrono::steady_clock::now();
    try
    {
        solver(*this);
    }
    catch (const Stop&)
    {
        // The outcome is recorded, and the front so far is the answer.
    }
    if (m_result.seconds == 0)
    {
        m_result.seconds =
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
    std::sort(m_result.front.begin(), m_result.front.end());
    return std::move(m_result);
}

void
TrustedSearch::Offer(const Route& route)
{
    const Path& nodes = route.nodes;
    const auto refuse = [&](const std::string& cause) {
        throw std::invalid_argument("the optimiser '" + m_name + "' offered a route that " + cause);
    };
    if (nodes.empty() || nodes.front() != Source() || nodes.back() != Destination())
    {
        refuse("does not lead from node " + std::to_string(Source()) + " to node " +
               std::to_string(Destination()));
    }
    if (route.choices.size() > route.Hops())
    {
        refuse("has more choices than hops");
    }
    for (auto to = nodes.begin() + 1; to != nodes.end(); ++to)
    {
        const LinkChoice choice = ChoiceAt(route.choices, to - nodes.begin() - 1);
        if (std::find(nodes.begin(), to, *to) != to)
        {
            refuse("visits node " + std::to_string(*to) + " twice");
        }
        if (*to >= Graph().Size() || Graph().Link(to[-1], *to, choice) == nullptr)
        {
            refuse("takes a missing link from node " + std::to_string(to[-1]) + " to node " +
                   std::to_string(*to) +
                   (choice > 0 ? " with choice " + std::to_string(choice) : ""));
        }
    }
    OfferUnchecked(Graph().RouteAlong(nodes, route.choices).value());
}

void
TrustedSearch::OfferUnchecked(const Route& route)
{
    const auto& front = m_result.front;
    const auto rival = std::find_if(front.begin(), front.end(), [&](const Route& member) {
        return Dominates(member.cost, route.cost) ||
               (member.cost[1] == route.cost[1] && member == route);
    });
    if (rival != front.end())
    {
        ChargeComparisons(static_cast<double>(rival - front.begin() + 1));
        return;
    }
    ChargeComparisons(2.0 * static_cast<double>(front.size()));
    Admit(route);
}

void
TrustedSearch::Admit(Route route)
{
    auto& front = m_result.front;
    const auto beaten = [&](const Route& member) { return Dominates(route.cost, member.cost); };
    front.erase(std::remove_if(front.begin(), front.end(), beaten), front.end());
    Append(std::move(route));
}

void
TrustedSearch::Append(Route route)
{
    const Options& options = GetOptions();
    if (m_result.front.size() >= options.maxFrontSize)
    {
        StopAtLimit("the front has passed the limit of " + std::to_string(options.maxFrontSize) +
                    " routes; use standard dominance, fewer nodes or a CFE budget");
    }
    m_result.front.push_back(std::move(route));
    if (options.onFrontChanged)
    {
        options.onFrontChanged(m_result.front, m_result.spent);
    }
}

void
TrustedSearch::StopAtLimit(std::string message)
{
    m_result.outcome = Outcome::LIMIT_REACHED;
    m_result.limit = std::move(message);
    throw Stop{};
}

void
TrustedSearch::StopAtSetSize(const char* what)
{
    StopAtLimit(
        std::string(what) + " has passed the limit of " + std::to_string(GetOptions().maxRoutes) +
        " routes; use 'exact' with standard dominance, or fewer nodes or back-tracing stages");
}

} // namespace ns3::eqpo

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_OPTIMIZER_H
#define EQPO_OPTIMIZER_H

#include "eqpo-link-graph.h"
#include "eqpo-random.h"

#include "ns3/eqpo-circuit-options.h"

#include <functional>
#include <limits>
#include <map>

namespace ns3::eqpo
{

/// Work in cost function evaluations (CFEs). One CFE is one dominance comparison.
struct Cfe
{
    double parallel{0};   ///< with the quantum comparators working side by side
    double sequential{0}; ///< one comparison after another
};

/// @return the kind called "strict" or "standard"
/// @throws std::invalid_argument for any other name
Dominance ParseDominance(const std::string& name);

/// The settings that all optimisers share.
struct Options
{
    Dominance dominance{Dominance::STANDARD}; ///< when one route beats another
    unsigned backtraceStages{2};              ///< n, the depth of BTA-EQPO's last step
    /// The optimiser stops before either count would pass this.
    Cfe budget{std::numeric_limits<double>::infinity(), std::numeric_limits<double>::infinity()};
    std::size_t maxFrontSize{50000}; ///< the most routes on a front
    std::size_t maxRoutes{4000000};  ///< the most routes, whole or partial, in a working set
    /// If set, sees the front so far, and the work that it took, after each change.
    std::function<void(const std::vector<Route>&, const Cfe&)> onFrontChanged;
    /// So many failed searches in a row end a stage of quantum-labels.
    unsigned failedSearches{2};
    CircuitOptions circuit{}; ///< whether the oracle is a circuit, and of what kind
};

/// Why an optimiser ended.
enum class Outcome
{
    FINISHED,     ///< it ran to its end
    BUDGET_SPENT, ///< it reached Options::budget
    LIMIT_REACHED ///< the problem is too large for it; see Result::limit
};

/// An optimiser's answer.
struct Result
{
    std::vector<Route> front;           ///< sorted; the front so far unless FINISHED
    Cfe spent;                          ///< the work done
    Outcome outcome{Outcome::FINISHED}; ///< why it ended
    std::string limit;                  ///< names the limit reached, and what to use instead
    circuit::Resources circuit{};       ///< of all searches together; zero without a circuit
    double seconds{0}; ///< the wall time that it took, which differs from run to run
};

class Search;

/// An optimiser reads the problem from a Search, and offers routes to it.
using Optimizer = std::function<void(Search&)>;

/**
 * Makes an optimiser known by name to Solve() and to the cluster head's Optimizer attribute.
 * Call it before other threads solve.
 * @throws std::invalid_argument if the name is taken
 */
void RegisterOptimizer(const std::string& name, Optimizer optimizer);

/// A program that reads a line of JSON for each problem, and answers with a line of routes.
struct ExternalProgram
{
    std::vector<std::string> command; ///< the program and its arguments; no shell sees them
    double timeoutS{60}; ///< the wall time that an answer may take; the first includes the start
};

/**
 * Like RegisterOptimizer(), for an optimiser in another process. Each thread starts the program for
 * its first problem, and keeps it for the others.
 * @throws std::invalid_argument if the name is taken, the command empty or the time not positive
 */
void RegisterExternalOptimizer(const std::string& name, const ExternalProgram& program);

/// @return the programs that have been registered, by their optimisers' names
const std::map<std::string, ExternalProgram>& ExternalOptimizers();

/// @return the names of all optimisers, sorted
std::vector<std::string> OptimizerNames();

/**
 * Finds the Pareto-optimal routes between two nodes. The front is empty if there is no route.
 * @throws std::invalid_argument for an unknown optimiser or node, if both nodes are the same, or as
 * Search::Offer() does
 * @throws std::runtime_error with the name and the cause, if an external optimiser fails
 */
Result Solve(const std::string& optimizer,
             const LinkGraph& graph,
             NodeIndex source,
             NodeIndex destination,
             const Options& options,
             Random& random);

/// The most flows whose routes are chosen together.
constexpr std::size_t MAX_JOINT_FLOWS = 64;

/// One route for each flow.
struct Combination
{
    std::vector<Route> routes; ///< in the order of the flows
    Cost cost{};               ///< theirs, combined as a route's links are
    /// The entropy of the routes that each relay carries, over the logarithm of the number of
    /// nodes. Without any relay it is 1.
    double balance{1};
};

/// MODQO's answer.
struct JointResult
{
    /**
     * The combinations that are Pareto-optimal in all objectives but the first built-in one, the
     * best balanced first. Unless FINISHED, there is just one, of each flow's own route with the
     * least delay. There is none if a flow has no route.
     */
    std::vector<Combination> front;
    Cfe spent;                          ///< the work done
    Outcome outcome{Outcome::FINISHED}; ///< why it ended
    std::string limit;                  ///< names the limit reached
};

/**
 * Merges the fronts of the flows one at a time, and filters each merged database by quantum search.
 * The limits are MAX_JOINT_FLOWS, and Options::maxFrontSize combinations.
 * @param graph gives the objectives and the number of nodes; its links are not read
 */
JointResult CombineFronts(const std::vector<std::vector<Route>>& fronts,
                          const LinkGraph& graph,
                          const Options& options,
                          Random& random);

/**
 * Finds the front of each flow with @p optimizer, and combines them. The budget is for all of it.
 * @param flows each with its source and destination
 * @throws std::invalid_argument as Solve() does
 */
JointResult SolveJointly(const LinkGraph& graph,
                         const std::vector<std::pair<NodeIndex, NodeIndex>>& flows,
                         const Options& options,
                         Random& random,
                         const std::string& optimizer = "quantum-labels");

} // namespace ns3::eqpo

#endif // EQPO_OPTIMIZER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef EQPO_MODQO_H
#define EQPO_MODQO_H

// MODQO chooses the routes of several flows together. This is a reconstruction from the abstract of
// Alanis et al. (2016), and could not be checked against the paper.

#include "eqpo-optimizer.h"

namespace ns3::eqpo
{

/// The most flows whose routes are chosen together.
constexpr std::size_t MAX_JOINT_FLOWS = 64;

/// One route for each flow.
struct Combination
{
    /// In the order of the flows.
    std::vector<Route> routes;
    /// The sum of their Cost::Delay().
    double delay{0};
    /// The sum of their Cost::loss.
    double power{0};
    /// The entropy of the routes that each relay carries, over the logarithm of the number of
    /// nodes. Without any relay it is 1.
    double balance{1};
};

/// MODQO's answer.
struct JointResult
{
    /**
     * The combinations that are Pareto-optimal in delay and power, the best balanced first. Unless
     * FINISHED, there is just one, of each flow's own route with the least delay. There is none if
     * a flow has no route.
     */
    std::vector<Combination> front;
    Cfe spent;
    Outcome outcome{Outcome::FINISHED};
    /// Names the limit reached.
    std::string limit;
};

/**
 * Merges the fronts of the flows one at a time, and filters each merged database by quantum search.
 * The limits are MAX_JOINT_FLOWS, and Options::maxFrontSize combinations.
 * @param nodes how many the network has
 */
JointResult CombineFronts(const std::vector<std::vector<Route>>& fronts,
                          std::size_t nodes,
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

#endif // EQPO_MODQO_H

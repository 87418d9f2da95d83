// SPDX-License-Identifier: GPL-2.0-only

#include "model/optimizer/eqpo-optimizer.h"

#include <gmock/gmock.h>

namespace ns3::eqpo
{

namespace
{

/// Answers with both routes of a triangle, if it is told of the objectives as they are.
constexpr const char* TRIANGLE_SCRIPT = R"(
import json, sys
for line in sys.stdin:
    problem = json.loads(line)
    assert problem["objectives"] == ["price", 'a "risk"']
    assert problem["combine"] == ["sum", "max"]
    assert {"from": 0, "to": 1, "costs": [0.1 + 0.2, 1e-300]} in problem["links"]
    print(json.dumps({"routes": [[0, 2], [0, 1, 2]]}), flush=True)
)";

} // namespace

TEST(ExternalOptimizer, GetsAnyObjectivesExactlyAndStartsAgainAfterAFault)
{
    // Names are registered for good, and other tests try every optimiser.
    const auto passes = [] {
        RegisterExternalOptimizer("triangle", {{"python3", "-c", TRIANGLE_SCRIPT}});
        LinkGraph graph(3, {{"price"}, {"a \"risk\"", Combine::MAX}});
        graph.SetCost(0, 1, {0.1 + 0.2, 1e-300});
        graph.SetCost(1, 2, {1, 2});
        graph.SetCost(0, 2, {1, 3});
        Random random(1);
        EXPECT_THROW(Solve("triangle", graph, 0, 1, Options(), random), std::invalid_argument);
        const Result result = Solve("triangle", graph, 0, 2, Options(), random);
        EXPECT_EQ(result.front.size(), 2U);
        EXPECT_EQ(result.front.at(1).cost, Cost({0.1 + 0.2 + 1, 2}));
        EXPECT_GT(result.seconds, 0);
        return !testing::Test::HasFailure();
    };
    EXPECT_EXIT(std::exit(passes() ? 0 : 1), testing::ExitedWithCode(0), "");
}

TEST(ExternalOptimizer, NeedsAProgramAndATimeLimit)
{
    EXPECT_THROW(RegisterExternalOptimizer("none", {}), std::invalid_argument);
    EXPECT_THROW(RegisterExternalOptimizer("none", {{"true"}, 0}), std::invalid_argument);
    EXPECT_THAT(OptimizerNames(), testing::Not(testing::Contains("none")));
}

} // namespace ns3::eqpo

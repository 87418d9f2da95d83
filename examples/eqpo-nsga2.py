#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""An external optimiser: NSGA-II, from pymoo. See doc/external.rst.

A genome is a route, padded with -1. The first generation consists of random walks. Crossover swaps
the tails of two routes, and mutation replaces a stretch by a new walk, so every genome stays a
loop-free route of the network.
"""

import argparse
import json
import random
import sys
import time
from typing import Any, Dict, Iterable, List

from pymoo.algorithms.moo.nsga2 import NSGA2  # type: ignore[import]
from pymoo.config import Config  # type: ignore[import]
from pymoo.core.crossover import Crossover  # type: ignore[import]
from pymoo.core.mutation import Mutation  # type: ignore[import]
from pymoo.core.problem import ElementwiseProblem  # type: ignore[import]
from pymoo.core.sampling import Sampling  # type: ignore[import]
from pymoo.optimize import minimize  # type: ignore[import]

Json = Dict[str, Any]
Route = List[int]


def route_of(genome: Iterable[float]) -> Route:
    return [int(node) for node in genome if node >= 0]


class Routing(ElementwiseProblem):  # type: ignore[misc]
    def __init__(self, problem: Json) -> None:
        super().__init__(n_var=problem["nodes"], n_obj=len(problem["objectives"]))
        self.source: int = problem["source"]
        self.destination: int = problem["destination"]
        self.rules: List[str] = problem["combine"]
        self.random = random.Random(problem["seed"])
        self.links: List[Dict[int, List[float]]] = [{} for _ in range(problem["nodes"])]
        for link in problem["links"]:
            self.links[link["from"]][link["to"]] = link["costs"]

    def genome_of(self, route: Route) -> List[int]:
        return route + [-1] * (len(self.links) - len(route))

    def walk(self, start: int, end: int, avoiding: Iterable[int] = ()) -> Route:
        """Steps back from dead ends, so it gives an empty list only if there is no route."""
        route, visited = [start], {start, *avoiding}
        while route and route[-1] != end:
            onward = [node for node in self.links[route[-1]] if node not in visited]
            if onward:
                ends = end in onward and self.random.random() < 0.5
                route.append(end if ends else self.random.choice(onward))
                visited.add(route[-1])
            else:
                route.pop()
        return route

    def _evaluate(self, x: Iterable[float], out: Json, *args: Any, **kwargs: Any) -> None:
        route = route_of(x)
        hops = [self.links[a][b] for a, b in zip(route, route[1:])]
        out["F"] = [sum(values) if rule == "sum" else max(values)
                    for rule, values in zip(self.rules, zip(*hops))]


class RandomWalks(Sampling):  # type: ignore[misc]
    def _do(self, problem: Routing, n_samples: int, **kwargs: Any) -> List[List[int]]:
        return [problem.genome_of(problem.walk(problem.source, problem.destination))
                for _ in range(n_samples)]


class SwapTails(Crossover):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(n_parents=2, n_offsprings=2)

    @staticmethod
    def join(problem: Routing, first: Route, second: Route) -> Route:
        """Follows the first route, and goes over to the second by a link that makes no loop."""
        routes = [first[:i + 1] + second[j:]
                  for i in range(len(first) - 1) for j in range(1, len(second))
                  if second[j] in problem.links[first[i]]]
        return problem.random.choice([route for route in routes if len(set(route)) == len(route)])

    def _do(self, problem: Routing, parents: Any, **kwargs: Any) -> Any:
        children = parents.copy()
        for mating in range(parents.shape[1]):
            a, b = map(route_of, parents[:, mating])
            children[0, mating] = problem.genome_of(self.join(problem, a, b))
            children[1, mating] = problem.genome_of(self.join(problem, b, a))
        return children


class Detour(Mutation):  # type: ignore[misc]
    def _do(self, problem: Routing, genomes: Any, **kwargs: Any) -> Any:
        mutants = genomes.copy()
        for mutant in mutants:
            route = route_of(mutant)
            start = problem.random.randrange(len(route) - 1)
            end = min(start + problem.random.randint(1, 3), len(route) - 1)
            before, after = route[:start], route[end + 1:]
            stretch = problem.walk(route[start], route[end], avoiding=before + after)
            mutant[:] = problem.genome_of(before + stretch + after)
        return mutants


def solve(problem: Json, population: int, generations: int) -> Json:
    routing = Routing(problem)
    if not routing.walk(routing.source, routing.destination):
        return {"routes": []}
    algorithm = NSGA2(pop_size=population, sampling=RandomWalks(), crossover=SwapTails(),
                      mutation=Detour(prob=0.5), eliminate_duplicates=True)
    result = minimize(routing, algorithm, ("n_gen", generations), seed=problem["seed"])
    return {"routes": [route_of(genome) for genome in result.opt.get("X")],
            "work": result.algorithm.evaluator.n_eval}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--population", type=int, default=40, help="the most routes on a front")
    parser.add_argument("--generations", type=int, default=25)
    options = parser.parse_args()
    # pymoo would print this to the standard output, which is for the answers alone.
    Config.warnings["not_compiled"] = False
    for line in sys.stdin:
        start = time.perf_counter()
        answer = solve(json.loads(line), options.population, options.generations)
        print(json.dumps({**answer, "seconds": time.perf_counter() - start}), flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""An external optimiser: QAOA, on Qiskit's simulator Aer. See doc/external.rst.

Each link is a qubit, which is 1 if the route takes it. The Hamiltonian is a weighted sum of the
links' costs, with a penalty at each node where the flow is not conserved. One circuit is trained
for each objective, and one for their mean. Only the shots of the trained circuits give routes, and
a shot that is no route is not repaired.
"""

import argparse
import itertools
import json
import random
import sys
import time
from collections import defaultdict
from typing import Any, Dict, List, Optional, Sequence, Tuple

from qiskit import QuantumCircuit  # type: ignore[import]
from qiskit_aer import AerSimulator  # type: ignore[import]
from scipy.optimize import minimize  # type: ignore[import]

Json = Dict[str, Any]
Route = Tuple[int, ...]

# Training minimises the mean energy of this share of the shots, the lowest (the CVaR).
BEST_SHARE = 0.1


class Network:
    def __init__(self, problem: Json) -> None:
        self.source: int = problem["source"]
        self.destination: int = problem["destination"]
        # By qubit. No route enters the source or leaves the destination.
        self.links: List[Json] = [link for link in problem["links"] if link["to"] != self.source
                                  and link["from"] != self.destination]

    def fewest_hops(self) -> Optional[List[int]]:
        """Gives the qubits of some route. It sets the scale of the costs, and is no answer."""
        reached: Dict[int, List[int]] = {self.source: []}
        queue = [self.source]
        for node in queue:
            for qubit, link in enumerate(self.links):
                if link["from"] == node and link["to"] not in reached:
                    reached[link["to"]] = [*reached[node], qubit]
                    queue.append(link["to"])
        return reached.get(self.destination)

    def route_of(self, shot: int) -> Optional[Route]:
        """Gives the route, if the links of the shot are one and nothing else."""
        chosen = [link for qubit, link in enumerate(self.links) if shot >> qubit & 1]
        onward = {link["from"]: link["to"] for link in chosen}
        route = [self.source]
        while route[-1] in onward:
            route.append(onward.pop(route[-1]))
        whole = route[-1] == self.destination and len(route) == len(chosen) + 1
        return tuple(route) if whole else None


class Hamiltonian:
    """A quadratic function of the links' bits, but for a constant."""

    def __init__(self, network: Network, costs: Sequence[float]) -> None:
        self.linear = list(costs)
        self.quadratic: Dict[Tuple[int, int], float] = defaultdict(float)
        signs: Dict[int, List[Tuple[int, int]]] = defaultdict(list)
        for qubit, link in enumerate(network.links):
            signs[link["from"]].append((qubit, 1))
            signs[link["to"]].append((qubit, -1))
        # Each node adds (links out - links in - supply) squared.
        for node, terms in signs.items():
            supply = (node == network.source) - (node == network.destination)
            for qubit, sign in terms:
                self.linear[qubit] += 1 - 2 * supply * sign
            for (a, sign_a), (b, sign_b) in itertools.combinations(terms, 2):
                self.quadratic[a, b] += 2 * sign_a * sign_b

    def energy(self, shot: int) -> float:
        return (sum(value for qubit, value in enumerate(self.linear) if shot >> qubit & 1) +
                sum(value for (a, b), value in self.quadratic.items() if shot >> a & shot >> b & 1))

    def circuit(self, angles: Sequence[float]) -> Any:
        """Takes two angles for each layer. A bit x is (1 - Z) / 2."""
        fields = [-value / 2 for value in self.linear]
        for pair, value in self.quadratic.items():
            for qubit in pair:
                fields[qubit] -= value / 4
        circuit = QuantumCircuit(len(fields))
        circuit.h(circuit.qubits)
        for gamma, beta in zip(angles[::2], angles[1::2]):
            for qubit, field in enumerate(fields):
                circuit.rz(2 * gamma * field, qubit)
            for (a, b), value in self.quadratic.items():
                circuit.rzz(gamma * value / 2, a, b)
            circuit.rx(-2 * beta, circuit.qubits)
        circuit.measure_all()
        return circuit


class Qaoa:
    def __init__(self, options: argparse.Namespace, seed: int) -> None:
        self.options = options
        self.seeds = random.Random(seed)
        self.simulator = AerSimulator(method="statevector", max_parallel_threads=1)
        self.shots = 0

    def sample(self, circuit: Any) -> Dict[int, int]:
        self.shots += self.options.shots
        job = self.simulator.run(circuit, shots=self.options.shots,
                                 seed_simulator=self.seeds.getrandbits(31))
        return {int(bits, 2): count for bits, count in job.result().get_counts().items()}

    def train_and_sample(self, hamiltonian: Hamiltonian) -> Dict[int, int]:
        def best_mean(angles: Sequence[float]) -> float:
            energies: List[float] = []
            for shot, count in self.sample(hamiltonian.circuit(angles)).items():
                energies += [hamiltonian.energy(shot)] * count
            best = sorted(energies)[:max(1, int(BEST_SHARE * len(energies)))]
            return sum(best) / len(best)

        # The angles start as the steps of an annealing.
        progress = [(layer + 0.5) / self.options.layers for layer in range(self.options.layers)]
        angles = [angle for share in progress for angle in (0.6 * share, 0.6 * (1 - share))]
        if angles:
            angles = minimize(best_mean, angles, method="COBYLA",
                              options={"maxiter": self.options.iterations, "rhobeg": 0.1}).x
        return self.sample(hamiltonian.circuit(angles))


def solve(problem: Json, options: argparse.Namespace) -> Json:
    network = Network(problem)
    known = network.fewest_hops()
    if known is None:
        return {"routes": []}
    if len(network.links) > options.max_qubits:
        return {"error": f"its {len(network.links)} links need a qubit each, and only "
                         f"{options.max_qubits} are simulated. Use fewer nodes (5 always fit in "
                         "13 qubits), or raise --max-qubits"}
    # In each objective the known route costs 1, and no link more than 2. Breaking the flow costs at
    # least 2, so the ground state is a route. A bottleneck is not quadratic; its sum stands in.
    columns = []
    for values in zip(*(link["costs"] for link in network.links)):
        scale = sum(values[qubit] for qubit in known) or max(values) or 1
        columns.append([min(value / scale, 2) for value in values])
    mean = [sum(values) / len(values) for values in zip(*columns)]
    qaoa = Qaoa(options, problem["seed"])
    routes = {network.route_of(shot) for costs in [*columns, mean]
              for shot in qaoa.train_and_sample(Hamiltonian(network, costs))}
    return {"routes": sorted(route for route in routes if route), "work": qaoa.shots}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--layers", type=int, default=3, help="0 samples all states alike")
    parser.add_argument("--iterations", type=int, default=20, help="circuits run in a training")
    parser.add_argument("--shots", type=int, default=128, help="of each circuit")
    parser.add_argument("--max-qubits", type=int, default=16)
    options = parser.parse_args()
    for line in sys.stdin:
        start = time.perf_counter()
        answer = solve(json.loads(line), options)
        print(json.dumps({**answer, "seconds": time.perf_counter() - start}), flush=True)


if __name__ == "__main__":
    main()

"""The optimisers in examples/ that are written in Python. test/check-optimizers runs this."""

import cmath
import csv
import json
import runpy
import subprocess
import unittest

from qiskit.quantum_info import Statevector
from support import ROOT, SHORT, ProgramTest, read_rows

COMMANDS = {name: [str(ROOT / "utils/python-with"), library, str(ROOT / f"examples/eqpo-{name}.py")]
            for name, library in [("nsga2", "pymoo"), ("qaoa", "qiskit")]}
# The way over 1 is the cheaper, and that over 2 the safer in its worst link, though not in its sum.
DIAMOND = {"objectives": ["price", "risk"], "combine": ["sum", "max"], "seed": 1, "nodes": 4,
           "source": 0, "destination": 3,
           "links": [{"from": a, "to": b, "costs": costs} for a, b, costs in
                     [(0, 1, [1, 0]), (1, 3, [1, 3]), (0, 2, [2, 2]), (2, 3, [2, 2]),
                      (1, 2, [9, 9]), (2, 1, [9, 9])]]}


def external(name, *options):
    return f"--external={name}=" + " ".join(f'"{word}"' for word in [*COMMANDS[name], *options])


class OptimizersTest(ProgramTest):
    def routes(self, *options):
        done = self.call("eqpo-front", "--format=csv", *options)
        return {row["route"] for row in csv.DictReader(done.stdout.splitlines())}

    def completion(self, nodes, option):
        exact = self.routes(f"--nodes={nodes}", "--algorithm=exact")
        return len(exact & self.routes(f"--nodes={nodes}", option)) / len(exact)

    def test_evolution_beats_as_many_random_walks(self):
        evolved = self.completion(12, external("nsga2"))
        drawn = self.completion(12, external("nsga2", "--generations=1", "--population=1000"))
        self.assertGreater(evolved, drawn)

    def test_the_trained_circuits_beat_as_many_random_shots(self):
        self.assertGreaterEqual(self.completion(5, external("qaoa")), 0.8)
        self.assertLessEqual(self.completion(5, external("qaoa", "--layers=0")), 0.4)

    def test_the_circuit_turns_each_state_by_its_energy_whose_least_is_the_best_route(self):
        qaoa = runpy.run_path(COMMANDS["qaoa"][-1])
        network = qaoa["Network"](DIAMOND)
        hamiltonian = qaoa["Hamiltonian"](network, [0.5, 0.5, 1, 1, 2, 2])
        self.assertEqual(network.route_of(min(range(64), key=hamiltonian.energy)), (0, 1, 3))
        self.assertEqual(sum(network.route_of(shot) is not None for shot in range(64)), 4)
        state = Statevector(hamiltonian.circuit([0.3, 0]).remove_final_measurements(False)).data
        for shot in range(64):
            self.assertAlmostEqual(state[shot] / state[0],
                                   cmath.exp(-0.3j * hamiltonian.energy(shot)))

    def test_both_take_a_bottleneck_repeat_themselves_and_know_when_there_is_no_route(self):
        problems = [DIAMOND, DIAMOND, {**DIAMOND, "links": DIAMOND["links"][:1]}]
        for name, command in COMMANDS.items():
            done = subprocess.run(command, input="".join(json.dumps(p) + "\n" for p in problems),
                                  stdout=subprocess.PIPE, text=True, check=True)
            first, second, none = map(json.loads, done.stdout.splitlines())
            self.assertLessEqual({(0, 1, 3), (0, 2, 3)}, set(map(tuple, first["routes"])), name)
            self.assertEqual((first["routes"], first["work"]), (second["routes"], second["work"]))
            self.assertEqual(none["routes"], [])

    def test_qaoa_refuses_what_it_cannot_simulate(self):
        self.refused("eqpo-front", ["--nodes=9", external("qaoa")], "57 links need a qubit each")

    def test_both_route_packets(self):
        self.call("eqpo-compare", *SHORT, "--runs=1", "--protocols=eqpo:nsga2,eqpo:qaoa",
                  external("nsga2"), external("qaoa"), "--output=out")
        rows = read_rows(self.folder / "out/runs.csv")
        self.assertEqual(len(rows), 2)
        for row in rows:
            self.assertGreater(float(row["on_front"]), 0)


if __name__ == "__main__":
    unittest.main()

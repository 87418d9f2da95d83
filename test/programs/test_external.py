"""--external, with small programs that need nothing but Python."""

import csv
import json
import os
import signal
import subprocess
import sys
import time
import unittest

from support import BIN, SHORT, ProgramTest, read_rows

# Answers with all routes of one or two hops, after it has done what the test asks for.
PROGRAM = """
import json, os, subprocess, sys, time
print(os.getpid(), file=open("pids", "a"), flush=True)
for line in sys.stdin:
    print(line, end="", file=open("problems", "a"), flush=True)
    problem = json.loads(line)
    a, z = problem["source"], problem["destination"]
    links = {(link["from"], link["to"]) for link in problem["links"]}
    routes = [[a, z], *([a, relay, z] for relay in range(problem["nodes"]))]
    answer = {"routes": [r for r in routes if links.issuperset(zip(r, r[1:]))]}
    %s
    print(json.dumps(answer), flush=True)
"""
HANG = ("print(subprocess.Popen(['sleep', '60']).pid, file=open('pids', 'a'), flush=True); "
        "time.sleep(60)")
STUDY = [*SHORT, "--runs=1", "--protocols=eqpo:mine"]


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as file:
            return file.read().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


class ExternalTest(ProgramTest):
    def program(self, statement="pass"):
        (self.folder / "mine.py").write_text(PROGRAM % statement)
        return f'--external=mine="{sys.executable}" -S mine.py'

    def lines(self, name):
        path = self.folder / name
        return path.read_text().splitlines() if path.exists() else []

    def assert_none_is_left(self):
        deadline = time.monotonic() + 5
        while any(map(is_running, self.lines("pids"))) and time.monotonic() < deadline:
            time.sleep(0.02)
        self.assertEqual(list(filter(is_running, self.lines("pids"))), [])

    def front(self, *options):
        done = self.call("eqpo-front", "--format=csv", *options)
        return list(csv.DictReader(done.stdout.splitlines()))

    def test_the_costs_and_the_front_are_ours(self):
        found = self.front(self.program("answer['routes'] *= 2; answer['costs'] = [[0, 0, 0]]"))
        exact = [row for row in self.front("--algorithm=exact") if int(row["hops"]) <= 2]
        self.assertGreater(len(exact), 1)
        self.assertEqual(found, exact)
        problem = json.loads(self.lines("problems")[0])
        self.assertEqual((problem["objectives"], problem["combine"], len(problem["links"])),
                         (["ber", "path_loss", "hops"], ["sum"] * 3, 72))
        self.assert_none_is_left()

    def test_a_problem_may_be_larger_than_any_buffer(self):
        self.assertTrue(self.front(self.program(), "--nodes=120"))

    def test_the_seed_follows_the_run(self):
        for run in (1, 1, 2):
            self.front(self.program(), f"--RngRun={run}")
        seeds = [json.loads(line)["seed"] for line in self.lines("problems")]
        self.assertEqual(seeds[0], seeds[1])
        self.assertNotEqual(seeds[0], seeds[2])

    def test_its_work_is_counted(self):
        done = self.call("eqpo-front", self.program("answer = {'routes': [[a, z]], 'work': 77}"))
        self.assertIn("77 parallel and 77 sequential CFEs", done.stdout)

    def test_each_fault_is_named(self):
        for statement, cause in [
                ("sys.exit(3)", "exited with status 3"),
                ("os.kill(os.getpid(), 9)", "was ended by signal 9"),
                ("print('Loading', flush=True); continue", "JSON, but wrote: Loading"),
                ("answer = {'paths': []}", 'a list called "routes"'),
                ("answer['routes'] = None", 'a list called "routes"'),
                ("answer['routes'] = [a, z]", "a list of nodes for each route"),
                ("answer['routes'] = [[a, 65536 + z]]", "nodes from 0 to 8"),
                ("answer['routes'] = [[a, 1.5, z]]", "nodes from 0 to 8"),
                ("answer['routes'] = [[a, 1]]", "does not lead from node 0 to node 8"),
                ("answer['routes'] = [[a, 1, 2, 1, z]]", "visits node 1 twice"),
                ("answer['work'] = -1", 'a number from 0 on as "work"'),
                ("answer = {'error': 'too large'}", "refused the problem: too large")]:
            with self.subTest(statement):
                done = self.call("eqpo-front", self.program(statement), succeeds=False)
                self.assertRegex(done.stderr, f"^eqpo-front: the optimiser 'mine' .*{cause}.*\n$")
        self.assert_none_is_left()

    def test_a_missing_link_is_named(self):
        (self.folder / "line.csv").write_text(
            "source,destination,pdr\na,b,1\nb,a,1\nb,c,1\nc,b,1\n")
        direct = self.program("answer['routes'] = [[a, z]]")
        self.refused("eqpo-front", [direct, "--links=line.csv"],
                     "'mine' offered a route that takes a missing link from node 0 to node 2")

    def test_a_program_that_does_not_start_or_read_is_named(self):
        (self.folder / "broken").write_text("#!/no/such/interpreter\n")
        (self.folder / "broken").chmod(0o755)
        for option, message in [("mine=./missing", "'mine' cannot be started: ./missing: No such"),
                                ("mine=./broken", "'mine' cannot be started: ./broken: No such"),
                                ("mine=true", "'mine' exited with status 0 without an answer"),
                                ("mine=true;touch gone", "cannot be started: true;touch: No such"),
                                ("mine", "NAME=PROGRAM"), ("a:b=true", "NAME=PROGRAM"),
                                ("exact=true", "'exact' already exists")]:
            self.refused("eqpo-front", ["--nodes=120", "--external=" + option], message)

    def test_a_hang_ends_it_and_all_that_it_started(self):
        self.refused("eqpo-front", [self.program(HANG), "--external-timeout=500ms"],
                     "'mine' has not answered within its limits of 0.5 s")
        self.assertEqual(len(self.lines("pids")), 2)
        self.assert_none_is_left()

    @unittest.skipUnless(sys.platform == "linux", "only Linux ends a child with its parent")
    def test_it_does_not_outlive_a_killed_run(self):
        with subprocess.Popen([BIN / "eqpo-front", self.program("time.sleep(60)")],
                              cwd=self.folder) as run:
            while not self.lines("problems") and run.poll() is None:
                time.sleep(0.02)
            os.kill(run.pid, signal.SIGKILL)
        self.assertEqual(len(self.lines("pids")), 1)
        self.assert_none_is_left()

    def test_a_simulation_fails_with_the_cause_alone(self):
        for statement, cause in [("sys.exit(3)", "exited with status 3"),
                                 ("answer['routes'] = [[z, a]]", "offered a route that")]:
            done = self.call("eqpo-compare", *STUDY, self.program(statement), succeeds=False)
            self.assertRegex(done.stderr, r"eqpo: at [\d.]+ s, the optimiser 'mine' " + cause)
            self.assertIn("eqpo-mine-run1: exited with status 1", done.stderr)
            self.assertNotIn("terminate", done.stderr)
        self.assert_none_is_left()

    def test_a_run_has_one_process_under_each_engine(self):
        study = [*STUDY, "--runs=2", "--stop=14", self.program()]
        self.call("eqpo-compare", *study, "--engine=local", "--output=local")
        self.assertEqual(len(self.lines("pids")), 2)
        self.assertGreater(len(self.lines("problems")), 2)
        self.call("eqpo-compare", *study, "--engine=parallel", "--jobs=2", "--output=parallel")
        self.assertEqual(self.bytes_of("local/runs.csv"), self.bytes_of("parallel/runs.csv"))
        self.assert_none_is_left()

    def test_only_the_runs_of_a_changed_program_are_repeated(self):
        study = [*STUDY, "--protocols=eqpo:mine,eqpo:exact,eqpo:Optimizer=mine,eqpo:other",
                 "--external=other=true", "--output=out"]
        self.call("eqpo-compare", *study, self.program(), succeeds=False)
        for statement, finished in [("pass", 3), ("pass  # edited", 1)]:
            done = self.call("eqpo-compare", *study, self.program(statement), "--dry-run")
            self.assertIn(f"{finished} are finished", done.stdout)
        # The same, where an option names the optimiser.
        study = [*STUDY, "--protocols=eqpo", "--ns3::eqpo::RoutingProtocol::Optimizer=mine"]
        for statement, processes in [("pass", 3), ("pass", 3), ("pass  # edited", 4)]:
            self.call("eqpo-compare", *study, self.program(statement))
            self.assertEqual(len(self.lines("pids")), processes)

    def test_its_time_is_charged_only_on_request(self):
        def charged_ms(statement, *options):
            name = f"out{len(self.lines('pids'))}"
            self.call("eqpo-compare", *STUDY, self.program(statement), "--traces=fronts",
                      "--output=" + name, *options)
            trace, = (self.folder / name / "traces").glob("*fronts*")
            first = {row["event"]: float(row["time_s"]) for row in reversed(read_rows(trace))}
            return 1000 * (first["choice"] - first["front"])

        twice = "--ns3::eqpo::RoutingProtocol::WallTimeFactor=2"
        self.assertEqual(charged_ms("time.sleep(0.1)"), 0)
        self.assertGreater(charged_ms("time.sleep(0.1)", twice), 200)
        self.assertAlmostEqual(charged_ms("answer['seconds'] = 0.03", twice), 60, delta=1)

    def test_the_papers_experiment_takes_it_on_threads_and_in_processes(self):
        study = ["--nodes=6", "--runs=6", "--algorithms=mine", "--figures=no", "--jobs=2"]
        self.call("eqpo-paper", *study, self.program(), "--output=threads")
        self.assertLessEqual(len(self.lines("pids")), 2)
        self.call("eqpo-paper", *study, self.program(), "--engine=parallel", "--output=parallel")
        self.assertEqual(self.bytes_of("threads/accuracy.csv"),
                         self.bytes_of("parallel/accuracy.csv"))
        row, = read_rows(self.folder / "threads/accuracy.csv")
        self.assertTrue(0 < float(row["completion"]) < 1)
        self.refused("eqpo-paper", [*study, self.program("pass  # edited"), "--output=threads"],
                     "the program of mine")
        self.refused("eqpo-paper", [*study, self.program("sys.exit(3)")],
                     "'mine' exited with status 3")
        self.assert_none_is_left()


if __name__ == "__main__":
    unittest.main()

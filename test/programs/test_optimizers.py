"""eqpo-front and eqpo-paper."""

import csv
import unittest

from support import DATA, ProgramTest, read_rows


class FrontTest(ProgramTest):
    def test_finds_the_fronts_of_a_separate_exhaustive_search(self):
        for path in sorted(DATA.glob("*-front.csv")):
            network, kind, _ = path.name.split(".")
            expected = {row["route"]: row for row in read_rows(path)}
            for algorithm in ("bta-eqpo", "bta-eqpo-full", "cdp", "exact", "brute-force",
                              "quantum-labels"):
                done = self.call("eqpo-front", f"--positions={DATA / network}.csv", "--format=csv",
                                 "--dominance=" + kind.split("-")[0], "--algorithm=" + algorithm)
                found = {row["route"]: row for row in csv.DictReader(done.stdout.splitlines())}
                self.assertEqual(found.keys(), expected.keys(), (path.name, algorithm))
                for route, row in expected.items():
                    for column in ("ber", "loss_db", "hops"):
                        self.assertAlmostEqual(float(found[route][column]) / float(row[column]), 1)
        self.assertEqual(len(list(DATA.glob("*-front.csv"))), 4)

    def test_marks_the_routes_that_the_exact_front_beats(self):
        def rows(*options):
            done = self.call("eqpo-front", "--format=csv", *options)
            return list(csv.DictReader(done.stdout.splitlines()))

        for network, errors in [(["--nodes=40"], []),
                                (["--nodes=12", "--dominance=strict"], ["--gate-error=0.001"])]:
            exact = {row["route"] for row in rows(*network, "--algorithm=exact")}
            found = rows(*network, *errors, "--algorithm=eqpo", "--picture=front.svg")
            self.assertEqual({(row["route"] in exact, row["beaten"]) for row in found},
                             {(True, "no"), (False, "yes")})
            self.assertIn(b"beaten by the exact front", self.bytes_of("front.svg"))
        done = self.call("eqpo-front", "--picture=front.svg")
        self.assertIn("Beaten by the exact front: 0.", done.stdout)
        self.assertNotIn(b"beaten", self.bytes_of("front.svg"))
        self.assertIn(b"least path loss", self.bytes_of("front.svg"))

    def test_says_when_the_exact_front_is_out_of_reach(self):
        # Each of 16 diamonds in a row doubles the routes, and all of them tie.
        pairs = [(f"n{i + end}", f"{side}{i}")
                 for i in range(16) for side in "ab" for end in (0, 1)]
        (self.folder / "ties.csv").write_text("source,destination,pdr\n" + "".join(
            f"{a},{b},0.9\n{b},{a},0.9\n" for a, b in pairs))
        done = self.call("eqpo-front", "--links=ties.csv", "--source=n0", "--destination=n16",
                         "--algorithm=optima", "--picture=front.svg")
        self.assertRegex(done.stdout, r"n16 .* unknown\n")
        self.assertIn("The exact front could not be computed", done.stdout)
        self.assertIn(b"not checked", self.bytes_of("front.svg"))

    def test_refuses_what_cannot_finish(self):
        self.refused("eqpo-front", ["--nodes=30", "--algorithm=brute-force"], "12 nodes")
        self.refused("eqpo-front", ["--nodes=200", "--algorithm=exact", "--dominance=strict"],
                     "limit of")
        self.refused("eqpo-paper", ["--nodes=15,20"], "11 nodes")
        self.refused("eqpo-front", ["--picture=front.bmp"], ".svg")

    def test_joint_routes_are_optimal_and_the_best_balanced_first(self):
        (self.folder / "flows.csv").write_text("source,destination\n1,9\n2,8\n")
        rows = list(csv.DictReader(self.call("eqpo-front", "--flows=flows.csv",
                                             "--format=csv").stdout.splitlines()))
        self.assertEqual({(row["route"][0], row["route"][-1]) for row in rows},
                         {("1", "9"), ("2", "8")})
        self.assertEqual(rows[0]["balance"], max((row["balance"] for row in rows), key=float))
        totals = sorted((int(row["total_hops"]), float(row["total_loss_db"])) for row in rows[::2])
        self.assertGreater(len(totals), 2)
        self.assertEqual([loss for _, loss in totals],
                         sorted({loss for _, loss in totals}, reverse=True))

    def test_a_budget_gives_the_front_so_far(self):
        whole = self.call("eqpo-front", "--format=csv").stdout.splitlines()
        part = self.call("eqpo-front", "--format=csv", "--budget=100").stdout.splitlines()
        self.assertTrue(1 < len(part) < len(whole))


class PaperTest(ProgramTest):
    def test_a_full_search_is_left_out_past_its_limit(self):
        self.call("eqpo-paper", "--nodes=5,14", "--runs=3", "--algorithms=ndqio,quantum-labels",
                  "--output=out")
        self.assertEqual([row["algorithm"] + row["nodes"]
                          for row in read_rows(self.folder / "out/accuracy.csv")],
                         ["ndqio5", "quantum-labels5", "quantum-labels14"])
        self.assertIn(b"Sequential CFEs", self.bytes_of("out/figures/overview-linear.svg"))

    def test_results_do_not_depend_on_threads_or_engine(self):
        study = ["--nodes=6", "--curve-nodes=6", "--runs=30", "--full-runs=10", "--backtrace=0,2",
                 "--algorithms=bta-eqpo,ndqio,exact", "--figures=no"]
        splits = {"one": "--jobs=1", "three": "--jobs=3", "parallel": "--engine=parallel"}
        for name, split in splits.items():
            self.call("eqpo-paper", *study, split, "--output=" + name)
            for table in ("accuracy.csv", "budget.csv"):
                self.assertEqual(self.bytes_of(f"{name}/{table}"), self.bytes_of(f"one/{table}"))
        self.assertTrue(self.bytes_of("one/accuracy.csv").startswith(
            b"algorithm,nodes,backtrace,runs,completion,pareto_distance,false_share,parallel_cfe,"
            b"sequential_cfe"))
        rows = read_rows(self.folder / "one/accuracy.csv")
        self.assertEqual([row["runs"] for row in rows], ["30", "30", "10", "30"])
        self.assertEqual((rows[3]["completion"], rows[3]["pareto_distance"]), ("1", "0"))
        curve = [row["completion"] for row in read_rows(self.folder / "one/budget.csv")
                 if (row["backtrace"], row["count"]) == ("2", "parallel")]
        self.assertLess(float(curve[0]), 0.5)
        self.assertEqual(curve[-1], rows[1]["completion"])
        self.call("eqpo-report", "--input=one")
        self.assertTrue((self.folder / "one/figures/completion-parallel-linear.pdf").exists())


if __name__ == "__main__":
    unittest.main()

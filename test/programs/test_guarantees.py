"""Guaranteed flows in a study."""

import unittest

from support import ProgramTest, read_rows

CELL = ["--scenario=classic", "--nodes=4", "--area=100", "--speed=0", "--start=4", "--stop=7",
        "--drain=0.5", "--runs=1", "--jobs=1", "--output=out"]


class GuaranteesTest(ProgramTest):
    def admitted(self):
        return [row["flows_admitted"] for row in read_rows(self.folder / "out/runs.csv")]

    def test_only_the_flows_that_fit_count_as_admitted(self):
        self.call("eqpo-compare", *CELL, "--flow-count=2", "--rate=150", "--class=guaranteed",
                  "--protocols=eqpo,eqpo-local")
        self.assertEqual(self.admitted(), ["1", "0"])
        times = sorted(flow["admitted_s"] for flow in read_rows(self.folder / "out/flows.csv"))
        self.assertEqual(times[:3], ["", "", ""])
        self.assertAlmostEqual(float(times[3]), 4.7, delta=0.6)

    def test_the_deadline_is_the_promise_and_so_takes_a_new_run(self):
        study = [*CELL, "--flow-count=2", "--guaranteed=1", "--protocols=eqpo"]
        self.call("eqpo-compare", *study)
        self.assertEqual([flow["class"] for flow in read_rows(self.folder / "out/flows.csv")],
                         ["guaranteed", "default"])
        self.assertEqual(self.admitted(), ["1"])
        self.call("eqpo-compare", *study, "--deadline=2ms")
        self.assertEqual(self.admitted(), ["0"])

    def test_the_number_of_a_class_means_the_same_as_its_name(self):
        self.call("eqpo-compare", *CELL, "--flow-count=1", "--sweep=class=44,46,EF",
                  "--protocols=eqpo")
        self.assertEqual([flow["class"] for flow in read_rows(self.folder / "out/flows.csv")],
                         ["guaranteed", "delay", "delay"])
        self.assertEqual(self.admitted(), ["1", "0", "0"])

    def test_what_cannot_be_meant_is_refused(self):
        self.refused("eqpo-compare", [*CELL, "--flow-count=2", "--guaranteed=3"], "--guaranteed")
        self.refused("eqpo-compare", [*CELL, "--class=guaranteed", "--delay-bound=5"],
                     "the class guaranteed")


if __name__ == "__main__":
    unittest.main()

"""Campaigns: the same bytes however the work is split, interrupted or resumed."""

import os
import signal
import subprocess
import time
import unittest

from support import BIN, SHORT, ProgramTest, read_rows

STUDY = [*SHORT[1:], "--sweep=nodes=3,5", "--sweep=speed=0,5", "--runs=2"]


class CampaignTest(ProgramTest):
    def test_results_do_not_depend_on_jobs_or_interruptions(self):
        self.call("eqpo-compare", *STUDY, "--jobs=1", "--output=one")
        awkward = "it's {} $(touch gone) ; two"
        self.call("eqpo-compare", *STUDY, "--jobs=2", "--engine=parallel", "--output=" + awkward)
        self.assertEqual(len(read_rows(self.folder / "one/runs.csv")), 24)
        self.assertEqual(list(self.folder.rglob("gone")), [])

        parts = self.folder / "killed/parts"
        with subprocess.Popen([BIN / "eqpo-compare", *STUDY, "--jobs=1", "--output=killed"],
                              cwd=self.folder, start_new_session=True) as process:
            while not (parts / "2.csv").exists() and process.poll() is None:
                time.sleep(0.005)
            os.killpg(process.pid, signal.SIGKILL)
        self.assertFalse((self.folder / "killed/runs.csv").exists())
        self.refused("eqpo-report", ["--input=killed"], "not finished")
        (parts / "1.csv").write_bytes((parts / "1.csv").read_bytes()[:-40])
        finished = (parts / "0.csv").stat()
        self.call("eqpo-compare", *STUDY, "--jobs=2", "--output=killed")
        self.assertEqual((parts / "0.csv").stat().st_mtime_ns, finished.st_mtime_ns)

        for table in ("runs.csv", "flows.csv", "delays.csv", "front.csv", "settings.csv"):
            for other in (awkward, "killed"):
                self.assertEqual(self.bytes_of(f"{other}/{table}"), self.bytes_of(f"one/{table}"))

    def test_other_settings_are_refused_but_more_runs_are_added(self):
        (self.folder / "flows.csv").write_text("1,5\n")
        study = [*SHORT, "--protocols=olsr", "--flows=flows.csv", "--output=out"]
        self.call("eqpo-compare", *study, "--runs=2")
        before = self.bytes_of("out/runs.csv")
        self.refused("eqpo-compare", [*study, "--runs=2", "--arp=live"], "arp was 'filled'")
        self.refused("eqpo-compare", [*study, "--runs=2", "--RngSeed=2"], "RngSeed")
        self.refused("eqpo-compare", [*study, "--runs=1"], "runs was '2'")
        self.assertIn("2 of 3 tasks are already",
                      self.call("eqpo-compare", *study, "--runs=3").stderr)
        self.assertTrue(self.bytes_of("out/runs.csv").startswith(before))
        (self.folder / "flows.csv").write_text("1,4\n")
        self.refused("eqpo-compare", [*study, "--runs=3"], "content of flows.csv")
        self.refused("eqpo-compare", [*SHORT, "--output=."], "would be overwritten")
        names = {row["name"] for row in read_rows(self.folder / "out/settings.csv")}
        self.assertLessEqual({"format", "eqpo-version", "ns-3-version", "RngRun", "link"}, names)

    def test_a_failed_run_comes_with_the_command_that_repeats_it(self):
        weights = [f"--ns3::eqpo::WeightedPolicy::{name}Weight=0"
                   for name in ("Ber", "Loss", "Hops")]
        done = self.call("eqpo-compare", *SHORT, *weights, "--class=balanced", "--runs=1",
                         "--protocols=aodv,eqpo", succeeds=False)
        self.assertIn("1 tasks failed", done.stderr)
        again = subprocess.run(done.stderr.splitlines()[-1], shell=True, cwd=self.folder,
                               capture_output=True, text=True)
        self.assertIn("needs a weight above zero", again.stderr)
        self.assertEqual(len(list(self.folder.glob("results/*/parts/*.csv"))), 1)


if __name__ == "__main__":
    unittest.main()

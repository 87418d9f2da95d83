"""Campaigns: the same bytes however the work is split, interrupted or resumed."""

import os
import resource
import shutil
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
            while len(list(parts.glob("*.csv"))) < 3 and process.poll() is None:
                time.sleep(0.005)
            os.killpg(process.pid, signal.SIGKILL)
        self.assertFalse((self.folder / "killed/runs.csv").exists())
        self.assertIn("unfinished", self.call("eqpo-report", "--input=killed").stdout)
        whole, cut = list(parts.glob("*.csv"))[:2]
        cut.write_bytes(cut.read_bytes()[:-40])
        finished = whole.stat()
        (parts / (cut.name + ".1-2.tmp")).write_text("half")
        self.call("eqpo-compare", *STUDY, "--jobs=2", "--output=killed")
        self.assertEqual(whole.stat().st_mtime_ns, finished.st_mtime_ns)
        self.assertEqual(list(parts.glob("*.tmp")), [])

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
        self.refused("eqpo-compare", [*study, "--runs=3"], "content of flows")
        self.refused("eqpo-compare", [*SHORT, "--output=."], "would be overwritten")
        names = {row["name"] for row in read_rows(self.folder / "out/settings.csv")}
        self.assertLessEqual({"format", "eqpo-version", "ns-3-version", "RngRun", "link"}, names)

    def test_a_study_grows_by_the_new_work_alone(self):
        for output in (["--output=out"], []):
            study = [*SHORT[1:], "--jobs=1", *output]
            self.call("eqpo-compare", *study, "--protocols=olsr", "--nodes=4", "--runs=1")
            for options, message in [
                    (["--protocols=ideal,olsr", "--nodes=4", "--runs=1"], "1 of 2"),
                    (["--protocols=ideal,olsr", "--sweep=nodes=3,4", "--runs=1"], "2 of 4"),
                    (["--protocols=olsr,ideal", "--sweep=nodes=4,5,3", "--runs=2"], "4 of 12")]:
                done = self.call("eqpo-compare", *study, *options)
                self.assertIn(message + " tasks are already", done.stderr)
        self.call("eqpo-compare", *SHORT[1:], *options, "--output=fresh")
        self.assertEqual(self.bytes_of("out/runs.csv"), self.bytes_of("fresh/runs.csv"))
        self.refused("eqpo-compare", [*study, *options[:1], "--sweep=nodes=3,4", "--runs=2",
                                      "--output=out"], "was '3,4,5'")

    def test_another_spelling_is_the_same_study(self):
        (self.folder / "a.csv").write_text("id,x,y\nA,0,0\nB,9,0\n")
        study = [*SHORT[1:], "--protocols=eqpo", "--runs=1"]
        first = self.call("eqpo-compare", *study, "--positions=a.csv")
        again = self.call(
            "eqpo-compare", *study, "--positions=./a.csv", "--nodes=2", "--rate=20.0", "--speed=0",
            "--tx-power=40", "--head=B", "--source=A", "--class=0", "--power-control=false",
            "--link=block", "--RngRun=1", "--ns3::eqpo::RoutingProtocol::MaxQueueTime=30000ms")
        self.assertIn("1 of 1 tasks are already", again.stderr)
        self.assertEqual(again.stdout, first.stdout)
        for change in ("--head=A", "--ns3::eqpo::RoutingProtocol::MaxQueueTime=30.000001s",
                       "--ns3::WifiPhy::RxSensitivity=-101"):
            self.assertNotIn("already", self.call("eqpo-compare", *study, "--positions=a.csv",
                                                  change).stderr)

    def test_a_rebuilt_module_is_noticed(self):
        study = [*SHORT, "--protocols=ideal", "--runs=1", "--output=out"]
        self.call("eqpo-compare", *study)
        library = next((BIN.parent / "lib").glob("libns3-eqpo.so.*"))
        copy = self.folder / library.name
        shutil.copy(library, copy)
        self.assertIn("already", self.call("eqpo-compare", *study,
                                           LD_LIBRARY_PATH=str(self.folder)).stderr)
        # The linker derives the 20 bytes after this mark from all of the code.
        code = bytearray(copy.read_bytes())
        code[code.index(b"\3\0\0\0GNU\0") + 8] ^= 1
        copy.write_bytes(code)
        self.assertIn("has been rebuilt", self.call("eqpo-compare", *study, succeeds=False,
                                                    LD_LIBRARY_PATH=str(self.folder)).stderr)

    def test_another_parallel_is_not_taken_for_gnus(self):
        other = self.folder / "parallel"
        other.write_text("#!/bin/sh\necho 'parallel [OPTIONS] command -- arguments'\nexit 1\n")
        other.chmod(0o755)
        (self.folder / "grep").symlink_to(shutil.which("grep"))
        study = [*SHORT, "--protocols=ideal", "--runs=2", "--jobs=2"]
        self.assertIn("is another program", self.call("eqpo-compare", *study, "--output=alone",
                                                      PATH=str(self.folder)).stderr)
        self.call("eqpo-compare", *study, "--output=behind", "--engine=parallel",
                  PATH=f"{self.folder}:{os.environ['PATH']}")
        self.assertEqual(self.bytes_of("alone/runs.csv"), self.bytes_of("behind/runs.csv"))

    def limited(self, kind, most, *options):
        """Gives what eqpo-compare says when it fails under a limit."""
        done = subprocess.run([BIN / "eqpo-compare", *options], cwd=self.folder, text=True,
                              capture_output=True,
                              preexec_fn=lambda: resource.setrlimit(kind, (most, most)))
        self.assertEqual(done.returncode, 1, done.stderr)
        return done.stderr

    def test_a_task_whose_files_were_cut_fails_and_runs_again(self):
        # The second run has no replay, and so a small result.
        study = [*SHORT, "--nodes=9", "--flow-count=4", "--rate=2", "--protocols=olsr", "--runs=2",
                 "--jobs=1", "--output=out"]
        self.call("eqpo-compare", *study)
        for kind in ("pcap", "flowmon", "netanim", "tables"):
            traced = [*study, "--traces=" + kind, "--trace-runs=2"]
            said = self.limited(resource.RLIMIT_FSIZE, 4096, *traced)
            self.assertIn("1 tasks failed", said)
            self.assertIn("1 of 2 tasks are already", self.call("eqpo-compare", *traced).stderr)
            self.assertIn("2 of 2 tasks are already", self.call("eqpo-compare", *traced).stderr)
        tables = self.folder / "out/traces/olsr-run2-tables.txt"
        whole = tables.read_bytes()
        tables.write_bytes(whole[:-1])
        self.call("eqpo-compare", *traced)
        self.assertEqual(tables.read_bytes(), whole)
        self.assertIn("File too large", self.limited(resource.RLIMIT_FSIZE, 100, *study))

    @unittest.skipIf(os.environ.get("EQPO_SANITIZED"), "the sanitizers reserve terabytes")
    def test_want_of_memory_is_said_in_words(self):
        self.assertIn("out of memory", self.limited(
            resource.RLIMIT_AS, 400 << 20, "--scenario=classic", "--nodes=2000", "--runs=1",
            "--protocols=olsr", "--jobs=1"))

    def test_an_input_that_changes_during_a_study_is_named(self):
        positions = self.folder / "field.csv"
        positions.write_text("id,x,y\nA,0,0\nB,9,0\n")
        study = [*SHORT[1:], "--protocols=ideal", "--runs=1", "--positions=field.csv",
                 "--output=out"]
        self.call("eqpo-compare", *study)
        positions.write_text("id,x,y\nA,0,0\nB,8,0\n")
        self.refused("eqpo-compare", [*study, "--task=0"], "--positions has changed")

    def test_an_array_is_cancelled_on_the_cluster_that_has_it(self):
        parts = self.folder / "out/parts"
        for name, script in {
                "sbatch": f'echo "$@" >{self.folder}/submitted; exit 1',
                "squeue": f'case "$*" in "--all --clusters=far "*) echo 7 {parts} ;; '
                          '*) echo 7 / ;; esac',
                "scancel": f'echo "$@" >>{self.folder}/cancelled'}.items():
            (self.folder / name).write_text("#!/bin/sh\n" + script)
            (self.folder / name).chmod(0o755)
        study = [*SHORT, "--engine=slurm", "--jobs=4", "--output=out"]
        self.call("eqpo-compare", *study, "--slurm-options=-M near,far", succeeds=False,
                  PATH=f"{self.folder}:{os.environ['PATH']}")
        self.assertIn(b"--array=0-3 ", self.bytes_of("submitted"))
        self.assertEqual(self.bytes_of("cancelled"), b"--clusters=far 7\n")
        self.refused("eqpo-compare", [*study, "--slurm-options=--array=1,2,9"], "one range")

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

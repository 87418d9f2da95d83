"""Finished runs are never wasted, and never reused where they could have changed."""

import os
import shutil
import signal
import subprocess
import time
import unittest

from support import BIN, SHORT, ProgramTest, read_rows

TABLES = ("runs.csv", "flows.csv", "timeline.csv", "delays.csv")


class ReuseTest(ProgramTest):
    def runs(self, table="out/runs.csv"):
        return [(row["protocol"], row["run"]) for row in read_rows(self.folder / table)]

    def rebuilt(self):
        """Gives a copy of user-study whose build id, which follows this mark, is another."""
        code = bytearray((BIN / "user-study").read_bytes())
        code[code.index(b"\3\0\0\0GNU\0") + 8] ^= 1
        copy = self.folder / "rebuilt"
        copy.write_bytes(code)
        copy.chmod(0o755)
        return copy

    def test_a_crash_names_its_signal_and_the_rest_is_shown(self):
        for engine in ("local", "parallel"):
            done = self.call("user-study", "--protocols=gossip", "--runs=2", "--fatal-run=2",
                             "--engine=" + engine, "--output=" + engine, succeeds=False)
            self.assertIn("gossip-run2: ended by SIGKILL", done.stderr)
            self.assertTrue(done.stderr.endswith(" --task=1\n"))
            self.assertTrue(done.stdout.startswith("This study is unfinished: 1 of 2 tasks"))
            self.assertEqual(self.runs(engine + "/runs.csv"), [("gossip", "1")])

    def test_tasks_that_share_a_command_run_and_fail_as_they_do_alone(self):
        study = ["--protocols=gossip", "--runs=40", "--stop=5.5", "--drain=0", "--fatal-run=3",
                 "--jobs=1"]
        for engine in ("local", "parallel"):
            done = self.call("user-study", *study, "--engine=" + engine, "--output=" + engine,
                             succeeds=False)
            self.assertIn("gossip-run3: ended by SIGKILL", done.stderr)
            self.assertEqual(len(self.runs(engine + "/runs.csv")), 39)
        self.assertIn(b"\n2,3\n", self.bytes_of("parallel/parts/pending.txt"))
        self.call("user-study", *study, "--task=3", "--output=alone")
        part, = self.folder.glob("alone/parts/*.csv")
        self.assertEqual(part.read_bytes(), self.bytes_of("local/parts/" + part.name))

    def test_an_interrupted_study_is_paired_and_resumes(self):
        study = ["--protocols=gossip,ideal", "--runs=1000", "--jobs=1", "--output=out"]
        with subprocess.Popen([BIN / "user-study", *study], cwd=self.folder, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            while len(list(self.folder.glob("out/parts/*.csv"))) < 4 and process.poll() is None:
                time.sleep(0.005)
            process.send_signal(signal.SIGTERM)
            shown, said = process.communicate()
        self.assertEqual(process.returncode, -signal.SIGTERM)
        self.assertIn("repeat the same command to resume", said)
        self.assertIn("unfinished", shown)
        for task in read_rows(self.folder / "out/tasks.csv"):
            if int(task["task"]) > 2:
                (self.folder / f"out/parts/{task['key']}.csv").unlink(missing_ok=True)
        self.call("eqpo-report", "--input=out")
        self.assertIn(b"unfinished: 3 of 2000 tasks", self.bytes_of("out/report.html"))
        self.assertEqual(self.runs(), [("gossip", "1"), ("ideal", "1")])
        self.assertEqual(self.runs("out/unpaired.csv"), [("gossip", "2")])
        self.assertIn("3 are finished, and 1997 would run",
                      self.call("user-study", *study, "--dry-run").stdout)

    def test_a_protocol_can_be_dropped_and_named_again(self):
        study = ["--runs=1", "--jobs=1", "--output=out"]
        self.call("user-study", *study, "--protocols=gossip,ideal")
        self.assertIn("leave out gossip",
                      self.call("user-study", *study, "--protocols=ideal").stderr)
        self.assertEqual(self.runs(), [("ideal", "1")])
        self.assertIn("2 of 2", self.call("user-study", *study, "--protocols=gossip,ideal").stderr)

    def test_another_deadline_needs_no_run(self):
        study = [*SHORT, "--protocols=eqpo,aodv", "--runs=1", "--jobs=1"]
        self.call("eqpo-compare", *study, "--output=out")
        lax = read_rows(self.folder / "out/runs.csv")[0]
        self.assertEqual((lax["in_time"], lax["flows_met"]), ("40", "1"))
        delays = read_rows(self.folder / "out/delays.csv")[0]
        deadline_ms = 1.0001 * float(delays["p10_ms"])
        share = sum(float(delays[f"p{percent}_ms"]) < deadline_ms for percent in range(1, 101))
        strictly = f"--deadline={deadline_ms}ms"
        self.assertIn("2 of 2", self.call("eqpo-compare", *study, strictly, "--output=out").stderr)
        self.call("eqpo-compare", *study, strictly, "--output=fresh")
        for table in TABLES:
            self.assertEqual(self.bytes_of("out/" + table), self.bytes_of("fresh/" + table))
        strict = read_rows(self.folder / "out/runs.csv")[0]
        self.assertEqual(strict["flows_met"], str(int(share >= 95)))
        self.assertAlmostEqual(int(strict["in_time"]), 0.4 * share, delta=0.99)
        steps = read_rows(self.folder / "out/timeline.csv")[:20]
        self.assertEqual(sum(int(step["in_time"]) for step in steps), int(strict["in_time"]))
        self.call("eqpo-compare", *study, "--deadline=1us", "--output=out")
        self.assertEqual({packet["fate"] for packet in
                          read_rows(self.folder / "out/replay/packets.csv")}, {"late"})
        self.assertEqual(read_rows(self.folder / "out/replay/runs.csv")[0]["deadline_ms"], "0.001")

    def test_traces_repeat_only_the_runs_that_lack_them(self):
        study = ["--protocols=gossip", "--runs=2", "--jobs=1", "--output=out"]
        self.call("user-study", *study)
        before = self.bytes_of("out/runs.csv")
        traced = [*study, "--traces=tables", "--trace-runs=2"]
        self.assertIn("1 of 2", self.call("user-study", *traced).stderr)
        self.assertEqual(os.listdir(self.folder / "out/traces"), ["gossip-run2-tables.txt"])
        self.assertIn("2 of 2", self.call("user-study", *traced).stderr)
        self.assertEqual(self.bytes_of("out/runs.csv"), before)
        shutil.rmtree(self.folder / "out/traces")
        self.assertIn("1 of 2", self.call("user-study", *traced).stderr)

    def test_a_sweep_of_one_protocols_attribute_runs_the_others_once(self):
        sweep = "--sweep=ns3::olsr::RoutingProtocol::HelloInterval=1..3s"
        self.call("user-study", "--protocols=olsr,gossip,aodv", sweep, "--runs=1", "--jobs=1",
                  "--output=out")
        self.assertEqual(len(self.runs()), 9)
        self.assertEqual(len(list(self.folder.glob("out/parts/*.csv"))), 3 + 1 + 1)
        self.assertIn("and 2 would run", self.call(
            "user-study", "--protocols=aodv", "--runs=1", "--dry-run",
            "--sweep=ns3::WifiRemoteStationManager::RtsCtsThreshold=0,100").stdout)

    def test_baselines_outlive_a_rebuild_that_cannot_have_changed_them(self):
        study = [*SHORT, "--scenario=paper", "--protocols=gossip,olsr", "--runs=1", "--jobs=1"]
        self.call("user-study", *study, "--output=out")
        libraries = {"LD_LIBRARY_PATH": str(BIN.parent / "lib")}
        self.assertIn("1 are finished, and 0", self.call(
            "eqpo-compare", *study, "--protocols=olsr", "--reuse-from=out", "--dry-run").stdout)
        self.assertIn("0 are finished", self.call(self.rebuilt(), *study, "--output=out",
                                                  "--dry-run", WITH_RTS="1", **libraries).stdout)
        said = self.call(self.rebuilt(), *study, "--output=out", **libraries).stderr
        self.assertIn("can have changed gossip.", said)
        self.assertIn("1 of 2 tasks are already", said)

    def test_runs_in_an_own_scenario_are_kept_only_on_the_users_word(self):
        study = ["--protocols=ideal", "--runs=2", "--jobs=1", "--output=out"]
        self.call("user-study", *study)
        shutil.copytree(self.folder / "out", self.folder / "changed")
        libraries = {"LD_LIBRARY_PATH": str(BIN.parent / "lib")}
        self.assertIn("0 are finished",
                      self.call(self.rebuilt(), *study, "--dry-run", **libraries).stdout)
        keep = [self.rebuilt(), *study, "--keep-runs-of=ideal"]
        self.assertIn("2 of 2 tasks are already", self.call(*keep, **libraries).stderr)
        self.assertIn(b"from an earlier build", self.bytes_of("out/notes.txt"))
        said = self.call(*keep, "--output=changed", WEAK_RADIOS="1", **libraries).stderr
        self.assertIn("none of its earlier runs is kept", said)
        self.assertNotEqual(self.bytes_of("changed/runs.csv"), self.bytes_of("out/runs.csv"))


if __name__ == "__main__":
    unittest.main()

"""The record of a study's first run, from which the report makes its replay."""

import collections
import json
import re
import unittest

from support import SHORT, ProgramTest, read_rows

# Three nodes in a row, of which the middle one flies away after 7 s.
MOVEMENTS = "0 0 0\n0 200 0 7 200 0 7.5 200 900\n0 400 0\n"


class ReplayTest(ProgramTest):
    def record(self, table, protocol):
        return [row for row in read_rows(self.folder / f"out/replay/{table}.csv")
                if row["protocol"] == protocol]

    def test_it_tells_what_the_run_has_counted(self):
        (self.folder / "row.movements").write_text(MOVEMENTS)
        (self.folder / "flows.csv").write_text("source,destination\n0,2\n")
        self.call("eqpo-compare", *SHORT[1:], "--scenario=classic", "--mobility=row.movements",
                  "--flows=flows.csv", "--rate=20", "--runs=1", "--protocols=eqpo,aodv,olsr",
                  "--output=out")
        for run in read_rows(self.folder / "out/runs.csv"):
            packets = self.record("packets", run["protocol"])
            fates = collections.Counter(packet["fate"] for packet in packets)
            counted = {name[5:]: int(run[name]) for name in run if name.startswith("lost_")}
            counted.update(in_time=int(run["in_time"]),
                           late=int(run["delivered"]) - int(run["in_time"]))
            self.assertEqual(fates, +collections.Counter(counted))
            self.assertTrue(0 < fates["in_time"] < len(packets), fates)
            for packet in packets:
                if packet["delay_ms"]:
                    self.assertEqual(packet["route"], "1>2>3")
                    self.assertAlmostEqual(float(packet["reached_ms"].split(">")[-1]),
                                           float(packet["delay_ms"]), delta=0.01)
            self.assertEqual({(link["node"], link["other"])
                              for link in self.record("links", run["protocol"])},
                             {("1", "2"), ("2", "3")})
            self.assertEqual([[float(move[name]) for name in ("time_s", "x", "y", "vy")]
                              for move in self.record("moves", run["protocol"])
                              if move["node"] == "2"],
                             [[0, 200, 0, 0], [7, 200, 0, 1800], [7.5, 200, 900, 0]])
        self.assertLessEqual({("front", "1>2>3"), ("choice", "1>2>3")},
                             {(row["kind"], row["route"]) for row in self.record("routes", "eqpo")})
        self.assertTrue(self.record("heads", "eqpo"))
        self.assertEqual(self.record("routes", "aodv") + self.record("heads", "aodv"), [])

    def test_it_does_not_change_the_results(self):
        study = [*SHORT, "--speed=20", "--protocols=eqpo,aodv"]
        self.call("eqpo-compare", *study, "--runs=2", "--output=plain")
        self.call("eqpo-compare", *study, "--runs=1", "--RngRun=2", "--output=out")
        self.assertEqual([self.record("runs", "eqpo")[0]["run"],
                          read_rows(self.folder / "plain/replay/runs.csv")[0]["run"]], ["2", "1"])
        for table in ("runs.csv", "flows.csv", "delays.csv"):
            self.assertEqual(read_rows(self.folder / "out" / table),
                             [row for row in read_rows(self.folder / "plain" / table)
                              if row["run"] == "2"])

    def test_it_is_bounded_and_says_what_it_left_out(self):
        # The second node is out of reach, which makes packets cheap, and zigzags for 60 s.
        zigzag = " ".join(f"{i / 500} {5000 + i % 2} 0" for i in range(30000))
        (self.folder / "far.movements").write_text(f"0 0 0\n{zigzag}\n")
        self.call("eqpo-compare", "--mobility=far.movements", "--start=0", "--stop=60",
                  "--rate=100", "--runs=1", "--protocols=olsr", "--output=out")
        run, = self.record("runs", "olsr")
        self.assertEqual(len(self.record("moves", "olsr")), 25000)
        self.assertAlmostEqual(float(run["until_s"]), 50, delta=0.01)
        self.assertRegex(run["left_out"], "ends at 50 s of 62 s.* 2500 of 5000 packets: one in 2")
        self.assertEqual(len(self.record("packets", "olsr")), 2500)

        # Records that the page has no room for are named.
        (self.folder / "out/replay/nodes.csv").write_text(
            "protocol,node,name\nolsr,1," + "<" * 2500000 + "\nolsr,2,b\n")
        self.call("eqpo-report", "--input=out")
        data = re.search(r"application/json>(.*?)</script>",
                         self.bytes_of("out/report.html").decode()).group(1)
        self.assertEqual(json.loads(data)["records"], [])
        self.assertIn("no room for olsr", json.loads(data)["about"])

    def test_a_join_has_the_records_of_all_folders(self):
        study = [*SHORT[1:], "--sweep=nodes=4,3", "--runs=1"]
        for protocol, run in [("ideal", 2), ("olsr", 1), ("aodv", 1)]:
            self.call("eqpo-compare", *study, "--protocols=" + protocol, f"--RngRun={run}",
                      "--output=" + protocol)
        self.call("eqpo-report", "--input=ideal,olsr,aodv,olsr", "--output=out")
        for protocol in ("olsr", "aodv"):
            self.assertEqual(self.record("packets", protocol),
                             read_rows(self.folder / protocol / "replay/packets.csv"))
        self.assertRegex(self.bytes_of("out/report.html").decode(),
                         "Run 1, at nodes 4. .* not recorded under ideal")


if __name__ == "__main__":
    unittest.main()

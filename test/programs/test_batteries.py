"""Batteries in eqpo-compare, and lifetimes in the report."""

import csv
import shutil
import unittest

from support import DATA, ProgramTest, read_rows

# ns-3's radio at 3 V.
IDLE_W = 3 * 0.273
SENDING_W = 3 * 0.380
ASLEEP_W = 3 * 0.033
# Three nodes in a row, of which only neighbours hear each other.
ROW = "id,x,y,battery\na,0,0,{}\nb,200,0,{}\nc,400,0,{}\n"
FLOW = ["--scenario=classic", "--source=a", "--destination=c", "--rate=10", "--start=6",
        "--stop=12", "--drain=1", "--runs=1"]


class BatteryTest(ProgramTest):
    def study(self, batteries, *options, output="out"):
        (self.folder / "row.csv").write_text(ROW.format(*batteries))
        self.done = self.call("eqpo-compare", *FLOW, "--positions=row.csv", *options,
                              "--output=" + output)
        return read_rows(self.folder / output / "runs.csv")

    def rows(self, table):
        return read_rows(self.folder / f"out/{table}.csv")

    def test_an_idle_network_dies_when_the_idle_current_says(self):
        protocols = "eqpo,eqpo-oracle,aodv,olsr,dsdv,dsr,hwmp,ideal"
        runs = self.study([4, "", "0.006 kJ"], "--battery=2J", "--start=9",
                          "--protocols=" + protocols)
        self.assertEqual(",".join(run["protocol"] for run in runs), protocols)
        self.assertIn("under aodv, a battery ran out before the traffic", self.done.stderr)
        for run in runs:
            for column, joules in (("first_death_s", 2), ("half_dead_s", 4)):
                # Control traffic can cost no more than if one radio had sent all of it.
                extra = (SENDING_W - IDLE_W) * float(run["control_airtime_s"])
                self.assertLessEqual(float(run[column]), joules / IDLE_W, run)
                self.assertGreater(float(run[column]), (joules - extra) / IDLE_W - 1e-5, run)
            self.assertEqual([run[name] for name in (
                "drawn_energy_j", "residual_energy_j", "offered", "lost_node_down",
                "offered_before_death")], ["12", "0", "30", "30", "0"], run)

    def test_the_radios_attributes_apply_and_mains_never_runs_out(self):
        idle, = self.study(["MAINS", 100, ""], "--protocols=ideal", "--rate=0.001", "--size=1",
                           "--ns3::eqpo::RadioEnergyModel::IdleCurrentA=0.5")
        self.assertAlmostEqual(float(idle["drawn_energy_j"]), 13 * 3 * 0.5, delta=0.002)
        self.assertAlmostEqual(float(idle["residual_energy_j"]), 100 - 13 * 3 * 0.5, delta=0.002)
        self.assertEqual([idle[name] for name in (
            "first_death_s", "half_dead_s", "offered_before_death", "in_time_before_death")],
            ["", "", "1", "1"])
        self.assertEqual([row["node"] for row in self.rows("batteries")], ["b"])
        self.assertIn("No battery ran out in any run.", self.done.stdout)

    def test_the_draw_can_follow_the_transmit_power(self):
        runs = self.study([100] * 3, "--protocols=ideal", "--sweep=tx-power=20,30",
                          "--ns3::eqpo::RadioEnergyModel::TxCurrentModel="
                          "ns3::LinearWifiTxCurrentModel")
        low, high = ([float(run[name]) for name in ("drawn_energy_j", "tx_energy_j")]
                     for run in runs)
        # That model's amplifier has an efficiency of 10%.
        self.assertAlmostEqual(high[0] - low[0], 10 * (high[1] - low[1]), delta=0.01)
        self.assertGreater(high[1] - low[1], 0.1)

    def test_batteries_that_last_change_no_other_result(self):
        protocols = "--protocols=eqpo,aodv,hwmp"
        plain = self.study(["mains"] * 3, protocols, output="plain")
        self.assertIn("all nodes are on mains", self.done.stderr)
        for without, run in zip(plain, self.study(["1 Wh"] * 3, protocols)):
            self.assertEqual({name for name in run if run[name] != without[name]},
                             {"drawn_energy_j", "residual_energy_j", "offered_before_death",
                              "in_time_before_death", "end_s"})
            self.assertEqual(without["drawn_energy_j"] + without["offered_before_death"], "")

    def test_a_dead_relay_ends_the_flow_and_a_stored_run_serves_any_deadline(self):
        options = ["--battery=7.5", "--mains=ends", "--protocols=eqpo,aodv"]
        for deadline_s in (0.15, 0.9, 0.001):
            runs = self.study([""] * 3, *options, f"--deadline={deadline_s}s")
            self.assertEqual(len(list(self.folder.glob("out/parts/*.csv"))), 2)
            for run in runs:
                death = float(run["first_death_s"])
                self.assertAlmostEqual(death, 7.5 / IDLE_W, delta=0.1)
                counted = int(10 * (death - deadline_s - 6)) + 1
                self.assertEqual(int(run["offered_before_death"]), counted)
                packets = [packet["fate"] for packet in self.rows("replay/packets")
                           if packet["protocol"] == run["protocol"]]
                self.assertEqual(int(run["in_time_before_death"]),
                                 packets[:counted].count("in_time"))
                self.assertEqual(int(run["offered"]), 60)
                self.assertAlmostEqual(int(run["delivered"]), 10 * (death - 6), delta=1)
                # The source lives, so it is the one that loses the rest.
                self.assertLessEqual(int(run["lost_node_down"]), 1)
        self.refused("eqpo-compare", [*FLOW, "--positions=row.csv", *options, "--battery=8",
                                      "--output=out"], "battery was '7.5' and is now '8'")

    def test_the_traffic_can_stop_at_the_first_death(self):
        options = ["--battery=7.5", "--mains=a,c", "--protocols=aodv", "--sweep=traffic=cbr,tcp"]
        whole = self.study([""] * 3, *options, output="whole")
        runs = self.study([""] * 3, *options, "--until=first-death", "--stop=1000")
        for run, other, flow in zip(runs, whole, self.rows("flows")):
            for name in ("first_death_s", "offered_before_death", "in_time_before_death"):
                self.assertEqual(run[name], other[name])
            death = float(run["first_death_s"])
            self.assertAlmostEqual(float(run["end_s"]), death + 1, delta=1e-6)
            for row in (run, flow):
                self.assertAlmostEqual(float(row["goodput_kbps"]),
                                       int(row["delivered"]) * 512 * 8e-3 / (death - 6), delta=1e-3)
        self.assertEqual(int(runs[0]["offered"]), int(10 * (float(runs[0]["end_s"]) - 7)) + 1)
        early, = self.study([1] * 3, "--until=first-death", "--protocols=eqpo", output="early")
        self.assertEqual((early["offered"], early["goodput_kbps"]), ("0", ""))
        self.call("eqpo-report", "--input=early")

    def test_a_node_of_a_trace_draws_only_while_it_is_there(self):
        stays = {"never": (50, 60), "a": (0, 20), "brief": (1, 3), "late": (4, 20), "c": (0, 20)}
        (self.folder / "trace.csv").write_text("id,time,x,y\n" + "".join(
            f"{name},{time},{30 * i},0\n" for i, name in enumerate(stays) for time in stays[name]))
        self.call("eqpo-compare", *FLOW, "--mobility=trace.csv", "--presence=listed",
                  "--battery=5", "--mains=never,c", "--protocols=eqpo,olsr", "--output=out")
        for protocol in ("eqpo", "olsr"):
            rows = {row["node"]: row for row in self.rows("batteries")
                    if row["protocol"] == protocol}
            self.assertEqual(set(rows), {"a", "brief", "late"})
            self.assertAlmostEqual(float(rows["a"]["death_s"]), 5 / IDLE_W, delta=0.05)
            self.assertAlmostEqual(float(rows["late"]["death_s"]), 4 + 5 / IDLE_W, delta=0.05)
            self.assertAlmostEqual(float(rows["brief"]["drawn_energy_j"]), 2 * IDLE_W, delta=0.02)
            self.assertEqual(rows["brief"]["death_s"], "")

    def test_the_replay_follows_each_charge_within_its_limit(self):
        self.study(["mains", 200, 400], "--protocols=ideal", "--stop=300", "--rate=0.01")
        samples = self.rows("replay/radios")
        for node, joules in (("2", 200), ("3", 400)):
            own = [row for row in samples if row["node"] == node]
            self.assertTrue(80 < len(own) <= 201, len(own))
            for row in own:
                self.assertAlmostEqual(float(row["charge"]),
                                       1 - IDLE_W * float(row["time_s"]) / joules, delta=0.001)
        self.assertEqual([(row["node"], row["time_s"]) for row in samples if row["alive"] == "0"],
                         [("2", self.rows("runs")[0]["first_death_s"])])
        self.assertNotIn("1", {row["node"] for row in samples})

    def test_the_sleeping_protocols_draw_what_their_time_asleep_says(self):
        runs = self.study(["mains", 100, 100], "--rate=1",
                          "--protocols=eqpo,eqpo-sleep,eqpo:PowerSave=true,eqpo-local-sleep,"
                          "eqpo-local:PowerSave=true")
        for name, variant in (runs[1:3], runs[3:5]):
            self.assertEqual({**name, "protocol": ""}, {**variant, "protocol": ""})
        for row in self.rows("batteries"):
            asleep = float(row["asleep_s"])
            self.assertEqual(asleep > 0, row["protocol"] != "eqpo")
            self.assertAlmostEqual(float(row["drawn_energy_j"]),
                                   ASLEEP_W * asleep + IDLE_W * (13 - asleep), delta=0.1)
        samples = [row for row in self.rows("replay/radios") if row["protocol"] == "eqpo-sleep"]
        self.assertEqual({row["node"] for row in samples}, {"1", "2", "3"})
        relay = [row for row in samples if row["node"] == "2"]
        asleep = sum(0.5 * float(row["asleep"]) for row in relay[1:])
        self.assertAlmostEqual(100 * (float(relay[0]["charge"]) - float(relay[-1]["charge"])),
                               ASLEEP_W * asleep + IDLE_W * (8 - asleep), delta=0.2)

    def test_the_delay_bound_reaches_the_class_lifetime(self):
        options = ["--class=lifetime", "--protocols=eqpo-sleep"]
        bound, free = self.study([100] * 3, *options, "--sweep=delay-bound=8,1000")
        self.assertEqual({row["class"] for row in self.rows("flows")}, {"lifetime"})
        self.assertIn("battery", self.rows("front")[0]["added"])
        self.assertNotEqual(bound["drawn_energy_j"], free["drawn_energy_j"])
        named, = self.study([100] * 3, *options, "--ns3::eqpo::LongestLifePolicy::MaxDelay=8ms",
                            output="named")
        self.assertEqual(named, {name: bound[name] for name in named})

    def test_bad_options_are_refused(self):
        for options, message in (
                (["--battery=0"], "must be a number from 0.001"),
                (["--battery=2000mAh"], "one of the units mJ, J, kJ, mWh, Wh"),
                (["--mains=ends"], "has no meaning without --battery"),
                (["--until=first-death"], "has no meaning without --battery"),
                (["--battery=5", "--until=death"], "must be one of stop, first-death"),
                (["--battery=5", "--mains=1,99"], "--mains")):
            self.refused("eqpo-compare", ["--dry-run", *options], message)


class LifetimeReportTest(ProgramTest):
    def report(self, deaths, swept=""):
        """Reports on invented runs of 60 s. In each, one of three batteries may run out."""
        out = self.folder / "out"
        shutil.copytree(DATA / "release-1.1", out)
        for table in ("runs", "flows", "delays", "timeline", "batteries"):
            model = read_rows(out / f"{table}.csv")[0] if table != "batteries" else {}
            model.pop("sweep_nodes", None)
            rows = []
            for (protocol, bound), times in deaths.items():
                for run, death in enumerate(times, 1):
                    row = {**model, "protocol": protocol, "run": run, "end_s": 60}
                    row.update({swept: bound} if swept else {})
                    if table == "runs":
                        row.update(first_death_s=death, half_dead_s="", drawn_energy_j=100,
                                   offered_before_death=10, in_time_before_death=9,
                                   delay_mean_ms=bound)
                    rows += ([{**row, "death_s": time} for time in (death, "", "")]
                             if table == "batteries" else [row])
            with open(out / f"{table}.csv", "w", newline="", encoding="utf-8") as file:
                writer = csv.DictWriter(file, rows[0].keys())
                writer.writeheader()
                writer.writerows(rows)
        return " ".join(self.call("eqpo-report", "--input=out").stdout.split())

    def figure(self, name):
        return read_rows(self.folder / f"out/figures/{name}.csv")

    def test_a_run_without_a_death_counts_as_longer_and_is_never_left_out(self):
        text = self.report({("eqpo", 5): [50, 55, "", "", "", "", ""],
                            ("aodv", 5): [20, 21, 22, 23, 24, 25, 26],
                            ("olsr", 5): [30, 31, 32, 40, "", "", ""]})
        summary = {(row["protocol"], row["metric"]): [row[name] for name in (
            "mean", "low", "high", "runs")] for row in read_rows(self.folder / "out/summary.csv")}
        self.assertEqual([summary[protocol, "first_death_s_median"]
                          for protocol in ("eqpo", "aodv", "olsr")],
                         [["", "", "", "7"], ["23", "20", "26", "7"], ["40", "", "", "7"]])
        self.assertEqual(summary["olsr", "first_death_s_censored"], ["3", "", "", "7"])
        self.assertNotIn(("olsr", "first_death_s"), summary)
        self.assertIn("first death (s), median >60.0 23.0 [20.0, 26.0] 40.0", text)
        # The differences are 30, 34, and at least 38, 37, 36, 35 and 34.
        self.assertIn("aodv, eqpo is better in lifetime (by at least 35.0 s; 7 runs to 0)", text)
        self.assertIn("olsr, eqpo shows no clear difference in lifetime", text)
        self.assertIn("No battery ran out in 5 of 7 runs of eqpo and 3 of 7 runs of olsr", text)
        alive = {(row["series"], row["x"]): float(row["y"]) for row in self.figure("alive-1")}
        self.assertEqual([alive["aodv", time] for time in ("0", "18", "27", "60")], [3, 3, 2, 2])
        self.assertAlmostEqual(alive["olsr", "36"], 3 - 3 / 7)
        step = read_rows(self.folder / "out/timeline.csv")[0]
        self.assertEqual([(row["x"], row["y"]) for row in self.figure("delivered-so-far-1")[:2]],
                         [(step["start_s"], "0"), (step["stop_s"], step["delivered"])])

    def test_a_swept_bound_opens_with_lifetime_against_delay(self):
        self.report({("eqpo", 5): [20, 24, ""], ("eqpo", 20): [40, 41, 45],
                     ("eqpo", 50): [58, "", ""]}, "sweep_delay-bound")
        self.assertEqual([(row["delay_ms"], row["first_death_s"])
                          for row in self.figure("lifetime-delay")], [("5", "24"), ("20", "41")])
        opening = self.bytes_of("out/report.html").decode().split("</header>")[0]
        self.assertIn("figures/lifetime-delay.svg", opening)
        self.assertIn("Points of eqpo are missing", opening)


if __name__ == "__main__":
    unittest.main()

"""eqpo-compare: its results, and what it refuses."""

import struct
import subprocess
import unittest
import xml.etree.ElementTree

from support import BIN, ROOT, SHORT, ProgramTest, read_rows


class CompareTest(ProgramTest):
    def test_every_protocol_is_offered_the_same_and_accounts_for_it(self):
        names = "eqpo,eqpo:exact,eqpo-oracle,eqpo-local,aodv,olsr,olsr-quick,dsdv,dsr,hwmp,ideal"
        done = self.call("eqpo-compare", *SHORT, "--runs=2", "--RngRun=3", "--output=a b",
                         "--protocols=" + names)
        self.assertIn("eqpo-oracle is an upper bound", done.stdout)
        self.assertIn("ideal is a bound", done.stdout)
        self.assertTrue(self.bytes_of("a b/runs.csv").startswith(
            b"scenario,protocol,nodes,run,offered,delivered,delay_mean_ms,delay_p95_ms,jitter_ms,"
            b"hops_mean,control_bytes"))
        rows = read_rows(self.folder / "a b/runs.csv")
        self.assertEqual([(row["protocol"], row["run"]) for row in rows],
                         [(name, run) for name in names.split(",") for run in "34"])
        for row in rows:
            lost = sum(int(count) for name, count in row.items() if name.startswith("lost_"))
            self.assertEqual((int(row["offered"]), int(row["delivered"]) + lost), (40, 40))
            self.assertEqual(int(row["control_bytes"]) > 0, row["protocol"] != "ideal")
            self.assertAlmostEqual(float(row["goodput_kbps"]), int(row["delivered"]) * 4.096 / 2)
            self.assertGreaterEqual(int(row["data_frames"]), int(row["delivered"]))

    def test_the_deadline_decides_what_is_in_time_and_new_columns_follow_the_sweeps(self):
        self.call("eqpo-compare", *SHORT, "--runs=1", "--protocols=eqpo", "--output=out",
                  "--sweep=deadline=0.1,1000")
        strict, lax = read_rows(self.folder / "out/runs.csv")
        self.assertEqual((strict["in_time"], lax["in_time"]), ("0", "40"))
        self.assertEqual(list(lax)[19:22], ["lost_in_flight", "sweep_deadline", "in_time"])
        waits = sum(float(ms) for name, ms in strict.items() if name.startswith("late_"))
        self.assertAlmostEqual(waits, 40 * float(strict["delay_mean_ms"]), 3)

    def test_the_brief_answer_fits_on_a_screen_and_is_the_same_study(self):
        common = [*SHORT, "--runs=1", "--protocols=eqpo,aodv,olsr,ideal"]
        brief = self.call("eqpo-compare", *common, "--tables=brief").stdout
        self.assertIn("Scenario paper: 5 nodes, 1 flow, 1 run of each protocol", brief)
        self.assertRegex(brief, r"\neqpo +100.0 +100.0 ")
        for part in ("Against aodv, eqpo has no verdict", "--tables=full", "\nResults: "):
            self.assertIn(part, brief)
        self.assertIn("4 of 4 tasks are already finished",
                      self.call("eqpo-compare", *common).stderr)
        swept = self.call("eqpo-compare", *common, "--tables=brief", "--start=1", "--stop=1.5",
                          "--sweep=speed=0,1,2,3,4,5,6,7,8").stdout
        self.assertIn("all 9 rows", swept)
        for text in (brief, swept):
            self.assertLessEqual(len(text.splitlines()), 24)

    def test_a_mixed_load_gives_each_kind_its_own_measure(self):
        study = ["--scenario=classic", "--nodes=4", "--area=100", "--start=5", "--stop=7",
                 "--drain=0.5", "--traffic=mixed", "--protocols=olsr", "--runs=1", "--output=out"]
        for deadline in ("150ms", "3ms"):
            brief = self.call("eqpo-compare", *study, "--tables=brief", "--deadline=" + deadline)
            call, video, tcp, second = flows = read_rows(self.folder / "out/flows.csv")
            self.assertEqual([(flow["kind"], flow["class"], flow["traffic"]) for flow in flows],
                             [("call", "delay", "cbr"), ("video", "dscp 34", "jittered"),
                              ("tcp", "default", "tcp"), ("call", "delay", "cbr")])
            measures = {
                "call_in_time_percent": 100 * (int(call["in_time"]) + int(second["in_time"])) /
                (int(call["offered"]) + int(second["offered"])),
                "video_in_time_percent": 100 * int(video["in_time"]) / int(video["offered"]),
                "tcp_goodput_kbps_median": float(tcp["goodput_kbps"])}
            summary = {row["metric"]: row["mean"]
                       for row in read_rows(self.folder / "out/summary.csv")}
            shown = brief.stdout.split("\nolsr")[1].split()
            for (name, value), cell in zip(measures.items(), shown):
                self.assertAlmostEqual(float(summary[name]), value, 4)
                self.assertAlmostEqual(float(cell), value, delta=0.5)
        self.assertGreater(float(tcp["goodput_kbps"]), 0)
        self.call("eqpo-report", "--input=out")
        opening = self.bytes_of("out/report.html").decode().split("</header>")[0]
        for heading in ("Calls: packets within 3 ms", "Video: packets within", "TCP goodput"):
            self.assertIn(heading, opening)
        self.refused("eqpo-compare", ["--traffic=mixed", "--rate=5"], "--traffic=mixed")
        self.refused("eqpo-compare", ["--traffic=mixd"], "mean 'mixed'")

    def test_classes_are_shown_with_their_routes(self):
        # The relay halves the distance, which saves energy and costs time.
        (self.folder / "row.csv").write_text("id,x,y\n1,0,0\nrelay,20,0\n9,40,0\n")
        shown = self.call("eqpo-compare", "--positions=row.csv", "--protocols=eqpo", "--runs=1",
                          "--power-control", f"--flows={ROOT}/examples/two-classes.csv",
                          "--stop=13", "--tables=classes", "--output=out").stdout
        self.assertIn("1 of 1 run. In run 1, delay took 1>9 and energy took 1>relay>9.",
                      " ".join(shown.split()))
        for flow, line in zip(read_rows(self.folder / "out/flows.csv"), shown.splitlines()[1:]):
            energy_mj = 1000 * float(flow["tx_energy_j"]) / int(flow["delivered"])
            self.assertEqual(line.split()[2:],
                             [f"{float(flow['delay_mean_ms']):.2f}", f"{energy_mj:.2f}"])

    def test_every_scenario_runs_with_any_number_of_flows(self):
        self.call("eqpo-compare", "--sweep=scenario=paper,manet,classic,uav,highway", "--nodes=4",
                  "--flow-count=9", "--start=3", "--stop=5", "--rate=4", "--drain=0.5", "--runs=1",
                  "--protocols=eqpo,ideal", "--power-control", "--output=out")
        flows = read_rows(self.folder / "out/flows.csv")
        self.assertEqual(len(flows), 5 * 2 * 9)
        self.assertEqual(len({(flow["source"], flow["destination"]) for flow in flows}), 9)
        for name in ("paper", "classic", "uav", "highway"):
            self.assertTrue(any(flow["delivered"] != "0" for flow in flows
                                if flow["scenario"] == name), name)

    def test_each_channel_reaches_every_protocol_and_the_bound(self):
        # At 250 m a frame is just above the floor. The relay is 12 dB above it.
        (self.folder / "row.csv").write_text("id,x,y\na,0,0\nb,245,0\nc,122,0\n")
        common = ["--scenario=classic", "--positions=row.csv", "--source=a", "--destination=b",
                  "--start=6", "--stop=11", "--rate=20", "--runs=1"]
        self.call("eqpo-compare", *common, "--protocols=eqpo,ideal", "--output=fades",
                  "--sweep=fading=none,lognormal:2,nakagami:3,jakes:100")
        for row in read_rows(self.folder / "fades/runs.csv"):
            self.assertGreaterEqual(int(row["in_time"]), 98, row)
            self.assertAlmostEqual(float(row["hops_mean"]),
                                   1 if row["sweep_fading"] == "none" else 2, delta=0.3, msg=row)
        for scenario in ("uav", "classic"):
            # ns-3's spectrum PHY may not work with 802.11b, which must not pass for a result.
            done = subprocess.run(
                [BIN / "eqpo-compare", *common, "--protocols=eqpo,olsr,ideal", "--phy=spectrum",
                 "--shadowing=1", "--scenario=" + scenario, "--output=" + scenario],
                cwd=self.folder, capture_output=True, encoding="utf-8")
            if scenario == "uav" or "carries no frames" not in done.stderr:
                for row in read_rows(self.folder / scenario / "runs.csv"):
                    self.assertGreater(int(row["delivered"]), 50, row)
        for option, message in [("--fading=rice:3", "nakagami:M"), ("--fading=nakagami:0", "0.5"),
                                ("--shadowing=-1", "--shadowing"), ("--phy=ether", "spectrum")]:
            self.refused("eqpo-compare", ["--scenario=uav", option], message)
        self.refused("eqpo-compare", ["--fading=none"], "--scenario=paper")

    def test_hwmp_runs_on_802_11g_or_is_refused_before_any_run(self):
        done = subprocess.run(
            [BIN / "eqpo-compare", "--scenario=uav", "--nodes=2", "--area=50", "--speed=0",
             "--start=2", "--stop=4", "--runs=1", "--protocols=hwmp", "--output=out"],
            cwd=self.folder, capture_output=True, encoding="utf-8")
        if done.returncode == 0:
            self.assertGreater(int(read_rows(self.folder / "out/runs.csv")[0]["delivered"]), 0)
        else:
            self.assertIn("over eight rates", done.stderr)
            self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_run_number_gives_the_same_result_alone_and_among_others(self):
        self.call("eqpo-compare", *SHORT, "--runs=2", "--output=all")
        self.call("eqpo-compare", *SHORT, "--runs=1", "--RngRun=2", "--output=one")
        among = read_rows(self.folder / "all/runs.csv")
        self.assertEqual(read_rows(self.folder / "one/runs.csv"), among[1::2])
        self.assertNotEqual(among[0]["control_bytes"], among[1]["control_bytes"])

    def test_send_times_are_the_same_for_every_protocol(self):
        (self.folder / "near.csv").write_text("id,x,y\na,0,0\nb,5,0\n")
        self.call("eqpo-compare", "--scenario=manet", "--positions=near.csv", "--start=9",
                  "--stop=12", "--runs=1", "--traces=flowmon", "--output=out")
        times = set()
        for protocol in ("eqpo", "aodv", "olsr"):
            tree = xml.etree.ElementTree.parse(
                self.folder / f"out/traces/{protocol}-run1-flowmon.xml")
            flow = tree.find("Ipv4FlowClassifier/Flow[@destinationPort='20000']").get("flowId")
            stats = tree.find(f"FlowStats/Flow[@flowId='{flow}']")
            times.add((stats.get("timeFirstTxPacket"), stats.get("timeLastTxPacket")))
        self.assertEqual(len(times), 1)

    def test_an_attribute_wins_over_the_scenario(self):
        self.call("eqpo-compare", *SHORT, "--runs=1", "--protocols=eqpo", "--output=out",
                  "--sweep=ns3::LogDistancePropagationLossModel::Exponent=2,9")
        rows = read_rows(self.folder / "out/runs.csv")
        self.assertEqual([row["delivered"] for row in rows], ["40", "0"])

    def test_traces_are_written_and_change_no_result(self):
        common = [*SHORT, "--runs=1", "--protocols=eqpo"]
        self.call("eqpo-compare", *common, "--output=plain")
        self.call("eqpo-compare", *common, "--output=out",
                  "--traces=pcap,flowmon,netanim,tables,fronts")
        self.assertEqual(self.bytes_of("plain/runs.csv"), self.bytes_of("out/runs.csv"))
        prefix = "out/traces/eqpo-run1"
        self.assertEqual(struct.unpack("I", self.bytes_of(prefix + "-0-0.pcap")[:4]), (0xa1b2c3d4,))
        self.assertIn(b"cluster head: 10.1.0.5", self.bytes_of(prefix + "-tables.txt"))
        xml.etree.ElementTree.parse(self.folder / (prefix + "-netanim.xml"))
        log = read_rows(self.folder / (prefix + "-fronts.csv"))
        choice = next(row["route"] for row in log if row["event"] == "choice")
        self.assertIn(choice, [row["route"] for row in log if row["event"] == "front"])

    def test_bad_options_are_named_before_anything_is_made(self):
        hello = "--ns3::eqpo::RoutingProtocol::HelloInterval"
        for option, message in [
                ("--nodes=1", "--nodes"), ("--nodes=9x", "--nodes"), ("--nodes=99999", "2000"),
                ("--protocols=eqpo,babel", "babel"), ("--runs=-1", "--runs"),
                ("--link=laser", "laser"), ("--stop=5", "--stop"), ("--RngRun=x", "RngRun"),
                (hello + "=-1s", "HelloInterval"), (hello + "=soon", "HelloInterval"),
                ("--ns3::eqpo::RoutingProtocol::Optimizer=magic", "bta-eqpo"),
                ("--ns3::eqpo::RoutingProtocol::MaxQueueLength=-1", "MaxQueueLength"),
                ("--ns3::Nothing::Here=1", "ns3::Nothing"), ("--colour=red", "colour"),
                ("--sweep=nodes=5,1", "--nodes"), ("--sweep=jobs=1,2", "--sweep"),
                ("--positions=absent.csv", "absent.csv"), ("--head=77", "77"),
                ("--output=/dev/null/out", "/dev/null/out"), ("nodes", "nodes")]:
            self.refused("eqpo-compare", [option], message)
        self.assertEqual(list(self.folder.iterdir()), [])


if __name__ == "__main__":
    unittest.main()

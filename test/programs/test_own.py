"""Users' own protocols and scenarios, the kinds of traffic, and the baselines beside IP."""

import json
import re
import unittest

from support import ProgramTest, read_rows

LINE = "id,x,y\na,0,0\nb,200,0\nc,400,0\nd,600,0\n"


class OwnTest(ProgramTest):
    def test_own_protocol_and_scenario_get_sweeps_and_the_report(self):
        done = self.call("user-study", "--sweep=gap=10,40", "--runs=2", "--output=out",
                         "--protocols=gossip,eqpo,ideal")
        self.assertIn("gossip - eqpo", done.stdout)
        self.assertLessEqual(max(map(len, done.stdout.splitlines())), 100)
        rows = read_rows(self.folder / "out/runs.csv")
        self.assertEqual({(row["sweep_gap"], row["delivered"], row["control_bytes"],
                           row["control_packets"], row["fairness"])
                          for row in rows if row["protocol"] == "gossip"},
                         {("10", "40", "300", "3", "1"), ("40", "20", "300", "3", "0.5")})
        self.assertEqual({row["delivered"] for row in rows if row["protocol"] != "gossip"}, {"40"})
        self.call("eqpo-report", "--input=out")
        for figure in ("fairness", "routing-load", "timeline-2", "delivery-beside-ideal"):
            self.assertIn(b"gossip", self.bytes_of(f"out/figures/{figure}.svg"))

    def test_what_a_scenario_cannot_do_is_refused_before_any_run(self):
        for options, message in [(["--gap=0"], "--gap"), (["--link=block"], "--scenario=line"),
                                 (["--scenario=paper", "--gap=5"], "--scenario=paper"),
                                 (["--protocols=hwmp"], "makes its own devices"),
                                 (["--power-control"], "--power-control"),
                                 (["--fading", "--protocols=ideal"], "meanLoss")]:
            self.refused("user-study", options, message)
        for name, message in [("aodv", "registered twice"), ("a,b", "needs a name")]:
            self.assertIn(message, self.call("user-study", succeeds=False,
                                             PROTOCOL_NAME=name).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_the_examples_deliver(self):
        for program in ("eqpo-own-protocol", "eqpo-own-scenario"):
            self.call(program, "--runs=1", "--stop=17", "--output=" + program)
            self.assertGreater(int(read_rows(self.folder / program / "runs.csv")[0]["in_time"]), 0)

    def own_fronts(self, *options):
        done = self.call("user-study", "--runs=1", "--output=out", *options, OWN_FRONTS="1")
        self.call("eqpo-report", "--input=out")
        return " ".join(done.stdout.split()), self.bytes_of("out/report.html").decode()

    def test_an_optimiser_is_not_credited_with_the_fallbacks_routes(self):
        text, page = self.own_fronts("--protocols=eqpo:nothing,eqpo:exact,gossip")
        nothing, exact, gossip = read_rows(self.folder / "out/runs.csv")
        columns = ["fronts", "front_fallbacks", "front_completion", "front_cfes"]
        self.assertIn(",".join(columns), ",".join(nothing))
        fronts = nothing["fronts"]
        self.assertEqual([nothing[name] for name in columns[1:]], [fronts, "0", "7"])
        self.assertEqual((nothing["delivered"], nothing["on_front"]), ("40", "0"))
        self.assertEqual((exact["front_fallbacks"], exact["front_completion"]), ("0", "1"))
        self.assertGreater(int(exact["on_front"]), 0)
        self.assertEqual([gossip[name] for name in columns], [""] * 4)
        for verdict in (text, page.split("</header>")[0]):
            self.assertIn(f"eqpo:nothing fell back on {fronts} of its {fronts} front", verdict)
            self.assertNotIn("eqpo:exact fell back", verdict)
        self.assertEqual({(row["protocol"], row["fallback"])
                          for row in read_rows(self.folder / "out/replay/routes.csv")},
                         {("eqpo:nothing", "1"), ("eqpo:exact", "0")})

    def test_completion_is_the_share_of_the_exact_front(self):
        self.call("eqpo-compare", "--nodes=12", "--start=6", "--stop=8", "--drain=1", "--runs=1",
                  "--protocols=eqpo:shortest,eqpo:exact", "--output=out")
        shortest, exact = read_rows(self.folder / "out/runs.csv")
        self.assertTrue(0 < float(shortest["front_completion"]) < 1, shortest)
        self.assertEqual(exact["front_completion"], "1")

    def test_added_objectives_are_shown_by_name(self):
        _, page = self.own_fronts("--protocols=tolled", "--traces=fronts")
        risk = '</script><b>"risk", \\'
        out = self.folder / "out"
        [trace] = out.glob("traces/*-fronts.csv")
        record = json.loads(re.search("application/json>(.*?)</script>", page, re.S).group(1))
        header, *cells = record["records"][0]["tables"]["routes"]
        for routes in (read_rows(out / "front.csv"), read_rows(trace),
                       read_rows(out / "replay/routes.csv"),
                       [dict(zip(header, row)) for row in cells]):
            self.assertTrue(routes)
            for route in routes:
                self.assertEqual(json.loads(route["added"]),
                                 {"toll": 2 * int(route["hops"]), risk: 0.5})

    def line(self, *options):
        (self.folder / "line.csv").write_text(LINE)
        self.call("eqpo-compare", "--scenario=classic", "--positions=line.csv", "--source=a",
                  "--runs=1", "--output=out", *options)
        return read_rows(self.folder / "out/runs.csv")

    def test_hops_and_control_traffic_count_below_and_above_ip(self):
        dsr, hwmp = self.line("--protocols=dsr,hwmp", "--start=5", "--stop=15")
        for row in (dsr, hwmp):
            self.assertEqual((row["delivered"], row["hops_mean"], row["busiest_relay"]),
                             ("40", "3", "40"))
        # Each of 120 transmissions carries a source route of 8 + 4 + 4 * 4 bytes.
        self.assertGreater(int(dsr["control_bytes"]), 120 * 28 + 28 * int(dsr["control_packets"]))
        # Four nodes send two beacons a second for 17 s.
        self.assertGreater(int(hwmp["control_packets"]), 4 * 2 * 16)

    def test_every_protocol_meets_the_same_random_traffic(self):
        rows = self.line("--protocols=ideal,aodv", "--sweep=traffic=poisson,onoff", "--rate=10",
                         "--on-time=0.25", "--off-time=0.75", "--start=0", "--stop=200")
        offered = [int(row["offered"]) for row in rows]
        self.assertEqual((offered[0], offered[2]), (offered[1], offered[3]))
        self.assertAlmostEqual(offered[0], 2000, delta=150)
        self.assertAlmostEqual(offered[2], 500, delta=120)
        steps = [int(row["offered"]) for row in read_rows(self.folder / "out/timeline.csv")]
        self.assertEqual(sum(steps), sum(offered))
        self.assertGreater(len(set(steps[:20])), 5)

    def test_tcp_fills_the_route_and_waits_for_one(self):
        for row in self.line("--protocols=eqpo,olsr,dsr,hwmp", "--traffic=tcp", "--size=1000",
                             "--start=1", "--stop=16"):
            # Three hops share 2 Mb/s.
            self.assertTrue(50 < float(row["goodput_kbps"]) < 667, row)
            self.assertAlmostEqual(float(row["goodput_kbps"]), int(row["delivered"]) * 8 / 15, 4)
            self.assertAlmostEqual(float(row["hops_mean"]), 3, delta=0.1)
            self.assertGreater(int(row["delivered"]), 0.8 * int(row["offered"]))


if __name__ == "__main__":
    unittest.main()

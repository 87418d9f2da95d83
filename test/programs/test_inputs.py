"""Files as people have them: what they say takes effect, or is named."""

import gzip
import os
import resource
import subprocess
import unittest

from support import BIN, DATA, ProgramTest, read_rows

INPUTS = DATA / "inputs"
MANET = ["--scenario=manet", "--protocols=olsr", "--runs=1", "--start=15", "--stop=20"]
ENDS = ["--source=0", "--destination=2"]


class InputsTest(ProgramTest):
    def compare(self, *options):
        done = self.call("eqpo-compare", *options)
        self.said = done.stderr
        self.results = (self.folder / done.stdout.splitlines()[-1].split(": ")[1]).parent
        return read_rows(self.results / "runs.csv")

    def share(self, *options):
        row, = self.compare(*MANET, *options)
        return int(row["delivered"]) / int(row["offered"])

    def front(self, path, *options):
        done = self.call("eqpo-front", f"--positions={path}", "--format=csv", *options)
        self.said = done.stderr
        return [line.split(",") for line in done.stdout.splitlines()[1:]]

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def test_a_vehicle_off_the_road_relays_nothing(self):
        for name in ("late-vehicle.tcl", "left-vehicle.tcl"):
            options = [f"--mobility={INPUTS / name}", *ENDS]
            self.assertEqual(self.share(*options, "--presence=always"), 1)
            self.assertEqual(self.share(*options), 0)
            self.assertIn("3 nodes in 200 m x 0 m, from 0 s to 25 s.\n2 are present", self.said)

    def test_every_protocol_loses_and_gains_a_relay_with_its_presence(self):
        self.write("activity.tcl", "".join(f'$ns_ at {at} "$g(1) {what}"\n' for at, what in (
            (1, "start"), (14, "stop"), (20, "start"))))
        rows = self.compare(*MANET, f"--mobility={INPUTS}/late-vehicle.tcl", *ENDS, "--stop=35",
                            "--presence=activity.tcl", "--protocols=eqpo,eqpo-oracle,aodv,olsr,"
                            "dsdv,dsr,hwmp,ideal")
        for step in read_rows(self.results / "timeline.csv"):
            if float(step["stop_s"]) < 20:
                self.assertEqual(step["in_time"], "0", step)
        for row in rows:
            self.assertGreater(int(row["in_time"]), 0, row)

    def test_flows_run_between_nodes_that_are_there(self):
        late = f"--mobility={INPUTS}/late-vehicle.tcl"
        self.compare(*MANET, late)
        flow, = read_rows(self.results / "flows.csv")
        self.assertEqual({flow["source"], flow["destination"]}, {"0", "2"})
        self.assertNotRegex(self.said, "Warning(?!: olsr has delivered no packet)")
        self.assertEqual(self.share(late, "--source=0", "--destination=1"), 0)
        self.assertIn("'1' is absent all that time", self.said)

    def test_every_format_is_read_plain_and_gzipped(self):
        for name in ("switch.tcl", "two-fcd.xml", "two.movements", "two.mob"):
            packed = name + ".gz"
            (self.folder / packed).write_bytes(gzip.compress((INPUTS / name).read_bytes()))
            for path in (INPUTS / name, packed):
                self.assertEqual(self.share(f"--mobility={path}"), 1, name)
        (self.folder / "cut").write_bytes(self.bytes_of(packed)[:-6])
        self.refused("eqpo-compare", ["--mobility=cut"], "cut off")

    def test_the_cause_of_a_refusal_is_named(self):
        three = f"--positions={INPUTS}/three.csv"
        self.refused("eqpo-compare", ["--scenario=classic", three, "--start=3", "--stop=4"],
                     "starts are spread over the second from 3 s")
        self.refused("eqpo-compare", [three, f"--flows={INPUTS}/flows-no-source.csv"],
                     "no column is known as source")

    def test_an_older_export_of_sumo_relays_nothing_off_the_road(self):
        self.assertEqual(self.share(f"--mobility={INPUTS}/old-sumo.tcl", "--scenario=classic",
                                    "--source=0", "--destination=1", "--start=6", "--stop=9"), 0)
        self.assertIn("2 are present", self.said)

    def test_height_and_interference_count(self):
        self.assertEqual(self.share(f"--mobility={INPUTS}/setdest-3d.tcl"), 0)
        self.assertEqual(self.share(f"--positions={INPUTS}/manet-interference.csv"), 0)
        for more in ([], ["--speed=1"], ["--scenario=paper"], ["--scenario=uav"]):
            self.assertEqual(self.share(f"--positions={INPUTS}/heights.csv", "--source=ground",
                                        "--destination=drone", *more), 0)
        self.assertEqual(self.front(self.write("up.csv", "x,y,Height (km)\n0,0,0\n60,0,0.08\n")),
                         self.front(self.write("flat.csv", "x,y\n0,0\n100,0\n")))

    def test_degrees_are_projected_or_refused(self):
        (route, _, loss, _, _), = self.front(INPUTS / "sites-lat-lon.csv")
        self.assertEqual((route, round(float(loss), 1)), ("west>east", 120.1))
        self.refused("eqpo-front", [f"--positions={INPUTS}/degrees.csv"], "may be degrees")

    def test_a_height_above_the_sea_is_no_mast(self):
        row, = self.compare(*MANET, "--scenario=classic", f"--positions={INPUTS}/plateau.csv",
                            "--source=1", "--destination=4")
        self.assertEqual(float(row["hops_mean"]), 3)

    def test_headers_as_people_write_them(self):
        for name, direct in [("name-header.csv", "a>c"), ("xy-header.csv", "1>3"),
                             ("motes.txt", "1>3"), ("three.csv", "1>3")]:
            self.assertEqual(self.front(INPUTS / name)[0][0], direct)
        self.assertIn("the columns are taken as id, x, y", self.said)
        self.refused("eqpo-front", [f"--positions={INPUTS}/xyz-no-id.csv"], "--columns=x,y,z")
        self.assertEqual(self.front(INPUTS / "xyz-no-id.csv", "--columns=x,y,z")[0][0], "1>3")
        self.front(self.write("a.csv", "owner,Mast ID,pos_x,pos_y\nme,a,0,0\nme,b,5,5\n"))
        self.assertIn("not used: 'owner'", self.said)

    def test_flows_as_people_write_them(self):
        study = ["--start=10", "--stop=13", "--runs=2", "--protocols=ideal"]
        for path, offered, name in [
                (INPUTS / "flows-interval.csv", "6", "default"),
                (INPUTS / "flows-class-case.csv", "60", "reliable"),
                (INPUTS / "flows-float-ids.csv", "60", "default"),
                (self.write("a", "src,dst,rate (kb/s),size,dscp\n1,9,8,100,EF\n"), "30", "delay"),
                (self.write("b", "from;to;Bitrate;duration_ms;DSCP;note\n1;9;40,96 kbps;500;12;x"),
                 "5", "dscp 12")]:
            self.compare(*study, f"--flows={path}")
            flow = read_rows(self.results / "flows.csv")[0]
            self.assertEqual((flow["offered"], flow["class"]), (offered, name))
        self.assertEqual(self.said.count("not used: 'note'"), 1)
        for text, message in [("src,dst,rate,interval\n1,9,4,0.5", "different packets a second"),
                              ("src,dst,rate (kB/s)\n1,9,4", "'rate (kB/s)' may be the rate"),
                              ("src,dst,bandwidth\n1,9,2", "=bitrate_mbps=bandwidth")]:
            self.refused("eqpo-compare", ["--flows=" + self.write("bad", text)], message)

    @unittest.skipIf(os.environ.get("EQPO_SANITIZED"), "the sanitizers reserve terabytes")
    def test_a_file_past_a_limit_is_refused_within_a_gigabyte(self):
        comment = gzip.compress((b"#" * 1023 + b"\n") * 1024)
        for option, content, message in [
                ("flows", b"1,2\n" * 4000000, "limit of 4000"),
                ("positions", b"1,2\n" * 4000000, "limit of 2000"),
                ("positions", comment * 17, "unpacked, the file is larger"),
                ("mobility", comment * 513, "unpacked, the file is larger"),
                ("mobility", gzip.compress(b"#3D\n" + b"0 1 1 1 " * 100000 + b"\n") * 81,
                 "limit of 8000000"),
                ("mobility", b"<fcd-export a='" + b"x" * 5000000, "limit of 4 MiB")]:
            (self.folder / "large").write_bytes(content)
            done = subprocess.run(
                [BIN / "eqpo-compare", f"--{option}=large"], cwd=self.folder, capture_output=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10 ** 9, 10 ** 9)))
            self.assertIn(message, done.stderr.decode())


if __name__ == "__main__":
    unittest.main()

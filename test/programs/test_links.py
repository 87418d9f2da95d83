"""Measured networks, from the command line."""

import gzip
import json
import os
import resource
import subprocess
import unittest

from support import BIN, DATA, ProgramTest, read_rows

INPUTS = DATA / "inputs"
CLASSIC = ["--scenario=classic", "--runs=1", "--output=out"]


class LinksTest(ProgramTest):
    def front(self, *options: str) -> list[list[str]]:
        done = self.call("eqpo-front", "--format=csv", *options)
        return [line.split(",") for line in done.stdout.splitlines()]

    def test_every_protocol_takes_the_two_hops(self) -> None:
        self.call("eqpo-compare", *CLASSIC, f"--links={INPUTS}/links.csv", "--source=1",
                  "--destination=3", "--start=20", "--stop=30",
                  "--protocols=eqpo,eqpo-oracle,aodv,olsr,hwmp,ideal")
        for row in read_rows(self.folder / "out" / "runs.csv"):
            self.assertGreater(int(row["delivered"]), 0, row)
            self.assertEqual(float(row["hops_mean"]), 2, row)

    def test_a_faint_link_that_was_measured_carries_packets(self) -> None:
        self.call("eqpo-compare", *CLASSIC, f"--links={INPUTS}/faint.csv", "--source=a",
                  "--destination=d", "--start=20", "--stop=25", "--protocols=eqpo,aodv,olsr,ideal")
        for row in read_rows(self.folder / "out" / "runs.csv"):
            self.assertEqual((row["delivered"], float(row["hops_mean"])), (row["offered"], 3), row)

    def test_the_front_trades_hops_against_transmissions(self) -> None:
        (self.folder / "packed").write_bytes(gzip.compress((INPUTS / "netjson.json").read_bytes()))
        header, direct, relayed = self.front("--links=packed")
        self.assertEqual(header, ["route", "loss_chance", "transmissions", "hops", "beaten"])
        self.assertEqual((direct[0], direct[2:]), ("a>c", ["9", "1", "no"]))
        self.assertEqual((relayed[0], relayed[2:]), ("a>b>c", ["2.3", "2", "no"]))
        self.assertAlmostEqual(float(relayed[1]), 1 - 1 / 1.1 / 1.2)

    def test_losses_take_the_papers_objectives(self) -> None:
        (self.folder / "loss").write_text("from,to,loss (dB)\na,b,80\nb,c,80\na,c,100\n")
        self.assertEqual([(row[0], round(float(row[2]))) for row in self.front("--links=loss")[1:]],
                         [("a>c", 100), ("a>b>c", 83)])

    def test_the_links_that_are_printed_read_back_the_same(self) -> None:
        printed = self.front(f"--links={INPUTS}/meshviewer.json", "--print=links")
        self.assertEqual(printed[1:], [["n1", "n2", "0.9"], ["n2", "n1", "0.7"]])
        (self.folder / "again").write_text("\n".join(map(",".join, printed)))
        self.assertEqual(self.front("--links=again", "--print=links"), printed)

    def test_names_stay_text(self) -> None:
        names = ["=1+1", "<script>`touch made`", "$(touch made)\"'"]
        (self.folder / "map").write_text(json.dumps({"links": [
            {"source": a, "target": b, "source_tq": 1, "target_tq": 1}
            for a, b in zip(names, names[1:])]}))
        self.assertEqual(self.front("--links=map", "--picture=map.svg")[1][0][:6], "\"'=1+1")
        self.assertNotIn(b"<script>`", self.bytes_of("map.svg"))
        self.assertFalse((self.folder / "made").exists())

    def test_options_without_effect_are_refused(self) -> None:
        links = f"--links={INPUTS}/links.csv"
        for options in ([links, "--speed=3"], [links, "--scenario=uav", "--fading=nakagami:1"],
                        ["--link-filter=channel=11"], ["--columns=id,time,x,y"],
                        [links, "--flow-columns=source,destination"]):
            self.refused("eqpo-compare", options, "has no meaning")

    @unittest.skipIf(os.environ.get("EQPO_SANITIZED"), "the sanitizers reserve terabytes")
    def test_a_file_past_a_limit_is_refused_within_a_gigabyte(self) -> None:
        for content, message in [
                (b'{"a":' * 10 ** 5 + b"1" + b"}" * 10 ** 5, "limit of 64"),
                (gzip.compress(b'{"a":"' + b"x" * 2 ** 26), "limit of 67108864"),
                (b"[" + b"{}," * 2 * 10 ** 6, "limit of 4000000"),
                (b'{"links":[{"from":1,"to":2}],"nodes":[' + b"{}," * 100000 + b"{}]}",
                 "limit of 100000"),
                (b"src,dst,pdr\n" + b"".join(b"%d,%d,1\n" % (i, i + 1) for i in range(2000)),
                 "the limit is 2000")]:
            (self.folder / "large").write_bytes(content)
            done = subprocess.run(
                [BIN / "eqpo-front", "--links=large"], cwd=self.folder, capture_output=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (10 ** 9, 10 ** 9)))
            self.assertIn(message, done.stderr.decode())


if __name__ == "__main__":
    unittest.main()

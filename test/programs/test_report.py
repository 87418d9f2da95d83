"""eqpo-report, and users' names in pages, figures and spreadsheets."""

import csv
import shutil
import unittest
import xml.etree.ElementTree

from support import DATA, SHORT, ProgramTest, read_rows

NAMES = ["=1+1", "<script>x</script>", "`touch gone`", "\"; system 'touch gone'; \"", "@a_b\\ é&",
         "Sensor #1", "7;7@7'7"]


class ReportTest(ProgramTest):
    def test_names_stay_text(self):
        name = "<img src=x>`touch gone`.csv"
        with open(self.folder / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["id", "x", "y"]] + [
                [node, 15 * i, 10 * (i % 2)] for i, node in enumerate(NAMES)])
        self.call("eqpo-compare", *SHORT[1:], "--sweep=positions=" + name, "--runs=2",
                  "--output=out")
        self.call("eqpo-report", "--input=out")
        self.call("eqpo-front", "--positions=" + name, "--picture=|touch gone;.svg")

        self.assertEqual(list(self.folder.rglob("gone")), [])
        page = self.bytes_of("out/report.html").decode()
        self.assertIn("&lt;img src=x&gt;", page)
        self.assertEqual(page.count("<img"), page.count('src="data:'))
        for figure in ("out/figures/network.svg", "|touch gone;.svg"):
            texts = {text.strip() for text in
                     xml.etree.ElementTree.parse(self.folder / figure).getroot().itertext()}
            self.assertLessEqual(set(NAMES), texts)
        self.assertEqual(read_rows(self.folder / "out/flows.csv")[0]["source"], "'=1+1")

    def test_every_figure_is_well_formed_whatever_the_names(self):
        names = ["a&#xZZ;", "b]]>", "50%s %d"]
        for name in names:
            (self.folder / name).write_text(f'id,x,y\n"{name}",0,0\nend,9,0\n')
        self.call("eqpo-compare", *SHORT[1:], "--sweep=positions=" + ",".join(names), "--runs=1",
                  "--protocols=eqpo", "--output=out")
        self.call("eqpo-report", "--input=out")
        texts = {path.stem: "".join(xml.etree.ElementTree.parse(path).getroot().itertext())
                 for path in (self.folder / "out/figures").glob("*.svg")}
        for name in names:
            self.assertIn(name, texts["delivery"].replace("\u2060", ""))

    def test_joins_folders_that_agree(self):
        study = [*SHORT[1:], "--protocols=olsr,ideal"]
        self.call("eqpo-compare", *study, "--sweep=nodes=3,4", "--runs=2", "--output=whole")
        self.call("eqpo-compare", *study, "--sweep=nodes=3", "--runs=2", "--output=a")
        self.call("eqpo-compare", *study, "--sweep=nodes=3,4", "--runs=1", "--output=b")
        for name in ("olsr", "ideal"):
            self.call("eqpo-compare", *study, "--sweep=nodes=4", "--runs=1", "--RngRun=2",
                      "--protocols=" + name, "--output=" + name)
        joined = self.call("eqpo-report", "--input=a", "--input=b,olsr,ideal", "--output=all")
        whole = self.call("eqpo-report", "--input=whole")
        self.assertEqual(joined.stdout.splitlines()[:-1], whole.stdout.splitlines()[:-1])
        for table in ("runs.csv", "flows.csv", "delays.csv", "timeline.csv"):
            self.assertEqual(sorted(self.bytes_of("all/" + table).splitlines()),
                             sorted(self.bytes_of("whole/" + table).splitlines()))
        for option in ("arp=live", "head=1"):
            self.call("eqpo-compare", *study, "--sweep=nodes=3", "--runs=1", "--" + option,
                      "--output=" + option)
            self.refused("eqpo-report", ["--input=a," + option], option.split("=")[0] + " was")
        self.refused("eqpo-report", ["--input=a,b", "--output=whole"], "other settings")
        runs = self.folder / "b/runs.csv"
        runs.write_text(runs.read_text().replace(",40,", ",41,", 1))
        self.refused("eqpo-report", ["--input=a,b"], "other results for olsr in run 1")

    def test_shows_each_class_beside_the_front(self):
        (self.folder / "flows.csv").write_text("source,destination,class\n1,5,delay\n1,5,energy\n")
        self.call("eqpo-compare", *SHORT, "--flows=flows.csv", "--runs=1", "--output=out")
        self.call("eqpo-report", "--input=out")
        self.assertIn("energy, predicted / measured", self.bytes_of("out/report.html").decode())
        for label in (b"first front", b"delay, predicted", b"energy, measured"):
            self.assertIn(label, self.bytes_of("out/figures/front-measured.svg"))

    def test_opens_a_folder_of_format_1(self):
        shutil.copytree(DATA / "format-1", self.folder / "old")
        rows = [row for row in read_rows(self.folder / "old/runs.csv")
                if (row["protocol"], row["nodes"]) == ("olsr", "4")]
        mean = sum(int(row["control_bytes"]) for row in rows) / len(rows)
        self.assertIn(f"{mean:.0f} [", self.call("eqpo-report", "--input=old").stdout)
        for figure in ("delivery", "delivery-difference", "delay-cdf-2", "losses", "network"):
            self.assertTrue(self.bytes_of(f"old/figures/{figure}.pdf").startswith(b"%PDF"))

    def test_refuses_other_folders(self):
        self.refused("eqpo-report", ["--input=."], "no result folder")
        (self.folder / "settings.csv").write_text("name,value\nformat,2\n")
        self.refused("eqpo-report", ["--input=."], "format '2'")


if __name__ == "__main__":
    unittest.main()

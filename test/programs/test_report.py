"""eqpo-report, and users' names in pages, figures and spreadsheets."""

import csv
import shutil
import unittest
import xml.etree.ElementTree

from support import DATA, SHORT, ProgramTest, read_rows

NAMES = ["=1+1", "<script>x</script>", "`touch gone`", "\"; system 'touch gone'; \"", "@a_b\\ é&"]


class ReportTest(ProgramTest):
    def test_names_stay_text(self):
        name = "<img src=x>`touch gone`.csv"
        with open(self.folder / name, "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["id", "x", "y"]] + [
                [node, 25 * i, 10 * (i % 2)] for i, node in enumerate(NAMES)])
        self.call("eqpo-compare", *SHORT, "--sweep=positions=" + name, "--runs=2", "--output=out")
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
        self.assertIn(f"{mean:.0f} ±", self.call("eqpo-report", "--input=old").stdout)
        for figure in ("delivery", "delivery-difference", "delay-cdf-2", "losses", "network"):
            self.assertTrue(self.bytes_of(f"old/figures/{figure}.pdf").startswith(b"%PDF"))

    def test_refuses_other_folders(self):
        self.refused("eqpo-report", ["--input=."], "no result folder")
        (self.folder / "settings.csv").write_text("name,value\nformat,2\n")
        self.refused("eqpo-report", ["--input=."], "format '2'")


if __name__ == "__main__":
    unittest.main()

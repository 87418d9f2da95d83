"""eqpo-report, and users' names in pages, figures and spreadsheets."""

import csv
import html
import re
import shutil
import statistics
import subprocess
import unittest
import xml.etree.ElementTree

from support import DATA, SHORT, ProgramTest, read_rows

NAMES = ["=1+1", "<script>x</script>", "`touch gone`", "\"; system 'touch gone'; \"", "@a_b\\ é&",
         "Sensor #1", "7;7@7'7"]


def cells_of(page, name):
    """The rows of the page's table that links to this LaTeX file."""
    table = re.search(f'tables/{name}.tex"(.*?)</table>', page, re.S).group(1)
    return [[html.unescape(re.sub("<.*?>", "", cell))
             for cell in re.findall("<t[dh](?: [^>]*)?>(.*?)</t[dh]>", row)]
            for row in table.split("<tr>")[1:]]


class ReportTest(ProgramTest):
    def study(self, name, edit=lambda rows: rows, **renamed):
        """Copies release 1.1's folder, with other runs and with other words in all its files."""
        shutil.copytree(DATA / "release-1.1", self.folder / name)
        rows = edit(read_rows(self.folder / name / "runs.csv"))
        with open(self.folder / name / "runs.csv", "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, rows[0].keys())
            writer.writeheader()
            writer.writerows(rows)
        for path in (self.folder / name).iterdir():
            for old, new in renamed.items():
                path.write_text(path.read_text().replace(old, new))

    def page(self, name, *options):
        self.call("eqpo-report", "--input=" + name, *options)
        return self.bytes_of(name + "/report.html").decode()

    def test_page_summary_latex_and_figures_agree_with_the_runs(self):
        self.study("out")
        page = self.page("out")
        self.assertNotIn("id=replay", page)
        runs = read_rows(self.folder / "out/runs.csv")
        summary = {(row["sweep_nodes"], row["protocol"], row["metric"]): row
                   for row in read_rows(self.folder / "out/summary.csv")}
        for (nodes, protocol, metric), row in summary.items():
            own = [run for run in runs if (run["nodes"], run["protocol"]) == (nodes, protocol)]
            values = [float(run[metric]) for run in own if run.get(metric)]
            if metric.endswith("_percent"):
                values = [100 * int(run[metric[:-8]]) / int(run["offered"]) for run in own]
            if values:
                self.assertAlmostEqual(float(row["mean"]), statistics.mean(values),
                                       delta=1e-7 * max(values), msg=row)
                self.assertEqual(int(row["runs"]), len(values))
        self.assertLessEqual(set(runs[0]) - {"scenario", "protocol", "nodes", "run", "sweep_nodes"},
                             {metric for _, _, metric in summary})

        for table, heading, figure, metric, factor in [
                ("delivery", "Packets within 150 ms (%)", "in-time", "in_time_percent", 1),
                ("delay", "Mean delay (ms)", "delay-mean", "delay_mean_ms", 1),
                ("overhead", "Radiated energy (mJ)", "energy", "tx_energy_j", 1000)]:
            header, *rows = cells_of(page, table)
            latex = self.bytes_of(f"out/tables/{table}.tex").decode().replace("$-$", "-")
            drawn = {(row["x"], row["series"]): row for row in
                     read_rows(self.folder / f"out/figures/{figure}.csv") if row["kind"] == "value"}
            self.assertEqual(len(rows), 4)
            for row in rows:
                self.assertRegex(latex, f"\n{row[0]} & {row[1]} &(.* &)? " +
                                 re.escape(row[header.index(heading)]) + " [&\\\\]")
                shown = re.findall(r"[\d.]+", row[header.index(heading)])
                estimate = summary[row[0], row[1], metric]
                # A single run gives no interval, and nor does a mean without an upper bound.
                promised = estimate["runs"] != "1" and metric.endswith("_percent")
                self.assertEqual((bool(estimate["low"]), "[" in row[header.index(heading)]),
                                 (promised, promised))
                names = ["mean", "low", "high"] if promised else ["mean"]
                for text, name, column in zip(shown, names, ["y", "low", "high"]):
                    value = factor * float(estimate[name])
                    self.assertAlmostEqual(float(text), value,
                                           delta=0.501 / 10 ** len(text.partition(".")[2]))
                    self.assertAlmostEqual(float(drawn[row[0], row[1]][column]), value, delta=1e-4)

    def test_a_figure_fits_a_column_and_its_script_draws_it(self):
        self.study("out")
        self.study("turned", lambda rows: rows[::-1])
        looks = []
        for name in ("out", "turned"):
            self.page(name)
            script = self.bytes_of(name + "/figures/in-time.gp").decode()
            looks.append(set(re.findall(r"linespoints (.* title \"\w+\")", script)))
        self.assertEqual(len(looks[0]), 2)
        self.assertEqual(looks[0], looks[1])
        for path in (self.folder / "out/figures").glob("*.svg"):
            self.assertEqual(xml.etree.ElementTree.parse(path).getroot().get("width"), "336")
            self.assertTrue(read_rows(path.with_suffix(".csv")), path)
            self.assertNotRegex(path.read_text(), r">[^<]*[a-z]_[a-z][^<]*</(text|tspan)")
        shutil.copy(self.folder / "out/figures/losses.gp", self.folder)
        subprocess.run(["gnuplot", "losses.gp"], cwd=self.folder, check=True)
        self.assertTrue(self.bytes_of("losses.pdf").startswith(b"%PDF"))

    def test_a_legend_starts_inside_its_figure(self):
        for letters in (11, 19, 60):
            names = [letter * letters for letter in "qrstu"]
            self.study(str(letters), lambda rows: [
                {**row, "protocol": name} for name in names for row in rows
                if row["protocol"] == "eqpo"])
            self.page(str(letters))
            figure = self.bytes_of(f"{letters}/figures/in-time.svg").decode()
            starts = re.findall(r'translate\(([-\d.]+),[^>]*>\s*<text>([q-u])\2{5}', figure)
            self.assertEqual(len(starts), len(names))
            # A title's sample lies in the 30 pixels before it.
            self.assertGreater(min(float(x) for x, _ in starts), 30, letters)

    def test_who_is_compared_with_whom(self):
        def four(rows):
            return [{**row, "protocol": name} for name in ("eqpo", "a_1", "b%2", "olsr")
                    for row in rows if (row["protocol"], row["nodes"]) == ("eqpo", "4")]
        self.study("out", four)
        for options, pairs in [
                ([], ["eqpo - olsr", "eqpo - a_1", "a_1 - olsr", "eqpo - b%2", "a_1 - b%2",
                      "b%2 - olsr"]),
                (["--reference=a_1"], ["eqpo - a_1", "b%2 - a_1", "olsr - a_1"])]:
            rows = cells_of(self.page("out", *options), "delay-differences")
            self.assertEqual([row[1] for row in rows[1:]], pairs)
        self.assertIn(rb"b\%2 - a\_1", self.bytes_of("out/tables/delay-differences.tex"))
        self.refused("eqpo-report", ["--input=out", "--reference=aodv"], "none of the study's")
        self.refused("eqpo-compare", ["--reference=dsr"], "--reference")

    def test_the_verdict_counts_the_runs(self):
        def seven(rows):
            return [{**rows[0], "protocol": name, "run": run, "in_time": in_time + run % step}
                    for name, in_time, step in [("eqpo", 20, 1), ("aodv", 10, 2), ("olsr", 30, 2),
                                                ("dsdv", 19, 3)] for run in range(1, 8)]
        self.study("out", seven)
        self.assertIn("eqpo delivers more packets within 150 ms than aodv (by 23.6 points; 7 runs "
                      "to 0), but fewer than olsr (by 26.4 points; 7 runs to 0). In packets within "
                      "150 ms, these runs cannot tell eqpo from dsdv.",
                      re.sub(r" \[-?[\d.]+, [\d.]+\]", "", self.page("out")))

    def test_a_join_compares_only_the_runs_that_are_shared(self):
        def runs_of(protocol, in_time, first=1):
            return lambda rows: [{**rows[0], "protocol": protocol, "run": first + i, "in_time": n}
                                 for i, n in enumerate(in_time)]
        # Over all of its runs eqpo would be behind.
        self.study("eqpo", runs_of("eqpo", [40] * 6 + [0] * 4))
        self.study("olsr", runs_of("olsr", [38] * 6))
        self.study("aodv", runs_of("aodv", [40] * 6, first=11))
        self.call("eqpo-report", "--input=eqpo,olsr,aodv", "--output=all")
        self.assertEqual([(row["protocol"], row["mean"], row["runs"])
                          for row in read_rows(self.folder / "all/summary.csv")
                          if row["metric"] == "in_time_percent"],
                         [("eqpo", "100", "6"), ("olsr", "95", "6")])
        opening = self.bytes_of("all/report.html").decode().split("</header>")[0]
        for words in ("eqpo keeps 6 of its 10 runs", "aodv shares no run with the others",
                      "no verdict on eqpo against aodv: they share no run"):
            self.assertIn(words, opening)
        self.assertNotIn("cannot tell", opening)
        self.assertEqual(len(read_rows(self.folder / "all/runs.csv")), 22)

    def test_a_joined_sweep_is_in_order(self):
        for name, values in [("a", (9, 15)), ("b", (12, 100))]:
            self.study(name, lambda rows: [{**rows[0], "sweep_nodes": value} for value in values])
        self.call("eqpo-report", "--input=a,b", "--output=all")
        self.assertEqual([row["sweep_nodes"] for row in read_rows(self.folder / "all/runs.csv")],
                         ["9", "12", "15", "100"])

    def test_figures_of_a_dropped_protocol_go_and_the_users_stay(self):
        self.study("out")
        self.page("out")
        own = self.folder / "out/figures/mine.svg"
        own.write_text("<svg/>")
        self.assertTrue(list(self.folder.glob("out/*/*-difference*")))
        runs = self.folder / "out/runs.csv"
        runs.write_text(re.sub("(?m)^paper,olsr,.*\n", "", runs.read_text()))
        self.page("out")
        self.assertEqual(list(self.folder.glob("out/*/*-difference*")), [])
        self.assertTrue(own.exists() and (self.folder / "out/figures/in-time.pdf").exists())

    def test_a_swept_delay_bound_gives_curves_and_points(self):
        def bounds(rows):
            return [{**rows[0], "protocol": name, "sweep_nodes": bound, "run": run,
                     "delay_mean_ms": 500 if run == 0 else bound - 0.5 if name == "eqpo" else 9,
                     "tx_energy_j": (12 / bound if name == "eqpo" else 7) + 90 * (run == 0)}
                    for bound in (4, 2, 3) for name in ("eqpo", "olsr") for run in range(6)]
        self.study("out", bounds, sweep_nodes="sweep_delay-bound")
        opening = self.page("out").split("</header>")[0]
        self.assertIn("figures/energy-delay.pdf", opening)
        self.assertIn("eqpo radiates less than olsr (at 3 of 3 points).", opening)
        script = self.bytes_of("out/figures/energy-delay.gp").decode()
        self.assertEqual([[line.split()[:2] for line in block.splitlines()]
                          for block in re.findall("<< EOD\n(.*?)EOD", script, re.S)],
                         [[["1.5", "6000"], ["2.5", "4000"], ["3.5", "3000"]], [["9", "7000"]]])
        self.assertRegex(script, 'with linespoints.*"eqpo",.*\n.*with points.*"olsr"')

    def test_several_scenarios_go_into_one_report(self):
        shutil.copytree(DATA / "format-1", self.folder / "old")
        self.study("new", paper="uav")
        self.call("eqpo-report", "--input=old", "--input=new", "--output=both")
        header, *rows = cells_of(self.bytes_of("both/report.html").decode(), "overview")
        self.assertEqual([re.findall("paper|uav|[46]", cell) for cell in header[1:]],
                         [["paper", "4"], ["paper", "6"], ["uav", "4"], ["uav", "6"]])
        self.assertNotIn("-", rows[0] + rows[1])
        for name in ("old", "new"):
            self.page(name)
        self.assertEqual(read_rows(self.folder / "both/summary.csv"),
                         read_rows(self.folder / "old/summary.csv") +
                         read_rows(self.folder / "new/summary.csv"))
        self.assertEqual(self.bytes_of("both/tables/part2-delay.tex"),
                         self.bytes_of("new/tables/delay.tex"))
        self.refused("eqpo-report", ["--input=both"], "give those: old,new")
        self.refused("eqpo-report", ["--input=old,new", "--output=new"], "other settings")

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
        # Each folder's notes come first.
        self.assertEqual(*(text[text.index("Means over runs"):].splitlines()[:-1]
                           for text in (joined.stdout, whole.stdout)))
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
        self.assertIn("Energy, predicted / measured", self.bytes_of("out/report.html").decode())
        for label in (b"first front", b">delay<", b">energy<"):
            self.assertIn(label, self.bytes_of("out/figures/front-measured.svg"))
        flows = read_rows(self.folder / "out/flows.csv")
        drawn = read_rows(self.folder / "out/figures/front-measured.csv")
        self.assertEqual([(row["predicted_delay_ms"], row["delay_ms"]) for row in drawn[:2]],
                         [(row["predicted_delay_ms"], row["delay_mean_ms"]) for row in flows[:2]])

    def test_opens_a_folder_of_format_1(self):
        shutil.copytree(DATA / "format-1", self.folder / "old")
        rows = [row for row in read_rows(self.folder / "old/runs.csv")
                if (row["protocol"], row["nodes"]) == ("olsr", "4")]
        mean = sum(int(row["control_bytes"]) for row in rows) / len(rows)
        self.assertRegex(self.call("eqpo-report", "--input=old").stdout,
                         f"\ncontrol bytes .* {mean:.0f}\\s")
        for figure in ("delivery", "delivery-difference", "delay-cdf-2", "losses", "network"):
            self.assertTrue(self.bytes_of(f"old/figures/{figure}.pdf").startswith(b"%PDF"))

    def test_refuses_other_folders(self):
        self.refused("eqpo-report", ["--input=."], "no result folder")
        (self.folder / "settings.csv").write_text("name,value\nformat,2\n")
        self.refused("eqpo-report", ["--input=."], "format '2'")


if __name__ == "__main__":
    unittest.main()

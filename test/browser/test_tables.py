"""The report's tables in LaTeX. It needs the packages of utils/install-packages browser."""

import csv
import pathlib
import re
import shutil
import subprocess
import sys
import unittest

sys.path.append(str(pathlib.Path(__file__).parents[1] / "programs"))
from support import DATA, SHORT, ProgramTest, read_rows  # noqa: E402

NAMES = ["olsr:HelloInterval=4s:TcInterval=10s:MidInterval=20s:Willingness=high", "W" * 70,
         "[a]_{b}\\c%d$e&f#g^h~i<j>|k--l é", "(x) m@m*m", "eqpo"]
# The smallest text of the usual classes is article's. A float that is too high gets a warning.
DOCUMENT = r"""\documentclass{article}\usepackage{booktabs}\begin{document}%s\end{document}"""
FLOAT = r"\begin{table}[p]\centering\caption{A caption}\input{%s}\end{table}\clearpage" + "\n"


class TablesTest(ProgramTest):
    def complaints(self, paths):
        (self.folder / "all.tex").write_text(DOCUMENT % "".join(FLOAT % path for path in paths))
        done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all"],
                              cwd=self.folder, capture_output=True, encoding="latin-1")
        self.assertEqual(done.returncode, 0, done.stdout[-2000:])
        self.assertIn(f"({len(paths)} page", done.stdout)
        return re.findall("Overfull.*|Float too large.*", done.stdout)

    def test_every_table_fits_a_page(self):
        self.call("eqpo-compare", *SHORT, "--runs=2", "--protocols=eqpo,aodv,olsr,ideal",
                  "--traffic=mixed", "--stop=6.5", "--source=1", "--drain=0.2", "--output=mixed")
        self.call("eqpo-paper", "--nodes=5-6", "--runs=20", "--figures=no", "--output=paper")
        # Long and awkward names, large numbers with intervals, and more rows than a page has.
        shutil.copytree(DATA / "release-1.1", self.folder / "large")
        first = read_rows(self.folder / "large/runs.csv")[0]
        with open(self.folder / "large/runs.csv", "w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, first.keys())
            writer.writeheader()
            writer.writerows({**first, "protocol": name, "sweep_nodes": nodes, "run": run,
                              "delay_mean_ms": 98765 * run * len(name)}
                             for nodes in range(4, 12) for name in NAMES for run in range(1, 8))
        for name in ("mixed", "paper", "large"):
            self.call("eqpo-report", "--input=" + name)
        tables = sorted(path.relative_to(self.folder) for path in self.folder.glob("*/tables/*"))
        self.assertIn(pathlib.Path("large/tables/delay-2.tex"), tables)
        self.assertEqual(self.complaints(tables), [])

    def test_a_table_that_does_not_fit_is_noticed(self):
        (self.folder / "wide.tex").write_text(r"\begin{tabular}{l}%s\end{tabular}" % ("x" * 80))
        (self.folder / "high.tex").write_text(r"\begin{tabular}{l}%s\end{tabular}" % (r"x\\" * 60))
        self.assertEqual(len(self.complaints(["wide", "high"])), 2)


if __name__ == "__main__":
    unittest.main()

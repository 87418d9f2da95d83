"""The table of doc/fairness.rst."""

import csv
from typing import Iterator, List

from .lab import Lab, number
from .recipes import fixed, rounded, table

# By the labels of eqpo-coverage.
QUANTITIES = {
    ("eqpo", "in-time"): "eqpo's packets in time (%)",
    ("olsr", "in-time"): "OLSR's packets in time (%)",
    ("eqpo - olsr", "in-time"): "Their paired difference",
    ("eqpo", "delay-mean-median"): "eqpo's mean delay in the median run (ms)",
    ("eqpo - olsr", "delay-mean-median"): "The median difference from OLSR's",
    ("eqpo", "delay-p95-median"): "eqpo's 95th percentile in the median run (ms)",
    ("eqpo", "control-airtime-median"): "eqpo's control airtime in the median run (s)",
    ("eqpo", "energy-median"): "eqpo's energy in the median run (mJ)",
}


@table("doc/fairness.rst", "Held at 10 runs")
def coverage(lab: Lab) -> Iterator[List[str]]:
    study = lab.study(
        "eqpo-compare --runs=400 --RngRun=1001 --rate=10 --start=15 --stop=18 --drain=0.5")
    lab.page.require("eqpo-coverage")
    lines = lab.call([lab.program("eqpo-coverage"), f"--input={study.folder}",
                      *["--samples=10"] * lab.trial]).splitlines()
    found = {(row["protocol"], row["metric"], row["runs"]): row for row in csv.DictReader(lines)}
    for (protocol, metric), name in QUANTITIES.items():
        rows = [found[protocol, metric, runs] for runs in ("10", "40")]
        yield [name, rounded(number(rows[0]["truth"]), 3),
               *(cell for row in rows for cell in (fixed(100 * number(row["held"]), 1) + "%",
                                                   rounded(number(row["median_width"]))))]

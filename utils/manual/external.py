"""The table of doc/external.rst."""

import contextlib
from statistics import fmean
from typing import Iterator, List

from .lab import Lab, Row, Study, number, read_rows
from .pages import ROOT, ManualError
from .recipes import fixed, table

STUDY = ("eqpo-compare --runs=20 --start=10 --stop=14 --drain=0.5 --traces=fronts "
         "--ns3::eqpo::RoutingProtocol::Objectives=paper "
         "--external='nsga2=utils/python-with pymoo examples/eqpo-nsga2.py' "
         "--external='qaoa=utils/python-with qiskit examples/eqpo-qaoa.py'")
SIZES = {5: "eqpo:bta-eqpo,eqpo:nsga2,eqpo:qaoa,eqpo:exact",
         20: "eqpo:bta-eqpo,eqpo:nsga2,eqpo:exact"}


def first_front(study: Study, name: str, run: str) -> List[Row]:
    trace = study.folder / f"traces/eqpo-{name}-run{run}-fronts.csv"
    rows = [row for row in read_rows(trace) if row["event"] == "front"] if trace.exists() else []
    return [row for row in rows if row["time_s"] == rows[0]["time_s"]]


def share_of(found: List[Row], exact: List[Row]) -> float:
    """Until its first front a run is the same under all optimisers, and so is that problem."""
    if found[0]["time_s"] != exact[0]["time_s"]:
        raise ManualError("the first fronts of one run are for different problems")
    routes = {row["route"] for row in exact}
    return len(routes & {row["route"] for row in found}) / len(routes)


@table("doc/external.rst", "Front found (%)")
def external_optimisers(lab: Lab) -> Iterator[List[str]]:
    for nodes, protocols in SIZES.items():
        # The commands name the examples by their paths from there.
        with contextlib.chdir(ROOT):
            study = lab.study(STUDY, f"--nodes={nodes} --protocols={protocols}")
        runs = [row["run"] for row in study.rows("runs", protocol="eqpo:exact")]
        exact = [front for run in runs if (front := first_front(study, "exact", run))]
        for protocol in protocols.split(","):
            name = protocol.partition(":")[2]
            found = [front for run in runs if (front := first_front(study, name, run))]
            yield [str(nodes), f"``{name}``", fixed(fmean(map(len, found)), 1),
                   fixed(100 * fmean(map(share_of, found, exact)), 1),
                   *(fixed(fmean(number(front[0][count]) for front in found))
                     for count in ("parallel_cfe", "sequential_cfe")),
                   fixed(study.mean(protocol, "in_time_percent"), 1),
                   fixed(study.mean(protocol, "delay_mean_ms_median"), 2)]

"""The table of doc/guarantees.rst, and the tutorial's figure."""

import pathlib
from typing import Iterator, List

from .lab import Lab, Row
from .recipes import figure, fixed, over, table

CROWD = "eqpo-compare --scenario=classic --flow-count=25 --rate=10 --sweep=speed=20,0"
PRIORITY = ["--protocols=eqpo-local", "--ns3::eqpo::GuaranteedPolicy::Admission=false"]


def share(flows: List[Row]) -> float:
    in_time, offered = (sum(int(flow[column]) for flow in flows)
                        for column in ("in_time", "offered"))
    return 100 * over(in_time, offered)


@table("doc/guarantees.rst", "Admitted and met")
def promises(lab: Lab) -> Iterator[List[str]]:
    head = ["--protocols=eqpo"]
    studies = [("none", lab.study(CROWD, *head))]
    for asking, option in [("3", "--guaranteed=3"), ("25", "--class=guaranteed")]:
        studies.append((asking, lab.study(CROWD, option, *head)))
    studies.append(("25, priority alone", lab.study(CROWD, "--class=guaranteed", *PRIORITY)))
    for speed in (20, 0):
        for name, whole in studies:
            study = whole.at(sweep_speed=speed)
            runs = study.rows("runs")
            protocol = runs[0]["protocol"]
            admitted = [flow for flow in study.rows("flows") if flow["admitted_s"]]
            kept = sum(share([flow]) >= 95 for flow in admitted)
            yield [f"{speed} m/s", name, fixed(study.mean(protocol, "flows_met"), 1),
                   fixed(len(admitted) / len(runs), 1),
                   f"{kept} of {len(admitted)}" if admitted else "–", fixed(share(admitted), 1),
                   fixed(study.mean(protocol, "delivered_percent"), 1)]


@figure("doc/tutorial.rst", "flows-met.svg")
def flows_met(lab: Lab) -> pathlib.Path:
    return lab.figure(lab.study(
        "eqpo-compare --scenario=classic --rate=10 --stop=40 --runs=4 --class=guaranteed "
        "--sweep=flow-count=4,8,14,25 --protocols=eqpo,eqpo-local,aodv,olsr"), "flows-met.svg")

"""The tables of doc/guarantees.rst, and the tutorial's figure."""

import pathlib
from typing import Iterator, List

from .lab import Lab, Row, Study
from .recipes import figure, fixed, percent, table

CROWD = "eqpo-compare --scenario=classic --flow-count=25 --rate=10 --sweep=speed=20,0"
PRIORITY = ["--protocols=eqpo-local", "--ns3::eqpo::GuaranteedPolicy::Admission=false"]


def share(flows: List[Row]) -> float:
    return percent(flows, "in_time", "offered")


def admitted(study: Study) -> List[Row]:
    return [flow for flow in study.rows("flows") if flow["admitted_s"]]


def admissions(study: Study) -> List[str]:
    """Gives the admitted flows of a run, and how many of all runs' are met."""
    flows = admitted(study)
    kept = sum(share([flow]) >= 95 for flow in flows)
    return [fixed(len(flows) / len(study.rows("runs")), 1),
            f"{kept} of {len(flows)}" if flows else "–"]


@table("doc/guarantees.rst", "Flows asking")
def promises(lab: Lab) -> Iterator[List[str]]:
    head = ["--protocols=eqpo"]
    studies = [("none", lab.study(CROWD, *head))]
    for asking, option in [("3", "--guaranteed=3"), ("25", "--class=guaranteed")]:
        studies.append((asking, lab.study(CROWD, option, *head)))
    studies.append(("25, priority alone", lab.study(CROWD, "--class=guaranteed", *PRIORITY)))
    for speed in (20, 0):
        for name, whole in studies:
            study = whole.at(sweep_speed=speed)
            protocol = study.rows("runs")[0]["protocol"]
            yield [f"{speed} m/s", name, fixed(study.mean(protocol, "flows_met"), 1),
                   *admissions(study), fixed(share(admitted(study)), 1),
                   fixed(study.mean(protocol, "delivered_percent"), 1)]


@table("doc/guarantees.rst", "None asks")
def asking(lab: Lab) -> Iterator[List[str]]:
    whole = lab.study("eqpo-compare --scenario=classic --rate=10 --stop=50 --protocols=eqpo "
                      "--sweep=flow-count=4,8,14 --sweep=class=default,guaranteed")
    for count in ("4", "8", "14"):
        none, every = (whole.at(**{"sweep_flow-count": count}, sweep_class=name)
                       for name in ("default", "guaranteed"))
        yield [count, *(fixed(study.mean("eqpo", "flows_met"), 1) for study in (none, every)),
               *admissions(every)]


@figure("doc/tutorial.rst", "flows-met.svg")
def flows_met(lab: Lab) -> pathlib.Path:
    return lab.figure(lab.study(
        "eqpo-compare --scenario=classic --rate=10 --stop=40 --runs=4 --class=guaranteed "
        "--sweep=flow-count=4,8,14,25 --protocols=eqpo,eqpo-local,aodv,olsr"), "flows-met.svg")

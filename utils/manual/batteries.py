"""The tables and the figure of doc/batteries.rst."""

import pathlib
import statistics
from typing import Iterator, List

from .lab import Lab, Row, Study, number
from .recipes import figure, fixed, over, percent, table
from .results import shares

PAGE = "doc/batteries.rst"
Rows = Iterator[List[str]]

FIELD = ("eqpo-compare --scenario=classic --area=600x600 --speed=2 --flow-count=5 --start=5 "
         "--stop=600 --until=first-death ")
BOUNDS = (FIELD + "--battery=50 --mains=ends --class=lifetime --runs=6 "
          "--sweep=delay-bound=5,10,20,50 --protocols=eqpo-sleep,eqpo-local-sleep")


def column(study: Study, protocol: str, name: str) -> List[float]:
    return [number(run[name]) for run in study.rows("runs", protocol=protocol)]


def in_time(runs: List[Row]) -> float:
    return percent(runs, "in_time_before_death", "offered_before_death")


@table(PAGE, "A battery in every node")
def sleep(lab: Lab) -> Rows:
    protocols = ["eqpo-sleep", "eqpo-local-sleep", "eqpo", "aodv", "olsr"]
    study = lab.study(FIELD + "--battery=100 --protocols=" + ",".join(protocols))
    usual = statistics.fmean(column(study, "aodv", "first_death_s"))
    for protocol in protocols:
        deaths = column(study, protocol, "first_death_s")
        runs = study.rows("runs", protocol=protocol)
        yield [protocol, fixed(statistics.fmean(deaths)), fixed(min(deaths)),
               fixed(statistics.fmean(deaths) / usual, 2), fixed(in_time(runs), 1),
               fixed(min(in_time([run]) for run in runs), 1),
               fixed(study.mean(protocol, "delay_mean_ms"), 1)]


@table(PAGE, "The class ``lifetime``")
def longest_life(lab: Lab) -> Rows:
    whole = lab.study(BOUNDS)
    protocols = ["eqpo-sleep", "eqpo-local-sleep"]
    for bound_ms in dict.fromkeys(run["sweep_delay-bound"] for run in whole.rows("runs")):
        study = whole.at(**{"sweep_delay-bound": bound_ms})
        head, alone = (column(study, protocol, "first_death_s") for protocol in protocols)
        yield [bound_ms, fixed(statistics.fmean(head)), fixed(statistics.fmean(alone)),
               fixed(sum(head) / sum(alone), 2), fixed(min(map(over, head, alone)), 2),
               *(fixed(study.mean(protocol, "delay_mean_ms"), 1) for protocol in protocols),
               fixed(in_time(study.rows("runs", protocol=protocols[0])), 1)]


@figure(PAGE, "lifetime-delay.svg")
def lifetime_delay(lab: Lab) -> pathlib.Path:
    return lab.figure(lab.study(BOUNDS), "lifetime-delay.svg")


@table(PAGE, "classic at up to 20 m/s")
def busy_sleep(lab: Lab) -> Rows:
    protocols = ["eqpo-sleep", "eqpo"]
    whole = lab.study("eqpo-compare --scenario=classic --battery=1000 --runs=4 "
                      "--sweep=flow-count=10,30 --protocols=" + ",".join(protocols))

    def settled(study: Study, protocol: str) -> str:
        periods = study.rows("timeline", protocol=protocol)
        start_s = min(number(period["start_s"]) for period in periods)
        later = [period for period in periods if number(period["start_s"]) > start_s + 11.5]
        return "{} ({})".format(*(fixed(percent(later, name, "offered"), 1)
                                  for name in ("in_time", "delivered")))

    for flows in ("10", "30"):
        study = whole.at(**{"sweep_flow-count": flows})
        yield [flows, *(shares(study, protocol) for protocol in protocols),
               *(settled(study, protocol) for protocol in protocols),
               fixed(percent(study.rows("batteries", protocol=protocols[0]), "asleep_s", "end_s")),
               fixed(over(*(study.mean(protocol, "drawn_energy_j") for protocol in protocols)), 2)]

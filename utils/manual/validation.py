"""The tables and the figure of doc/validation.rst."""

import math
import pathlib
from typing import Iterator, List

from .lab import Lab, Row, number
from .recipes import figure, fixed, over, rounded, table

PAGE = "doc/validation.rst"
Rows = Iterator[List[str]]

EIGHT = ("eqpo-paper --nodes=8 --runs=1000000 --full-runs=10000 --curve-runs=20000 "
         "--loss-sum=linear,db")
NINE = ("eqpo-paper --nodes=9 --runs=1000000 --full-runs=2000 --backtrace=2 "
        "--algorithms=eqpo,bta-eqpo,bta-eqpo-full,ndqio")
LARGE = ("eqpo-paper --nodes=20,50,100 --runs=1000 --algorithms=bta-eqpo,quantum-labels "
         "--backtrace=2 --dominance=standard")


def with_margin(value: float, margin: float) -> str:
    if not margin > 0:
        return rounded(value, 3)
    decimals = max(0, 1 - math.floor(math.log10(margin)))
    return f"{fixed(value, decimals)} ± {fixed(margin, decimals)}"


def accuracy(rows: List[Row], in_full: bool) -> Rows:
    for row in rows:
        def scaled(column: str, unit: float, row: Row = row) -> str:
            value = number(row[column])
            return with_margin((1 - value if column == "completion" else value) / unit,
                               number(row[column + "_margin"]) / unit)

        cells = [row["algorithm"] + (" n=" + row["backtrace"]) * (row["algorithm"] == "bta-eqpo"),
                 scaled("completion", 1e-4)]
        if in_full:
            cells += [scaled("pareto_distance", 1e-9), scaled("false_share", 1e-6)]
        for column in ("parallel_cfe", "sequential_cfe"):
            margin = number(row[column + "_margin"])
            cells.append(fixed(number(row[column])) + f" ± {fixed(margin)}" * (margin >= 0.5))
        yield cells


@table(PAGE, "8 nodes, linear")
def eight_nodes(lab: Lab) -> Rows:
    return accuracy(lab.study(EIGHT).rows("accuracy", loss_sum="linear"), True)


@table(PAGE, "8 nodes, losses summed in dB")
def eight_nodes_in_db(lab: Lab) -> Rows:
    rows = lab.study(EIGHT).rows("accuracy", loss_sum="db")
    return accuracy([row for row in rows if row["algorithm"] in ("eqpo", "bta-eqpo")], True)


@table(PAGE, "9 nodes, linear")
def nine_nodes(lab: Lab) -> Rows:
    return accuracy(lab.study(NINE).rows("accuracy"), False)


@figure(PAGE, "optimizers.svg")
def all_optimisers(lab: Lab) -> pathlib.Path:
    return lab.figure(lab.study(
        "eqpo-paper --nodes=5-9 --runs=20000 --full-runs=500 --backtrace=2 --curve-runs=0 "
        "--algorithms=eqpo,bta-eqpo,bta-eqpo-full,ndqio,ndqo,quantum-labels,exact,cdp"),
        "overview-linear.svg")


@table(PAGE, "BTA-EQPO finds")
def large_networks(lab: Lab) -> Rows:
    for links, study in [("all", lab.study(LARGE)),
                         ("half", lab.study(LARGE, "--missing-links=0.5"))]:
        for nodes in ("20", "50", "100"):
            bta, = study.rows("accuracy", nodes=nodes, algorithm="bta-eqpo")
            labels, = study.rows("accuracy", nodes=nodes, algorithm="quantum-labels")
            yield [nodes, links,
                   " ± ".join(fixed(100 * number(bta[column]), 1) + "%"
                              for column in ("completion", "completion_margin")),
                   *(f"{fixed(number(labels[column]))} "
                     f"({fixed(over(number(labels[column]), number(bta[column])), 2)})"
                     for column in ("parallel_cfe", "sequential_cfe"))]


@table(PAGE, "Speed against Boost")
def speed(lab: Lab) -> Rows:
    def times(name: str) -> str:
        return rounded(lab.benchmark(name)["speedup"])

    for solver, name, sizes in [
            ("``exact``, standard dominance", "exact", [50, 100]),
            ("``exact``, three real-valued objectives", "exact_measured", [100]),
            ("``bta-eqpo``, standard dominance", "bta_eqpo", [20, 50])]:
        for nodes in sizes:
            yield [solver, str(nodes), times(f"Standard/{name}/{nodes}") + " times"]
    yield ["A Monte Carlo run with its true front, strict dominance", "8",
           f"{times('MonteCarloRun/boost_strict')} times ({times('MonteCarloRun/boost_standard')} "
           "against Boost under standard dominance)"]


@table(PAGE, "One parallel CFE (ns)")
def break_even(lab: Lab) -> Rows:
    for name, sizes in [("quantum-labels", [9, 100]), ("bta-eqpo", [9, 100]), ("eqpo", [9, 100]),
                        ("bta-eqpo-full", [9]), ("ndqio", [9]), ("ndqo", [9])]:
        for nodes in sizes:
            counters = lab.benchmark(f"AgainstExact/{name.replace('-', '_')}/{nodes}")
            yield [name, str(nodes), *(rounded(counters[counter]) for counter in
                                       ("slowdown", "parallel_cfe_ns", "sequential_cfe_ns"))]


@table(PAGE, "Routes on the front")
def more_objectives(lab: Lab) -> Rows:
    for objectives in (4, 5):
        for nodes in (20, 40):
            counters = lab.benchmark(f"Objectives<{objectives}>/{nodes}")
            yield [str(objectives), str(nodes), fixed(counters["routes"]),
                   rounded(counters["eqpo_us"] / 1000), rounded(counters["speedup"])]
